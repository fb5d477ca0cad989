"""Times `player replay` against pokerkit on the same files, parsing included, in one run.

Usage: python replay_pokerkit.py PLAYER_BINARY FILE.phhs...   (needs `pip install pokerkit`)
"""

import resource
import subprocess
import sys
import time
import warnings

from pokerkit import HandHistory

TARGET = 30


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ours(player: str, paths: list[str]) -> tuple[int, float]:
    start = children_cpu()
    run = subprocess.run([player, "replay", "--json", *paths], capture_output=True, check=True)
    return len(run.stdout.splitlines()), children_cpu() - start


def theirs(paths: list[str]) -> tuple[int, float]:
    start, hands = time.process_time(), 0
    for path in paths:
        with open(path, encoding="utf-8") as file:
            for hand in HandHistory.loads_all(file.read()):
                for _ in hand:
                    pass
                hands += 1
    return hands, time.process_time() - start


def main(player: str, *paths: str) -> int:
    warnings.simplefilter("ignore")
    hands, our_time = min(ours(player, list(paths)) for _ in range(3))
    their_hands, their_time = min(theirs(list(paths)) for _ in range(3))
    assert hands == their_hands
    ratio = their_time / our_time
    print(f"{hands} hands, CPU time, best of 3")
    print(f"player replay {our_time:.3f} s, pokerkit {their_time:.2f} s")
    print(f"speed-up over pokerkit: {ratio:.0f} (target: at least {TARGET})")
    return int(ratio < TARGET)


sys.exit(main(*sys.argv[1:]))

// Fairness, in plain words.

import { sentence } from "../errors";
import { untag } from "../games";
import type { Cheat, Dealing, View } from "../model";
import { capital } from "../ui/format";
import { Icon } from "../ui/icon";
import { Name } from "../ui/parts";
import { MARKS, type Mark, type Marks } from "./marks";

function checks(dealing: Dealing): { now: string; later: string } {
  if (dealing === "trustless") {
    return {
      now: "Everybody shuffles, and proves that he did it honestly. This device checks every shuffle, card, move and payout as it happens.",
      later: "Nothing. A hand is verified the moment it ends.",
    };
  }
  if (dealing === "commutative") {
    return {
      now: "Every signature and move. The shuffles carry no proofs, so a cheat is not stopped while the hand is played.",
      later:
        "Every shuffle and card, as soon as the hand ends and before its result counts: all publish their keys, and a cheat forfeits.",
    };
  }
  return {
    now: "Nobody can choose who gets which card. This device checks each card against what the players committed to before the deal, and every move and payout.",
    later:
      dealing.salesman.reveal === "never"
        ? "Nothing, because this table has no reveal. If the Salesman put a card into the deck twice, it shows only when both are turned up."
        : "That the Salesman's deck held every card exactly once. The players reveal their secrets for that, and the hand is then marked as verified.",
  };
}

export function MarkBadge({ mark }: { mark: Mark }) {
  return (
    <span class={`mark ${mark}`}>
      <Icon name={MARKS[mark].icon} />
      {MARKS[mark].word}
    </span>
  );
}

export function CheatAccount({ cheat }: { cheat: Cheat }) {
  return (
    <p class="problem">
      <b>
        <Name>{cheat.culprit.startsWith("the ") ? capital(cheat.culprit) : cheat.culprit}</Name>{" "}
        cheated
        {cheat.hand ? ` in hand ${cheat.hand}` : ""}.
      </b>{" "}
      {sentence(cheat.rule)} The signed evidence is entry {cheat.entry} of the transcript, where
      anybody can check it.
    </p>
  );
}

export function Promised({ text }: { text: string }) {
  return (
    <p class="promise">
      <Icon name="shield" />
      <span>{text}</span>
    </p>
  );
}

export function Fairness({ view, marks }: { view: View; marks: Marks }) {
  const { dealing, rules } = view.settings;
  const { now, later } = checks(dealing);
  const lateProofs = untag(rules).game.provesMoves && dealing !== "trustless";
  return (
    <>
      {marks.cheats.map((cheat) => (
        <CheatAccount key={`${cheat.entry}${cheat.rule}`} cheat={cheat} />
      ))}
      <Promised text={view.promise} />
      <dl class="guide">
        <dt>Checked at once</dt>
        <dd>{now}</dd>
        <dt>Checked afterwards</dt>
        <dd>
          {later}{" "}
          {lateProofs && "Whether each move was allowed by the hidden cards is checked then too."}
        </dd>
        <dt>What no check can stop</dt>
        <dd>
          Players can tell each other their cards, and the host can cut a player off. This page is
          code from whoever serves it: if you do not trust him, open the link with{" "}
          <code>player web</code>.
        </dd>
      </dl>
    </>
  );
}

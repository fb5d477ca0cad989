// The host's bots. Each is a whole client with a key of its own, in a worker of this page.

import { useEffect, useRef, useState } from "preact/hooks";
import type { View } from "../model";
import { Remote, remote } from "../remote";

/** How many bots a table can have had, counting those that were removed. */
const MOST_BOTS = 40;

export function useBots(link: string, host: boolean, view: View | null) {
  const taken = useRef(0);
  const [running, setRunning] = useState(0);
  const [problem, setProblem] = useState<string | null>(null);

  const run = (number: number, name: string | null) => {
    const bot = new Remote();
    bot.onPush = (push) => {
      if (push.kind !== "ended") return;
      if (push.ending.kind === "failed" || (name && push.ending.kind === "declined")) {
        setProblem(`A bot has stopped. ${push.ending.message}`);
      }
      setRunning((count) => count - 1);
      bot.close();
    };
    setRunning((count) => count + 1);
    void bot.call("open", link, { as: "bot", number, name });
  };

  const [known, setKnown] = useState(false);
  useEffect(() => {
    const comeBack = async () => {
      for (let number = 1; number <= MOST_BOTS; number++) {
        const wish = await remote.call("wish", link, { as: "bot", number, name: null });
        if (!wish) break;
        taken.current = number;
        if (wish !== "gone") run(number, null);
      }
      setKnown(true);
    };
    if (host) void comeBack();
  }, []);

  const add = () => {
    setProblem(null);
    run(++taken.current, `Bot ${taken.current}`);
  };
  const room = view !== null && view.seats.length < view.settings.seats;
  return { add: known && room && taken.current < MOST_BOTS ? add : null, running, problem };
}

export type Bots = ReturnType<typeof useBots>;

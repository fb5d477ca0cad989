// How far each hand has been verified.

import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Cheat, Dealing, TableEvent } from "../model";
import { Remote } from "../remote";
import type { IconName } from "../ui/icon";

export type Mark = "verified" | "pending" | "partial" | "cheated" | "void";

export const MARKS: Record<Mark, { icon: IconName; word: string }> = {
  verified: { icon: "shield", word: "Verified" },
  pending: { icon: "clock", word: "Awaits the reveal" },
  partial: { icon: "check", word: "Cards checked" },
  cheated: { icon: "warning", word: "Cheating found" },
  void: { icon: "close", word: "Called off" },
};

/** What can be said of a hand that ends with nothing wrong, before any reveal. */
function atOnce(dealing: Dealing): Mark {
  if (typeof dealing === "string") return "verified";
  return dealing.salesman.reveal === "never" ? "partial" : "pending";
}

/** Reveals come in bursts, and one look at the log does for all of them. */
const SETTLE_MS = 600;

/** Has a worker of its own audit the log, whenever somebody has revealed. */
function useReveals(link: string, lastReveal: number | undefined) {
  const [found, setFound] = useState({ concluded: [] as number[], cheats: [] as Cheat[] });
  const auditor = useRef<Remote | null>(null);
  const queue = useRef<Promise<void>>(Promise.resolve());
  useEffect(() => {
    if (lastReveal === undefined) return;
    const look = () => {
      auditor.current ??= new Remote();
      // A failed look leaves the hands unmarked, and the next one makes up for it.
      return auditor.current.call("follow", link).then(setFound, console.warn);
    };
    const timer = setTimeout(() => {
      queue.current = queue.current.then(look);
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [link, lastReveal]);
  return found;
}

export interface Marked {
  hand: number;
  mark: Mark;
  text: string;
}

export function useMarks(link: string, dealing: Dealing | undefined, events: TableEvent[]) {
  const found = useReveals(link, events.findLast(({ event }) => event === "revealed")?.seq);
  return useMemo(() => {
    const seen = events.filter((event) => event.event === "cheated");
    const more = found.cheats.filter(({ entry }) => !seen.some((cheat) => cheat.entry === entry));
    const cheats: Cheat[] = [...seen, ...more];
    const concluded = new Set(found.concluded);
    const markOf = (hand: number, isVoid: boolean): Mark => {
      if (cheats.some((cheat) => cheat.hand === hand)) return "cheated";
      const mark = isVoid || !dealing ? "void" : atOnce(dealing);
      return mark === "pending" && concluded.has(hand) ? "verified" : mark;
    };
    const ended = events.filter((event) => event.event === "hand_ended");
    const hands = ended.map((end): Marked => ({ ...end, mark: markOf(end.hand, end.void) }));
    return { hands, cheats };
  }, [events, found, dealing]);
}

export type Marks = ReturnType<typeof useMarks>;

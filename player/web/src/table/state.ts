// The page's copy of what its worker knows about the table.

import { useEffect, useState } from "preact/hooks";
import { explain, sentence } from "../errors";
import { remember } from "../history";
import type { Command, TableEvent, View } from "../model";
import { remote } from "../remote";
import type { Ending, News, Role } from "../worker/session";

export interface TableState {
  view: View | null;
  events: TableEvent[];
  /** The events that have just happened, as opposed to those read from the past. */
  news: TableEvent[];
  online: boolean;
  ending: Ending | null;
}

const NOTICE_MS = 5_000;
const BLANK: TableState = { view: null, events: [], news: [], online: false, ending: null };

function absorb(state: TableState, news: News): TableState {
  if (news.kind === "history") return { ...state, events: news.events, online: false };
  if (news.kind === "ended") return { ...state, ending: news.ending };
  return {
    ...state,
    // While it catches up, the table stays as it was last seen.
    view: news.online ? news.view : state.view && { ...state.view, turn: null },
    events: news.events.length ? remember(state.events, news.events) : state.events,
    news: news.fresh ? news.events.slice(-news.fresh) : state.news,
    online: news.online,
  };
}

export function useTable(link: string, role: Role) {
  const [state, setState] = useState(BLANK);
  const [notice, setNotice] = useState<string | null>(null);

  useEffect(() => {
    setState((old) => ({ ...old, ending: null }));
    remote.onPush = (push) => push.kind !== "progress" && setState((old) => absorb(old, push));
    remote.call("open", link, role).catch((error) => {
      setState((old) => ({ ...old, ending: { kind: "failed", message: explain(error) } }));
    });
    const hurry = () => void remote.call("hurry");
    const wakings = ["visibilitychange", "online", "pageshow"];
    for (const name of wakings) addEventListener(name, hurry);
    return () => {
      for (const name of wakings) removeEventListener(name, hurry);
    };
  }, [link, role]);

  useEffect(() => {
    const timer = notice ? setTimeout(() => setNotice(null), NOTICE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [notice]);

  useEffect(() => {
    const late = state.news.find(({ event }) => event === "too_late");
    if (late) setNotice(sentence(late.text));
  }, [state.news]);

  /** Whether the client took the command. If not, the notice says why. */
  const send = (command: Command) =>
    remote.call("command", command).then(
      () => true,
      (error) => {
        setNotice(explain(error));
        return false;
      },
    );
  return { ...state, notice, send };
}

export type Table = ReturnType<typeof useTable>;

/** The events of the latest hand. */
export function thisHand(events: TableEvent[]): TableEvent[] {
  return events.slice(
    Math.max(
      0,
      events.findLastIndex(({ event }) => event === "hand_started"),
    ),
  );
}

import type { TableEvent } from "./model";

const RECENT = 400;
const LASTING = 1_000;

/** Adds `events`. Chat, results and cheating outlast the moves around them. */
export function remember(past: TableEvent[], events: TableEvent[]): TableEvent[] {
  const all = past.concat(events);
  if (all.length <= LASTING + 2 * RECENT) return all;
  const lasting = ({ event }: TableEvent) => ["chat", "hand_ended", "cheated"].includes(event);
  return all.slice(0, -RECENT).filter(lasting).slice(-LASTING).concat(all.slice(-RECENT));
}

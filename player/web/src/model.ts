// The JSON that the table crate writes. Its doc comments explain each field.

import type { PackOptions, PackTerms, PackView } from "./games/pack/model";
import type { PokerEvent, PokerOptions, PokerTerms, PokerView } from "./games/poker/model";
import type { TarokkEvent, TarokkOptions, TarokkTerms, TarokkView } from "./games/tarokk/model";

export type Reveal = "game" | "hand" | "never";
export type Dealing =
  | "trustless"
  | "commutative"
  | { salesman: { key: string; url: string | null; batch: number; reveal: Reveal } };

export type Rules = { poker: PokerTerms } | { tarokk: TarokkTerms } | { pack: PackTerms };
export type Play = { poker: PokerView } | { tarokk: TarokkView } | { pack: PackView };
export type Options = { poker: PokerOptions } | { tarokk: TarokkOptions } | { pack: PackOptions };

export interface Settings {
  rules: Rules;
  dealing: Dealing;
  seats: number;
  wait: number | null;
  hands: number | null;
  clock: number;
  time_bank: number;
}

export interface Head {
  seq: number;
  hash: string;
}

export interface Clock {
  turn: boolean;
  left: number;
  total: number;
  bank: number;
}

export interface SeatView {
  seat: number;
  name: string;
  key: string;
  stack: number;
  status: "playing" | "sitting_out" | "away" | "broke";
  connected: boolean;
  leaving: boolean;
  choice: string | null;
  clock: Clock | null;
}

export interface CardView {
  slot: number;
  face: string | null;
  face_up: boolean;
}

export interface HandView {
  number: number;
  title: string;
  over: boolean;
  order: number[];
  play: Play;
}

export interface Balance {
  key: string;
  name: string;
  net: number;
}

export interface Payment {
  from: string;
  to: string;
  amount: number;
}

export interface View {
  settings: Settings;
  promise: string;
  head: Head;
  phase: "gathering" | "playing" | "paused" | "closing" | "closed";
  waiting: string | null;
  hands: number;
  level: number | null;
  blinds: [number, number, number] | null;
  me: number | null;
  seats: SeatView[];
  hand: HandView | null;
  turn: { decision: number; options: Options } | null;
  showable: number[];
  can_rebuy: boolean;
  balances: Balance[];
  payments: Payment[];
}

export interface Cheat {
  culprit: string;
  hand: number | null;
  entry: number;
  rule: string;
}

export type TableEvent = { seq: number; text: string } & (
  | { event: "chat"; name: string; line: string }
  | { event: "hand_started"; hand: number; order: number[] }
  | { event: "hand_ended"; hand: number; void: boolean; nets: [number, number][] }
  | { event: "poker"; seat: number | null; play: PokerEvent }
  | { event: "tarokk"; play: TarokkEvent }
  | ({ event: "cheated" } & Cheat)
  | { event: "revealed" | "closed" | "cards" | "pack" | "too_late" }
);

export type Command =
  | "sit_out"
  | "sit_in"
  | "rebuy"
  | "leave"
  | { act: { decision: number; action: unknown } }
  | { chat: string }
  | { choose: string }
  | { show: number[] };

export type Verdict = "fair" | "cheated" | "altered" | "incomplete";

export interface Report {
  verdict: Verdict;
  hands: number;
  void_hands: number;
  detail: string;
  cheats: Cheat[];
  redecks: { hand: number; caused_by: string[] }[];
  owing: { name: string; hands: number[]; won: number }[];
  players: Balance[];
  payments: Payment[];
  you: string | null;
  saved_head: "held" | "missing" | "conflicts" | null;
  head: Head | null;
  keys: { table: string; bus: string; salesman: string | null } | null;
}

export interface AuditedHand {
  number: number;
  void: boolean;
  players: Balance[];
}

export interface Step {
  events: TableEvent[];
  seats: SeatView[];
  hand: HandView;
}

export interface Invite {
  server: string;
  table: string;
  secret: string;
  bus: string;
}

export interface Info {
  bus: string | null;
  salesman: string | null;
}

export interface Catalog {
  games: { name: string; title: string; seats: number }[];
  packs: Record<string, string[]>;
}

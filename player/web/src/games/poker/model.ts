import type { CardView } from "../../model";

export interface Tournament {
  level: { hands: number } | { minutes: number };
  rebuys: number;
  open_levels: number;
  payouts: number[];
}

export interface PokerTerms {
  games: string[];
  rotate: number | null;
  limit: string | null;
  small_blind: number;
  big_blind: number;
  ante: number;
  straddle: boolean;
  stack: number;
  run_twice: boolean;
  tournament: Tournament | null;
}

export interface PokerPlayer {
  seat: number;
  bet: number;
  folded: boolean;
  all_in: boolean;
  cards: CardView[];
  hand: string | null;
  won: number;
}

export interface PokerView {
  game: string;
  limit: string;
  least_bet: number;
  street: string;
  button: number;
  boards: CardView[][];
  pot: number;
  pots: number[];
  players: PokerPlayer[];
}

export interface BetOptions {
  kind: "bet";
  fold: boolean;
  check: boolean;
  call: number | null;
  bring_in: number | null;
  raise: { kind: "bet" | "complete" | "raise"; min: number; max: number } | null;
}

export interface CardOptions {
  kind: "discard" | "pass" | "keep";
  from: number[];
  count?: number;
}

export type PokerOptions = BetOptions | CardOptions | { kind: "showdown" };

export type PokerEvent =
  | { event: "street" | "folded" | "checked" | "called" | "passed" | "mucked" | "forfeited" }
  | { event: "dealt" | "board" | "posted" | "won" | "voided" }
  | { event: "raised"; kind: "bet" | "complete" | "raise" }
  | { event: "discarded"; slots: number[] };

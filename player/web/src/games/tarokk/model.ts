import type { CardView } from "../../model";

export interface TarokkTerms {
  penalty: number;
}

export interface Played {
  player: number;
  slot: number;
  face: string;
  winning: boolean;
}

export interface Outcome {
  ending: { kind: string; points?: number };
  lines: { label: string; payments: number[] }[];
  payments: number[];
}

export interface TarokkPlayer {
  cards: CardView[];
  discards: CardView[];
  role: string | null;
  said: string | null;
  tricks: number;
  points: number;
}

export interface TarokkView {
  heading: string;
  multiplier: number;
  talon: number;
  contract: string | null;
  items: { item: unknown; level: number; label: string }[];
  players: TarokkPlayer[];
  trick: Played[];
  last_trick: Played[];
  outcome: Outcome | null;
}

export interface Offer {
  action: string | { play?: { slot: number } };
  label: string;
}

export interface TarokkOptions {
  prompt: string;
  moves: Offer[];
  discard: { from: number[]; count: number } | null;
}

export type TarokkEvent = ({ event: "ended" } & Outcome) | { event: "played" | "trick" };

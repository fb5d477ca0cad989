import type { CardView } from "../../model";

/** The names of the items. */
export type PackTerms = string[];

export interface Item extends CardView {
  number: number | null;
}

export interface PackView {
  size: number;
  stub: number;
  players: { items: Item[]; voted: boolean; left: boolean }[];
  table: Item[];
  discards: Item[];
  roll: { event: string; player: number; dice: string; faces?: number[]; total?: number } | null;
}

export type Verb =
  | ("draw" | "draw_face_up" | "deal" | "show" | "reveal" | "play" | "take")
  | ("pass" | "discard" | "put_back" | "replace" | "roll" | "end");

export interface Offer {
  verb: Verb;
  label: string;
  from: number[];
  most: number;
  to: number[];
}

export interface PackOptions {
  moves: Offer[];
}

// What a family of games draws. The table, the host's form and the replay know nothing else of it.

import type { ComponentChildren, FunctionComponent } from "preact";
import type { Catalog, Command, SeatView, TableEvent, View } from "../model";

/** One moment of a hand, at the table or in a replay. */
export interface Scene<Play> {
  play: Play;
  over: boolean;
  /** The seat of each of the game's player numbers. */
  seating: number[];
  /** The seat of a dealer who sits the hand out. */
  idleDealer: number | null;
  me: number | null;
  seats: SeatView[];
  /** The hand so far. */
  events: TableEvent[];
}

/** A game's part of one seat. */
export interface SeatLook {
  cards?: ComponentChildren;
  /** What lies between the seat and the middle of the table. */
  front?: ComponentChildren;
  /** A word or two: the player's last move, or what their cards make. */
  note?: ComponentChildren;
  /** A "strong" note stands out. A "result" is shown even for a player who is away. */
  noteKind?: "strong" | "result" | undefined;
  /** In place of the player's stack. */
  score?: string;
  /** Standing choices that others should know of: a sign of a letter or two, and its meaning. */
  tags?: [sign: string, meaning: string][];
  out?: boolean;
  winner?: boolean;
}

/** How long a beat stays on screen. Unless that is `firm`, a screen that is behind cuts it short. */
export interface Pause {
  ms: number;
  firm: boolean;
}

export type Sound = "card" | "knock" | "chips" | "win";

/** How a game's events are spread over time. `table/presenter.ts` does the spreading. */
export interface Pace {
  /** Whether the event waits until the last beat has been seen. */
  takesBeat(event: TableEvent): boolean;
  /** For a beat with such an event, after which the table is `view`. */
  pause(events: TableEvent[], view: View): Pause;
  sound(event: TableEvent, me: number | null): Sound | undefined;
  /** For a game that can draw the table between two of the worker's views. */
  cuts?: {
    startsBeat(event: TableEvent, beat: TableEvent[]): boolean;
    /** The table after `events`, which come after `shown` and before `goal`. */
    advance(shown: View, events: TableEvent[], goal: View): View;
  };
}

export interface RecapProps {
  /** What the history holds of one hand. */
  events: TableEvent[];
  nameOf(seat: number): string;
}

export interface ControlProps<Play, Options, Action> {
  scene: Scene<Play>;
  view: View;
  turn: { decision: number; options: Options } | null;
  /** Makes a move in answer to `turn`. */
  act(move: Action): void;
  send(command: Command): void;
  /** What the table is waiting for, to show when there is nothing to do. */
  status: ComponentChildren;
}

export interface TermsProps<Terms> {
  terms: Terms;
  catalog: Catalog;
  onChange(terms: Terms): void;
}

/** One entry in the host's list of games. */
export interface Offer<Terms> {
  name: string;
  title: string;
  terms: Terms;
}

export interface Game<Play = unknown, Options = unknown, Action = unknown, Terms = unknown> {
  /** Its moves need proofs, which only trustless dealing checks at once. */
  provesMoves?: boolean;
  /** Everybody may move at any time, so nobody is told that it is their turn. */
  turnless?: boolean;
  /** The turn passes to the right. */
  anticlockwise?: boolean;
  offers(catalog: Catalog): Offer<Terms>[];
  /** The fewest and the most seats. */
  seats(terms: Terms, catalog: Catalog): [number, number];
  /** How many seats the host's form starts with, if not as many as a table usually has. */
  usualSeats?: number;
  title(terms: Terms, catalog: Catalog): string;
  /** The stakes in a few words. */
  stakes(terms: Terms, view?: View): string;
  seat(scene: Scene<Play>, seat: number): SeatLook;
  Centre: FunctionComponent<{ scene: Scene<Play> }>;
  /** The seat with the dealer's button, which may be empty. */
  button?(scene: Scene<Play>): number | undefined;
  pace: Pace;
  /** Whether the page makes this move without asking, so that nobody is told that it is their turn. */
  isAutomatic?(options: Options): boolean;
  /** A stack as a seat shows it, in a game that is played for chips. */
  stack?(scene: Scene<Play>, stack: number): string;
  /** What a player needs for a move and the dock lacks, in one row, for when chat covers the felt. */
  Glance?: FunctionComponent<{ scene: Scene<Play> }>;
  /** A finished hand in the list of hands, in place of who gained most. */
  Recap?: FunctionComponent<RecapProps>;
  Controls: FunctionComponent<ControlProps<Play, Options, Action>>;
  Terms: FunctionComponent<TermsProps<Terms>>;
  Guide: FunctionComponent<{ terms: Terms; catalog: Catalog }>;
  /** In place of the plain standings. */
  Sheet?: FunctionComponent<{ view: View; events: TableEvent[] }>;
  /** More for the player's menu. */
  Menu?: FunctionComponent<{ terms: Terms; view: View; catalog: Catalog; send(c: Command): void }>;
}

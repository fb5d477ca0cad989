// The felt and the seats around it.

import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { untag } from "../games";
import type { Game, Scene, SeatLook } from "../games/game";
import type { Clock, HandView, SeatView, Status, TableEvent } from "../model";
import { usePrefs } from "../prefs";
import { chips, classes } from "../ui/format";
import { useAge, useSize } from "../ui/hooks";
import { Name } from "../ui/parts";
import { layOut, type Spot } from "./layout";

/** The seconds are written out from here on, and turn red from `URGENT_MS`. */
const COUNTDOWN_MS = 15_000;
const URGENT_MS = 8_000;
/** How far from the middle a dead button lies, as a part of the way to the seats. */
const DEAD_BUTTON_REACH = 0.85;
const STATUS: Record<Status, string | null> = {
  playing: null,
  sitting_out: "Sitting out",
  away: "Away",
  broke: "No chips",
};

function Timer({ clock }: { clock: Clock }) {
  const left = Math.max(0, clock.left - useAge(clock));
  const banking = clock.bank > 0 && left <= clock.bank;
  // The bar runs down once for the clock, and again for the time bank.
  const rest = banking ? left : left - clock.bank;
  const whole = banking ? clock.bank : clock.total - clock.bank;
  const seconds = Math.ceil(rest / 1000);
  return (
    <span
      class={classes("timer", banking && "bank", left < URGENT_MS && "urgent")}
      role="timer"
      aria-label={`to move, with ${seconds} seconds${banking ? " of time bank" : ""}`}
    >
      <i style={{ transform: `scaleX(${rest / whole})` }} />
      {(banking || rest < COUNTDOWN_MS) && <b>{seconds}</b>}
    </span>
  );
}

function DealerButton({ label }: { label: string }) {
  return (
    <span class="dealer" role="img" aria-label={label} title={label}>
      D
    </span>
  );
}

/** A button at a seat that nobody has lies on the felt, between that seat's neighbours. */
function DeadButton({ seat, ring, spots }: { seat: number; ring: SeatView[]; spots: Spot[] }) {
  const numbers = ring.map((other) => other.seat);
  const later = numbers.filter((number) => number > seat);
  const next = numbers.indexOf(Math.min(...(later.length > 0 ? later : numbers)));
  const [before, after] = [spots.at(next - 1), spots[next]];
  if (!before || !after) return null;
  const x = (before.x + after.x) / 2;
  const y = (before.y + after.y) / 2;
  // Halfway between two seats that are far apart is on the board, so it moves out towards the rail.
  const furthest = (axis: "x" | "y"): number =>
    Math.max(1, ...spots.map((it) => Math.abs(it[axis])));
  const distance = Math.hypot(x / furthest("x"), y / furthest("y"));
  const reach = DEAD_BUTTON_REACH / Math.max(0.5, Math.min(1, distance));
  const style = { "--x": `${x * reach}px`, "--y": `${y * reach}px` };
  return (
    <div class="dead-button" style={style}>
      <DealerButton label="the button, at an empty seat" />
    </div>
  );
}

interface SeatProps {
  dealer: boolean;
  seat: SeatView;
  look: SeatLook;
  /** The hand's number. Cards and chips are drawn afresh for each. */
  hand: number | undefined;
  spot: Spot;
  place: string;
}

function Seat({ seat, look, dealer, hand, spot, place }: SeatProps) {
  const acting = seat.clock?.turn;
  const absence = !seat.connected ? "Offline" : seat.leaving ? "Leaving" : STATUS[seat.status];
  // At a showdown, what a player holds matters more than whether they are away.
  const saysAbsent = absence && look.noteKind !== "result";
  const mood = classes(
    acting && "acting",
    look.out && "out",
    absence && "absent",
    look.winner && "winner",
  );
  return (
    <li
      class={classes("seat", spot.side, place, mood)}
      style={{
        "--x": `${spot.x}px`,
        "--y": `${spot.y}px`,
        "--lean": `${spot.lean}em`,
        "--seat": seat.seat,
      }}
    >
      <div class="plate" title={seat.name}>
        <i class="badge" data-initial={[...seat.name][0]} aria-hidden="true" />
        <Name>{seat.name}</Name>
        <span class="amount">{look.score ?? chips(seat.stack)}</span>
        {seat.clock && acting && <Timer clock={seat.clock} />}
        {dealer && <DealerButton label="dealer" />}
      </div>
      <span class="tags">
        {look.tags?.map(([sign, meaning]) => (
          <span key={sign} role="img" aria-label={meaning} title={meaning}>
            {sign}
          </span>
        ))}
      </span>
      <div class="holding" key={`cards${hand}`}>
        {look.cards}
      </div>
      <span key={`note${hand}`} class={classes("note", !saysAbsent && look.noteKind)}>
        {saysAbsent ? absence : look.note}
      </span>
      <div class="front" key={`front${hand}`}>
        {look.front}
      </div>
    </li>
  );
}

interface StageProps {
  seats: SeatView[];
  hand: HandView | null;
  me: number | null;
  events: TableEvent[];
  /** The table's game, so that the seats are in their places before there is a hand. */
  game?: Game;
  /** For the middle of an empty table. */
  children?: ComponentChildren;
}

export function sceneOf({ seats, me, events }: Omit<StageProps, "hand">, hand: HandView) {
  const { game, tag, inner } = untag(hand.play);
  const scene: Scene<unknown> = {
    play: inner,
    over: hand.over,
    seating: hand.order,
    idleDealer: hand.idle_dealer,
    me,
    seats,
    events,
  };
  return { game, tag, scene };
}

/** The seats to draw. A player who was dealt into the hand on show stays, even after leaving. */
function useDealtIn({ seats, hand, me }: StageProps) {
  const memory = useRef({ hand: 0, players: new Map<number, SeatView>(), me }).current;
  if (memory.hand !== (hand?.number ?? 0)) {
    memory.hand = hand?.number ?? 0;
    memory.players = new Map();
    memory.me = me;
  }
  const { players } = memory;
  const hasPart = ({ seat }: SeatView) => hand?.order.includes(seat) || hand?.idle_dealer === seat;
  for (const seat of seats.filter(hasPart)) {
    // A newcomer who takes a seat in mid-hand was not dealt in.
    if ((players.get(seat.seat) ?? seat).key === seat.key) players.set(seat.seat, seat);
  }
  const gone = [...players.values()].filter((old) => !seats.some(({ seat }) => seat === old.seat));
  return {
    seats: [...seats, ...gone.map((seat) => ({ ...seat, clock: null, leaving: true }))].sort(
      (a, b) => a.seat - b.seat,
    ),
    me: me ?? memory.me,
    isDealtIn: ({ seat, key }: SeatView) => players.get(seat)?.key === key,
  };
}

export function Stage(props: StageProps) {
  const { hand, children } = props;
  const { seats, me, isDealtIn } = useDealtIn(props);
  const box = useRef<HTMLDivElement>(null);
  usePrefs();
  const layout = layOut(seats.length, useSize(box));
  const drawn = hand && sceneOf({ ...props, seats, me }, hand);
  const first = Math.max(
    0,
    seats.findIndex(({ seat }) => seat === me),
  );
  const ring = [...seats.slice(first), ...seats.slice(0, first)];
  const isAnticlockwise = (drawn?.game ?? props.game)?.anticlockwise;
  const spots = layout.spots.map((spot, at, all) => (isAnticlockwise ? all.at(-at) : spot) as Spot);
  const lookOf = (seat: SeatView): SeatLook => {
    if (!drawn) return {};
    const { game, scene } = drawn;
    const look = isDealtIn(seat) ? game.seat(scene, seat.seat) : { out: true };
    return { score: game.stack?.(scene, seat.stack), ...look };
  };
  const button = drawn?.game.button?.(drawn.scene);
  const { width, height, text, scale } = layout;
  return (
    <div class="room" ref={box}>
      <div
        class={classes(
          "stage",
          layout.shape,
          layout.crowded && "crowded",
          layout.roomy && "roomy",
          drawn?.tag,
        )}
        style={{
          width: `${width}px`,
          height: `${height}px`,
          fontSize: `${text}px`,
          "--scale": scale,
        }}
      >
        <div class="felt" />
        <div class="centre" key={hand?.number}>
          {drawn ? <drawn.game.Centre scene={drawn.scene} /> : children}
        </div>
        <ol aria-label="Seats">
          {ring.map((seat, index) => (
            <Seat
              key={seat.seat}
              seat={seat}
              look={lookOf(seat)}
              dealer={seat.seat === button}
              hand={hand?.number}
              spot={spots[index] as Spot}
              place={classes(seat.seat === me && "me", index === 0 && "near")}
            />
          ))}
        </ol>
        {button !== undefined && !ring.some(({ seat }) => seat === button) && (
          <DeadButton seat={button} ring={ring} spots={spots} />
        )}
      </div>
    </div>
  );
}

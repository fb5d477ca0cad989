// The trick, the contract and the score.

import type {
  TableEvent,
  TarokkCardView,
  TarokkCount,
  TarokkOutcome,
  TarokkView,
  View,
} from "../../model";
import { Back } from "../../ui/card";
import { capital, classes, count, signed, tone } from "../../ui/format";
import { Name } from "../../ui/parts";
import type { Scene, SeatLook } from "../game";
import { TarokkCard } from "./card";

/** Where each player's card lies, anticlockwise from the viewer. */
const FOUR_PLACES = ["south", "east", "north", "west"];
const FIVE_PLACES = ["south", "east", "north-east", "north-west", "west"];

/** Words for the felt, which has no room for the Hungarian terms that the buttons and history give. */
const brief = (words: string): string => capital(words.replace(/ \([^)]*\)/g, ""));

function Fan({ cards }: { cards: Pick<TarokkCardView, "slot" | "face">[] }) {
  return (
    <span class={classes("cards many", cards.every(({ face }) => !face) && "hidden")}>
      {cards.map(({ slot, face }) => (
        <TarokkCard key={slot} face={face} />
      ))}
    </span>
  );
}

export function seat(scene: Scene<TarokkView>, number: number): SeatLook {
  const { play, seating, me, seats } = scene;
  const score = signed(seats.find((other) => other.seat === number)?.stack ?? 0);
  const index = seating.indexOf(number);
  const player = play.players[index];
  if (!player) return { out: true, score, note: "Deals, sits out" };
  const { role, said, tricks, points } = player;
  const shown = player.discards.filter((card) => card.face_up);
  const taken = tricks > 0 ? `${count(tricks, "trick")} · ${points}` : null;
  return {
    // The viewer's own cards are drawn below the table.
    cards: number !== me && <Fan cards={player.cards} />,
    front: (role || shown.length > 0) && (
      <span class="role">
        {shown.length > 0 && !play.outcome && <Fan cards={shown} />}
        {role && brief(role)}
      </span>
    ),
    note: said ? brief(said) : taken,
    score,
    winner: (play.outcome?.payments[index] ?? 0) > 0,
  };
}

interface Row {
  label: string;
  payments: (number | undefined)[];
}

function Scores({ names, rows, total }: { names: string[]; rows: Row[]; total?: Row }) {
  const row = ({ label, payments }: Row) => (
    <tr key={label}>
      <th scope="row">{brief(label)}</th>
      {payments.map((net, index) => (
        <td key={names[index]} class={tone(Math.max(0, net ?? 0))}>
          {net === undefined ? "" : signed(net)}
        </td>
      ))}
    </tr>
  );
  return (
    <table class="scores">
      <thead>
        <tr>
          <td />
          {names.map((name) => (
            <th key={name} scope="col" title={name}>
              <Name>{name}</Name>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{rows.map(row)}</tbody>
      {total && <tfoot>{row(total)}</tfoot>}
    </table>
  );
}

interface HandScoreProps {
  outcome: TarokkOutcome;
  names: string[];
  /** Each side's card points, where they are known. */
  sides?: TarokkCount[];
}

function HandScore({ outcome, names, sides = [] }: HandScoreProps) {
  const { ending, lines, payments } = outcome;
  if (lines.length === 0)
    return <p class="caption">{ending.kind === "void" ? "Called off" : "Thrown in (bedobás)"}</p>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
    <div class="reckoning" tabIndex={0}>
      {ending.kind === "played" && <p>The declarer's side took {ending.points} of 94 points.</p>}
      {sides.map(({ side, label }) => (
        <p key={side} class="count">
          {capital(label.replace(/^the /, ""))}
        </p>
      ))}
      <Scores names={names} rows={lines} total={{ label: "this hand", payments }} />
    </div>
  );
}

const namesOf = (seating: number[], seats: View["seats"]) =>
  seating.map((number) => seats.find(({ seat }) => seat === number)?.name ?? `Seat ${number + 1}`);

export function Centre({ scene: { play, seating, me, seats } }: { scene: Scene<TarokkView> }) {
  if (play.outcome)
    return <HandScore outcome={play.outcome} names={namesOf(seating, seats)} sides={play.count} />;
  const trick = play.trick.length > 0 ? play.trick : play.last_trick;
  const places = seats.length > FOUR_PLACES.length ? FIVE_PLACES : FOUR_PLACES;
  const indexOf = (number?: number | null) => seats.findIndex(({ seat }) => seat === number);
  const near = Math.max(0, indexOf(me));
  const promises = play.items.filter(({ item, level }) => item !== "game" || level > 0);
  return (
    <>
      {trick.length > 0 && (
        <section
          class={classes(
            "trick",
            places === FIVE_PLACES && "five",
            trick !== play.trick && "taken",
          )}
          aria-label={trick === play.trick ? "This trick" : "The last trick"}
        >
          {trick.map(({ player, slot, face, winning }) => (
            <span
              key={slot}
              class={classes(places.at(indexOf(seating[player]) - near), winning && "winning")}
            >
              <TarokkCard face={face} />
            </span>
          ))}
        </section>
      )}
      {play.talon > 0 && (
        <span class="cards talon" role="img" aria-label="The talon">
          {Array.from({ length: play.talon }, Back)}
        </span>
      )}
      <p class="pot">
        <span>{play.heading}</span> {play.multiplier > 1 && <b>×{play.multiplier}</b>}
      </p>
      <p class="caption">
        {brief([play.contract, ...promises.map(({ label }) => label)].filter(Boolean).join("; "))}
      </p>
    </>
  );
}

export function Glance({ scene: { play } }: { scene: Scene<TarokkView> }) {
  return (
    <>
      <p class="pot">{play.heading}</p>
      {play.trick.length > 0 && <Fan cards={play.trick} />}
    </>
  );
}

/** The score sheet: a row for each hand, and the last one line by line. */
export function Sheet({ view, events }: { view: View; events: TableEvent[] }) {
  const numbers = view.seats.map(({ seat }) => seat);
  const rows = events.flatMap((end) => {
    if (end.event !== "hand_ended") return [];
    const payments = numbers.map((number) => end.nets.find(([seat]) => seat === number)?.[1]);
    return [{ label: `hand ${end.hand}`, payments }];
  });
  const at = events.findLastIndex(
    (event) => event.event === "tarokk" && event.play.event === "ended",
  );
  const last = events[at];
  const start = events.slice(0, at).findLast(({ event }) => event === "hand_started");
  const total = { label: "total", payments: view.seats.map(({ stack }) => stack) };
  return (
    <>
      <Scores names={namesOf(numbers, view.seats)} rows={rows} total={total} />
      {last?.event === "tarokk" &&
        last.play.event === "ended" &&
        start?.event === "hand_started" && (
          <>
            <h3 class="label">Hand {start.hand}, line by line</h3>
            <HandScore outcome={last.play} names={namesOf(start.order, view.seats)} />
          </>
        )}
    </>
  );
}

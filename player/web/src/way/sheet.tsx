// One card's way from the deck to the table. The module tells it, and this only draws it.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ItemFace } from "../games/pack/item";
import { isTarokkCard, tarokkCardName } from "../games/tarokk/names";
import type { DealtCard, Way } from "../model";
import { isPlayingCard, spoken } from "../ui/card";
import { Toggle } from "../ui/fields";
import { useLoaded } from "../ui/hooks";
import { Problem } from "../ui/parts";
import { Drawing } from "./drawing";
import { Stage } from "./stage";

export interface WayProps {
  /** The way of the card with this index, or of the one that shows the most. */
  load(card: number | null): Promise<Way | null>;
  /** The cards that the viewer was dealt, by slot. A way itself names only public ones. */
  own: Record<number, string>;
}

function ownFace({ slots }: DealtCard, own: WayProps["own"]): string | null {
  return slots.map((slot) => own[slot]).find((face) => face !== undefined) ?? null;
}

/** Until the viewer chooses, a player follows a card of their own. */
async function loadWay({ load, own }: WayProps, chosen: number | null): Promise<Way> {
  const way = await load(chosen);
  if (!way) throw new Error("the game's record does not hold the end of this hand");
  const first = way.cards.findIndex((card) => ownFace(card, own) !== null);
  return chosen === null && first >= 0 ? ((await load(first)) ?? way) : way;
}

function inWords(face: string | null): string {
  if (face === null) return "hidden";
  if (isPlayingCard(face)) return spoken(face);
  return isTarokkCard(face) ? tarokkCardName(face) : face;
}

function whoKnows(card: DealtCard, face: string | null): string {
  if (card.face !== null) return "Anybody with the game's record can work this card out.";
  if (face !== null) return "You saw this card. The game's record does not give it away.";
  return "The game's record does not give this card away.";
}

export function WaySheet(props: WayProps): JSX.Element {
  const { own } = props;
  const [chosen, choose] = useState<number | null>(null);
  const [detailed, setDetailed] = useState(false);
  const { value: way, error } = useLoaded(() => loadWay(props, chosen), chosen);
  if (!way) return <Problem>{error}</Problem>;
  const card = way.cards[way.followed ?? -1];
  if (!card) return <p class="empty">No card was dealt in this hand.</p>;
  const faceOf = (dealt: DealtCard): string | null => dealt.face ?? ownFace(dealt, own);
  const option = (dealt: DealtCard, index: number): JSX.Element => (
    <option key={index} value={index}>
      {dealt.label}: {inWords(faceOf(dealt))}
    </option>
  );
  const face = faceOf(card);
  return (
    <div class="way stack">
      {/* Not a `Select`, whose id would clash with those that the page's own Preact makes. */}
      <label class="field">
        <span>Follow</span>
        <select
          value={chosen ?? way.followed ?? 0}
          onChange={(event) => choose(Number(event.currentTarget.value))}
        >
          {way.cards.map(option)}
        </select>
      </label>
      <Drawing steps={way.stages.flatMap(({ steps }) => steps)} face={card.face} />
      <div class="way-card">
        <ItemFace face={face} />
        <p class="hint">{whoKnows(card, face)}</p>
      </div>
      <Toggle label="Show the mathematics" value={detailed} onChange={setDetailed} />
      {detailed && <p class="hint">Dealt by {way.method}.</p>}
      <ol class="way-stages" aria-label="Each step, and its check">
        {way.stages.map((stage, at) => (
          <Stage key={at} {...{ stage, detailed }} face={card.face} />
        ))}
      </ol>
    </div>
  );
}

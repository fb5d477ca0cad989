// The steps that move or unlock the card, as one drawing from the deck down to the card.

import type { JSX } from "preact";
import type { WayPicture, WayStep } from "../model";
import { StepPicture } from "./picture";
import { STATES, Step } from "./step";

type DrawnStep = WayStep & { picture: WayPicture };

/** Showing a card repeats the step that was taken in private, which is drawn only once. */
function drawnSteps(steps: WayStep[]): DrawnStep[] {
  const drawn = steps.filter((step): step is DrawnStep => step.picture !== null);
  const repeats = ({ picture }: DrawnStep, before: DrawnStep | undefined): boolean =>
    Boolean(before?.private) && JSON.stringify(picture) === JSON.stringify(before?.picture);
  return drawn.filter((step, at) => !repeats(step, drawn[at - 1]));
}

interface DrawingProps {
  steps: WayStep[];
  face: string | null;
}

export function Drawing({ steps, face }: DrawingProps): JSX.Element {
  const row = (step: DrawnStep, at: number): JSX.Element => {
    const { state } = step.check;
    const picture = <StepPicture picture={step.picture} isFirst={at === 0} />;
    return (
      <Step key={at} {...{ step, face, picture }}>
        {state !== "passed" && state !== "needless" && (
          <p class="way-check">
            <b>{STATES[state].word}</b>
          </p>
        )}
      </Step>
    );
  };
  return (
    <>
      <p class="hint">Each strip is the deck, and a number is the card's place in it.</p>
      <ol aria-label="From the deck to the table">{drawnSteps(steps).map(row)}</ol>
    </>
  );
}

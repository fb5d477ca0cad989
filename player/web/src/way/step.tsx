// One step of a card's way, as a line of text beside a mark of how far it has been checked.

import type { ComponentChildren, JSX } from "preact";
import { isTarokkCard, tarokkCardName } from "../games/tarokk/names";
import type { CheckState, WayStep } from "../model";
import { CardWord, isPlayingCard } from "../ui/card";
import { classes } from "../ui/format";
import { Icon, type IconName } from "../ui/icon";

export const STATES: Record<CheckState, { icon: IconName | null; word: string }> = {
  passed: { icon: "check", word: "Checked on this device" },
  awaited: { icon: "clock", word: "Awaits the reveal" },
  unchecked: { icon: "close", word: "Not checked" },
  needless: { icon: null, word: "Nothing to check" },
  failed: { icon: "warning", word: "Failed" },
};

/** The module names cards by codes, like `Qh` and `T20`. Any other item of a pack keeps its name. */
function readable(face: string): ComponentChildren {
  if (isPlayingCard(face)) return <CardWord face={face} />;
  return isTarokkCard(face) ? tarokkCardName(face) : face;
}

function withCard(text: string, face: string | null): ComponentChildren {
  return text.split(/( )/).map((part) => (part === face ? readable(face) : part));
}

interface StepProps {
  step: WayStep;
  /** The followed card, if the game's record gives it away. */
  face: string | null;
  /** What goes to the right of the words. */
  picture?: ComponentChildren;
  /** What goes under them. */
  children?: ComponentChildren;
}

export function Step({ step, face, picture, children }: StepProps): JSX.Element {
  const { icon, word } = STATES[step.check.state];
  return (
    <li class={classes("way-step", `way-${step.check.state}`, step.private && "way-private")}>
      <span class="way-node" role="img" aria-label={word}>
        {icon && <Icon name={icon} />}
      </span>
      <div class="way-words">
        <p>
          <bdi>{step.who}</bdi> {withCard(step.text, face)}
          {step.private && <em>, in private</em>}
        </p>
        {children}
      </div>
      {picture}
    </li>
  );
}

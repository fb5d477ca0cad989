// One stage of a card's way: who did what, and what this device has checked of it.

import type { JSX } from "preact";
import type { WayStage, WayStep } from "../model";
import { STATES, Step } from "./step";

const isCheckedAlike = ({ check }: WayStep, other: WayStep | undefined): boolean =>
  check.state === other?.check.state && check.text === other.check.text;

function details({ formula, value, entry }: WayStep): string {
  const symbols = `${formula} ${value ? `${value.slice(0, 8)}…` : ""}`.trim();
  return [symbols, entry === null ? "" : `entry ${entry}`].filter(Boolean).join(", ");
}

interface StageProps {
  stage: WayStage;
  /** Whether to speak to a student, with formulas and the log's values. */
  detailed: boolean;
  face: string | null;
}

export function Stage({ stage, detailed, face }: StageProps): JSX.Element {
  // Of a run of steps that were checked alike, the last says how.
  const row = (step: WayStep, at: number): JSX.Element => (
    <Step key={at} step={step} face={face}>
      {detailed && <p class="way-details">{details(step)}</p>}
      {!isCheckedAlike(step, stage.steps[at + 1]) && (
        <p class="way-check">
          <b>{STATES[step.check.state].word}.</b> {step.check.text}
        </p>
      )}
    </Step>
  );
  return (
    <li class="way-stage">
      <h3>{stage.title}</h3>
      <p class="hint">{detailed ? stage.theory : stage.plain}</p>
      {stage.steps.length > 0 && <ol>{stage.steps.map(row)}</ol>}
    </li>
  );
}

// Audits of files, and of a table's log as it grows.

import { ask } from "../http";
import type { AuditedHand, Cheat, Invite, Report, Step } from "../model";
import { type Engine, newEngine } from "./engine";
import { linesOf } from "./lines";
import { readHead, storedIdentity, tableKey } from "./store";

type Faces = Record<number, string>;

interface Progress {
  steps: Step[];
  hands: (AuditedHand & { faces: [number, string][] })[];
  cheats: Cheat[];
  settled: boolean;
  report: Report | null;
}

export interface Findings {
  report: Report;
  hands: AuditedHand[];
}

export interface Replay {
  steps: Step[];
  /** Every card that the transcript gives away, by slot. */
  faces: Faces;
}

/** A finished audit. Steps are kept as text, which takes a fraction of the memory. */
export interface Audited extends Findings {
  replays: Map<number, { steps: string[]; faces: Faces }>;
}

export async function fetchLog({ server, table, secret }: Invite, from = 0): Promise<Blob> {
  const response = await ask(`${server}/api/tables/${table}/log?from=${from}`, { bearer: secret });
  return response.blob().catch(() => {
    throw new Error("the transcript broke off on its way here; try again");
  });
}

/** What this browser knows of the table that `line` opens. The audit itself judges the line. */
async function memoryOf(line: string) {
  try {
    const key = tableKey(JSON.parse(line.trim()).content.genesis);
    return { identity: await storedIdentity(), saved: await readHead(key) };
  } catch {
    return {};
  }
}

export async function auditFile(
  engine: Engine,
  file: Blob,
  options: { link?: string; replay: boolean },
  report: (share: number) => void,
): Promise<Audited> {
  const replays: Audited["replays"] = new Map();
  const hands: AuditedHand[] = [];
  const replayOf = (number: number) => {
    const replay = replays.get(number) ?? { steps: [], faces: {} };
    replays.set(number, replay);
    return replay;
  };
  const feed = (question: unknown): Progress => {
    const progress = engine.call<Progress>({ audit: question });
    for (const step of progress.steps) replayOf(step.hand.number).steps.push(JSON.stringify(step));
    for (const { faces, ...hand } of progress.hands) {
      hands.push(hand);
      replayOf(hand.number).faces = Object.fromEntries(faces);
    }
    return progress;
  };
  const first = await linesOf(file).next();
  const opening = first.done ? "" : (first.value[0].find((line) => line.trim()) ?? "");
  engine.call({ start_audit: { ...options, ...(await memoryOf(opening)) } });
  for await (const [lines, share] of linesOf(file)) {
    if (feed({ lines }).settled) break;
    report(share);
  }
  const verdict = feed("finish").report as Report;
  return { report: verdict, hands: hands.sort((a, b) => a.number - b.number), replays };
}

/** Follows a table's log, to learn which hands have passed their reveal. */
export class Follower {
  private engine: Engine | undefined;
  private next = 0;
  private readonly concluded: number[] = [];
  private cheats: Cheat[] = [];

  constructor(
    private readonly link: string,
    private readonly invite: Invite,
  ) {}

  async catchUp(): Promise<{ concluded: number[]; cheats: Cheat[] }> {
    if (!this.engine) {
      this.engine = await newEngine();
      this.engine.call({ start_audit: { link: this.link, replay: false } });
    }
    for await (const [lines] of linesOf(await fetchLog(this.invite, this.next))) {
      const progress = this.engine.call<Progress>({ audit: { lines } });
      this.next += lines.length;
      this.concluded.push(...progress.hands.map(({ number }) => number));
      this.cheats = progress.cheats;
      if (progress.settled) break;
    }
    return { concluded: this.concluded, cheats: this.cheats };
  }
}

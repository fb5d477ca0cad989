// One audit of a table's log as it grows. The hands' marks, their replays, the ways of their cards
// and the night's verdict all come from it, so no entry is checked twice.

import type { AuditProgress, Cheat, InviteParts, ReplayStep, Way } from "../model";
import { auditFile, type Findings, fetchLog } from "./auditor";
import { type Engine, newTools } from "./engine";
import type { HeardLines } from "./heard";
import { linesOf } from "./lines";
import { readHead, storedIdentity, tableKey } from "./store";

export interface Transcript extends Omit<Findings, "hands"> {
  file: Blob;
}

export interface Followed {
  /** The hands that have had all their checks. */
  concluded: number[];
  cheats: Cheat[];
}

export class Follower {
  private engine: Engine | undefined;
  /** The audit's number in the engine. */
  private audit = 0;
  /** The number of the first entry that has not been read. */
  private next = 0;
  /** The last entry that was read, which the stored log must hold too. */
  private lastLine = "";
  /** Whether further lines cannot change the verdict. */
  private settled = false;
  private readonly found: Followed = { concluded: [], cheats: [] };
  // These two grow large, so they are blobs, which a browser may move to its disk.
  /** The log so far, in pieces. */
  private readonly log: Blob[] = [];
  /** Each hand's steps in pieces, a line of JSON for each step. */
  private readonly steps = new Map<number, Blob[]>();

  constructor(
    private readonly link: string,
    private readonly invite: InviteParts,
    private readonly heard: HeardLines,
    private readonly onProgress: (share: number) => void,
  ) {}

  /** Checks the entries that the socket has brought since the last call, and any before them. */
  async catchUp(): Promise<Followed> {
    const engine = await this.start();
    if (this.settled) return this.found;
    const piece = this.heard.take(this.next) ?? (await fetchLog(this.invite, this.next));
    await this.check(engine, piece);
    return this.found;
  }

  /** A finished hand as a spectator saw it. */
  async pastHand(hand: number): Promise<ReplayStep[]> {
    if (!this.steps.has(hand + 1)) await this.catchUp();
    const lines = (await new Blob(this.steps.get(hand)).text()).split("\n");
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }

  /** The way of a card, by the entries that have been read. Null if the hand has not ended there. */
  async way(hand: number, card: number | null): Promise<Way | null> {
    return (await this.start()).call({ way: { audit: this.audit, hand, card } });
  }

  /** The log so far, and the verdict on it. */
  async transcript(): Promise<Transcript> {
    // Read before the log, so that the log cannot be the older of the two.
    const saved = (await readHead(tableKey(this.invite)).catch(() => undefined)) ?? null;
    const identity = (await storedIdentity().catch(() => undefined)) ?? null;
    await this.catchUp();
    const engine = await this.start();
    if (!this.settled) {
      const rest = await this.restOfStoredLog();
      if (!rest) return this.auditAfresh();
      await this.check(engine, rest);
    }
    const { report, sections } = engine.call<AuditProgress>({
      interim_report: { identity, saved },
    });
    // This audit cannot tell, or a piece of the log was damaged, perhaps only on its way here.
    if (!report || report.verdict === "altered") return this.auditAfresh();
    return { file: new Blob(this.log), report, sections };
  }

  /** The whole log as the server gives it now, and the verdict of an audit of its own. */
  async auditAfresh(): Promise<Transcript> {
    const file = await fetchLog(this.invite);
    const options = { link: this.link, replay: false };
    const { report, sections } = await auditFile(await newTools(), file, options, this.onProgress);
    return { file, report, sections };
  }

  /**
   * What the server has stored after the entries that were read, since the socket may have closed
   * early. Null if it lacks the last of those, and so tells another story than its socket did.
   */
  private async restOfStoredLog(): Promise<Blob | null> {
    if (this.next === 0) return null;
    const stored = await fetchLog(this.invite, this.next - 1);
    const overlap = new Blob([`${this.lastLine}\n`]);
    const isSame = (await stored.slice(0, overlap.size).text()) === (await overlap.text());
    return isSame ? stored.slice(overlap.size) : null;
  }

  /** Takes in whole lines of the log, from entry `next` on. */
  private async check(engine: Engine, piece: Blob): Promise<void> {
    this.log.push(piece);
    for await (const [lines, share] of linesOf(piece)) {
      this.takeIn(engine.call<AuditProgress>({ audit: { lines } }));
      this.next += lines.length;
      this.lastLine = lines.at(-1) ?? this.lastLine;
      this.onProgress(share);
      if (this.settled) break;
    }
  }

  private async start(): Promise<Engine> {
    if (this.engine) return this.engine;
    const engine = await newTools();
    this.audit = engine.call<number>({ start_audit: { link: this.link, replay: true } });
    this.engine = engine;
    return engine;
  }

  private takeIn({ hands, cheats, steps, settled }: AuditProgress): void {
    this.found.concluded.push(...hands.map(({ number }) => number));
    this.found.cheats = cheats;
    this.settled = settled;
    for (const hand of new Set(steps.map((step) => step.hand.number))) {
      const own = steps.filter((step) => step.hand.number === hand);
      const piece = new Blob(own.map((step) => `${JSON.stringify(step)}\n`));
      this.steps.set(hand, [...(this.steps.get(hand) ?? []), piece]);
    }
  }
}

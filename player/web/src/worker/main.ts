// The worker. Secrets, cryptography and sockets stay here, off the page's thread.

import { explain } from "../errors";
import { fetchOk } from "../http";
import type {
  Catalog,
  Command,
  EngineRequest,
  Format,
  HandReading,
  HostCommand,
  Info,
  InviteParts,
  Ledger,
  Pack,
  PackFile,
  Settings,
  ShownCards,
  Statistics,
  TypedRequest,
  Way,
} from "../model";
import { once } from "../once";
import {
  type Audited,
  auditFile,
  type Extras,
  type Findings,
  fetchLog,
  type Replay,
} from "./auditor";
import { clubMethods } from "./club";
import { Failure, newEngine, newTools } from "./engine";
import { Follower } from "./follower";
import { type HeardLine, HeardLines } from "./heard";
import { keyMethods } from "./keys";
import { textOf } from "./lines";
import { type Role, Session, seatKey, type Update } from "./session";
import { readSeat } from "./store";

export type Push = Update | { kind: "progress"; share: number };

const push = (message: Push) => postMessage({ push: message });
const progress = (share: number) => push({ kind: "progress", share });

let session: Session | undefined;
let follower: Follower | undefined;
const heard = new HeardLines();
/** The replays of each audited file, by the `id` that the page gave it. */
const audits = new Map<number, Omit<Audited, keyof Findings>>();

/** For everything but a seat and a follower, which have an instance each. */
const sharedEngine = once(newEngine);
const sharedTools = once(newTools);

/** Fetches the larger module only for a request that the smaller cannot serve. */
async function callEngine<T>(request: EngineRequest): Promise<T> {
  try {
    return (await sharedEngine()).call(request);
  } catch (error) {
    if (!(error instanceof Failure && error.kind === "needs_tools")) throw error;
    return (await sharedTools()).call(request);
  }
}

const readLink = (link: string) => callEngine<InviteParts>({ read_link: link });

async function followerOf(link: string): Promise<Follower> {
  follower ??= new Follower(link, await readLink(link), heard, progress);
  return follower;
}

const methods = {
  ...clubMethods(callEngine, progress),
  readLink,
  writeLink: (invite: InviteParts) => callEngine<string>({ write_link: invite }),
  catalog: () => callEngine<Catalog>("catalog"),
  latestFormat: () => callEngine<Format>("latest_format"),
  readHands: (cards: ShownCards) => callEngine<HandReading[]>({ read_hands: cards }),
  readPack: async (file: Blob, reading: Omit<PackFile, "text">) =>
    callEngine<Pack>({ read_pack: { ...reading, text: await textOf(file) } }),
  typed: (request: TypedRequest) => callEngine<unknown>({ typed: request }),
  /** The body of the request that opens a table with these settings at that server. */
  prepareTable: (settings: Settings, server: Info) =>
    callEngine<string>({ prepare_table: { settings, server } }),
  info: async (server: string): Promise<Info> =>
    (await fetchOk(`${server}/api/info`, { timeoutMs: 8_000 })).json(),

  /** What this browser's player or bot means to do at the table, if it has been there. */
  async intent(link: string, role: Role) {
    const seat = await readSeat(seatKey(await readLink(link), role)).catch(() => undefined);
    return seat?.wish;
  },
  async open(link: string, role: Role) {
    const invite = await readLink(link);
    session?.stop();
    session = new Session(link, invite, role, push, heard);
  },
  command: async (command: Command) => session?.command(command),
  checkHostCommand: async (command: HostCommand) => session?.checkHostCommand(command),
  wake: async () => session?.wake(),
  saveHead: async () => session?.saveHead(),
  ...keyMethods(callEngine, async () => session?.handOver()),

  drainHeard: async () => heard.drain(),
  async hear(lines: HeardLine[]) {
    for (const line of lines) heard.add(line);
  },
  // Calls of these four must not overlap.
  follow: async (link: string) => (await followerOf(link)).catchUp(),
  pastHand: async (link: string, hand: number) => (await followerOf(link)).pastHand(hand),
  pastWay: async (link: string, hand: number, card: number | null) =>
    (await followerOf(link)).way(hand, card),
  /** `afresh` leaves out what has been checked, for a server that may have changed its story. */
  async transcript(link: string, afresh: boolean) {
    const follower = await followerOf(link);
    return afresh ? follower.auditAfresh() : follower.transcript();
  },

  fetchLog: async (link: string) => fetchLog(await readLink(link)),
  /**
   * Audits a transcript. Calls must not overlap, since an instance holds one audit. With an `id`,
   * the hands are kept for `replay` and `way`.
   */
  async audit(
    file: Blob,
    { id, ...rest }: Extras & { id?: number; link?: string },
  ): Promise<Findings> {
    const options = { ...rest, replay: id !== undefined };
    const tools = await sharedTools();
    const { audit, replays, ...findings } = await auditFile(tools, file, options, progress);
    if (id !== undefined) audits.set(id, { audit, replays });
    return findings;
  },
  /** Balances, payments and CSV, over all that `audit` has finished. */
  ledger: async () => (await sharedTools()).call<Ledger>("ledger"),
  /** The sum of the statistics that `audit` was asked for. */
  statistics: async () => (await sharedTools()).call<Statistics>("statistics"),
  async replay(id: number, hand: number): Promise<Replay> {
    const { steps, faces } = audits.get(id)?.replays.get(hand) ?? { steps: [], faces: {} };
    return { steps: steps.map((step) => JSON.parse(step)), faces };
  },
  async way(id: number, hand: number, card: number | null): Promise<Way | null> {
    const audit = audits.get(id)?.audit;
    return audit === undefined ? null : (await sharedTools()).call({ way: { audit, hand, card } });
  },
};

export type Methods = typeof methods;

self.onmessage = async ({ data }: MessageEvent<{ id: number; name: keyof Methods; args: [] }>) => {
  try {
    const method: (...args: never[]) => Promise<unknown> = methods[data.name];
    postMessage({ id: data.id, value: await method(...data.args) });
  } catch (error) {
    postMessage({ id: data.id, error: explain(error) });
  }
};

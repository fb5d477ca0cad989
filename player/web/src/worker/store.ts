// What this browser keeps, in IndexedDB. Servers never see any of it.
//
// | Store       | Key                   | Value                              |
// | keys        | "identity"            | The seed of the player's key       |
// | keys        | "travelled"           | True once a key has come or gone   |
// | keys        | handover/SEED/TABLE   | Where the last device stopped      |
// | seats       | BUS/TABLE[/bot/N]     | `StoredSeat`                       |
// | seats       | BUS/TABLE/aside/SEED  | The seat of a key that is put aside |
// | checkpoints | BUS/TABLE[/bot/N]     | `Checkpoint`, or null              |
// | heads       | BUS/TABLE             | The newest entry seen, as JSON     |
//
// These names and the values' fields are a stored format: what test/samples holds must keep opening.

import type { InviteParts, TableEvent } from "../model";
import { LATER_STORAGE, NO_STORAGE } from "../unsupported";

/** The version of everything stored. A page refuses a database from a later one. */
const FORMAT = 1;
const STORES = ["keys", "seats", "checkpoints", "heads"] as const;
type StoreName = (typeof STORES)[number];

/** The seat and the chips that a player asks for. Null leaves it to the table. */
export interface SeatChoices {
  seat: number | null;
  buy_in: number | null;
}

/** What a player or a bot needs to carry on at one table. */
export interface StoredSeat {
  /** The tab that may sign. Claiming the seat changes it, which stops every other tab. */
  owner: string;
  /** These three are random, and `SeatedPlayer` explains them. Only format 1 uses the seed. */
  identity: string;
  seed: string;
  instance: string;
  name: string;
  /** Whether the player means to stay, has asked to leave, has left or been turned away, or has moved. */
  wish: "sit" | "leave" | "gone" | "moved";
  /** The last message signed. */
  sent: string | null;
  choices?: SeatChoices | undefined;
}

export interface Checkpoint {
  snapshot: string;
  /** The last events before the snapshot. Stored by an older page, they may lack newer fields. */
  past: TableEvent[];
  /** The snapshot came from the server, and not from this browser's own client. */
  offered?: boolean;
}

/** Another tab has claimed the seat. */
export class Displaced extends Error {}

export function randomHex(bytes: number): string {
  const random = crypto.getRandomValues(new Uint8Array(bytes));
  return Array.from(random, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function tableKey({ bus, table }: Pick<InviteParts, "bus" | "table">): string {
  return `${bus}/${table}`;
}

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

let opened: Promise<IDBDatabase> | undefined;

async function open(): Promise<IDBDatabase> {
  const request = indexedDB.open("card-salesman", FORMAT);
  request.onupgradeneeded = () => {
    for (const name of STORES) request.result.createObjectStore(name);
  };
  const database = await settled(request);
  database.onversionchange = () => database.close();
  return database;
}

/** Phones close a database behind a sleeping page's back, so a failure is tried once more. */
async function begin(
  name: StoreName,
  mode: IDBTransactionMode,
  others: readonly StoreName[] = [],
): Promise<IDBObjectStore> {
  const durability = name === "keys" || name === "seats" ? "strict" : "default";
  const scope = [name, ...others];
  const attempt = async () => {
    opened ??= open();
    return (await opened).transaction(scope, mode, { durability }).objectStore(name);
  };
  try {
    return await attempt();
  } catch {
    opened = undefined;
    return attempt().catch((cause) => {
      console.warn(cause);
      throw new Error(cause?.name === "VersionError" ? LATER_STORAGE : NO_STORAGE);
    });
  }
}

async function read<T>(name: StoreName, key: string): Promise<T | undefined> {
  return settled<T | undefined>((await begin(name, "readonly")).get(key));
}

/** Reads and writes in one transaction, and returns once that is on disk. */
async function change<T>(name: StoreName, key: string, next: (old?: T) => T): Promise<T> {
  const store = await begin(name, "readwrite");
  return put(store, key, next(await settled<T | undefined>(store.get(key))));
}

function put<T>(store: IDBObjectStore, key: string, value: T): Promise<T> {
  store.put(value, key);
  return new Promise((resolve, reject) => {
    const { transaction } = store;
    transaction.oncomplete = () => resolve(value);
    transaction.onabort = () =>
      reject(new Error(`this browser could not store your move (${transaction.error})`));
  });
}

/** The seed of this browser's lasting key, if it has one. */
export function storedIdentity(): Promise<string | undefined> {
  return read("keys", "identity");
}

/** The same, which is made if need be. */
export function ownIdentity(): Promise<string> {
  return change<string>("keys", "identity", (old) => old ?? randomHex(32));
}

export function readSeat(key: string): Promise<StoredSeat | undefined> {
  return read("seats", key);
}

/** Takes the seat for this tab, making it if need be. Without a name, it carries on as before. */
export async function claimSeat(
  key: string,
  name: string | null,
  bot: boolean,
): Promise<StoredSeat> {
  const identity = bot ? randomHex(32) : await ownIdentity();
  return change<StoredSeat>("seats", key, (old) => {
    const seat: StoredSeat = old ?? {
      owner: "",
      identity,
      seed: randomHex(32),
      instance: randomHex(16),
      name: "",
      wish: "sit",
      sent: null,
    };
    seat.owner = randomHex(16);
    if (seat.wish === "moved") seat.wish = "sit";
    if (name !== null) {
      seat.name = name;
      seat.wish = "sit";
    }
    return seat;
  });
}

/** Takes the seat from every tab, and gives it as the last of them left it. */
export function stopSeat(key: string): Promise<StoredSeat> {
  return change<StoredSeat>("seats", key, (old) => {
    if (!old) throw new Error("this browser has no seat at this table");
    return { ...old, owner: randomHex(16), wish: "moved" };
  });
}

/** Whether this browser's key has been on another device, and so may have sat at any table. */
export async function hasTravelled(): Promise<boolean> {
  return (await read<boolean>("keys", "travelled")) === true;
}

export async function markTravelled(): Promise<void> {
  await change<boolean>("keys", "travelled", () => true);
}

const handoverKey = (identity: string, table: string): string => `handover/${identity}/${table}`;

export function readHandover(identity: string, table: string): Promise<string | undefined> {
  return read("keys", handoverKey(identity, table));
}

/** Puts the seats of other keys aside, and brings those of `identity` back. Bots keep theirs. */
async function swapSeats(seats: IDBObjectStore, identity: string): Promise<string[]> {
  const names = (await settled(seats.getAllKeys())).map(String);
  const values = await settled<StoredSeat[]>(seats.getAll());
  const moves: { from: string; to: string; seat: StoredSeat }[] = [];
  for (const [index, from] of names.entries()) {
    const seat = values[index] as StoredSeat;
    const [bus, table, kind] = from.split("/");
    const inUse = `${bus}/${table}`;
    const to = seat.identity === identity ? inUse : `${inUse}/aside/${seat.identity}`;
    if (kind !== "bot" && to !== from) moves.push({ from, to, seat });
  }
  for (const { from } of moves) seats.delete(from);
  for (const { to, seat } of moves) seats.put({ ...seat, owner: randomHex(16) }, to);
  return moves.map(({ from }) => from);
}

/** Makes `identity` this browser's key, with where its last device stopped at each table. */
export async function adoptIdentity(
  identity: string,
  handovers: [string, string][],
): Promise<void> {
  const keys = await begin("keys", "readwrite", STORES);
  const checkpoints = keys.transaction.objectStore("checkpoints");
  for (const name of await swapSeats(keys.transaction.objectStore("seats"), identity)) {
    checkpoints.delete(name);
  }
  const seq = (handover: string): number => JSON.parse(handover).head.seq;
  const checkpointed = (await settled(checkpoints.getAllKeys())).map(String);
  for (const [table, handover] of handovers) {
    const name = handoverKey(identity, table);
    const known = await settled<string | undefined>(keys.get(name));
    if (!known || seq(known) <= seq(handover)) keys.put(handover, name);
    // A checkpoint may lie beyond the head that was handed over, which would then go unchecked.
    for (const other of checkpointed) if (other.endsWith(table)) checkpoints.delete(other);
  }
  keys.put(true, "travelled");
  await put(keys, "identity", identity);
}

/** Stores `fields`, unless another tab has claimed the seat. */
export async function updateSeat(key: string, owner: string, fields: Partial<StoredSeat>) {
  await change<StoredSeat>("seats", key, (old) => {
    if (old?.owner !== owner) throw new Displaced();
    return { ...old, ...fields };
  });
}

export async function readCheckpoint(key: string): Promise<Checkpoint | null> {
  return (await read<Checkpoint | null>("checkpoints", key)) ?? null;
}

/** Stores `checkpoint`, unless another tab has claimed the seat. */
export async function saveCheckpoint(key: string, owner: string, checkpoint: Checkpoint | null) {
  const store = await begin("checkpoints", "readwrite", ["seats"]);
  const seats = store.transaction.objectStore("seats");
  const seat = await settled<StoredSeat | undefined>(seats.get(key));
  if (seat?.owner !== owner) throw new Displaced();
  await put(store, key, checkpoint);
}

/** The newest entry of a table that this browser has saved. */
export function readHead(key: string): Promise<string | undefined> {
  return read("heads", key);
}

export async function saveHead(key: string, entry: string) {
  const seq = (text: string): number => JSON.parse(text).seq;
  await change<string>("heads", key, (old) => (old && seq(old) >= seq(entry) ? old : entry));
}

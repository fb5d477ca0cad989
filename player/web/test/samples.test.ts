// Browsers and a server as each release left them, in mid-hand. A sample is only read: the server
// gets a copy of its folder, and each browser a copy of its storage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, suite, test } from "node:test";
import type { Page } from "playwright-core";
import type { Report } from "../src/model";
import { Club, myCards, playUntil, saveDownload, shows } from "./club";
import { arrive } from "./device";
import { says } from "./host";

interface StoreDump {
  name: string;
  keyPath: string | null;
  autoIncrement: boolean;
  records: { key: string; value: unknown }[];
}

interface BrowserDump {
  /** Where the server was, if the storage holds links to it. */
  origin?: string;
  localStorage: Record<string, string>;
  databases: { name: string; version: number; stores: StoreDump[] }[];
}

/** What a player saw last. `seats` begins with the player's own. */
interface Position {
  cards: string[];
  seats: string[];
  turn: boolean;
}

interface SampleTable {
  /** The invite link, without the server. */
  path: string;
  board: string[];
  players: Record<"Ann" | "Bob", Position>;
}

const fileOf = (version: number, name: string): string =>
  join(`player/web/test/samples/version-${version}`, name);

const readJson = <T>(version: number, name: string): T =>
  JSON.parse(readFileSync(fileOf(version, name), "utf8"));

/** That of the suite that is running. */
let club: Club;

/** In the page: fills an empty browser's storage. */
async function restore(dump: BrowserDump): Promise<void> {
  for (const [key, value] of Object.entries(dump.localStorage)) {
    localStorage.setItem(key, dump.origin ? value.replaceAll(dump.origin, location.origin) : value);
  }
  for (const { name, version, stores } of dump.databases) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const { name, keyPath, autoIncrement, records } of stores) {
        const store = request.result.createObjectStore(name, { keyPath, autoIncrement });
        for (const { key, value } of records) store.put(value, key);
      }
    };
    await new Promise((resolve, reject) => {
      request.onsuccess = resolve;
      request.onerror = () => reject(request.error);
    });
    request.result.close();
  }
}

/** Opens `path` in a browser that holds what the named player's held. */
async function comeBack(version: number, name: string, path: string): Promise<Page> {
  const page = await (await club.device()).newPage();
  // Storage belongs to an origin, so this needs a page there, but one that runs none of our code.
  await page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto(`${club.url}/blank`);
  await page.evaluate(restore, readJson<BrowserDump>(version, `${name}.json`));
  await page.goto(club.url + path);
  return page;
}

async function positionOn(page: Page): Promise<Position> {
  return {
    cards: await myCards(page),
    seats: await page.locator(".seat .name").allTextContents(),
    turn: (await page.locator(".dock.turn").count()) > 0,
  };
}

/** In the page: the seed of the key that this browser would bring to a new table. */
function storedKey(): Promise<unknown> {
  return new Promise((resolve) => {
    const opening = indexedDB.open("card-salesman");
    opening.onsuccess = () => {
      const reading = opening.result.transaction("keys").objectStore("keys").get("identity");
      reading.onsuccess = () => resolve(reading.result);
    };
  });
}

function sampleKey(version: number, name: string): unknown {
  const { databases } = readJson<BrowserDump>(version, `${name}.json`);
  const keys = databases.flatMap(({ stores }) => stores).find((store) => store.name === "keys");
  const seed = keys?.records.find(({ key }) => key === "identity")?.value;
  assert.equal(typeof seed, "string");
  return seed;
}

/** Brings Ann and Bob back to a table, and checks that each sees what they saw last. */
async function resume(version: number, table: SampleTable): Promise<[Page, Page]> {
  const ann = await comeBack(version, "Ann", table.path);
  const bob = await comeBack(version, "Bob", table.path);
  await ann.locator(".dock.turn").waitFor();
  assert.deepEqual({ Ann: await positionOn(ann), Bob: await positionOn(bob) }, table.players);
  const shown = ann.locator(".board .card");
  assert.deepEqual(await shown.evaluateAll((cards) => cards.map((c) => c.ariaLabel)), table.board);
  return [ann, bob];
}

async function finish(version: number, table: SampleTable, ann: Page, bob: Page): Promise<void> {
  await playUntil([ann, bob], shows(ann, "dialog .verdict"));
  for (const [name, page] of Object.entries({ Ann: ann, Bob: bob })) {
    const verdict = new RegExp(`^Fair.*as ${name}.*holds the last entry`, "s");
    assert.match(await page.locator("dialog .verdict").innerText(), verdict);
    assert.equal(await page.evaluate(storedKey), sampleKey(version, name));
    assert.equal(await page.locator("aside .is-timed_out").count(), 0);
  }
  const file = await saveDownload(ann, "Save the game's record", join(club.folder, "record"));
  const report: Report = JSON.parse(await club.player("audit", file, "--json"));
  assert.deepEqual([report.verdict, report.hands, report.void_hands], ["fair", 2, 0]);
  assert.equal(report.players.length, table.players.Ann.seats.length);
}

/** Serves a copy of this version's data to the suite's tests, and gives its tables. */
function useSample(version: number, dealings: string[]): [string, SampleTable][] {
  before(async () => {
    club = await Club.open(fileOf(version, "server"));
  });
  after(() => club.close());
  afterEach(() => club.tidy());
  const tables = readJson<Record<string, SampleTable>>(version, "tables.json");
  assert.deepEqual(Object.keys(tables), dealings);
  return Object.entries(tables);
}

suite("browsers stored by version 1", () => {
  for (const [dealing, table] of useSample(1, ["salesman", "trustless", "commutative"])) {
    test(`finish their ${dealing} game`, async () => {
      const [ann, bob] = await resume(1, table);
      await ann.locator("aside .line", { hasText: "Good luck" }).waitFor({ state: "attached" });
      // From localStorage: Ann has the host's token, and Bob chose four colours.
      assert.equal(await ann.getByRole("button", { name: "Host", exact: true }).count(), 1);
      assert.equal(await bob.locator("html.four-colours").count(), 1);
      await finish(1, table, ann, bob);
    });
  }
});

suite("browsers stored by version 2", () => {
  for (const [dealing, table] of useSample(2, ["stand-in", "trustless"])) {
    test(`finish their ${dealing} game`, async () => {
      await finish(2, table, ...(await resume(2, table)));
    });
  }

  test("lead a member back to the club", async () => {
    const ann = await comeBack(2, "Ann", "/");
    await ann.getByRole("link", { name: /Go to .*Friday/ }).click();
    await says(ann, "You are Ann");
  });

  test("give a saved key the seat that was put aside", async () => {
    const { dee: table } = readJson<{ dee: string }>(2, "links.json");
    const saved = readFileSync(fileOf(2, "Dee-key.txt"), "utf8");
    const browser = (await comeBack(2, "Bob", "/")).context();
    const dee = await arrive(club, `${club.url}/${saved.slice(saved.indexOf("#key="))}`, browser);
    // At this table of format 1 the key alone would not do.
    await dee.goto(club.url + table);
    await dee.locator(".seat.me", { hasText: "Dee" }).waitFor();
  });
});

// The audit page on a night's transcript: today's against the first release's, on the same file.

import assert from "node:assert/strict";
import { join } from "node:path";
import { Club, printed } from "./club";

const HANDS = 267;
const ROUNDS = 3;
const PATIENCE_MS = 300_000;
const VERDICT = ".filename + .verdict";

/** Seconds from choosing the file to its verdict, in a fresh page. */
async function audit(club: Club, address: string, file: string): Promise<number> {
  const page = await club.visit(new URL("/audit", address).href);
  const chooser = page.locator("[type=file]");
  await chooser.waitFor({ state: "attached" });
  const start = performance.now();
  await chooser.setInputFiles(file);
  // A locator would look only twice a second.
  const hasVerdict = (selector: string) => document.querySelector(selector) !== null;
  await page.waitForFunction(hasVerdict, VERDICT, { polling: 20, timeout: PATIENCE_MS });
  const seconds = (performance.now() - start) / 1000;
  assert.match(await page.locator(VERDICT).innerText(), /^Fair/);
  await page.context().close();
  return seconds;
}

const releasedPlayer = process.env.RELEASED_PLAYER;
assert(releasedPlayer, "set RELEASED_PLAYER to the first release's player");
const club = await Club.open();
try {
  const web = ["web", "--port", "0"];
  const todaysPage = await printed(club.start("player", web), /http\S+/);
  const releasedPage = await printed(club.launch(releasedPlayer, web), /http\S+/);
  for (const dealing of ["salesman", "trustless"]) {
    const file = join(club.folder, `${dealing}.jsonl`);
    // With bots alone the demo plays format 1, which both pages read.
    await club.player("demo", "--dealing", dealing, "--hands", `${HANDS}`, "--transcript", file);
    let today = Number.POSITIVE_INFINITY;
    let released = Number.POSITIVE_INFINITY;
    for (let round = 0; round < ROUNDS; round++) {
      today = Math.min(today, await audit(club, todaysPage, file));
      released = Math.min(released, await audit(club, releasedPage, file));
    }
    console.log(`${dealing}, ${HANDS} hands, best of ${ROUNDS}:
  ${today.toFixed(1)} s, and ${released.toFixed(1)} s in the first release
  speed-up ${(released / today).toFixed(2)}`);
  }
} finally {
  await club.close();
}

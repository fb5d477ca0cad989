// "How was this hand dealt?", and the one audit behind it.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { Club, inTurn, myCards, photograph, playUntil, press, saveDownload, shows } from "./club";
import { assertLegible, inspect } from "./legible";

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

const HOW_DEALT = "How was this hand dealt?";

const labels = (page: Page, selector: string): Promise<string[]> =>
  page.locator(selector).evaluateAll((all) => all.map((element) => element.ariaLabel ?? ""));

/** The place that the card comes to at each step of the drawing. */
async function places(page: Page): Promise<string[]> {
  const moves = await labels(page, ".way-picture");
  const places = moves.map((move) => move.match(/(?:at|to) (?:place |a )(\w+)/)?.[1] ?? "");
  for (const [at, move] of moves.slice(1).entries()) {
    assert.match(move, new RegExp(`from place ${places[at]} to`));
  }
  return places;
}

/** By docs/protocol/holdem.md, as a screen reader says it. */
function cardNumbered(card: number): string {
  const rank = "2 3 4 5 6 7 8 9 10 jack queen king ace".split(" ")[Math.floor(card / 4)];
  return `${rank} of ${["clubs", "diamonds", "hearts", "spades"][card % 4]}`;
}

test("a card's way awaits the reveal, and then leads to the card", async () => {
  const link = await club.table("--seats 2 --hands 2 --reveal game");
  const pages = await inTurn([await club.sit(link, "Ann"), await club.sit(link, "Bob")]);
  const [folder] = pages;
  const fetchedFrom: string[] = [];
  folder.context().on("request", (request) => {
    const from = request.url().match(/\/log\?from=(\d+)/)?.[1];
    if (from) fetchedFrom.push(from);
  });
  const [own] = await myCards(folder);
  await press(folder, "Fold");
  await playUntil(pages.slice(1), shows(folder, '.title:has-text("Hand 2")'));

  await press(folder, /Replay Hand 1/);
  await press(folder, HOW_DEALT);
  await folder.getByText("You saw this card.").waitFor();
  assert.deepEqual(await labels(folder, ".way-card .card"), [own]);
  const early = await places(folder);
  assert.equal(early.at(-1), "hidden");
  assert.match(await folder.locator(".way-awaited").first().innerText(), /Δ.*Awaits the reveal/s);
  const choices = await folder.getByLabel("Follow").locator("option").allTextContents();
  assert.equal(choices.filter((choice) => choice.endsWith(": hidden")).length, 2);
  await inspect(folder, "way-before-the-reveal");
  await folder.getByLabel("Show the mathematics").check();
  await assertLegible(folder);
  await press(folder, "Close");

  await playUntil(pages, shows(folder, "dialog .verdict.fair"));
  const file = await saveDownload(folder, "Save the game's record", join(club.folder, "way.jsonl"));
  assert.match(await club.player("audit", file, "--json"), /"verdict": ?"fair"/);
  // The way, the marks and the verdict have all come from the socket. Only the log's end was asked for.
  assert.deepEqual([fetchedFrom.includes("0"), fetchedFrom.length > 0], [false, true]);

  const auditor = await club.visit(`${club.url}/audit`);
  await auditor.locator("input[type=file]").setInputFiles(file);
  await auditor.locator(".replay .chips").first().waitFor();
  await assertLegible(auditor);
  await press(auditor, HOW_DEALT);
  const index = choices.findIndex((choice) => choice.endsWith(`: ${own}`));
  await auditor.getByLabel("Follow").selectOption({ index });
  await auditor.locator(`.way-card .card[aria-label="${own}"]`).waitFor();
  const late = await places(auditor);
  assert.deepEqual(late.slice(0, -1), early.slice(0, -1));
  assert.equal(cardNumbered(Number(late.at(-1))), own);
  assert.equal(await auditor.locator(".way-step:not(.way-passed)").count(), 0);
  await auditor.getByLabel("Show the mathematics").check();
  await auditor.getByText(`π⁻¹(${late[0]}) = ${late.at(-1)}`).waitFor();
  await photograph(auditor, "way-after-the-reveal");
});

test("the verdict is not fair if the stored log lacks what the socket brought", async () => {
  const link = await club.table("--seats 2 --hands 1 --dealing trustless");
  const device = await club.device();
  // The server has lost all but the first five entries.
  await device.route(/\/log\?from=/, async (route) => {
    const response = await route.fetch();
    const lines = (await response.text()).split(/(?<=\n)/).filter(Boolean);
    const kept = lines.filter((line) => JSON.parse(line).seq < 5);
    await route.fulfill({ contentType: "text/plain", body: kept.join("") });
  });
  const ann = await club.sit(link, "Ann", device);
  await playUntil([ann, await club.sit(link, "Bob")], shows(ann, "dialog .verdict"));
  assert.match(await ann.locator("dialog .verdict").innerText(), /Incomplete.*stops short/s);
});

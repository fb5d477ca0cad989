// What the felt must hold: full tables on the smallest screens, and the marks of the house rules.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { build } from "esbuild";
import type { Page } from "playwright-core";
import { Club, inTurn, playUntil, press, saveScreenshots, shows } from "./club";
import { illegible, inspect } from "./legible";
import { Scripted } from "./scripted";
import type { Moment } from "./staged";

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

const NAMES = [
  "Bob",
  "דנה כהן",
  "Wolfgang Amadeus",
  "Cy",
  "Mo",
  "Priya",
  "Zoltán",
  "Eleanor",
  "Jo",
];

/** A table of one hand, at which the page is joined by players who never fold. */
async function amongCallers(seats: number, flags: string, hostCommand?: string): Promise<Page> {
  const link = await club.table(`--seats ${seats} --wait ${seats} --hands 1 ${flags}`);
  if (hostCommand) await club.command(hostCommand, link);
  const me = await club.sit(link, "A name of 24 characters.");
  for (const name of NAMES.slice(0, seats - 1)) Scripted.caller(club, link, name);
  await me.locator(".dock.turn").waitFor();
  return me;
}

async function playToEnd(page: Page): Promise<void> {
  await playUntil([page], shows(page, "dialog .verdict.fair"));
  await press(page, "Close");
}

test("with any number of seats, no bet or hand lies on another", async () => {
  const bundle = { bundle: true, write: false, format: "esm" } as const;
  const { outputFiles } = await build({ entryPoints: ["player/web/test/staged.tsx"], ...bundle });
  const script = { contentType: "text/javascript", body: outputFiles[0]?.text };
  const device = await club.device();
  await device.route("**/assets/app.js", (route) => route.fulfill(script));
  const page = await club.visit(club.url, device);
  const faults: string[] = [];
  for (let seats = 2; seats <= 10; seats++) {
    for (const moment of ["bets", "all-in"] satisfies Moment[]) {
      await page.evaluate(`draw(${seats}, "${moment}")`);
      const marks = page.locator(moment === "bets" ? ".chips" : ".chance");
      await marks.nth(seats - 1).waitFor();
      await saveScreenshots(page, `staged-${seats}-${moment}`);
      faults.push(...(await illegible(page)).map((fault) => `${seats} seats, ${fault}`));
    }
  }
  assert.deepEqual(faults, []);
});

for (const [game, seats] of Object.entries({ holdem: 10, omaha: 10, stud: 8 })) {
  test(`a full table of ${game} fits a phone, and names its winner's hand in full`, async () => {
    const me = await amongCallers(seats, `--game ${game} --blinds 25/50 --stack 12500`);
    await inspect(me, `full-${game}-turn`);
    await playToEnd(me);
    await inspect(me, `full-${game}-result`);
    const named = await me.locator(".outcome .with").innerText();
    const line = await me.locator("aside .line", { hasText: " wins " }).first().textContent();
    assert.equal(named.toLowerCase(), line?.split(" with ").at(-1));
  });
}

test("a bomb pot has two boards, and each has its winner", async () => {
  const me = await amongCallers(6, "--game omaha", "bomb-pot --ante 5 --boards 2");
  assert.equal(await me.locator(".pot").innerText(), "Bomb pot 30");
  assert.equal(await me.locator(".board .card").count(), 6);
  await inspect(me, "bomb-turn");
  await playToEnd(me);
  for (const board of await me.locator(".board").all()) {
    assert((await board.locator(".lit").count()) >= 3);
  }
  await inspect(me, "bomb-result");
});

test("amounts are typed and shown in the table's unit, and two who agree run it twice", async () => {
  const rules = "--blinds 0.25/0.50 --currency € --chosen-straddle --agreed-run-twice";
  const link = await club.table(`--seats 2 --hands 1 ${rules}`);
  const [first, second] = await inTurn([await club.sit(link, "Ann"), await club.sit(link, "Bob")]);
  assert.deepEqual(await first.locator(".seat .amount").allInnerTexts(), ["€49.75", "€49.50"]);
  await press(second, "Straddle");
  for (const page of [first, second]) await press(page, "Run twice");
  await first.getByRole("img", { name: "straddles" }).waitFor();
  for (const page of [first, second]) {
    await page.getByRole("img", { name: "agrees to run it twice" }).waitFor();
  }
  await inspect(first, "switches-turn");
  await inspect(second, "switches-waiting");

  const amount = first.getByLabel("Chips, from €1.00 to €50.00");
  await amount.fill("1.755");
  assert(await first.getByRole("button", { name: "€1.00 to €50.00" }).isDisabled());
  await amount.fill("1.75");
  await amount.press("Enter");
  await second.getByRole("button", { name: "Call €1.25" }).waitFor();
  await press(second, "All in");
  await press(second, "All in €50.00");
  await press(first, "Call all in €48.25");
  await playToEnd(first);
  assert.equal(await first.locator(".board .card").count(), 10);
  await inspect(first, "twice-result");
});

test("a dead button lies at the seat that its player has left", async () => {
  const link = await club.table("--seats 4 --wait 4 --hands 2");
  const me = await club.sit(link, "Ann");
  const smallBlind = await club.sit(link, "Bob");
  for (const name of ["Cy", "Mo"]) Scripted.caller(club, link, name);
  await me.locator(".seat.me .dealer").waitFor();
  for (const button of ["Menu", "Leave the table", "Really leave?"])
    await press(smallBlind, button);
  await playUntil([me], shows(me, '.table:has(.title:has-text("Hand 2")) .dock.turn'));
  assert.equal(await me.locator(".dealer").count(), 1);
  await me.getByRole("img", { name: "the button, at an empty seat" }).waitFor();
  await inspect(me, "dead-button");
});

test("a tournament player who sits out is at the table with no cards", async () => {
  const link = await club.table("--seats 3 --wait host --hands 1 --tournament");
  const me = await club.sit(link, "Ann");
  const absent = await club.sit(link, "Bob");
  for (const button of ["Menu", "Sit out"]) await press(absent, button);
  await me.locator(".note", { hasText: "Sitting out" }).waitFor();
  Scripted.caller(club, link, "Cy");
  await me.locator(".seat", { hasText: "Cy" }).waitFor();
  await club.command("start", link);
  await me.locator(".dock.turn").waitFor();
  assert.equal(await me.locator(".seat", { hasText: "Bob" }).locator(".card").count(), 0);
  assert.equal(await me.locator(".seat .card").count(), 4);
  await inspect(me, "absent");
});

/** The side of the felt that each seat is on, in the order of play from the viewer. */
const sidesOf = (page: Page): Promise<unknown[]> =>
  page.locator(".seat").evaluateAll((seats) => seats.map(({ classList }) => classList[1]));

test("Tarokk fits a phone, goes anticlockwise, and names the cards of a way", async () => {
  const link = await club.table("--game tarokk --hands 1");
  const me = await club.sit(link, "Ann");
  for (const name of NAMES.slice(0, 3)) club.bot(link, name);
  await me.locator(".dock.turn").waitFor();
  assert.deepEqual(await sidesOf(me), ["bottom", "right", "top", "left"]);
  await inspect(me, "tarokk-first");
  await playUntil([me], shows(me, ".table:has(.trick) .dock.turn, dialog"));
  // The hand may have been thrown in.
  if (!(await shows(me, "dialog")())) await inspect(me, "tarokk-trick");
  await playToEnd(me);
  await inspect(me, "tarokk-score");

  await press(me, /Replay Hand/);
  await press(me, "How was this hand dealt?");
  const followed = await me.getByLabel("Follow").locator("option:checked").textContent();
  const drawn = await me.locator(".way-card .card").getAttribute("aria-label");
  assert.equal(followed?.split(": ").at(-1), drawn);
});

test("Tarokk for five fits a phone, and its dealer sits out and calls the last round", async () => {
  const link = await club.table("--game tarokk --seats 5 --hands 1");
  const me = await club.sit(link, "Ann");
  for (const name of NAMES.slice(0, 3)) club.bot(link, name);
  // The last to sit is the first dealer.
  await me.locator(".seat").nth(3).waitFor();
  const dealer = await club.sit(link, "Dee");
  await me.locator(".dock.turn").waitFor();
  await me.getByText("Deals, sits out").waitFor();
  await dealer.getByText("You deal, so you sit this hand out").waitFor();
  await dealer.locator(".seat.me .dealer").waitFor();
  assert.equal(await dealer.locator(".card:not(.back)").count(), 0);
  for (const button of ["Menu", "Call the last round", "Really end the evening?"])
    await press(dealer, button);
  await dealer.getByText("Last round: the skíz decides").waitFor();
  await inspect(dealer, "tarokk-five-dealer");
  await dealer.close();
  await playUntil([me], shows(me, ".table:has(.trick) .dock.turn, dialog"));
  // The hand may have been thrown in.
  if (!(await shows(me, "dialog")())) await inspect(me, "tarokk-five-trick");
  await playToEnd(me);
  await inspect(me, "tarokk-five-score");
});

test("a pack for ten fits a phone", async () => {
  const link = await club.table("--game pack --pack cards --seats 10 --wait 10");
  const me = await club.sit(link, "Ann");
  for (const name of NAMES) new Scripted(club, link, name);
  for (const verb of ["Draw", "Draw face up"]) {
    await press(me, verb);
    await me.getByLabel("How many").fill("5");
    await me.locator("dialog [type=submit]").click();
  }
  await me.locator(".centre .item").nth(4).waitFor();
  await inspect(me, "pack-ten");
});

// The table as a player meets it: its pace, the taps that it saves, its chat and its past hands.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { Club, DESKTOP, inTurn, myCards, photograph, playUntil, press, shows, until } from "./club";
import { assertLegible } from "./legible";

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

const HEBREW = "דנה כהן";

/** Two players at a new table, beginning with the one whose turn it is. */
async function headsUp(flags: string): Promise<[Page, Page]> {
  const link = await club.table(`--seats 2 ${flags}`);
  return inTurn([await club.sit(link, "Ann"), await club.sit(link, HEBREW)]);
}

async function shove(page: Page): Promise<void> {
  await press(page, "All in");
  await press(page, /^All in \d/);
}

async function prefer(page: Page, label: string, on: boolean): Promise<void> {
  await press(page, "Menu");
  await page.getByLabel(label).setChecked(on);
  await press(page, "Close");
}

/** In the page. */
const checkOrCall = (): void => document.querySelector<HTMLElement>(".dock.turn .stay")?.click();

const history = (page: Page): Promise<string[]> => page.locator("aside .line").allTextContents();

interface Sight {
  hands: number;
  board: number;
  chances: string[];
  stacks: string;
  /** Whether the felt, the history or the dock says how the hand ended. */
  told: boolean;
}

/** In the page: notes what is on screen whenever anything changes. */
function watchScreen(): void {
  const texts = (selector: string): string[] =>
    [...document.querySelectorAll(selector)].map(({ textContent }) => textContent ?? "");
  const sights: Sight[] = [];
  const motions: string[] = [];
  Object.assign(window, { sights, motions });
  addEventListener("animationstart", ({ animationName }) => motions.push(animationName));
  const look = (): void => {
    sights.push({
      hands: texts(".seat .cards:not(:has(.back))").length,
      board: texts(".board .card").length,
      chances: texts(".chance"),
      stacks: texts(".seat .amount").join("/"),
      told: / (wins|split) |\d is over|out of chips/.test(document.body.textContent ?? ""),
    });
  };
  new MutationObserver(look).observe(document.body, {
    subtree: true,
    childList: true,
    characterData: true,
  });
}

const ALL_INS = [
  ["--dealing trustless", "no-preference"],
  ["--stand-in", "reduce"],
] as const;

for (const [dealing, reducedMotion] of ALL_INS) {
  test(`an all-in is shown street by street, and nothing tells its end early (${dealing})`, async () => {
    const [first, second] = await headsUp(`--hands 1 ${dealing}`);
    await shove(first);
    const told = await first.getByText("You are all in").innerText();
    assert.equal(told.includes("Keep this page open"), dealing !== "--stand-in");
    await first.emulateMedia({ reducedMotion });
    await first.evaluate(watchScreen);
    await press(second, /^Call all in/);
    await first.locator("dialog .verdict.fair").waitFor();
    const sights = (await first.evaluate<Sight[]>("sights")).filter(({ hands }) => hands === 2);
    const suspense = sights.filter(({ told }) => !told);
    assert.deepEqual([...new Set(suspense.map(({ board }) => board))], [0, 3, 4, 5]);
    assert.deepEqual([...new Set(suspense.map(({ stacks }) => stacks))], ["All in/All in"]);
    assert(sights.every(({ told, board }) => !told || board === 5));
    const chances = suspense.find(({ chances }) => chances.length === 2)?.chances ?? [];
    const total = chances.reduce((sum, chance) => sum + Number.parseInt(chance, 10), 0);
    assert(Math.abs(total - 100) <= 1, `the chances are ${chances}`);

    const motions = await first.evaluate<string[]>("motions");
    for (const motion of ["turn", "sweep", "pay"]) {
      assert.equal(motions.includes(motion), reducedMotion !== "reduce", motion);
    }

    await press(first, "Close");
    const named = await first.locator(".outcome .with").innerText();
    assert(
      (await history(first)).some((line) =>
        line.toLowerCase().endsWith(`with ${named.toLowerCase()}`),
      ),
    );
    if ((await first.locator(".seat.winner").count()) === 1) {
      assert.equal(await first.locator(".stage .card.lit").count(), 5);
      assert.equal(await first.locator(".stage .card.dim").count(), 4);
    }
    await assertLegible(first);
    await photograph(first, "heads-up-result");
  });
}

test("a showdown needs no tap: what can win is shown, and what cannot is mucked", async () => {
  const pages = await headsUp("--hands 4");
  const [ann] = pages;
  await playUntil(pages, async () => {
    assert.equal(await ann.getByRole("button", { name: "Muck" }).count(), 0);
    return shows(ann, "dialog .verdict.fair")();
  });
  const hands = (await history(ann))
    .join("\n")
    .split(/^Hand \d: /m)
    .slice(1);
  assert.equal(hands.length, 4);
  for (const hand of hands) {
    const [opener, second] = [...hand.matchAll(/^(.+) (shows|mucks)/gm)];
    assert.equal(opener?.[2], "shows", hand);
    // The second to speak has seen the first hand, and so shows exactly if that wins something.
    assert.equal(second?.[2] === "shows", hand.includes(`\n${second?.[1]} wins`), hand);
  }
});

test("a player can show or muck by hand, count in big blinds, and not fold by a slip", async () => {
  const [button, blind] = await headsUp("--hands 1");
  await prefer(blind, "Show or muck for me", false);
  await prefer(blind, "Stacks in big blinds", true);
  assert.deepEqual(await blind.locator(".seat .amount").allInnerTexts(), ["99 BB", "99.5 BB"]);
  await assertLegible(button);
  await photograph(button, "heads-up-turn");
  await press(button, "Call 1");
  await blind.locator(".dock.turn").waitFor();
  await press(blind, "Fold");
  await blind.getByRole("button", { name: "Really fold?" }).waitFor();
  await press(blind, "Check for free");
  const asks = blind.getByRole("button", { name: "Muck" });
  await until("the showdown", async () => {
    for (const page of [button, blind]) await page.evaluate(checkOrCall);
    return asks.count();
  });
  // The big blind speaks first, so the button wins without showing.
  await asks.click();
  await button.locator(".seat.me.winner").waitFor();
  assert.equal(await button.locator(".card.lit, .outcome .with").count(), 0);
});

test("a hand that wins because the other is mucked is still named and lit", async () => {
  const [button, blind] = await headsUp("--hands 1");
  await prefer(button, "Show or muck for me", false);
  const asks = button.getByRole("button", { name: "Muck" });
  await until("the showdown", async () => {
    for (const page of [button, blind]) await page.evaluate(checkOrCall);
    return asks.count();
  });
  await asks.click();
  await button.locator(".table:has(.card.lit) .outcome .with").waitFor();
  assert.equal(await button.locator(".stage .card.lit").count(), 5);
});

/** Both go all in until one has lost everything. Gives that player's page first. */
async function bust(
  pages: [Page, Page],
  afterShove?: (page: Page) => Promise<void>,
  afterSplit?: (page: Page) => Promise<unknown>,
) {
  for (let hand = 1; ; hand++) {
    await Promise.all(pages.map((page) => page.getByText(`· Hand ${hand}`).waitFor()));
    const [first, second] = await inTurn(pages);
    await shove(first);
    await afterShove?.(first);
    await press(second, /^Call all in/);
    await afterShove?.(second);
    await first.locator(".seat.winner").first().waitFor();
    if ((await first.locator(".seat.winner").count()) !== 2) {
      return (await shows(first, ".seat.me.winner")()) ? [second, first] : [first, second];
    }
    for (const page of pages) await afterSplit?.(page);
  }
}

test("a rebuy is offered with the result, and one ordered in advance misses no hand", async () => {
  const [loser] = (await bust(await headsUp("--hands 9"))) as [Page];
  await loser.locator(".seat.winner").waitFor();
  assert.equal(await loser.getByText("You are out of chips").count(), 1);
  await press(loser, "Rebuy");
  await loser.getByText("buys 200 chips").first().waitFor({ state: "attached" });

  const pages = await headsUp("--hands 9");
  const [, winner] = (await bust(pages, (page) => press(page, "Rebuy if I lose"))) as [Page, Page];
  await Promise.any(pages.map((page) => page.locator(".dock.turn").waitFor()));
  const lines = await history(winner);
  assert.equal(lines.filter((line) => line.endsWith("buys 200 chips")).length, 1);
  assert(!lines.some((line) => line.includes("has no chips left")), lines.join("\n"));
});

test("a player who was timed out with no chips gets back in with one tap", async () => {
  const link = await club.table("--seats 2 --stand-in");
  const pages: [Page, Page] = [await club.sit(link, "Ann"), await club.sit(link, "Bob")];
  // Neither answers the roll call after the all-in, as if both screens were locked.
  const gag = `self.send ??= WebSocket.prototype.send;
    WebSocket.prototype.send = function (frame) {
      if (!(self.gagged && frame.includes('"ready"'))) send.call(this, frame);
    }; self.gagged = true`;
  const silence = async (page: Page) => {
    await page.workers()[0]?.evaluate(gag);
  };
  // After a split pot there must be another hand, and a fresh worker answers the roll call.
  const [loser, winner] = (await bust(pages, silence, (page) => page.reload())) as [Page, Page];
  await winner.workers()[0]?.evaluate("self.gagged = false");
  await winner.reload();
  await loser
    .locator("aside .is-timed_out, aside .is-sitting_out")
    .first()
    .waitFor({ state: "attached" });
  await loser.workers()[0]?.evaluate("self.gagged = false");
  await press(loser, "Rebuy");
  await Promise.any(pages.map((page) => page.locator(".dock.turn").waitFor()));
});

test("the list gives each hand's winner, pot and cards, and opens its replay in mid-game", async () => {
  const pages = await headsUp("--hands 3");
  const [ann] = pages;
  const cards = await myCards(ann);
  await playUntil(pages, shows(ann, '.title:has-text("Hand 2")'));
  // On Ann's turn the replay has a bar that leads back to the table, and must still fit.
  await playUntil(pages.slice(1), shows(ann, ".dock.turn"));
  await press(ann, "Chat and history");
  await press(ann, "Hands");
  const row = ann.locator(".hands button");
  assert.match(await row.innerText(), /Hand 1.*(wins|split) 4/s);
  assert.equal(await row.locator(".recap-cards > span").last().locator(".card-word").count(), 5);
  await photograph(ann, "hands");

  // After a reload the page has no recording of its own, and reads the hand from the log.
  for (const open of [() => row.click(), () => press(ann, /Replay Hand 1/)]) {
    await open();
    await ann.getByRole("slider", { name: "Step" }).press("End");
    await ann.locator(".replay .seat.winner").first().waitFor();
    assert.equal(await ann.locator(".replay .board .card").count(), 5);
    const mine = ann.locator(".replay .seat.me .card");
    assert.deepEqual(await mine.evaluateAll((all) => all.map((card) => card.ariaLabel)), cards);
    await photograph(ann, "replay");
    await ann.getByRole("slider", { name: "Step" }).press("Home");
    while ((await shows(ann, ".replay .chips")()) < 2) await press(ann, "Step forward");
    await assertLegible(ann);
    await ann.reload();
  }
});

test("chat leaves the cards and the buttons in view, and names line up in the score", async () => {
  const [first, second] = await headsUp("--hands 2");
  await press(first, "Chat and history");
  await first.getByRole("textbox", { name: "Chat" }).fill("שלום! Good luck");
  await press(first, "Send");
  await second.locator(".bubble").waitFor({ state: "attached" });
  assert.equal(await first.locator(".glance .card:visible").count(), 2);
  await assertLegible(first);
  await photograph(first, "chat");
  await press(first, "Call 1");

  await second.setViewportSize(DESKTOP);
  await press(second, "Score");
  const starts = await second.locator("aside .name").evaluateAll((names) =>
    names.slice(0, 2).map((name) => {
      const text = new Range();
      text.selectNodeContents(name);
      return Math.round(text.getBoundingClientRect().left);
    }),
  );
  assert.equal(starts[0], starts[1]);
  await photograph(second, "score");
});

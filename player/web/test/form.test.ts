// The form that opens a table.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import type { PokerTerms, Settings } from "../src/model";
import { chipsIn, clockTime, ordinal, signedIn } from "../src/ui/format";
import { Club, press, unfold } from "./club";
import { choose, complains, fill, openTable, says, visitForm, watchPosts } from "./host";
import { inspect } from "./legible";

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

function pokerOf({ rules }: Settings): PokerTerms {
  assert("poker" in rules);
  return rules.poker;
}

/** Opens the last table again, which must come out as it was. */
async function assertRepeats(host: Page, sent: Settings): Promise<void> {
  await host.goto(club.url);
  await choose(host, "Last table again");
  assert.deepEqual(await openTable(host), sent);
}

test("amounts are written exactly, with the sign where the table crate puts it", () => {
  const euros = { decimals: 2, sign: "€" };
  assert.equal(chipsIn(euros, 5), "€0.05");
  assert.equal(chipsIn(euros, 9_007_199_254_740_991), "€90,071,992,547,409.91");
  assert.equal(signedIn(euros, -1250), "−€12.50");
  assert.equal(signedIn({ decimals: 0, sign: "kr" }, 1500), "+1,500\u00a0kr");
  assert.deepEqual([1, 2, 3, 11, 22].map(ordinal), ["1st", "2nd", "3rd", "11th", "22nd"]);
  assert.deepEqual([-5, 59_001, 3_720_000].map(clockTime), ["0:00", "1:00", "1:02:00"]);
});

test("one tap opens a cash game, and one question decides who deals", async () => {
  const host = await visitForm(club);
  assert.equal(await host.getByText("Last table again").count(), 0);
  await says(host, "Blinds of 1 and 2. Players buy in for 200.");
  assert.doesNotMatch(await host.locator("main").innerText(), /Salesman|quickest|trustless/i);
  await inspect(host, "form-cash");
  const playing = await openTable(host);
  assert.deepEqual([playing.dealing, playing.house_rules], ["trustless", undefined]);
  await says(host, "Nobody can stack the deck or see your cards");

  await host.goto(club.url);
  await choose(host, "Tarokk");
  await choose(host, /^No/);
  await inspect(host, "form-tarokk");
  const tarokk = await openTable(host);
  assert(typeof tarokk.dealing === "object");
  assert.equal(tarokk.dealing.salesman.reveal, "hand");
  assert.deepEqual([tarokk.seats, tarokk.house_rules], [4, ["stand_in"]]);
  await assertRepeats(host, tarokk);
});

test("Tarokk for five draws for seats, has a last round, and buys one deck at a time", async () => {
  const host = await visitForm(club);
  await choose(host, "Tarokk");
  await choose(host, /^No/);
  await unfold(host, "More");
  await fill(host, { Seats: "5", "Hands before the last round (skíz oszt, nem oszt)": "20" });
  await host.getByLabel("Draw for seats").check();
  await inspect(host, "form-tarokk-five");
  const five = await openTable(host);
  assert(typeof five.dealing === "object");
  assert.deepEqual([five.seats, five.dealing.salesman.batch], [5, 1]);
  assert.deepEqual(five.house_rules, ["stand_in", "draw_seats", { last_round_after: 20 }]);
  await assertRepeats(host, five);
});

test("5k is 5,000, and what is unclear or wrong is named and not sent", async () => {
  const host = await visitForm(club);
  const posts = watchPosts(host);
  const mistakes: [string, string, RegExp][] = [
    ["1/2", "10.000", /^Buy-in: "10.000" could have thousands or decimals/],
    ["1/2", "-200", /^Buy-in: .* is negative/],
    ["1/2", "400-100", /smallest buy-in must be from 1 to 100, not 400/],
    ["1/2", "99999999999999999", /^Buy-in: .*too large/],
    ["1/2", "1-2k", /^Buy-in: the k or m of "2k" could be meant for "1" too/],
    ["500/1000", "200", /^Buy-in: it is less than the big blind/],
    ["2", "200", /^Blinds: blinds are written SMALL\/BIG/],
  ];
  for (const [blinds, buyIn, words] of mistakes) {
    await fill(host, { Blinds: blinds, "Buy-in, or a range": buyIn });
    await press(host, "Open the table");
    await complains(host, words);
  }

  await fill(host, { Blinds: "25/50", "Buy-in, or a range": "200" });
  await says(host, "That is only 4 big blinds.");
  await fill(host, { "Buy-in, or a range": "5k" });
  await says(host, "Players buy in for 5,000.");
  await unfold(host, "More", "Clock, start and end");
  await fill(host, { "Seconds a move": "1 min 30", "Hands to play": "10.000" });
  await host.getByLabel("Hands to play").blur();
  await complains(host, "could have thousands or decimals");
  await unfold(host, "Clock, start and end", "More");
  await press(host, "Open the table");
  await complains(host, "could have thousands or decimals");
  assert.deepEqual(posts, []);

  await fill(host, { "Hands to play": "" });
  const sent = await openTable(host);
  assert.deepEqual([pokerOf(sent).stack, sent.clock], [5_000, 90]);
});

test("the form and the terminal warn of the same shallow stacks", async () => {
  const host = await visitForm(club);
  for (const [stack, warning] of [
    ["39", "only 19 big blinds"],
    ["40", undefined],
  ] as const) {
    await fill(host, { "Buy-in, or a range": stack });
    const form = await host.getByText(`Players buy in for ${stack}.`).innerText();
    const terminal = await club.warnings("open", club.url, "--token", club.token, "--stack", stack);
    for (const said of [form, terminal])
      assert.equal(said.match(/only \d+ big blinds/)?.[0], warning);
  }
});

test("a cash game with decimals, a range and every house rule can be opened again", async () => {
  const host = await visitForm(club);
  await fill(host, {
    Game: "Omaha",
    Blinds: "0,25/0,50",
    "Buy-in, or a range": "20 to 100",
  });
  await unfold(host, "More", "House rules");
  await host.getByLabel("I approve newcomers").check();
  await fill(host, {
    "Currency sign": "€",
    Ante: ".5",
    Straddle: "By choice",
    "Run it twice": "If all agree",
    "A bomb pot every so many hands": "10",
    Boards: "Two",
  });
  await host.getByLabel("The big blind pays").check();
  await says(host, "Blinds of €0.25 and €0.50. Players buy in for €20.00 to €100.00.");
  await inspect(host, "form-more");
  const sent = await openTable(host);
  const { games, small_blind, big_blind, ante, stack } = pokerOf(sent);
  assert.deepEqual([games, small_blind, big_blind, ante, stack], [["omaha"], 25, 50, 50, 5_000]);
  assert.deepEqual(sent.house_rules, [
    { unit: { decimals: 2, sign: "€" } },
    { buy_in: { least: 2_000, most: 10_000 } },
    "big_blind_ante",
    "chosen_straddle",
    "agreed_run_twice",
    { bomb_pots: { every: 10, ante: 100, boards: 2 } },
    "approve",
  ]);
  await assertRepeats(host, sent);
});

test("a tournament has levels that fit the evening, or the host's own", async () => {
  const host = await visitForm(club);
  await choose(host, "Tournament");
  await says(host, "10,000 chips each. Blinds start at 50/100");
  await inspect(host, "form-tournament");
  await unfold(host, "More", "Prizes, rebuys and the add-on", "Antes and levels");
  await fill(host, {
    "Who pays an ante": "The big blind, for all",
    "Prizes, in percent": "65%, 35%",
    "Re-entries each": "2",
    "Add-on chips": "15k",
    "Add-on price": "10k",
  });
  await host.getByRole("columnheader", { name: "Ante" }).waitFor();
  await inspect(host, "form-levels");

  await press(host, "Edit these levels");
  await host.waitForFunction(() =>
    document.querySelector("textarea")?.value.startsWith("50/100\n"),
  );
  await fill(host, { "Levels, one a line": "50/100\n25/50" });
  await press(host, "Open the table");
  await complains(host, "Levels: level 2: the blinds are lower than in the level before");
  await fill(host, {
    "Levels, one a line": "50/100\nbreak 5\n100/200/200 @20",
    "A level lasts": "12",
  });
  await inspect(host, "form-own-levels");
  const sent = await openTable(host);
  const terms = { level: { minutes: 12 }, rebuys: 1, open_levels: 3, payouts: [65, 35] };
  assert.deepEqual(pokerOf(sent).tournament, terms);
  const levels = [
    { level: { small_blind: 50, big_blind: 100, ante: 0, length: null } },
    { break: 5 },
    { level: { small_blind: 100, big_blind: 200, ante: 200, length: 20 } },
  ];
  const addOn = { add_on: { chips: 15_000, price: 10_000 } };
  assert.deepEqual(sent.house_rules, [{ levels }, "big_blind_ante", { re_entries: 2 }, addOn]);
  await assertRepeats(host, sent);
});

// A club's page, over nights that terminal players play.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import type { Club as ClubModel, Report, SeasonResults } from "../src/model";
import { Club, onLan, photograph, press, printed, UPRIGHT, unfold, until } from "./club";
import { amountIn, hostClub, itemsOf, joinClub, standingsOf } from "./clubhouse";
import { cellsOf, complains, fill, says } from "./host";
import { inspect } from "./legible";
import { Scripted } from "./scripted";

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

/** As long as a name can be, with markup and two directions of writing in it. */
const AWKWARD = "<b>שלום</b> & WWWWWWWWWW";

const asHost = (...words: string[]) => club.player("club", ...words, "--token", club.token);
const idOf = (link: string) => link.match(/\/[ct]\/([\w-]+)/)?.[1] as string;
const recordOf = (table: string) => join(club.folder, `${idOf(table)}.jsonl`);

async function shown(link: string): Promise<{ club: ClubModel; results: SeasonResults }> {
  return JSON.parse(await asHost("show", link, "--json"));
}

const isListed = (link: string, table: string) =>
  until("the night is listed", async () =>
    (await shown(link)).results.nights.some((night) => night.table === idOf(table) && night.closed),
  );

/** Has bots play a night to its end. Gives the audit of the first one's own record. */
async function playNight(link: string, names: string[], flags: string) {
  const table = await club.table(`--club ${idOf(link)} --wait ${names.length} ${flags}`);
  const bots = names.map((name, place) => {
    const saves = place === 0 ? ["--transcript", recordOf(table)] : [];
    const bot = club.start("player", ["join", table, "--name", name, "--bot", ...saves]);
    bot.stdout?.resume();
    return once(bot, "exit");
  });
  await Promise.all(bots);
  await isListed(link, table);
  const report: Report = JSON.parse(await club.player("audit", recordOf(table), "--json"));
  return { table, report };
}

/** Plays until a debt is left after a payment of 50 cents. Bots can end a night all but even. */
async function playDecisiveNight(link: string, names: string[], flags: string) {
  for (;;) {
    const night = await playNight(link, names, flags);
    if (night.report.players.every(({ net }) => Math.abs(net) > 50)) return night;
    await asHost("leave-out", link, idOf(night.table));
  }
}

function sumOf(reports: Report[]): Record<string, number> {
  const sum: Record<string, number> = {};
  for (const { name, net } of reports.flatMap(({ players }) => players)) {
    sum[name] = (sum[name] ?? 0) + net;
  }
  return sum;
}

const netsOn = async (page: Page, board: string) =>
  Object.fromEntries(await standingsOf(page, board));

const openLastNight = async (page: Page) => {
  await press(page, "Nights");
  await itemsOf(page, "Nights").first().getByRole("button").click();
};

async function assertFits(page: Page): Promise<void> {
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.equal(overflow, 0, "the page scrolls sideways");
}

test("a season of cash games, a tournament and Tarokk opens without the module", async () => {
  const link = await asHost("create", club.url, "Friday Night");
  const names = ["Ann", "Bob", "Cat", AWKWARD];
  const cash: Report[] = [];
  for (const players of [names, names.slice(1), names, names]) {
    cash.push((await playNight(link, players, "--blinds €0.25/0.50 --hands 12")).report);
  }
  const turbo = "--seats 3 --tournament --stack 20 --level 2hands";
  const tournament = await playNight(link, names.slice(0, 3), turbo);
  const tarokk = await playNight(link, names, "--game tarokk --hands 1");
  await club.table(`--club ${idOf(link)} --blinds €0.25/0.50`);

  const device = await club.device(UPRIGHT);
  // Requests for it are never answered.
  await device.route("**/*.wasm.xz", () => {});
  const page = await club.visit(onLan(link), device);
  assert.deepEqual(await netsOn(page, "Cash games"), sumOf(cash));
  assert.deepEqual(await netsOn(page, "Tarokk"), sumOf([tarokk.report]));
  assert.deepEqual(
    (await standingsOf(page, "Tournaments")).map(([name]) => name).sort(),
    names.slice(0, 3),
  );
  const winner = tournament.report.places.find(({ place }) => place === 1)?.name;
  assert.match(
    await itemsOf(page, "Tournaments").first().innerText(),
    RegExp(`${winner}[^]*3 points`),
  );
  await says(page, "Join the club to sit down.");
  assert.equal(await page.title(), "Friday Night");
  await assertFits(page);
  await inspect(page, "club-visitor");

  await itemsOf(page, "Cash games").filter({ hasText: "Ann" }).getByRole("button").click();
  const own = page.getByRole("img", { name: "Ann's total" }).locator(".series-0");
  const heights = (await own.getAttribute("points"))?.split(" ").map((it) => it.split(",")[1]);
  assert.equal(heights?.length, 5);
  assert.equal(heights[1], heights[2], "Ann's line is level over the night that Ann missed");
  const latest = await itemsOf(page, "Latest nights").locator("b").allInnerTexts();
  const played = cash.flatMap((report) => report.balances.Ann ?? []);
  assert.deepEqual(latest.map(amountIn), played.toReversed());
  await inspect(page, "club-chart");

  for (const tab of ["Nights", "Statistics", "Ledger"]) {
    await press(page, tab);
    await assertFits(page);
    await inspect(page, `club-${tab.toLowerCase()}`);
  }
  await page.reload();
  await says(page, "Who pays whom, in points");
  assert.equal(await page.getByRole("table").count(), 3, "euros, chips and points are kept apart");
  await press(page, "Statistics");
  await says(page, "48 hands of poker in €");
});

test("checking a night finds a server that lies, and a record that is not the night's", async () => {
  const link = await asHost("create", club.url, "Checked");
  const other = await playNight(link, ["Ann", "Bob"], "--hands 1");
  const { table, report } = await playNight(link, ["Ann", "Bob"], "--hands 3");
  const page = await club.visit(link, UPRIGHT);
  await openLastNight(page);
  await page.getByRole("button", { name: "Check it yourself" }).waitFor();
  await photograph(page, "club-night");
  await press(page, "Check it yourself");
  await says(page, "The club agrees with the record");
  await photograph(page, "club-night-checked");

  await unfold(page, "Check a saved record");
  const drop = page.locator("input[type=file]");
  await drop.setInputFiles(recordOf(other.table));
  await complains(page, "not this night's record");
  const cut = join(club.folder, "cut.jsonl");
  writeFileSync(cut, readFileSync(recordOf(table), "utf8").split("\n").slice(0, 12).join("\n"));
  await drop.setInputFiles(cut);
  await says(page, "The verdict is fair in the club, and incomplete in the record.");
  await drop.setInputFiles(recordOf(table));
  await says(page, "The club agrees with the record");

  // Only the season lies. The night's own page, which a check fetches, tells the truth.
  const ann = (await shown(link)).club.members.find(({ name }) => name === "Ann")?.id;
  await page.route("**/seasons/current", async (route) => {
    const json: SeasonResults = await (await route.fetch()).json();
    for (const result of json.nights.at(-1)?.results ?? []) {
      result.net += result.member === ann ? 7 : -7;
    }
    await route.fulfill({ json });
  });
  await page.reload();
  await openLastNight(page);
  await press(page, "Check it yourself");
  await says(page, "The club does not agree with the record");
  const net = report.balances.Ann as number;
  await says(page, `member Ann is ${net + 7} in the club, and ${net} in the record.`);
  await photograph(page, "club-night-differs");
});

test("a night that is not fair counts only if the host says so, and everybody is told", async () => {
  const link = await asHost("create", club.url, "Unfinished");
  const table = await club.table(`--club ${idOf(link)} --wait 2 --clock 3`);
  const ann = Scripted.caller(club, table, "Ann");
  const bob = club.bot(table, "Bob");
  await ann.sees("a hand end", () => ann.saw("hand_ended").length > 0);
  bob.kill("SIGKILL");
  await club.command("close", table);
  await isListed(link, table);

  const visitor = await club.visit(link, UPRIGHT);
  await says(visitor, "These figures leave out 1 night.");
  await says(visitor, "The standings begin with the first night that counts.");
  const host = await hostClub(club, link);
  await press(host, "See why");
  await says(host, "Incomplete, does not count");
  await openLastNight(host);
  await says(host, "The final check still needs Bob");
  await press(host, "Check it yourself");
  await says(host, "The club agrees with the record");
  await photograph(host, "club-night-incomplete");
  await press(host, "Count it anyway");
  await press(host, "Count it? Everybody will see that.");
  await says(visitor, "The host has counted 1 night without a fair verdict.");
  assert.equal((await standingsOf(visitor, "Cash games")).length, 2);
  await inspect(visitor, "club-counted-by-host");
  await press(host, "Leave this night out");
  await says(visitor, "These figures leave out 1 night.");
});

test("the host merges two members, payments are marked, and a new season begins", async () => {
  const link = await asHost("create", club.url, "Settled");
  const { report } = await playDecisiveNight(link, ["Ann", "Bob"], "--blinds €1.00/2.00 --hands 5");
  const [loser, winner] = report.players.toSorted((a, b) => a.net - b.net);
  assert(loser && winner);
  const phone = await joinClub(club, link, loser.name);
  await says(phone, `Two members are called ${loser.name}.`);
  await press(phone, "Ledger");
  await says(phone, `${loser.name} pays ${winner.name}`);
  assert.equal(await phone.getByRole("button", { name: "Mark paid" }).count(), 0);
  await inspect(phone, "club-namesake");

  const host = await hostClub(club, link);
  await says(host, "merge them if they are one person");
  await inspect(host, "club-host");
  await press(host, `Edit ${loser.name}:3`);
  await photograph(host, "club-member");
  await press(host, "Merge");
  await says(phone, `You pay ${winner.name}`);
  assert.equal(await itemsOf(phone, "Members").count(), 2);

  await unfold(phone, "Mark a different payment");
  await fill(phone, { Amount: "1m" });
  await press(phone, "Mark this as paid");
  await complains(phone, "at most €");
  await fill(phone, { Amount: "0,50" });
  await press(phone, "Mark this as paid");
  await says(phone, `You paid ${winner.name} €0.50`);
  const dues = async () => (await cellsOf(phone, "Balances")).map((row) => amountIn(row[2] ?? ""));
  assert.deepEqual(await dues(), [winner.net - 50, winner.net - 50]);
  await inspect(phone, "club-paying");
  await press(phone, "Mark paid");
  await says(phone, "Everybody is square.");
  assert.deepEqual((await shown(link)).results.ledgers[0]?.debts, []);
  await press(phone, "Undo");
  await says(phone, `You pay ${winner.name}`);
  assert.deepEqual(await dues(), [winner.net - 50, winner.net - 50]);

  await press(host, "Undo the merge");
  await says(phone, `You are ${loser.name}:3`);
  await host.keyboard.press("Escape");
  await press(phone, `Edit ${loser.name}:3`);
  await fill(phone, { Name: "Dee" });
  await press(phone, "Rename");
  await says(host, "Dee");
  await phone.keyboard.press("Escape");

  await press(host, "Manage");
  await unfold(host, "Rename", "Add a table that was opened outside the club");
  await photograph(host, "club-manage");
  await fill(host, { "The next season's name": "Spring" });
  await press(host, "Start it");
  await says(phone, "Nobody owes anything yet.");
  await fill(phone, { Season: "Season 1" });
  await says(phone, `${loser.name} pays ${winner.name}`);
  await inspect(phone, "club-seasons");
  await fill(host, { "The table's link": await club.table("--game stud") });
  await press(host, "Add");
  await phone.getByRole("heading", { name: /stud/i }).waitFor();
  await fill(host, { "The club's name": "Renamed" });
  await press(host, "Rename");
  await phone.getByRole("heading", { name: "Renamed" }).waitFor();
  await host.keyboard.press("Escape");

  await fill(host, { Season: "Season 1" });
  await openLastNight(host);
  await fill(host, { "Belongs to": "Spring" });
  await fill(phone, { Season: "Spring" });
  await press(phone, "Standings");
  assert.deepEqual(await netsOn(phone, "Cash games"), sumOf([report]));
});

test("a replaced link shuts out strangers and no member, and a removed member stays out", async () => {
  const link = await asHost("create", club.url, "Private");
  const ann = await joinClub(club, link, "Ann");
  const bob = await joinClub(club, link, "Bob");
  const stranger = await club.visit(link, UPRIGHT);
  await stranger.getByLabel("Your name").fill("a:b");
  await press(stranger, "Join");
  await complains(stranger, "name");

  const host = await hostClub(club, link);
  await unfold(host, "I play too");
  await fill(host, { "Your name": "Hal" });
  await press(host, "Join");
  await says(host, "You are Hal, and the host.");
  await press(host, "Invite");
  await unfold(host, "If the link has leaked");
  await press(host, "Replace the link");
  await press(host, "Really replace it?");
  await says(host, "The link above is the new one.");
  await photograph(host, "club-invite");
  const second = await host.getByLabel("Invite link").inputValue();
  assert.notEqual(second, link);
  await complains(stranger, "ask the host for the new one");
  await photograph(stranger, "club-shut");
  // Without the pass of the last visit, the member is known once the module has signed another.
  await ann.evaluate(() => localStorage.clear());
  await ann.reload();
  await says(ann, "You are Ann.");
  await ann.goto(club.url);
  await photograph(ann, "front-page-member");
  await ann.getByRole("link", { name: "Private" }).click();
  await says(ann, "You are Ann.");

  await host.keyboard.press("Escape");
  await press(host, "Edit Bob");
  await unfold(host, "Remove from the club");
  await press(host, "Remove");
  await press(host, "Really remove?");
  const third = await host.getByLabel("Invite link").inputValue();
  assert.notEqual(third, second);
  await complains(bob, "The host has removed you from this club.");
  await bob.goto("about:blank");
  await bob.goto(third);
  await complains(bob, "The host has removed you from this club.");
  await host.keyboard.press("Escape");
  await press(host, "Edit Bob");
  await press(host, "Let them in again");
  await says(host, "Remove from the club");
  await bob.reload();
  await says(bob, "You are Bob.");
});

test("a link that a chat has damaged opens the club, and a cut one says so", async () => {
  const link = await asHost("create", club.url, "Linked");
  const page = await club.visit("about:blank");
  const damaged = [`${link}).`, link.replace("#", "/#"), link.replace("#", "%23")];
  for (const address of damaged) {
    await page.goto("about:blank");
    await page.goto(address);
    await page.getByRole("heading", { name: "Linked" }).waitFor();
    await page.waitForURL(link);
  }
  await page.goto(club.url);
  await fill(page, { "Invite link": `Our club is at <${link}>!` });
  await press(page, "Join");
  await page.getByRole("heading", { name: "Linked" }).waitFor();
  await page.goto("about:blank");
  await page.goto(link.slice(0, -5));
  await complains(page, "damaged or cut short");
});

test("player web shows a club on another server, and seats its member", async () => {
  const link = await asHost("create", club.url, "Elsewhere");
  await club.table(`--club ${idOf(link)}`);
  const served = club.start("player", ["web", onLan(link), "--port", "0"]);
  const address = new URL(await printed(served, /http\S+/));
  const origin = await club.withPage(address.origin);
  const ann = await joinClub(club, origin + address.pathname + address.hash, "Ann");
  await press(ann, "Sit down");
  await ann.locator(".seat.me", { hasText: "Ann" }).waitFor();
  assert.equal(new URL(ann.url()).origin, origin);
  await press(ann, "Menu");
  await ann.getByRole("link", { name: "Back to Elsewhere" }).click();
  await ann.getByRole("button", { name: "Back to your seat" }).waitFor();
  assert.equal(new URL(ann.url()).origin, origin);
});

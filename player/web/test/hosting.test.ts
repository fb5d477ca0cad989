// A cash game, as its host and its guests run it between hands.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { Club, inTurn, playUntil, press, shows, UPRIGHT, unfold } from "./club";
import { cellsOf, complains, fill, openTable, says, visitForm, watchPosts } from "./host";
import { inspect } from "./legible";
import { Scripted } from "./scripted";

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

/** A table at €0.25/0.50, with buy-ins from €20 to €100. Gives the host's page, which has no seat. */
async function openCashGame(seats: number, options: { approve: boolean }): Promise<Page> {
  const host = await visitForm(club);
  await unfold(host, "More", "House rules", "Clock, start and end");
  await fill(host, {
    Seats: String(seats),
    Blinds: "€0.25/0.50",
    "Buy-in, or a range": "20-100",
    Straddle: "By choice",
    "Seconds a move": "300",
  });
  await host.getByLabel("I approve newcomers").setChecked(options.approve);
  await openTable(host);
  return host;
}

async function arrive(host: Page, name: string): Promise<Page> {
  const page = await club.visit(host.url(), UPRIGHT);
  await page.getByLabel("Your name").fill(name);
  return page;
}

const stackOf = (page: Page, amount: string): Promise<void> =>
  page.locator(".seat.me", { hasText: amount }).waitFor();

test("guests choose a seat and a buy-in, and the host lets them in or not", async () => {
  const host = await openCashGame(2, { approve: true });
  const ann = await arrive(host, "Ann");
  await inspect(ann, "join");
  await press(ann, "Buy-in €50.00, any seat");
  await fill(ann, { "Buy-in, €20.00 to €100.00": "150", Seat: "Seat 2" });
  await press(ann, "Done");
  await complains(ann, "You can buy €20.00 to €100.00, not €150.00");
  await inspect(ann, "join-choices");
  await fill(ann, { "Buy-in, €20.00 to €100.00": "32,5" });
  await press(ann, "Done");
  await says(ann, "Buy-in €32.50, seat 2");
  await press(ann, "Ask to sit");
  await says(ann, "The host has been asked to let you in");
  await inspect(ann, "join-asked");

  await says(host, "Ann asks to sit down with €32.50");
  assert.equal(await host.getByRole("button", { name: "Host, 1 request" }).innerText(), "Host\n1");
  await inspect(host, "host-request");
  await press(host, "Admit");
  await stackOf(ann, "€32.50");

  const bob = await arrive(host, "Bob");
  await press(bob, /^Buy-in/);
  assert.deepEqual(await bob.locator("option").allTextContents(), ["Any free seat", "Seat 1"]);
  await press(bob, "Close");
  await press(bob, "Ask to sit");
  await says(host, "Bob asks to sit down with €50.00");
  await press(host, "Decline");
  await complains(bob, "the host said no");
  await press(bob, "Ask to sit");
  await press(host, "Admit");
  await stackOf(bob, "€50.00");

  const straddling = ann.getByRole("button", { name: "Straddle", pressed: true });
  await press(ann, "Straddle");
  await straddling.waitFor();
  await press(ann, "Menu");
  await inspect(ann, "menu");
  await fill(ann, { "Chips, €0.01 to €67.50": "10" });
  await press(ann, "Top up");
  await says(host, "Ann asks to buy €10.00");
  await press(host, "Admit");
  await stackOf(ann, "€42.50");
  await ann.reload();
  await straddling.waitFor();
});

test("a full table has a waiting list, and a player who is stood up can sit again", async () => {
  const host = await openCashGame(2, { approve: false });
  const ann = await club.sit(host.url(), "Ann", UPRIGHT);
  new Scripted(club, host.url(), "Bob");
  await says(host, "2 of 2 seats taken");
  const cy = await arrive(host, "Cy");
  await press(cy, "Wait for a seat");
  await says(cy, "You are next on the waiting list");

  await press(host, "Host");
  await says(host, "Cy waits for a seat");
  await press(host, "Manage Ann");
  await press(host, "Stand up");
  await stackOf(cy, "€50.00");
  await says(ann, "You have no seat now. Your chips are kept for you.");
  await inspect(ann, "stood-up");
  await press(ann, "Wait for a seat");
  await says(ann, "You are next on the waiting list");
  await inspect(ann, "waiting-list");
  await press(host, "Manage Cy");
  await press(host, "Stand up");
  await stackOf(ann, "€50.00");

  await press(cy, "Wait for a seat");
  await press(cy, "Stop waiting");
  await cy.getByLabel("Your name").waitFor();
  await host
    .getByText("Cy waits for a seat")
    .and(host.locator(".requests p"))
    .waitFor({ state: "detached" });
});

test("the host changes stakes, clock and chips, and the ledger and the audit show it", async () => {
  const host = await openCashGame(3, { approve: false });
  const ann = await club.sit(host.url(), "Ann", UPRIGHT);
  const bob = await club.sit(host.url(), "Bob", UPRIGHT);
  await press(host, "Host");
  await inspect(host, "host-gathering");
  await unfold(host, "Invite friends", "Blinds and ante", "Clock", "Bomb pot");
  await press(host, "Manage Ann");

  const posts = watchPosts(host);
  await fill(host, {
    Blinds: "2/1",
    Chips: "Take off",
    Amount: "60",
    "Everybody puts in": "0.001",
  });
  await press(host, "Change the stakes");
  await complains(host, "small blind must be from €0.00 to €1.00, not €2.00");
  await press(host, "Take the chips off");
  await complains(host, /€50\.00/);
  await press(host, "Call a bomb pot");
  await complains(host, /^Everybody puts in: /);
  assert.deepEqual(posts, []);

  await fill(host, { Blinds: "0.5/1", "Seconds a move": "200", "Everybody puts in": "3" });
  await fill(host, { Chips: "Add", Amount: "5", "Reason, which everybody sees": "<b>pizza</b>" });
  for (const button of [
    "Change the stakes",
    "Change the clock",
    "Call a bomb pot",
    "Add the chips",
  ]) {
    await press(host, button);
  }
  await says(host, "From the next hand the blinds are €0.50/€1.00.");
  await stackOf(ann, "€55.00");
  await says(ann, "€0.50/€1.00");
  await inspect(host, "host-changes");
  await unfold(host, "Blinds and ante", "Clock", "Bomb pot");
  await press(host, "Manage Ann");

  await press(host, "Start the game");
  const [first, second] = await inTurn([ann, bob]);
  await first.locator(".pot", { hasText: "€6.00" }).waitFor();
  await press(host, "Pause the game");
  await host.getByRole("button", { name: "Resume the game" }).waitFor();
  await inspect(host, "host-paused");
  await first.locator(".title", { hasText: "Paused" }).waitFor();
  for (const button of ["Resume the game", "Close the table", "Really close?"])
    await press(host, button);
  await first.locator(".title", { hasText: "Last hand" }).waitFor();
  await press(first, /^Bet €/);
  await press(second, "Fold");
  await playUntil([ann, bob], shows(ann, "dialog .verdict.fair"));

  const rows =
    first === ann
      ? [
          ["Ann", "€55.00", "€58.00", "+€3.00"],
          ["Bob", "€50.00", "€47.00", "−€3.00"],
        ]
      : [
          ["Bob", "€50.00", "€53.00", "+€3.00"],
          ["Ann", "€55.00", "€52.00", "−€3.00"],
        ];
  assert.deepEqual(await cellsOf(ann, "Ledger"), rows);
  await inspect(ann, "result-cash");

  await ann.goto(
    (await ann.getByRole("link", { name: "Replay the hands" }).getAttribute("href")) ?? "",
  );
  // Its text is read even if a slow machine's time-outs have made it long enough to start folded.
  const changes = (await ann.locator(".topic-attention").textContent()) ?? "";
  assert.match(changes, /€0\.50\/€1\.00.*200 seconds.*bomb pot.*€5\.00.*<b>pizza<\/b>.*pauses/s);
  assert.deepEqual(await cellsOf(ann, "Ledger"), rows);
  await inspect(ann, "audit-cash");
});

test("a newcomer to a running game posts or waits, and a loser chooses the rebuy", async () => {
  const host = await openCashGame(4, { approve: false });
  for (const name of ["Ann", "Bob", "Cy"]) new Scripted(club, host.url(), name);
  await says(host, "3 of 4 seats taken");
  await club.command("start", host.url());
  await host.locator(".seat.acting").waitFor();
  const di = await club.sit(host.url(), "Di", UPRIGHT);
  await press(di, "Wait for the big blind");
  await says(di, "You are waiting for the big blind");
  await inspect(di, "owed-blinds");
  await press(di, /^Post €0\.50/);
  await di.getByRole("button", { name: "Wait for the big blind" }).waitFor();

  await press(host, "Host");
  await press(host, "Manage Di");
  await fill(host, { Chips: "Take off", Amount: "50" });
  await press(host, "Take the chips off");
  await says(di, "You are out of chips");
  await inspect(di, "rebuy");
  await fill(di, { "Chips, €20.00 to €100.00": "75" });
  await press(di, "Rebuy");
  await stackOf(di, "€75.00");
});

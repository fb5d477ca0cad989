// From a link, as it arrives in a chat, to a seat.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { Club, onLan, press, until } from "./club";

const MOST_KILOBYTES = 700;

const club = await Club.open();
after(() => club.close());
afterEach(() => club.tidy());

test(`the first load, from link to seat, is under ${MOST_KILOBYTES} kB`, async (context) => {
  const device = await club.device();
  const files = new Set<string>();
  device.on("request", (request) => files.add(request.url()));
  const page = await club.sit(await club.table("--seats 2"), "Ann", device);
  // A phone also fetches the icons and the manifest, which a headless browser may not.
  const linked = await page
    .locator("link")
    .evaluateAll((links: HTMLLinkElement[]) => links.map(({ href }) => href));
  const addresses = [...new Set([...files, ...linked])].filter((url) => !url.includes("/api/"));
  assert(addresses.some((url) => url.endsWith("table.wasm.xz")));

  let bytes = 0;
  for (const url of addresses) {
    // Over plain HTTP a browser accepts nothing better than gzip.
    const response = await fetch(url, { headers: { "accept-encoding": "gzip" } });
    assert(response.ok, url);
    await response.arrayBuffer();
    bytes += Number(response.headers.get("content-length") ?? Number.NaN);
  }
  const kilobytes = Math.ceil(bytes / 1000);
  context.diagnostic(`The first load is ${kilobytes} kB.`);
  assert(kilobytes < MOST_KILOBYTES, `the first load is ${kilobytes} kB`);
});

test("a link with a stray slash or punctuation opens the table", async () => {
  const link = onLan(await club.table("--seats 2"));
  const page = await club.visit("about:blank");
  const damaged = [
    `${link}).`,
    `${link}/`,
    link.replace("#", "/#"),
    link.replace("/t/", "//t/"),
    link.replace("#", "%23"),
  ];
  for (const address of damaged) {
    await page.goto("about:blank");
    await page.goto(address);
    await page.getByLabel("Your name").waitFor();
    await page.waitForURL(link);
  }
  await page.goto(onLan(`${club.url}/%23key=AQAA`));
  await page.getByText("the key link is damaged or cut short").waitFor();
  await page.goto(onLan(club.url));
  await page.getByLabel("Invite link").fill(`Join us: (${link})!`);
  await press(page, "Join");
  await page.getByLabel("Your name").waitFor();
});

test("an address with #join= opens a table only of the server that sent the page", async () => {
  // One server under two names, which the page takes for two servers.
  const foreign = await club.table("--seats 2");
  const home = onLan(club.url);
  const visit = (link: string) => club.visit(`${home}/#join=${encodeURIComponent(link)}`);
  await (await visit(onLan(foreign))).getByLabel("Your name").waitFor();
  // The parser of links would skip what stands before the foreign one.
  for (const link of [foreign, `${home}/c/ ${foreign}`, `${home} ${foreign}`]) {
    const page = await visit(link);
    await page.getByLabel("Invite link").fill(foreign);
    await press(page, "Join");
    await page.getByText("that table is on another server").waitFor();
  }
});

/** Lists the entry from which each of the page's connections asks for the log. */
function watchStarts(page: Page): number[] {
  const starts: number[] = [];
  page.on("websocket", (socket) =>
    socket.on("framesent", ({ payload }) => {
      const { hello } = JSON.parse(String(payload));
      if (hello) starts.push(hello.from);
    }),
  );
  return starts;
}

test("a second try after a refused name does not read the whole log", async () => {
  const link = await club.table("--seats 3 --game indian");
  club.bot(link, "Robot");
  club.bot(link, "Android");
  const { pathname, hash } = new URL(link);
  const headers = { authorization: `Bearer ${hash.slice(1).split(".")[0]}` };
  const route = `${club.url}/api/tables/${pathname.slice("/t/".length)}/snapshot`;
  await until("the table offers a snapshot", async () => (await fetch(route, { headers })).ok);
  await club.command("pause", link);

  const page = await club.visit("about:blank");
  const starts = watchStarts(page);
  await page.goto(link);
  await page.getByLabel("Your name").fill("R\u043ebot");
  await press(page, "Sit down");
  await page.getByRole("alert").filter({ hasText: 'looks too much like "Robot"' }).waitFor();
  await page.getByLabel("Your name").fill("\u200eAnn\u3000Lee\u200b");
  await press(page, "Sit down");
  await page.locator(".seat.me", { hasText: "Ann Lee" }).waitFor();
  await page.reload();
  await page.locator(".seat.me").waitFor();
  assert(starts.length >= 4, "a spectator, two tries and a reload");
  assert.deepEqual(
    starts.filter((from) => !(from > 1)),
    [],
  );
});

// A real server, real terminal players and a real browser, all on loopback.

import assert from "node:assert/strict";
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface, type Interface } from "node:readline";
import { promisify } from "node:util";
import { type Browser, type BrowserContext, chromium, type Page } from "playwright-core";
import { assertAccessible } from "./accessible";

/** A name for 127.0.0.1 that the browser does not know to be local, so the page is no secure context. */
export const LAN = "club.test";
type Screen = { width: number; height: number };
export const PHONE = { width: 390, height: 844 };
export const DESKTOP = { width: 1440, height: 900 };
/** The smallest screens that the page is made for. */
export const UPRIGHT = { width: 360, height: 640 };
export const SIDEWAYS = { width: 640, height: 300 };

/** How long a test waits for a state. Only a failing test waits so long. */
const PATIENCE_MS = Number(process.env.CLUB_PATIENCE ?? 90) * 1000;

/** CLUB_MODULE names a module to test in place of the committed one, which the programs embed. */
export const MODULE = process.env.CLUB_MODULE ?? "page/assets/table.wasm.xz";
export const TOOLS = join(dirname(MODULE), "tools.wasm.xz");
/** With either variable, scripts/dev.mjs serves the page from its source, in front of the server. */
const fromSource = Boolean(process.env.CLUB_SOURCE ?? process.env.CLUB_MODULE);

const binaries =
  process.env.CLUB_BINARIES ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug");

export function launchChromium(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((dir) => join(dir, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "no chromium on PATH: install it, or set CHROMIUM");
  const args = [
    `--host-resolver-rules=MAP ${LAN} 127.0.0.1`,
    "--no-proxy-server",
    "--disable-quic",
    "--disable-gpu",
  ];
  return chromium.launch({ executablePath, args });
}

export class Club {
  readonly folder = mkdtempSync(join(tmpdir(), "club-"));
  /** Script errors, breaches of the content security policy, and requests to strangers. */
  readonly faults: string[] = [];
  private readonly children: ChildProcess[] = [];
  /** How many of the children serve every test. */
  private lasting = 0;
  private browser!: Browser;
  url = "";
  hostLink = "";

  /** The server starts empty, or from a copy of the folder `data`. */
  static async open(data?: string): Promise<Club> {
    const club = new Club();
    if (data) cpSync(data, join(club.folder, "server"), { recursive: true });
    const served = club.serve("server", /http\S+/).then((address) => club.withPage(address));
    const [browser, url] = await Promise.all([launchChromium(), served]);
    club.lasting = club.children.length;
    const token = readFileSync(join(club.folder, "server/host-token"), "utf8").trim();
    return Object.assign(club, { browser, url, hostLink: `${url}/#host=${token}` });
  }

  /** Starts a server, and returns the first thing that it prints which matches `wanted`. */
  serve(name: string, wanted: RegExp, ...flags: string[]): Promise<string> {
    const args = ["serve", "--listen", "127.0.0.1:0", "--data", join(this.folder, name), ...flags];
    return printed(this.start("salesman", args), wanted);
  }

  /** Where to find the server at `address` together with the page under test. */
  async withPage(address: string): Promise<string> {
    if (!fromSource) return address;
    const args = ["player/web/scripts/dev.mjs", address, "--port=0", "--once", "--module", MODULE];
    const front = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
    this.children.push(front);
    return printed(front, /http\S+/);
  }

  /** Starts one of the project's two programs. */
  start(program: string, args: string[]): ChildProcess {
    return this.launch(join(binaries, program), args);
  }

  /** Starts any program, which ends with the test. */
  launch(program: string, args: string[], env: NodeJS.ProcessEnv = {}): ChildProcess {
    const child = spawn(program, args, {
      env: { ...this.env, ...env },
      stdio: ["pipe", "pipe", "ignore"],
    });
    this.children.push(child);
    return child;
  }

  async player(...args: string[]): Promise<string> {
    return (await this.runPlayer(args)).stdout.trim();
  }

  /** What `player` writes to its standard error. */
  async warnings(...args: string[]): Promise<string> {
    return (await this.runPlayer(args)).stderr;
  }

  private runPlayer(args: string[]): Promise<{ stdout: string; stderr: string }> {
    return promisify(execFile)(join(binaries, "player"), args, { env: this.env });
  }

  private get env() {
    return { ...process.env, PLAYER_HOME: join(this.folder, "home") };
  }

  get token() {
    return this.hostLink.split("#host=")[1] as string;
  }

  /** Opens a table of the newest format with `player open`, and returns its link. */
  table(flags: string): Promise<string> {
    const clock = flags.includes("--clock") ? [] : ["--clock", "120"];
    return this.player("open", this.url, "--token", this.token, ...clock, ...flags.split(" "));
  }

  /** Stops the server's process for as long as `wait` takes. */
  async freezeServer(wait: () => Promise<void>): Promise<void> {
    const [server] = this.children;
    server?.kill("SIGSTOP");
    await wait().finally(() => server?.kill("SIGCONT"));
  }

  command(command: string, link: string) {
    return this.player(...command.split(" "), link, "--token", this.token);
  }

  bot(link: string, name: string): ChildProcess {
    const bot = this.start("player", ["join", link, "--name", name, "--bot"]);
    bot.stdout?.resume();
    return bot;
  }

  /** A browser with storage of its own. */
  async device(viewport = PHONE): Promise<BrowserContext> {
    const context = await this.browser.newContext({ viewport, reducedMotion: "reduce" });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (error) => this.faults.push(String(error.error().stack)));
    context.on(
      "console",
      (line) => /Security Policy/.test(line.text()) && this.faults.push(line.text()),
    );
    context.on("request", (request) => {
      const url = new URL(request.url());
      if (url.protocol !== "blob:" && ![LAN, "127.0.0.1"].includes(url.hostname))
        this.faults.push(url.href);
    });
    return context;
  }

  /** Opens a page on the given device, or on a new one with the given screen. */
  async visit(address: string, on: Screen | BrowserContext = PHONE): Promise<Page> {
    const device = "newPage" in on ? on : await this.device(on);
    const page = await device.newPage();
    await page.goto(address);
    return page;
  }

  /** From link to seat: one name and one tap. */
  async sit(link: string, name: string, on: Screen | BrowserContext = PHONE): Promise<Page> {
    const page = await this.visit(link, on);
    await page.getByLabel("Your name").fill(name);
    await press(page, "Sit down");
    await page.locator(".seat.me").waitFor();
    return page;
  }

  /** Ends what one test has left running, and fails it if a page misbehaved. */
  async tidy() {
    await Promise.all(this.browser.contexts().map((context) => context.close()));
    for (const child of this.children.splice(this.lasting)) child.kill();
    assert.deepEqual(this.faults.splice(0), []);
  }

  async close() {
    await this.browser.close();
    const running = this.children.filter((child) => child.exitCode === null && child.kill());
    await Promise.all(running.map((child) => once(child, "exit")));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

export const linesOf = (child: ChildProcess): Interface =>
  createInterface({ input: child.stdout as NodeJS.ReadableStream });

export async function printed(child: ChildProcess, wanted: RegExp): Promise<string> {
  for await (const line of linesOf(child)) {
    const found = line.match(wanted);
    if (found) return found[0];
  }
  throw new Error(`${child.spawnargs.join(" ")} ended without printing ${wanted}`);
}

export const onLan = (link: string) => link.replace("127.0.0.1", LAN);

export const press = (page: Page, name: string | RegExp) =>
  page.getByRole("button", { name, exact: true }).first().click();

/** Opens folded sections, each by its title. */
export async function unfold(page: Page, ...titles: string[]): Promise<void> {
  for (const title of titles) await page.locator(`summary:text-is("${title}")`).click();
}

export async function myCards(page: Page): Promise<string[]> {
  const known = page.locator(".seat.me .card:not(.back)");
  await known.first().waitFor();
  return known.evaluateAll((cards) => cards.map((card) => card.ariaLabel ?? ""));
}

/** In the page: one click towards the move that keeps a player in, if it is their turn. */
export function nudge(): void {
  const find = (selector: string) =>
    document.querySelector<HTMLElement>(`.dock.turn ${selector}:enabled`);
  const unpicked = find('.pick[aria-pressed="false"]');
  const first = find('.pick[aria-pressed="true"]') ? null : unpicked;
  (find(".stay") ?? first ?? find(".primary") ?? unpicked)?.click();
}

/** Checks, calls and shows on each page until `done`. */
export async function playUntil(
  pages: Page[],
  done: () => Promise<unknown>,
  patienceMs = 2 * PATIENCE_MS,
) {
  const deadline = Date.now() + patienceMs;
  while (!(await done())) {
    if (Date.now() > deadline)
      assert.fail(`the game is stuck:\n${await pages[0]?.locator("body").innerText()}`);
    await Promise.all(pages.map((page) => page.evaluate(nudge)));
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
}

/** Presses a button that downloads a file, and saves that at `path`. */
export async function saveDownload(page: Page, button: string, path: string): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  await download.saveAs(path);
  return path;
}

/** The pages, beginning with the one whose turn it is. */
export async function inTurn<T extends [Page, ...Page[]]>(pages: T): Promise<T> {
  const turns = pages.map((page) =>
    page
      .locator(".dock.turn")
      .waitFor()
      .then(() => page),
  );
  const first = await Promise.any(turns);
  return [first, ...pages.filter((page) => page !== first)] as T;
}

/** Waits for what no locator can. */
export async function until(what: string, holds: () => Promise<unknown>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await holds())) {
    assert(Date.now() < deadline, `gave up waiting until ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
}

export const shows = (page: Page, selector: string) => () => page.locator(selector).count();

/** Checks a screen with axe-core. If SCREENSHOTS names a folder, saves it there at each size. */
export async function photograph(page: Page, name: string): Promise<void> {
  await saveScreenshots(page, name);
  await assertAccessible(page, `the screen "${name}"`);
}

export async function saveScreenshots(page: Page, name: string): Promise<void> {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  const before = page.viewportSize() ?? PHONE;
  for (const [device, size] of Object.entries({ UPRIGHT, SIDEWAYS, DESKTOP })) {
    await page.setViewportSize(size);
    await page.waitForTimeout(250);
    const path = join(folder, `${name}-${device.toLowerCase()}.png`);
    await page.screenshot({ path, fullPage: true });
  }
  await page.setViewportSize(before);
}

// Measures a page as a player would see it: how small its text is, and what covers what.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { DESKTOP, photograph, SIDEWAYS, UPRIGHT } from "./club";

/** In the page: each piece of visible text below 12 px. Text of size 0 is for screen readers. */
function smallText(): string[] {
  const found: string[] = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { parentElement: parent, textContent: text } = walker.currentNode;
    if (!parent?.checkVisibility() || parent.closest(".unseen") || !text?.trim()) continue;
    const size = Number.parseFloat(getComputedStyle(parent).fontSize);
    if (size > 0 && size < 11.99) found.push(`"${text}" in .${parent.className} is ${size} px`);
  }
  return found;
}

/** In the page: parts of different seats, or of a seat and the middle, that overlap or are cut off. */
function collisions(): string[] {
  /** Rounded corners and shadows may touch. */
  const SLACK = 3;
  const parts = ".plate, .holding .cards, .note, .chips, .board .card, .pot";
  // A replay covers the table's own felt.
  const felt = document.querySelector(".replay") ?? document;
  const boxes = [...felt.querySelectorAll(`.stage :is(${parts})`)]
    .filter((part) => part.checkVisibility())
    .map((part) => {
      const owner = part.closest(".seat, .centre");
      const name = `${part.className} of ${owner?.querySelector(".plate .name")?.textContent}`;
      return { owner, name, box: part.getBoundingClientRect() };
    });
  const room = felt.querySelector(".room")?.getBoundingClientRect() as DOMRect;
  const overlap = (a: DOMRect, b: DOMRect) => ({
    across: Math.min(a.right, b.right) - Math.max(a.left, b.left),
    down: Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
  });
  return boxes.flatMap(({ owner, name, box }, at) => {
    const inRoom = overlap(box, room);
    const isCut = inRoom.across < box.width - SLACK || inRoom.down < box.height - SLACK;
    const others = boxes.slice(at + 1).filter((other) => {
      const { across, down } = overlap(box, other.box);
      return other.owner !== owner && across > SLACK && down > SLACK;
    });
    return [
      ...(isCut ? [`${name} is cut off`] : []),
      ...others.map((it) => `${name} on ${it.name}`),
    ];
  });
}

/** In the page: the buttons for a move that are off the screen, or under something else. */
function hiddenMoves(): string[] {
  // A sheet rightly covers them.
  if (document.querySelector("dialog")) return [];
  const isCovered = (button: Element): boolean => {
    const { left, right, top, bottom } = button.getBoundingClientRect();
    return !button.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
  };
  const buttons = [...document.querySelectorAll(".dock .moves:not(.offers) > .button")];
  return buttons.filter(isCovered).map((button) => `the button "${button.textContent}" is hidden`);
}

/** In the page: whether the page or a sheet is wider than the screen. */
function tooWide(): string[] {
  const boxes = [
    document.documentElement,
    ...document.querySelectorAll(".sheet, .dock, .side .scroll"),
  ];
  const wide = boxes.filter(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth + 1);
  return wide.map((box) => `${box.className || "the page"} scrolls sideways`);
}

/** On each size of screen: text below 12 px, seats that touch, and whatever is out of sight. */
export async function illegible(page: Page): Promise<string[]> {
  const before = page.viewportSize();
  const faults: string[] = [];
  for (const screen of [UPRIGHT, SIDEWAYS, DESKTOP]) {
    await page.setViewportSize(screen);
    // The stage learns its size after one frame, and is drawn in the next.
    for (let frame = 0; frame < 3; frame++)
      await page.evaluate("new Promise(requestAnimationFrame)");
    for (const measure of [smallText, collisions, hiddenMoves, tooWide]) {
      const found = await page.evaluate(measure);
      faults.push(...found.map((fault) => `${screen.width}×${screen.height}: ${fault}`));
    }
  }
  if (before) await page.setViewportSize(before);
  return faults;
}

export async function assertLegible(page: Page): Promise<void> {
  assert.deepEqual(await illegible(page), []);
}

/** Checks a screen with axe-core, and that it can be read on each size of screen. */
export async function inspect(page: Page, name: string): Promise<void> {
  await photograph(page, name);
  await assertLegible(page);
}

// Where the seats go, and how large things are drawn. The viewer is at the bottom, and the others
// follow clockwise.

/** No text on the table is smaller, in pixels. */
const LEAST_TEXT = 12;
/** Text grows more slowly than the table: by this part of what the room would allow. */
const TEXT_GROWTH = 0.35;
/** From this many seats on, the table is crowded. */
const CROWD = 7;
const ROOMY = 1.3;

/** The least width and height in which nothing overlaps, in em. */
const NEEDED = {
  upright: { few: [26, 32], many: [30, 35.5] },
  wide: { few: [34, 24], many: [36, 25] },
} as const;
/** The stage is never stretched beyond these multiples of that. */
const STRETCH = { upright: [1.2, 1.4], wide: [1.3, 1.08] } as const;

/** Half a seat's width, and how far it reaches above and below the middle of its plate, in em. */
const HALF_SEAT = 3.55;
const ABOVE = { cards: 2.6, plate: 1.45 };
const BELOW = 2.7;

export type Side = "bottom" | "left" | "top" | "right";

/**
 * A seat of the left flank: across and down the space for plates, from 0 to 1; the side of the
 * table that it is on; and how far its bet lies below the level of its plate, in em.
 */
type Place = [x: number, y: number, side: Side, lean?: number];

/** By how many seats a flank has. The right one mirrors it, and the middle is left to the board. */
const FLANKS: Record<"upright" | "wide", Place[][]> = {
  upright: [
    [],
    [[0, 0.12, "left", 2.4]],
    [
      [0, 0.76, "left", -2.6],
      [0, 0.12, "left", 2.4],
    ],
    [
      [0, 0.76, "left", -3.4],
      [0, 0.3, "left", -0.8],
      [0, 0.07, "left", 1.2],
    ],
    [
      [0, 0.905, "left", -3.7],
      [0, 0.685, "left", -0.8],
      [0, 0.295, "left", -0.8],
      [0, 0.075, "left", 1.2],
    ],
  ],
  wide: [
    [],
    [[0, 0.22, "left"]],
    [
      [0.02, 0.82, "left", -1.4],
      [0.02, 0.16, "left", 0.6],
    ],
    [
      [0.13, 0.96, "bottom"],
      [0, 0.5, "left", -3.4],
      [0.2, 0.02, "top"],
    ],
    [
      [0.24, 1, "bottom"],
      [0, 0.75, "left", -2.2],
      [0, 0.25, "left", 0.9],
      [0.245, 0, "top"],
    ],
  ],
};

/** The middle of a seat's plate, in pixels from the middle of the stage. */
export interface Spot {
  x: number;
  y: number;
  side: Side;
  lean: number;
}

export interface Layout {
  shape: "upright" | "wide";
  crowded: boolean;
  /** The stage's size and its font size, in pixels. */
  width: number;
  height: number;
  text: number;
  /** Whether the plates have room for a badge beside the name. */
  roomy: boolean;
  /** How much more room there is than the text needs. Cards and plates grow by it. */
  scale: number;
  spots: Spot[];
}

function places(seats: number, shape: Layout["shape"]): Place[] {
  const flank = FLANKS[shape][Math.floor((seats - 1) / 2)] ?? [];
  const mirror = ([x, y, side, lean]: Place): Place => [
    1 - x,
    y,
    side === "left" ? "right" : side,
    lean,
  ];
  const top: Place[] = seats % 2 === 0 ? [[0.5, 0, "top"]] : [];
  return [[0.5, 1, "bottom"], ...flank, ...top, ...flank.map(mirror).reverse()];
}

/** The table for so many `seats` in a `room` of this many pixels. */
export function layOut(seats: number, room: { width: number; height: number }): Layout {
  const shape = room.width < room.height * 1.1 ? "upright" : "wide";
  const crowded = seats >= CROWD;
  const [across, down] = NEEDED[shape][crowded ? "many" : "few"];
  const fit = Math.min(room.width / across, room.height / down);
  const text = LEAST_TEXT + Math.max(0, fit - LEAST_TEXT) * TEXT_GROWTH;
  const scale = Math.max(0.8, fit / text);
  const width = Math.min(room.width, across * fit * STRETCH[shape][0]);
  const height = Math.min(room.height, down * fit * STRETCH[shape][1]);
  const margin = HALF_SEAT * text * Math.max(1, scale);
  const top = (ABOVE.cards * scale + ABOVE.plate) * text;
  const spot = ([x, y, side, lean = 0]: Place): Spot => ({
    x: (x - 0.5) * (width - 2 * margin),
    y: top + y * (height - top - BELOW * text * Math.max(1, scale)) - height / 2,
    side,
    lean,
  });
  const roomy = scale >= ROOMY;
  return {
    shape,
    crowded,
    roomy,
    width,
    height,
    text,
    scale,
    spots: places(seats, shape).map(spot),
  };
}

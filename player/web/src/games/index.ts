import type { Options, Play, Rules } from "../model";
import type { Game } from "./game";
import { pack } from "./pack";
import { poker } from "./poker";
import { tarokk } from "./tarokk";

/** By the tag that the table crate gives a family's rules, views, options and moves. */
export const GAMES = { poker, tarokk, pack } as unknown as Record<string, Game>;

/** The family of a tagged value, and the value without its tag. */
export function untag(tagged: Rules | Play | Options): { tag: string; game: Game; inner: unknown } {
  const [tag, inner] = Object.entries(tagged)[0] as [string, unknown];
  return { tag, game: GAMES[tag] as Game, inner };
}

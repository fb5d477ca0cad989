import type { Catalog, Command, View } from "../../model";
import { Select } from "../../ui/fields";
import type { PokerTerms } from "./model";
import { gameTitle } from "./terms";

const HOLDEM = "Two cards each and five on the board. The best five of the seven win.";
const STUD = "Seven cards each, four of them face up.";
const LOW =
  "Half the pot goes to the best five different cards of eight or lower, if there are any.";
const DEUCE =
  "The lowest five cards win. Aces are high, and straights and flushes count against you.";

const RULES: Record<string, string> = {
  holdem: HOLDEM,
  "limit-holdem": `${HOLDEM} Bets have a fixed size.`,
  "short-deck":
    "Hold'em without the twos to fives. A flush beats a full house, and A-6-7-8-9 is a straight.",
  omaha: "Four cards each. Play exactly two of them with three from the board.",
  omaha8: `Play exactly two of your four cards with three from the board. ${LOW}`,
  stud: `${STUD} The lowest first card brings in, and the best five win.`,
  stud8: `${STUD} ${LOW}`,
  razz: `${STUD} The lowest five win. Aces are low, and straights and flushes do not count.`,
  "single-draw": `One draw. ${DEUCE}`,
  "triple-draw": `Three draws. ${DEUCE}`,
  badugi:
    "Four cards and three draws. The most cards that all differ in suit and rank win, the lowest first. Aces are low.",
  "five-card-draw": "Five cards each and one draw. The best hand wins.",
  indian: "One card each, which everybody sees but you. The highest wins.",
  anaconda:
    "Seven cards each. Pass three, two, then one to your left; keep five, and turn them up one by one between bets.",
};

interface Props {
  terms: PokerTerms;
  catalog: Catalog;
}

const played = ({ terms, catalog }: Props) =>
  catalog.games.filter(({ name }) => terms.games.includes(name));

export function Guide(props: Props) {
  return (
    <dl class="guide">
      {played(props).map((game) => (
        <div key={game.name}>
          <dt>{gameTitle(game)}</dt>
          <dd>{RULES[game.name]}</dd>
        </div>
      ))}
      <div>
        <dt>Keys</dt>
        <dd>F folds. C checks or calls. R goes to the size of a raise, and Enter makes it.</dd>
      </div>
    </dl>
  );
}

/** In dealer's choice, the game to deal on one's own button. */
export function Menu(props: Props & { view: View; send(command: Command): void }) {
  const { terms, view, send } = props;
  const me = view.seats.find(({ seat }) => seat === view.me);
  if (!me || terms.rotate !== null || terms.games.length < 2) return null;
  const choices = played(props).map((game): [string, string] => [game.name, gameTitle(game)]);
  return (
    <Select
      label="Your game, when you have the button"
      value={me.choice ?? ""}
      choices={me.choice ? choices : [["", "Choose…"], ...choices]}
      onChange={(choose) => send({ choose })}
    />
  );
}

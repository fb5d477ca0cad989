import type { Command, Rules, TarokkAction, TarokkOptions, TarokkView, View } from "../../model";
import { NumberField } from "../../ui/fields";
import { Confirm } from "../../ui/parts";
import type { Game, TermsProps } from "../game";
import { TarokkCard } from "./card";
import { Controls } from "./controls";
import { Centre, Glance, Sheet, seat } from "./felt";
import { pace } from "./pace";

type TarokkTerms = Extract<Rules, { tarokk: unknown }>["tarokk"];

const TITLE = "Hungarian Tarokk";
const GUIDE = {
  "The aim":
    "One player wins an auction and calls a card. Whoever holds it is that player's secret partner, and the two need 48 of the 94 points. You are offered only legal moves, so you can learn by playing.",
  "The cards":
    "The 22 tarokks are trumps, from the skíz down to the pagát. Those two and the XXI are the honours (honőrök), worth 5; other tarokks are worth 1. A suit runs king 5, queen 4, knight (N) 3, jack 2, then ace or ten 1.",
  "Auction (licit)":
    "You need an honour to bid. A bid says how many cards you take from the talon, so the fewer, the higher: three is the lowest bid and is worth 1, two is worth 2, one is worth 3, and solo, with no card, is worth 4. If you are overbid you may hold (tartom), and so take the bid over.",
  "Discards (fektetés)":
    "Everybody draws from the talon and discards down to nine, never a king or an honour. The declarer's discards count for the declarer's side, and all others for the defenders.",
  "Announcements (bemondások)":
    "The declarer (felvevő) calls a partner, usually by the XX. Anybody may then promise a feat for twice its value, or double the other side's with a kontra. If in doubt, pass.",
  "Tricks (ütések)":
    "Follow suit. If you cannot, play a tarokk. The highest tarokk wins, or else the highest card of the suit led.",
  "Only one move":
    "You are asked even when you have no choice, because a skipped turn would give your cards away.",
  "Five players": "The dealer sits each hand out, sees no hidden card, and neither wins nor pays.",
  "A first game":
    "Bid with an honour and five or six tarokks. Put kings and queens on your partner's tricks, and keep the XXI away from the skíz.",
};

function Guide() {
  return (
    <>
      <span class="cards">
        {["T22", "T21", "T20", "T1", "HK", "SN"].map((face) => (
          <TarokkCard key={face} face={face} />
        ))}
      </span>
      <dl class="guide">
        {Object.entries(GUIDE).map(([term, words]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{words}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function Terms({ terms, onChange }: TermsProps<TarokkTerms>) {
  return (
    <NumberField
      label="Penalty, paid to each player by one who stays away or cheats"
      min={0}
      max={1_000_000}
      value={terms.penalty}
      onChange={(penalty) => onChange({ penalty })}
    />
  );
}

function Menu({ view, send }: { view: View; send(command: Command): void }) {
  if (!view.can_call_last_round) return null;
  return (
    <div class="stack">
      <Confirm question="Really end the evening?" onClick={() => send("last_round")}>
        Call the last round
      </Confirm>
      <p class="hint">
        Skíz oszt, nem oszt: whoever has the skíz in the next hand deals once more, and the game
        ends before they would deal again.
      </p>
    </div>
  );
}

export const tarokk: Game<TarokkView, TarokkOptions, TarokkAction, TarokkTerms> = {
  seat,
  pace,
  Centre,
  Glance,
  Controls,
  Terms,
  Guide,
  Sheet,
  Menu,
  button: ({ seating, idleDealer }) => idleDealer ?? seating[3],
  provesMoves: true,
  anticlockwise: true,
  offers: () => [{ name: "tarokk", title: TITLE, terms: { penalty: 10 } }],
  seats: () => [4, 5],
  usualSeats: 4,
  title: () => TITLE,
  stakes: (_, view) => view?.last_round?.label ?? "Paskievics rules",
};

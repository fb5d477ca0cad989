import { sentence } from "../errors";
import type { Report } from "../model";
import { CheatAccount } from "../table/fairness";
import { count, signed } from "../ui/format";
import { Icon } from "../ui/icon";
import { Name } from "../ui/parts";

const VERDICTS = {
  fair: ["shield", "Fair"],
  cheated: ["warning", "Somebody cheated"],
  altered: ["warning", "Altered or unreadable"],
  incomplete: ["clock", "Incomplete"],
} as const;

const SAVED_HEAD = {
  held: "It holds the last entry that this browser saw.",
  missing: "It stops short of the last entry that this browser saw.",
  conflicts: "It is not the game that this browser saw: the server has signed two histories.",
};

export function VerdictCard({ report }: { report: Report }) {
  const { verdict, saved_head, you, hands, void_hands } = report;
  const [icon, title] = VERDICTS[verdict];
  const sound = verdict !== "altered";
  return (
    <section class={`verdict ${verdict}`} aria-label="Verdict">
      <h3>
        <Icon name={icon} /> {title}
        {sound && (
          <small>
            {count(hands, "hand")}
            {void_hands ? `, ${void_hands} called off` : ""}
          </small>
        )}
      </h3>
      {verdict !== "cheated" && <p>{sentence(report.detail)}</p>}
      {report.cheats.map((cheat) => (
        <CheatAccount key={`${cheat.entry}${cheat.rule}`} cheat={cheat} />
      ))}
      {sound &&
        report.owing.map(({ name, hands, won }) => (
          <p key={name}>
            <Name>{name}</Name> has not revealed {count(hands.length, "hand")}, worth {signed(won)}.
          </p>
        ))}
      {sound &&
        report.redecks.map(
          ({ hand, caused_by: names }) =>
            names.length > 0 && (
              <p key={`${hand}${names}`} class="hint">
                Hand {hand} needed a fresh deck, for want of {names.join(" and ")}.
              </p>
            ),
        )}
      <p class={sound && saved_head && saved_head !== "held" ? "down" : "hint"}>
        {!sound &&
          "This is not the file that the server signed, so it proves nothing against any player."}
        {sound && you && (
          <>
            You played in it as <Name>{you}</Name>.{" "}
          </>
        )}
        {sound && saved_head && SAVED_HEAD[saved_head]}
        {sound &&
          !you &&
          !saved_head &&
          "This browser was not at the table. Anybody can invent a game under real names, so compare its last entry with a player's."}
      </p>
      {sound && report.head && (
        <p class="hint">
          Last entry {report.head.seq}: <code>{report.head.hash.slice(0, 32)}</code>
        </p>
      )}
    </section>
  );
}

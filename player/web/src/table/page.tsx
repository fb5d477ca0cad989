import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { home } from "../address";
import { InAppWarning } from "../device/in-app";
import { sentence } from "../errors";
import { pauseStopsClocks } from "../formats";
import { untag } from "../games";
import { useBots } from "../host/bots";
import { HostButton, HostControls } from "../host/controls";
import { NextRequest } from "../host/requests";
import type { Catalog, InviteParts, View } from "../model";
import { usePhone } from "../phone";
import { usePrefs } from "../prefs";
import { assuranceOf } from "../protocols";
import { remote } from "../remote";
import { capital, showAmountsIn, unitOf } from "../ui/format";
import { useLoaded } from "../ui/hooks";
import { Brand, Button, Dialog, IconButton, Name, Page, Problem } from "../ui/parts";
import { CheatAccount } from "../ui/verdict";
import type { Role } from "../worker/session";
import type { SeatChoices } from "../worker/store";
import { Announcer, useTurnAlert } from "./alerts";
import { Dock } from "./dock";
import { Fairness, MarkBadge } from "./fairness";
import { PastReplay, PastWay } from "./hands";
import { Invitation } from "./invite";
import { Join } from "./join";
import { type Marks, useMarks } from "./marks";
import { Menu } from "./menu";
import { Prompt } from "./prompt";
import { Side } from "./side";
import { useSounds } from "./sounds";
import { Stage } from "./stage";
import { type Table, thisHand, useTable } from "./state";
import { TournamentSheet, TournamentStrip } from "./tournament";
import { Inquiry, Result } from "./transcript";

type Sheet =
  "invite" | "host" | "tournament" | "fairness" | "menu" | "result" | "inquiry" | "replay" | "way";

/** How long the closed table stays in view before the result covers it. */
const LAST_LOOK_MS = 500;

/** A phone has room for the game's name only if its limit goes on the line below. */
const LIMIT = /^\w+-limit /;

const SPECTATOR: Role = { as: "spectator" };
const RETURNING = { as: "player", name: null } as const;

/** What must be loaded before a table can be shown. */
interface LoadedTable {
  link: string;
  invite: InviteParts;
  catalog: Catalog;
  role: Role;
}

interface BarProps {
  view: View;
  catalog: Catalog;
  marks: Marks;
  /** Whether the page is warning of the server. */
  warned: boolean;
  unread: boolean;
  host: boolean;
  open(sheet: Sheet): void;
  onChat(): void;
}

/** What the host has done to the game. The line below the felt is not there on the viewer's turn. */
function phaseWords({ phase, hand, settings }: View): string | null {
  const inHand = hand !== null && !hand.over;
  if (phase === "paused" && (!inHand || pauseStopsClocks(settings))) return "Paused";
  return phase === "closing" && inHand ? "Last hand" : null;
}

function Bar({ view, catalog, marks, warned, unread, host, open, onChat }: BarProps) {
  const { game, inner: terms } = untag(view.settings.rules);
  const title = view.hand?.title ?? game.title(terms, catalog);
  const stakes = capital((title.match(LIMIT)?.[0] ?? "") + game.stakes(terms, view));
  const number =
    view.hand &&
    `Hand ${view.hand.number}${view.settings.hands ? ` of ${view.settings.hands}` : ""}`;
  const phase = phaseWords(view);
  const doubtful =
    warned || marks.cheats.length > 0 || assuranceOf(view.settings.dealing).mark === "unverified";
  return (
    <header class="bar">
      <Brand />
      <div class="title">
        <h1>{capital(title.replace(LIMIT, ""))}</h1>
        <p class={phase ? "phased" : undefined}>
          {[phase, ...stakes.split(" · "), number].filter(Boolean).map((part, at) => (
            <span key={at}>{at > 0 ? ` · ${part}` : part}</span>
          ))}
        </p>
      </div>
      <IconButton
        icon={doubtful ? "warning" : "shield"}
        kind={doubtful ? "down" : "up"}
        label="Fairness"
        onClick={() => open("fairness")}
      />
      {host ? (
        <HostButton view={view} onClick={() => open("host")} />
      ) : (
        <IconButton icon="invite" label="Invite" onClick={() => open("invite")} />
      )}
      <IconButton icon="chat" kind="narrow" label="Chat and history" onClick={onChat}>
        {unread && <i class="dot" />}
      </IconButton>
      <IconButton icon="menu" label="Menu" onClick={() => open("menu")} />
    </header>
  );
}

interface NoticesProps {
  table: Table;
  marks: Marks;
  onReplay(hand: number): void;
  children: ComponentChildren;
}

/** What floats over the felt: the last hand's mark, fresh chat, what was missed, and anything amiss. */
function Notices({ table, marks, onReplay, children }: NoticesProps) {
  const last = marks.hands.at(-1);
  const cheat = marks.cheats.findLast(({ hand }) => (hand ?? 0) >= (table.view?.hands ?? 0));
  const said = table.events.findLast((event) => event.event === "chat");
  return (
    <div class="notices">
      {last && (
        <button type="button" class="last" key={last.hand} onClick={() => onReplay(last.hand)}>
          <MarkBadge mark={last.mark} />
          <span class="unseen">Replay </span>
          <u>Hand {last.hand}</u>
        </button>
      )}
      {children}
      {cheat && <CheatAccount cheat={cheat} />}
      {table.pinned.map((event) => (
        <div key={event.event} class={`pinned ${event.event}`} role="alert">
          <p>{sentence(event.text)}</p>
          <IconButton icon="close" label="Dismiss" onClick={() => table.dismiss(event)} />
        </div>
      ))}
      <Problem>{table.notice}</Problem>
      {said && (
        <p class="bubble narrow" key={said.seq} aria-hidden="true">
          <Name>{said.name}</Name>: <bdi>{said.line}</bdi>
        </p>
      )}
    </div>
  );
}

interface FooterProps {
  table: Table;
  view: View;
  role: Role;
  setRole(role: Role): void;
  open(sheet: Sheet): void;
}

/** What stands below the felt: a problem, the result, the form for sitting down, or the moves. */
function Footer({ table, view, role, setRole, open }: FooterProps) {
  const [watching, setWatching] = useState(false);
  const { ending } = table;
  const problem = ending?.kind === "declined" ? ending.message : null;
  if (ending?.kind === "elsewhere" || ending?.kind === "failed") {
    // A new object, even for the same role, makes `useTable` start a new session.
    const again = () => setRole(role.as === "spectator" ? { ...SPECTATOR } : { ...RETURNING });
    const isFalseLog = ending.deceit === "false_log";
    return (
      <Prompt text={<Problem>{ending.message}</Problem>}>
        {isFalseLog && (
          <Button kind="primary" onClick={() => open("inquiry")}>
            See the evidence
          </Button>
        )}
        <Button kind={isFalseLog ? undefined : "primary"} onClick={again}>
          {ending.kind === "elsewhere" ? "Play here instead" : "Try again"}
        </Button>
      </Prompt>
    );
  }
  if (view.phase === "closed") {
    return (
      <Prompt text="The game is over.">
        <Button kind="primary" onClick={() => open("result")}>
          See the result
        </Button>
      </Prompt>
    );
  }
  const standing = role.as === "spectator" || ending !== null;
  if (standing && !watching && view.phase !== "closing") {
    const watch = () => {
      setWatching(true);
      setRole(SPECTATOR);
    };
    const sit = (name: string, choices: SeatChoices) => setRole({ as: "player", name, choices });
    return <Join view={view} problem={problem} onSit={sit} onWatch={watch} />;
  }
  return (
    <Dock table={table} view={view} onJoin={standing ? () => setWatching(false) : undefined} />
  );
}

/** Whether the table is waiting for a move or a vote that the viewer must choose. */
function needsMove(view: View | null): boolean {
  if (view?.tournament?.deal?.can_vote) return true;
  if (!view?.turn) return false;
  const { game, inner: options } = untag(view.turn.options);
  return !game.turnless && !game.isAutomatic?.(options);
}

/** What the page is saying against the server, if anything. The bar's shield must not contradict it. */
function warningOf({ ending, pinned }: Table): string | undefined {
  if (ending?.deceit) return ending.message;
  const unconfirmed = pinned.find(({ event }) => event === "unconfirmed");
  return unconfirmed && sentence(unconfirmed.text);
}

function OpenTable({ link, invite, catalog, role: firstRole }: LoadedTable) {
  const [role, setRole] = useState(firstRole);
  const [chosen, setSheet] = useState<Sheet | null>(null);
  const [talking, setTalking] = useState(false);
  const [replayed, setReplayed] = useState(0);
  const [lastRead, setLastRead] = useState(0);
  const prefs = usePrefs();
  const table = useTable(link, role);
  const { view, events, ending } = table;
  const marks = useMarks(link, view?.settings.dealing, events);
  const host = invite.server === home && prefs.hostToken !== "";
  const bots = useBots(link, host, view);
  const myTurn = !ending && needsMove(view);
  useTurnAlert(myTurn);
  useSounds(table.news, view);

  const closed = view?.phase === "closed";
  usePhone(link, { open: view !== null && !closed, seated: typeof view?.me === "number" });
  useEffect(() => {
    const timer = closed ? setTimeout(() => setSheet("result"), LAST_LOOK_MS) : undefined;
    return () => clearTimeout(timer);
  }, [closed]);
  useEffect(() => {
    // A player who has left goes on as a spectator.
    if (ending?.kind === "done" && !closed) setRole({ ...SPECTATOR });
  }, [ending, closed]);

  if (!view) return <Waiting problem={ending?.message ?? (table.blocked ? BLOCKED : undefined)} />;
  const lastChat = events.findLast(({ event }) => event === "chat")?.seq ?? 0;
  showAmountsIn(unitOf(view.settings));
  const close = () => setSheet(null);
  const toggleSide = () => {
    setLastRead(lastChat);
    setTalking(!talking);
  };
  const onReplay = (hand: number) => {
    setReplayed(hand);
    setSheet("replay");
  };
  const send: Table["send"] = (command) => {
    close();
    return table.send(command);
  };
  const seated = view.me !== null && !ending;
  // The screen may be some beats behind, and the host acts on the table as it is.
  const latest = table.latest ?? view;
  const warning = warningOf(table);
  const sheets = {
    invite: ["Invite a friend", <Invitation key="invite" link={link} />],
    host: [
      "Your table",
      <HostControls key="host" table={invite.table} view={latest} {...{ link, bots }} />,
    ],
    tournament: ["The tournament", <TournamentSheet key="tournament" view={view} send={send} />],
    fairness: ["Is this game fair?", <Fairness key="fairness" {...{ view, marks, warning }} />],
    menu: ["Menu", <Menu key="menu" {...{ link, view, catalog, seated, send, close }} />],
    replay: [
      `Hand ${replayed}`,
      <PastReplay
        key="replay"
        {...{ link, table, view }}
        number={replayed}
        onExplain={() => setSheet("way")}
      />,
    ],
    way: [
      `How hand ${replayed} was dealt`,
      <PastWay key="way" {...{ link, table, view }} number={replayed} />,
    ],
    result: ["The result", <Result key="result" link={link} view={view} />],
    inquiry: ["What went wrong", <Inquiry key="inquiry" link={link} />],
  } as const;
  return (
    <div class={talking ? "table talking" : "table"}>
      <Bar
        {...{ view, catalog, marks, host }}
        warned={warning !== undefined}
        unread={!talking && lastChat > lastRead}
        open={setSheet}
        onChat={toggleSide}
      />
      <TournamentStrip view={view} onOpen={() => setSheet("tournament")} />
      <main>
        <Notices {...{ table, marks, onReplay }}>
          {role.as === "spectator" && !closed && <InAppWarning />}
          {host && <NextRequest table={invite.table} view={latest} />}
        </Notices>
        <Stage
          game={untag(view.settings.rules).game}
          seats={view.seats}
          hand={view.hand}
          me={view.me}
          events={thisHand(events)}
        >
          <p class="caption">
            {view.seats.length} of {view.settings.seats} seats taken
          </p>
          <Button onClick={() => setSheet(host ? "host" : "invite")}>
            {host ? "Invite, add bots, start" : "Invite a friend"}
          </Button>
        </Stage>
      </main>
      <section class={myTurn ? "dock turn" : "dock"} aria-label="Your moves">
        <Footer {...{ table, view, role, setRole }} open={setSheet} />
      </section>
      <Side {...{ table, view, marks, onReplay }} open={talking} onClose={toggleSide} />
      <Announcer news={table.news} myTurn={myTurn} />
      {chosen && (
        <Dialog key={chosen} title={sheets[chosen][0]} onClose={close}>
          {sheets[chosen][1]}
        </Dialog>
      )}
    </div>
  );
}

const BLOCKED =
  "The server answers, but its WebSocket does not get through. A proxy in front of it, or this " +
  "network, is in the way. Try another network, and ask the host to run “salesman check” on this " +
  "address. This page keeps trying.";

function Waiting({ problem }: { problem: string | undefined }) {
  return (
    <Page>
      {problem ? (
        <div class="panel stack">
          <h1>This table cannot be opened</h1>
          <Problem>{problem}</Problem>
        </div>
      ) : (
        <p class="empty patient">
          Opening the table… <span>The server has not answered yet. This page keeps trying.</span>
        </p>
      )}
    </Page>
  );
}

async function loadTable(text: string): Promise<LoadedTable> {
  const invite = await remote.call("readLink", text);
  const [link, catalog, intent] = await Promise.all([
    remote.call("writeLink", invite),
    remote.call("catalog"),
    remote.call("intent", text, RETURNING),
  ]);
  return {
    link,
    invite,
    catalog,
    role: intent === "sit" || intent === "leave" ? RETURNING : SPECTATOR,
  };
}

export function TablePage({ link }: { link: string }) {
  const { value, error } = useLoaded(() => loadTable(link));
  return value ? <OpenTable {...value} /> : <Waiting problem={error} />;
}

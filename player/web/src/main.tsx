import { render } from "preact";
import { fragment, home, isReachable } from "./address";
import { AuditPage } from "./audit/page";
import { HomePage } from "./host/home";
import { applyPrefs, setPrefs } from "./prefs";
import { TablePage } from "./table/page";

function screen() {
  const path = location.href.slice(home.length);
  if (path.startsWith("/t/")) return <TablePage link={location.href} />;
  if (path.startsWith("/audit"))
    return <AuditPage links={fragment().getAll("game").filter(isReachable)} />;
  const link = fragment().get("join");
  if (link && isReachable(link)) return <TablePage link={link} />;
  const hostToken = fragment().get("host");
  if (hostToken) {
    setPrefs({ hostToken });
    // The address bar gets copied and shared.
    history.replaceState(null, "", location.pathname);
  }
  return <HomePage />;
}

applyPrefs();
addEventListener("hashchange", () => location.reload());
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
render(screen(), document.getElementById("app") as HTMLElement);

// Starts the console: picks the screen for the URL and shows it in the shell.

import { render } from "preact";
import { useCallback, useErrorBoundary } from "preact/hooks";
import { html } from "./lib/html.js";
import { useLoad } from "./lib/load.js";
import { here } from "./lib/location.js";
import { restoreSession, session } from "./lib/session.js";
import { finishSignOn } from "./lib/single-sign-on.js";
import { useStore } from "./lib/store.js";
import { Shell } from "./parts/shell.js";
import { Failure, Loading, Missing, SignInFirst } from "./parts/states.js";
import { InRepo } from "./parts/repo-frame.js";
import { match } from "./routes.js";

/** @param {ScreenProps & { route: import("./routes.js").Route, place?: Place }} props */
function Screen({ route, ...props }) {
  const [crash] = useErrorBoundary(reportError);
  const { data, error } = useLoad(useCallback(() => import(`./screens/${route.screen}.js`), [route]));
  if (crash || error) return html`<${Failure} page error=${crash ?? error} retry=${() => location.reload()} />`;
  return data ? html`<${data.default} ...${props} />` : html`<${Loading} page />`;
}

function Routed() {
  const { path, query } = useStore(here);
  const { user } = useStore(session);
  const found = match(path);
  if (!found) return html`<${Missing} />`;
  const { route, params } = found;
  if (route.needsUser && !user) return html`<${SignInFirst} />`;
  const screen = (/** @type {Place=} */ place) =>
    html`<${Screen} key=${path} route=${route} params=${params} query=${query} place=${place} />`;
  if (!params.repo) return screen(undefined);
  const version = params.version === "HEAD" ? "" : (params.version ?? "");
  return html`<${InRepo} key=${params.repo + version} url=${params.repo} version=${version} show=${screen} />`;
}

await restoreSession();
await finishSignOn();
render(html`<${Shell}><${Routed} /><//>`, document.body);

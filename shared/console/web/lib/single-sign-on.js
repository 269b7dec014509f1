// Sends the browser to the server's OpenID Connect provider, and takes the code that it comes back with.

import { API, send } from "./api.js";
import { replace } from "./location.js";
import { signInWithOwnToken } from "./session.js";
import { Store } from "./store.js";
import { withQuery } from "./urls.js";

const PENDING = "termvault.sign-on";
const CONSOLE = `${API}/console/`;

/** Why the last return from the provider did not sign anybody in. */
export const signOnFailure = new Store(/** @type {Error | undefined} */ (undefined));

/** @param {string} next The page to show afterwards. */
export function startSignOn(next) {
  const state = crypto.getRandomValues(new Uint32Array(4)).join("-");
  sessionStorage.setItem(PENDING, JSON.stringify({ state, next }));
  location.assign(withQuery(`${API}/users/oidc/start/`, { redirect_uri: CONSOLE, state }));
}

/** Does nothing unless the page's address holds a code. */
export async function finishSignOn() {
  if (!location.hash.startsWith("#state=")) return;
  const answer = new URLSearchParams(location.hash.slice(1));
  const pending = JSON.parse(sessionStorage.getItem(PENDING) ?? "null");
  sessionStorage.removeItem(PENDING);
  replace("/sign-in/");
  try {
    // Otherwise a link with somebody else's code would sign the visitor in as that person.
    if (pending?.state !== answer.get("state")) throw new Error("This sign-in did not begin in this tab. Start again.");
    const body = { code: answer.get("code"), redirect_uri: CONSOLE };
    await signInWithOwnToken((await send("POST", "/users/oidc/code-exchange/", { body })).access_token);
    replace(pending.next);
  } catch (error) {
    signOnFailure.set(/** @type {Error} */ (error));
  }
}

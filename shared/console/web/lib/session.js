// Who is signed in, and what the console offers them. The server decides what they may really do.

import { events, getAll, send, token } from "./api.js";
import { Store } from "./store.js";

/** Set while the token is one that signing in made. A pasted token is also in use elsewhere, and is not revoked. */
const OWN_TOKEN = "termvault.own-token";

export const session = new Store({ user: /** @type {Owner | null} */ (null), orgs: /** @type {Owner[]} */ ([]) });

function forget() {
  token.set(null);
  localStorage.removeItem(OWN_TOKEN);
  if (session.value.user) session.set({ user: null, orgs: [] });
}
events.addEventListener("refused", forget);

export async function refreshSession() {
  const [user, orgs] = await Promise.all([send("GET", "/user/"), getAll("/user/orgs/")]);
  session.set({ user, orgs });
}

/** A stale token or a server that is down leaves the visitor anonymous, and the screen tells the rest. */
export async function restoreSession() {
  if (token.get()) await refreshSession().catch(() => undefined);
  else forget();
}

// Signing in or out in one tab holds for the others.
addEventListener("storage", restoreSession);

/** @param {string} key */
export async function signInWithToken(key) {
  if (!/^[!-~]+$/.test(key)) throw new Error("A token has no spaces or accented letters. Paste it again.");
  await send("GET", "/user/", { headers: { Authorization: `Token ${key}` } });
  token.set(key);
  await refreshSession();
}

/** @param {string} key A token that was made for this console, and that signing out revokes. */
export async function signInWithOwnToken(key) {
  await signInWithToken(key);
  localStorage.setItem(OWN_TOKEN, "true");
}

/** @type {(username: string, password: string) => Promise<void>} */
export async function signIn(username, password) {
  const reply = await send("POST", "/users/login/", { body: { username, password } });
  await signInWithOwnToken(reply.token);
}

export async function signOut() {
  if (localStorage.getItem(OWN_TOKEN)) await send("POST", "/users/logout/").catch(() => undefined);
  sessionStorage.clear();
  forget();
}

/** @param {string} ownerUrl */
export function owns(ownerUrl) {
  const { user, orgs } = session.value;
  return Boolean(user && (user.is_staff || [user, ...orgs].some((owner) => owner.url === ownerUrl)));
}

/** @param {Repo} repo */
export const mayEdit = (repo) => owns(repo.owner_url) || (repo.public_access === "Edit" && Boolean(session.value.user));

// The console's own URL, which lives after the `#` so that it works below any path prefix.

import { Store } from "./store.js";
import { withQuery } from "./urls.js";

function read() {
  const url = location.hash.slice(1);
  const [path] = url.split("?", 1);
  return { path: path.replace(/\/?$/, "/"), query: new URLSearchParams(url.slice(path.length)) };
}

export const here = new Store(read());
addEventListener("hashchange", () => here.set(read()));

/** @param {string} url */
export function go(url) {
  location.hash = url;
}

/** Goes there in place of the current page, which Back then skips. */
export function replace(/** @type {string} */ url) {
  history.replaceState(null, "", `#${url}`);
  here.set(read());
}

/** The current URL with some parameters changed. */
export const changed = (/** @type {Query} */ changes) => withQuery(here.value.path, changes, here.value.query);

/** Changes a list's filters, and returns to its first page. */
export const refine = (/** @type {Query} */ changes) => replace(changed({ ...changes, page: null }));

export const signInHref = () => `#${withQuery("/sign-in/", { next: changed({}) })}`;

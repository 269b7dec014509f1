// What stands around every screen: the top bar, and the line that confirms an action.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { html } from "../lib/html.js";
import { here, signInHref } from "../lib/location.js";
import { session } from "../lib/session.js";
import { Store, useStore } from "../lib/store.js";
import { Icon } from "./icon.js";

const LOGO = new URL("../icon.svg", import.meta.url).href;

/** Each section, and the paths that lie in it. The first match counts. */
const SECTIONS = [
  { title: "Search", href: "/concepts/", within: /^\/concepts\// },
  { title: "Sources", href: "/sources/", within: /^(\/new|\/edit)?(\/(orgs|users)\/[^/]+)?\/sources\// },
  { title: "Collections", href: "/collections/", within: /^(\/new|\/edit)?(\/(orgs|users)\/[^/]+)?\/collections\// },
  { title: "Organizations", href: "/orgs/", within: /^(\/new|\/edit)?\/orgs\// },
  { title: "Import", href: "/imports/", within: /^\/imports\// },
  { title: "API", href: "/api/", within: /^\/api\// },
];

const toast = new Store("");
let toastTimer = 0;

/** Confirms that something was done. */
export function announce(/** @type {string} */ message) {
  toast.set(message);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => toast.set(""), 4000);
}

/** @param {{ children: Children }} props */
export function Shell({ children }) {
  const { path } = useStore(here);
  const { user } = useStore(session);
  const message = useStore(toast);
  const [menuOpen, setMenuOpen] = useState(false);
  const main = useRef(/** @type {HTMLElement | null} */ (null));
  const shown = useRef(path);
  // A new screen starts at its top, for the eye and for the keyboard, as a loaded page would.
  useLayoutEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [path]);
  const current = SECTIONS.find(({ within }) => within.test(path));
  return html`
    <header class="top">
      <div class="wrap">
        <button class="skip" onClick=${() => main.current?.focus()}>Skip to content</button>
        <a class="brand" href="#/"><img src=${LOGO} alt="" width="28" height="28" />Termvault</a>
        <button class="menu" aria-label="Menu" aria-expanded=${menuOpen} onClick=${() => setMenuOpen(!menuOpen)}>
          <${Icon} name=${menuOpen ? "close" : "menu"} />
        </button>
        <nav aria-label="Main" class=${menuOpen ? "open" : ""} onClick=${() => setMenuOpen(false)}>
          ${SECTIONS.map(
            (section) =>
              html`<a href="#${section.href}" aria-current=${section === current && "page"}>${section.title}</a>`,
          )}
          <a class="who" href=${user ? "#/account/" : path === "/sign-in/" ? location.hash : signInHref()}>
            <${Icon} name="user" />${user?.username ?? "Sign in"}
          </a>
        </nav>
      </div>
    </header>
    <main ref=${main} tabindex="-1">${children}</main>
    <div class="toasts" role="status">${message && html`<p><${Icon} name="check" />${message}</p>`}</div>
  `;
}

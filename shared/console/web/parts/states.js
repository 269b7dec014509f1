// What a view shows in place of its content: loading, empty, failed, or not allowed.

import { ApiError } from "../lib/api.js";
import { html } from "../lib/html.js";
import { signInHref } from "../lib/location.js";
import { session } from "../lib/session.js";
import { Icon } from "./icon.js";
import { useTitle } from "./page.js";

/** @param {{ page?: boolean }} props */
export const Loading = ({ page }) => html`
  <div class="loading ${page ? "wrap page-body" : ""}" role="status" aria-label="Loading" aria-busy="true"><i /><i /><i /></div>
`;

/** @typedef {{ icon?: string, title: string, action?: Children, children?: Children }} EmptyProps */

/** @param {EmptyProps & { heading?: string }} props */
export const Empty = ({ icon = "search", title, action, children, heading = "strong" }) => html`
  <div class="empty">
    <span class="medal"><${Icon} name=${icon} /></span>
    <${heading}>${title}<//>
    ${children && html`<p class="muted">${children}</p>`}
    ${action && html`<div class="actions">${action}</div>`}
  </div>
`;

/** @param {EmptyProps} props */
function EmptyPage(props) {
  useTitle(props.title);
  return html`<div class="wrap page-body"><${Empty} heading="h1" ...${props} /></div>`;
}

const signIn = () => html`<a class="button primary" href=${signInHref()}>Sign in</a>`;

export const SignInFirst = () => html`
  <${EmptyPage} icon="lock" title="Sign in to continue" action=${signIn()}>You will come back to this page afterwards.<//>
`;

export const Missing = () => html`
  <${EmptyPage} title="There is no such page" action=${html`<a class="button" href="#/">Go to the start page</a>`}>
    Check the address, or search for what you need.
  <//>
`;

/** @param {{ error: Error, retry?: () => void, page?: boolean }} props */
export function Failure({ error, retry, page }) {
  const status = error instanceof ApiError ? error.status : 0;
  const View = page ? EmptyPage : Empty;
  const again = retry && html`<button type="button" class="button" onClick=${retry}>Try again</button>`;
  const [icon, title, action, message] =
    status === 401
      ? ["lock", "Sign in to see this", signIn(), "It is private, or your session has ended."]
      : status === 403
        ? ["lock", "You do not have access to this", null, error.message]
        : status === 404
          ? ["search", "Not found", !session.value.user && signIn(), error.message]
          : ["alert", "This could not be loaded", again, error.message];
  return html`<div role="alert"><${View} icon=${icon} title=${title} action=${action}>${message}<//></div>`;
}

/**
 * Shows a request's result, or how it stands.
 * @template T
 * @param {import("../lib/load.js").Load<T>} load
 * @param {(data: T) => Children} show
 * @param {{ page?: boolean }} [options] `page` if the result is the whole screen.
 */
export function loaded({ data, error, reload }, show, { page } = {}) {
  if (error) return html`<${Failure} error=${error} retry=${reload} page=${page} />`;
  return data === undefined ? html`<${Loading} page=${page} />` : show(data);
}

/** @param {{ tone?: "info" | "good" | "warn" | "bad", title?: string, actions?: Children, children?: Children }} props */
export const Notice = ({ tone = "info", title, actions, children }) => html`
  <div class="notice ${tone}" role=${tone === "bad" ? "alert" : "status"} tabindex="-1">
    <${Icon} name=${{ info: "info", good: "check", warn: "alert", bad: "alert" }[tone]} />
    <div>${title && html`<strong>${title}</strong>`}${children && html`<div>${children}</div>`}</div>
    ${actions && html`<div class="actions">${actions}</div>`}
  </div>
`;

/** @param {{ error?: Error }} props */
export const Refusal = ({ error }) => error && html`<${Notice} tone="bad">${error.message}<//>`;

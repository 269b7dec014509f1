// Small pieces of content: names in any script, times, links and badges.

import { asText, typeName } from "../lib/attributes.js";
import { languageTag } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useAction } from "../lib/load.js";
import { isWebUrl } from "../lib/urls.js";
import { Icon } from "./icon.js";
import { announce } from "./shell.js";

const days = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium" });
const moments = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/**
 * Content's own text, which runs in its own direction without disturbing what stands around it.
 * @param {{ locale?: string | null, children: Children }} props
 */
export const Text = ({ locale, children }) => html`<bdi lang=${languageTag(locale)}>${children}</bdi>`;

/** @param {{ children: Children }} props */
export const Code = ({ children }) => html`<bdi class="code">${children}</bdi>`;

/** @param {{ tone?: string, children: Children }} props */
export const Badge = ({ tone = "plain", children }) => html`<span class="badge ${tone}">${children}</span>`;

/** @param {{ at: string, exact?: boolean }} props */
export function Time({ at, exact }) {
  const date = new Date(at);
  return html`<time datetime=${at} title=${moments.format(date)}>${(exact ? moments : days).format(date)}</time>`;
}

/** A link if the text is an http(s) URL, and plain text otherwise. */
export const linked = (/** @type {string | null | undefined} */ text) =>
  text &&
  (isWebUrl(text)
    ? html`<a href=${text} target="_blank" rel="noopener noreferrer">${text}</a>`
    : html`<bdi>${text}</bdi>`);

/** @param {{ concept: Concept }} props */
export const ConceptName = ({ concept }) =>
  html`<${Text} locale=${concept.display_locale}>${concept.display_name ?? concept.id}<//>`;

/** @param {{ extras: Extras }} props */
export const Attributes = ({ extras }) => html`
  <dl class="facts attributes">
    ${Object.entries(extras).map(
      ([name, value]) => html`<div>
        <dt><bdi>${name}</bdi></dt>
        <dd>
          <span class=${asText(value).length > 24 ? "long" : ""}>${typeof value === "string" ? linked(value) : html`<${Code}>${asText(value)}<//>`}</span>
          <small class="muted">${typeName(value)}</small>
        </dd>
      </div>`,
    )}
  </dl>
`;

/** @param {{ text: string, what: string }} props */
export function Copyable({ text, what }) {
  const copy = useAction(async () => {
    await navigator.clipboard.writeText(text);
    announce(`Copied the ${what}`);
  });
  return html`
    <div class="copyable">
      <code>${text}</code>
      <button type="button" class="icon-button" aria-label="Copy the ${what}" onClick=${copy.run}><${Icon} name="copy" /></button>
    </div>
    ${copy.error && html`<p class="problem" role="alert">The browser does not allow copying here. Select the text instead.</p>`}
  `;
}

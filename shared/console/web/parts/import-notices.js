// What a preview and a task both have to say about a file.

import { count } from "../lib/format.js";
import { html } from "../lib/html.js";
import { inPageTerms } from "../lib/imports.js";
import { Notice } from "./states.js";
import { Code } from "./text.js";

/** @param {{ warnings?: string[] }} props */
export const Warnings = ({ warnings = [] }) =>
  warnings.length > 0 &&
  html`<${Notice} title="Worth a look"><ul>${warnings.map((warning) => html`<li><bdi>${inPageTerms(warning)}</bdi></li>`)}</ul><//>`;

export const createTitle = (/** @type {string[]} */ urls) => (urls.length === 1 ? "Create it" : "Create them");

/** @param {{ urls: string[], actions: Children, children?: Children }} props */
export function MissingRepos({ urls, actions, children }) {
  const kinds = new Set(urls.map((url) => (url.split("/")[3] === "collections" ? "collection" : "source")));
  const [kind] = kinds;
  const several = kinds.size === 1 ? count(urls.length, kind) : `${urls.length} sources and collections`;
  return html`
    <${Notice} tone="warn" title=${urls.length === 1 ? `The ${kind} does not exist` : `${several} do not exist`} actions=${actions}>
      <ul>${urls.map((url) => html`<li><${Code}>${url}<//></li>`)}</ul>
      ${children}
    <//>
  `;
}

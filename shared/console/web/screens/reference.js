// The API reference: every route of /openapi.json, each with a form that tries it.

import { API } from "../lib/api.js";
import { count } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useGet } from "../lib/load.js";
import { changed } from "../lib/location.js";
import { Card, Page } from "../parts/page.js";
import { SearchBox } from "../parts/search.js";
import { Empty, loaded } from "../parts/states.js";
import { Badge } from "../parts/text.js";
import { TryIt } from "../parts/try-it.js";

/** @type {Record<string, string>} */
const TITLES = {
  owners: "Organizations and users",
  repos: "Sources, collections and versions",
  concepts: "Concepts",
  mappings: "Mappings",
  collections: "References",
  imports: "Imports",
  exports: "Exports",
  graphql: "GraphQL",
  fhir: "FHIR",
  console: "The server",
};

/** @type {Record<string, string>} */
const TONES = { GET: "info", POST: "good", PUT: "warn", PATCH: "warn", DELETE: "bad" };

/** One entry for each route: the same one is there under organizations and users, and with and without a version. */
function entriesOf(/** @type {OpenApi} */ document) {
  /** @type {Map<string, Operation[]>} */
  const entries = new Map();
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      const key = `${operation.summary} ${operation["x-template"]}`;
      entries.set(key, [...(entries.get(key) ?? []), { ...operation, path, method: method.toUpperCase() }]);
    }
  }
  return [...entries.values()];
}

/** @param {{ operations: Operation[], shown: string | null, schemas: Record<string, Schema> }} props */
function Entry({ operations, shown, schemas }) {
  const [{ method, path, summary }] = operations;
  const open = shown === `${method} ${path}`;
  const methods = [...new Set(operations.map((operation) => operation.method))];
  return html`
    <li>
      <a class="operation" href="#${changed({ route: !open && `${method} ${path}` })}" aria-expanded=${open}>
        <span class="methods">${methods.map((name) => html`<${Badge} tone=${TONES[name]}>${name}<//>`)}</span>
        <code>${path}</code>
        <span class="muted">${summary}</span>
      </a>
      ${open && html`<div class="card-body"><${TryIt} operations=${operations} schemas=${schemas} /></div>`}
    </li>
  `;
}

/** @type {(document: OpenApi, query: URLSearchParams) => Children} */
function families(document, query) {
  const words = (query.get("q") ?? "").toLowerCase().split(/\s+/);
  const says = (/** @type {Operation} */ { method, path, summary }) => `${method} ${path} ${summary}`.toLowerCase();
  const entries = entriesOf(document).filter((operations) =>
    operations.some((one) => words.every((word) => says(one).includes(word))),
  );
  if (!entries.length) return html`<${Empty} title="No route matches">Try a word of its path, such as mappings.<//>`;
  return document.tags.map(({ name }) => {
    const own = entries.filter(([first]) => first.tags.includes(name));
    return (
      own.length > 0 &&
      html`
      <${Card} key=${name} title=${TITLES[name] ?? name} note=${count(own.length, "route")} flush>
        <ul class="operations">
          ${own.map((operations) => html`<${Entry} key=${operations[0].method + operations[0].path} operations=${operations} shown=${query.get("route")} schemas=${document.components.schemas} />`)}
        </ul>
      <//>
    `
    );
  });
}

/** @param {ScreenProps} props */
export default function Reference({ query }) {
  /** @type {import("../lib/load.js").Load<OpenApi>} */
  const load = useGet("/openapi.json");
  const actions = html`
    <a class="button" href="${API}/graphql/">GraphQL schema</a>
    <a class="button" href="${API}/openapi.json">OpenAPI document</a>
  `;
  return html`
    <${Page} title="API reference" lead=${load.data?.info.description} actions=${actions}>
      <${SearchBox} label="Find a route" query=${query} />
      ${loaded(load, (document) => families(document, query))}
    <//>
  `;
}

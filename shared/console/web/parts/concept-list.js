// The searchable list of concepts, in one repository or across all.

import { language } from "../lib/format.js";
import { html } from "../lib/html.js";
import { usePage } from "../lib/load.js";
import { refine } from "../lib/location.js";
import { conceptUrl, copyUrl, withQuery } from "../lib/urls.js";
import { Field } from "./fields.js";
import { Faceted, isNarrowed } from "./search.js";
import { Empty } from "./states.js";
import { PagedTable } from "./table.js";
import { Badge, Code, ConceptName } from "./text.js";

const FACETS = [
  { key: "conceptClass", title: "Class" },
  { key: "datatype", title: "Datatype" },
  { key: "locale", title: "Language", name: language },
];

/** A collection's concept is shown in its source unless it is a copy, and a source's at the version in view. */
export function conceptHref(/** @type {Concept} */ concept, /** @type {Place=} */ place) {
  if (place && concept.is_copy) return `#${copyUrl(place.base, concept.id, concept.url)}`;
  return `#${place?.kind === "source" ? conceptUrl(place.base, concept.id) : concept.url}`;
}

/** @type {(place?: Place) => (import("./table.js").Column<Concept> | false)[]} */
export const conceptColumns = (place) => [
  { title: "Code", kind: "tight", cell: (concept) => html`<${Code}>${concept.id}<//>` },
  {
    title: "Name",
    kind: "main",
    cell: (concept) => html`
      <a href=${conceptHref(concept, place)}><${ConceptName} concept=${concept} /></a>
      ${concept.retired && html` <${Badge} tone="warn">Retired<//>`}
    `,
  },
  { title: "Class", cell: (concept) => concept.concept_class },
  { title: "Datatype", kind: "minor", cell: (concept) => html`<span class="muted">${concept.datatype}</span>` },
  place?.kind !== "source" && {
    title: "Source",
    cell: (concept) =>
      html`${concept.owner} / ${concept.source}${concept.is_copy && html` <${Badge} tone="info">Copy<//>`}`,
  },
];

/** @param {{ place?: Place, query: URLSearchParams, empty: Children, tools?: Children }} props */
export function ConceptList({ place, query, empty, tools }) {
  const path = `${place?.base ?? "/"}concepts/`;
  const searching = Boolean(query.get("q")?.trim());
  const load = usePage(withQuery(path, { sort: query.get("sort") ?? (!searching && "id") }, query));
  const sorts = [
    ["", searching ? "Best match" : "Code"],
    ["name", "Name"],
    ["-last_update", "Last changed"],
  ];
  const facets = place?.kind === "source" ? FACETS : [{ key: "source", title: "Source" }, ...FACETS];
  const sort = html`<div class="inline">
    <${Field} label="Sort by" options=${sorts} value=${query.get("sort") ?? ""} onValue=${(/** @type {string} */ key) => refine({ sort: key })} />
  </div>`;
  const noMatch = html`<${Empty} title="No concept matches">Try fewer words, another spelling, or remove a filter.<//>`;
  return html`
    <${Faceted} path=${path} query=${query} label="Search by name or code" facets=${facets} retirable focus=${!place} tools=${[sort, tools]}>
      <${PagedTable} load=${load} columns=${conceptColumns(place)} noun="concept" empty=${isNarrowed(query) ? noMatch : empty} />
    <//>
  `;
}

// One concept: its names, descriptions, mappings both ways, place in the hierarchy and attributes.

import { useState } from "preact/hooks";
import { API } from "../lib/api.js";
import { language, naturally, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useAll, usePage } from "../lib/load.js";
import { conceptUrl, repoOf, withQuery } from "../lib/urls.js";
import { ConceptPage } from "../parts/concept-frame.js";
import { MappingEnd } from "../parts/mapping-end.js";
import { Card, Facts } from "../parts/page.js";
import { loaded, Notice } from "../parts/states.js";
import { Table } from "../parts/table.js";
import { Attributes, Badge, Code, Copyable, Text, Time } from "../parts/text.js";

const FEW = 12;

/**
 * A table that shows its first rows until all are asked for.
 * @param {{ columns: unknown[], rows: unknown[] }} props
 */
function LongTable({ columns, rows }) {
  const [all, setAll] = useState(false);
  return html`
    <${Table} columns=${columns} rows=${all ? rows : rows.slice(0, FEW)} />
    ${
      rows.length > FEW &&
      html`<div class="pager">
      <button class="link" onClick=${() => setAll(!all)}>${all ? "Show fewer" : `Show all ${number(rows.length)}`}</button>
    </div>`
    }
  `;
}

/** @param {{ title: string, labels: Label[] }} props */
function Labels({ title, labels }) {
  /** @type {import("../parts/table.js").Column<Label>[]} */
  const columns = [
    {
      title,
      kind: "main",
      cell: (label) => html`
        <span class="prose ${label.retired ? "muted" : ""}"><${Text} locale=${label.locale}>${label.name ?? label.description}<//></span>
        ${label.retired ? html` <${Badge} tone="warn">Retired<//>` : label.locale_preferred && html` <${Badge} tone="good">Preferred<//>`}
      `,
    },
    { title: "Language", kind: "tight", cell: (label) => language(label.locale) },
    {
      title: "Type",
      kind: "tight",
      cell: (label) => html`<span class="muted">${label.name_type ?? label.description_type}</span>`,
    },
  ];
  const rows = labels.toSorted((one, other) => Number(one.retired) - Number(other.retired));
  return (
    labels.length > 0 && html`<${Card} title="${title}s" flush><${LongTable} columns=${columns} rows=${rows} /><//>`
  );
}

/** @param {{ place: Place, concept: Concept, url: string }} props */
function Mappings({ place, concept, url }) {
  const load = useAll(withQuery(`${url}mappings/`, { includeInverseMappings: true, uri: repoOf(concept.url) }));
  const startsHere = (/** @type {Mapping} */ mapping) =>
    mapping.from_concept_code === concept.id && repoOf(mapping.from_concept_url ?? concept.url) === repoOf(concept.url);
  /** @type {(title: string, end: "from" | "to", rows: Mapping[]) => Children} */
  const card = (title, end, rows) => {
    /** @type {import("../parts/table.js").Column<Mapping>[]} */
    const columns = [
      { title: "Relationship", kind: "tight", cell: (mapping) => html`<${Badge}>${mapping.map_type}<//>` },
      {
        title: end === "to" ? "To" : "From",
        cell: (mapping) => html`<${MappingEnd} mapping=${mapping} end=${end} place=${place} />`,
      },
    ];
    return html`<${Card} title=${title} flush=${rows.length > 0}>
      ${rows.length ? html`<${LongTable} columns=${columns} rows=${rows} />` : html`<p class="muted">None.</p>`}
    <//>`;
  };
  return loaded(load, (mappings) => [
    card("Mappings from this concept", "to", mappings.filter(startsHere)),
    card(
      "Mappings to this concept",
      "from",
      mappings.filter((mapping) => !startsHere(mapping)),
    ),
  ]);
}

/** @param {{ place: Place, concept: Concept, url: string }} props */
function Relatives({ place, concept, url }) {
  const parents = usePage(`${url}parents/`).data;
  const children = usePage(`${url}children/?limit=${FEW}`).data;
  if (!parents?.total && !children?.total) return null;
  const list = (/** @type {typeof parents} */ found) =>
    found?.total &&
    html`<ul class="links">
      ${found.items
        .toSorted((one, other) => naturally(one.id, other.id))
        .map(
          ({ id, name, display_name }) => html`<li class="pair">
          <a href="#${conceptUrl(place.base, id)}"><bdi>${display_name ?? name ?? id}</bdi></a><${Code}>${id}<//>
        </li>`,
        )}
      ${found.total > found.items.length && html`<li class="muted">and ${number(found.total - found.items.length)} more</li>`}
    </ul>`;
  const tree = html`<a href="#${withQuery(`${place.base}hierarchy/`, { concept: concept.id })}">Show in tree</a>`;
  return html`<${Card} title="Hierarchy" actions=${tree}><div class="wide"><${Facts} items=${{ Parents: list(parents), Children: list(children) }} /></div><//>`;
}

/** @param {RepoScreenProps} props */
export default function ConceptScreen({ place, params }) {
  /** @type {(concept: Concept, url: string) => Children} */
  const show = (concept, url) => {
    const facts = {
      Class: concept.concept_class,
      Datatype: concept.datatype,
      "External ID": concept.external_id && html`<${Code}>${concept.external_id}<//>`,
      Changed: html`<${Time} at=${concept.updated_on} /> by ${concept.updated_by}`,
    };
    return html`
      ${concept.retired && html`<${Notice} tone="warn" title="This concept is retired">${concept.retire_reason && html`<bdi>${concept.retire_reason}</bdi>`}<//>`}
      ${concept.is_copy && html`<${Notice} title="This is the collection's own copy">It came with an export, and shows the concept as ${concept.owner} / ${concept.source} had it then.<//>`}
      <div class="with-side">
        <div class="stack">
          <${Labels} title="Name" labels=${concept.names} />
          <${Labels} title="Description" labels=${concept.descriptions} />
          <${Mappings} place=${place} concept=${concept} url=${url} />
        </div>
        <div class="stack">
          <${Card} title="About"><${Facts} items=${facts} /><${Copyable} text=${API + url} what="API address" /><//>
          ${Object.keys(concept.extras).length > 0 && html`<${Card} title="Attributes"><${Attributes} extras=${concept.extras} /><//>`}
          ${place.kind === "source" && html`<${Relatives} place=${place} concept=${concept} url=${url} />`}
        </div>
      </div>
    `;
  };
  return html`<${ConceptPage} place=${place} code=${params.code} show=${show} />`;
}

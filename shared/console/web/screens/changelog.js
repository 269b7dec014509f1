// What changed between two versions of a repository, or since one.

import { useCallback, useState } from "preact/hooks";
import { send } from "../lib/api.js";
import { count, naturally, number, versionName } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useLoad } from "../lib/load.js";
import { refine } from "../lib/location.js";
import { decode, versionUrl, conceptUrl } from "../lib/urls.js";
import { Field } from "../parts/fields.js";
import { Card, Page } from "../parts/page.js";
import { repoTrail } from "../parts/repo-frame.js";
import { Empty, loaded } from "../parts/states.js";
import { Table } from "../parts/table.js";
import { Badge, Code } from "../parts/text.js";

/**
 * @typedef {{ id: string, map_type: string, from_concept: string, to_concept: string, to_source: string | null }} MappingEntry
 * @typedef {{ id: string, display_name: string | null, mappings?: Record<string, MappingEntry[]> }} ConceptEntry
 * @typedef {{ concepts: Record<string, Record<string, ConceptEntry>>, mappings: Record<string, Record<string, MappingEntry>> }} Log
 */

const STEP = 100;

/** @type {Record<string, [title: string, tone: string]>} */
const CATEGORIES = {
  new: ["New", "good"],
  changed_major: ["Major change", "info"],
  changed_minor: ["Minor change", "plain"],
  changed_mappings_only: ["Mappings changed", "plain"],
  changed_retired: ["Retired", "warn"],
  removed: ["Removed", "bad"],
};

/** @type {(category: string) => Children} */
const badge = (category) =>
  html`<${Badge} tone=${CATEGORIES[category]?.[1]}>${CATEGORIES[category]?.[0] ?? category}<//>`;

/** @type {(mapping: MappingEntry) => Children} */
const target = ({ map_type, to_source, to_concept }) =>
  html`${map_type} <bdi class="muted">${to_source?.startsWith("/") ? to_source.split("/")[4] : to_source}</bdi> <${Code}>${to_concept}<//>`;

/**
 * @template {{ id: string }} Entry
 * @param {{ title: string, groups: Record<string, Record<string, Entry>>,
 *   columns: import("../parts/table.js").Column<Entry & { category: string }>[] }} props
 */
function Entries({ title, groups, columns }) {
  const [shown, setShown] = useState(STEP);
  const lists = Object.keys(CATEGORIES).map((category) =>
    Object.values(groups[category] ?? {})
      .map((entry) => ({ ...entry, category }))
      .sort((one, other) => naturally(one.id, other.id)),
  );
  const rows = lists.flat();
  if (!rows.length) return null;
  const totals = lists
    .filter((list) => list.length)
    .map((list) => `${CATEGORIES[list[0].category][0]}: ${number(list.length)}`);
  const kind = {
    title: "Change",
    kind: "tight",
    cell: (/** @type {{ category: string }} */ row) => badge(row.category),
  };
  return html`
    <${Card} title=${title} note=${totals.join(" · ")} flush>
      <${Table} columns=${[kind, ...columns]} rows=${rows.slice(0, shown)} />
      ${
        rows.length > shown &&
        html`<div class="pager">
        <button class="link" onClick=${() => setShown(shown * 2)}>Show more (${count(rows.length - shown, "change")} left)</button>
      </div>`
      }
    <//>
  `;
}

/** @param {{ place: Place, from: string, to: string }} props */
function Comparison({ place: { repo, kind }, from, to }) {
  const [older, newer] = [from, to].map((id) => (id === "HEAD" ? repo.url : versionUrl(repo.url, id)));
  /** @type {import("../lib/load.js").Load<Log>} */
  const load = useLoad(
    useCallback(
      (signal) => send("POST", `/${kind}s/$changelog/`, { body: { version1: older, version2: newer }, signal }),
      [kind, older, newer],
    ),
  );
  /** @type {import("../parts/table.js").Column<ConceptEntry & { category: string }>[]} */
  const concepts = [
    { title: "Code", kind: "tight", cell: ({ id }) => html`<${Code}>${id}<//>` },
    {
      title: "Concept",
      kind: "main",
      cell: ({ id, display_name, category, mappings = {} }) => html`
        <a href="#${conceptUrl(category === "removed" ? older : newer, id)}versions/"><bdi>${display_name ?? id}</bdi></a>
        ${Object.entries(mappings).flatMap(([change, list]) =>
          list.map(
            (mapping) => html`<p class="sub">Mapping, ${CATEGORIES[change]?.[0].toLowerCase()}: ${target(mapping)}</p>`,
          ),
        )}
      `,
    },
  ];
  /** @type {import("../parts/table.js").Column<MappingEntry>[]} */
  const mappings = [
    {
      title: "Mapping",
      kind: "main",
      cell: (mapping) => html`<${Code}>${mapping.from_concept}<//> ${target(mapping)}`,
    },
  ];
  return loaded(load, (log) =>
    Object.keys({ ...log.concepts, ...log.mappings }).length
      ? html`
          <${Entries} title="Concepts" groups=${log.concepts} columns=${concepts} />
          <${Entries} title="Other mappings" groups=${log.mappings} columns=${mappings} />
          <p class="muted">A major change alters a concept's class, datatype or fully specified name, or a mapping's type or ends.</p>
        `
      : html`<div class="card"><${Empty} icon="check" title="Nothing changed">Both hold the same concepts and mappings.<//></div>`,
  );
}

/** @param {RepoScreenProps} props */
export default function Changelog({ place, params, query }) {
  const to = decode(params.to);
  const ids = place.versions.map(({ id }) => id);
  const earlier = ids.slice(ids.indexOf(to) + 1);
  const from = query.get("from") ?? earlier[0];
  const picker = html`<div class="inline">
    <${Field} label="Compared with" options=${earlier.map((id) => [id, id])} value=${from} onValue=${(/** @type {string} */ id) => refine({ from: id })} />
  </div>`;
  const trail = [...repoTrail(place), { title: "Versions", href: `${place.base}versions/` }];
  return html`
    <${Page} title="Changelog: ${versionName(to)}" trail=${trail} actions=${from && picker}>
      ${
        from
          ? html`<${Comparison} key=${from} place=${place} from=${from} to=${to} />`
          : html`<div class="card"><${Empty} icon="tag" title="There is no earlier version to compare with" /></div>`
      }
    <//>
  `;
}

// The concept editor's rows: names, descriptions, parents and mappings.

import { useId, useMemo, useState } from "preact/hooks";
import { newKey } from "../lib/attributes.js";
import { blankLabel, blankMapping } from "../lib/concept-draft.js";
import { language } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useAll, useGet, useSettled } from "../lib/load.js";
import { withQuery } from "../lib/urls.js";
import { Check, Field, Suggestions } from "./fields.js";
import { Rows } from "./rows.js";

/**
 * @typedef {import("../lib/concept-draft.js").LabelRow} LabelRow
 * @typedef {import("../lib/concept-draft.js").MappingRow} MappingRow
 * @typedef {import("../lib/concept-draft.js").ParentRow} ParentRow
 */

const LABEL_TYPES = { name: ["Fully Specified", "Short", "Index Term"], description: ["Definition"] };
const MAP_TYPES = ["SAME-AS", "NARROWER-THAN", "BROADER-THAN", "Q-AND-A", "CONCEPT-SET"];

/** @param {import("./rows.js").RowsProps<LabelRow> & { kind: "name" | "description", repo: Repo }} props */
export function LabelRows({ kind, repo, ...props }) {
  const title = kind === "name" ? "Name" : "Description";
  /** @type {(bind: import("./rows.js").Bind<LabelRow>, row: LabelRow) => Children} */
  const show = (bind, row) => html`
    <${Field} label=${title} rows=${kind === "description" ? 2 : undefined} ...${bind("text")} />
    <${Field} label="Language" list="${kind}-locales" ...${bind("locale")} />
    <${Field} label="Type" list="${kind}-types" ...${bind("type")} />
    <div class="beside"><${Check} label="Preferred" checked=${row.preferred} onValue=${bind("preferred").onValue} /></div>
  `;
  return html`
    <${Rows} title="${title}s" noun=${kind} blank=${() => blankLabel(repo.default_locale)} show=${show} ...${props} />
    <${Suggestions} id="${kind}-locales" values=${[repo.default_locale, ...repo.supported_locales]} title=${language} />
    <${Suggestions} id="${kind}-types" values=${LABEL_TYPES[kind]} />
  `;
}

/**
 * A code, with the source's concepts suggested as one types a name. Nothing is fetched until it has had the focus.
 * @param {{ source: string | null, label: string, value: string }} props `source` is null if it is not on this server.
 */
function CodeField({ source, ...props }) {
  const list = useId();
  const [touched, setTouched] = useState(false);
  const q = useSettled(props.value.trim());
  /** @type {Concept[]} */
  const found = useGet(touched && source && q ? withQuery(`${source}concepts/`, { q, limit: 8 }) : null).data ?? [];
  const nameOf = (/** @type {string} */ code) => found.find(({ id }) => id === code)?.display_name ?? "";
  return html`
    <${Field} list=${list} placeholder=${source ? "Type a code or a name" : ""} hint=${nameOf(props.value)}
      onFocus=${() => setTouched(true)} ...${props} />
    <${Suggestions} id=${list} values=${found.map(({ id }) => id)} title=${nameOf} />
  `;
}

/** @param {import("./rows.js").RowsProps<ParentRow> & { repo: Repo }} props */
export function ParentRows({ repo, ...props }) {
  /** @type {(bind: import("./rows.js").Bind<ParentRow>) => Children} */
  const show = (bind) => html`<${CodeField} label="Parent's code" source=${repo.url} ...${bind("code")} />`;
  return html`<${Rows} title="Parents" noun="parent" blank=${() => ({ key: newKey(), code: "" })} show=${show} ...${props} />`;
}

/** @param {import("./rows.js").RowsProps<MappingRow> & { repo: Repo, used: string[] }} props */
export function MappingRows({ repo, used, ...props }) {
  const { data } = useAll("/sources/?sort=name");
  /** @type {Map<string, string>} */
  const sources = useMemo(() => new Map([repo, ...(data ?? [])].map(({ url, name }) => [url, name])), [repo, data]);
  /** @type {(bind: import("./rows.js").Bind<MappingRow>, row: MappingRow) => Children} */
  const show = (bind, row) => html`
    <${Field} label="Relationship" list="map-types" ...${bind("type")} />
    <${Field} label="Target source" list="map-sources" placeholder="Choose one, or give a canonical URL" ...${bind("source")} />
    <${CodeField} label="Target code" source=${sources.has(row.source) ? row.source : null} ...${bind("code")} />
  `;
  return html`
    <${Rows} title="Mappings" noun="mapping" blank=${() => blankMapping("")} show=${show} ...${props}
      note="Links from this concept to others, in this source or any other code system." />
    <${Suggestions} id="map-types" values=${[...used, ...MAP_TYPES]} />
    <${Suggestions} id="map-sources" values=${[...sources.keys()]} title=${(/** @type {string} */ url) => sources.get(url)} />
  `;
}

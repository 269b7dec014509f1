// A file's first rows, with the controls that say how each column is read.

import { useState } from "preact/hooks";
import { html } from "../lib/html.js";
import { enter, entered, isCollection } from "../lib/import-draft.js";
import {
  ATTRIBUTE_TYPES,
  columnKey,
  columnTitle,
  CONCEPT_KINDS,
  hasLanguage,
  parseReading,
  REFERENCE_KINDS,
  spellReading,
} from "../lib/readings.js";
import { Field } from "./fields.js";

const TYPED = "typed";

/** @typedef {{ title: string, reading: string, onReading: (reading: string) => void }} ReadingProps */

/**
 * The fields that complete a kind of reading: a name's language, an attribute's name and type, a mapping's target.
 * @param {ReadingProps} props
 */
function Details({ title, reading, onReading }) {
  const parts = parseReading(reading);
  /** @type {(label: string, name: keyof typeof parts, more?: object) => Children} */
  const field = (label, name, more) => html`
    <${Field} label=${label} aria-label="${label} of ${title}" value=${parts[name] ?? ""} ...${more}
      onValue=${(/** @type {string} */ value) => onReading(spellReading({ ...parts, [name]: value }))} />
  `;
  if (hasLanguage(parts.kind)) return field("Language", "locale", { placeholder: "Default" });
  if (parts.kind === "attr")
    return [field("Attribute name", "key"), field("Type", "type", { options: ATTRIBUTE_TYPES })];
  if (parts.kind !== "map") return null;
  return [field("Map type", "mapType"), field("Target source", "source", { list: "sources", placeholder: "The same" })];
}

/** @param {ReadingProps} props */
const TypedReading = ({ title, reading, onReading }) => html`
  <${Field} label="Reading" aria-label="Reading of ${title}" class="mono" dir="ltr" spellcheck=${false}
    value=${reading} onValue=${onReading} />
`;

/** @param {ReadingProps & { kinds: string[][] }} props */
function ReadingMenu({ kinds, ...props }) {
  const { title, reading, onReading } = props;
  // What is being typed may pass through a known reading, and its field must not vanish then.
  const [typing, setTyping] = useState(false);
  const { kind, locale } = parseReading(reading);
  const shown = typing || !kinds.some(([known]) => known === kind) ? TYPED : kind;
  const choose = (/** @type {string} */ chosen) => {
    setTyping(chosen === TYPED);
    if (chosen !== TYPED) onReading(spellReading({ kind: chosen, locale, key: title, mapType: "SAME-AS" }));
  };
  const type = (/** @type {string} */ typed) => {
    setTyping(true);
    onReading(typed);
  };
  return html`
    <${Field} label="Read as" aria-label="Read as: ${title}" options=${[...kinds, [TYPED, "Something else"]]} value=${shown} onValue=${choose} />
    ${shown === TYPED ? html`<${TypedReading} ...${props} onReading=${type} />` : html`<${Details} ...${props} />`}
  `;
}

/** @param {{ preview: Preview, index: number }} props */
function ColumnControls({ preview: { columns, layout }, index }) {
  const draft = entered.value;
  const key = columnKey(columns, index);
  const props = {
    title: columnTitle(columns[index], index),
    reading: Object.hasOwn(draft.columns, key) ? draft.columns[key] : columns[index].reading,
    onReading: (/** @type {string} */ reading) => enter({ columns: { ...entered.value.columns, [key]: reading } }),
  };
  // Other layouts have readings of their own, too many for a menu.
  return layout === "list"
    ? html`<${ReadingMenu} kinds=${isCollection(draft.target) ? REFERENCE_KINDS : CONCEPT_KINDS} ...${props} />`
    : html`<${TypedReading} ...${props} />`;
}

/** @param {{ row: Preview["rows"][0], width: number }} props */
const Row = ({ row: { number, cells, error }, width }) => html`
  <tr>
    <th scope="row">${number}</th>
    ${Array.from({ length: width }, (_, index) => html`<td><bdi class="clamp">${cells[index]}</bdi></td>`)}
  </tr>
  ${error && html`<tr class="fault"><td colspan=${width + 1}><p class="problem">Row ${number}: <bdi>${error}</bdi></p></td></tr>`}
`;

/** @param {{ preview: Preview, busy: boolean }} props */
export function FirstRows({ preview, busy }) {
  const { columns, rows } = preview;
  // A row that has slipped is wider than the header, and its last cells are what shows that.
  const width = Math.max(columns.length, ...rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1));
  const beyond = width > columns.length && html`<td colspan=${width - columns.length} />`;
  return html`
    <div class="first-rows" role="region" aria-label="First rows" tabindex="0">
      <table class="cells" aria-busy=${busy}>
        <thead>
          <tr>
            <th scope="col">Row</th>
            ${columns.map((column, index) => html`<th scope="col"><bdi>${columnTitle(column, index)}</bdi></th>`)}${beyond}
          </tr>
          <tr class="readings">
            <td />
            ${columns.map(
              (_, index) =>
                html`<td key=${columnKey(columns, index)}><${ColumnControls} preview=${preview} index=${index} /></td>`,
            )}${beyond}
          </tr>
        </thead>
        <tbody>${rows.map((row) => html`<${Row} row=${row} width=${width} />`)}</tbody>
      </table>
    </div>
  `;
}

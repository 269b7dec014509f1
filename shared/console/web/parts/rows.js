// A form's list of rows, which can be added and removed, and the editor of custom attributes built on it.

import { useLayoutEffect, useRef } from "preact/hooks";
import { blankAttribute, infer, isBrokenJson, typeName, valueOf } from "../lib/attributes.js";
import { html } from "../lib/html.js";
import { Button, Check, Field } from "./fields.js";
import { Icon } from "./icon.js";
import { Card } from "./page.js";
import { Badge } from "./text.js";

/**
 * The props of the control for one of a row's fields.
 * @template Row
 * @typedef {(field: keyof Row & string) => { value: any, onValue: (value: any) => void, problem?: string }} Bind
 */

/**
 * @template Row
 * @typedef {{ rows: Row[], onRows: (rows: Row[]) => void, problems: Problems }} RowsProps
 */

/** @param {{ problem?: string }} props */
const Problem = ({ problem }) => problem && html`<p class="problem" tabindex="-1">${problem}</p>`;

/**
 * `problems` are keyed by `noun` + "s" for the list, by a row's key, or by its key, a dot and a field.
 * @template {{ key: string }} Row
 * @param {RowsProps<Row> & { title: string, note?: string, noun: string, blank: () => Row,
 *   show: (bind: Bind<Row>, row: Row) => Children }} props
 */
export function Rows({ title, note, noun, rows, onRows, problems, blank, show }) {
  const list = useRef(/** @type {HTMLElement | null} */ (null));
  const focusNext = useRef("");
  useLayoutEffect(() => {
    const control = focusNext.current && list.current?.querySelector(focusNext.current);
    if (control instanceof HTMLElement) control.focus();
    focusNext.current = "";
  }, [rows]);
  const add = () => {
    focusNext.current = ".row:last-of-type :is(input, textarea)";
    onRows([...rows, blank()]);
  };
  const remove = (/** @type {Row} */ row) => {
    focusNext.current = ".add";
    onRows(rows.filter((other) => other !== row));
  };
  /** @type {(row: Row) => Bind<Row>} */
  const binder = (row) => (field) => ({
    value: row[field],
    onValue: (value) => onRows(rows.map((other) => (other === row ? { ...row, [field]: value } : other))),
    problem: problems[`${row.key}.${field}`],
  });
  return html`
    <${Card} title=${title} note=${note}>
      <div class="rows" ref=${list}>
        ${rows.map(
          (row, index) => html`
            <div key=${row.key} class="row ${noun}-row ${problems[row.key] ? "wrong" : ""}" role="group" aria-label="${noun} ${index + 1}">
              ${show(binder(row), row)}
              <button type="button" class="icon-button" aria-label="Remove ${noun} ${index + 1}" onClick=${() => remove(row)}>
                <${Icon} name="close" />
              </button>
              <${Problem} problem=${problems[row.key]} />
            </div>
          `,
        )}
        <${Problem} problem=${problems[`${noun}s`]} />
        <${Button} kind="small add" icon="plus" onClick=${add}>Add ${noun}<//>
      </div>
    <//>
  `;
}

/** @typedef {import("../lib/attributes.js").AttributeRow} AttributeRow */

/** @type {(bind: Bind<AttributeRow>, row: AttributeRow) => Children} */
const attribute = (bind, row) => html`
  <${Field} label="Attribute" ...${bind("name")} />
  <${Field} label="Value" rows=${1} ...${bind("text")} hint=${isBrokenJson(row.text) && "This is not valid JSON, so it is saved as text."} />
  <div class="beside">
    <output aria-label="Saved as"><${Badge} tone=${typeof valueOf(row) === "string" ? "plain" : "info"}>${typeName(valueOf(row))}<//></output>
    ${(row.asText || infer(row.text) !== row.text) && html`<${Check} label="Keep as text" checked=${row.asText} onValue=${bind("asText").onValue} />`}
  </div>
`;

/** @param {RowsProps<AttributeRow>} props */
export const AttributeRows = (props) => html`
  <${Rows} title="Custom attributes" noun="attribute" blank=${blankAttribute} show=${attribute} ...${props}
    note="The type follows what you enter: a number, true or false, a [list], a {JSON object}, or text." />
`;

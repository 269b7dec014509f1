// Tables, which become stacked rows on a phone, and their paging.

import { count, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { changed } from "../lib/location.js";
import { loaded } from "./states.js";

/**
 * On a phone a `main` cell takes a line of its own, and a `minor` one is hidden.
 * @template Row
 * @typedef {{ title: string, cell: (row: Row) => Children, kind?: "main" | "minor" | "tight" | "end" }} Column
 */

/**
 * @template Row
 * @param {{ columns: (Column<Row> | false)[], rows: Row[], busy?: boolean }} props
 */
export function Table({ columns, rows, busy }) {
  const shown = columns.filter((column) => column !== false);
  return html`
    <table aria-busy=${busy}>
      <thead><tr>${shown.map(({ title, kind }) => html`<th scope="col" class=${kind}><span>${title}</span></th>`)}</tr></thead>
      <tbody>${rows.map((row) => html`<tr>${shown.map(({ cell, kind }) => html`<td class=${kind}>${cell(row)}</td>`)}</tr>`)}</tbody>
    </table>
  `;
}

/** @param {{ found: import("../lib/api.js").Page<unknown>, noun: string }} props */
export function Pager({ found: { total, page, pages }, noun }) {
  /** @type {(title: string, to: number) => Children} */
  const step = (title, to) =>
    to >= 1 && to <= pages
      ? html`<a class="button small" href="#${changed({ page: to })}" onClick=${() => scrollTo(0, 0)}>${title}</a>`
      : html`<button class="button small" disabled>${title}</button>`;
  return html`
    <div class="pager">
      <span role="status">${count(total, noun)}</span>
      ${
        pages > 1 &&
        html`<div class="actions">
        <span>Page ${number(page)} of ${number(pages)}</span>${step("Previous", page - 1)}${step("Next", page + 1)}
      </div>`
      }
    </div>
  `;
}

/**
 * One page of a list, in whichever state it is.
 * @template Row
 * @param {object} props
 * @param {import("../lib/load.js").Load<import("../lib/api.js").Page<Row>>} props.load
 * @param {(Column<Row> | false)[]} props.columns
 * @param {string} props.noun
 * @param {Children} props.empty
 */
export const PagedTable = ({ load, columns, noun, empty }) =>
  loaded(load, (found) =>
    found.total
      ? html`<${Table} columns=${columns} rows=${found.items} busy=${load.busy} /><${Pager} found=${found} noun=${noun} />`
      : html`<div role="status" aria-busy=${load.busy}>${empty}</div>`,
  );

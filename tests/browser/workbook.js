// Writes small .xlsx workbooks, so that a test shows the cells that it imports.

import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** @typedef {{ name: string, rows: string[][], hidden?: boolean }} Sheet */

const escaped = (/** @type {string} */ text) => text.replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** @type {(cells: string[], index: number) => string} */
function rowXml(cells, index) {
  const xml = cells.map(
    (text, column) =>
      `<c r="${String.fromCharCode(65 + column)}${index + 1}" t="inlineStr"><is><t>${escaped(text)}</t></is></c>`,
  );
  return `<row r="${index + 1}">${xml.join("")}</row>`;
}

/** @type {(id: string, type: string, target: string) => string} */
const relation = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;

const relations = (/** @type {string} */ xml) =>
  `<Relationships xmlns="${PACKAGE}/relationships">${xml}</Relationships>`;

/** @param {Sheet[]} sheets */
export function workbook(sheets) {
  const each = (/** @type {(sheet: Sheet, number: number) => string} */ xml) =>
    sheets.map((sheet, index) => xml(sheet, index + 1)).join("");
  const files = {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      <Default Extension="xml" ContentType="${TYPE}.worksheet+xml"/>
      <Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/></Types>`,
    "_rels/.rels": relations(relation("book", "officeDocument", "xl/workbook.xml")),
    "xl/_rels/workbook.xml.rels": relations(
      each((_, n) => relation(`rId${n}`, "worksheet", `worksheets/sheet${n}.xml`)),
    ),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${each(
      ({ name, hidden }, n) =>
        `<sheet name="${escaped(name)}" sheetId="${n}" state="${hidden ? "hidden" : "visible"}" r:id="rId${n}"/>`,
    )}</sheets></workbook>`,
  };
  for (const [index, { rows }] of sheets.entries()) {
    files[`xl/worksheets/sheet${index + 1}.xml`] =
      `<worksheet xmlns="${MAIN}"><sheetData>${rows.map(rowXml).join("")}</sheetData></worksheet>`;
  }
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]))));
}

// Custom attributes as rows of text, and the type that each text is saved with.

import { parseExact } from "./json.js";

/**
 * `kept` holds a stored value until its text is edited, so that saving never changes the type of an untouched one.
 * @typedef {{ key: string, name: string, text: string, asText: boolean, kept?: [unknown] }} AttributeRow
 */

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const BRACKETED = /^(\{.*\}|\[.*\])$/s;

/** A key for a new row of a form. It stays unique in a draft that is restored after a reload. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** @param {unknown} value */
export function typeName(value) {
  if (typeof value === "string") return "Text";
  if (typeof value === "boolean") return "Boolean";
  if (typeof value === "number" || JSON.isRawJSON?.(value)) return "Number";
  if (value === null) return "Null";
  return Array.isArray(value) ? "List" : "JSON";
}

export const asText = (/** @type {unknown} */ value) => (typeof value === "string" ? value : JSON.stringify(value));

/**
 * The value that typed text stands for. Whatever would not read back as it was typed stays text.
 * @param {string} text
 */
export function infer(text) {
  const bare = text.trim();
  if (/^(true|false)$/i.test(bare)) return bare.toLowerCase() === "true";
  if (NUMBER.test(bare)) return JSON.stringify(parseExact(bare)) === bare ? parseExact(bare) : text;
  try {
    return BRACKETED.test(bare) ? parseExact(bare) : text;
  } catch {
    return text;
  }
}

/** Whether text looks like a list or an object, but is not valid JSON. */
export const isBrokenJson = (/** @type {string} */ text) => BRACKETED.test(text.trim()) && infer(text) === text;

/** @param {AttributeRow} row */
export function valueOf({ text, asText: forced, kept }) {
  if (forced) return text;
  return kept && typeof kept[0] !== "string" && asText(kept[0]) === text ? kept[0] : infer(text);
}

/** @returns {AttributeRow} */
export const blankAttribute = () => ({ key: newKey(), name: "", text: "", asText: false });

/** @type {(extras: Extras | null | undefined) => AttributeRow[]} */
export const toRows = (extras) =>
  Object.entries(extras ?? {}).map(([name, value]) => ({
    key: `attribute:${name}`,
    name,
    text: asText(value),
    asText: typeof value === "string" && infer(value) !== value,
    kept: [value],
  }));

/** The rows that hold something. */
export const filled = (/** @type {AttributeRow[]} */ rows) => rows.filter((row) => row.name || row.text);

/** @type {(rows: AttributeRow[]) => Extras} */
export const toExtras = (rows) => Object.fromEntries(filled(rows).map((row) => [row.name, valueOf(row)]));

/** What an object could not hold: a value without a name, or a name used twice. Keyed by row. */
export function checkAttributes(/** @type {AttributeRow[]} */ rows) {
  /** @type {Problems} */
  const problems = {};
  const seen = new Set();
  for (const { key, name } of filled(rows)) {
    if (!name.trim()) problems[`${key}.name`] = "Give this attribute a name.";
    else if (seen.has(name)) problems[`${key}.name`] = "Another attribute has this name.";
    seen.add(name);
  }
  return problems;
}

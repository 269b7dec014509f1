// A reading says what a column is, such as `name[fr]`. This takes one apart for a form, and puts it together again.

/** @typedef {{ kind: string, locale?: string, key?: string, type?: string, mapType?: string, source?: string }} Parts */

/** The kinds of reading in a list that goes into a source. */
export const CONCEPT_KINDS = [
  ["id", "Code"],
  ["name", "Name"],
  ["short_name", "Short name"],
  ["synonyms", "Synonyms"],
  ["description", "Description"],
  ["concept_class", "Class"],
  ["datatype", "Datatype"],
  ["parent", "Parent"],
  ["external_id", "External ID"],
  ["retired", "Retired"],
  ["attr", "Attribute"],
  ["map", "Mapping"],
  ["answers", "Answers"],
  ["members", "Set members"],
  ["ignore", "Leave out"],
];

/** The kinds of reading in a list that goes into a collection. */
export const REFERENCE_KINDS = [
  ["id", "Code"],
  ["source", "Source"],
  ["expression", "Expression"],
  ["ignore", "Leave out"],
];

export const ATTRIBUTE_TYPES = [
  ["", "Text"],
  ["float", "Number"],
  ["int", "Whole number"],
  ["bool", "Yes or no"],
  ["list", "List"],
  ["json", "JSON"],
];

export const hasLanguage = (/** @type {string} */ kind) =>
  ["name", "short_name", "synonyms", "description"].includes(kind);

const PATTERNS = [
  /^(?<kind>name|short_name|synonyms|description)\[(?<locale>[^\]]*)\]$/,
  /^(?<kind>attr):(?<key>.*?)(?::(?<type>float|int|bool|list|json))?$/s,
  /^(?<kind>map):(?<mapType>[^:]*)(?::(?<source>.*))?$/,
];

/** @type {(reading: string) => Parts} */
export const parseReading = (reading) => ({
  kind: reading,
  ...PATTERNS.map((pattern) => pattern.exec(reading)?.groups).find(Boolean),
});

/** @param {Parts} parts */
export function spellReading({ kind, locale, key = "", type, mapType = "", source }) {
  if (kind === "attr") return type ? `attr:${key}:${type}` : `attr:${key}`;
  if (kind === "map") return source ? `map:${mapType}:${source}` : `map:${mapType}`;
  return hasLanguage(kind) && locale ? `${kind}[${locale}]` : kind;
}

/**
 * How the option `columns` names a column: by its title, which survives a change of order, unless that is ambiguous.
 * @param {ColumnReading[]} columns
 * @param {number} index
 */
export function columnKey(columns, index) {
  const plain = (/** @type {ColumnReading} */ { title }) => title.trim().toLowerCase();
  const own = plain(columns[index]);
  const isUnique = columns.filter((column) => plain(column) === own).length === 1;
  return own && isUnique && !own.startsWith("#") ? columns[index].title : `#${index + 1}`;
}

/** @type {(column: ColumnReading, index: number) => string} */
export const columnTitle = ({ title }, index) => title.trim() || `Column ${index + 1}`;

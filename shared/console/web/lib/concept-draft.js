// A concept as the editor holds it, and the actions that turn the stored concept into it.

import { checkAttributes, filled, newKey, toExtras, toRows, valueOf } from "./attributes.js";
import { same } from "./json.js";
import { codeOf, conceptUrl } from "./urls.js";

/**
 * A row's `uri` is where it is stored: relative to the concept for a label, and whole for a mapping.
 * @typedef {{ key: string, uri?: string, text: string, locale: string, type: string, preferred: boolean }} LabelRow
 * @typedef {{ key: string, uri?: string, type: string, source: string, code: string }} MappingRow
 * @typedef {{ key: string, code: string }} ParentRow
 * @typedef {object} Draft
 * @property {string} id
 * @property {string} concept_class
 * @property {string} datatype
 * @property {string} external_id
 * @property {string} comment
 * @property {LabelRow[]} names
 * @property {LabelRow[]} descriptions
 * @property {MappingRow[]} mappings
 * @property {ParentRow[]} parents
 * @property {import("./attributes.js").AttributeRow[]} attributes
 *
 * @typedef {{ method: string, uri: string, body?: object, row?: string }} Step An action, and the row that it saves.
 */

/** @type {(locale: string, type?: string) => LabelRow} */
export const blankLabel = (locale, type = "") => ({ key: newKey(), text: "", locale, type, preferred: false });

/** @type {(source: string) => MappingRow} */
export const blankMapping = (source) => ({ key: newKey(), type: "SAME-AS", source, code: "" });

/** @type {(repo: Repo, parent: string | null) => Draft} */
export const blankDraft = (repo, parent) => ({
  id: "",
  concept_class: "",
  datatype: "N/A",
  external_id: "",
  comment: "",
  names: [{ ...blankLabel(repo.default_locale, "Fully Specified"), preferred: true }],
  descriptions: [],
  mappings: [],
  parents: parent ? [{ key: newKey(), code: parent }] : [],
  attributes: [],
});

/** @type {(labels: Label[], kind: "name" | "description") => LabelRow[]} */
const labelRows = (labels, kind) =>
  labels
    .filter((label) => !label.retired)
    .map((label) => ({
      key: `${kind}:${label.uuid}`,
      uri: `${kind}s/${label.uuid}/`,
      text: label[kind] ?? "",
      locale: label.locale,
      type: label[`${kind}_type`] ?? "",
      preferred: label.locale_preferred,
    }));

/** @type {(concept: Concept, mappings: Mapping[]) => Draft} */
export const draftOf = (concept, mappings) => ({
  id: concept.id,
  concept_class: concept.concept_class,
  datatype: concept.datatype,
  external_id: concept.external_id ?? "",
  comment: "",
  names: labelRows(concept.names, "name"),
  descriptions: labelRows(concept.descriptions, "description"),
  mappings: mappings.map((mapping) => ({
    key: `mapping:${mapping.id}`,
    uri: mapping.url,
    type: mapping.map_type,
    source: mapping.to_source_url ?? "",
    code: mapping.to_concept_code,
  })),
  parents: (concept.parent_concept_urls ?? []).map((url) => ({ key: `parent:${url}`, code: codeOf(url) })),
  attributes: toRows(concept.extras),
});

/** What can be told without the server. A new row that was left empty is no fault: it is not saved. */
export function check(/** @type {Draft} */ draft, /** @type {boolean} */ needsId) {
  const problems = checkAttributes(draft.attributes);
  if (needsId && !draft.id.trim()) problems.id = "Give the concept a code.";
  if (!draft.concept_class.trim()) problems.concept_class = "Choose or type a class.";
  if (!draft.names.some((row) => row.text.trim())) {
    problems[draft.names.length ? `${draft.names[0].key}.text` : "names"] = "A concept needs at least one name.";
  }
  for (const row of [...draft.names, ...draft.descriptions]) {
    if (row.uri && !row.text.trim()) problems[`${row.key}.text`] ??= "Fill this in, or remove the row.";
    if (row.text.trim() && !row.locale.trim()) problems[`${row.key}.locale`] = "Give a language, such as en.";
  }
  for (const row of draft.mappings) {
    if (row.uri && !row.code.trim()) problems[`${row.key}.code`] = "Fill this in, or remove the row.";
    if (!row.uri && row.code.trim() && !row.source.trim())
      problems[`${row.key}.source`] = "Say where the code is from.";
  }
  return problems;
}

/** The entries of `after` that `before` does not have. */
function difference(/** @type {Record<string, unknown>} */ before, /** @type {Record<string, unknown>} */ after) {
  return Object.fromEntries(Object.entries(after).filter(([field, value]) => !same(before[field], value)));
}

/**
 * @template {{ key: string, uri?: string }} Row
 * @param {Row[]} before
 * @param {Row[]} after
 * @param {{ prefix: string, list: string, body: (row: Row) => Record<string, unknown> }} how
 * @returns {Step[]}
 */
function rowSteps(before, after, { prefix, list, body }) {
  const removed = before.filter((old) => old.uri && !after.some((row) => row.key === old.key));
  const saved = after.flatMap((row) => {
    const old = before.find(({ key }) => key === row.key);
    if (!old?.uri) return [{ method: "POST", uri: list, body: body(row), row: row.key }];
    const changes = difference(body(old), body(row));
    return same(changes, {}) ? [] : [{ method: "PATCH", uri: prefix + old.uri, body: changes, row: row.key }];
  });
  return [...removed.map((old) => ({ method: "DELETE", uri: prefix + old.uri })), ...saved];
}

/** @type {(before: Draft, after: Draft, url: string) => Step[]} */
function attributeSteps(before, after, url) {
  const [old, wanted] = [toExtras(before.attributes), toExtras(after.attributes)];
  const uri = (/** @type {string} */ name) => `${url}extras/${encodeURIComponent(name)}/`;
  const removed = Object.keys(old).filter((name) => !Object.hasOwn(wanted, name));
  const saved = filled(after.attributes).filter(
    (row) => !Object.hasOwn(old, row.name) || !same(old[row.name], valueOf(row)),
  );
  return [
    ...removed.map((name) => ({ method: "DELETE", uri: uri(name) })),
    ...saved.map((row) => ({ method: "PUT", uri: uri(row.name), body: { [row.name]: valueOf(row) }, row: row.key })),
  ];
}

/**
 * One action for each row that changed. An error therefore points at its row, and after someone else's save the same
 * actions can be sent again without undoing theirs.
 * @param {string} source The source's URL.
 * @param {Draft | null} stored Null for a new concept.
 * @param {Draft} draft
 * @returns {Step[]}
 */
export function plan(source, stored, draft) {
  const before = stored ?? { ...draft, names: [], descriptions: [], mappings: [], attributes: [] };
  const url = stored ? conceptUrl(source, stored.id) : `${source}concepts/{newConceptId}/`;
  const own = (/** @type {Draft} */ from) => ({
    concept_class: from.concept_class.trim(),
    datatype: from.datatype.trim() || "None",
    external_id: from.external_id.trim() || null,
    parent_concept_urls: from.parents.filter(({ code }) => code.trim()).map(({ code }) => conceptUrl(source, code)),
  });
  const labels = (/** @type {"name" | "description"} */ kind) =>
    rowSteps(
      before[`${kind}s`],
      draft[`${kind}s`].filter((row) => row.text.trim()),
      {
        prefix: url,
        list: `${url}${kind}s/`,
        body: (row) => ({
          [kind]: row.text.trim(),
          locale: row.locale.trim(),
          [`${kind}_type`]: row.type.trim() || null,
          locale_preferred: row.preferred,
        }),
      },
    );
  const mappings = rowSteps(
    before.mappings,
    draft.mappings.filter((row) => row.code.trim()),
    {
      prefix: "",
      list: `${url}mappings/`,
      body: (row) => ({
        map_type: row.type.trim(),
        to_source_url: row.source.trim(),
        to_concept_code: row.code.trim(),
      }),
    },
  );
  const rows = [...labels("name"), ...labels("description"), ...attributeSteps(before, draft, url), ...mappings];
  const comment = draft.comment.trim() ? { update_comment: draft.comment.trim() } : {};
  if (!stored) {
    const body = { id: draft.id.trim() || undefined, ...own(draft), names: [], ...comment };
    return [{ method: "POST", uri: `${source}concepts/`, body }, ...rows];
  }
  const changes = difference(own(stored), own(draft));
  if (same(changes, {}) && !rows.length) return [];
  return [{ method: "PATCH", uri: url, body: { ...changes, ...comment } }, ...rows];
}

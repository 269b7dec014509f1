// What is entered on the import page, and the options of the API that it stands for.

import { Store } from "./store.js";

/** The values of `target` for a repository that the import is to create. Any other is a repository's URL. */
export const NEW_SOURCE = "source";
export const NEW_COLLECTION = "collection";
/** The value of `newOwner` for an organization that the import is to create. Any other is an owner's URL. */
export const NEW_ORG = "organization";

/** The choices that are about one file, and would misread another. */
const FILE_CHOICES = {
  sheet: "",
  encoding: "",
  decimal: "",
  dateOrder: "",
  /** The readings that the user has changed, by the column's title or position. */
  columns: /** @type {Record<string, string>} */ ({}),
  /** Lines of `Title=reading`, for a file that has no preview. */
  typedColumns: "",
  conceptClass: "",
  datatype: "",
  locale: "",
  codeSource: "",
  exportOwner: "",
  exportOwnerType: "Organization",
  exportVersion: "",
};

const TARGET_CHOICES = { target: "", newOwner: "", newOrg: "", newId: "", create: false };

const BLANK = {
  way: "file",
  file: /** @type {File | null} */ (null),
  text: "",
  url: "",
  queue: "",
  update: true,
  ...TARGET_CHOICES,
  ...FILE_CHOICES,
};

/** @typedef {typeof BLANK} Draft */

/** Outlives the screen, so that the file and the choices are still there to correct after a check. */
export const entered = new Store(BLANK);

export const enter = (/** @type {Partial<Draft>} */ changes) => entered.set({ ...entered.value, ...changes });

/** The props of the field that edits one of the draft's values. */
export const bind = (/** @type {keyof Draft} */ name) => ({
  value: entered.value[name],
  onValue: (/** @type {unknown} */ value) => enter({ [name]: value }),
});

/** A file of the same name is taken for a corrected copy, which keeps the choices. */
export function chooseFile(/** @type {File} */ file) {
  enter(file.name === entered.value.file?.name ? { file } : { ...FILE_CHOICES, file });
}

export const chooseWay = (/** @type {string} */ way) => enter({ ...FILE_CHOICES, way });

/** A source and a collection have different readings, so a change between them drops those that were chosen. */
export function chooseTarget(/** @type {string} */ target) {
  const sameKind = isCollection(target) === isCollection(entered.value.target);
  enter(sameKind ? { target } : { target, columns: {} });
}

export const forgetFile = () => enter({ ...FILE_CHOICES, file: null });

/** Keeps the next file from going where the last one went. */
export const startOver = () => enter({ ...TARGET_CHOICES, ...FILE_CHOICES, file: null });

export const isNew = (/** @type {string} */ target) => target === NEW_SOURCE || target === NEW_COLLECTION;

export const isCollection = (/** @type {string} */ target) =>
  target === NEW_COLLECTION || target.split("/")[3] === "collections";

const segment = (/** @type {string} */ id) => encodeURIComponent(id.trim()).replaceAll("%40", "@");

/** The target's URL. It is empty if there is no target, or if a new one is not fully named yet. */
export function targetUrl(/** @type {Draft} */ { target, newOwner, newOrg, newId }) {
  if (!isNew(target)) return target;
  const owner = newOwner === NEW_ORG ? newOrg.trim() && `/orgs/${segment(newOrg)}/` : newOwner;
  return owner && newId.trim() && `${owner}${target}s/${segment(newId)}/`;
}

/** An object as JSON without its empty values, or nothing if none is left. */
function filledJson(/** @type {Record<string, string>} */ values) {
  const filled = Object.entries(values)
    .map(([key, value]) => [key, value.trim()])
    .filter(([, value]) => value);
  return filled.length ? JSON.stringify(Object.fromEntries(filled)) : "";
}

const linesOf = (/** @type {string} */ text) => text.split("\n").filter((line) => line.trim());

/** The title and the reading in a line of `typedColumns`, or nothing if one is missing. */
const splitColumnLine = (/** @type {string} */ line) => /^\s*(.*\S)\s*=\s*(\S.*)$/.exec(line)?.slice(1);

/** @type {(text: string) => Record<string, string>} */
const parseColumnLines = (text) =>
  Object.fromEntries(
    linesOf(text)
      .map(splitColumnLine)
      .filter((pair) => pair !== undefined),
  );

/**
 * The options that the preview and the import share.
 * @param {Draft} draft
 * @returns {Query}
 */
export function optionsOf(draft) {
  const into = targetUrl(draft);
  const owner = draft.exportOwner.trim();
  const defaults = isCollection(draft.target)
    ? filledJson({ source: draft.codeSource })
    : filledJson({ concept_class: draft.conceptClass, datatype: draft.datatype, locale: draft.locale });
  return {
    into,
    create: isNew(draft.target) ? Boolean(into) : draft.create,
    columns: filledJson({ ...draft.columns, ...parseColumnLines(draft.typedColumns) }),
    defaults,
    sheet: draft.sheet,
    encoding: draft.encoding,
    decimal: draft.decimal,
    date_order: draft.dateOrder,
    owner,
    owner_type: owner && draft.exportOwnerType,
    version: draft.exportVersion.trim(),
  };
}

export const pastedFile = (/** @type {string} */ text) => (text.trim() ? new File([text], "pasted text") : null);

/**
 * The file to import, or its URL. Throws what is still to be entered.
 * @param {Draft} draft
 */
export function contentOf(draft) {
  const { way, file, text, url, target } = draft;
  const content = way === "file" ? file : way === "url" ? url.trim() : pastedFile(text);
  if (!content)
    throw new Error(
      { file: "Choose a file first.", url: "Give the file's URL first." }[way] ?? "Paste some rows first.",
    );
  if (isNew(target) && !targetUrl(draft)) throw new Error(`Give the new ${target} an owner and an ID first.`);
  const unclear = linesOf(draft.typedColumns).find((line) => !splitColumnLine(line));
  if (unclear) throw new Error(`Under Columns, write “${unclear}” as a title, an equals sign and a reading.`);
  return content;
}

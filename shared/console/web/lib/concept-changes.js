// What differs between two versions of a concept.

import { language } from "./format.js";
import { codeOf } from "./urls.js";

/** @typedef {{ what: string, before?: string, after?: string }} Change */

/**
 * Every fact about a concept, under a key that it keeps from version to version.
 * @param {Concept} concept
 */
function facts(concept) {
  /** @type {Map<string, { what: string, value: string }>} */
  const found = new Map();
  /** @type {(what: string, value: string | null, key?: string) => unknown} */
  const add = (what, value, key = what) => value && found.set(key, { what, value });
  add("Status", concept.retired ? ["Retired", concept.retire_reason].filter(Boolean).join(": ") : "Active");
  add("Class", concept.concept_class);
  add("Datatype", concept.datatype);
  add("External ID", concept.external_id);
  for (const label of [...concept.names, ...concept.descriptions].filter(({ retired }) => !retired)) {
    const what = label.name === undefined ? "Description" : "Name";
    const type = label.name_type ?? label.description_type;
    const notes = [language(label.locale), type, label.locale_preferred && "preferred", label.external_id];
    // The isolates keep right-to-left text from reordering the notes after it.
    add(
      what,
      `\u2068${label.name ?? label.description}\u2069 (${notes.filter(Boolean).join(", ")})`,
      what + label.uuid,
    );
  }
  for (const url of concept.parent_concept_urls ?? []) add("Parent", codeOf(url), `Parent ${codeOf(url)}`);
  for (const [name, value] of Object.entries(concept.extras ?? {})) add(`Attribute ${name}`, JSON.stringify(value));
  return found;
}

/** @type {(before: Concept | undefined, after: Concept) => Change[]} */
export function changesBetween(before, after) {
  const [old, now] = [before ? facts(before) : new Map(), facts(after)];
  return [...new Set([...now.keys(), ...old.keys()])]
    .map((key) => ({
      what: (now.get(key) ?? old.get(key)).what,
      before: old.get(key)?.value,
      after: now.get(key)?.value,
    }))
    .filter((change) => change.before !== change.after);
}

// Sends the editor's actions as one atomic mutation, and places its errors beside the fields.

import { ApiError, readProblems, send } from "./api.js";
import { newKey } from "./attributes.js";

const MUTATION = `mutation Save($id: Int, $input: [ConceptBulkActionInput!]!, $expectedVersion: String) {
  conceptBulkActions(id: $id, input: $input, expectedVersion: $expectedVersion) {
    ok conceptUri errors { index statusCode message details }
  }
}`;

/** The editor's field for each of the API's. */
const ROW_FIELDS = new Map(
  Object.entries({
    name: "text",
    description: "text",
    locale: "locale",
    name_type: "type",
    description_type: "type",
    map_type: "type",
    to_source_url: "source",
    to_concept_code: "code",
    to_concept_url: "code",
  }),
);
const CONCEPT_FIELDS = new Map(
  Object.entries({
    id: "id",
    concept_class: "concept_class",
    datatype: "datatype",
    data_type: "datatype",
    external_id: "external_id",
    parent_concept_urls: "parents",
    names: "names",
    descriptions: "descriptions",
  }),
);

/** @typedef {{ index: number, statusCode: number | null, message: string, details: unknown }} ActionError */

/**
 * What belongs to no field stands under `form`.
 * @param {ActionError[]} errors
 * @param {import("./concept-draft.js").Step[]} steps
 */
function locate(errors, steps) {
  /** @type {Problems} */
  const problems = {};
  /** @type {(place: string, message: string) => void} */
  const add = (place, message) => {
    if (!problems[place]?.includes(message)) problems[place] = [problems[place], message].join(" ").trim();
  };
  for (const { index, message, details } of errors) {
    const row = steps[index]?.row;
    const { general, fields } = readProblems(details);
    if (!Object.keys(fields).length) add(row ?? "form", general ?? message);
    for (const [field, said] of Object.entries(fields)) {
      if (row) add(ROW_FIELDS.has(field) ? `${row}.${ROW_FIELDS.get(field)}` : row, said);
      else add(CONCEPT_FIELDS.get(field) ?? "form", said);
    }
  }
  return problems;
}

/** The request whose answer never came. Sending it again with the same key cannot apply it twice. */
let unanswered = { body: "", key: "" };

/**
 * @param {import("./concept-draft.js").Step[]} steps
 * @param {Concept | null} stored The concept that the steps were planned against.
 * @returns {Promise<{ url?: string, stale?: boolean, problems?: Problems }>}
 */
export async function saveConcept(steps, stored) {
  const input = steps.map(({ method, uri, body }) => ({ method, uri, body }));
  const variables = { id: stored?.versioned_object_id, expectedVersion: stored?.version, input };
  const body = JSON.stringify({ query: MUTATION, variables });
  if (unanswered.body !== body) unanswered = { body, key: newKey() };
  const reply = await send("POST", "/graphql/", { body, headers: { "Idempotency-Key": unanswered.key } });
  const result = reply.data?.conceptBulkActions;
  if (!result) throw new ApiError(400, { detail: reply.errors?.[0]?.message });
  /** @type {ActionError[]} */
  const errors = result.errors ?? [];
  if (!errors.some(({ statusCode }) => (statusCode ?? 0) >= 500)) unanswered = { body: "", key: "" };
  if (result.ok) return { url: result.conceptUri };
  return {
    stale: Boolean(stored) && errors.some(({ statusCode }) => statusCode === 409),
    problems: locate(errors, steps),
  };
}

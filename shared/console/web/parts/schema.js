// A schema of the OpenAPI document, as a list of its fields. A field that has fields of its own opens on request.

import { useState } from "preact/hooks";
import { html } from "../lib/html.js";

/** @typedef {Record<string, Schema>} Schemas */

const nameOf = (/** @type {string} */ ref) => ref.split("/").at(-1) ?? "";
const alternativesOf = (/** @type {Schema} */ schema) =>
  (schema.anyOf ?? schema.oneOf ?? schema.allOf ?? []).filter((one) => one.enum?.[0] !== null);

/** @type {(schema: Schema) => string} */
function typeOf(schema) {
  if (schema.$ref) return nameOf(schema.$ref);
  if (schema.items) return `list of ${typeOf(schema.items)}`;
  const type = schema.enum?.join(" or ") ?? schema.type ?? (alternativesOf(schema).map(typeOf).join(" or ") || "any");
  return schema.nullable ? `${type} or null` : type;
}

/** @type {(schema: Schema, schemas: Schemas) => [string, Schema][]} The fields of it, or of its first form with any. */
function fieldsOf(schema, schemas) {
  if (schema.$ref) return fieldsOf(schemas[nameOf(schema.$ref)], schemas);
  if (schema.properties) return Object.entries(schema.properties);
  const inner = schema.items ? [schema.items] : alternativesOf(schema);
  return inner.map((one) => fieldsOf(one, schemas)).find((fields) => fields.length) ?? [];
}

/** @param {{ name: string, schema: Schema, schemas: Schemas }} props */
export function SchemaView({ name, schema, schemas }) {
  const [isOpen, setOpen] = useState(false);
  const fields = fieldsOf(schema, schemas);
  const line = html`<code>${name}</code> <span class="muted">${typeOf(schema)}</span> ${schema.description}`;
  if (!fields.length) return html`<div>${line}</div>`;
  return html`
    <details class="schema" onToggle=${(/** @type {Event} */ event) => setOpen(/** @type {HTMLDetailsElement} */ (event.currentTarget).open)}>
      <summary>${line}</summary>
      ${isOpen && fields.map(([field, own]) => html`<${SchemaView} key=${field} name=${field} schema=${own} schemas=${schemas} />`)}
    </details>
  `;
}

/** @param {{ operation: Operation, schemas: Schemas }} props What a route takes, and what it answers. */
export function OperationSchemas({ operation, schemas }) {
  const body = operation.requestBody?.content["application/json"].schema;
  const replies = Object.entries(operation.responses).flatMap(([status, { content }]) =>
    Object.entries(content ?? {}).map(([type, { schema }]) => ({ name: `${status} ${type}`, schema })),
  );
  return [...(body ? [{ name: "Request", schema: body }] : []), ...replies].map(
    ({ name, schema }) => html`<${SchemaView} key=${name} name=${name} schema=${schema} schemas=${schemas} />`,
  );
}

// The form that sends one of the API's requests, and shows the reply.

import { useState } from "preact/hooks";
import { API, exchange } from "../lib/api.js";
import { html } from "../lib/html.js";
import { parseExact } from "../lib/json.js";
import { useAction } from "../lib/load.js";
import { session } from "../lib/session.js";
import { withQuery } from "../lib/urls.js";
import { Button, Field, Form } from "./fields.js";
import { OperationSchemas } from "./schema.js";
import { Refusal } from "./states.js";
import { Badge, Copyable } from "./text.js";

/** @typedef {{ status: number, milliseconds: number, headers: string, text: string }} Answer */

const SHOWN_CHARACTERS = 100_000;
const SHOWN_HEADERS = ["num_found", "num_returned", "pages", "next", "previous", "location"];
const BOOLEANS = [
  ["", ""],
  ["true", "true"],
  ["false", "false"],
];

const quoted = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @type {(method: string, url: string, body?: string) => string} */
const asCurl = (method, url, body) =>
  [
    "curl",
    method !== "GET" && `-X ${method}`,
    quoted(API + url),
    session.value.user && '-H "Authorization: Token $TERMVAULT_TOKEN"',
    body && `--json ${quoted(body.replace(/\n\s*/g, " "))}`,
  ]
    .filter(Boolean)
    .join(" ");

/** @param {Response} reply */
async function readable(reply) {
  const type = reply.headers.get("Content-Type") ?? "text";
  if (!/json|text/.test(type)) return `A file of the type ${type}`;
  const text = await reply.text();
  const laidOut = text && type.includes("json") ? JSON.stringify(parseExact(text), null, 2) : text;
  return laidOut.length > SHOWN_CHARACTERS
    ? `${laidOut.slice(0, SHOWN_CHARACTERS)}\n… and more, which is not shown`
    : laidOut;
}

/** @param {{ answer: Answer }} props */
const Reply = ({ answer: { status, milliseconds, headers, text } }) => html`
  <p role="status"><${Badge} tone=${status < 400 ? "good" : "bad"}>Status ${status}<//> <span class="muted">in ${milliseconds} ms</span></p>
  ${(headers || text) && html`<pre class="reply" tabindex="0" role="group" aria-label="Reply">${[headers, text].filter(Boolean).join("\n\n")}</pre>`}
`;

/** @param {{ operations: Operation[], schemas: Record<string, Schema> }} props The forms of one route. */
export function TryIt({ operations, schemas }) {
  const [chosen, choose] = useState("0");
  const [values, setValues] = useState(/** @type {Record<string, string>} */ ({}));
  const [typed, setTyped] = useState(/** @type {string | undefined} */ (undefined));
  const [answer, setAnswer] = useState(/** @type {Answer | null} */ (null));
  const { method, path, parameters, requestBody } = operations[Number(chosen)];
  const body = requestBody && (typed ?? JSON.stringify(requestBody.content["application/json"].example, null, 2));
  const valueOf = (/** @type {Parameter} */ parameter) => values[`${parameter.in} ${parameter.name}`] ?? "";
  const [inPath, inQuery] = ["path", "query"].map((place) => parameters.filter((parameter) => parameter.in === place));
  const url = withQuery(
    inPath.reduce(
      (filled, one) => (valueOf(one) ? filled.replace(`{${one.name}}`, encodeURIComponent(valueOf(one))) : filled),
      path,
    ),
    Object.fromEntries(inQuery.map((parameter) => [parameter.name, valueOf(parameter)])),
  );
  const send = useAction(async () => {
    const missing = inPath.find((parameter) => !valueOf(parameter));
    if (missing) throw new Error(`Fill in ${missing.name} first.`);
    const started = performance.now();
    const reply = await exchange(method, url, { body });
    const milliseconds = Math.round(performance.now() - started);
    const headers = SHOWN_HEADERS.filter((name) => reply.headers.get(name)).map(
      (name) => `${name}: ${reply.headers.get(name)}`,
    );
    setAnswer({ status: reply.status, milliseconds, headers: headers.join("\n"), text: await readable(reply) });
  });
  const field = (/** @type {Parameter} */ parameter) => html`
    <${Field} key=${parameter.name} label=${parameter.name} hint=${parameter.description} value=${valueOf(parameter)}
      options=${parameter.schema.type === "boolean" ? BOOLEANS : undefined}
      onValue=${(/** @type {string} */ value) => setValues({ ...values, [`${parameter.in} ${parameter.name}`]: value })} />
  `;
  const forms = operations.map((one, index) => [String(index), `${one.method} ${one.path}`]);
  return html`
    <${Form} onSubmit=${send.run} failure=${send.error}>
      ${forms.length > 1 && html`<${Field} label="Request" class="mono" options=${forms} value=${chosen} onValue=${choose} />`}
      ${inPath.length > 0 && html`<div class="field-grid four">${inPath.map(field)}</div>`}
      ${
        inQuery.length > 0 &&
        html`<details open=${inQuery.length <= 4}>
        <summary>Query parameters (${inQuery.length})</summary>
        <div class="field-grid four">${inQuery.map(field)}</div>
      </details>`
      }
      ${body !== undefined && html`<${Field} label="Body" class="mono" rows=${6} dir="ltr" spellcheck=${false} value=${body} onValue=${setTyped} />`}
      <${OperationSchemas} operation=${operations[Number(chosen)]} schemas=${schemas} />
      <${Copyable} what="curl command" text=${asCurl(method, url, body)} />
      <${Refusal} error=${send.error} />
      <div class="actions">
        <${Button} type="submit" kind=${method === "DELETE" ? "danger" : "primary"} busy=${send.busy}>Send<//>
        ${method !== "GET" && html`<span class="hint">This is a real request, made in your name.</span>`}
      </div>
      ${answer && html`<${Reply} answer=${answer} />`}
    <//>
  `;
}

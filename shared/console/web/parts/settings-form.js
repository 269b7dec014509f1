// The form that creates or changes an organization or a repository, with its custom attributes.

import { useState } from "preact/hooks";
import { ApiError, send } from "../lib/api.js";
import { checkAttributes, toExtras, toRows } from "../lib/attributes.js";
import { html } from "../lib/html.js";
import { useAction } from "../lib/load.js";
import { Button, Form, NotSaved, useValues } from "./fields.js";
import { AttributeRows } from "./rows.js";

export const ID_HINT = "Part of its address, so it cannot change. Letters, digits and - . _ @";

/**
 * @template {Record<string, string>} Values
 * @param {object} props
 * @param {Values} props.initial
 * @param {Extras | null} [props.extras]
 * @param {(values: Values) => { method: string, path: string, body: object }} props.request
 * @param {(saved: { url: string }) => unknown} props.onSaved
 * @param {string} props.confirm
 * @param {string} props.back Where Cancel leads.
 * @param {(bind: (name: keyof Values & string) => object) => Children} props.show
 */
export function SettingsForm({ initial, extras, request, onSaved, confirm, back, show }) {
  const { values, bind } = useValues(initial);
  const [attributes, setAttributes] = useState(() => toRows(extras));
  const save = useAction(async () => {
    const problems = checkAttributes(attributes);
    if (Object.keys(problems).length) throw new ApiError(400, problems);
    const { method, path, body } = request(values);
    await onSaved(await send(method, path, { body: { ...body, extras: toExtras(attributes) } }));
  });
  return html`
    <div class="narrow">
      <${Form} onSubmit=${save.run} failure=${save.error}>
        <${NotSaved} error=${save.error} values=${values} />
        ${show((name) => bind(name, save.error))}
        <${AttributeRows} rows=${attributes} onRows=${setAttributes} problems=${save.error instanceof ApiError ? save.error.fields : {}} />
        <div class="actions">
          <${Button} type="submit" kind="primary" busy=${save.busy}>${confirm}<//>
          <a class="button" href="#${back}">Cancel</a>
        </div>
      <//>
    </div>
  `;
}

// Form controls, each with its label, hint and error.

import { useEffect, useId, useRef, useState } from "preact/hooks";
import { ApiError } from "../lib/api.js";
import { html } from "../lib/html.js";
import { Icon } from "./icon.js";
import { Notice } from "./states.js";

/**
 * A text input; a text area if it has `rows`; a menu if it has `options`. Other props go to the control.
 * @param {object} props
 * @param {string} props.label
 * @param {string} props.value
 * @param {(value: string) => void} props.onValue
 * @param {Children} [props.hint]
 * @param {string} [props.problem]
 * @param {boolean} [props.optional]
 * @param {number} [props.rows]
 * @param {[value: string, title: string][]} [props.options]
 */
export function Field({ label, value, onValue, hint, problem, optional, options, ...rest }) {
  const id = useId();
  const control = {
    id,
    value,
    onInput: (/** @type {ControlEvent} */ event) => onValue(event.currentTarget.value),
    "aria-invalid": problem ? "true" : undefined,
    "aria-describedby": problem || hint ? `${id}-note` : undefined,
    ...rest,
  };
  return html`
    <div class="field">
      <label for=${id}>${label}${optional && html`<span class="muted"> (optional)</span>`}</label>
      ${
        options
          ? html`<select ...${control}>${options.map(([key, title]) => html`<option value=${key}>${title}</option>`)}</select>`
          : html`<${rest.rows ? "textarea" : "input"} dir="auto" autocomplete="off" ...${control} />`
      }
      ${(problem || hint) && html`<p id="${id}-note" class=${problem ? "problem" : "hint"}>${problem || hint}</p>`}
    </div>
  `;
}

/** @param {{ label: Children, hint?: string, checked: boolean, onValue: (checked: boolean) => void }} props */
export const Check = ({ label, hint, checked, onValue }) => html`
  <label class="check">
    <input type="checkbox" checked=${checked} onChange=${(/** @type {ControlEvent} */ event) => onValue(event.currentTarget.checked)} />
    <span>${label}${hint && html`<span class="hint">${hint}</span>`}</span>
  </label>
`;

/** @param {{ label: string, options: [string, string][], value: string, onValue: (value: string) => void }} props */
export function Segments({ label, options, value, onValue }) {
  const name = useId();
  return html`
    <div class="segments" role="radiogroup" aria-label=${label}>
      ${options.map(
        ([key, title]) =>
          html`<label><input type="radio" name=${name} checked=${key === value} onChange=${() => onValue(key)} />${title}</label>`,
      )}
    </div>
  `;
}

/** @param {{ id: string, values: string[], title?: (value: string) => string }} props */
export const Suggestions = ({ id, values, title }) => html`
  <datalist id=${id}>${[...new Set(values)].map((value) => html`<option value=${value}>${title?.(value)}</option>`)}</datalist>
`;

/**
 * A button that stays focusable while its work runs, so that the keyboard keeps its place.
 * @param {{ busy?: boolean, kind?: string, icon?: string, children: Children }} props
 */
export const Button = ({ busy, kind = "", icon, children, ...rest }) => html`
  <button type="button" class="button ${kind}" aria-disabled=${busy} ...${rest}>
    ${busy ? html`<i class="spinner" />` : icon && html`<${Icon} name=${icon} />`}${children}
  </button>
`;

/**
 * A form that, after each new `failure`, moves to the first thing that is wrong.
 * @param {{ onSubmit: () => void, failure?: unknown, children: Children }} props
 */
export function Form({ onSubmit, failure, children }) {
  const form = useRef(/** @type {HTMLFormElement | null} */ (null));
  useEffect(() => {
    const find = (/** @type {string} */ selector) => form.current?.querySelector(selector);
    const wrong =
      failure && (find("[aria-invalid]") ?? find(".problem[tabindex]") ?? find(".notice.bad, .notice.warn"));
    if (!(wrong instanceof HTMLElement)) return;
    wrong.focus({ preventScroll: true });
    wrong.scrollIntoView({ block: "center" });
  }, [failure]);
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    onSubmit();
  };
  return html`<form ref=${form} class="stack" noValidate onSubmit=${submit}>${children}</form>`;
}

/**
 * The state of a form whose fields are named as the API names them.
 * @template {Record<string, string>} Values
 * @param {Values} initial
 */
export function useValues(initial) {
  const [values, setValues] = useState(initial);
  return {
    values,
    /**
     * A field's props, with what `error` says about it.
     * @param {keyof Values & string} name
     * @param {Error} [error]
     */
    bind: (name, error) => ({
      value: values[name],
      onValue: (/** @type {string} */ value) => setValues((last) => ({ ...last, [name]: value })),
      problem: error instanceof ApiError ? error.fields[name] : undefined,
    }),
  };
}

/**
 * Says that a form was not saved, and why, unless its fields say that themselves.
 * @param {{ error?: Error, values: object }} props
 */
export function NotSaved({ error, values }) {
  if (!error) return null;
  const fields = error instanceof ApiError ? Object.keys(error.fields) : [];
  const marked = fields.length && fields.every((field) => field in values);
  return html`<${Notice} tone="bad" title="Nothing was saved">${marked ? "Correct the marked fields and try again." : error.message}<//>`;
}

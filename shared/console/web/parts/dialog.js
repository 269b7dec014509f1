// A modal form. The browser's own dialog holds the focus and closes on Escape.

import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { html } from "../lib/html.js";
import { Button, Form } from "./fields.js";

/**
 * @param {object} props
 * @param {string} props.title
 * @param {string} [props.confirm] The title of the button that runs `action`.
 * @param {boolean} [props.danger]
 * @param {{ run: () => void, busy: boolean, error?: Error }} props.action
 * @param {() => void} props.onClose
 * @param {Children} props.children
 */
export function Dialog({ title, confirm, danger, action, onClose, children }) {
  const id = useId();
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return html`
    <dialog ref=${dialog} aria-labelledby=${id} onClose=${onClose}>
      <${Form} onSubmit=${action.run} failure=${action.error}>
        <h2 id=${id}>${title}</h2>
        ${children}
        <div class="actions">
          <${Button} onClick=${onClose}>Close<//>
          ${confirm && html`<${Button} type="submit" kind=${danger ? "danger" : "primary"} busy=${action.busy}>${confirm}<//>`}
        </div>
      <//>
    </dialog>
  `;
}

/**
 * A button and the dialog that it opens. Other props go to the button.
 * @param {{ dialog: (close: () => void) => Children, children: Children }} props
 */
export function Opens({ dialog, children, ...rest }) {
  const [open, setOpen] = useState(false);
  return html`<${Button} ...${rest} onClick=${() => setOpen(true)}>${children}<//>${open && dialog(() => setOpen(false))}`;
}

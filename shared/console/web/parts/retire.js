// The dialog that retires a concept, or brings it back.

import { useState } from "preact/hooks";
import { send } from "../lib/api.js";
import { html } from "../lib/html.js";
import { useAction } from "../lib/load.js";
import { Dialog } from "./dialog.js";
import { Field } from "./fields.js";
import { announce } from "./shell.js";
import { Refusal } from "./states.js";

/** @param {{ concept: Concept, onDone: () => void, onClose: () => void }} props */
export function Retire({ concept: { url, retired }, onDone, onClose }) {
  const [reason, setReason] = useState("");
  const verb = retired ? "Reactivate" : "Retire";
  const action = useAction(async () => {
    const said = reason.trim() || undefined;
    if (retired) await send("PUT", `${url}reactivate/`, { body: { update_comment: said } });
    else await send("DELETE", url, { body: { retire_reason: said, update_comment: said } });
    announce(`${verb}d the concept`);
    onDone();
    onClose();
  });
  return html`
    <${Dialog} title="${verb} this concept?" confirm=${verb} danger=${!retired} action=${action} onClose=${onClose}>
      <p>${retired ? "It will show in lists and searches again." : "It leaves lists and searches, keeps its code and history, and can be reactivated."}</p>
      <${Field} label="Reason" optional value=${reason} onValue=${setReason} />
      <${Refusal} error=${action.error} />
    <//>
  `;
}

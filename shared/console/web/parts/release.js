// The dialog that makes a version of a repository, and the buttons that download one.

import { useState } from "preact/hooks";
import { send } from "../lib/api.js";
import { downloadExport } from "../lib/download.js";
import { html } from "../lib/html.js";
import { useAction } from "../lib/load.js";
import { Dialog } from "./dialog.js";
import { Button, Check, Field, NotSaved, useValues } from "./fields.js";
import { announce } from "./shell.js";

/** @param {{ place: Place, onClose: () => void }} props */
export function Release({ place: { repo, versions, reload }, onClose }) {
  const next = versions[0]?.id.replace(/\d+$/, (last) => String(Number(last) + 1).padStart(last.length, "0"));
  const { values, bind } = useValues({ id: next === versions[0]?.id ? (next ? "" : "v1.0") : next, description: "" });
  const [released, setReleased] = useState(true);
  const action = useAction(async () => {
    const id = values.id.trim();
    await send("POST", `${repo.url}versions/`, { body: { ...values, id, released } });
    announce(`${released ? "Released" : "Saved"} ${id}`);
    reload();
    onClose();
  });
  return html`
    <${Dialog} title="Release a version" confirm=${released ? "Release" : "Save as draft"} action=${action} onClose=${onClose}>
      <p>A version freezes the content as it is now. Later edits never change it.</p>
      <${NotSaved} error=${action.error} values=${values} />
      <${Field} label="Version ID" ...${bind("id", action.error)} />
      <${Field} label="Release notes" optional rows=${3} ...${bind("description", action.error)} />
      <${Check} label="Mark as released" hint="The newest released version is the one that other systems get as latest."
        checked=${released} onValue=${setReleased} />
    <//>
  `;
}

/** @param {{ repo: Repo, version: string }} props */
export function ExportButtons({ repo, version }) {
  return html`
    <${ExportButton} repo=${repo} version=${version} format="zip" text="Export" label="Export ${version}" />
    <${ExportButton} repo=${repo} version=${version} format="csv" text="CSV" label="CSV of ${version}" />
    <${ExportButton} repo=${repo} version=${version} format="xlsx" text="Excel" label="Excel workbook of ${version}" />
  `;
}

/** @param {{ repo: Repo, version: string, format: import("../lib/download.js").ExportFormat, text: string, label: string }} props */
function ExportButton({ repo, version, format, text, label }) {
  const action = useAction(() => downloadExport(repo, version, format));
  return html`
    <${Button} kind="small" icon="download" busy=${action.busy} onClick=${action.run} aria-label=${label}>${text}<//>
    ${action.error && html`<p class="problem" role="alert">${action.error.message}</p>`}
  `;
}

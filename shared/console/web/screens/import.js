// Starts an import or its check, from a file, pasted text or a URL.

import { useLayoutEffect, useState } from "preact/hooks";
import { number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { bind, chooseFile, chooseTarget, chooseWay, enter, entered, isNew, targetUrl } from "../lib/import-draft.js";
import { usePreview } from "../lib/import-preview.js";
import { inPageTerms, submit } from "../lib/imports.js";
import { useAction } from "../lib/load.js";
import { changed, go, replace } from "../lib/location.js";
import { useStore } from "../lib/store.js";
import { Button, Check, Field, Form, Segments } from "../parts/fields.js";
import { Icon } from "../parts/icon.js";
import { createTitle, MissingRepos, Warnings } from "../parts/import-notices.js";
import { ImportOptions } from "../parts/import-options.js";
import { FirstRows } from "../parts/import-rows.js";
import { Card, Page } from "../parts/page.js";
import { Loading, Notice, Refusal } from "../parts/states.js";
import { TaskList } from "../parts/task-list.js";

/** @typedef {import("../lib/import-draft.js").Draft} Draft */

const TEMPLATE = new URL("../template.csv", import.meta.url).href;
const WAYS = [
  ["file", "File"],
  ["text", "Paste text"],
  ["url", "URL"],
];

/** @param {{ file: File | null }} props */
function DropZone({ file }) {
  const [over, setOver] = useState(false);
  const size =
    file && (file.size < 1e6 ? `${number(Math.ceil(file.size / 1e3))} kB` : `${(file.size / 1e6).toFixed(1)} MB`);
  const take = (/** @type {ControlEvent} */ { currentTarget: input }) => {
    if (input.files?.[0]) chooseFile(input.files[0]);
    // Or choosing the same file again, once it is corrected, would not count as a change.
    input.value = "";
  };
  // The input covers the zone, so the browser itself takes the drop and opens the chooser.
  return html`
    <div class="drop ${over || file ? "active" : ""} ${file ? "filled" : ""}">
      <input type="file" aria-label="File to import" onDragEnter=${() => setOver(true)} onDragLeave=${() => setOver(false)}
        onDrop=${() => setOver(false)} onChange=${take} />
      <span class="medal"><${Icon} name=${file ? "file" : "upload"} /></span>
      <strong><bdi>${file?.name ?? "Drop a file here, or choose one"}</bdi></strong>
      <span class="muted">${file ? `${size}. Drop or choose another to replace it.` : "CSV, Excel, JSON Lines or zip, up to 500\u00a0MB"}</span>
    </div>
  `;
}

/** @param {{ draft: Draft }} props */
const Content = ({ draft: { way, file } }) => html`
  <${Segments} label="Import from" options=${WAYS} value=${way} onValue=${chooseWay} />
  <div hidden=${way !== "file"}><${DropZone} file=${file} /></div>
  ${
    way === "text" &&
    html`<${Field} label="Rows" class="mono" rows=${8} dir="ltr" spellcheck=${false} ...${bind("text")}
    hint="CSV, JSON Lines, or cells copied from a spreadsheet with their header." />`
  }
  ${
    way === "url" &&
    html`<${Field} label="The file's URL" type="url" placeholder="https://" ...${bind("url")}
    hint="The server fetches it, so it must be public. It has no preview." />`
  }
`;

/**
 * What stands in the way of the import, as one message.
 * @param {{ draft: Draft, preview: Preview }} props
 */
function Obstacle({ draft, preview: { missing, problem, needs } }) {
  if (missing.length && !draft.create && !isNew(draft.target)) {
    const offer = html`<${Button} icon="plus" onClick=${() => enter({ create: true })}>${createTitle(missing)} with this import<//>`;
    return html`<${MissingRepos} urls=${missing} actions=${offer} />`;
  }
  // A list without a target is not at fault, and the target's own control asks for one.
  if (!problem || (needs === "into" && !targetUrl(draft))) return null;
  return html`<${Notice} tone="warn" title="The file cannot be imported like this"><bdi>${inPageTerms(problem)}</bdi><//>`;
}

/** @param {{ draft: Draft } & ReturnType<typeof usePreview>} props */
function Reading({ draft, preview, error, busy, awaitsFirst }) {
  if (awaitsFirst) return html`<${Loading} />`;
  const isChanged = Object.keys(draft.columns).length > 0;
  const hasColumns = Boolean(preview?.columns.length);
  return html`
    <${ImportOptions} draft=${draft} preview=${preview} />
    ${error ? html`<${Refusal} error=${error} />` : preview && html`<${Obstacle} draft=${draft} preview=${preview} />`}
    ${
      (draft.way === "url" || preview === null || Boolean(draft.typedColumns)) &&
      html`<${Field} label="Columns" optional class="mono" rows=${3} dir="ltr" spellcheck=${false} ...${bind("typedColumns")}
      hint="How a column is to be read, one a line, such as Libellé=name[fr] or Notes=ignore." />`
    }
    ${preview === null && html`<${Notice}>This file is too large for a preview. Check first shows how it is read.<//>`}
    ${
      (hasColumns || isChanged) &&
      html`<div class="columns-head">
        <div><h2>Columns</h2><p class="hint">The file's first rows, and how each column is read.</p></div>
        ${isChanged && html`<${Button} kind="small" onClick=${() => enter({ columns: {} })}>Reset the columns<//>`}
      </div>`
    }
    ${hasColumns && html`<${FirstRows} preview=${preview} busy=${busy} />`}
    <${Warnings} warnings=${preview?.warnings} />
  `;
}

const hasContent = (/** @type {Draft} */ { way, file, text, url }) =>
  Boolean({ file, text: text.trim(), url: url.trim() }[way]);

/** @param {{ draft: Draft }} props */
function ImportForm({ draft }) {
  const reading = usePreview(draft);
  const [dryRun, setDryRun] = useState(true);
  const start = useAction(async (/** @type {boolean} */ checkOnly) => {
    setDryRun(checkOnly);
    go(await submit(entered.value, checkOnly));
  });
  return html`
    <${Form} onSubmit=${() => start.run(true)} failure=${start.error}>
      <${Content} draft=${draft} />
      ${hasContent(draft) && html`<${Reading} draft=${draft} ...${reading} />`}
      <div class="field-grid">
        <${Field} label="Queue" optional hint="Files in the same queue run one after another." ...${bind("queue")} />
        <div class="import-checks">
          <${Check} label="Update existing" hint="Otherwise, what exists already is left as it is."
            checked=${draft.update} onValue=${bind("update").onValue} />
          ${
            !isNew(draft.target) &&
            html`<${Check} label="Create what is missing" hint="The sources, collections and organizations that the rows go into."
            checked=${draft.create} onValue=${bind("create").onValue} />`
          }
        </div>
      </div>
      <${Refusal} error=${start.error} />
      <div class="actions">
        <${Button} type="submit" kind="primary" icon="check" busy=${start.busy && dryRun}>Check first<//>
        <${Button} icon="upload" busy=${start.busy && !dryRun} onClick=${() => start.run(false)}>Import now<//>
      </div>
    <//>
  `;
}

const HowItWorks = () => html`
  <${Card} title="How it works">
    <ol class="steps">
      <li><strong>Choose a file.</strong> A list of codes and names will do. The template also has rows for sources and organizations.</li>
      <li><strong>Check first.</strong> You see what each row would do, and nothing is written.</li>
      <li><strong>Import.</strong> A bad row fails alone, with its number and the reason.</li>
    </ol>
    <a class="button" href=${TEMPLATE} download="termvault-template.csv"><${Icon} name="download" />CSV template</a>
  <//>
`;

/** Takes the choices that a link brings out of the URL, so that coming back does not undo what the user chose since. */
function useLinkedChoices(/** @type {URLSearchParams} */ query) {
  const into = query.get("into");
  const create = query.has("create");
  useLayoutEffect(() => {
    if (into) chooseTarget(into);
    if (create) enter({ create });
    if (into || create) replace(changed({ into: null, create: null }));
  }, [into, create]);
}

/** @param {ScreenProps} props */
export default function Import({ query }) {
  const draft = useStore(entered);
  useLinkedChoices(query);
  const isEmpty = !hasContent(draft);
  return html`
    <${Page} title="Import" lead="Load concepts, mappings and whole dictionaries from a spreadsheet or an OCL file.">
      <div class=${isEmpty ? "with-side" : ""}>
        <${Card}><${ImportForm} draft=${draft} /><//>
        ${isEmpty && html`<${HowItWorks} />`}
      </div>
      <${TaskList} query=${query} />
    <//>
  `;
}

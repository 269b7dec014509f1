// One import or check: its progress, and what became of each row.

import { useEffect } from "preact/hooks";
import { send } from "../lib/api.js";
import { download } from "../lib/download.js";
import { count, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { entered, forgetFile } from "../lib/import-draft.js";
import { IMPORTS, inPageTerms, isRunning, OUTCOMES, submit, submitted, tally } from "../lib/imports.js";
import { useAction, useGet, usePage, usePolling } from "../lib/load.js";
import { changed, go } from "../lib/location.js";
import { columnTitle } from "../lib/readings.js";
import { refreshSession } from "../lib/session.js";
import { decode, withQuery } from "../lib/urls.js";
import { match } from "../routes.js";
import { Button } from "../parts/fields.js";
import { createTitle, MissingRepos, Warnings } from "../parts/import-notices.js";
import { Card, Page } from "../parts/page.js";
import { Empty, loaded, Notice, Refusal } from "../parts/states.js";
import { PagedTable } from "../parts/table.js";
import { Progress, TaskStatus, taskTitle } from "../parts/task-list.js";
import { Badge, Code, Time } from "../parts/text.js";

/** @typedef {{ line: number, type: string | null, id: string | null, url: string | null, outcome: string, message: string | null }} Line */

/** @type {(task: Task, group: (typeof OUTCOMES)[0]) => string} */
const titleOf = (task, group) => (task.test_mode ? group.would : group.title);

/** @param {{ task: Task, query: URLSearchParams }} props */
function Lines({ task, query }) {
  // The rows of a missing source all fail alike, and one message says so. They are listed only on request.
  const unasked = task.missing?.length ? null : tally(task, "failed") ? "failed" : "all";
  const shown = query.get("show") ?? unasked;
  const group = OUTCOMES.find(({ key }) => key === shown);
  const outcome = group?.of.filter((name) => task.report?.[name]).join(",") || group?.key;
  const load = usePage(
    shown && withQuery(IMPORTS, { task: task.id, result: "lines", outcome, page: query.get("page"), limit: 50 }),
  );
  const save = useAction((/** @type {string} */ result) =>
    download(withQuery(IMPORTS, { task: task.id, result }), `import-report.${result}`),
  );
  const groupOf = (/** @type {Line} */ line) => OUTCOMES.find(({ of }) => of.includes(line.outcome));
  const exists = (/** @type {Line} */ line) =>
    ["updated", "unchanged", !task.test_mode && "created"].includes(groupOf(line)?.key ?? "");
  /** @type {import("../parts/table.js").Column<Line>[]} */
  const columns = [
    {
      title: "Row",
      kind: "tight",
      cell: ({ line }) => html`<span class="muted"><span class="phone-only">Row </span>${line}</span>`,
    },
    {
      title: "Outcome",
      kind: "tight",
      cell: (line) => {
        const own = groupOf(line);
        return html`<${Badge} tone=${own?.tone}>${own ? titleOf(task, own) : line.outcome}<//>`;
      },
    },
    { title: "Type", kind: "tight", cell: ({ type }) => type },
    {
      title: "ID",
      cell: (line) =>
        line.id &&
        (line.url && exists(line) && match(line.url)
          ? html`<a href="#${line.url}"><bdi>${line.id}</bdi></a>`
          : html`<${Code}>${line.id}<//>`),
    },
    {
      title: "Details",
      cell: ({ message, url }) =>
        message ? html`<bdi>${inPageTerms(message)}</bdi>` : html`<span class="muted">${url}</span>`,
    },
  ];
  /** @type {(key: string, title: string, total: number, tone?: string) => Children} */
  const stat = (key, title, total, tone) => html`
    <a class="stat ${total ? tone : ""}" href="#${changed({ show: key, page: null })}" aria-current=${key === shown}>
      <span>${title}</span><strong>${number(total)}</strong>
    </a>
  `;
  const actions = html`
    ${tally(task, "failed") > 0 && html`<${Button} kind="small" icon="download" onClick=${() => save.run("csv")}>Failed rows (CSV)<//>`}
    <${Button} kind="small" icon="download" onClick=${() => save.run("json")}>Full report (JSON)<//>
  `;
  return html`
    <div class="stats six">
      ${stat("all", "All rows", task.summary?.processed ?? 0, "")}
      ${OUTCOMES.map((each) => stat(each.key, titleOf(task, each), tally(task, each.key), each.tone))}
    </div>
    <${Refusal} error=${save.error} />
    ${
      shown &&
      html`<${Card} title=${group ? titleOf(task, group) : "All rows"} actions=${actions} flush>
      <${PagedTable} load=${load} columns=${columns} noun="row" empty=${html`<${Empty} icon="check" title="No such rows" />`} />
    <//>`
    }
  `;
}

/**
 * Leads back to the import page with the task's file and choices, which the browser holds until the page is reloaded.
 * @param {{ task: Task }} props
 */
function BackToImport({ task }) {
  const draft = submitted.get(task.id);
  return draft
    ? html`<a class="button" href="#/imports/" onClick=${() => entered.set(draft)}>Change the options</a>`
    : html`<a class="button" href="#/imports/">Back to Import</a>`;
}

/** @param {{ task: Task, urls: string[] }} props */
function OfferToCreate({ task, urls }) {
  const draft = submitted.get(task.id);
  const again = useAction(async () => draft && go(await submit({ ...draft, create: true }, task.test_mode)));
  const actions = draft
    ? html`
        <${BackToImport} task=${task} />
        <${Button} kind="primary" icon="plus" busy=${again.busy} onClick=${again.run}>
          ${createTitle(urls)} and ${task.test_mode ? "check" : "import"} again
        <//>
      `
    : html`<a class="button primary" href="#/imports/?create=true">${createTitle(urls)}: choose the file again</a>`;
  const failed = `${number(tally(task, "failed"))} of ${count(task.summary?.processed ?? 0, "row")}`;
  return html`
    <${MissingRepos} urls=${urls} actions=${actions}>
      ${task.test_mode ? `${failed} would fail. A check writes nothing, and only the import itself creates what is missing.` : `${failed} failed.`}
    <//>
    <${Refusal} error=${again.error} />
  `;
}

/** @param {{ columns: ColumnReading[] }} props */
const Readings = ({ columns }) => html`
  <${Card} title="How the columns were read">
    <dl class="column-readings">
      ${columns.map(
        (column, index) =>
          html`<div><dt><bdi>${columnTitle(column, index)}</bdi></dt><dd><${Code}>${column.reading}<//></dd></div>`,
      )}
    </dl>
  <//>
`;

/** @param {{ task: Task }} props */
function Verdict({ task }) {
  const draft = submitted.get(task.id);
  const start = useAction(async () => draft && go(await submit(draft, false)));
  const back = html`<${BackToImport} task=${task} />`;
  const [failed, processed] = [tally(task, "failed"), task.summary?.processed ?? 0];
  const applied =
    task.test_mode || !processed
      ? "Nothing was written."
      : `The ${count(processed, "row")} before that point went through as shown below.`;
  if (task.state === "FAILURE")
    return html`<${Notice} tone="bad" title="The file could not be imported" actions=${back}><bdi>${inPageTerms(task.error_message ?? "")}</bdi> ${applied}<//>`;
  if (task.state === "REVOKED") return html`<${Notice} tone="warn" title="Cancelled">${applied}<//>`;
  if (task.missing?.length) return html`<${OfferToCreate} task=${task} urls=${task.missing} />`;
  const tone = failed ? "warn" : "good";
  if (!task.test_mode) {
    const title = failed
      ? `${number(failed)} of ${count(processed, "row")} failed`
      : `Imported ${count(processed, "row")}`;
    return html`<${Notice} tone=${tone} title=${title} actions=${failed > 0 && back}>${failed > 0 && "Correct them and import the file again. Rows that went through are not doubled."}<//>`;
  }
  const actions = html`
    ${draft && html`<a class="button" href="#/imports/" onClick=${forgetFile}>Choose another file</a>`}
    ${back}
    ${
      draft &&
      failed < processed &&
      html`<${Button} kind="primary" icon="upload" busy=${start.busy} onClick=${start.run}>
      ${failed ? `Import the other ${count(processed - failed, "row")}` : `Import ${count(processed, "row")}`}
    <//>`
    }
  `;
  return html`
    <${Notice} tone=${tone} actions=${actions} title=${failed ? `${number(failed)} of ${count(processed, "row")} would fail` : "Every row is ready to import"}>
      This was a check, so nothing was written.
    <//>
    <${Refusal} error=${start.error} />
  `;
}

/** @param {{ task: Task, onChange: () => void }} props */
function Running({ task, onChange }) {
  const cancel = useAction(() => send("DELETE", `/tasks/${encodeURIComponent(task.id)}/`).finally(onChange));
  const { processed = 0, total } = task.summary ?? {};
  const note =
    task.state === "PENDING"
      ? "Waiting for its turn"
      : total
        ? `${number(processed)} of ${count(total, "row")}`
        : "Reading the file";
  return html`
    <${Card} title=${task.test_mode ? "Checking" : "Importing"} note=${note}
      actions=${html`<${Button} busy=${cancel.busy} onClick=${cancel.run}>Cancel<//>`}>
      <${Progress} task=${task} />
      <p class="muted">You can leave this page. The work goes on without it.</p>
      <${Refusal} error=${cancel.error} />
    <//>
  `;
}

/** @param {ScreenProps} props */
export default function ImportTask({ params, query }) {
  const load = useGet(withQuery(IMPORTS, { task: decode(params.task), result: "report" }));
  const running = Boolean(load.data && isRunning(load.data));
  usePolling(load, running);
  const wrote = Boolean(load.data) && !running && !load.data.test_mode;
  // An import may have made the user a member of new organizations.
  useEffect(() => void (wrote && refreshSession().catch(() => undefined)), [wrote]);
  const page = (/** @type {Task} */ task) => html`
    <${Page} title=${taskTitle(task)} trail=${[{ title: "Import", href: "/imports/" }]} badges=${html`<${TaskStatus} task=${task} />`}
      lead=${html`Submitted <${Time} at=${task.created_at} exact /> by ${task.username}`}>
      <${Refusal} error=${load.error} />
      ${running ? html`<${Running} task=${task} onChange=${load.reload} />` : html`<${Verdict} task=${task} />`}
      <${Warnings} warnings=${task.warnings} />
      ${!running && Boolean(task.summary?.processed) && html`<${Lines} task=${task} query=${query} />`}
      ${Boolean(task.columns?.length) && html`<${Readings} columns=${task.columns} />`}
    <//>
  `;
  return load.data ? page(load.data) : loaded(load, page, { page: true });
}

// Past and running imports, with filters.

import { number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { IMPORTS, isRunning, status, taskUrl } from "../lib/imports.js";
import { useGet, usePolling } from "../lib/load.js";
import { refine } from "../lib/location.js";
import { Field } from "./fields.js";
import { Card } from "./page.js";
import { Empty, loaded } from "./states.js";
import { Pager, Table } from "./table.js";
import { Badge, Time } from "./text.js";

const PAGE_SIZE = 15;

/** @param {{ task: Task }} props */
export const TaskStatus = ({ task }) => html`<${Badge} tone=${status(task).tone}>${status(task).title}<//>`;

/** @param {{ task: Task }} props */
export function Progress({ task: { summary } }) {
  const known = summary?.total ? { max: summary.total, value: summary.processed } : {};
  return html`<progress key=${Boolean(summary?.total)} aria-label="Progress" ...${known} />`;
}

export const taskTitle = (/** @type {Task} */ task) =>
  `${task.test_mode ? "Check" : "Import"}${task.file_name ? ` of ${task.file_name}` : ""}`;

/** @type {import("./table.js").Column<Task>[]} */
const COLUMNS = [
  { title: "Task", kind: "main", cell: (task) => html`<a href="#${taskUrl(task)}"><bdi>${taskTitle(task)}</bdi></a>` },
  { title: "Status", cell: (task) => html`<${TaskStatus} task=${task} />` },
  {
    title: "Rows",
    kind: "minor",
    cell: (task) => (isRunning(task) ? html`<${Progress} task=${task} />` : number(task.summary?.processed ?? 0)),
  },
  { title: "Queue", kind: "minor", cell: (task) => html`<bdi class="muted">${task.queue}</bdi>` },
  { title: "Submitted", cell: (task) => html`<${Time} at=${task.created_at} exact />` },
];

/** @type {Record<string, { label: string, of: (task: Task) => string }>} */
const FILTERS = {
  kind: { label: "Kind", of: (task) => (task.test_mode ? "Check" : "Import") },
  status: { label: "Status", of: (task) => status(task).title },
  queue: { label: "Queue", of: (task) => task.queue ?? "" },
};

/** @param {{ query: URLSearchParams }} props */
export function TaskList({ query }) {
  const load = useGet(`${IMPORTS}?verbose=true`);
  /** @type {Task[]} */
  const tasks = load.data ?? [];
  usePolling(load, tasks.some(isRunning));
  const filters = Object.entries(FILTERS);
  const menus = filters.map(([key, { label, of }]) => {
    const values = [...new Set([...tasks.map(of), query.get(key)])].filter(Boolean).sort();
    return html`<div class="inline">
      <${Field} label=${label} options=${[["", "Any"], ...values.map((value) => [value, value])]} value=${query.get(key) ?? ""}
        onValue=${(/** @type {string} */ value) => refine({ [key]: value })} />
    </div>`;
  });
  const show = () => {
    if (!tasks.length)
      return html`<${Empty} icon="upload" title="No imports yet">Your imports and checks stay here for seven days.<//>`;
    const matching = tasks.filter((task) =>
      filters.every(([key, { of }]) => !query.has(key) || of(task) === query.get(key)),
    );
    if (!matching.length) return html`<${Empty} title="No task matches these filters" />`;
    const page = Number(query.get("page")) || 1;
    const found = { total: matching.length, page, pages: Math.ceil(matching.length / PAGE_SIZE) };
    const rows = matching.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
    return html`<${Table} columns=${COLUMNS} rows=${rows} /><${Pager} found=${found} noun="task" />`;
  };
  return html`<${Card} title="Your tasks" actions=${tasks.length > 0 && menus} flush>${loaded(load, show)}<//>`;
}

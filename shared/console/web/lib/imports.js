// Submits imports, and names their states and outcomes.

import { ApiError, send, unreachable } from "./api.js";
import { contentOf, optionsOf, startOver } from "./import-draft.js";
import { withQuery } from "./urls.js";

/** @typedef {import("./import-draft.js").Draft} Draft */

export const IMPORTS = "/importers/bulk-import/";

/** Lambda takes 6 MB, and the gateway's base64 adds a third. */
const DIRECT_BYTES = 4 * 1024 * 1024;
const FILE_BYTES = 500 * 1024 * 1024;

/**
 * What each task was started with, so that its page can import the same thing, or lead back to it.
 * @type {Map<string, Draft>}
 */
export const submitted = new Map();

/** The browser refuses to read a file that was saved again since it was chosen. */
export async function assertReadable(/** @type {File} */ file) {
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new Error(`${file.name} has changed or moved since you chose it. Choose it again.`);
    });
}

/** @param {File | string} content A string is a file's URL. */
export async function bodyFor(content) {
  if (typeof content === "string") return { file_url: content };
  if (content.size > FILE_BYTES) throw new Error("This file is larger than 500 MB. Split it, or zip it.");
  await assertReadable(content);
  const { upload, url } =
    content.size > DIRECT_BYTES ? await send("POST", "/importers/uploads/") : { upload: "", url: "" };
  if (url) {
    const reply = await fetch(url, { method: "PUT", body: content }).catch(() => Promise.reject(unreachable()));
    if (!reply.ok) throw new ApiError(reply.status, { detail: "The file store refused the upload. Try again." });
    return { upload };
  }
  const form = new FormData();
  form.set("file", content);
  return form;
}

/**
 * Returns the console's URL of the new task.
 * @param {Draft} draft
 * @param {boolean} dryRun
 */
export async function submit(draft, dryRun) {
  const content = contentOf(draft);
  const queue = draft.queue.trim();
  const path = queue ? `${IMPORTS}${encodeURIComponent(queue)}/` : IMPORTS;
  const query = {
    ...optionsOf(draft),
    file_name: content instanceof File && content.name,
    update_if_exists: String(draft.update),
    test_mode: dryRun,
  };
  /** @type {Task} */
  const task = await send("POST", withQuery(path, query), { body: await bodyFor(content) });
  submitted.set(task.id, draft);
  if (!dryRun) startOver();
  return taskUrl(task);
}

/** A message of the server, with the command's flag replaced by the control that does the same here. */
export const inPageTerms = (/** @type {string} */ message) =>
  message.replaceAll("with --as-version", "in the field “Export's version”");

export const taskUrl = (/** @type {Task} */ task) => `/imports/${encodeURIComponent(task.id)}/`;

export const isRunning = (/** @type {Task} */ task) => ["PENDING", "STARTED", "RETRY"].includes(task.state);

/** The outcomes of a line, grouped as people think of them. `would` is the title in a dry run. */
export const OUTCOMES = [
  { key: "created", title: "Created", would: "Would create", tone: "good", of: ["created"] },
  { key: "updated", title: "Updated", would: "Would update", tone: "info", of: ["updated"] },
  { key: "deleted", title: "Removed", would: "Would remove", tone: "warn", of: ["deleted"] },
  { key: "unchanged", title: "Unchanged", would: "No change", tone: "plain", of: ["unchanged", "exists", "skipped"] },
  {
    key: "failed",
    title: "Failed",
    would: "Would fail",
    tone: "bad",
    of: ["failed", "invalid", "permission_denied", "not_found", "exception", "unknown"],
  },
];

/** @type {(task: Task, key: string) => number} */
export const tally = (task, key) =>
  (OUTCOMES.find((group) => group.key === key)?.of ?? []).reduce((sum, name) => sum + (task.report?.[name] ?? 0), 0);

/** @param {Task} task */
export function status(task) {
  if (isRunning(task)) return { title: task.state === "PENDING" ? "Waiting" : "Running", tone: "info" };
  if (task.state === "REVOKED") return { title: "Cancelled", tone: "plain" };
  if (task.state === "FAILURE") return { title: "Failed", tone: "bad" };
  return tally(task, "failed") ? { title: "Finished with errors", tone: "warn" } : { title: "Finished", tone: "good" };
}

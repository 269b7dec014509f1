// Asks the server how it would read a file, as the file and the choices change.

import { useCallback, useMemo, useRef } from "preact/hooks";
import { send } from "./api.js";
import { optionsOf, pastedFile } from "./import-draft.js";
import { assertReadable, bodyFor } from "./imports.js";
import { useLoad, useSettled } from "./load.js";
import { withQuery } from "./urls.js";

const START_BYTES = 256 * 1024;
/** A workbook or an archive can only be read whole, and a larger one takes too long to send for a preview. */
const PACKED_BYTES = 50 * 1024 * 1024;
/** The first bytes of a zip (which .xlsx and .ods are), a gzip file and an .xls workbook. */
const PACKED_SIGNATURES = [
  [0x50, 0x4b, 0x03, 0x04],
  [0x1f, 0x8b],
  [0xd0, 0xcf, 0x11, 0xe0],
];
const LINE_ENDS = [0x0a, 0x0d];

/**
 * Each file's request body, so that a file which went to the bucket does not go again with every choice.
 * @type {WeakMap<File, unknown>}
 */
const bodies = new WeakMap();

const isPacked = (/** @type {Uint8Array} */ start) =>
  PACKED_SIGNATURES.some((signature) => signature.every((byte, index) => start[index] === byte));

/** How many of a text's first bytes make whole lines. */
function wholeLines(/** @type {Uint8Array} */ start) {
  const end = start.findLastIndex((byte) => LINE_ENDS.includes(byte)) + 1;
  if (!end) return start.length;
  // In little-endian UTF-16 a zero byte completes the line end.
  return end % 2 === 1 && start[end] === 0 ? end + 1 : end;
}

/** The part of the file that a preview needs, or null if that is too much to send. */
async function sampleOf(/** @type {File} */ file) {
  if (file.size <= START_BYTES) return file;
  const start = new Uint8Array(await file.slice(0, START_BYTES).arrayBuffer());
  if (isPacked(start)) return file.size <= PACKED_BYTES ? file : null;
  return new File([start.subarray(0, wholeLines(start))], file.name);
}

/** @type {(file: File, path: string, signal: AbortSignal) => Promise<Preview | null>} */
async function fetchPreview(file, path, signal) {
  await assertReadable(file);
  const sample = await sampleOf(file);
  if (!sample) return null;
  if (!bodies.has(sample)) bodies.set(sample, await bodyFor(sample));
  /** @type {Preview} */
  const preview = await send("POST", path, { body: bodies.get(sample), signal });
  // JSON that was cut short is broken, which says nothing about the whole file.
  const blamesTheCut = sample !== file && preview.format !== "table" && !preview.needs;
  return blamesTheCut ? { ...preview, problem: null } : preview;
}

/**
 * The preview is undefined until one has come, and null for a file that is too large to have one.
 * `awaitsFirst` holds until the first answer about this file, be it a preview or a refusal.
 * @param {import("./import-draft.js").Draft} draft
 * @returns {{ preview?: Preview | null, error?: Error, busy: boolean, awaitsFirst: boolean }}
 */
export function usePreview(draft) {
  const text = useSettled(draft.text);
  const pasted = useMemo(() => pastedFile(text), [text]);
  const file = { file: draft.file, text: pasted }[draft.way] ?? null;
  const wanted = withQuery("/importers/preview/", optionsOf(draft));
  const path = useSettled(wanted);
  const typing = path !== wanted;
  // The last rows stay while a choice or the pasted text changes, but never stand for another file.
  const subject = draft.way === "file" ? file : draft.way;
  const { data, error, busy } = useLoad(
    useCallback(
      async (signal) =>
        file && !typing ? { subject, preview: await fetchPreview(file, path, signal) } : pending(signal),
      [file, subject, path, typing],
    ),
  );
  const answered = useRef(/** @type {unknown} */ (null));
  if (!file) return { busy: false, awaitsFirst: draft.way === "text" };
  if (!busy) answered.current = subject;
  return {
    preview: data?.subject === subject ? data.preview : undefined,
    error: busy ? undefined : error,
    busy,
    awaitsFirst: answered.current !== subject,
  };
}

/** @type {(signal: AbortSignal) => Promise<never>} Leaves the last result in place until the next request replaces it. */
const pending = (signal) => new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));

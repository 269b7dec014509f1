// Hooks that run a request and tell how it stands.

import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { get, getAll, getPage } from "./api.js";

/**
 * @template T
 * @typedef {{ data?: T, error?: Error, busy: boolean, reload: () => void }} Load
 */

/**
 * Runs `fetcher` whenever it changes. The last result stays meanwhile, so a list does not flicker as one types.
 * @template T
 * @param {(signal: AbortSignal) => Promise<T>} fetcher
 * @returns {Load<T>}
 */
export function useLoad(fetcher) {
  const [round, setRound] = useState(0);
  const [state, setState] = useState(/** @type {{ data?: T, error?: Error, of?: unknown }} */ ({}));
  useEffect(() => {
    const abort = new AbortController();
    fetcher(abort.signal).then(
      (data) => abort.signal.aborted || setState({ data, of: fetcher }),
      (error) => abort.signal.aborted || setState((last) => ({ data: last.data, error, of: fetcher })),
    );
    return () => abort.abort();
  }, [fetcher, round]);
  const reload = useCallback(() => setRound((last) => last + 1), []);
  return { data: state.data, error: state.error, busy: state.of !== fetcher, reload };
}

/** @type {(read: typeof get, path: string | null) => Load<any>} */
function useRead(read, path) {
  return useLoad(useCallback(async (signal) => (path === null ? undefined : read(path, signal)), [read, path]));
}

/** One resource, or nothing while `path` is null. */
export const useGet = (/** @type {string | null} */ path) => useRead(get, path);

/** @type {(path: string | null) => Load<import("./api.js").Page<any>>} */
export const usePage = (path) => useRead(getPage, path);

/** @type {(path: string | null) => Load<any[]>} */
export const useAll = (path) => useRead(getAll, path);

/**
 * Reloads, a moment after each answer, for as long as `active` holds.
 * @param {Load<unknown>} load
 * @param {boolean} active
 */
export function usePolling({ data, error, reload }, active) {
  useEffect(() => {
    if (!active) return undefined;
    const timer = setTimeout(reload, error ? 3000 : 600);
    return () => clearTimeout(timer);
  }, [active, data, error, reload]);
}

/**
 * A write that the user starts. It runs once at a time, and keeps its failure for the form to show.
 * @template {unknown[]} A
 * @param {(...args: A) => Promise<unknown>} work
 */
export function useAction(work) {
  const running = useRef(false);
  const [state, setState] = useState(/** @type {{ busy: boolean, error?: Error }} */ ({ busy: false }));
  const run = async (/** @type {A} */ ...args) => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await work(...args);
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: /** @type {Error} */ (error) });
    }
    running.current = false;
  };
  return { ...state, run };
}

/** The value, once it has stood still for a moment. */
export function useSettled(/** @type {string} */ value) {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 150);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

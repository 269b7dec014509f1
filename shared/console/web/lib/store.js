// A value shared between screens, and the hook that follows it.

import { useLayoutEffect, useState } from "preact/hooks";

/** @template T */
export class Store {
  /** @type {Set<(value: T) => void>} */
  listeners = new Set();

  /** @param {T} value */
  constructor(value) {
    this.value = value;
  }

  /** @param {T} value */
  set(value) {
    this.value = value;
    for (const listener of this.listeners) listener(value);
  }
}

/**
 * @template T
 * @param {Store<T>} store
 */
export function useStore(store) {
  const [, show] = useState(store.value);
  useLayoutEffect(() => {
    store.listeners.add(show);
    show(store.value);
    return () => void store.listeners.delete(show);
  }, [store]);
  return store.value;
}

// JSON in which an attribute's number keeps its digits: `1.10` and 20-digit codes do not survive as doubles.

/**
 * Parses JSON. A number that would print differently is kept as raw JSON, which `JSON.stringify` writes as it came.
 * @param {string} text
 * @returns {unknown}
 */
export function parseExact(text) {
  /** @type {(key: string, value: unknown, context?: { source?: string }) => unknown} */
  const keep = (_, value, context) =>
    typeof value === "number" && context?.source && context.source !== String(value)
      ? (JSON.rawJSON?.(context.source) ?? value)
      : value;
  return JSON.parse(text, keep);
}

/**
 * Parses a reply: exact numbers below `extras`, ordinary ones elsewhere.
 * @param {string} text
 */
export function parseReply(text) {
  /** @type {(value: unknown) => unknown} */
  const settle = (value) => {
    if (JSON.isRawJSON?.(value)) return Number(value.rawJSON);
    if (Array.isArray(value)) return value.map(settle);
    if (!value || typeof value !== "object") return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, key === "extras" ? item : settle(item)]),
    );
  };
  return settle(parseExact(text));
}

/** @type {(one: unknown, other: unknown) => boolean} */
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

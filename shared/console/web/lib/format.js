// Numbers, languages and access levels in words.

const numbers = new Intl.NumberFormat("en");
const languages = new Intl.DisplayNames("en", { type: "language" });

export const number = (/** @type {number} */ value) => numbers.format(value);

/** @type {(value: number, noun: string) => string} */
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

export const capital = (/** @type {string} */ text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A locale as a language tag, or nothing if it is not one: a locale may be any text. */
export function languageTag(/** @type {string | null | undefined} */ locale) {
  try {
    return locale && /^[a-z]{2,3}([-_]|$)/i.test(locale)
      ? new Intl.Locale(locale.replace("_", "-")).baseName
      : undefined;
  } catch {
    return undefined;
  }
}

/** @param {string} locale */
export function language(locale) {
  const tag = languageTag(locale);
  return (tag && languages.of(tag)) || locale;
}

/** Orders codes as people do: 2 before 10. */
export const naturally = new Intl.Collator("en", { numeric: true }).compare;

/** @type {Record<string, string>} */
export const ACCESS = { View: "Public", Edit: "Public, and any user may edit", None: "Private" };

export const versionName = (/** @type {string} */ id) => (id && id !== "HEAD" ? id : "Working copy");

// Builds and takes apart the API's URLs.

/**
 * The path with a query. Empty values are left out, or taken out of `kept`.
 * @param {string} path
 * @param {Query} changes
 * @param {URLSearchParams} [kept]
 */
export function withQuery(path, changes, kept) {
  const query = new URLSearchParams(kept);
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined || value === null || value === "" || value === false) query.delete(key);
    else query.set(key, String(value));
  }
  return query.size ? `${path}?${query}` : path;
}

/** @param {string} segment */
export function decode(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** @type {(base: string, id: string) => string} */
export const conceptUrl = (base, id) => `${base}concepts/${encodeURIComponent(id)}/`;

/** @type {(repo: string, id: string) => string} */
export const versionUrl = (repo, id) => (id ? `${repo}${encodeURIComponent(id)}/` : repo);

/**
 * A collection's copy of a concept has no source here to be shown in, so it is shown in the collection.
 * @type {(base: string, id: string, url: string) => string}
 */
export const copyUrl = (base, id, url) => withQuery(conceptUrl(base, id), { uri: repoOf(url) });

/** @type {(url: string) => string} */
export const codeOf = (url) => decode(/\/concepts\/([^/]+)\/(?:\d+\/)?$/.exec(url)?.[1] ?? url);

/** The repository that a resource's URL lies in. */
export const repoOf = (/** @type {string} */ url) => `${url.split("/", 5).join("/")}/`;

/** Whether content's text may become a link to another site. */
export const isWebUrl = (/** @type {string} */ text) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);

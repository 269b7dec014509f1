// A concept's versions, each with what it changed.

import { useCallback } from "preact/hooks";
import { getPage } from "../lib/api.js";
import { changesBetween } from "../lib/concept-changes.js";
import { html } from "../lib/html.js";
import { useLoad } from "../lib/load.js";
import { here } from "../lib/location.js";
import { withQuery } from "../lib/urls.js";
import { Changes } from "../parts/changes.js";
import { ConceptPage } from "../parts/concept-frame.js";
import { loaded } from "../parts/states.js";
import { Pager } from "../parts/table.js";
import { Time } from "../parts/text.js";

const PAGE_SIZE = 20;

/**
 * A page of versions, newest first, and the version before its last, which that one is compared with.
 * @type {(url: string, page: number, signal: AbortSignal) => Promise<import("../lib/api.js").Page<Concept> & { older?: Concept }>}
 */
async function readHistory(url, page, signal) {
  const read = (/** @type {Query} */ paging) =>
    getPage(
      withQuery(`${url}versions/`, {
        uri: here.value.query.get("uri"),
        verbose: true,
        includeParentConceptURLs: true,
        ...paging,
      }),
      signal,
    );
  const found = await read({ limit: PAGE_SIZE, page });
  return {
    ...found,
    older: page < found.pages ? (await read({ limit: 1, page: page * PAGE_SIZE + 1 })).items[0] : undefined,
  };
}

/** @param {{ version: Concept, before?: Concept }} props */
function Entry({ version, before }) {
  const changes = changesBetween(before, version);
  return html`
    <li>
      <h2>${before ? "Changed" : "Created"} by ${version.version_created_by}</h2>
      <p class="muted"><${Time} at=${version.version_created_on} exact /></p>
      ${version.update_comment && html`<blockquote><bdi>${version.update_comment}</bdi></blockquote>`}
      ${changes.length ? html`<${Changes} changes=${changes} />` : html`<p class="muted">Its own fields stayed the same.</p>`}
    </li>
  `;
}

/** @param {{ url: string, page: number }} props */
function Timeline({ url, page }) {
  const load = useLoad(useCallback((signal) => readHistory(url, page, signal), [url, page]));
  return html`<div class="card">
    ${loaded(
      load,
      (found) => html`
      <ol class="timeline">
        ${found.items.map((version, index) => html`<${Entry} version=${version} before=${found.items[index + 1] ?? found.older} />`)}
      </ol>
      <${Pager} found=${found} noun="version" />
    `,
    )}
  </div>`;
}

/** @param {RepoScreenProps} props */
export default function ConceptHistory({ place, params, query }) {
  /** @type {(concept: Concept, url: string) => Children} */
  const show = (concept, url) =>
    html`<${Timeline} key=${concept.version} url=${url} page=${Number(query.get("page")) || 1} />`;
  return html`<${ConceptPage} place=${place} code=${params.code} history show=${show} />`;
}

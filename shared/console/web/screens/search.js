// Concepts across every source that the user may read.

import { html } from "../lib/html.js";
import { ConceptList } from "../parts/concept-list.js";
import { Page } from "../parts/page.js";
import { Empty } from "../parts/states.js";

/** @param {ScreenProps} props */
export default function Search({ query }) {
  const action = html`<a class="button primary" href="#/imports/">Import a file</a>`;
  const empty = html`<${Empty} icon="source" title="There are no concepts yet" action=${action} />`;
  return html`
    <${Page} title="Search" lead="Concepts in every source that you may read."><${ConceptList} query=${query} empty=${empty} /><//>
  `;
}

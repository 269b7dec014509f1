// A repository's concepts.

import { html } from "../lib/html.js";
import { mayEdit } from "../lib/session.js";
import { ConceptList } from "../parts/concept-list.js";
import { Icon } from "../parts/icon.js";
import { NoConcepts } from "../parts/no-concepts.js";
import { RepoPage } from "../parts/repo-frame.js";

/** @param {RepoScreenProps} props */
export default function Concepts({ place, query }) {
  const editable = place.kind === "source" && !place.version && mayEdit(place.repo);
  const create = html`<a class="button primary" href="#/new${place.base}concepts/"><${Icon} name="plus" />New concept</a>`;
  return html`
    <${RepoPage} place=${place} tab="concepts">
      <${ConceptList} place=${place} query=${query} tools=${editable && create} empty=${html`<${NoConcepts} place=${place} />`} />
    <//>
  `;
}

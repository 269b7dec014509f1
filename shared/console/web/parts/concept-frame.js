// The heading of a concept's screens, with what can be done to the concept.

import { html } from "../lib/html.js";
import { useGet } from "../lib/load.js";
import { here } from "../lib/location.js";
import { mayEdit, session } from "../lib/session.js";
import { withQuery } from "../lib/urls.js";
import { AddToCollection } from "./add-to-collection.js";
import { Opens } from "./dialog.js";
import { Icon } from "./icon.js";
import { Page } from "./page.js";
import { repoTrail, VersionPicker } from "./repo-frame.js";
import { Retire } from "./retire.js";
import { loaded } from "./states.js";
import { Badge, Code } from "./text.js";

/** @param {{ place: Place, code: string, history?: boolean, show: (concept: Concept, url: string) => Children }} props */
export function ConceptPage({ place, code, history, show }) {
  const below = `concepts/${code}/`;
  const url = place.base + below;
  // In a collection, several sources may have the code.
  const source = { uri: here.value.query.get("uri") };
  const load = useGet(withQuery(url, source));
  const page = (/** @type {Concept} */ concept) => {
    const editable = place.kind === "source" && !place.version && mayEdit(place.repo);
    const tabs = [
      { title: "Details", href: withQuery(url, source), current: !history },
      { title: "History", href: withQuery(`${url}versions/`, source), current: history },
    ];
    const badges = html`
      <${Code}>${concept.id}<//>
      ${concept.retired && html`<${Badge} tone="warn">Retired<//>`}
      ${concept.is_copy && html`<${Badge} tone="info">Copy<//>`}
      ${place.version && html`<${Badge} tone="info">Version ${place.version}, read-only<//>`}
    `;
    const actions = html`
      <${VersionPicker} place=${place} below=${history ? `${below}versions/` : below} />
      ${
        session.value.user &&
        !concept.is_copy &&
        html`<${Opens} icon="collection"
        dialog=${(/** @type {() => void} */ close) => html`<${AddToCollection} concept=${concept} place=${place} onClose=${close} />`}>
        Add to collection
      <//>`
      }
      ${
        editable &&
        html`
        <${Opens} dialog=${(/** @type {() => void} */ close) => html`<${Retire} concept=${concept} onDone=${load.reload} onClose=${close} />`}>
          ${concept.retired ? "Reactivate" : "Retire"}
        <//>
        <a class="button primary" href="#/edit${url}"><${Icon} name="edit" />Edit</a>
      `
      }
    `;
    const trail = [...repoTrail(place), { title: "Concepts", href: `${place.base}concepts/` }];
    return html`
      <${Page} title=${concept.display_name ?? concept.id} trail=${trail} badges=${badges} actions=${actions} tabs=${tabs}>
        ${show(concept, url)}
      <//>
    `;
  };
  return loaded(load, page, { page: true });
}

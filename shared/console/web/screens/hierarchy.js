// A source's concepts as a tree, with the chosen one beside it.

import { useEffect, useRef, useState } from "preact/hooks";
import { naturally, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useGet, usePage } from "../lib/load.js";
import { changed, refine } from "../lib/location.js";
import { mayEdit } from "../lib/session.js";
import { codeOf, conceptUrl, withQuery } from "../lib/urls.js";
import { Icon } from "../parts/icon.js";
import { NoConcepts } from "../parts/no-concepts.js";
import { Card, Facts } from "../parts/page.js";
import { RepoPage } from "../parts/repo-frame.js";
import { Empty, loaded } from "../parts/states.js";
import { Attributes, Code, ConceptName, Text } from "../parts/text.js";

const PAGE_SIZE = 200;

/** @typedef {{ place: Place, chosen: string | null, ancestors: string[] }} Tree `ancestors` are the chosen concept's. */

/**
 * One page of siblings, and the pages after it once they are asked for.
 * @param {{ tree: Tree, parent?: string, page?: number }} props
 */
function Siblings({ tree, parent, page = 1 }) {
  const { base } = tree.place;
  const list = parent === undefined ? `${base}concepts/` : `${conceptUrl(base, parent)}children/`;
  const load = usePage(withQuery(list, { onlyParentLess: parent === undefined, sort: "id", limit: PAGE_SIZE, page }));
  const [more, setMore] = useState(false);
  if (!load.data || load.error) return html`<li>${loaded(load, () => null)}</li>`;
  const { items, total, pages } = load.data;
  if (!total && parent === undefined) return html`<li><${NoConcepts} place=${tree.place} /></li>`;
  return html`
    ${items
      .toSorted((one, other) => naturally(one.id, other.id))
      .map(
        (concept) =>
          html`<${Branch} key=${concept.id} tree=${tree} concept=${concept} alone=${total === 1 && parent === undefined} />`,
      )}
    ${
      page < pages &&
      (more
        ? html`<${Siblings} tree=${tree} parent=${parent} page=${page + 1} />`
        : html`<li><button class="link" onClick=${() => setMore(true)}>Show more (${number(total - page * PAGE_SIZE)} left)</button></li>`)
    }
  `;
}

/** @param {{ tree: Tree, concept: Concept, alone: boolean }} props An only root starts open. */
function Branch({ tree, concept, alone }) {
  const [isChosen, leadsThere] = [concept.id === tree.chosen, tree.ancestors.includes(concept.id)];
  const [open, setOpen] = useState(alone);
  const link = useRef(/** @type {HTMLElement | null} */ (null));
  useEffect(() => {
    if (leadsThere || isChosen) setOpen(true);
    if (isChosen) link.current?.scrollIntoView({ block: "nearest" });
  }, [leadsThere, isChosen]);
  const choose = (/** @type {MouseEvent} */ event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    refine({ concept: concept.id });
  };
  const onKeyDown = (/** @type {KeyboardEvent} */ event) => {
    const links = [...document.querySelectorAll(".node a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) /** @type {HTMLElement=} */ (links[links.indexOf(/** @type {Element} */ (link.current)) + step])?.focus();
    else if (!event.altKey && ["ArrowRight", "ArrowLeft"].includes(event.key)) setOpen(event.key === "ArrowRight");
    else return;
    event.preventDefault();
  };
  return html`
    <li>
      <div class="node" onKeyDown=${onKeyDown}>
        ${
          concept.has_children &&
          html`<button class="icon-button" aria-expanded=${open} aria-label="Children of ${concept.id}" onClick=${() => setOpen(!open)}>
          <${Icon} name="next" />
        </button>`
        }
        <a ref=${link} href="#${changed({ concept: concept.id })}" aria-current=${isChosen} onClick=${choose}>
          <${Code}>${concept.id}<//><${ConceptName} concept=${concept} />
        </a>
      </div>
      ${open && concept.has_children && html`<ul><${Siblings} tree=${tree} parent=${concept.id} /></ul>`}
    </li>
  `;
}

/** @param {{ place: Place, concept: Concept }} props */
function Preview({ place, concept }) {
  const description = concept.descriptions.find(({ retired }) => !retired);
  const child = withQuery(`/new${place.base}concepts/`, { parent: concept.id });
  return html`
    <${Card} title=${html`<${ConceptName} concept=${concept} />`}>
      <div class="stack detail">
        ${description && html`<p class="prose"><${Text} locale=${description.locale}>${description.description}<//></p>`}
        <${Facts} items=${{ Code: html`<${Code}>${concept.id}<//>`, Class: concept.concept_class, Datatype: concept.datatype }} />
        ${Object.keys(concept.extras).length > 0 && html`<${Attributes} extras=${concept.extras} />`}
      </div>
      <div class="actions">
        <a class="button primary" href="#${conceptUrl(place.base, concept.id)}">Open concept</a>
        ${!place.version && mayEdit(place.repo) && html`<a class="button" href="#${child}">Add a child</a>`}
      </div>
    <//>
  `;
}

/** @param {RepoScreenProps} props */
export default function Hierarchy({ place, query }) {
  const chosen = query.get("concept");
  const load = useGet(chosen && `${conceptUrl(place.base, chosen)}?includeHierarchyPath=true`);
  const tree = { place, chosen, ancestors: load.data?.hierarchy_path?.map(codeOf) ?? [] };
  return html`
    <${RepoPage} place=${place} tab="hierarchy">
      <div class="with-side">
        <div class="card"><ul class="tree" aria-label="Concept hierarchy"><${Siblings} tree=${tree} /></ul></div>
        <div class="preview ${chosen ? "chosen" : ""}">
          ${
            chosen
              ? loaded(load, (concept) => html`<${Preview} place=${place} concept=${concept} />`)
              : html`<div class="card"><${Empty} icon="tree" title="Choose a concept">The arrow keys move through the tree, and open and close its branches.<//></div>`
          }
        </div>
      </div>
    <//>
  `;
}

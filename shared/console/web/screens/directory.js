// All sources, collections or organizations.

import { capital, language } from "../lib/format.js";
import { html } from "../lib/html.js";
import { usePage } from "../lib/load.js";
import { withQuery } from "../lib/urls.js";
import { Icon } from "../parts/icon.js";
import { Page } from "../parts/page.js";
import { OrgList, RepoList } from "../parts/repo-list.js";
import { Faceted, isNarrowed } from "../parts/search.js";
import { Empty, loaded } from "../parts/states.js";
import { Pager } from "../parts/table.js";

const repoFacets = (/** @type {string} */ kind) => [
  { key: `${kind}Type`, title: "Type" },
  { key: "owner", title: "Owner" },
  { key: "locale", title: "Language", name: language },
];

/** @type {Record<string, { noun: string, icon: string, lead: string, facets: import("../parts/search.js").Facet[] }>} */
const KINDS = {
  sources: {
    noun: "source",
    icon: "source",
    lead: "Dictionaries and code systems, where concepts are written and kept.",
    facets: repoFacets("source"),
  },
  collections: {
    noun: "collection",
    icon: "collection",
    lead: "Sets of concepts picked from sources, for one clinic, form or report.",
    facets: repoFacets("collection"),
  },
  orgs: { noun: "organization", icon: "org", lead: "The teams that own sources and collections.", facets: [] },
};

/** @param {ScreenProps} props */
export default function Directory({ params: { kind }, query }) {
  const { noun, icon, lead, facets } = KINDS[kind];
  const load = usePage(withQuery(`/${kind}/`, { verbose: true, sort: !query.get("q") && "name" }, query));
  const create = html`<a class="button primary" href="#/new/${kind}/"><${Icon} name="plus" />New ${noun}</a>`;
  const empty = isNarrowed(query)
    ? html`<${Empty} title="No ${noun} matches">Try fewer words, or remove a filter.<//>`
    : html`<${Empty} icon=${icon} title="No ${noun}s yet">Create the first, or sign in to see private ones.<//>`;
  return html`
    <${Page} title="${capital(noun)}s" lead=${lead} actions=${create}>
      <${Faceted} path="/${kind}/" query=${query} label="Search ${noun}s" facets=${facets}>
        ${loaded(load, (found) =>
          found.total
            ? html`
                ${kind === "orgs" ? html`<${OrgList} orgs=${found.items} />` : html`<${RepoList} repos=${found.items} />`}
                <${Pager} found=${found} noun=${noun} />
              `
            : empty,
        )}
      <//>
    <//>
  `;
}

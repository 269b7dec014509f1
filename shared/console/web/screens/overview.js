// A repository at a glance: what it is, and its counts as charts.

import { API } from "../lib/api.js";
import { ACCESS, count, language, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useGet } from "../lib/load.js";
import { withQuery } from "../lib/urls.js";
import { Card, Facts } from "../parts/page.js";
import { RepoPage } from "../parts/repo-frame.js";
import { NoConcepts } from "../parts/no-concepts.js";
import { loaded } from "../parts/states.js";
import { Attributes, Code, Copyable, linked, Time } from "../parts/text.js";

const BARS = 6;

/**
 * The commonest values as bars, each a link to the list filtered by it.
 * @param {{ title: string, counts: Counts, list: string, filter: string, name?: (value: string) => string }} props
 */
function Chart({ title, counts, list, filter, name = String }) {
  if (!counts.length) return null;
  const sorted = counts.toSorted((one, other) => other[1] - one[1]);
  const rest = sorted.length - BARS;
  return html`
    <${Card} title=${title} actions=${rest > 0 && html`<a href="#${list}">${number(rest)} more</a>`}>
      <ul class="bars">
        ${sorted.slice(0, BARS).map(
          ([value, total]) => html`<li>
            <a href="#${withQuery(list, { [filter]: value })}">
              <bdi>${name(value)}</bdi>
              <span class="bar"><i style=${{ width: `${(100 * total) / sorted[0][1]}%` }} /></span>
              <span>${number(total)}</span>
            </a>
          </li>`,
        )}
      </ul>
    <//>
  `;
}

/** @param {{ title: string, value: string, note: Children, href: string }} props */
const Stat = ({ title, value, note, href }) => html`
  <a class="stat" href="#${href}"><span>${title}</span><strong>${value}</strong><small>${note}</small></a>
`;

/** @param {{ place: Place, summary: Summary }} props */
function Contents({ place, summary: { concepts, mappings } }) {
  const [conceptList, mappingList] = [`${place.base}concepts/`, `${place.base}mappings/`];
  const release = place.versions.find(({ released, retired }) => released && !retired);
  const retired = (/** @type {number} */ total) => (total ? `and ${number(total)} retired` : "none retired");
  return html`
    <div class="stats">
      <${Stat} title="Concepts" value=${number(concepts.active)} note=${retired(concepts.retired)} href=${conceptList} />
      <${Stat} title="Mappings" value=${number(mappings.active)} note=${retired(mappings.retired)} href=${mappingList} />
      <${Stat} title="Latest release" value=${release?.id ?? "None"} href="${place.base}versions/"
        note=${release ? html`<${Time} at=${release.created_on} />` : count(place.versions.length, "version")} />
    </div>
    ${concepts.active + mappings.active === 0 && html`<div class="card"><${NoConcepts} place=${place} /></div>`}
    <div class="halves even">
      <${Chart} title="Concepts by class" counts=${concepts.concept_class} list=${conceptList} filter="conceptClass" />
      <${Chart} title="Concepts by datatype" counts=${concepts.datatype} list=${conceptList} filter="datatype" />
      <${Chart} title="Languages" counts=${concepts.locale} list=${conceptList} filter="locale" name=${language} />
      <${Chart} title="Mappings by relationship" counts=${mappings.map_type} list=${mappingList} filter="mapType" />
    </div>
  `;
}

/** @param {RepoScreenProps} props */
export default function Overview({ place }) {
  const summary = useGet(`${place.base}summary/?verbose=true`);
  const repo = place.versions.find(({ id }) => id === place.version) ?? place.repo;
  const facts = {
    ID: html`<${Code}>${repo.short_code}<//>`,
    Access: ACCESS[repo.public_access],
    Languages: [...new Set([repo.default_locale, ...repo.supported_locales])].map(language).join(", "),
    Validation: repo.custom_validation_schema === "OpenMRS" && "OpenMRS rules",
    "Canonical URL": repo.canonical_url && html`<bdi>${repo.canonical_url}</bdi>`,
    Publisher: linked(repo.publisher),
    Website: linked(repo.website),
    Copyright: linked(repo.copyright),
    Updated: html`<${Time} at=${repo.updated_on} />`,
  };
  return html`
    <${RepoPage} place=${place} tab="overview">
      <div class="with-side">
        <div class="stack">${loaded(summary, (data) => html`<${Contents} place=${place} summary=${data} />`)}</div>
        <div class="stack">
          <${Card} title="About">
            ${repo.description && html`<p class="prose" dir="auto">${repo.description}</p>`}
            <${Facts} items=${facts} />
            <${Copyable} text=${API + place.base} what="API address" />
          <//>
          ${Object.keys(repo.extras ?? {}).length > 0 && html`<${Card} title="Attributes"><${Attributes} extras=${repo.extras} /><//>`}
        </div>
      </div>
    <//>
  `;
}

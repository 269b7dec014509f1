// The start page: a search across everything, and the repositories that changed last.

import { count } from "../lib/format.js";
import { html } from "../lib/html.js";
import { usePage } from "../lib/load.js";
import { withQuery } from "../lib/urls.js";
import { conceptColumns } from "../parts/concept-list.js";
import { Card, useTitle } from "../parts/page.js";
import { RepoList } from "../parts/repo-list.js";
import { SearchBox } from "../parts/search.js";
import { Empty, loaded } from "../parts/states.js";
import { Table } from "../parts/table.js";

const NOTHING_YET = {
  source: "A source is a dictionary or code system. Create one, or import a spreadsheet.",
  collection: "A collection picks concepts from sources, for one clinic, form or report.",
};

/** @param {{ kind: "source" | "collection", title: string }} props */
function Recent({ kind, title }) {
  const load = usePage(`/${kind}s/?verbose=true&limit=5`);
  const create = html`
    <a class="button" href="#/new/${kind}s/">New ${kind}</a>
    ${kind === "source" && html`<a class="button primary" href="#/imports/">Import a file</a>`}
  `;
  return html`
    <${Card} title=${title} actions=${Boolean(load.data?.total) && html`<a href="#/${kind}s/">All ${kind}s</a>`} flush>
      ${loaded(load, ({ items }) =>
        items.length
          ? html`<${RepoList} repos=${items} />`
          : html`<${Empty} icon=${kind} title="No ${kind}s yet" action=${create}>${NOTHING_YET[kind]}<//>`,
      )}
    <//>
  `;
}

/** @param {{ q: string }} props */
function Matches({ q }) {
  const load = usePage(withQuery("/concepts/", { q, limit: 10 }));
  const all = load.data?.total
    ? html`<a href="#${withQuery("/concepts/", { q })}">See and filter ${count(load.data.total, "result")}</a>`
    : null;
  return html`
    <${Card} title="Best matches" actions=${all} flush>
      ${loaded(load, ({ items }) =>
        items.length
          ? html`<${Table} columns=${conceptColumns()} rows=${items} busy=${load.busy} />`
          : html`<${Empty} title="No concept matches">Try fewer words, or another spelling.<//>`,
      )}
    <//>
  `;
}

/** @param {ScreenProps} props */
export default function Home({ query }) {
  useTitle("");
  const q = query.get("q")?.trim();
  return html`
    <div class="hero">
      <div class="wrap">
        <h1>Find a health concept</h1>
        <p class="lead">Search every dictionary on this server by name, synonym or code, in any language.</p>
        <${SearchBox} label="Search all concepts" query=${query} />
      </div>
    </div>
    <div class="wrap page-body">
      ${
        q
          ? html`<${Matches} q=${q} />`
          : html`<div class="halves"><${Recent} kind="source" title="Sources" /><${Recent} kind="collection" title="Collections" /></div>`
      }
    </div>
  `;
}

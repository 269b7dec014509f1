// A repository's mappings.

import { html } from "../lib/html.js";
import { usePage } from "../lib/load.js";
import { withQuery } from "../lib/urls.js";
import { MappingEnd } from "../parts/mapping-end.js";
import { RepoPage } from "../parts/repo-frame.js";
import { Faceted, isNarrowed } from "../parts/search.js";
import { Empty } from "../parts/states.js";
import { PagedTable } from "../parts/table.js";
import { Badge } from "../parts/text.js";

const FACETS = [
  { key: "mapType", title: "Relationship" },
  { key: "toConceptSource", title: "Target source" },
];

/** @param {RepoScreenProps} props */
export default function Mappings({ place, query }) {
  const path = `${place.base}mappings/`;
  const load = usePage(withQuery(path, {}, query));
  /** @type {import("../parts/table.js").Column<Mapping>[]} */
  const columns = [
    {
      title: "From",
      kind: "main",
      cell: (mapping) => html`<${MappingEnd} mapping=${mapping} end="from" place=${place} />`,
    },
    {
      title: "Relationship",
      kind: "tight",
      cell: (mapping) =>
        html`<${Badge}>${mapping.map_type}<//>${mapping.retired && html` <${Badge} tone="warn">Retired<//>`}`,
    },
    { title: "To", cell: (mapping) => html`<${MappingEnd} mapping=${mapping} end="to" place=${place} />` },
  ];
  const empty = isNarrowed(query)
    ? html`<${Empty} title="No mapping matches">Try a code or a name at either end, or remove a filter.<//>`
    : html`<${Empty} icon="tree" title="No mappings yet">A mapping links one concept to another. It is added in the concept's editor.<//>`;
  return html`
    <${RepoPage} place=${place} tab="mappings">
      <${Faceted} path=${path} query=${query} label="Search mappings" facets=${FACETS} retirable>
        <${PagedTable} load=${load} columns=${columns} noun="mapping" empty=${empty} />
      <//>
    <//>
  `;
}

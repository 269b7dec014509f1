// A collection's references: the rules that say what it holds.

import { send } from "../lib/api.js";
import { html } from "../lib/html.js";
import { useAction, usePage } from "../lib/load.js";
import { mayEdit } from "../lib/session.js";
import { withQuery } from "../lib/urls.js";
import { Dialog, Opens } from "../parts/dialog.js";
import { NoConcepts } from "../parts/no-concepts.js";
import { RepoPage } from "../parts/repo-frame.js";
import { isNarrowed, SearchBox } from "../parts/search.js";
import { announce } from "../parts/shell.js";
import { Empty, Refusal } from "../parts/states.js";
import { PagedTable } from "../parts/table.js";
import { Badge, Code } from "../parts/text.js";

/** @typedef {{ id: number, expression: string, translation?: string, include: boolean, last_resolved_at: string | null }} Reference */

/** @param {{ path: string, reference: Reference, onDone: () => void, onClose: () => void }} props */
function Remove({ path, reference, onDone, onClose }) {
  const action = useAction(async () => {
    await send("DELETE", path, { body: { ids: [reference.id] } });
    announce("Removed the reference");
    onDone();
    onClose();
  });
  return html`
    <${Dialog} title="Remove this reference?" confirm="Remove" danger action=${action} onClose=${onClose}>
      <p><${Code}>${reference.expression}<//></p>
      <p>What it brought in leaves the collection's working copy. The source and earlier versions stay as they are.</p>
      <${Refusal} error=${action.error} />
    <//>
  `;
}

/** @param {RepoScreenProps} props */
export default function References({ place, query }) {
  const path = `${place.base}references/`;
  const load = usePage(withQuery(path, { verbose: true }, query));
  /** @type {(import("../parts/table.js").Column<Reference> | false)[]} */
  const columns = [
    {
      title: "Reference",
      kind: "main",
      cell: ({ expression, translation }) =>
        html`${translation && html`<p><bdi>${translation}</bdi></p>`}<${Code}>${expression}<//>`,
    },
    {
      title: "Effect",
      kind: "tight",
      cell: ({ include, last_resolved_at }) =>
        !include
          ? html`<${Badge}>Excludes<//>`
          : last_resolved_at
            ? html`<${Badge} tone="good">Includes<//>`
            : html`<${Badge} tone="warn">Finds nothing<//>`,
    },
    !place.version &&
      mayEdit(place.repo) && {
        title: "Actions",
        kind: "end",
        cell: (reference) => html`<${Opens} kind="small" key=${reference.id}
        dialog=${(/** @type {() => void} */ close) => html`<${Remove} path=${path} reference=${reference} onDone=${load.reload} onClose=${close} />`}>Remove<//>`,
      },
  ];
  const empty = isNarrowed(query)
    ? html`<${Empty} title="No reference matches" />`
    : html`<${NoConcepts} place=${place} />`;
  return html`
    <${RepoPage} place=${place} tab="references">
      <${SearchBox} label="Search references" query=${query} />
      <div class="card"><${PagedTable} load=${load} columns=${columns} noun="reference" empty=${empty} /></div>
    <//>
  `;
}

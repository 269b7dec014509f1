// A repository's versions: release one, see its changelog, download its export.

import { send } from "../lib/api.js";
import { html } from "../lib/html.js";
import { useAction } from "../lib/load.js";
import { signInHref } from "../lib/location.js";
import { owns, session } from "../lib/session.js";
import { versionUrl } from "../lib/urls.js";
import { Opens } from "../parts/dialog.js";
import { Button } from "../parts/fields.js";
import { Card } from "../parts/page.js";
import { ExportButtons, Release } from "../parts/release.js";
import { RepoPage } from "../parts/repo-frame.js";
import { announce } from "../parts/shell.js";
import { Empty, Refusal } from "../parts/states.js";
import { Table } from "../parts/table.js";
import { Badge, Time } from "../parts/text.js";

/** @param {RepoScreenProps} props */
export default function Versions({ place }) {
  const { repo, versions } = place;
  const [signedIn, isOwner] = [Boolean(session.value.user), owns(repo.owner_url)];
  const promote = useAction(async (/** @type {string} */ id) => {
    await send("PUT", versionUrl(repo.url, id), { body: { released: true } });
    announce(`Released ${id}`);
    place.reload();
  });
  /** @type {(import("../parts/table.js").Column<Version> | false)[]} */
  const columns = [
    {
      title: "Version",
      kind: "main",
      cell: ({ id, description }) =>
        html`<a href="#${versionUrl(repo.url, id)}">${id}</a>${description && html`<p class="muted prose"><bdi>${description}</bdi></p>`}`,
    },
    {
      title: "Status",
      kind: "tight",
      cell: ({ released, retired }) =>
        retired
          ? html`<${Badge} tone="warn">Retired<//>`
          : released
            ? html`<${Badge} tone="good">Released<//>`
            : html`<${Badge}>Draft<//>`,
    },
    {
      title: "Made",
      kind: "tight",
      cell: ({ created_on, created_by }) => html`<${Time} at=${created_on} /> by ${created_by}`,
    },
    signedIn && {
      title: "Actions",
      kind: "end",
      cell: ({ id, released, retired }) => html`<div class="actions" key=${id}>
        ${isOwner && !released && !retired && html`<${Button} kind="small" aria-label="Release ${id}" onClick=${() => promote.run(id)}>Release<//>`}
        ${id !== versions.at(-1)?.id && html`<a class="button small" aria-label="Changelog of ${id}" href="#${versionUrl(`${repo.url}versions/`, id)}">Changelog</a>`}
        <${ExportButtons} repo=${repo} version=${id} />
      </div>`,
    },
  ];
  const actions = html`
    ${!signedIn && versions.length > 0 && html`<a href=${signInHref()}>Sign in for changelogs and exports</a>`}
    ${signedIn && versions.length > 0 && html`<a class="button" href="#${repo.url}versions/HEAD/">Changes since ${versions[0].id}</a>`}
    ${
      isOwner &&
      html`<${Opens} kind="primary" icon="tag"
      dialog=${(/** @type {() => void} */ close) => html`<${Release} place=${place} onClose=${close} />`}>Release a version<//>`
    }
  `;
  return html`
    <${RepoPage} place=${place} tab="versions">
      <${Refusal} error=${promote.error} />
      <${Card} title="Versions" note="Edits go to the working copy (HEAD). A version never changes." actions=${actions} flush>
        ${
          versions.length
            ? html`<${Table} columns=${columns} rows=${versions} />`
            : html`<${Empty} icon="tag" title="No versions yet">Release one to give other systems something stable to subscribe to.<//>`
        }
      <//>
    <//>
  `;
}

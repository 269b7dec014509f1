// What every screen of a source or collection shares: the repository itself, its tabs and its version picker.

import { useCallback } from "preact/hooks";
import { get, getAll } from "../lib/api.js";
import { capital, versionName } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useLoad } from "../lib/load.js";
import { go, here } from "../lib/location.js";
import { owns } from "../lib/session.js";
import { decode, versionUrl, withQuery } from "../lib/urls.js";
import { Field } from "./fields.js";
import { Page } from "./page.js";
import { loaded } from "./states.js";
import { Badge } from "./text.js";

const TABS = {
  source: ["overview", "concepts", "hierarchy", "mappings", "versions"],
  collection: ["overview", "concepts", "mappings", "references", "versions"],
};

/** @param {{ url: string, version: string, show: (place: Place) => Children }} props */
export function InRepo({ url, version, show }) {
  const load = useLoad(
    useCallback((signal) => Promise.all([get(url, signal), getAll(`${url}versions/?verbose=true`, signal)]), [url]),
  );
  return loaded(
    load,
    ([repo, all]) =>
      show({
        repo,
        versions: all.filter(({ id }) => id !== "HEAD"),
        kind: url.split("/")[3] === "sources" ? "source" : "collection",
        version: decode(version ?? ""),
        base: versionUrl(url, decode(version ?? "")),
        reload: load.reload,
      }),
    { page: true },
  );
}

/** @param {{ place: Place, below: string }} props `below` is the path to keep, below the repository. */
export function VersionPicker({ place: { repo, versions, version }, below }) {
  const options = [["", versionName("")], ...versions.map(({ id, released }) => [id, released ? id : `${id} (draft)`])];
  if (!options.some(([id]) => id === version)) options.push([version, version]);
  const pick = (/** @type {string} */ id) =>
    go(withQuery(versionUrl(repo.url, id) + below, { page: null }, here.value.query));
  return html`<div class="inline"><${Field} label="Version" options=${options} value=${version} onValue=${pick} /></div>`;
}

/** The links from the owner down to the repository. */
export const repoTrail = (/** @type {Place} */ { repo, base }) => [
  { title: repo.owner, href: repo.owner_url },
  { title: repo.name, href: base },
];

/** @param {{ place: Place, tab: string, children: Children }} props */
export function RepoPage({ place, tab, children }) {
  const { repo, kind, base, version } = place;
  const below = (/** @type {string} */ name) => (name === "overview" ? "" : `${name}/`);
  const tabs = TABS[kind].map((name) => ({ title: capital(name), href: base + below(name), current: name === tab }));
  const trail = [
    { title: `${capital(kind)}s`, href: `/${kind}s/` },
    { title: repo.owner, href: repo.owner_url },
  ];
  const badges = html`
    <${Badge}>${repo.source_type || repo.collection_type || capital(kind)}<//>
    ${repo.public_access === "None" && html`<${Badge} tone="warn">Private<//>`}
    ${version && html`<${Badge} tone="info">Version ${version}, read-only<//>`}
  `;
  const actions = html`
    <${VersionPicker} place=${place} below=${below(tab)} />
    ${owns(repo.owner_url) && html`<a class="button" href="#/edit${repo.url}">Settings</a>`}
  `;
  return html`
    <${Page} title=${repo.name} lead=${repo.full_name !== repo.name && html`<bdi>${repo.full_name}</bdi>`}
      trail=${trail} badges=${badges} actions=${actions} tabs=${tabs}>${children}<//>
  `;
}

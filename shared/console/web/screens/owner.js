// An organization or a user, with their sources and collections.

import { ACCESS, capital, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useAll, useGet, usePage } from "../lib/load.js";
import { owns, session } from "../lib/session.js";
import { withQuery } from "../lib/urls.js";
import { Icon } from "../parts/icon.js";
import { Card, Facts, Page } from "../parts/page.js";
import { RepoList } from "../parts/repo-list.js";
import { Empty, loaded } from "../parts/states.js";
import { Attributes, Code, linked, Time } from "../parts/text.js";

/** @param {{ owner: Owner, kind: string }} props */
function Repos({ owner, kind }) {
  const load = usePage(`${owner.url}${kind}s/?verbose=true&sort=name&limit=10`);
  const create = html`<a class="button small" href="#${withQuery(`/new/${kind}s/`, { owner: owner.url })}"><${Icon} name="plus" />New ${kind}</a>`;
  const all = withQuery(`/${kind}s/`, { owner: owner.id ?? owner.username });
  return html`
    <${Card} title="${capital(kind)}s" actions=${owns(owner.url) && create} flush>
      ${loaded(load, ({ items, total }) =>
        total
          ? html`
              <${RepoList} repos=${items} />
              ${total > items.length && html`<div class="pager"><a href="#${all}">All ${number(total)} ${kind}s</a></div>`}
            `
          : html`<${Empty} icon=${kind} title="No ${kind}s yet" />`,
      )}
    <//>
  `;
}

/** @param {{ url: string }} props */
function Members({ url }) {
  const member = (/** @type {Owner} */ user) =>
    html`<li><a href="#${user.url}"><bdi>${user.name || user.username}</bdi></a></li>`;
  return html`<${Card} title="Members">${loaded(useAll(`${url}members/`), (users) => html`<ul class="links">${users.map(member)}</ul>`)}<//>`;
}

/** @param {ScreenProps} props */
export default function OwnerScreen({ params }) {
  const isOrg = params.owner.startsWith("/orgs/");
  const page = (/** @type {Owner} */ owner) => {
    const facts = {
      Company: linked(owner.company),
      Location: linked(owner.location),
      Website: linked(owner.website),
      Access: ACCESS[owner.public_access ?? ""],
      Created: owner.created_on && html`<${Time} at=${owner.created_on} />`,
    };
    return html`
      <${Page} title=${owner.name || owner.username} trail=${isOrg && [{ title: "Organizations", href: "/orgs/" }]}
        badges=${html`<${Code}>${owner.id ?? owner.username}<//>`} lead=${linked(owner.description)}
        actions=${isOrg && owns(owner.url) && html`<a class="button" href="#/edit${owner.url}">Settings</a>`}>
        <div class="with-side">
          <div class="stack"><${Repos} owner=${owner} kind="source" /><${Repos} owner=${owner} kind="collection" /></div>
          <div class="stack">
            <${Card} title="About"><${Facts} items=${facts} /><//>
            ${isOrg && session.value.user && html`<${Members} url=${owner.url} />`}
            ${Object.keys(owner.extras ?? {}).length > 0 && html`<${Card} title="Attributes"><${Attributes} extras=${owner.extras} /><//>`}
          </div>
        </div>
      <//>
    `;
  };
  return loaded(useGet(params.owner), page, { page: true });
}

// Sources, collections and organizations as a list of links.

import { count } from "../lib/format.js";
import { html } from "../lib/html.js";
import { Icon } from "./icon.js";
import { Badge } from "./text.js";

/** @param {{ icon: string, href: string, title: string, about?: string | null, notes: unknown[], hidden: boolean }} props */
const Entry = ({ icon, href, title, about, notes, hidden }) => html`
  <li>
    <span class="medal"><${Icon} name=${icon} /></span>
    <div>
      <a href="#${href}"><bdi>${title}</bdi></a>${hidden && html` <${Badge}>Private<//>`}
      ${about && html`<p class="clamp"><bdi>${about}</bdi></p>`}
      <p class="muted notes">${notes.filter(Boolean).map((note) => html`<bdi>${note}</bdi>`)}</p>
    </div>
  </li>
`;

/** @param {{ repos: Repo[] }} props */
export const RepoList = ({ repos }) => html`
  <ul class="entries">
    ${repos.map((repo) => {
      const size = typeof repo.active_concepts === "number" && count(repo.active_concepts, "concept");
      return html`<${Entry} icon=${repo.url.split("/")[3] === "sources" ? "source" : "collection"} href=${repo.url}
        title=${repo.name} about=${repo.description} hidden=${repo.public_access === "None"}
        notes=${[`${repo.owner} / ${repo.short_code}`, repo.source_type ?? repo.collection_type, size]} />`;
    })}
  </ul>
`;

/** @param {{ orgs: Owner[] }} props */
export const OrgList = ({ orgs }) => html`
  <ul class="entries">
    ${orgs.map(
      (org) => html`<${Entry} icon="org" href=${org.url} title=${org.name} about=${org.description}
        hidden=${org.public_access === "None"} notes=${[org.id, org.location]} />`,
    )}
  </ul>
`;

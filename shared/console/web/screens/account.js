// The signed-in user: their organizations, an API token, and signing out.

import { useState } from "preact/hooks";
import { API, send } from "../lib/api.js";
import { html } from "../lib/html.js";
import { useAction } from "../lib/load.js";
import { go } from "../lib/location.js";
import { session, signOut } from "../lib/session.js";
import { Button } from "../parts/fields.js";
import { Card, Facts, Page } from "../parts/page.js";
import { OrgList } from "../parts/repo-list.js";
import { Empty, Notice, Refusal } from "../parts/states.js";
import { Badge, Copyable } from "../parts/text.js";

function ApiToken() {
  const [token, setToken] = useState("");
  const create = useAction(async () => setToken((await send("POST", "/users/api-token/")).token));
  return html`
    <${Card} title="API token" note="Scripts and other systems use a token to act as you.">
      <${Refusal} error=${create.error} />
      ${
        token
          ? html`
            <${Notice} tone="good" title="Copy this token now">The server keeps only its fingerprint, so it cannot show it again.<//>
            <${Copyable} text=${token} what="token" />
            <${Copyable} text=${`curl -H 'Authorization: Token ${token}' ${API}/user/`} what="command" />
          `
          : html`<div class="actions"><${Button} kind="primary" busy=${create.busy} onClick=${create.run}>Create a token<//></div>`
      }
    <//>
  `;
}

export default function Account() {
  const { user, orgs } = session.value;
  const leave = useAction(async () => {
    await signOut();
    go("/");
  });
  if (!user) return null;
  const facts = {
    Username: user.username,
    Email: user.email,
    Profile: html`<a href="#${user.url}">Your sources and collections</a>`,
  };
  return html`
    <${Page} title=${user.name || user.username} badges=${user.is_staff && html`<${Badge} tone="info">Administrator<//>`}
      actions=${html`<${Button} busy=${leave.busy} onClick=${leave.run}>Sign out<//>`}>
      <div class="with-side">
        <div class="stack">
          <${ApiToken} />
          <${Card} title="Your organizations" actions=${html`<a class="button small" href="#/new/orgs/">New organization</a>`} flush>
            ${orgs.length ? html`<${OrgList} orgs=${orgs} />` : html`<${Empty} icon="org" title="You are in no organization yet" />`}
          <//>
        </div>
        <${Card} title="Account"><${Facts} items=${facts} /><//>
      </div>
    <//>
  `;
}

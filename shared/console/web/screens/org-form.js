// Creates an organization, or changes its settings.

import { ACCESS } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useGet } from "../lib/load.js";
import { replace } from "../lib/location.js";
import { refreshSession } from "../lib/session.js";
import { Field } from "../parts/fields.js";
import { Card, Page } from "../parts/page.js";
import { ID_HINT, SettingsForm } from "../parts/settings-form.js";
import { announce } from "../parts/shell.js";
import { loaded } from "../parts/states.js";

/** @param {{ org?: Owner }} props */
function OrgForm({ org }) {
  const initial = {
    id: org?.id ?? "",
    name: org?.name ?? "",
    description: org?.description ?? "",
    website: org?.website ?? "",
    location: org?.location ?? "",
    public_access: org?.public_access ?? "View",
  };
  const request = (/** @type {typeof initial} */ body) => ({
    method: org ? "PUT" : "POST",
    path: org?.url ?? "/orgs/",
    body,
  });
  const onSaved = async (/** @type {Owner} */ saved) => {
    await refreshSession();
    announce(org ? "Saved the settings" : "Created the organization");
    replace(saved.url);
  };
  const show = (/** @type {(name: keyof typeof initial) => object} */ bind) => html`
    <${Card} title="Basics">
      <div class="field-grid">
        <${Field} label="Name" ...${bind("name")} />
        <${Field} label="ID" hint=${ID_HINT} readOnly=${Boolean(org)} ...${bind("id")} />
      </div>
      <${Field} label="Description" optional rows=${3} ...${bind("description")} />
      <div class="field-grid">
        <${Field} label="Website" optional type="url" ...${bind("website")} />
        <${Field} label="Location" optional ...${bind("location")} />
        <${Field} label="Access" options=${Object.entries(ACCESS)} ...${bind("public_access")} />
      </div>
    <//>
  `;
  const trail = [{ title: "Organizations", href: "/orgs/" }, ...(org ? [{ title: org.name, href: org.url }] : [])];
  return html`
    <${Page} title=${org ? "Settings" : "New organization"} trail=${trail}>
      <${SettingsForm} initial=${initial} extras=${org?.extras} request=${request} onSaved=${onSaved} show=${show}
        confirm=${org ? "Save" : "Create organization"} back=${org?.url ?? "/orgs/"} />
    <//>
  `;
}

/** @param {ScreenProps} props */
export default function OrgFormScreen({ params }) {
  const load = useGet(params.org ?? null);
  return params.org ? loaded(load, (org) => html`<${OrgForm} org=${org} />`, { page: true }) : html`<${OrgForm} />`;
}

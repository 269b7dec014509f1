// Creates a source or collection, or changes its settings.

import { ACCESS, capital } from "../lib/format.js";
import { html } from "../lib/html.js";
import { replace } from "../lib/location.js";
import { session } from "../lib/session.js";
import { Field, Suggestions } from "../parts/fields.js";
import { Card, Page } from "../parts/page.js";
import { repoTrail } from "../parts/repo-frame.js";
import { ID_HINT, SettingsForm } from "../parts/settings-form.js";
import { announce } from "../parts/shell.js";

/** @type {Record<string, string[]>} */
const TYPES = {
  source: ["Dictionary", "Interface Terminology", "Indicator Registry", "Code System", "External"],
  collection: ["Dictionary", "Value Set", "Subset"],
};
const SCHEMAS = [
  ["None", "Standard rules"],
  ["OpenMRS", "OpenMRS rules"],
];
const AUTO_IDS = [
  ["", "Typed by the editor"],
  ["sequential", "The next number"],
  ["uuid", "A UUID"],
];

/** The owners that the user can create a repository for, and `wanted` among them, which an administrator may not be in. */
function ownerOptions(/** @type {string | null} */ wanted) {
  const { user, orgs } = session.value;
  const owners = new Map(orgs.map((org) => [org.url, org.name]));
  if (user) owners.set(user.url, `${user.username} (you)`);
  if (wanted && /^\/(orgs|users)\/[\w.@-]+\/$/.test(wanted) && !owners.has(wanted))
    owners.set(wanted, wanted.split("/")[2]);
  return owners;
}

/** @param {ScreenProps & { place?: Place }} props */
export default function RepoForm({ params, query, place }) {
  const [repo, kind] = [place?.repo, place?.kind ?? params.kind];
  const wanted = query.get("owner");
  const owners = ownerOptions(wanted);
  const initial = {
    owner: wanted && owners.has(wanted) ? wanted : [...owners.keys()][0],
    id: repo?.short_code ?? "",
    name: repo?.name ?? "",
    full_name: repo?.full_name ?? "",
    description: repo?.description ?? "",
    type: repo?.source_type ?? repo?.collection_type ?? TYPES[kind][0],
    public_access: repo?.public_access ?? "View",
    default_locale: repo?.default_locale ?? "en",
    supported_locales: repo?.supported_locales.join(", ") ?? "en",
    custom_validation_schema: repo?.custom_validation_schema ?? "None",
    autoid_concept_mnemonic: repo?.autoid_concept_mnemonic ?? "",
    canonical_url: repo?.canonical_url ?? "",
    website: repo?.website ?? "",
  };
  const request = (/** @type {typeof initial} */ { owner, type, ...values }) => ({
    method: repo ? "PUT" : "POST",
    path: repo?.url ?? `${owner}${kind}s/`,
    body: {
      ...values,
      [`${kind}_type`]: type,
      full_name: values.full_name || values.name || undefined,
      supported_locales: values.supported_locales.split(/[,;\s]+/).filter(Boolean),
      autoid_concept_mnemonic: values.autoid_concept_mnemonic || null,
      canonical_url: values.canonical_url.trim() || null,
    },
  });
  const onSaved = (/** @type {Repo} */ saved) => {
    announce(repo ? "Saved the settings" : `Created the ${kind}`);
    place?.reload();
    replace(saved.url);
  };
  const show = (/** @type {(name: keyof typeof initial) => object} */ bind) => html`
    <${Card} title="Basics">
      <div class="field-grid">
        <${Field} label="Name" ...${bind("name")} />
        <${Field} label="ID" hint=${ID_HINT} readOnly=${Boolean(repo)} ...${bind("id")} />
        ${!repo && html`<${Field} label="Owner" options=${[...owners]} ...${bind("owner")} />`}
        <${Field} label="Access" options=${Object.entries(ACCESS)} ...${bind("public_access")} />
        <${Field} label="Full name" optional ...${bind("full_name")} />
        <${Field} label="Type" list="types" ...${bind("type")} />
      </div>
      <${Suggestions} id="types" values=${TYPES[kind]} />
      <${Field} label="Description" optional rows=${3} ...${bind("description")} />
    <//>
    <${Card} title="Content">
      <div class="field-grid">
        <${Field} label="Default language" hint="A code such as en, fr or ar." ...${bind("default_locale")} />
        <${Field} label="All languages" hint="Codes with commas between them." ...${bind("supported_locales")} />
        <${Field} label="Validation" options=${SCHEMAS} ...${bind("custom_validation_schema")} />
        ${kind === "source" && html`<${Field} label="A new concept's code" options=${AUTO_IDS} ...${bind("autoid_concept_mnemonic")} />`}
        <${Field} label="Canonical URL" optional type="url" hint="The name that FHIR systems know it by." ...${bind("canonical_url")} />
        <${Field} label="Website" optional type="url" ...${bind("website")} />
      </div>
    <//>
  `;
  return html`
    <${Page} title=${repo ? "Settings" : `New ${kind}`} trail=${place ? repoTrail(place) : [{ title: `${capital(kind)}s`, href: `/${kind}s/` }]}>
      <${SettingsForm} initial=${initial} extras=${repo?.extras} request=${request} onSaved=${onSaved} show=${show}
        confirm=${repo ? "Save" : `Create ${kind}`} back=${repo?.url ?? `/${kind}s/`} />
    <//>
  `;
}

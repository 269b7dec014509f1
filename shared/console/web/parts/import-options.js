// The controls for an import's options: where the rows go, and what the file leaves open.

import { ENCODINGS } from "../lib/encodings.js";
import { html } from "../lib/html.js";
import {
  bind,
  chooseTarget,
  enter,
  isCollection,
  isNew,
  NEW_COLLECTION,
  NEW_ORG,
  NEW_SOURCE,
  targetUrl,
} from "../lib/import-draft.js";
import { useAll } from "../lib/load.js";
import { mayEdit, session } from "../lib/session.js";
import { Field, Suggestions } from "./fields.js";
import { Refusal } from "./states.js";

/** @typedef {{ draft: import("../lib/import-draft.js").Draft, preview?: Preview | null }} Props */

const DECIMAL_MARKS = [
  ["", "Automatic"],
  ["point", "Point: 1,234.5"],
  ["comma", "Comma: 1.234,5"],
];
const DATE_ORDERS = [
  ["", "Automatic"],
  ["dmy", "Day first (dmy)"],
  ["mdy", "Month first (mdy)"],
];
const OWNER_TYPES = [
  ["Organization", "Organization"],
  ["User", "User"],
];
const CLASSES = ["Diagnosis", "Drug", "Finding", "Misc", "Procedure", "Question", "Symptom", "Test"];
const DATATYPES = ["N/A", "None", "Boolean", "Coded", "Date", "Numeric", "Text"];

/** What to say beside the control of the option that the preview needs. The server's reason stands in a notice. */
const PROMPTS = {
  into: "Choose where these rows go.",
  sheet: "Choose a sheet.",
  encoding: "Choose the encoding.",
  source: "Choose the source of these codes.",
};

/** @type {(preview: Props["preview"], option: keyof typeof PROMPTS) => string | undefined} */
const prompt = (preview, option) => (preview?.needs === option ? PROMPTS[option] : undefined);

/** @type {(options: string[][], value: string) => string[][]} A menu must show its value, even one that it does not offer. */
const including = (options, value) => (options.some(([key]) => key === value) ? options : [...options, [value, value]]);

/** @type {(repo: Repo, note?: string) => string[]} */
const repoOption = ({ url, name, owner }, note = "") => [url, `${name} (${owner}${note})`];

function ownerOptions() {
  const { user, orgs } = session.value;
  return [
    ["", "Choose an owner"],
    ...orgs.map(({ url, name }) => [url, name]),
    ...(user ? [[user.url, `${user.username} (you)`]] : []),
    [NEW_ORG, "A new organization"],
  ];
}

/** @param {Props & { sources: Repo[], collections: Repo[] }} props */
function Target({ draft, preview, sources, collections }) {
  const targets = [
    ["", preview?.layout === "list" ? "Choose a source or collection" : "Where the file says"],
    [NEW_SOURCE, "A new source"],
    [NEW_COLLECTION, "A new collection"],
    ...sources.filter(mayEdit).map((repo) => repoOption(repo)),
    ...collections.filter(mayEdit).map((repo) => repoOption(repo, ", collection")),
  ];
  const exists = [...sources, ...collections].some(({ url }) => url === targetUrl(draft));
  return html`
    <${Field} label="Import into" options=${including(targets, draft.target)} value=${draft.target} onValue=${chooseTarget}
      problem=${!draft.target && prompt(preview, "into")} />
    ${
      isNew(draft.target) &&
      html`
        <${Field} label="Owner" options=${ownerOptions()} ...${bind("newOwner")} />
        ${draft.newOwner === NEW_ORG && html`<${Field} label="New organization's ID" ...${bind("newOrg")} />`}
        <${Field} label="New ${draft.target}'s ID" ...${bind("newId")}
          hint=${exists ? "This one exists already, and the rows will go into it." : "Letters, digits and - . _ @"} />
      `
    }
  `;
}

/** @param {Props & { sources: Repo[] }} props */
function Defaults({ draft, preview, sources }) {
  const options = [["", "As the rows say"], ...sources.map((repo) => repoOption(repo))];
  if (isCollection(draft.target))
    return html`<${Field} label="Default source" options=${options} problem=${prompt(preview, "source")} ...${bind("codeSource")} />`;
  return html`
    <${Field} label="Default class" list="classes" placeholder=${preview?.layout === "list" ? "Misc" : ""} ...${bind("conceptClass")} />
    <${Field} label="Default datatype" list="datatypes" ...${bind("datatype")} />
    <${Field} label="Default language" hint="A code such as en, fr or ar." ...${bind("locale")} />
    <${Suggestions} id="classes" values=${CLASSES} />
    <${Suggestions} id="datatypes" values=${DATATYPES} />
  `;
}

/**
 * Another sheet or encoding has other titles, so the readings that were chosen go.
 * @param {"sheet" | "encoding"} name
 */
const bindAfresh = (name) => ({
  ...bind(name),
  onValue: (/** @type {string} */ value) => enter({ [name]: value, columns: {} }),
});

/** @type {(chosen: string, found?: string | null) => string[]} */
const automatic = (chosen, found) => ["", found && !chosen ? `Automatic: ${found}` : "Automatic"];

/** @param {Props} props */
function Sheet({ draft, preview }) {
  if (!preview) return html`<${Field} label="Sheet" optional ...${bindAfresh("sheet")} />`;
  const sheets = preview.sheets.map(({ name, hidden }) => [name, hidden ? `${name} (hidden)` : name]);
  const options = including([automatic(draft.sheet, preview.sheet), ...sheets], draft.sheet);
  return html`<${Field} label="Sheet" options=${options} problem=${prompt(preview, "sheet")} ...${bindAfresh("sheet")} />`;
}

/** @param {Props} props */
const Encoding = ({ draft, preview }) => html`
  <${Field} label="Encoding" options=${[automatic(draft.encoding, preview?.encoding), ...ENCODINGS]}
    problem=${prompt(preview, "encoding")} ...${bindAfresh("encoding")} />
`;

const Notation = () => html`
  <${Field} label="Decimal mark" options=${DECIMAL_MARKS} ...${bind("decimal")} />
  <${Field} label="Date order" options=${DATE_ORDERS} ...${bind("dateOrder")} />
`;

const ExportPlace = () => html`
  <${Field} label="Export's owner" placeholder="As in the file" hint="The ID of an organization or a user." ...${bind("exportOwner")} />
  <${Field} label="Export's owner type" options=${OWNER_TYPES} ...${bind("exportOwnerType")} />
  <${Field} label="Export's version" placeholder="As in the file" ...${bind("exportVersion")} />
`;

/**
 * Which controls to show: those that bear on this kind of file, which is all of them while its kind is unknown, and
 * those that hold a choice, so that nothing is sent unseen.
 * @param {Props} props
 */
function relevant({ draft, preview }) {
  const mayBe = (/** @type {Preview["format"]} */ format) => !preview?.format || preview.format === format;
  const isWorkbook = Boolean(preview?.sheets.length);
  const hasDefaults = draft.conceptClass || draft.datatype || draft.locale || draft.codeSource;
  return {
    target: Boolean(preview?.format !== "export" || draft.target),
    defaults: Boolean(mayBe("table") || hasDefaults),
    sheet: Boolean(!preview || isWorkbook || draft.sheet),
    encoding: Boolean(!isWorkbook || draft.encoding),
    notation: Boolean(mayBe("table") || draft.decimal || draft.dateOrder),
    export: Boolean((mayBe("export") && !isWorkbook && !preview?.needs) || draft.exportOwner || draft.exportVersion),
  };
}

/** @param {Props} props */
export function ImportOptions(props) {
  const sources = useAll("/sources/?verbose=true&sort=name");
  const collections = useAll("/collections/?verbose=true&sort=name");
  const repos = { sources: sources.data ?? [], collections: collections.data ?? [] };
  const shows = relevant(props);
  return html`
    <div class="import-options" aria-busy=${sources.busy || collections.busy}>
      ${shows.target && html`<${Target} ...${props} ...${repos} />`}
      ${shows.export && html`<${ExportPlace} />`}
    </div>
    <div class="import-options">
      ${shows.sheet && html`<${Sheet} ...${props} />`}
      ${shows.encoding && html`<${Encoding} ...${props} />`}
      ${shows.notation && html`<${Notation} />`}
    </div>
    ${shows.defaults && html`<div class="import-options"><${Defaults} ...${props} sources=${repos.sources} /></div>`}
    <${Suggestions} id="sources" values=${repos.sources.map(({ url }) => url)} />
    <${Refusal} error=${sources.error ?? collections.error} />
  `;
}

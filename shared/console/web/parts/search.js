// Searching a list: the box, the facets and the attribute filters. All of their state is in the URL.

import { useEffect, useRef, useState } from "preact/hooks";
import { number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useGet } from "../lib/load.js";
import { here, refine } from "../lib/location.js";
import { withQuery } from "../lib/urls.js";
import { Button, Check, Field, Form } from "./fields.js";
import { Icon } from "./icon.js";

/** @typedef {{ key: string, title: string, name?: (value: string) => string }} Facet */

const EXISTS = "extras.exists";
const FEW = 7;

/** @param {{ label: string, query: URLSearchParams, focus?: boolean }} props */
export function SearchBox({ label, query, focus }) {
  const wanted = query.get("q") ?? "";
  const input = useRef(/** @type {HTMLInputElement | null} */ (null));
  const timer = useRef(0);
  // The box is not controlled, because the URL follows it a moment later and must not undo what was typed since.
  useEffect(() => {
    if (input.current && !timer.current) input.current.value = wanted;
  }, [wanted]);
  useEffect(() => {
    if (focus) input.current?.focus();
    return () => clearTimeout(timer.current);
  }, [focus]);
  const onInput = () => {
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => {
      timer.current = 0;
      refine({ q: input.current?.value });
    }, 120);
  };
  return html`
    <div class="search" role="search">
      <${Icon} name="search" />
      <input ref=${input} type="search" dir="auto" aria-label=${label} placeholder=${label} onInput=${onInput} />
    </div>
  `;
}

/** @type {(key: string) => string[]} */
const chosen = (key) => here.value.query.get(key)?.split(",") ?? [];

/** @type {(key: string, value: string, on: boolean) => void} */
function choose(key, value, on) {
  const others = chosen(key).filter((other) => other !== value);
  refine({ [key]: (on ? [...others, value] : others).join(",") });
}

/** @param {{ facet: Facet, counts: Counts }} props */
function FacetGroup({ facet: { key, title, name = String }, counts }) {
  const [all, setAll] = useState(false);
  const picked = chosen(key);
  const absent = picked.filter((value) => !counts.some(([other]) => other === value));
  /** @type {Counts} */
  const values = [...counts, ...absent.map((value) => /** @type {Counts[0]} */ ([value, 0]))];
  if (!values.length) return null;
  return html`
    <fieldset class="facet">
      <legend>${title}</legend>
      ${values
        .filter(([value], index) => all || index < FEW || picked.includes(value))
        .map(
          ([value, total]) => html`<${Check} key=${value} checked=${picked.includes(value)}
            label=${html`<bdi>${name(value)}</bdi><span class="muted">${number(total)}</span>`}
            onValue=${(/** @type {boolean} */ on) => choose(key, value, on)} />`,
        )}
      ${values.length > FEW && html`<button class="link" onClick=${() => setAll(!all)}>${all ? "Show fewer" : `Show all ${values.length}`}</button>`}
    </fieldset>
  `;
}

function AttributeFilter() {
  const [name, setName] = useState("");
  const [value, setValue] = useState("");
  const add = () => {
    if (!name.trim()) return;
    if (value.trim()) refine({ [`extras.${name.trim()}`]: value.trim() });
    else choose(EXISTS, name.trim(), true);
    setName("");
    setValue("");
  };
  return html`
    <${Form} onSubmit=${add}>
      <fieldset class="facet stack">
        <legend>Attribute</legend>
        <${Field} label="Attribute name" value=${name} onValue=${setName} />
        <${Field} label="Attribute value" value=${value} onValue=${setValue}
          hint="* stands for any text, and ! in front excludes. Leave it empty for any value." />
        <${Button} type="submit" kind="small" icon="plus">Add filter<//>
      </fieldset>
    <//>
  `;
}

/** @type {(query: URLSearchParams, facets: Facet[]) => { title: string, remove: () => void }[]} */
function activeFilters(query, facets) {
  return [...query].flatMap(([key, value]) => {
    const facet = key === EXISTS ? { title: "Has attribute", name: String } : facets.find((other) => other.key === key);
    if (facet) {
      const { title, name = String } = facet;
      return chosen(key).map((one) => ({ title: `${title}: ${name(one)}`, remove: () => choose(key, one, false) }));
    }
    const title = `${key.slice("extras.".length)}: ${value}`;
    return key.startsWith("extras.") ? [{ title, remove: () => refine({ [key]: null }) }] : [];
  });
}

/**
 * A list with its filters beside it.
 * @param {object} props
 * @param {string} props.path The list in the API.
 * @param {URLSearchParams} props.query
 * @param {string} props.label
 * @param {Facet[]} props.facets
 * @param {boolean} [props.retirable]
 * @param {boolean} [props.focus]
 * @param {Children} [props.tools]
 * @param {Children} props.children
 */
export function Faceted({ path, query, label, facets, retirable, focus, tools, children }) {
  const [open, setOpen] = useState(false);
  // The API's facets count what is retired too, and these should match the list.
  const retired = retirable && !query.has("includeRetired") && "false";
  const counts =
    useGet(withQuery(path, { facetsOnly: true, retired, page: null, sort: null }, query)).data?.facets?.fields ?? {};
  const active = activeFilters(query, facets);
  return html`
    <div class="faceted">
      <div class="toolbar">
        <${SearchBox} label=${label} query=${query} focus=${focus} />
        <${Button} kind="filter-toggle" icon="filter" aria-expanded=${open} onClick=${() => setOpen(!open)}>Filters<//>
        ${tools}
      </div>
      <aside class="filters ${open ? "open" : ""}" aria-label="Filters">
        ${facets.map((facet) => html`<${FacetGroup} key=${facet.key} facet=${facet} counts=${counts[facet.key] ?? []} />`)}
        ${
          retirable &&
          html`<fieldset class="facet">
          <legend>Status</legend>
          <${Check} label="Include retired" checked=${query.has("includeRetired")}
            onValue=${(/** @type {boolean} */ on) => refine({ includeRetired: on })} />
        </fieldset>`
        }
        <${AttributeFilter} />
      </aside>
      <div class="results stack">
        ${
          active.length > 0 &&
          html`<div class="chips">
          ${active.map(
            ({ title, remove }) => html`<button class="chip" aria-label="Remove the filter ${title}" onClick=${remove}>
              <bdi>${title}</bdi><${Icon} name="close" />
            </button>`,
          )}
        </div>`
        }
        <div class="card">${children}</div>
      </div>
    </div>
  `;
}

/** Whether the URL narrows a list, so that an empty one means "no match" rather than "nothing yet". */
export const isNarrowed = (/** @type {URLSearchParams} */ query) =>
  [...query.keys()].some((key) => !["page", "sort", "includeRetired"].includes(key));

// One end of a mapping, as a link where the concept is on this server.

import { html } from "../lib/html.js";
import { conceptUrl, copyUrl, repoOf } from "../lib/urls.js";
import { Code } from "./text.js";

/** @param {{ mapping: Mapping, end: "from" | "to", place: Place }} props */
export function MappingEnd({ mapping, end, place }) {
  const [code, url, resolved] = [
    mapping[`${end}_concept_code`],
    mapping[`${end}_concept_url`],
    mapping[`${end}_concept_name_resolved`],
  ];
  const home = url ? repoOf(url) === place.repo.url : false;
  const name = resolved ?? mapping[`${end}_concept_name`];
  const [sourceName, sourceUrl] = [mapping[`${end}_source_name`], mapping[`${end}_source_url`]];
  // For a system elsewhere, the name is only the last word of its URL.
  const isElsewhere = !resolved && sourceUrl?.includes("://");
  const source = !home && (isElsewhere ? sourceUrl?.replace(/^\w+:\/\/(www\.)?/, "") : (sourceName ?? sourceUrl));
  const elsewhere = url && mapping.is_copy ? copyUrl(place.base, code, url) : url;
  return html`
    <span class="pair">
      ${
        resolved && url?.startsWith("/")
          ? html`<a href="#${home ? conceptUrl(place.base, code) : elsewhere}"><bdi>${name}</bdi></a>`
          : name && html`<bdi>${name}</bdi>`
      }
      <span class="pair">${source && html`<bdi class="muted">${source}</bdi>`}<${Code}>${code}<//></span>
    </span>
  `;
}

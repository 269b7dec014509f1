// What an empty repository shows, with the ways to fill it.

import { html } from "../lib/html.js";
import { mayEdit } from "../lib/session.js";
import { withQuery } from "../lib/urls.js";
import { Empty } from "./states.js";

/** @param {{ place: Place }} props */
export function NoConcepts({ place: { repo, kind, version } }) {
  const importUrl = withQuery("/imports/", { into: repo.url });
  const [advice, action] =
    kind === "source"
      ? [
          "Write the first one, or import a spreadsheet.",
          html`<a class="button" href="#${importUrl}">Import a file</a><a class="button" href="#/new${repo.url}concepts/">Write a concept</a>`,
        ]
      : [
          "Open a concept in any source and choose Add to collection, or import a list of codes.",
          html`<a class="button" href="#${importUrl}">Import a file</a><a class="button" href="#/concepts/">Find concepts</a>`,
        ];
  const editable = !version && mayEdit(repo);
  return html`<${Empty} icon=${kind} title="No concepts yet" action=${editable && action}>${editable && advice}<//>`;
}

// What changed in a concept, with the old value struck out above the new.

import { html } from "../lib/html.js";

/** @param {{ changes: import("../lib/concept-changes.js").Change[] }} props */
export const Changes = ({ changes }) => html`
  <dl class="changes">
    ${changes.map(
      ({ what, before, after }) => html`<div>
        <dt><bdi>${what}</bdi></dt>
        <dd>
          ${before !== undefined && html`<del><span class="unseen">Was: </span>${before}</del>`}
          ${after !== undefined && html`<ins><span class="unseen">Now: </span>${after}</ins>`}
        </dd>
      </div>`,
    )}
  </dl>
`;

// The dialog that adds a concept to one of the user's collections.

import { useState } from "preact/hooks";
import { send } from "../lib/api.js";
import { html } from "../lib/html.js";
import { useAction, useAll } from "../lib/load.js";
import { mayEdit } from "../lib/session.js";
import { conceptUrl, withQuery } from "../lib/urls.js";
import { Dialog } from "./dialog.js";
import { Field } from "./fields.js";
import { announce } from "./shell.js";
import { Empty, loaded, Refusal } from "./states.js";

const CASCADES = [
  ["sourcemappings", "The concept and its mappings"],
  ["sourcetoconcepts", "The concept, its mappings and the concepts they lead to"],
  ["", "Only the concept"],
];

/** @param {{ concept: Concept, place: Place, onClose: () => void }} props */
export function AddToCollection({ concept, place, onClose }) {
  const load = useAll("/collections/?verbose=true&sort=name");
  /** @type {Repo[]} */
  const collections = load.data?.filter(mayEdit) ?? [];
  const [picked, setPicked] = useState("");
  const [cascade, setCascade] = useState(CASCADES[0][0]);
  const target = collections.find(({ url }) => url === picked) ?? collections[0];
  const action = useAction(async () => {
    const expression = place.kind === "source" ? conceptUrl(place.base, concept.id) : concept.url;
    /** @type {{ added: boolean, message: string | string[] }[]} */
    const outcomes = await send("PUT", withQuery(`${target.url}references/`, { cascade }), {
      body: { data: { expressions: [expression] } },
    });
    if (!outcomes.some(({ added }) => added)) throw new Error(outcomes.flatMap(({ message }) => message).join(" "));
    announce(`Added to ${target.name}`);
    onClose();
  });
  const create = html`<a class="button primary" href="#/new/collections/">New collection</a>`;
  return html`
    <${Dialog} title="Add to a collection" confirm=${target && "Add"} action=${action} onClose=${onClose}>
      ${loaded(load, () =>
        target
          ? html`
              <${Field} label="Collection" value=${target.url} onValue=${setPicked}
                options=${collections.map(({ url, name, owner }) => [url, `${name} (${owner})`])} />
              <${Field} label="What to add" options=${CASCADES} value=${cascade} onValue=${setCascade} />
            `
          : html`<${Empty} icon="collection" title="You have no collection yet" action=${create} />`,
      )}
      <${Refusal} error=${action.error} />
    <//>
  `;
}

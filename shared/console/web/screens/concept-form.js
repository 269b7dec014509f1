// Writes a new concept or edits one. One mutation saves all of it, or none.

import { useCallback, useState } from "preact/hooks";
import { get, getAll } from "../lib/api.js";
import { changesBetween } from "../lib/concept-changes.js";
import { blankDraft, check, draftOf, plan } from "../lib/concept-draft.js";
import { saveConcept } from "../lib/concept-save.js";
import { html } from "../lib/html.js";
import { parseExact } from "../lib/json.js";
import { useAction, useGet, useLoad } from "../lib/load.js";
import { changed, replace } from "../lib/location.js";
import { session } from "../lib/session.js";
import { Changes } from "../parts/changes.js";
import { LabelRows, MappingRows, ParentRows } from "../parts/concept-rows.js";
import { Button, Field, Form, Suggestions } from "../parts/fields.js";
import { Card, Page } from "../parts/page.js";
import { repoTrail } from "../parts/repo-frame.js";
import { AttributeRows } from "../parts/rows.js";
import { announce } from "../parts/shell.js";
import { loaded, Notice } from "../parts/states.js";

/**
 * @typedef {import("../lib/concept-draft.js").Draft} Draft
 * @typedef {{ concept: Concept | null, stored: Draft | null, draft: Draft }} Work The draft, and what it started from.
 * @typedef {{ problems: Problems, theirs?: Concept }} Setback `theirs` is the version that someone else saved first.
 */

const CLASSES = ["Diagnosis", "Symptom", "Finding", "Test", "Procedure", "Drug", "Question", "Indicator", "Misc"];
const DATATYPES = ["N/A", "Numeric", "Coded", "Text", "Boolean", "Date", "Datetime"];

/** @type {(url: string, signal?: AbortSignal) => Promise<Concept>} */
const readConcept = (url, signal) => get(`${url}?includeParentConceptURLs=true`, signal);

/**
 * The work in hand, which the tab remembers across a reload, a wrong click or signing in again.
 * @param {Work} fresh
 */
function useWork(fresh) {
  const [key] = useState(() => `termvault.draft ${session.value.user?.username} ${changed({})}`);
  const [left] = useState(() => /** @type {Work | null} */ (parseExact(sessionStorage.getItem(key) ?? "null")));
  const [{ work, restored }, setState] = useState({ work: left ?? fresh, restored: Boolean(left) });
  const forget = () => sessionStorage.removeItem(key);
  return {
    ...work,
    restored,
    forget,
    discard() {
      forget();
      setState({ work: fresh, restored: false });
    },
    edit(/** @type {Partial<Draft>} */ changes) {
      const next = { ...work, draft: { ...work.draft, ...changes } };
      setState({ work: next, restored });
      try {
        sessionStorage.setItem(key, JSON.stringify(next));
      } catch {
        // The storage is full. An older copy would mislead, and the form itself still holds everything.
        forget();
      }
    },
  };
}

/** @param {{ place: Place, fresh: Work }} props */
function Editor({ place, fresh }) {
  const { repo } = place;
  const { concept, stored, draft, restored, edit, forget, discard } = useWork(fresh);
  const [setback, setSetback] = useState(/** @type {Setback | null} */ (null));
  /** @type {Summary | undefined} */
  const summary = useGet(`${repo.url}summary/?verbose=true`).data;
  const back = concept?.url ?? `${repo.url}concepts/`;

  const save = useAction(async (/** @type {Concept | null} */ onTopOf) => {
    const problems = check(draft, !concept && !repo.autoid_concept_mnemonic);
    if (Object.keys(problems).length) return setSetback({ problems });
    const steps = plan(repo.url, stored, draft);
    const result = steps.length ? await saveConcept(steps, onTopOf) : { url: back };
    if (result.url) {
      forget();
      announce(steps.length ? "Saved the concept" : "There was nothing to change");
      return replace(result.url);
    }
    const theirs = result.stale ? await readConcept(back) : undefined;
    setSetback(
      theirs && theirs.version !== onTopOf?.version ? { problems: {}, theirs } : { problems: result.problems ?? {} },
    );
  });

  const problems = setback?.problems ?? {};
  const field = (/** @type {"id" | "concept_class" | "datatype" | "external_id" | "comment"} */ name) => ({
    value: draft[name],
    onValue: (/** @type {string} */ value) => edit({ [name]: value }),
    problem: problems[name],
  });
  const rows = (/** @type {"names" | "descriptions" | "parents" | "mappings" | "attributes"} */ name) => ({
    rows: draft[name],
    onRows: (/** @type {unknown[]} */ value) => edit({ [name]: value }),
    problems,
  });
  const used = (/** @type {Counts=} */ counts) => counts?.map(([value]) => value) ?? [];
  const startOver = () => {
    discard();
    setSetback(null);
  };
  const leave = () => {
    forget();
    replace(back);
  };
  const theirs = setback?.theirs;
  const notice = theirs
    ? html`<${Notice} tone="warn" title="${theirs.updated_by} saved this concept while you were editing">
        <p>Your changes are still here, and not saved. This is what changed meanwhile:</p>
        <${Changes} changes=${changesBetween(concept ?? undefined, theirs)} />
        <div class="actions">
          <${Button} kind="primary" busy=${save.busy} onClick=${() => save.run(theirs)}>Save my changes on top<//>
          <${Button} onClick=${leave}>Discard my changes<//>
        </div>
      <//>`
    : setback && !save.error
      ? html`<${Notice} tone="bad" title="Nothing was saved">${problems.form ?? "Correct the marked fields and save again."}<//>`
      : restored &&
        html`<${Notice} actions=${html`<${Button} kind="small" onClick=${startOver}>Discard them<//>`}>Your unsaved changes from earlier are back.<//>`;

  const trail = [
    ...repoTrail(place),
    { title: concept ? (concept.display_name ?? concept.id) : "Concepts", href: back },
  ];
  return html`
    <${Page} title=${concept ? "Edit concept" : "New concept"} trail=${trail}>
      <${Form} onSubmit=${() => save.run(concept)} failure=${save.error ?? setback}>
        ${save.error && html`<${Notice} tone="bad" title="The save did not go through">${save.error.message} What you typed is still here.<//>`}
        ${notice}
        <${Card} title="Basics">
          <div class="field-grid four">
            <${Field} label="Code" readOnly=${Boolean(concept)} ...${field("id")}
              hint=${!concept && (repo.autoid_concept_mnemonic ? "Leave it empty to be given one." : "It cannot change later.")} />
            <${Field} label="Class" list="classes" ...${field("concept_class")} />
            <${Field} label="Datatype" list="datatypes" ...${field("datatype")} />
            <${Field} label="External ID" optional ...${field("external_id")} />
          </div>
          <${Suggestions} id="classes" values=${[...used(summary?.concepts.concept_class), ...CLASSES]} />
          <${Suggestions} id="datatypes" values=${[...used(summary?.concepts.datatype), ...DATATYPES]} />
        <//>
        <${LabelRows} kind="name" repo=${repo} ...${rows("names")} />
        <${LabelRows} kind="description" repo=${repo} ...${rows("descriptions")} />
        <${MappingRows} repo=${repo} used=${used(summary?.mappings.map_type)} ...${rows("mappings")} />
        <${AttributeRows} ...${rows("attributes")} />
        <${ParentRows} repo=${repo} ...${rows("parents")} />
        <div class="save-bar">
          <${Field} label="Comment for the history" placeholder="Comment" ...${field("comment")} />
          <${Button} onClick=${leave}>Cancel<//>
          <${Button} type="submit" kind="primary" busy=${save.busy}>Save<//>
        </div>
      <//>
    <//>
  `;
}

/** @param {RepoScreenProps} props */
export default function ConceptForm({ place, params: { code }, query }) {
  const { repo } = place;
  const parent = query.get("parent");
  /** @type {import("../lib/load.js").Load<Work>} */
  const load = useLoad(
    useCallback(
      async (signal) => {
        if (!code) return { concept: null, stored: null, draft: blankDraft(repo, parent) };
        const url = `${repo.url}concepts/${code}/`;
        const [concept, mappings] = await Promise.all([readConcept(url, signal), getAll(`${url}mappings/`, signal)]);
        const stored = draftOf(concept, mappings);
        return { concept, stored, draft: stored };
      },
      [repo, code, parent],
    ),
  );
  return loaded(load, (fresh) => html`<${Editor} place=${place} fresh=${fresh} />`, { page: true });
}

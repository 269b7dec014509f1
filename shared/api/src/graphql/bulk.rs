//! Runs a mutation's actions in one draft, and gathers every error.

use serde_json::Value;
use termvault_http::Plan;
use termvault_model::{
    Action, Code, Concept, ContentKind, Error, ErrorKind, Mapping, Number, Result, Row, Text,
    action::{ContentEdit, LabelEdit, Mode},
    concept::ConceptPatch,
    input::{Object, object, parse_json, quoted},
    query::Params,
    url::encode,
};
use termvault_service::{Applied, Draft, Repository, Snapshot, Subject};

use super::{
    concept,
    echo::Echo,
    faults::FaultTrail,
    json::Json,
    save::SaveConceptInput,
    target::ActionPath,
    types::{
        ConceptBulkActionError, ConceptBulkActionInput, ConceptBulkActionResult, ConceptBulkActionsPayload, HttpMethod,
        PLACEHOLDERS,
    },
};
use crate::{
    content::shown::{EmbedParams, written},
    writes::RestWrite,
};

pub(super) enum Steps {
    Given(Vec<ConceptBulkActionInput>),
    Save(Box<SaveConceptInput>),
}

pub(super) struct Bulk {
    pub(super) source: Repository,
    pub(super) id: Option<i32>,
    pub(super) steps: Steps,
    pub(super) expected_version: Option<String>,
    pub(super) echo: Echo,
}

/// What a URI names, and its query string.
pub(super) fn target(snapshot: &Snapshot, uri: &str) -> Result<(ActionPath, Params)> {
    let (path, query) = uri.trim().split_once('?').unwrap_or((uri.trim(), ""));
    let target = match path.strip_prefix("/user/") {
        Some(rest) => ActionPath::parse(&format!("{}{rest}", snapshot.user()?.url)),
        None => ActionPath::parse(path),
    };
    let elsewhere =
        |error: Error| if error.kind == ErrorKind::NotFound { Error::invalid("uri", error.reason()) } else { error };
    Ok((target.map_err(elsewhere)?, Params::parse(query)?))
}

pub(super) fn refused(
    actions: &[ConceptBulkActionInput],
    mut errors: Vec<(usize, Error)>,
) -> ConceptBulkActionsPayload {
    errors.sort_by_key(|(index, _)| *index);
    let report = |(index, error): (usize, Error)| ConceptBulkActionError {
        index,
        uri: actions.get(index).map(|action| action.uri.clone()).unwrap_or_default(),
        method: actions.get(index).map_or(HttpMethod::Patch, |action| action.method),
        status_code: Some(error.status()),
        message: error.reason(),
        details: serde_json::to_value(error.reply()).ok().map(Json),
    };
    ConceptBulkActionsPayload { errors: Some(errors.into_iter().map(report).collect()), ..Default::default() }
}

fn replaced(text: &str, with: Option<&str>) -> Result<String> {
    let too_early = || {
        Error::invalid(
            "detail",
            "A placeholder stands for the concept that an earlier action of this mutation creates.",
        )
    };
    PLACEHOLDERS
        .iter()
        .filter(|mark| text.contains(**mark))
        .try_fold(text.to_owned(), |text, mark| Ok(text.replace(mark, with.ok_or_else(too_early)?)))
}

/// Fills in the placeholders in the URL and code fields of a body and of the mappings in it.
fn fill(body: &mut Object, created: Option<&Code>) -> Result<()> {
    let in_url = created.map(|code| encode(code).to_string());
    for (field, value) in body {
        let items = match value {
            Value::Array(items) => items.as_mut_slice(),
            one => std::slice::from_mut(one),
        };
        for item in items {
            match item {
                Value::Object(mapping) if field == "mappings" => fill(mapping, created)?,
                Value::String(text) if field.ends_with("_url") || field.ends_with("_urls") => {
                    *text = replaced(text, in_url.as_deref())?
                }
                Value::String(text) if field.ends_with("_code") || field == "id" => {
                    *text = replaced(text, created.map(Code::as_str))?
                }
                _ => {}
            }
        }
    }
    Ok(())
}

fn body_of(action: &ConceptBulkActionInput) -> Result<Object> {
    match action.body.as_ref().map(|body| &body.0) {
        None | Some(Value::Null) => Ok(Object::new()),
        // Some clients can only send JSON as text.
        Some(Value::String(text)) => object(&parse_json(text.as_bytes())?).cloned(),
        Some(value) => object(value).cloned(),
    }
}

/// What an action has to say in the concept's history. A mapping's comment is for that mapping's own.
fn comment_of(action: &Action) -> Option<&Text> {
    match action {
        Action::Concept(_, edit) => match &**edit {
            ContentEdit::Save(_, patch) | ContentEdit::Update(_, patch) => patch.comment.as_ref(),
            ContentEdit::Retire(_, reason) | ContentEdit::Reactivate(_, reason) => reason.comment.as_ref(),
            _ => None,
        },
        Action::Label { edit, .. } => match edit {
            LabelEdit::Add(_, comment) | LabelEdit::Update(_, _, comment) => comment.as_ref(),
            LabelEdit::Retire(_, reason) => reason.comment.as_ref(),
        },
        _ => None,
    }
}

/// One try at the actions.
struct BulkAttempt<'a> {
    bulk: &'a Bulk,
    /// The mutation's concept, once there is one.
    concept: Option<Code>,
    trail: FaultTrail,
    /// The last comment that an action gave the concept, even if that action changed nothing.
    comment: Option<Text>,
    /// The last action on the concept itself that failed.
    last_failure: Option<usize>,
}

impl Plan for Bulk {
    type Answer = ConceptBulkActionsPayload;

    async fn run(&self, draft: &mut Draft) -> Result<(Self::Answer, bool)> {
        self.echo.start_again();
        let existing = self.existing(draft);
        let worked_out;
        let actions = match &self.steps {
            Steps::Given(actions) => actions,
            Steps::Save(wanted) => {
                worked_out =
                    wanted.actions(draft, &self.source, existing.as_ref().ok().and_then(Option::as_ref)).await?;
                &worked_out
            }
        };
        let concept = match existing {
            Ok(row) => row.map(|row| row.id.clone()),
            Err(error) => return Ok((self.echo.result(refused(actions, vec![(0, error)]))?, false)),
        };
        let mut run =
            BulkAttempt { bulk: self, concept, trail: FaultTrail::default(), comment: None, last_failure: None };
        let mut results = Vec::new();
        let mut errors = Vec::new();
        for (index, action) in actions.iter().enumerate() {
            let mark = draft.mark();
            match run.step(draft, index, action).await {
                // A mutation that fails answers with its errors alone.
                Ok(_) if !errors.is_empty() => {}
                Ok((write, applied)) => results.push(self.result(draft, (index, action), write, &applied).await?),
                Err(fault) if fault.is_fault() => return Err(fault),
                Err(error) => {
                    draft.undo(mark);
                    run.recover(draft, index, action).await?;
                    errors.push((index, error));
                }
            }
        }
        errors.extend(run.broken_rule(draft)?);
        match run.concept.filter(|_| errors.is_empty()) {
            Some(code) => Ok((self.success(draft, &code, run.comment, results).await?, true)),
            None => {
                self.echo.start_again();
                Ok((self.echo.result(refused(actions, errors))?, false))
            }
        }
    }
}

impl Bulk {
    /// The concept that `id` names: by its numeric code where the URIs name that, and else by its number.
    fn existing(&self, draft: &Draft) -> Result<Option<Row<Concept>>> {
        let Some(id) = self.id else {
            let needless =
                || Error::invalid("expectedVersion", "A concept that is to be created has no version. Give its id.");
            return self.expected_version.as_ref().map_or(Ok(None), |_| Err(needless()));
        };
        let names_it = |action: &ConceptBulkActionInput| {
            target(draft.snapshot(), &action.uri).is_ok_and(|(target, _)| {
                target.kind == ContentKind::Concept && target.code.as_deref() == Some(&id.to_string())
            })
        };
        let is_code = match &self.steps {
            Steps::Given(actions) => actions.iter().any(names_it),
            Steps::Save(wanted) => wanted.id == Some(id.to_string()),
        };
        let row = if is_code {
            draft.read(&id.to_string())?
        } else {
            id.try_into().map_or(Ok(None), |number| draft.concept_by_number(Number::new(number)))?
        };
        let row: Row<Concept> =
            row.ok_or_else(|| Error::not_found(format!("{} has no concept with the number {id}.", self.source.url)))?;
        match &self.expected_version {
            Some(expected) if *expected != row.seq.to_string() => {
                let by = &row.updated.by;
                let version = row.seq;
                Err(Error::new(
                    ErrorKind::Conflict,
                    format!(
                        "{by} has saved version {version} of this concept, and you expected {}. Read it again.",
                        quoted(expected)
                    ),
                ))
            }
            _ => Ok(Some(row.clone())),
        }
    }

    async fn result(
        &self,
        draft: &Draft,
        (index, action): (usize, &ConceptBulkActionInput),
        write: RestWrite,
        applied: &Applied,
    ) -> Result<ConceptBulkActionResult> {
        let mut response = None;
        if self.echo.selects(&["results", "response"]) {
            let body = write.answer(&draft.view(), applied).await?.body;
            response = body.map(|body| serde_json::from_str(body.get())).transpose().map_err(Error::internal)?;
        }
        self.echo.item(ConceptBulkActionResult {
            index,
            uri: action.uri.clone(),
            method: action.method,
            status_code: write.expected.status().as_u16(),
            response,
        })
    }

    async fn success(
        &self,
        draft: &mut Draft,
        code: &Code,
        comment: Option<Text>,
        results: Vec<ConceptBulkActionResult>,
    ) -> Result<ConceptBulkActionsPayload> {
        let row = draft.revise(code, comment)?;
        let mut concept = None;
        if let Some(row) = row.as_ref().filter(|_| self.echo.selects(&["concept"])) {
            let params = EmbedParams::with_mappings(self.echo.selects(&["concept", "mappings"]));
            concept = concept::Concept::of(written(&draft.view(), &self.source, row, &params).await?);
        }
        let (concept_id, concept_uri) = row.map(|row| (row.number.get(), self.source.url.concept(code))).unzip();
        let payload = ConceptBulkActionsPayload { ok: true, concept_id, concept_uri, concept, ..Default::default() };
        Ok(ConceptBulkActionsPayload { results: Some(results), ..self.echo.result(payload)? })
    }
}

impl BulkAttempt<'_> {
    fn created(&self) -> Option<&Code> {
        self.concept.as_ref().filter(|_| self.bulk.id.is_none())
    }

    async fn step(
        &mut self,
        draft: &mut Draft,
        index: usize,
        action: &ConceptBulkActionInput,
    ) -> Result<(RestWrite, Applied)> {
        let uri = replaced(&action.uri, self.created().map(|code| encode(code).to_string()).as_deref())?;
        let (target, params) = target(draft.snapshot(), &uri)?;
        let out_of_scope =
            |cause: String| Err(Error::invalid("uri", format!("A mutation covers one concept in one source. {cause}")));
        let is_creation = target.kind == ContentKind::Concept && target.code.is_none();
        match (&self.concept, &target.code) {
            _ if target.source != self.bulk.source.url => {
                return out_of_scope(format!("This one's source is {}.", self.bulk.source.url));
            }
            (None, _) if !is_creation => {
                return out_of_scope("Create the concept first, or give its number as id.".into());
            }
            (Some(own), named) if target.kind == ContentKind::Concept && named.as_ref() != Some(own) => {
                return out_of_scope(format!("This one's concept is {}.", quoted(own)));
            }
            _ => {}
        }
        if let (Some(own), Some(id)) = (&self.concept, target.mapping())
            && let Some(mapping) = draft.read::<Mapping>(id)?
        {
            mapping.require_touching(own)?;
        }
        // A new concept's own mappings may name it by a placeholder, so they wait until it has its id.
        let mut body = body_of(action)?;
        let nested = if is_creation { body.shift_remove("mappings") } else { None };
        fill(&mut body, self.created())?;
        let write = target.write(action.method, &params, &body)?;
        let applied = draft.apply_unchecked(&write.action).await?;
        let code = applied.concept().map(|(_, row)| &row.id).or(self.concept.as_ref()).cloned();
        if let (Some(code), Some(nested)) = (&code, nested) {
            let mut body = Object::from_iter([("mappings".to_owned(), nested)]);
            fill(&mut body, Some(code))?;
            let edit = ContentEdit::Update(code.clone(), ConceptPatch::read(&body)?);
            draft.apply_unchecked(&Action::Concept(target.source.clone(), Box::new(edit))).await?;
        }
        if let (Some(code), Subject::Mapping(_, mapping)) = (&code, &applied.subject) {
            mapping.require_touching(code)?;
        }
        if let Some((source, row)) = applied.concept() {
            self.trail.note(index, row, |state| draft.check_concept(source, state).err());
        }
        self.comment = comment_of(&write.action).cloned().or(self.comment.take());
        self.concept = code;
        Ok((write, applied))
    }

    /// After a failed creation, puts a stand-in in the draft, so that later actions show their own faults and no others.
    async fn recover(&mut self, draft: &mut Draft, index: usize, action: &ConceptBulkActionInput) -> Result<()> {
        let Ok((target, _)) = target(draft.snapshot(), &action.uri) else { return Ok(()) };
        if target.kind == ContentKind::Concept && !target.is_of_mappings() {
            self.last_failure = Some(index);
        }
        if self.concept.is_none() && target.kind == ContentKind::Concept && target.code.is_none() {
            let given = body_of(action).ok().and_then(|body| termvault_model::input::Fields::new(&body).code("id"));
            let applied = match draft.apply_unchecked(&self.stand_in(given)).await {
                // The id itself may be what was refused.
                Err(error) if !error.is_fault() => draft.apply_unchecked(&self.stand_in(None)).await?,
                outcome => outcome?,
            };
            self.concept = applied.concept().map(|(_, row)| row.id.clone());
            self.last_failure = Some(usize::MAX);
        }
        Ok(())
    }

    fn stand_in(&self, id: Option<Code>) -> Action {
        let patch =
            ConceptPatch { id, class: Some("Misc".into()), datatype: Some("None".into()), ..ConceptPatch::default() };
        Action::Concept(self.bulk.source.url.clone(), Box::new(ContentEdit::Save(Mode::CreateIfAbsent, patch)))
    }

    /// The rule that the final state breaks, at the action since which it has been broken. If a later action on the
    /// concept failed, that one might have mended it, so it is not reported.
    fn broken_rule(&mut self, draft: &Draft) -> Result<Option<(usize, Error)>> {
        let check = |row: &Row<Concept>| draft.check_concept(&self.bulk.source, row).err();
        let concept = self.concept.as_ref().map_or(Ok(None), |code| draft.read(code))?;
        let Some(error) = concept.and_then(|row| check(&row)) else { return Ok(None) };
        if error.is_fault() {
            return Err(error);
        }
        let culprit = self.trail.culprit(&error, check);
        Ok(culprit
            .filter(|culprit| self.last_failure.is_none_or(|failure| failure < *culprit))
            .map(|culprit| (culprit, error)))
    }
}

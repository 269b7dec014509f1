//! A line as an action, and the action's result as the line's outcome.

use termvault_model::{
    Action, ContentKind, Error, ErrorKind, Result,
    action::{Effect, Mode},
    input::{quoted, text_of},
};
use termvault_service::{Applied, Subject};

use super::step::Parsed;
use crate::{
    Task, line,
    line::Directive,
    outcome::{Outcome, Report},
    read::lines::Line,
};

/// So many of a line's refused expressions are named.
const NAMED_EXPRESSIONS: usize = 10;

pub(super) struct Planned {
    pub(super) number: u64,
    kind: Option<String>,
    id: Option<String>,
    directive: Directive,
    /// `None` for a line to be skipped.
    pub(super) action: Result<Option<Action>>,
}

impl Parsed for Planned {
    fn parse(line: Line, task: &Task) -> Result<Self> {
        Ok(Self::new(line, task.settings.update_if_exists))
    }
}

impl Planned {
    fn new(Line { number, value }: Line, update_if_exists: bool) -> Self {
        let default = Directive::Save(Mode::CreateOrUpdate);
        let object = match value {
            Ok(object) => object,
            Err(bad) => {
                return Self {
                    number,
                    kind: bad.kind,
                    id: bad.id,
                    directive: default,
                    action: Err(Error::invalid("detail", bad.message)),
                };
            }
        };
        let text = |field: &str| text_of(object.get(field)?).ok().map(String::from);
        let directive = line::directive(&object, update_if_exists);
        let action = directive.clone().and_then(|directive| match directive {
            Directive::Skip => Ok(None),
            Directive::Save(mode) => line::action(&object, Some(mode)).map(Some),
            Directive::Delete | Directive::DeleteIfExists => line::action(&object, None).map(Some),
        });
        let kind = line::type_of(&object).map(String::from).or_else(|| text("type"));
        Self { number, kind, id: text("id"), directive: directive.unwrap_or(default), action }
    }

    /// The nearest thing that the line names: what it belongs to.
    fn home(&self) -> Option<String> {
        match self.action.as_ref().ok()?.as_ref()? {
            Action::Repo(owner, ..) => Some(owner.to_string()),
            Action::Version(url, _) => Some(url.to_string()),
            action => action.content_of().map(ToString::to_string),
        }
    }

    pub(super) fn report(&self, result: Result<Option<Applied>>) -> Report {
        let report = |outcome, action: &str, status, message| Report {
            line: self.number,
            kind: self.kind.clone(),
            id: self.id.clone(),
            url: None,
            outcome,
            action: action.into(),
            status,
            message,
            is_warning: false,
        };
        let Applied { effect, subject } = match result {
            Ok(Some(applied)) => applied,
            Ok(None) if self.kind.as_deref().is_some_and(|kind| kind.ends_with(" Copy")) => {
                let message = "A collection's copy is stored only from an export that has not been changed.";
                return Report { is_warning: true, ..report(Outcome::Skipped, "SKIP", 200, Some(message.into())) };
            }
            Ok(None) => return report(Outcome::Skipped, "SKIP", 200, None),
            Err(error) if error.kind == ErrorKind::NotFound && self.directive == Directive::DeleteIfExists => {
                return Report {
                    url: self.home(),
                    ..report(Outcome::Skipped, "SKIP", 200, Some("There was nothing to delete.".into()))
                };
            }
            Err(error) => {
                let (outcome, action) = self.failure(&error);
                return Report { url: self.home(), ..report(outcome, action, error.status(), Some(error.reason())) };
            }
        };
        let mut done = Report { kind: self.kind.clone(), id: self.id.clone(), ..Report::of(self.number, effect) };
        if effect == Effect::Unchanged && !matches!(self.directive, Directive::Save(_)) {
            done.action = "DELETE".into();
        }
        let (id, url) = match subject {
            Subject::Owner(owner) => (owner.url.id.to_string(), owner.url.to_string()),
            Subject::Repo(repo) => {
                (repo.version.as_ref().map_or(repo.url.id.as_str(), |version| &version.id).into(), repo.version_url())
            }
            Subject::Concept(source, row) | Subject::Label(source, row, ..) => {
                (row.id.to_string(), source.url.concept(&row.id))
            }
            Subject::Mapping(source, row) => (row.id.to_string(), source.url.content(ContentKind::Mapping, &row.id)),
            Subject::Nothing | Subject::Expansion(_) | Subject::Copies(_) | Subject::RegistryEntry(_) => {
                return Report { url: self.home(), ..done };
            }
            Subject::References(additions) => {
                let refusals: Vec<_> =
                    additions.iter().filter_map(|one| Some((&one.expression, one.outcome.as_ref().err()?))).collect();
                let Some((_, first)) = refusals.first() else {
                    let warnings: Vec<&str> = additions.iter().filter_map(|one| one.warning.as_deref()).collect();
                    let message = (!warnings.is_empty()).then(|| warnings.join(" "));
                    return Report { url: self.home(), message, is_warning: true, ..done };
                };
                let named = refusals
                    .iter()
                    .take(NAMED_EXPRESSIONS)
                    .map(|(expression, error)| format!("{}: {}", quoted(expression), error.reason()));
                let refused = refusals.len();
                let all = additions.len();
                let named = named.collect::<Vec<_>>().join(" ");
                let message = format!("{refused} of {all} expressions are refused, and the others are added. {named}");
                return Report {
                    url: self.home(),
                    ..report(self.failure(first).0, "NEW", first.status(), Some(message))
                };
            }
        };
        Report { id: Some(id), url: Some(url), ..done }
    }

    fn failure(&self, error: &Error) -> (Outcome, &'static str) {
        let action = match self.directive {
            Directive::Delete | Directive::DeleteIfExists => "DELETE",
            Directive::Save(Mode::Update) => "UPDATE",
            _ => "NEW",
        };
        let outcome = match error.kind {
            ErrorKind::Forbidden | ErrorKind::Unauthenticated => Outcome::PermissionDenied,
            ErrorKind::NotFound if action == "DELETE" || self.kind.as_deref() == Some("Reference") => Outcome::NotFound,
            _ if error.lacks_a_field() => Outcome::Invalid,
            _ => Outcome::Failed,
        };
        (outcome, action)
    }
}

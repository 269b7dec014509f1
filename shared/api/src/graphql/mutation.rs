//! The two mutations. Both come down to a list of REST requests that one draft takes.

use std::sync::atomic::Ordering;

use async_graphql::{Context, Object};
use termvault_http::{Plan, commit};
use termvault_model::{Error, ErrorKind, RepoUrl, Result, input::quoted, limits};
use termvault_service::{Draft, Right, Snapshot};

use super::{
    Session,
    bulk::{self, Bulk, Steps},
    echo::Echo,
    failure,
    save::SaveConceptInput,
    types::{ConceptBulkActionInput, ConceptBulkActionsPayload, HttpMethod},
};

pub(super) struct Mutation;

#[Object]
impl Mutation {
    /// Applies REST requests on one concept and its mappings, all of them or none.
    #[graphql(complexity = "50 + child_complexity")]
    async fn concept_bulk_actions(
        &self,
        context: &Context<'_>,
        #[graphql(desc = "The number of the concept to update. Leave it out to create one.")] id: Option<i32>,
        input: Vec<ConceptBulkActionInput>,
        #[graphql(desc = "Gives the same answer, and stores nothing.")] dry_run: Option<bool>,
        #[graphql(desc = "Fails with 409 unless this is still the concept's version.")] expected_version: Option<
            String,
        >,
    ) -> async_graphql::Result<ConceptBulkActionsPayload> {
        let snapshot = &context.data::<Session>()?.snapshot;
        let source =
            input.iter().find_map(|action| bulk::target(snapshot, &action.uri).ok()).map(|(target, _)| target.source);
        run(context, source, id, Steps::Given(input), dry_run, expected_version).await.map_err(failure)
    }

    /// Makes a concept what the input says, and works out the actions for that. What the input leaves out stays.
    #[graphql(complexity = "50 + child_complexity")]
    async fn save_concept(
        &self,
        context: &Context<'_>,
        #[graphql(desc = "The source's URL.")] source: String,
        #[graphql(desc = "The number of the concept to update. Leave it out to create one.")] id: Option<i32>,
        input: SaveConceptInput,
        dry_run: Option<bool>,
        expected_version: Option<String>,
    ) -> async_graphql::Result<ConceptBulkActionsPayload> {
        let snapshot = &context.data::<Session>()?.snapshot;
        let wrong = |_| {
            failure(Error::invalid(
                "source",
                format!("{} is not a URL such as /orgs/Clinic/sources/Terms/.", quoted(&source)),
            ))
        };
        let (target, _) =
            bulk::target(snapshot, &format!("{}/concepts/", source.trim_end_matches('/'))).map_err(wrong)?;
        run(context, Some(target.source), id, Steps::Save(Box::new(input)), dry_run, expected_version)
            .await
            .map_err(failure)
    }
}

async fn run(
    context: &Context<'_>,
    source: Option<RepoUrl>,
    id: Option<i32>,
    steps: Steps,
    dry_run: Option<bool>,
    expected_version: Option<String>,
) -> Result<ConceptBulkActionsPayload> {
    let session = context.data::<Session>().map_err(|error| Error::internal(error.message))?;
    let count = match &steps {
        Steps::Given(actions) => actions.len(),
        Steps::Save(wanted) => wanted.mappings.as_ref().map_or(0, Vec::len).max(1),
    };
    if !(1..=limits::ACTIONS).contains(&count) {
        return Err(Error::invalid("input", format!("A mutation has 1 to {} actions, not {count}.", limits::ACTIONS)));
    }
    // A request's mutations run one after another, and each must see those before it.
    let ordinal = session.mutations.fetch_add(1, Ordering::Relaxed);
    let snapshot = if ordinal > 0 { session.snapshot.reopen(source.as_ref()).await? } else { session.snapshot.clone() };
    let idempotent_write = session
        .idempotent_write
        .as_ref()
        .filter(|_| dry_run != Some(true))
        .map(|idempotent_write| idempotent_write.nth(ordinal));
    if let Some(idempotent_write) = &idempotent_write
        && let Some(answer) = idempotent_write.first_answer(&snapshot.store).await?
    {
        return Ok(answer);
    }
    let no_source = || Error::not_found("No action names a source.");
    let source = match source.as_ref().ok_or_else(no_source).and_then(|url| snapshot.repo_for(Right::Edit, url)) {
        Ok(source) => source,
        Err(error) => {
            let actions = match steps {
                Steps::Given(actions) => actions,
                Steps::Save(_) => source
                    .iter()
                    .map(|url| ConceptBulkActionInput {
                        uri: format!("{url}concepts/"),
                        method: HttpMethod::Post,
                        body: None,
                    })
                    .collect(),
            };
            let own = |action: &ConceptBulkActionInput| {
                bulk::target(&snapshot, &action.uri).err().unwrap_or_else(|| error.clone())
            };
            return Echo::of(context)?.result(bulk::refused(&actions, actions.iter().map(own).enumerate().collect()));
        }
    };
    let bulk = Bulk { id, steps, expected_version, echo: Echo::of(context)?, source };
    if dry_run == Some(true) {
        return Ok(bulk.run(&mut Draft::rehearse(&snapshot, bulk.source.number()).await?).await?.0);
    }
    let authorize = |snapshot: &Snapshot| match snapshot.repo_for(Right::Edit, &bulk.source.url)?.number() {
        ledger if ledger == bulk.source.number() => Ok(ledger),
        _ => Err(Error::new(ErrorKind::Conflict, format!("{} has just been deleted and made anew.", bulk.source.url))),
    };
    Ok(commit(&snapshot, authorize, idempotent_write.as_ref(), &bulk).await?.0)
}

//! The routes of GraphQL.

use termvault_http::{Route, route};

use super::{GraphqlRequest, describe, execute, refusal};

pub(crate) fn all() -> Vec<Route> {
    let query = r#"{"query": "{ concepts(org: \"Clinic\", source: \"Terms\", query: \"malaria\") { results { conceptId display } } }"}"#;
    vec![
        route("POST /graphql/", "Run a query, or an atomic mutation", execute)
            .body::<GraphqlRequest>(query)
            .refusing_with(refusal)
            .heavy(),
        route("GET /graphql/", "Read the GraphQL schema", describe),
    ]
}

//! The families of routes that each API function serves.
//!
//! The first is the function's own. API Gateway cannot match a final slash, and takes a word such as `concepts` for a
//! version's id, so it hands a function some paths of the others too. A test works out which from template.yaml.

use termvault_api::routes::{
    self, COLLECTIONS, CONCEPTS, CONSOLE, EXPORTS, FHIR, Family, GRAPHQL, IMPORTS, MAPPINGS, OWNERS, REPOS,
};

pub const API_OWNERS: &[Family] = &[OWNERS, REPOS, FHIR, IMPORTS];
pub const API_REPOS: &[Family] = &[REPOS, CONCEPTS, MAPPINGS, EXPORTS];
pub const API_CONCEPTS: &[Family] = &[CONCEPTS, MAPPINGS, REPOS];
pub const API_MAPPINGS: &[Family] = &[MAPPINGS, CONCEPTS, REPOS];
pub const API_COLLECTIONS: &[Family] = &[COLLECTIONS, REPOS, CONCEPTS, MAPPINGS, EXPORTS];
pub const API_IMPORTS: &[Family] = &[IMPORTS];
pub const API_EXPORTS: &[Family] = &[EXPORTS, CONCEPTS, MAPPINGS, REPOS];
pub const API_GRAPHQL: &[Family] = &[GRAPHQL];
pub const API_FHIR: &[Family] = &[FHIR];
pub const API_CONSOLE: &[Family] = &[CONSOLE];
pub const API_DEFAULT: &[Family] = routes::ALL;

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use yaml_rust2::{Yaml, YamlLoader};

    use super::*;

    const MOUNTS: [(&str, &[Family]); 11] = [
        ("api-owners", API_OWNERS),
        ("api-repos", API_REPOS),
        ("api-concepts", API_CONCEPTS),
        ("api-mappings", API_MAPPINGS),
        ("api-collections", API_COLLECTIONS),
        ("api-imports", API_IMPORTS),
        ("api-exports", API_EXPORTS),
        ("api-graphql", API_GRAPHQL),
        ("api-fhir", API_FHIR),
        ("api-console", API_CONSOLE),
        ("api-default", API_DEFAULT),
    ];

    /// Each route key of the template, with the binary that it leads to.
    fn gateway_routes() -> Vec<(String, String)> {
        let template = YamlLoader::load_from_str(include_str!("../../template.yaml")).unwrap().remove(0);
        let resources = &template["Resources"];
        let named_in = |text: &Yaml| {
            text.as_str().unwrap().trim_start_matches("integrations/${").split(['}', '.']).next().unwrap().to_owned()
        };
        let routes = resources
            .as_hash()
            .unwrap()
            .values()
            .filter(|resource| resource["Type"].as_str() == Some("AWS::ApiGatewayV2::Route"));
        let binary_of = |route: &Yaml| {
            let function = named_in(&resources[named_in(&route["Target"]).as_str()]["Properties"]["IntegrationUri"]);
            resources[function.as_str()]["Metadata"]["BuildProperties"]["Binary"].as_str().unwrap().to_owned()
        };
        routes
            .map(|route| {
                (
                    route["Properties"]["RouteKey"].as_str().unwrap().trim_start_matches("ANY ").into(),
                    binary_of(&route["Properties"]),
                )
            })
            .collect()
    }

    /// `lax` is whether `{proxy+}` matches nothing at all, on which gateways differ.
    fn matches(key: &str, path: &str, lax: bool) -> bool {
        let (key, path): (Vec<&str>, Vec<&str>) = (key.split('/').collect(), path.split('/').collect());
        let is_greedy = key.last() == Some(&"{proxy+}");
        let fixed = &key[..key.len() - usize::from(is_greedy)];
        let rest = path.get(fixed.len()..).map(|rest| rest.join("/"));
        fixed.iter().zip(&path).all(|(key, part)| key == part || (key.starts_with('{') && !part.is_empty()))
            && rest.is_some_and(|rest| {
                if is_greedy { lax || !rest.is_empty() } else { path.len() == fixed.len() || (lax && rest.is_empty()) }
            })
    }

    #[test]
    fn every_path_reaches_a_function_that_serves_it_and_every_gateway_route_is_used() {
        let keys = gateway_routes();
        let mut used = BTreeSet::new();
        let paths = routes::ALL.iter().flat_map(|family| {
            (family.routes)().into_iter().flat_map(|route| route.paths()).map(|path| (family.name, path))
        });
        for (family, path) in paths {
            for (path, lax) in [
                (path.as_str(), false),
                (&path, true),
                (path.trim_end_matches('/'), false),
                (path.trim_end_matches('/'), true),
            ] {
                let best = keys
                    .iter()
                    .filter(|(key, _)| matches(key, path, lax))
                    .max_by_key(|(key, _)| (!key.ends_with("+}"), key.split('/').count()));
                let (_, binary) = best.unwrap_or_else(|| keys.iter().find(|(key, _)| key == "$default").unwrap());
                let (_, mounted) = MOUNTS.iter().find(|(name, _)| name == binary).unwrap();
                assert!(mounted.iter().any(|own| own.name == family), "{path} reaches {binary}, which lacks {family}");
                used.extend(
                    keys.iter().map(|(key, _)| key).filter(|key| *key == "$default" || matches(key, path, lax)),
                );
            }
        }
        assert_eq!(used, keys.iter().map(|(key, _)| key).collect());
        assert_eq!(
            keys.iter().map(|(_, binary)| binary.as_str()).collect::<BTreeSet<_>>(),
            MOUNTS.iter().map(|(name, _)| *name).collect()
        );
    }
}

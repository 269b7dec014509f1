//! Every route, for every kind of caller, on repositories of every access. access.txt says what each route needs.
//!
//! Each request is one that succeeds for whoever may send it, so a refusal can have no cause but the caller.

mod contract;
mod requests;
mod snapshots;
mod variants;
mod world;

use std::collections::BTreeMap;

use self::{
    requests::Request,
    world::{MARKER, World},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Caller {
    Anonymous,
    Outsider,
    Member,
    Admin,
}

const CALLERS: [Caller; 4] = [Caller::Anonymous, Caller::Outsider, Caller::Member, Caller::Admin];

/// One method on one of the paths that a route stands for.
struct Case {
    family: &'static str,
    method: String,
    template: String,
    need: &'static str,
    example: Option<&'static str>,
}

impl Caller {
    fn is_inside(self) -> bool {
        matches!(self, Self::Member | Self::Admin)
    }
}

impl Case {
    fn allows(&self, caller: Caller, access: &str) -> bool {
        let is_user = caller != Caller::Anonymous;
        let may_read = access != "None" || caller.is_inside();
        match self.need {
            _ if self.deactivates_self(caller) => false,
            "nothing" => true,
            "provider" => false,
            "login" => is_user,
            "profile" => is_user || self.template.starts_with("/orgs/"),
            "search" => !self.template.contains("{id}") || may_read,
            "read" => may_read,
            "read+login" => is_user && may_read,
            "edit" => caller.is_inside() || (is_user && access == "Edit"),
            "own" => caller.is_inside(),
            "admin" => caller == Caller::Admin,
            other => panic!("{other} is no need"),
        }
    }

    fn deactivates_self(&self, caller: Caller) -> bool {
        caller == Caller::Member && self.method == "DELETE" && self.template == "/users/{user}/"
    }

    fn refusal(&self, caller: Caller) -> u16 {
        // Without an owner, FHIR looks an id up among the repositories that the caller may read. So a private one gets
        // the status of one that does not exist, which for `$lookup` is 400.
        let is_hidden = self.template.starts_with("/fhir/") && self.template.contains("{id}");
        match caller {
            _ if is_hidden && self.template.contains("$lookup") => 400,
            // This server has no provider. The console's tests sign in through one.
            _ if is_hidden || self.need == "provider" => 404,
            _ if self.deactivates_self(caller) => 405,
            Caller::Anonymous => 401,
            _ => 403,
        }
    }
}

/// In the order of access.txt.
fn cases() -> Vec<Case> {
    let mut served = BTreeMap::new();
    for family in termvault_api::routes::ALL {
        for route in (family.routes)() {
            for path in route.paths() {
                let example = route.body.map(|body| body.example);
                served.extend(
                    route.methods.iter().map(|method| ((method.to_string(), path.clone()), (family.name, example))),
                );
            }
        }
    }
    let mut cases = Vec::new();
    for line in include_str!("access.txt").lines() {
        let [need, methods, paths] = line.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{line}") };
        for template in termvault_api::routes::paths_of(paths) {
            for method in methods.split(',').map(String::from) {
                let route = served.remove(&(method.clone(), template.clone()));
                let (family, example) = route.unwrap_or_else(|| panic!("the server lacks {method} {template}"));
                cases.push(Case { family, method, template: template.clone(), need, example });
            }
        }
    }
    assert!(served.is_empty(), "access.txt lacks {:?}", served.keys());
    cases
}

/// Each refusal has its one status, shows nothing of a repository, and writes nothing.
async fn check_refusals(world: &World, cases: &[Case], faults: &mut Vec<String>) {
    let store = &world.server.app.store;
    let heads = async || store.heads().await.unwrap().into_iter().map(|(id, head)| (id, head.seq)).collect::<Vec<_>>();
    let before = heads().await;
    for case in cases {
        for caller in CALLERS.into_iter().filter(|caller| !case.allows(*caller, world.access)) {
            let written = store.table.usage().items_written;
            let (status, text) = Request::new(world, case, caller).send().await;
            let has_written = store.table.usage().items_written > written;
            if status != case.refusal(caller) || text.contains(MARKER) || has_written {
                let Case { method, template, .. } = case;
                faults.push(format!(
                    "{caller:?} may not {method} {template}: {status} {text:.200}, wrote: {has_written}"
                ));
            }
        }
    }
    assert_eq!(heads().await, before, "a refused request made a commit");
}

/// Each request succeeds, and shows a private repository to nobody outside.
async fn check_successes(world: &World, cases: &[Case], faults: &mut Vec<String>) {
    // Reads come first, while the lists are short.
    let (reads, writes): (Vec<_>, Vec<_>) = cases.iter().partition(|case| case.method == "GET");
    for case in reads.into_iter().chain(writes) {
        for caller in CALLERS.into_iter().filter(|caller| case.allows(*caller, world.access)) {
            let (status, text) = Request::new(world, case, caller).with_own_target().await.send().await;
            let leaks = world.access == "None" && !caller.is_inside() && text.contains(MARKER);
            // A download's link is its credential.
            if !(200..400).contains(&status) || (leaks && !case.template.starts_with("/downloads/")) {
                faults.push(format!("{caller:?} may {} {}: {status} {text:.200}", case.method, case.template));
            }
        }
    }
}

async fn check_routes(access: &'static str) {
    let world = World::new(access).await;
    let cases = cases();
    let mut faults = Vec::new();
    check_refusals(&world, &cases, &mut faults).await;
    check_successes(&world, &cases, &mut faults).await;
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[tokio::test]
async fn every_route_lets_in_exactly_whom_it_should_where_all_may_view() {
    check_routes("View").await;
}

#[tokio::test]
async fn every_route_lets_in_exactly_whom_it_should_where_users_may_edit() {
    check_routes("Edit").await;
}

#[tokio::test]
async fn every_route_lets_in_exactly_whom_it_should_where_all_is_private() {
    check_routes("None").await;
}

//! No input within ten times the limits ends a server that has 1 GiB. `cargo bench -- pressure` tells the peak.

use crate::support::{pressure, *};

/// One route for each kind of body and filter. The long run takes them all.
const QUICK: [(&str, &str); 4] = [
    ("POST", "/users/login/"),
    ("POST", "<source>/[{version}/]concepts/"),
    ("GET", "<content>/concepts/"),
    ("POST", "/graphql/"),
];

#[tokio::test]
async fn the_largest_bodies_and_filters_get_an_answer() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve_after(pressure::ONE_GIB_CAP, data.path(), &[]);
    let stage = pressure::stage(&process.admin).await;
    let mut routes = pressure::routes();
    let count = rounds(QUICK.len(), routes.len());
    routes.retain(|route| count > QUICK.len() || QUICK.contains(&(route.methods[0].as_str(), route.template)));
    assert_eq!(routes.len(), count);
    for route in routes {
        pressure::press(&process.admin, &stage, &route).await;
    }
    process.admin.get("/version/").await.is(200);
}

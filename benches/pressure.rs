//! Every route under its largest input and ten times that, with the memory capped at 1 GiB.

use std::time::Duration;

use crate::{
    measure::{memory, note, show},
    support::{pressure, *},
};

/// How long each `/version/` took, until the future is dropped.
async fn watch(api: &Client, slowest: &mut Duration) {
    loop {
        *slowest = api.get("/version/").await.took.max(*slowest);
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

pub async fn run() {
    let mut highest = (0, String::new());
    let mut slowest = Duration::ZERO;
    for route in pressure::routes() {
        let data = tempfile::tempdir().unwrap();
        let process = Process::serve_after(pressure::ONE_GIB_CAP, data.path(), &[]);
        let api = process.admin.clone();
        let name = format!("{} {}", route.methods[0], route.template);
        let pressing = tokio::spawn(async move { pressure::press(&api, &pressure::stage(&api).await, &route).await });
        tokio::select! {
            pressed = pressing => pressed.unwrap(),
            () = watch(&process.admin, &mut slowest) => {}
        }
        let peak = memory(&process, "VmHWM");
        if peak >= 200 {
            note(&format!("Peak memory of `{name}`"), format!("{peak} MiB"));
        }
        highest = highest.max((peak, name));
    }
    note("The highest peak of any route", format!("{} MiB, `{}`", highest.0, highest.1));
    note("The slowest `/version/` meanwhile", show(slowest));
}

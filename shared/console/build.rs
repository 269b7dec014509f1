//! The console's files are compiled in, so a change to them must lead to a new build.

fn main() {
    println!("cargo::rerun-if-changed=web");
}

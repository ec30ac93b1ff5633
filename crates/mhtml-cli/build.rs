//! Links the command at a fixed address, if the feature `fixed-address` asks for that.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let has = |name, value| var(name).is_ok_and(|list| list.split(',').any(|it| it == value));
    if has("CARGO_CFG_FEATURE", "fixed-address")
        && has("CARGO_CFG_TARGET_OS", "linux")
        && has("CARGO_CFG_TARGET_ENV", "gnu")
        && !has("CARGO_CFG_TARGET_FEATURE", "crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}

//! Links the command so that it starts sooner. Loading it takes longer than a small page does.

use std::env::var;
use std::path::Path;
use std::process::Command;

/// The first version of glibc that reads packed relocations.
const PACKING_GLIBC: [u32; 2] = [2, 36];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let has = |name, value| var(name).is_ok_and(|list| list.split(',').any(|it| it == value));
    if !has("CARGO_CFG_TARGET_OS", "linux")
        || !has("CARGO_CFG_TARGET_ENV", "gnu")
        || has("CARGO_CFG_TARGET_FEATURE", "crt-static")
    {
        return;
    }
    let link = |argument: &str| println!("cargo::rustc-link-arg-bins={argument}");
    if has("CARGO_CFG_FEATURE", "fixed-address") {
        link("-no-pie");
    }
    // What follows asks this machine, and so holds only for its own tools.
    if var("HOST") != var("TARGET") || var("RUSTC_LINKER").is_ok() {
        return;
    }
    if glibc().is_some_and(|version| version[..] >= PACKING_GLIBC[..]) {
        link("-Wl,-z,pack-relative-relocs");
    }
    // With the unwinder inside it, the command has one library fewer to load.
    let unwinder = output("cc", "-print-file-name=libgcc_eh.a");
    if let Some(path) = unwinder.filter(|it| Path::new(it).is_file()) {
        ["-Wl,--whole-archive", &path, "-Wl,--no-whole-archive"].into_iter().for_each(link);
    }
}

fn glibc() -> Option<Vec<u32>> {
    let version = output("getconf", "GNU_LIBC_VERSION")?;
    version.strip_prefix("glibc ")?.split('.').map(|number| number.parse().ok()).collect()
}

fn output(program: &str, argument: &str) -> Option<String> {
    let printed = Command::new(program).arg(argument).output().ok()?.stdout;
    Some(String::from_utf8(printed).ok()?.trim().into())
}

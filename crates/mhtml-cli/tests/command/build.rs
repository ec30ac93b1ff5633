//! `mhtml build`. The library's own tests cover what a build writes.

use std::fs;

use crate::support::{Background, Folder, REPOSITORY, assert_has, eventually};

const BUILD: [&str; 4] = ["build", "site", "-o", "out"];

#[test]
fn a_build_says_what_it_did() {
    let folder = Folder::new().file("site/a.mhtml", "<add 1 2>").file("site/b.css", "");
    assert_has(folder.run(&BUILD).failure(0), &["1 rendered, 1 copied in "]);
    assert_has(folder.run(&BUILD).failure(0), &["0 rendered, 2 unchanged in "]);
    assert_eq!(folder.read("out/a.html"), "3");
}

#[test]
fn a_failing_page_gives_status_1_and_its_place() {
    let folder = Folder::new().file("site/a.mhtml", "\n<when x>").file("site/b.mhtml", "b");
    assert_has(folder.run(&BUILD).failure(1), &["site/a.mhtml:2:1", "1 rendered, 1 failed"]);
    assert_eq!(folder.read("out/b.html"), "b");
}

#[test]
fn wrong_folders_are_refused() {
    let folder = Folder::new().file("site/a.mhtml", "");
    folder.run(&["build", "absent", "-o", "out"]).fails_with("cannot read absent");
    folder.run(&["build", "site", "-o", "."]).fails_with("holds the site's own files");
    assert_eq!(folder.listing(), ["site"]);
}

#[test]
fn options_and_their_files_are_inputs() {
    let page = "<get-var x> <get-var y> <get-var z>";
    let mut folder = Folder::new().file("site/a.mhtml", page);
    for (x, y, z) in [("1", 1, 1), ("2", 1, 1), ("2", 2, 1), ("2", 2, 2)] {
        folder = folder.file("y.toml", format!("y = {y}"));
        folder = folder.file("site/setup.txt", format!("<set-var z={z}>"));
        let options = ["--set", "x", x, "--data", "y.toml", "--config", "site/setup.txt"];
        folder.run(&[&BUILD[..], &options].concat()).failure(0);
        assert_eq!(folder.read("out/a.html"), format!("{x} {y} {z}"));
    }
    assert!(!folder.path("out/setup.txt").exists());
}

#[test]
fn watching_goes_on_after_a_failure() {
    let folder = Folder::new().file("site/a.mhtml", "first");
    let mut watching = Background::of(folder.command(&[&BUILD[..], &["--watch"]].concat()));
    watching.await_line("1 rendered");
    for (text, news) in [("<when x>", "1 failed"), ("mended", "1 rendered")] {
        fs::write(folder.path("draft"), text).unwrap();
        fs::rename(folder.path("draft"), folder.path("site/a.mhtml")).unwrap();
        watching.await_line(news);
    }
    assert_eq!(folder.read("out/a.html"), "mended");
}

#[test]
fn a_killed_build_leaves_only_whole_files_and_the_next_tidies_up() {
    const PAGES: usize = 200;
    let page = "<foreach n all><emit-page <get-var n><get-var v>.html><pad <get-var v> 20000>\
                </emit-page></foreach><pad <get-var v> 20000>";
    let all = Vec::from_iter((0..PAGES).map(|n| n.to_string())).join("\n");
    let folder = Folder::new().file("site/index.mhtml", page).file("out/theirs.txt", "theirs");
    let build =
        |v| folder.command(&[&BUILD[..], &["--set", "all[]", &all, "--set", "v", v]].concat());
    let files = |name, end: &str| {
        let paths =
            fs::read_dir(folder.path(name)).into_iter().flatten().flatten().map(|it| it.path());
        Vec::from_iter(paths.filter(|path| path.to_str().unwrap().ends_with(end)))
    };

    // Killed while it stages, and while it publishes, as far as timing allows.
    for (version, watched, end, count) in
        [("a", "out/.mhtml-build", "", 2), ("b", "out", "b.html", 0)]
    {
        let building = Background::of(build(version));
        eventually(|| files(watched, end).len() > count || folder.path("out/index.html").exists());
        drop(building);
        for path in files("out", ".html") {
            assert_eq!(fs::read(path).unwrap().len(), 20_000);
        }
    }
    assert!(build("c").output().unwrap().status.success());
    assert_eq!((files("out", "c.html").len(), files("out", "").len()), (PAGES, PAGES + 3));
    assert_eq!(
        (files("out/.mhtml-build", "").len(), &*folder.read("out/theirs.txt")),
        (1, "theirs")
    );
}

#[test]
fn the_example_site_is_faultless_and_builds() {
    let (folder, site) = (Folder::new(), format!("{REPOSITORY}/examples/site"));
    assert_eq!(folder.run(&["check", &site]).output(), "");
    assert_has(folder.run(&["build", &site, "-o", "out", "--strict"]).failure(0), &["12 emitted"]);
    assert_has(&folder.read("out/pigments/viridian.html"), &["<h1>Viridian</h1>", "PG18"]);
}

#[test]
fn a_file_for_the_host_gets_a_note_until_it_is_copied() {
    let folder = Folder::new().file("site/a.mhtml", "a").file("site/_redirects", "/b /a");
    let build = |more: &[&str]| folder.run(&[&["build", "site", "-o", "out"], more].concat());
    assert_has(build(&["--strict"]).failure(0), &["--copy _redirects"]);
    assert!(!build(&["--copy", "_redirects"]).failure(0).contains("--copy"));
    assert_eq!(folder.read("out/_redirects"), "/b /a");
    build(&["--copy", "_absent"]).fails_with("_absent");
}

#[test]
fn force_renders_what_has_not_changed() {
    let folder = Folder::new().file("site/a.mhtml", "a");
    let renders = |more: &[&str]| {
        let run = folder.run(&[&["build", "site", "-o", "out"], more].concat());
        run.failure(0).contains("1 rendered")
    };
    assert_eq!([renders(&[]), renders(&[]), renders(&["--force"])], [true, false, true]);
}

#[test]
fn a_finding_is_shown_and_fails_nothing() {
    let folder = Folder::new().file("site/a.mhtml", "<when true>a<else>b</when>");
    let run = folder.run(&["build", "site", "-o", "out", "--strict"]);
    assert_has(run.failure(0), &["a.mhtml:1:14", "<cif TEST>"]);
    assert_eq!(folder.read("out/a.html"), "a<else>b");
}

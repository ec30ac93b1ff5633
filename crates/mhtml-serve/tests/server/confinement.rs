//! What a visitor must never get.

use crate::site::{CONFIG, Site, serve};

const SECRET: &str = "<comment>secret</comment>";

#[track_caller]
fn assert_hidden(site: &Site, targets: &[&str]) {
    for target in targets {
        let reply = site.get(target);
        assert!(matches!(reply.status, 400 | 404), "{target} got {}", reply.status);
        assert!(!reply.text().contains("secret"), "{target}");
    }
}

#[test]
fn dots_do_not_leave_the_root() {
    let site = serve(&[("../out.txt", SECRET), ("../root2/out.txt", SECRET), ("d/in.txt", "in")]);
    let absolute =
        format!("/{}", site.path("..").canonicalize().unwrap().join("out.txt").display());
    assert_hidden(
        &site,
        &[
            "/../out.txt",
            "/d/../../out.txt",
            "/%2e%2e/out.txt",
            "/.%2E%2fout.txt",
            "/d%2F..%2F..%2Fout.txt",
            "/%252e%252e/out.txt",
            "/..%5cout.txt",
            "/%c0%ae%c0%ae/out.txt",
            "/..%00/out.txt",
            "/%20../out.txt",
            "/../root2/out.txt",
            "../out.txt",
            &absolute,
        ],
    );
    assert_eq!(site.get("/../../d/in.txt").ok(), "in");
}

#[test]
fn links_do_not_leave_the_root() {
    let outside = ["../out/a.txt", "../out/index.mhtml", "../shared/a.txt"].map(|it| (it, SECRET));
    let site = serve(&outside);
    site.link("file.txt", "../out/a.txt");
    site.link("page.mhtml", "../out/index.mhtml");
    site.link("granted.txt", "../shared/a.txt");
    site.link("folder", site.path("../out").to_str().unwrap());
    site.link("loop", "loop");
    let targets = ["/file.txt", "/page.mhtml", "/granted.txt", "/folder/a.txt", "/loop"];
    assert_hidden(&site, &[&targets[..], &["/folder/", "/folder"]].concat());
}

#[test]
fn a_link_inside_gives_only_what_its_target_would() {
    let site = serve(&[("a.mhtml", SECRET), ("_b.txt", SECRET), (CONFIG, SECRET), ("c.txt", "c")]);
    for (name, target) in [("a.txt", "a.mhtml"), ("b.txt", "_b.txt"), ("setup.mhtml", CONFIG)] {
        site.link(name, target);
        assert_hidden(&site, &[&format!("/{name}")]);
    }
    site.link("d.txt", "c.txt");
    assert_eq!(site.get("/d.txt").ok(), "c");
}

#[test]
fn private_files_get_404() {
    let names = ["_a.txt", "_d/a.mhtml", "d/_a.mhtml", ".env", ".git/config", "d/.e/index.html"];
    let backups = ["a.mhtml~", "a.MHTML.bak", "b.MHTML", "a.mhtml.swp", ".well-known/_a"];
    let site = serve(&[(CONFIG, SECRET), (".well-known/a.txt", "known")]);
    for name in names.iter().chain(&backups) {
        site.write(name, SECRET);
        assert_hidden(&site, &[&format!("/{name}")]);
    }
    assert_hidden(&site, &["/%5Fa.txt", "/%2Eenv", "/_d/a", "/d/.e/", "/d/.e", "/d/../_a.txt"]);
    assert_hidden(&site, &["/config.mhtml", "/config", "/config.html", "/config.mhtml/x"]);
    assert_eq!(site.get("/.well-known/a.txt").ok(), "known");
}

#[test]
fn no_spelling_of_a_page_gives_its_source() {
    let site = serve(&[("a.mhtml", SECRET)]);
    for end in ["", "/", "/.", "%20", "%00", "%00.txt", ".", "%2F", ";.txt", "?.txt", "/../a.mhtml"]
    {
        let reply = site.ask(&format!("GET /a.mhtml{end}"), &["Range: bytes=0-"], "");
        assert!(matches!(reply.status, 200 | 404) && !reply.text().contains("secret"), "{end}");
    }
}

#[test]
fn a_failing_page_shows_no_source_and_no_path() {
    let site = serve(&[("a.mhtml", "secret<when secret>")]);
    let reply = site.get("/a.mhtml?token=hush");
    assert_eq!(reply.status, 500);
    assert!(!["secret", "a.mhtml", "root/"].iter().any(|it| reply.text().contains(it)));
    let [line] = &site.log()[..] else { panic!("{:?}", site.log()) };
    assert!(line.starts_with("GET /a.mhtml: ") && line.contains("a.mhtml:1:7"), "{line}");
    assert!(!line.contains("hush"));
}

#[test]
fn a_page_reaches_only_what_is_granted() {
    let site = serve(&[("../out.txt", SECRET), ("../shared/a.txt", "shared"), ("_b.txt", "own")]);
    let run = |page| {
        site.write("a.mhtml", page);
        site.get("/a.mhtml?up=../shared/a.txt")
    };
    assert_eq!(run("<eval-file _b.txt> <eval-file ../shared/a.txt>").ok(), "own shared");
    for page in [
        "<eval-file ../out.txt>",
        "<eval-file <get-var posted::up>>",
        "<dir::write-file c.txt up>",
        "<cgi-exec true>",
    ] {
        assert_eq!(run(page).status, 500, "{page}");
    }
}

#[test]
fn what_a_page_has_saved_is_data_when_read_back() {
    let page = "<dir::write-file _saved/note posted::note> <%%eval <dir::read-file _saved/note>>";
    let reply = serve(&[("a.mhtml", page)]).ask("POST /a.mhtml", &[], "note=<add 1 2>");
    assert_eq!(reply.ok(), "true  &lt;add 1 2&gt;");
}

//! `mhtml new`, and the sites that it writes.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::{Folder, REPOSITORY, assert_has};

/// The files below a folder, but for what a build has left there.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_file() {
            all.insert(name, fs::read_to_string(entry.path()).unwrap());
        } else if !name.starts_with(".mhtml-") {
            all.extend(
                files(&entry.path()).into_iter().map(|(it, text)| (format!("{name}/{it}"), text)),
            );
        }
    }
    all
}

fn blog() -> Folder {
    let folder = Folder::new();
    folder.run(&["new", "blog"]).output();
    folder
}

fn built(folder: &Folder, options: &[&str]) -> BTreeMap<String, String> {
    let command = ["build", "blog", "-o", "out", "--strict", "--base-url", "https://h.example/b/"];
    let run = folder.run(&[&command, options].concat());
    let told = run.failure(0);
    assert!(!told.contains("warning"), "{told}");
    files(&folder.path("out"))
}

#[test]
fn the_application_is_the_example_and_has_no_faults() {
    let folder = Folder::new();
    let told = folder.run(&["new", "--template", "app", "my app/"]);
    assert_has(
        told.output(),
        &["\n    mhtml serve --dev --database 'my app/_tracker.db' 'my app/'\n"],
    );
    assert_eq!(files(&folder.path("my app")), files(&Path::new(REPOSITORY).join("examples/app")));
    assert_eq!(folder.run(&["check", "--strict", "my app"]).status, 0);
}

#[test]
fn the_template_is_the_example() {
    let folder = Folder::new();
    assert_has(
        folder.run(&["new", "a/my blog"]).output(),
        &["\n    mhtml serve --dev 'a/my blog'\n"],
    );
    assert_eq!(
        files(&folder.path("a/my blog")),
        files(&Path::new(REPOSITORY).join("examples/blog"))
    );
}

#[test]
fn only_an_empty_folder_is_written_into() {
    let folder = Folder::new().file("full/.keep", "mine").file("file", "mine");
    folder.run(&["new", "full"]).fails_with("the folder is not empty");
    folder.run(&["new", "file"]).fails_with("cannot write a blog in file");
    assert_eq!(files(&folder.path("")).into_values().collect::<Vec<_>>(), ["mine"; 2]);
    fs::create_dir(folder.path("empty")).unwrap();
    folder.run(&["new", "empty", "--template", "blog"]).output();
}

#[test]
fn a_draft_is_nowhere_until_it_is_asked_for() {
    let folder = blog();
    let has_draft = |options| built(&folder, options).values().any(|it| it.contains("unfinished"));
    assert!(has_draft(&["--set", "site::drafts", "true"]));
    assert!(!has_draft(&["--set", "site::drafts", "false"]));
    assert!(!has_draft(&["--warn-unset"]));
}

#[test]
fn the_blog_takes_posts_as_people_write_them() {
    let folder = blog();
    fs::remove_dir_all(folder.path("blog/_posts")).unwrap();
    fs::create_dir(folder.path("blog/_posts")).unwrap();
    assert!(built(&folder, &[]).contains_key("index.html"));

    folder.save("blog/_posts/2031-01-01 No front matter.md", "Only text.");
    assert!(built(&folder, &[]).contains_key("posts/no-front-matter/index.html"));

    folder.save(
        "blog/_posts/2031-04-09-a.md",
        "---\ntitle: <b> & %body\ntags: [C, C++, 'C#', .NET, 日本語]\n---\n;;; <date>",
    );
    folder
        .save("blog/_posts/b.markdown", "+++\ndate = 2031-05-01T08:00:00-07:00\ntags = 'c'\n+++\n");
    folder.save("blog/_posts/old.md", "---\ndate: March 9, 2024\n---\n");
    folder.save("blog/_posts/_index.md", "Hidden");
    folder.save("blog/_posts/late.md", "\n---\ndraft: true\n---\nHidden");
    let site = built(&folder, &[]);
    assert!(site.values().all(|text| !text.contains("Hidden")));
    assert_has(
        &site["posts/a/index.html"],
        &["<h1>&lt;b&gt; &amp; %body</h1>", ";;; &lt;date&gt;", "/b/tags/c-plus-plus/"],
    );
    assert_has(&site["tags/c/index.html"], &["/b/posts/b/", "/b/posts/a/"]);
    assert_has(&site["feed.xml"], &["<updated>2031-05-01T08:00:00-07:00</updated>"]);
    assert!(
        ["c-sharp", "net", "日本語"]
            .iter()
            .all(|it| site.contains_key(&format!("tags/{it}/index.html")))
    );
}

#[test]
fn a_post_and_the_settings_may_leave_fields_out_or_empty() {
    let folder = blog();
    folder.save("blog/_site.yaml", "posts-per-page: 2");
    folder.save("blog/_posts/2031-01-01-bare.md", "---\ntitle:\ndate:\ntags:\ndraft:\n---\n");
    folder.save("blog/_posts/2031-01-02-ready.md", "---\ntags: sea\ndraft: false\n---\n");
    let site = built(&folder, &[]);
    assert_has(&site["posts/bare/index.html"], &["<h1>Bare</h1>", "<html lang=\"\">"]);
    assert_has(&site["tags/sea/index.html"], &["/b/posts/ready/"]);
    assert!(!site["posts/ready/index.html"].contains("Draft"));
}

/// The blog, with the files of one in `blogs` in place of its own posts.
fn moved_from(generator: &str) -> Folder {
    let folder = blog();
    fs::remove_dir_all(folder.path("blog/_posts")).unwrap();
    let blogs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/blogs");
    for (name, text) in files(&blogs.join(generator)) {
        folder.save(&format!("blog/{name}"), text);
    }
    folder
}

#[test]
fn a_blog_moves_in_with_its_posts_and_pictures_and_without_its_drafts() {
    for (generator, posts, tags) in [
        (
            "jekyll",
            "2020-6-1-first-peas/ first-peas/ seed-list-2020/ seed-list/",
            "allotment/ beans/ garden/ kitchen-garden/ notes/ open-source/",
        ),
        (
            "hugo",
            "night-train/ night-train/map.svg night-train/photos/view.svg what-to-pack/ 京都/",
            "c-plus-plus/ notes/ travel/ 旅行/",
        ),
        ("zola", "oven/ sourdough/ sourdough/loaf.svg", "bread/ kitchen/ हिन्दी/"),
    ] {
        let folder = moved_from(generator);
        let with_drafts = built(&folder, &["--set", "site::drafts", "true"]);
        assert!(with_drafts.values().any(|text| text.contains("Unpublished")));
        let site = built(&folder, &[]);
        let below = |start| {
            let names = site.keys().filter_map(|it| it.strip_prefix(start));
            let names = names.map(|it| it.trim_end_matches("index.html"));
            Vec::from_iter(names.filter(|it| !it.is_empty())).join(" ")
        };
        assert_eq!([below("posts/"), below("tags/")], [posts, tags]);
        assert!(site.values().all(|text| !text.contains("Unpublished")), "{generator}");

        // The second build of a blog takes its posts from the cache.
        folder.save("blog/_parts/blog.mhtml", folder.read("blog/_parts/blog.mhtml") + ";;;\n");
        assert_eq!(built(&folder, &[]), site);
    }
}

#[test]
fn a_link_that_leads_back_up_among_the_posts_is_an_error() {
    let folder = blog().link("blog/_posts/again", ".");
    folder.run(&["build", "blog", "-o", "out"]).fails_with("folders nest more than 32 levels");
}

#[test]
fn nothing_stands_before_the_first_tag_of_a_page() {
    let site = built(&blog(), &[]);
    for name in ["feed.xml", "sitemap.xml"] {
        assert!(site[name].starts_with("<?xml "), "{}", site[name]);
    }
    for name in ["index.html", "page/2/index.html", "posts/publishing/index.html"] {
        assert!(site[name].starts_with("<!doctype html>\n"), "{}", site[name]);
    }
}

#[test]
fn a_folder_given_as_data_is_an_input_of_the_build() {
    let folder =
        Folder::new().file("site/a.mhtml", "<get-var all[0].n>").file("data/a.yaml", "n: 1");
    for number in ["2", "3"] {
        folder.save("data/a.yaml", format!("n: {number}"));
        folder.run(&["build", "site", "-o", "out", "--data", "all=data"]).failure(0);
        assert_eq!(folder.read("out/a.html"), number);
    }
}

#[test]
fn a_base_url_must_be_one() {
    for base in [
        "h.example/b",
        "ftp://h.example/",
        "https://",
        "https://h.example/?a",
        "/a/../b",
        "//h.example",
    ] {
        assert_has(
            blog().run(&["build", "blog", "-o", "out", "--base-url", base]).failure(2),
            &["cannot be the URL of a site"],
        );
    }
}

#[test]
fn with_no_base_url_the_feed_has_relative_links_and_the_site_map_none() {
    let folder = blog();
    folder.run(&["build", "blog", "-o", "out", "--strict"]).failure(0);
    let post = ["<id>urn:blog:/posts/publishing/</id>", "<link href=\"/posts/publishing/\"/>"];
    assert_has(&folder.read("out/feed.xml"), &post);
    assert!(!folder.read("out/sitemap.xml").contains("<loc>"));
}

//! What a build keeps of Markdown for the next.

use std::fs;

use crate::support::Project;

const CACHE: &str = ".mhtml-cache/entries";

const PAGE: &str = "<load-data _posts posts html=<or <get-var trusts> \"\">><foreach p posts>\
                    <emit-page <get-var p.slug>.json><to-json p></emit-page></foreach>";

fn blog() -> Project {
    let project = Project::of(&[("index.mhtml", PAGE)]);
    for number in 0..10 {
        let front = format!("---\nn: {number}\ns: '1'\nl: [~, false, {{a: b}}]\n---\n");
        project.write(
            &format!("_posts/p{number}.md"),
            front + "# A\n\n<b>b</b>\n\n```sh\necho 1\n```\n",
        );
    }
    project.build();
    project
}

fn size(project: &Project) -> u64 {
    fs::metadata(project.path(CACHE)).unwrap().len()
}

#[track_caller]
fn assert_equals_a_clean_build(project: &Project) {
    project.build_into("../clean");
    assert_eq!(project.tree("../out"), project.tree("../clean"));
}

#[test]
fn only_the_post_that_changed_is_parsed_again() {
    let project = blog();
    let before = fs::read(project.path(CACHE)).unwrap();
    project.write("_posts/p3.md", "Edited");
    assert_eq!(project.build().emitted, 10);
    let after = fs::read(project.path(CACHE)).unwrap();
    assert!(
        after.starts_with(&before)
            && (1..before.len() / 10).contains(&(after.len() - before.len()))
    );
    assert_equals_a_clean_build(&project);
}

#[test]
fn a_file_is_read_anew_in_another_manner_or_under_another_name() {
    let project = blog();
    project.rename("_posts/p3.md", "_posts/2031-04-09-other.md");
    project.build_with("<set-var trusts=true>");
    assert!(project.tree("../out")["p4.json"].contains(r"\u003cb\u003e"));
    project.build();
    assert!(project.tree("../out")["other.json"].contains("2031-04-09"));
    assert_equals_a_clean_build(&project);
}

#[test]
fn a_warning_is_given_again_from_the_cache() {
    let project = Project::of(&[("index.mhtml", PAGE), ("_posts/a.md", "[a](javascript:b)")]);
    assert_eq!(project.build().warnings.len(), 1);
    project.write("_posts/b.md", "b");
    assert_eq!(project.build().warnings.len(), 1);
}

#[test]
fn a_cache_that_is_damaged_or_too_new_changes_nothing() {
    let damages: [fn(&mut Vec<u8>); 5] = [
        |bytes| bytes.truncate(bytes.len() - 5),
        |bytes| bytes[100] ^= 1,
        |bytes| bytes[22..30].fill(0xff),
        |bytes| bytes[12] = b'2',
        Vec::clear,
    ];
    for damage in damages {
        let project = blog();
        let mut bytes = fs::read(project.path(CACHE)).unwrap();
        assert!(bytes.starts_with(b"mhtml-cache 1\n"));
        damage(&mut bytes);
        project.write(CACHE, bytes);
        project.write("_posts/p3.md", "Edited");
        project.build();
        assert_equals_a_clean_build(&project);
    }
}

#[test]
fn the_cache_does_not_grow_with_the_edits() {
    let project = blog();
    let first = size(&project);
    for edit in 0..60 {
        project.write("_posts/p3.md", format!("Edit {edit}"));
        project.build();
    }
    assert!(size(&project) < 2 * first);
}

#[test]
fn nothing_of_it_is_published_and_a_site_without_markdown_has_none() {
    let project = blog();
    assert!(project.tree("../out").keys().all(|name| !name.contains("mhtml")));
    assert_eq!(fs::read(project.path(".mhtml-cache/.gitignore")).unwrap(), b"*\n");
    let plain = Project::of(&[("a.mhtml", "<load-data _a.json a>"), ("_a.json", "1")]);
    plain.build();
    assert!(!plain.path(".mhtml-cache").exists());
}

#[test]
fn a_link_in_the_place_of_the_cache_is_not_followed() {
    let project = Project::of(&[
        ("index.mhtml", PAGE),
        ("_posts/a.md", "a"),
        ("../elsewhere/entries", "mine"),
    ]);
    project.link(".mhtml-cache", "../elsewhere");
    assert_eq!(project.build().emitted, 1);
    assert_eq!(Vec::from_iter(project.tree("../elsewhere").into_values()), ["mine"]);
}

//! Pages that replace, lock, move and delete files.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use mhtml_eval::{ErrorKind, Files, Host, HostError, Limits, Metadata, Page, Watch};

use super::Site;
use crate::support::ENGINE;

fn names(site: &Site) -> Vec<String> {
    let names = fs::read_dir(site.path(""))
        .unwrap()
        .map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

#[test]
fn a_file_is_replaced_whole_and_keeps_its_permissions_and_links() {
    let site = Site::new().file("real", "old");
    fs::set_permissions(site.path("real"), Permissions::from_mode(0o640)).unwrap();
    symlink("real", site.path("link")).unwrap();
    let reader = fs::File::open(site.path("real")).unwrap();
    assert_eq!(
        site.render_with("new", "<dir::write-file link v> <dir::read-file real>").unwrap(),
        "true new"
    );
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
    assert_eq!(site.path("real").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert!(site.path("link").is_symlink());
    assert_eq!(names(&site), ["link", "real"]);
}

#[test]
fn the_wait_for_a_lock_ends_at_the_time_limit() {
    let site = Site::new();
    let host = site.host().allow_write(".");
    let render = || {
        let engine = mhtml_stdlib::builder().host(host.clone());
        let engine = engine.limits(Limits::default().timeout(Duration::from_millis(50))).build();
        engine.render_str("<with-file-lock n>in</with-file-lock>").map_err(|it| it.kind())
    };
    let lock = host.files().lock("n".as_ref(), &Watch::default()).unwrap();
    assert_eq!(
        std::thread::scope(|it| it.spawn(render).join().unwrap()),
        Err(ErrorKind::TimeLimit)
    );
    drop(lock);
    assert_eq!(names(&site), [""; 0]);
}

#[test]
fn a_lock_is_let_go_however_its_body_ends_and_is_no_file_of_the_page() {
    let site = Site::new().file("n", "");
    let page = "<with-file-lock n><with-file-lock ./n><dir::basename <dir::filenames-in-dir>></with-file-lock><return></with-file-lock>";
    assert_eq!(site.render_with("", page).unwrap(), "n");
    assert_eq!(names(&site), ["n"]);
}

#[test]
fn changes_need_the_grant_and_stay_inside_it() {
    let site = Site::new().file("saved/a", "a").file("b", "b");
    symlink("../b", site.path("saved/link")).unwrap();
    let host = site.host().allow_write("saved");
    for page in [
        "<dir::delete-file b>",
        "<dir::rename-file b saved/b>",
        "<dir::rename-file saved/a saved/../a>",
        "<set-var x=1><dir::write-file saved/link x>",
        "<with-file-lock b></with-file-lock>",
    ] {
        let error = site.render(host.clone(), page).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Refused && error.message().contains("--allow-write"),
            "{page}: {error}"
        );
    }
    let page = "<dir::delete-file saved/link> <dir::rename-file saved/a saved/c> [<dir::delete-file saved/a>]";
    assert_eq!(site.render(host, page).unwrap(), "true true []");
    assert!(site.path("b").exists() && site.path("saved/c").exists());
}

#[test]
fn data_cannot_name_a_file_that_would_be_run() {
    for save in [
        "<dir::write-file @ v>",
        "<dir::copy-file a @>",
        "<dir::rename-file a @>",
        "<with-open-stream s @ mode=append>true</with-open-stream>",
    ] {
        let save_as = |path: &str, data: &str| {
            let page = format!(
                "<set-var mime-type::.page=metahtml/interpreted>{}",
                save.replace('@', path)
            );
            Site::new().file("a", "").render_with(data, &page).map_err(|error| error.kind())
        };
        for name in ["x.mhtml", "x.png.MHTML", "x.mhtml/.", "002-x.sql", "x.page"] {
            assert_eq!(save_as("<get-var v>", name), Err(ErrorKind::UnsafeData), "{save} {name}");
        }
        assert_eq!(save_as("x.<get-var v>", "mhtml"), Err(ErrorKind::UnsafeData));
        assert_eq!(save_as("<get-var v>", "x.png").as_deref(), Ok("true"));
        assert_eq!(save_as("<get-var v>.mhtml", "x").as_deref(), Ok("true"));
    }
}

#[test]
fn a_saved_text_is_read_as_data() {
    let site = Site::new().file("note", "<add 1 2>");
    for read in [
        "<dir::read-file note>",
        "<include note data=true>",
        "<group <with-open-stream s note><stream-get s></with-open-stream>>",
        "<group <with-open-stream s note><stream-get-contents s b></with-open-stream><get-var b>>",
    ] {
        let page = format!("<set-var t={read}><get-var t>");
        assert_eq!(site.render(site.host(), &page).unwrap(), "&lt;add 1 2&gt;", "{read}");
    }
}

#[test]
fn a_listed_path_can_be_included() {
    let site = Site::new().file("parts/a", "<add 1 2>");
    assert_eq!(site.render(site.host(), "<include <dir::filenames-in-dir parts>>").unwrap(), "3");
}

/// A host whose disk fails.
struct Broken;

impl Host for Broken {
    fn files(&self) -> &dyn Files {
        self
    }
}

impl Files for Broken {
    fn read(&self, _: &Path, _: usize) -> Result<Vec<u8>, HostError> {
        Err(std::io::Error::other("the disk is broken").into())
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.read(path, 0).map(|_| Metadata::folder())
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        self.read(path, 0).map(|_| Vec::new())
    }
}

#[test]
fn only_a_missing_file_is_taken_for_one() {
    for page in [
        "<include a alt=b>",
        "<include a verbatim alt=b>",
        "<eval-file a b>",
        "<require a>",
        "<file-exists a>",
        "<directory? a>",
        "<file-newer? a b>",
        "<get-file-properties a>",
        "<dir::filenames-in-dir a>",
    ] {
        let error = ENGINE
            .session()
            .with_host(Arc::new(Broken))
            .render(&Page::new("page", page))
            .unwrap_err();
        assert!(
            error.to_string().starts_with("page:1:1: cannot read")
                && error.message().ends_with("broken"),
            "{page}: {error}"
        );
    }
}

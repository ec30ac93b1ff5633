//! Real files, streams on them, and the standard streams.

use std::fs::File;
use std::process::Command;
use std::time::{Duration, SystemTime};

use mhtml_eval::{ErrorKind, Limits, Page, Text};
use mhtml_host::Capture;

use super::Site;

#[test]
fn a_reader_sees_what_is_written_ahead_of_it() {
    let page = "<with-open-stream r f><stream-get r><with-open-stream w f mode=write>\
                <stream-put w \"A\\nB\"></with-open-stream><stream-get r></with-open-stream>";
    assert_eq!(Site::new().file("f", "a\nb").render_with("", page).unwrap(), "a\nB");
}

#[test]
fn data_is_escaped_on_standard_output_even_as_bytes() {
    let (site, capture) = (Site::new(), Capture::new(100));
    let mut session = site.session(site.host().capture(&capture));
    session.set("v", Text::data("<")).unwrap();
    session.set("hex", Text::data("3C")).unwrap();
    let page = "<hex-to-contents <get-var hex> b><with-open-stream s *standard-output*>\
                <stream-put s <get-var v>><stream-put-contents s b></with-open-stream>\
                <with-open-stream s *standard-error*><stream-put s <get-var v>></with-open-stream>";
    session.render(&Page::new("page.mhtml", page)).unwrap();
    assert_eq!(capture.take_output(), b"&lt;&lt;");
    assert_eq!(capture.take_errors(), b"<");
}

#[test]
fn captured_output_is_bounded() {
    let site = Site::new();
    let host = site.host().capture(&Capture::new(100));
    let error = site.render(host, "<while true><mhc::print more></while>").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MemoryLimit);
}

#[test]
fn a_huge_file_reaches_the_memory_limit() {
    let site = Site::new().file("big", vec![b'x'; 9 << 20]);
    let builder = mhtml_stdlib::builder().host(site.host());
    let engine = builder.limits(Limits::default().memory(8 << 20)).build();
    for page in
        ["<dir::read-file big>", "<with-open-stream s big><stream-get s></with-open-stream>"]
    {
        assert_eq!(engine.render_str(page).unwrap_err().kind(), ErrorKind::MemoryLimit);
    }
}

#[test]
fn the_times_of_a_file_are_local() {
    let site = Site::new().file("f", "");
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(981_162_306);
    File::open(site.path("f")).unwrap().set_modified(time).unwrap();
    let page = "<set-var env::tz=EST><get-file-properties f>";
    let written = r#"("WRITTEN" "02" "02" "101" "20" "05" "06" "981162306")"#;
    assert!(site.render(site.host(), page).unwrap().contains(written));
}

#[test]
fn a_named_pipe_does_not_hold_the_page() {
    let site = Site::new();
    assert!(Command::new("mkfifo").arg(site.path("pipe")).status().unwrap().success());
    let page = "<include pipe alt=none>[<dir::write-file pipe v errors=e>]";
    assert_eq!(site.render_with("", page).unwrap(), "none[]");
}

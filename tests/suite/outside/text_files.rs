//! Files as people save them, and files that are replaced.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use mhtml_eval::Host;
use mhtml_host::{Encoding, replace_file};

use super::Site;

fn encoded(label: &str, text: &str) -> Vec<u8> {
    Encoding::for_label(label).unwrap().encode(text.into())
}

#[test]
fn an_include_is_the_same_however_it_was_saved() {
    let text = "<set-var s=“café”>\r\n<get-var s>";
    let saved = [
        text.into(),
        format!("\u{FEFF}{text}").into_bytes(),
        encoded("utf-16le", text),
        encoded("utf-16be", text),
    ];
    for bytes in saved {
        let site = Site::new().file("part", bytes);
        assert_eq!(site.render(site.host(), "<include part>").unwrap(), "\n“café”");
    }
}

#[test]
fn cr_ends_a_line_only_if_it_ends_them_all() {
    for (text, expected) in [(";;; note\ra\rb", "a\nb"), ("a\rb\rc\n", "a\rb\rc\n"), ("a\r", "a\r")]
    {
        let site = Site::new().file("part", text);
        assert_eq!(site.render(site.host(), "<include part>").unwrap(), expected);
    }
}

#[test]
fn a_legacy_file_is_read_only_in_a_charset_that_is_named() {
    for (charset, word) in
        [("windows-1250", "Łódź"), ("cp1251", "да"), ("sjis", "港"), ("latin1", "é")]
    {
        let site = Site::new().file("t.csv", encoded(charset, &format!("id,port\n1,{word}\n")));
        let page = |keyword: &str| format!("£<load-data t.csv t {keyword}><get-var t[0].port>");
        let error = site.render(site.host(), &page("")).unwrap_err();
        let message = error.message();
        assert!(message.contains("t.csv: line 2 is not valid UTF-8"), "{error}");
        assert!(message.contains("encoding="), "{error}");

        let by_keyword = site.render(site.host(), &page(&format!("encoding={charset}")));
        assert_eq!(by_keyword.unwrap(), format!("£{word}"));
        let host = site.host().encoding(Encoding::for_label(charset).unwrap());
        assert_eq!(site.render(host, &page("")).unwrap(), format!("£{word}"));
    }
}

#[test]
fn a_document_is_made_to_declare_the_charset_that_it_is_written_in() {
    for (document, written) in [
        ("<META Charset = 'KOI8-R'>да", "<META Charset = 'UTF-8'>да"),
        (
            "<meta http-equiv=a content=\"b; charset=sjis\">é",
            "<meta http-equiv=a content=\"b; charset=UTF-8\">é",
        ),
        ("\n<?xml version='1.0' encoding='latin2'?>ř", "<?xml version='1.0' encoding='UTF-8'?>ř"),
        ("<meta charset=latin1>plain", "<meta charset=latin1>plain"),
        ("<!-- <meta charset=koi8-r> -->é", "<!-- <meta charset=koi8-r> -->é"),
        ("<meta name=a content=\"charset=sjis\">é", "<meta name=a content=\"charset=sjis\">é"),
    ] {
        assert_eq!(Encoding::default().encode_document(document.into()), written.as_bytes());
    }
}

#[test]
fn what_is_not_text_is_an_error_that_names_the_file_and_the_cause() {
    let files: [(&[u8], _); 7] = [
        (b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01", "line 1 is not valid UTF-8"),
        (b"\xFF\xFE\0\0a\0\0\0", "line 1 is not valid UTF-16LE"),
        (b"a\0b\0", "line 1 is not valid UTF-8"),
        (b"\none\0stray\n", "line 2 is not valid UTF-8"),
        (b"\xEF\xBB\xBFa\nb\xFF", "line 2 is not valid UTF-8"),
        (b"\xFF\xFEa\0\n\0\0\xD8", "line 2 is not valid UTF-16LE"),
        (b"<meta charset=sjis>\n\n\x81", "line 3 is not valid UTF-8"),
    ];
    for (bytes, cause) in files {
        let site = Site::new().file("odd.txt", bytes);
        let error = site.render(site.host(), "<include odd.txt alt=none>").unwrap_err();
        assert!(error.message().contains("odd.txt") && error.message().contains(cause), "{error}");
    }
}

#[test]
fn utf_8_is_not_copied() {
    let bytes = "café".repeat(100).into_bytes();
    let address = bytes.as_ptr();
    let text = Site::new().host().files().decode(bytes, None).unwrap();
    assert_eq!(text.as_ptr(), address);
    let bytes = Encoding::default().encode(text);
    assert_eq!(bytes.as_ptr(), address);
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    let site = Site::new().file("out", "old");
    fs::set_permissions(site.path("out"), Permissions::from_mode(0o750)).unwrap();
    symlink("out", site.path("link")).unwrap();
    let reader = fs::File::open(site.path("out")).unwrap();

    replace_file(site.path("link"), ["ne", "w"]).unwrap();
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
    assert_eq!(fs::read(site.path("out")).unwrap(), b"new");
    assert_eq!(fs::metadata(site.path("out")).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(fs::read_dir(site.path("")).unwrap().count(), 2);
}

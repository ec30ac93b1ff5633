//! Files as people save them, and files that are replaced.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use mhtml_host::{Encoding, decode, decode_page, replace_file};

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
        encoded("windows-1252", text),
        encoded("utf-16le", text),
        encoded("utf-16be", text),
        encoded("utf-16le", text).split_off(2),
        encoded("utf-16be", text).split_off(2),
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
fn a_file_that_names_no_charset_is_not_garbled() {
    let pasted = ["Île de Ré, No".as_bytes(), b"\xEBl"].concat();
    assert_eq!(decode(pasted).unwrap(), "Île de Ré, Noël");
    for western in ["„Gruß“", "«été» ———— ———— ———— àéîõü", "hääyö, “é” “à” “ü”"]
    {
        assert_eq!(decode(encoded("windows-1252", western)).unwrap(), western);
    }
    for (charset, text) in [("cp1251", "порт,судно,якорь"), ("euc-kr", "항구,선박,등대")]
    {
        let error = decode(encoded(charset, text)).unwrap_err();
        assert!(error.to_string().ends_with("save it as UTF-8"), "{error}");
    }
}

#[test]
fn a_page_is_written_in_the_legacy_charset_that_it_is_in_and_declares() {
    let pages = [
        ("koi8-r", "<META Charset = 'KOI8-R'>да", "KOI8-R"),
        (
            "sjis",
            "<meta http-equiv=Content-Type content=\"text/html; charset=sjis\">海",
            "Shift_JIS",
        ),
        ("latin2", "<?xml version=\"1.0\" encoding=\"latin2\"?>ř", "ISO-8859-2"),
        ("iso-2022-jp", "<meta charset=iso-2022-jp>海", "ISO-2022-JP"),
        ("utf-8", "<meta charset=\"latin1\"/>plain", "windows-1252"),
        ("utf-8", "<meta charset=latin1>é", "UTF-8"),
        ("latin1", "é", "UTF-8"),
        ("latin1", "<meta charset=utf-8>é", "UTF-8"),
        ("latin1", "<meta charset=utf-16>é", "UTF-8"),
        ("latin1", "<!-- <meta charset=koi8-r> -->;;; <meta charset=koi8-r>\né", "UTF-8"),
        ("latin1", "<meta name=topic content=\"charset=koi8-r\">é", "UTF-8"),
    ];
    for (saved_as, page, written_as) in pages {
        let (text, encoding) = decode_page(encoded(saved_as, page)).unwrap();
        assert_eq!((text.as_str(), encoding.name()), (page, written_as));
    }
}

#[test]
fn what_is_not_text_is_an_error_that_names_the_file_and_the_cause() {
    let files: [(&[u8], _); 7] = [
        (b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01", "binary"),
        (b"\xFF\xFE\0\0a\0\0\0", "binary"),
        (b"<meta charset=iso-2022-kr>\xE9", "not supported"),
        (b"one\0stray\n", "binary"),
        (b"\xEF\xBB\xBFa\nb\xFF", "line 2 is not valid UTF-8"),
        (b"\xFF\xFEa\0\n\0\0\xD8", "line 2 is not valid UTF-16LE"),
        (b"<meta charset=sjis>\n\n\x81", "line 3 is not valid Shift_JIS"),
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
    let text = decode(bytes).unwrap();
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

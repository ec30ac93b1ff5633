//! Laws of path text, of whole files and of encodings.

use mhtml_host::Encoding;
use proptest::prelude::*;

use crate::outside::Site;
use crate::support::{render, seeded};

const PATH: &str = "(/|\\.|\\.\\.|a|é|b\\.c){0,8}";

fn tag(name: &str, path: &str) -> String {
    render(&format!("<set-var mhtml::include-prefix=/top><dir::{name} \"{path}\">"))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_path_is_its_folder_and_its_basename(path in PATH) {
        let joined = format!("{}/{}", tag("dirname", &path), tag("basename", &path));
        let components = |path: &str| {
            let names = path.split('/').filter(|it| !matches!(*it, "" | "."));
            (path.starts_with('/'), names.map(String::from).collect::<Vec<_>>())
        };
        prop_assert_eq!(components(&joined), components(&path));
    }

    #[test]
    fn a_path_is_its_stem_and_its_extension(path in PATH) {
        let extension = tag("filename-extension", &path);
        let dot = if extension.is_empty() { "" } else { "." };
        prop_assert!(!extension.contains(['/', '.']));
        prop_assert_eq!(tag("filename-sans-extension", &path) + dot + &extension, path);
    }

    #[test]
    fn handling_dots_leaves_none(path in PATH) {
        let handled = tag("handle-dots", &path);
        prop_assert!(handled.split('/').all(|name| name != "." && name != ".."));
        prop_assert_eq!(handled.starts_with('/'), path.starts_with('/'));
        prop_assert_eq!(tag("handle-dots", &handled), handled);
    }

    #[test]
    fn a_relative_page_path_stays_below_the_page(path in PATH) {
        let full = tag("canonicalize-pathname", &format!("./{path}"));
        prop_assert!(full.starts_with("/top/") && full.split('/').all(|name| name != ".."));
    }

    #[test]
    fn a_text_that_is_written_is_read_back(text in "(?s).{0,40}") {
        let page = "<dir::write-file f v><dir::copy-file f d/g><raw <dir::read-file d/g>>";
        prop_assert_eq!(Site::new().render_with(&text, page)?, format!("truetrue{text}"));
    }

    #[test]
    fn unicode_survives_encoding(text in "\\PC{0,40}", label in "utf-8|utf-16le|utf-16be") {
        let bytes = Encoding::for_label(&label).unwrap().encode(text.clone());
        prop_assert_eq!(Encoding::default().decode(&bytes).unwrap(), text);
    }

    #[test]
    fn a_legacy_page_is_written_as_it_was_saved(
        body in prop::collection::vec(0x20..=0xFF_u8, 0..40),
        label in "latin1|koi8-r|latin2|macintosh",
    ) {
        let saved = [b"<p>", &body[..]].concat();
        let encoding = Encoding::for_label(&label).unwrap();
        prop_assert_eq!(encoding.encode(encoding.decode(&saved).unwrap()), saved);
    }

    #[test]
    fn what_a_charset_lacks_becomes_a_reference(missing in prop::char::range('\u{2500}', char::MAX)) {
        let bytes = Encoding::for_label("latin1").unwrap().encode(missing.into());
        prop_assert_eq!(bytes, format!("&#{};", u32::from(missing)).into_bytes());
    }
}

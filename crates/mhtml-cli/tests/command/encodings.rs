//! Pages as people save them, and the charset of the output.

use crate::support::Folder;

const PAGE: &str = "#!mhtml\n<upcase café>\n;;; a note\n<include part>";
const PART: &str = "<string-length \"5 €\">\n";

fn utf_16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|letter| if letter == '€' { 0x80 } else { letter as u8 }).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_output() {
    let ways: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| utf_16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        |text| utf_16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
    ];
    for (index, save) in ways.into_iter().enumerate() {
        let folder = Folder::with_page(save(PAGE)).file("part", save(PART));
        assert_eq!(folder.run(&["page.mhtml"]).output(), "CAFÉ\n3\n", "way {index}");
    }
}

#[test]
fn a_legacy_page_needs_its_charset_named() {
    let folder = Folder::with_page(windows_1252(PAGE)).file("part", windows_1252(PART));
    insta::assert_snapshot!(folder.run(&["page.mhtml"]).failure(1));
    assert_eq!(folder.run(&["--encoding", "windows-1252", "page.mhtml"]).output(), "CAFÉ\n3\n");
}

#[test]
fn naming_the_charset_of_a_table_does_not_garble_a_page_in_utf_8() {
    let folder = Folder::with_page("£ <get-var t[0].port>").file("t.csv", b"port\n\xA3\xF3d\x9F\n");
    let run = folder.run(&["--encoding", "windows-1250", "--data", "t=t.csv", "page.mhtml"]);
    assert_eq!(run.output(), "£ Łódź");
}

#[test]
fn the_output_declares_the_charset_that_it_is_in() {
    let folder = Folder::with_page(b"<meta charset=latin1>\xE9<include part>").file("part", "é→");
    let run = folder.run(&["--encoding", "latin1", "page.mhtml"]);
    assert_eq!(run.output(), "<meta charset=UTF-8>éé→");
    let run = folder.run(&["--encoding", "latin1", "--output-encoding", "latin1", "page.mhtml"]);
    assert_eq!(run.stdout, b"<meta charset=latin1>\xE9\xE9&#8594;");
}

#[test]
fn the_output_encoding_can_be_chosen() {
    let run = Folder::with_page("é→").run(&["--output-encoding", "windows-1252", "page.mhtml"]);
    assert_eq!(run.stdout, b"\xE9&#8594;");
}

#[test]
fn no_character_is_written_as_a_backslash() {
    let folder = Folder::with_page("<script>f(\"<get-var program-arguments[1]>\")</script>");
    for charset in ["shift_jis", "euc-jp"] {
        let run = folder.run(&["--output-encoding", charset, "page.mhtml", "‾¥"]);
        assert_eq!(run.output(), "<script>f(\"\\u203E\\u00A5\")</script>");
    }
}

#[test]
fn a_binary_file_is_no_page() {
    let folder = Folder::with_page(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01");
    insta::assert_snapshot!(folder.run(&["page.mhtml"]).failure(1));
}

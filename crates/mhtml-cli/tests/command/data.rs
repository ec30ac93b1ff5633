//! `--data`.

use crate::support::Folder;

#[test]
fn files_go_into_variables_and_set_overrides_them() {
    let page = "<get-var port> <get-var pier> <foreach t tides><get-var t.height></foreach>";
    let folder = Folder::with_page(page)
        .file("a=b.json", r#"{"port": "<Oban>", "pier": 1}"#)
        .file("tides.csv", "Time,Height\n06:10,3.90\n");
    let data = ["--set", "pier", "2", "--data", "./a=b.json", "--data", "tides=tides.csv"];
    let run = folder.run(&[&data[..], &["page.mhtml"]].concat());
    assert_eq!(run.output(), "&lt;Oban&gt; 2 3.90");
}

#[test]
fn a_file_may_lie_outside_and_grants_nothing() {
    let folder = Folder::with_page("<get-var port>")
        .file("peek.mhtml", "<eval-file ../port.toml>")
        .file("../port.toml", "port = 'Oban'");
    assert_eq!(folder.run(&["--data", "../port.toml", "page.mhtml"]).output(), "Oban");
    folder.run(&["--data", "../port.toml", "peek.mhtml"]).fails_with("--allow-read");
}

#[test]
fn a_bad_file_is_named() {
    let folder = Folder::with_page("").file("bad.json", "{\n\"port\": }");
    folder.run(&["--data", "absent.json", "page.mhtml"]).fails_with("absent.json");
    insta::assert_snapshot!(folder.run(&["--data", "bad.json", "page.mhtml"]).failure(1));
}

#[test]
fn the_output_does_not_replace_a_data_file() {
    let folder = Folder::with_page("").file("port.json", "{}");
    folder.run(&["--data", "port.json", "-o", "port.json", "page.mhtml"]).fails_with("--output");
    assert_eq!(folder.read("port.json"), "{}");
}

#[test]
fn the_output_does_not_replace_a_file_that_a_folder_loads() {
    let folder = Folder::with_page("new").file("ports/oban.json", "{}").file("ports/all.html", "");
    let write = |output| folder.run(&["--data", "ports=ports", "-o", output, "page.mhtml"]);
    write("ports/oban.json").fails_with("--output");
    assert_eq!(folder.read("ports/oban.json"), "{}");
    assert_eq!(write("ports/all.html").output(), "");
    assert_eq!(folder.read("ports/all.html"), "new");
}

#[test]
fn data_is_escaped_for_xml_or_a_script_on_request() {
    let folder = Folder::with_page("<![CDATA[<get-var q>]]>").file("q.json", r#"{"q": "R&D"}"#);
    for (mode, output) in [("xml", "<![CDATA[R&D]]>"), ("script", r#"<![CDATA["R\u0026D"]]>"#)] {
        assert_eq!(
            folder.run(&["--data", "q.json", "--escape", mode, "page.mhtml"]).output(),
            output
        );
    }
}

//! A data file is refused for what it really needs, and not for its length.

use mhtml_eval::{ErrorKind, Limits};

use super::{engine, refusal};

/// A sixty-fourth of what a server allows, so each file stands for one 64 times as long.
const LIMIT: usize = 4 << 20;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn a_long_file_that_fits_is_read() {
    let port =
        |n| format!("[[port]]\nname = \"Port {n}\"\nnote = \"Sheltered from the west. {n}\"\n\n");
    let section = |n| {
        format!(
            "## Port {n}\n\nThe *tide* comes twice a day, and [the chart](/charts/{n}) says when. Boats \
             that draw more\nthan a metre wait outside.\n\n- fuel\n- **water**\n\n"
        )
    };
    for (name, text, page, expected) in [
        ("a.toml", lines(1500, port), "<array-size d.port>", "1500"),
        (
            "a.toml",
            format!("a = '{}'", "[a.b]=".repeat(100_000)),
            "<string-length <get-var d.a>>",
            "600000",
        ),
        ("a.md", lines(1100, section), "<array-size d.headings>", "1100"),
        ("a.md", "word ".repeat(80_000), "<get-var d.words>", "80000"),
        (
            "a.yaml",
            format!("a: {}", "word".repeat(100_000)),
            "<string-length <get-var d.a>>",
            "400000",
        ),
    ] {
        assert!(text.len() > LIMIT / 48, "{name} has only {} bytes", text.len());
        let engine = engine(Limits::default().memory(LIMIT), &[(name, &text)]);
        assert_eq!(engine.render_str(&format!("<load-data {name} d>{page}")).unwrap(), expected);
    }
}

/// Each would give a small value or another error, if its parser were let run.
#[test]
fn a_file_whose_parser_would_not_fit_is_refused() {
    let table = format!("{0}|\n{0}|\n{1}\n", "|-".repeat(400), "a\n".repeat(400));
    for (name, text) in [
        ("a.toml", "\n".repeat(100_000)),
        ("a.toml", lines(300, |n| format!("k{n}{}=1\n", ".a".repeat(50))) + "="),
        ("a.md", format!("<div>\n{}", "a\n".repeat(100_000))),
        ("a.md", format!("![{}](a)", "*a* ".repeat(30_000))),
        ("a.md", table),
        ("a.yaml", format!("[*absent, {}]", "1,\n".repeat(50_000))),
    ] {
        let engine = engine(Limits::default().memory(LIMIT), &[(name, &text)]);
        refusal(&engine, &format!("<load-data {name} d>"), ErrorKind::MemoryLimit);
    }
}

#[test]
fn yaml_may_copy_a_million_keys() {
    let wide = format!("a: &a\n{}", lines(1000, |n| format!("  k{n}: 1\n")));
    let long = "k".repeat(999 * 32);
    for (start, row) in [
        (wide.clone(), "{<<: *a}"),
        (wide + "l: &l [*a]\n", "{<<: *l}"),
        (format!("l: &l [{}]\n", "{},".repeat(1000)), "{<<: *l}"),
        (format!("a: &a\n  ? {long}\n  : 1\n"), "{<<: *a}"),
        (format!("k: &k {long}\n"), "{*k : 1}"),
    ] {
        let text = format!("{start}rows:\n{}", format!("- {row}\n").repeat(1001));
        let engine = engine(Limits::default(), &[("a.yaml", &text)]);
        let error = refusal(&engine, "<load-data a.yaml d>", ErrorKind::Io);
        assert_eq!(error.location().unwrap().line(), text.lines().count(), "{error}");
        assert_eq!(error.message(), "its merges and aliases copy more than 1000000 keys");
    }
}

#[test]
fn larger_yaml_may_copy_a_key_for_each_byte() {
    let key = "k".repeat(999 * 32);
    let text =
        format!("k: &k {key}\nrows:\n{}#{}", "- {*k : 1}\n".repeat(1100), " ".repeat(1_100_000));
    let engine = engine(Limits::default(), &[("a.yaml", &text)]);
    assert_eq!(engine.render_str("<load-data a.yaml d><array-size d.rows>").unwrap(), "1100");
}

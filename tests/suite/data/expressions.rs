//! Data stays data wherever it stands in an expression: it is never evaluated, and it is escaped as it
//! would be from `get-var`.

use mhtml_eval::{Engine, Error, Page, Text};
use once_cell::sync::Lazy;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::seeded;

static ENGINE: Lazy<Engine> = Lazy::new(|| {
    let prelude = "<defun same x><get-var x></defun><defun back x><return <$ x>></defun>\
        <defun keyed &key x><$ x></defun><defsubst echo>%0</defsubst>\
        <defsubst operand><$ %0></defsubst><defsubst twice><echo %0></defsubst>\
        <defun joined x><$ x ~ ''></defun><set-var secret=leaked>";
    let builder = mhtml_stdlib::builder().prelude(Page::new("prelude", prelude));
    builder.function("canary", |_| Err(Error::new("data was evaluated"))).build()
});

/// Each writes `v` as it is.
const POSITIONS: &[&str] = &[
    "<$ v>",
    "<$ '' ~ v ~ null>",
    "<set-var s=<$ v ~ ''>><$ s>",
    "<$ joined(v)>",
    "<joined <$ v>>",
    "<$ null or v>",
    "<$ true and v>",
    "<$ unset ?? v>",
    "<$ v if v == v and v in [v] and v in v else 'no'>",
    "<$ [1, v][1]>",
    "<$ {k: v}.k>",
    "<$ {k: 1}[v] ?? v>",
    "<$ record-set({}, v, v)[v]>",
    "<$ [name for name in record-set({}, v, 1)][0]>",
    "<$ [x ~ '' for x in [v] if x][0]>",
    "<$ <get-var v>>",
    "<$ concat(v)>",
    "<$ if(true, v)>",
    "<$ get-var(v)>",
    "<$ substring(v, 0)>",
    "<$ array-join([v], ',')>",
    "<$ sort([v])[0]>",
    "<$ parse-json(to-json(v))>",
    "<$ apply('concat', v)>",
    "<$ %%eval(v)>",
    "<$ same(v)>",
    "<$ back(v)>",
    "<$ keyed(x=v)>",
    "<$ echo(v)>",
    "<$ twice(v)>",
    "<$ operand(v)>",
    "<operand <$ v>>",
    "<same <$ v>>",
    "<back <$ v>>",
    "<set-var s=<$ v>><get-var s>",
    "<set-var s=<$ [v]>><get-var s[0]>",
    "<set-var s=<$ {k: v ~ ''}>><get-var s.k>",
    "<foreach x <$ [v]>><get-var x></foreach>",
    "<foreach x <$ v>><$ x></foreach>",
];

const PLACES: &[&str] = &[
    "<p>@</p>",
    "<p title=\"@\">",
    "<p title='a @'>",
    "<a href=\"@\">",
    "<a href=\"/find?q=@\">",
    "<script>f(@)</script>",
    "<script>f('@')</script>",
    "<p onclick=\"f(@)\">",
];

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<canary>", "<$ canary()>", "canary()", "secret", "' ~ secret ~ '", "\"", "'", "\\", ">", "<b>",
    "&", " ", "\n", ";;;", "%0", "</script>", "javascript:", " + 1", "x=", "[0]", ".k", "é",
];

/// None is blank or a numeral, which `get-var` writes without a type.
fn data() -> impl Strategy<Value = String> {
    let pieces = prop::collection::vec(select(PIECES), 1..4).prop_map(|it| it.concat());
    pieces.prop_filter("it is blank or a numeral", |it| !matches!(it.trim(), "" | "+ 1"))
}

fn render(page: &str, data: &str) -> Result<String, String> {
    let mut session = ENGINE.session();
    session.set("v", Text::data(data)).unwrap();
    session.render(&Page::new("page", page)).map_err(|error| error.message().into())
}

fn is_as_from_get_var(place: &str, data: &str) -> Result<(), TestCaseError> {
    let expected = render(&place.replace('@', "<get-var v>"), data).unwrap();
    for position in POSITIONS {
        let page = place.replace('@', position);
        prop_assert_eq!(render(&page, data), Ok(expected.clone()), "{}", page);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..seeded() })]

    #[test]
    fn data_is_written_as_from_get_var(place in select(PLACES), data in data()) {
        is_as_from_get_var(place, &data)?;
    }
}

#[test]
fn so_is_a_long_text() {
    for place in PLACES {
        is_as_from_get_var(place, &PIECES.concat().repeat(3)).unwrap();
    }
}

#[test]
fn data_names_no_variable_and_no_tag() {
    for data in ["secret", "<canary>", "canary()", "1 + 1"] {
        is_as_from_get_var("@", data).unwrap();
        for page in ["<$ v + 1>", "<$ -v>", "<$ [1, 2, 3][v]>", "<$ calc(v)>", "<$ add(v, 1)>"] {
            assert!(render(page, data).unwrap_err().contains("is no number"), "{page} of {data}");
        }
    }
}

#[test]
fn the_source_in_a_joined_text_is_not_escaped() {
    assert_eq!(render("<$ '<b>' ~ v ~ '</b>'>", "<i>").unwrap(), "<b>&lt;i&gt;</b>");
}

#[test]
fn a_list_or_a_record_cannot_end_its_script_or_its_attribute() {
    let data = "</script>\"'<!--";
    let script = render("<script>f(<$ {k: [v]}>)</script>", data).unwrap();
    let attribute = render("<p onclick=\"f(<$ {k: [v]}>)\">", data).unwrap();
    let script = &script["<script>f(".len()..script.len() - ")</script>".len()];
    let attribute = &attribute["<p onclick=\"f(".len()..attribute.len() - ")\">".len()];
    assert!(!script.contains('<') && !attribute.contains('"'), "{script} {attribute}");
    for json in [script, &attribute.replace("&quot;", "\"").replace("&#39;", "'")] {
        let read: serde_json::Value = serde_json::from_str(json).unwrap();
        assert_eq!(read, serde_json::json!({ "k": [data] }));
    }
}

//! A tag says which of its arguments are names, so that an expression can give it values.

use mhtml_eval::{Call, Engine, Result, Section, Shape, Tag, Value};
use once_cell::sync::Lazy;

use crate::support::ENGINE;

fn last(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    Ok(call.array(&name)?.iter().next_back().cloned().into())
}

fn shout(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.reference(0)? else { return Ok(Value::EMPTY) };
    let loud = call.get(&name).text()?.to_uppercase();
    call.set(&name, Value::data(loud)).map(|()| Value::EMPTY)
}

fn measure(call: &mut Call<'_>) -> Result<Value> {
    let length = call.text(0)?.len();
    let Some(name) = call.reference(1)? else { return Ok(Value::EMPTY) };
    call.set(&name, length.into()).map(|()| Value::EMPTY)
}

const TAGS: &[Tag] = &[
    Tag::simple("last-of", "LIST", last).reads("LIST"),
    Tag::simple("last-by-default", "ARRAYVAR", last),
    Tag::simple("last-by-name", "LIST", last),
    Tag::simple("shout", "VAR", shout).changes("VAR"),
    Tag::simple("measure", "TEXT [VAR]", measure).sets("VAR"),
];

static OWN: Lazy<Engine> =
    Lazy::new(|| mhtml_stdlib::builder().section(Section::new("own", TAGS)).build());

#[track_caller]
fn render(page: &str) -> String {
    OWN.render_str(&format!("<array-of a b into=xs><set-var word=xs>{page}")).unwrap()
}

#[test]
fn a_tag_that_reads_gets_the_value() {
    for tag in ["last-of", "last-by-default"] {
        let page = "<$ T(xs)> <$ T([1, 2])> <$ T(word)> <T xs> <T <$ [3]>> <T <array-range 1 4>>";
        assert_eq!(render(&page.replace('T', tag)), "b 2 xs b 3 4");
    }
}

#[test]
fn a_tag_that_changes_gives_a_copy() {
    assert_eq!(
        render("<$ shout(word)> <$ shout('<')> <$ word> <shout word><$ word>"),
        "XS &lt; xs XS"
    );
}

#[test]
fn a_tag_that_sets_gives_what_it_would_store() {
    assert_eq!(render("<$ measure('abc') + 1> <measure abcde n><$ n>"), "4 5");
}

#[test]
fn a_tag_that_declares_nothing_cannot_take_a_value_for_a_name() {
    assert_eq!(render("<last-by-name xs> <last-by-name <$ word>>"), "b b");
    let error = OWN.render_str("<set-var xs=a word=xs><$ last-by-name(word)>").unwrap_err();
    assert!(error.message().contains("wants the name of a variable"), "{error}");
    assert!(error.hint().unwrap().contains("`reads`"), "{error:#}");
}

#[test]
fn a_call_must_fit_the_signature() {
    for call in ["last-of()", "last-of(xs, xs)", "measure('a', by=1)"] {
        let error = OWN.render_str(&format!("<array-of a into=xs><$ {call}>")).unwrap_err();
        assert!(error.message().contains(call.split('(').next().unwrap()), "{error}");
    }
}

/// The standard tags that declare nothing for a name, with the reason.
const EXCEPTIONS: &[(&str, &str)] = &[
    ("%%the-page base64decode dir::read-file", "without the name, they give the value"),
    ("cgi-encode", "in an expression it takes a record"),
    ("get-session-var unset-session-var", "the variable is the session's, and not the page's"),
    ("input::checkboxes input::radio-buttons", "the name is also that of the form's field"),
];

fn is_name(word: &str) -> bool {
    word.ends_with("VAR") || word.ends_with("REF") || word.ends_with("ARRAY")
}

fn has_undeclared_name(tag: &Tag) -> bool {
    let words = tag.signature().split_whitespace().map(|it| it.trim_matches(['[', ']', '.']));
    let operands = words.filter(|it| !it.contains(|it: char| it == '=' || it.is_lowercase()));
    operands.enumerate().any(|(position, word)| is_name(word) && tag.access(position).is_none())
}

#[test]
fn every_standard_tag_that_takes_a_name_says_what_it_does_with_it() {
    let tags = ENGINE.sections().iter().flat_map(Section::tags);
    let undeclared = tags.filter(|it| it.shape() == Shape::Simple && has_undeclared_name(it));
    let mut found = Vec::from_iter(undeclared.map(Tag::name));
    let mut excepted = Vec::from_iter(EXCEPTIONS.iter().flat_map(|(names, _)| names.split(' ')));
    found.sort_unstable();
    excepted.sort_unstable();
    assert_eq!(found, excepted);
}

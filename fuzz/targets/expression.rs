//! Any text is an expression or has a fault, and a page agrees with the tools on which. An expression
//! gives the same with the caches on as with them off, and lets no data out as markup.

#![no_main]

use std::ops::Range;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use mhtml_eval::{Engine, Error, ErrorKind, Page, Part, Role, Text};
use mhtml_fuzz::{builder, is_spent};
use mhtml_syntax::Scanner;

static CACHED: LazyLock<Engine> = LazyLock::new(|| builder().build());
static PLAIN: LazyLock<Engine> = LazyLock::new(|| builder().caching(false).build());

/// Gives values to the names that the seeds use most.
static VARIABLES: LazyLock<Page> = LazyLock::new(|| {
    let page = "<set-var n=3 a=1.50 b=007 s=text xs[0]=4 xs[1]=<get-var-once input>>\
                <parse-json <get-var-once json> rows><set-var row=<$ rows[0]>>\
                <defun f x &key y><get-var-once x y></defun><defsubst g>%0%1</defsubst>";
    Page::new("variables", page)
});

const JSON: &str = r#"[{"name": "<b>", "qty": 2, "paid": true, "<i>": [null]}, {"name": "7"}]"#;

/// Tags that make no markup of their own, and trust no data.
const PLAIN_TAGS: &str = "array-append array-concat array-join array-reverse array-slice capitalize \
    concat downcase f g pad sort sort-by string-split strings::trim subst-in-string substring upcase";

type Parsed = Result<Vec<Part>, (Error, Range<usize>)>;

/// What the tools are told of `text`: the whole, and every part of it.
fn parse(text: &str) -> Parsed {
    let mut tags = mhtml_stdlib::SECTIONS.iter().flat_map(|section| section.tags());
    let role = tags.find(|tag| tag.name() == "$").and_then(|tag| tag.declared_role());
    let Some(Role::Expression(outline)) = role else { panic!("<$> has no parser") };
    let (mut pending, mut parts) = (vec![outline(text)?], Vec::new());
    while let Some(part) = pending.pop() {
        pending.extend(children(part.clone()));
        parts.push(part);
    }
    Ok(parts)
}

fn children(part: Part) -> Vec<Part> {
    match part {
        Part::Constant(..) | Part::Variable(_) | Part::Tag(_) => Vec::new(),
        Part::Path(root, steps) => steps.into_iter().chain([*root]).collect(),
        Part::Call { arguments, .. } => arguments.into_iter().map(|(.., it)| it).collect(),
        Part::Record(fields, _) => fields.into_iter().map(|(_, it)| it).collect(),
        Part::Each(_, pair) | Part::Equality(pair) => Vec::from(*pair),
        Part::Test(part) | Part::Optional(part) => vec![*part],
        Part::List(all) | Part::Choice(all) | Part::Either(all) | Part::Operation(all) => all,
        other => panic!("{other:?} is of an unknown sort"),
    }
}

fn spans(part: &Part) -> Vec<Range<usize>> {
    match part.clone() {
        Part::Constant(_, span) | Part::Record(_, span) | Part::Each(span, _) => vec![span],
        Part::Variable(span) | Part::Tag(span) => vec![span],
        Part::Call { name, arguments, .. } => {
            let words = arguments.into_iter().flat_map(|(keyword, word, _)| [keyword, Some(word)]);
            words.flatten().chain([name]).collect()
        }
        _ => Vec::new(),
    }
}

fn outcome(engine: &Engine, source: &str) -> Option<Result<String, Error>> {
    let mut session = engine.session();
    session.set("input", Text::data("<é>")).unwrap();
    session.set("json", Text::data(JSON)).unwrap();
    let rendered = session.run(&VARIABLES).inspect_err(|error| assert!(is_spent(error), "{error}"));
    let rendered = rendered.and_then(|()| session.render(&Page::new("page", source)));
    Some(rendered).filter(|it| !it.as_ref().is_err_and(is_spent))
}

/// What `source` gives, which the caches must not change.
fn agreed(source: &str) -> Option<Result<String, Error>> {
    let (cached, plain) = (outcome(&CACHED, source)?, outcome(&PLAIN, source)?);
    assert_eq!(cached.as_ref().map_err(Error::to_string), plain.as_ref().map_err(Error::to_string));
    Some(cached)
}

/// Whether any `<` that the expression gives must have come from data.
fn makes_no_markup(text: &str, parts: &[Part]) -> bool {
    let is_plain = |part: &Part| match part {
        Part::Call { name, .. } => PLAIN_TAGS.split(' ').any(|it| it == &text[name.clone()]),
        Part::Variable(name) => !text[name.clone()].contains("::"),
        other => !matches!(other, Part::Tag(_)),
    };
    !text.contains('<') && parts.iter().all(is_plain)
}

fuzz_target!(|text: &str| {
    // A page reads every line break as `\n`.
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    let parsed = parse(text);
    let spans = match &parsed {
        Ok(parts) => parts.iter().flat_map(spans).collect(),
        Err((_, span)) => vec![span.clone()],
    };
    for span in spans {
        assert!(text.get(span.clone()).is_some(), "{span:?}");
    }

    let source = format!("<$ {text}>");
    let Some(rendered) = agreed(&source) else { return };
    if Scanner::new(source.as_bytes()).tag_end(0) != Ok(source.len() - 1) {
        return;
    }
    let parts = match parsed {
        Ok(parts) => parts,
        Err((fault, _)) => return assert_eq!(rendered.unwrap_err().message(), fault.message()),
    };
    // A tag that is called may read text of its own.
    if !parts.iter().any(|part| matches!(part, Part::Call { .. } | Part::Tag(_))) {
        assert!(!rendered.as_ref().is_err_and(|it| it.kind() == ErrorKind::Syntax), "{rendered:?}");
    }
    if makes_no_markup(text, &parts) {
        assert!(!rendered.is_ok_and(|output| output.contains('<')));
        if let Some(Ok(script)) = agreed(&format!("<script>go({source})</script>")) {
            assert_eq!(script.matches('<').count(), 2, "{script}");
        }
    }
});

//! Searching and replacing.

use std::ops::Range;

use mhtml_eval::{ArgumentRole, Array, Call, Kind, Package, Ref, Result, Tag, Text, Value};

use crate::shared::elements::scalar;
use crate::shared::pattern::{self, MatchGroups};
use crate::shared::splice::Splice;
use crate::shared::text::{flag, keyword_choice, rewrite_variable};

pub(super) const MATCH: Tag =
    Tag::simple("match", "STRING PATTERN action= package= caseless", search)
        .role(pattern::ROLE)
        .argument_roles(&[("STRING", ArgumentRole::Value), ("package=", ArgumentRole::Package)])
        .doc(
            "Gives `true` if the regular expression PATTERN is found in STRING. `caseless` ignores \
         letter case. `action=` asks for something else: `extract` for the matched text, `delete` \
         for STRING without it, and `startpos`, `endpos` or `length` for where it lies.\n\n\
         With `package=P`, a match sets `P::expr` to the pattern, `P::matched` to the highest \
         group that took part, and the arrays `P::start`, `P::end` and `P::length` to the place \
         of the match (element 0) and of each group. `extract` also puts their texts in \
         `P::matches`.",
        )
        .examples(&[
            ("<match Harbour ^har caseless>", "true"),
            ("<match \"gate 42b\" \"[0-9]+\" action=extract>", "42"),
            (
                "<match 9:45 \"(.*):(.*)\" action=extract package=t> <get-var t::matches[2]>",
                "9:45 45",
            ),
        ]);

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Report,
    Extract,
    Delete,
    Start,
    End,
    Length,
}

const ACTIONS: &[(&str, Action)] = &[
    ("report", Action::Report),
    ("extract", Action::Extract),
    ("delete", Action::Delete),
    ("startpos", Action::Start),
    ("endpos", Action::End),
    ("length", Action::Length),
];

fn search(call: &mut Call<'_>) -> Result<Value> {
    let subject = call.text(0)?;
    let Some(block) = call.arg(1) else { return Ok(Value::EMPTY) };
    let (source, caseless) = (call.borrow_text(block)?, flag(call, "caseless", 2)?);
    let pattern = pattern::compiled(call, block, &source, caseless)?;
    let (action, package) = (Action::of(call)?, call.package("package")?);
    if action == Action::Report && package.is_none() {
        return Ok(match pattern.is_match(&subject, call.watch())? {
            false if call.is_in_expression() => Text::of(Kind::Literal, "").into(),
            is_match => is_match.into(),
        });
    }
    let Some(found) = pattern.find(&subject, call.watch())? else {
        return Ok((action == Action::Delete).then_some(subject).into());
    };
    if let Some(package) = package {
        let groups = pattern.groups(&subject, found.clone(), call.watch())?;
        call.replace(
            &Ref::new(&package, &"expr".into()),
            Array::from_iter([source.into_owned().into()]),
        );
        store_groups(call, &package, &subject, &groups, action);
    }
    action.result(&subject, found)
}

impl Action {
    fn of(call: &mut Call<'_>) -> Result<Self> {
        let name = call.value("action")?;
        if name.is_blank() {
            return Ok(Self::Report);
        }
        Ok(keyword_choice("action", &name.into_text()?, ACTIONS)?.unwrap_or(Self::Report))
    }

    fn result(self, subject: &Text, found: Range<usize>) -> Result<Value> {
        Ok(match self {
            Self::Report => true.into(),
            Self::Extract => subject.slice(found).into(),
            Self::Delete => {
                let mut splice = Splice::new(subject);
                splice.cut(found)?;
                splice.finish()?.into()
            }
            Self::Start => characters(subject, 0..found.start),
            Self::End => characters(subject, 0..found.end),
            Self::Length => characters(subject, found),
        })
    }
}

fn characters(text: &str, bytes: Range<usize>) -> Value {
    text[bytes].chars().count().into()
}

fn store_groups(
    call: &mut Call<'_>,
    package: &Package,
    subject: &Text,
    groups: &MatchGroups,
    action: Action,
) {
    let highest = groups.highest();
    call.replace(&Ref::new(package, &"matched".into()), scalar(Array::from_iter([highest.into()])));
    let mut store = |name: &'static str, unused: Value, used: &dyn Fn(Range<usize>) -> Value| {
        let values = (0..=highest).map(|group| groups.get(group).map_or(unused.clone(), used));
        call.replace(&Ref::new(package, &name.into()), Array::from_iter(values));
    };
    store("start", (-1_i64).into(), &|group| characters(subject, 0..group.start));
    store("end", (-1_i64).into(), &|group| characters(subject, 0..group.end));
    store("length", 0_i64.into(), &|group| characters(subject, group));
    if action == Action::Extract {
        store("matches", Value::EMPTY, &|group| subject.slice(group).into());
    }
}

pub(super) const SUBST_IN_STRING: Tag =
    Tag::simple("subst-in-string", "STRING [PATTERN...] [REPLACEMENT...]", subst_in_string)
        .role(pattern::ROLE)
        .argument_roles(&[("STRING", ArgumentRole::Value)])
        .doc(
            "Gives STRING with each match of the regular expression PATTERN replaced. Further \
             pairs of PATTERN and REPLACEMENT apply in turn, and a missing REPLACEMENT deletes. In \
             a REPLACEMENT, `\\0` is the match and `\\1` to `\\9` are its groups, unless the \
             backslash is data. A match that is empty is not replaced.",
        )
        .examples(&[
            (r#"<subst-in-string "Mull, Isle of" "(.*), (.*)" "\\2 \\1">"#, "Isle of Mull"),
            (r#"<subst-in-string "fish & chips!" " +" - "[^a-z-]">"#, "fish--chips"),
        ]);

fn subst_in_string(call: &mut Call<'_>) -> Result<Value> {
    let subject = call.text(0)?;
    substitute(call, subject).map(Value::from)
}

pub(super) const SUBST_IN_VAR: Tag =
    Tag::simple("subst-in-var", "VAR [PATTERN...] [REPLACEMENT...]", subst_in_var)
        .role(pattern::ROLE)
        .changes("VAR")
        .doc("As `subst-in-string`, but changes the variable VAR and gives nothing.")
        .examples(&[("<set-var day=3.5.24><subst-in-var day \"[.]\" /><get-var day>", "3/5/24")]);

fn subst_in_var(call: &mut Call<'_>) -> Result<Value> {
    rewrite_variable(call, substitute)
}

/// Applies the pairs that follow the first argument.
fn substitute(call: &mut Call<'_>, mut subject: Text) -> Result<Text> {
    for pair in call.args().get(1..).unwrap_or_default().chunks(2) {
        let pattern = pattern::argument(call, &pair[0], false)?;
        let replacement = call.borrow_text(pair.get(1))?;
        subject = pattern.replace(&subject, &replacement, call.watch())?;
    }
    Ok(subject)
}

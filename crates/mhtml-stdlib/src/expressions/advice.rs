//! What to tell someone who has written an expression as another language would have it.

use mhtml_eval::{Call, Error, Ref, Result, Text, Value, excerpt};

use super::path::Need;
use super::token::Fault;
use super::tree::{self, Application, Expr, ExprForm, ExprVariable, INPUTS};
use super::types::ValueType;
use crate::shared::exact::formula::Term;
use crate::shared::exact::operand::Unfit;

pub(super) const SUBTRACTION: &str = "to subtract, put spaces around the `-`";

/// The functions of other languages, with the tags that do their work.
const FUNCTIONS: [(&str, &str); 14] = [
    ("len length count size", "array-size(LIST) or string-length(TEXT)"),
    ("sum", "array-sum(LIST)"),
    ("join implode", "array-join(LIST, ', ')"),
    ("split explode", "string-split(TEXT, ',')"),
    ("range", "array-range(FIRST, LAST)"),
    ("sorted", "sort(LIST) or sort-by(LIST, 'field')"),
    ("upper strtoupper", "upcase(TEXT)"),
    ("lower strtolower", "downcase(TEXT)"),
    ("trim strip", "strings::trim(TEXT)"),
    ("replace", "subst-in-string(TEXT, PATTERN, REPLACEMENT)"),
    ("int number", "parse-number(TEXT), and `x // 1` to round down"),
    ("str string", "`'' ~ x`"),
    ("json json-encode json_encode tojson", "to-json(VALUE)"),
    ("json-decode json_decode", "parse-json(TEXT)"),
];

/// The keywords with which other languages sort downwards.
const REVERSING: [&str; 3] = ["reverse", "descending", "desc"];

/// For a token that cannot stand where it does.
pub(super) fn for_token(token: &str) -> Option<&'static str> {
    Some(match token {
        "=" => "`==` compares, and <set-var NAME=<$ ...>> stores",
        "&&" | "&" => "write `and`",
        "||" => "write `or`",
        "!" => "write `not`",
        "<>" => "write `!=`",
        "|" => "there are no filters: call a tag, as in upcase(name)",
        "?" => "write `A if TEST else B`",
        "?." => "write `x.field ?? other`",
        "**" | "^" => "write raise(x, y)",
        ":" => "array-slice(LIST, FIRST, LAST) and substring(TEXT, START, END) cut a part out",
        "$" => "a variable is just its name",
        "is" => "compare with `== null`; `x ?? other` allows for a variable that is not set",
        "\\" => "a text is best written in single quotes, which need no escape",
        "‘" | "’" | "“" | "”" => "write a straight quote, as in 'text'",
        _ if token.len() > 2 && token.starts_with('<') => "to compare, put a space after the `<`",
        _ => return None,
    })
}

/// Whoever writes `<$ name >` has an expression that runs on into the page.
pub(super) fn for_open_end(text: &Text, (error, span): Fault) -> Fault {
    let before = text.get(..span.end).unwrap_or(text);
    let is_open = |(at, _): (usize, &str)| {
        let after = &text[at + 1..];
        before[..at].ends_with(char::is_whitespace) && !after.starts_with('=')
    };
    if error.hint().is_none_or(|it| it.starts_with("to compare"))
        && before.match_indices('>').any(is_open)
    {
        let hint = "a `>` after white space compares; to end the expression, write it as in <$ n>";
        return (error.with_hint(hint), span);
    }
    (error, span)
}

/// Fails unless the `variable` at `at`, which is not set, may be taken for null.
#[cold]
pub(super) fn unset(
    call: &mut Call<'_>,
    at: &Expr,
    variable: &ExprVariable,
    need: Need,
) -> Result<()> {
    let name = tree::written(call, &at.span);
    let mut is_operand = |term: &str| {
        term.starts_with(|it: char| it.is_ascii_digit())
            || call.whole(&Ref::whole(&name.subtext(term))).is_some()
    };
    // Even in a test, `n-1` was not meant as a name.
    let subtracts = name.contains('-') && name.split('-').all(&mut is_operand);
    if !subtracts && (variable.is_input || need != Need::Value) {
        return Ok(());
    }
    let error = Error::new(format!("the variable `{}` is not set", excerpt(&name)));
    let hint = match name.to_lowercase().as_str() {
        _ if subtracts => SUBTRACTION.to_owned(),
        "none" | "nil" | "undefined" => "write `null`".to_owned(),
        package if INPUTS.contains(&package) => format!("write {package}::NAME"),
        _ if let Some(hint) = call.hint_for_unset(&variable.name) => hint,
        _ if call.callable(&name).is_some() => format!("to call the tag, write {name}()"),
        _ => format!(
            "for a text, write '{0}'; if it may be unset, write `{0} ?? ''`",
            excerpt(&name)
        ),
    };
    Err(at.error(call, |_| error.with_hint(hint)))
}

/// The error for an operand of arithmetic whose `value` is of no use.
#[cold]
pub(super) fn no_number(call: &mut Call<'_>, operand: &Expr, value: &Value, unfit: Unfit) -> Error {
    let (name, sort) = (tree::written(call, &operand.span), ValueType::of(value));
    let owner = match &operand.form {
        ExprForm::Path(root, steps)
            if steps.len() == 1
                && let ExprForm::Variable(it) = &root.form =>
        {
            call.whole(&it.name)
        }
        _ => None,
    };
    let error = match sort {
        ValueType::Text | ValueType::Number => {
            unfit.error_in_row(call, value, &name, owner.as_ref())
        }
        _ => Error::new(format!("`{}` is {}, and so is no number", excerpt(&name), sort.name())),
    };
    let hint = match (sort, unfit) {
        (ValueType::Null, _) => format!("give it a default, as in `({} ?? 0)`", excerpt(&name)),
        (ValueType::List, _) => {
            "array-concat(a, b) joins two lists, and array-size counts one".to_owned()
        }
        (ValueType::Text, Unfit::Blank) => {
            format!("to count a blank as 0, write `({} or 0)`", excerpt(&name))
        }
        (ValueType::Text, Unfit::NoNumeral) => {
            "`~` joins texts, and parse-number(TEXT) reads an amount".to_owned()
        }
        _ => return operand.error(call, |_| error),
    };
    operand.error(call, |_| error.with_hint(hint))
}

/// Adds advice to the `error` of a call, if that is of a function which other languages have.
#[cold]
pub(super) fn for_call(call: &Call<'_>, application: &Application, error: Error) -> Error {
    let name = tree::written(call, &application.name);
    let known = FUNCTIONS.iter().find(|(names, _)| names.split(' ').any(|it| it == name.as_str()));
    let mut keywords = application.arguments.iter().filter_map(|it| it.keyword.as_ref());
    let reverses = keywords.any(|it| REVERSING.contains(&tree::written(call, it).as_str()));
    let hint = match (name.as_str(), application.arguments.len()) {
        _ if let Some((_, ours)) = known.filter(|_| call.callable(&name).is_none()) => {
            return error.with_hint(format!("write {ours}"));
        }
        ("max" | "min", 1) => {
            "of a list, the least is sort-by(LIST)[0], and the greatest sort-by(LIST)[-1]"
        }
        ("round", 2) => "write format-number(x, places=2)",
        ("sort-by", _) if reverses => "to put the greatest first, write sort-by(LIST, '-field')",
        _ => return error,
    };
    error.with_hint(hint)
}

/// The error for an operand such as `<upcas x>`, unless its name is a tag's.
#[cold]
pub(super) fn for_unknown_tag(call: &Call<'_>, operand: &Expr) -> Option<Error> {
    let written = tree::written(call, &operand.span);
    let name = written.split(['<', '>', ' ', '\t', '\n']).nth(1)?;
    call.callable(name).is_none().then(|| {
        let error = Error::new(format!("there is no tag <{}>", excerpt(name)));
        operand.error(call, |_| error.with_hint("markup is a text, and needs quotes"))
    })
}

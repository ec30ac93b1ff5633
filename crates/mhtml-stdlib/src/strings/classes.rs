//! Asking what kind of character something is.

use mhtml_eval::{Call, Error, Result, Tag, Value, excerpt};

use crate::shared::pattern::class::{self, CharacterClass};

pub(super) const ISCLASS: Tag = Tag::simple("char::isclass?", "CHAR CLASS", isclass)
    .doc(
        "Gives `true` if CHAR is one character, of the class named CLASS. The classes are those of \
         regular expressions: `alnum`, `alpha`, `blank`, `cntrl`, `digit`, `graph`, `lower`, \
         `print`, `punct`, `space`, `upper` and `xdigit`.",
    )
    .examples(&[("[<char::isclass? 7 digit>] [<char::isclass? 77 digit>]", "[true] []")]);

fn isclass(call: &mut Call<'_>) -> Result<Value> {
    let (character, name) = (call.text(0)?, call.text(1)?);
    let place = |error: Error| error.at(call.arg(1).and_then(|name| name.location()));
    is_in(&character, &name.to_ascii_lowercase()).map_err(place)
}

fn is_in(text: &str, name: &str) -> Result<Value> {
    let class = CharacterClass::named(name).ok_or_else(|| {
        Error::new(format!("there is no class `{}`", excerpt(name))).with_hint(class::hint())
    })?;
    Ok(text.parse().is_ok_and(class.contains).into())
}

pub(super) const ISALNUM: Tag =
    Tag::simple("char::isalnum?", "CHAR", |call| is_in(&call.text(0)?, "alnum"))
        .doc("Gives `true` if CHAR is one letter or digit.")
        .examples(&[("[<char::isalnum? 7>] [<char::isalnum? _>]", "[true] []")]);

pub(super) const ISALPHA: Tag =
    Tag::simple("char::isalpha?", "CHAR", |call| is_in(&call.text(0)?, "alpha"))
        .doc("Gives `true` if CHAR is one letter, of any script.")
        .examples(&[("[<char::isalpha? ж>] [<char::isalpha? 7>]", "[true] []")]);

pub(super) const ISBLANK: Tag =
    Tag::simple("char::isblank?", "CHAR", |call| is_in(&call.text(0)?, "blank"))
        .doc("Gives `true` if CHAR is one space or tab.")
        .examples(&[("[<char::isblank? \" \">] [<char::isblank? \"\\n\">]", "[true] []")]);

pub(super) const ISCNTRL: Tag =
    Tag::simple("char::iscntrl?", "CHAR", |call| is_in(&call.text(0)?, "cntrl"))
        .doc("Gives `true` if CHAR is one control character.")
        .examples(&[("[<char::iscntrl? \"\\n\">] [<char::iscntrl? n>]", "[true] []")]);

pub(super) const ISLOWER: Tag =
    Tag::simple("char::islower?", "CHAR", |call| is_in(&call.text(0)?, "lower"))
        .doc("Gives `true` if CHAR is one lower-case letter.")
        .examples(&[("[<char::islower? é>] [<char::islower? É>]", "[true] []")]);

pub(super) const ISPRINT: Tag =
    Tag::simple("char::isprint?", "CHAR", |call| is_in(&call.text(0)?, "print"))
        .doc("Gives `true` if CHAR is one character, and not a control character.")
        .examples(&[("[<char::isprint? ~>] [<char::isprint? \"\\n\">]", "[true] []")]);

pub(super) const ISPUNCT: Tag =
    Tag::simple("char::ispunct?", "CHAR", |call| is_in(&call.text(0)?, "punct"))
        .doc("Gives `true` if CHAR is one ASCII punctuation mark or symbol.")
        .examples(&[("[<char::ispunct? +>] [<char::ispunct? x>]", "[true] []")]);

pub(super) const ISSPACE: Tag =
    Tag::simple("char::isspace?", "CHAR", |call| is_in(&call.text(0)?, "space"))
        .doc("Gives `true` if CHAR is one ASCII white-space character.")
        .examples(&[("[<char::isspace? \"\\n\">] [<char::isspace? _>]", "[true] []")]);

pub(super) const ISUPPER: Tag =
    Tag::simple("char::isupper?", "CHAR", |call| is_in(&call.text(0)?, "upper"))
        .doc("Gives `true` if CHAR is one upper-case letter.")
        .examples(&[("[<char::isupper? É>] [<char::isupper? é>]", "[true] []")]);

pub(super) const ISXDIGIT: Tag =
    Tag::simple("char::isxdigit?", "CHAR", |call| is_in(&call.text(0)?, "xdigit"))
        .doc("Gives `true` if CHAR is one hexadecimal digit.")
        .examples(&[("[<char::isxdigit? f>] [<char::isxdigit? g>]", "[true] []")]);

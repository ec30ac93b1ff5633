//! The section `strings`: measuring, comparing, searching and reshaping text.

mod base64;
mod case;
mod characters;
mod classes;
mod compare;
mod layout;
mod parts;
mod search;
mod slug;
mod trim;

use mhtml_eval::Section;

/// The tags that work on text.
pub const SECTION: Section = Section::new(
    "strings",
    &[
        search::MATCH,
        search::SUBST_IN_STRING,
        search::SUBST_IN_VAR,
        characters::STRING_LENGTH,
        characters::SUBSTRING,
        characters::CHAR_OFFSETS,
        characters::STRING_TO_ARRAY,
        parts::STRING_CONTAINS,
        parts::STRING_SPLIT,
        compare::STRING_EQ,
        compare::STRING_NEQ,
        compare::STRING_COMPARE,
        case::UPCASE,
        case::DOWNCASE,
        case::CAPITALIZE,
        slug::SLUGIFY,
        layout::PAD,
        layout::WORD_WRAP,
        layout::PLURALIZE,
        trim::TRIM,
        trim::LEFT_TRIM,
        trim::RIGHT_TRIM,
        trim::COLLAPSE,
        classes::ISCLASS,
        classes::ISALNUM,
        classes::ISALPHA,
        classes::ISBLANK,
        classes::ISCNTRL,
        classes::ISLOWER,
        classes::ISPRINT,
        classes::ISPUNCT,
        classes::ISSPACE,
        classes::ISUPPER,
        classes::ISXDIGIT,
        base64::BASE64ENCODE,
        base64::BASE64DECODE,
    ],
)
.repeatable()
.doc(
    "Measuring, comparing, searching and reshaping text. Lengths and offsets count characters, \
     from 0. A tag that changes a variable VAR gives nothing, and leaves an unset one unset.\n\n\
     Regular expressions are POSIX extended ones: `.`, `[a-z]`, `[^[:digit:]]`, `(a|b)`, `*`, `+`, \
     `?` and `{2,5}`. `^` and `$` match only at the ends of the whole text. `\\w` is a word \
     character and `\\s` white space, `\\W` and `\\S` their opposites; `\\b` is a word's edge, \
     `\\B` any other place, `\\<` a word's start and `\\>` its end. There is no `\\d`, no lazy \
     repeat and no back-reference. Inside quotes, type each backslash twice. Of the matches that \
     start first, the longest is taken.",
);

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
     `?` and `{2,5}`. `^` and `$` match only at the ends of the whole text. `\\d` is a digit, \
     `\\w` a word character and `\\s` white space, inside brackets too, and their capitals are the \
     opposites. `\\b` is a word's edge and `\\B` any other place. A backslash before punctuation, as \
     in `\\.`, gives that character. All these may be typed with one backslash or two. Type a \
     backslash that stands for itself as four, and the start and the end of a word as `\\\\<` and \
     `\\\\>`. There is no lazy repeat and no back-reference. Of the matches that start first, the \
     longest is taken.",
);

//! The section `decimals`: exact arithmetic, and numbers as people write them.

mod calc;
mod format;
mod parse;
mod places;
mod sum;
mod words;

use mhtml_eval::Section;

/// The tags that calculate exactly, and read and write amounts.
pub const SECTION: Section = Section::new(
    "decimals",
    &[calc::CALC, sum::ARRAY_SUM, format::FORMAT_NUMBER, parse::PARSE_NUMBER],
)
.repeatable()
.doc(
    "Exact arithmetic, and numbers as people write them. Where `add` and `mul` keep 15 digits and cut \
     a quotient of integers, these tags round at most once, at the end, with halves away from zero.\n\n\
     A *numeral* is decimal digits with perhaps a sign, a point and an exponent, as in `-12.50` or \
     `1e-3`. A number may have up to 38 digits before the point and 100 after it. Beyond that, and \
     for a value that is no numeral, the page fails.",
);

//! The section `arithmetic`: sums, comparisons and the writing of numbers.

mod comparison;
mod derived;
mod element;
mod operand;
mod operator;
mod predicate;
mod radix;
mod random;
mod real;
mod spelling;

use mhtml_eval::Section;

/// The tags that calculate.
pub const SECTION: Section = Section::new(
    "arithmetic",
    &[
        operator::ADD,
        operator::SUB,
        operator::MUL,
        operator::DIV,
        operator::MOD,
        operator::MAX,
        operator::MIN,
        comparison::EQ,
        comparison::NEQ,
        comparison::LT,
        comparison::LE,
        comparison::GT,
        comparison::GE,
        derived::INTEGER,
        derived::FLOAT,
        predicate::IS_INTEGER,
        predicate::IS_REAL,
        predicate::IS_NUMBER,
        derived::AVG,
        derived::MED,
        derived::FACTORIAL,
        derived::PERCENT,
        derived::PERCENTAGE,
        real::PI,
        real::SQRT,
        real::CBRT,
        real::RAISE,
        real::EXP,
        real::LOG,
        real::LOG10,
        real::LOGB,
        real::SIN,
        real::COS,
        real::TAN,
        real::ASIN,
        real::ACOS,
        real::ATAN,
        real::SINH,
        real::COSH,
        real::TANH,
        real::ASINH,
        real::ACOSH,
        real::ATANH,
        real::FLOOR,
        real::CEILING,
        real::ROUND,
        radix::SET_OUTPUT_RADIX,
        random::RANDOM,
        random::RANDOMIZE,
        spelling::COMMA_SEPARATED_DIGITS,
        spelling::DOUBLE_DIGITS,
        spelling::NUMBER_TO_ENGLISH,
    ],
)
.repeatable().doc(
    "Sums, comparisons and the writing of numbers. An operand (X, Y or N) is a number, the name of \
     a variable that holds one, or a tag that gives one. A blank is 0, and so is a name that is not set. \
     The page's own text may have a unit after its number, as in `12px`. Any other text is an error: a \
     word, `1,250.00`, or data such as `£4`. `parse-number` reads those.\n\n\
     Integers are exact, and one beyond 64 bits is an error. A quotient of two is cut towards zero. If an \
     operand has a fraction or a `.`, the result is shown with two decimals, where an exact half goes to the even digit. `sqrt` and the other real \
     functions show six, or give nothing for an operand that is missing or unset. Such a result keeps 15 \
     digits for further arithmetic and comparison, until it is joined to other text or stored outside \
     the page. Setting `mhtml::decimal-places` rounds every step to that many decimals instead.",
);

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
     a variable that holds one, or a tag that gives one. Text counts as the integer that it starts \
     with, or else as 0. If that text is data, such as `1,250.00` or `£4`, there is a warning. So there \
     is for an integer beyond 64 bits, which is rounded.\n\n\
     Integers are exact in 64 bits, and a quotient of two is cut towards zero. If an operand has a \
     `.`, or is data such as `5e-05`, the result has two decimals. `sqrt` and the other real functions give six, or nothing for \
     an operand that is missing or unset. Setting `mhtml::decimal-places` gives every result that many.",
);

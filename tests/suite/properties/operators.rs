//! The operators of an expression give what a plain model does, and `calc` agrees with them.

use std::cmp::Ordering;

use mhtml_eval::Page;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use once_cell::sync::Lazy;
use proptest::prelude::*;
use proptest::sample::select;

use super::decimals::{exactly, ten_to};
use crate::support::{ENGINE, ENGINES, seeded};

/// A numeral has at most 100 places.
static SCALE: Lazy<BigInt> = Lazy::new(|| BigInt::from(10).pow(100));

/// Loosest first. `-x` is `negative`.
const LEVELS: [&str; 10] =
    ["if", "or", "and", "not", "== != < <= > >=", "~", "+ -", "* / // %", "negative", "??"];

/// Ways to read the number of a round. `#` is `a` or `b`, and `@` its position.
const PLACES: &[&str] =
    &["#", "#", "row.#", "pair[@]", "pair[@ - 2]", "rows[i].#", "stored-#[i]", "(#)", "same(#)"];

#[derive(Debug, Clone)]
enum Tree {
    Numeral(String),
    Word(&'static str),
    Place(&'static str, usize),
    /// The number of a round as data, with a zero before it.
    Cell(usize),
    /// What is not there, and its default.
    Default(&'static str, Box<Self>),
    Prefix(&'static str, Box<Self>),
    Infix(Box<Self>, &'static str, Box<Self>),
    Choice(Box<[Self; 3]>),
}

#[derive(Debug, Clone, PartialEq)]
enum Model {
    Boolean(bool),
    Number(BigRational),
    Text(String),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stop {
    Error,
    /// It depends on where a quotient is rounded, which the model does not know.
    Unknown,
}

fn level(sign: &str) -> usize {
    LEVELS.iter().position(|signs| signs.split(' ').any(|it| it == sign)).unwrap()
}

fn ends(number: &BigRational) -> bool {
    (&*SCALE % number.denom()).is_zero()
}

fn spelled(number: &BigRational) -> String {
    let units = number.numer().abs() * &*SCALE / number.denom();
    let digits = format!("{units:0101}");
    let (whole, fraction) = digits.split_at(digits.len() - 100);
    let sign = if number.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').into()
}

fn cell(numeral: &str) -> String {
    numeral.strip_prefix('-').map_or_else(|| format!("0{numeral}"), |it| format!("-0{it}"))
}

impl Model {
    fn is_true(&self) -> bool {
        match self {
            Self::Boolean(truth) => *truth,
            Self::Number(number) => !number.is_zero(),
            Self::Text(text) => !text.is_empty(),
        }
    }

    fn number(&self) -> Result<BigRational, Stop> {
        let is_numeral = |text: &str| {
            let digits = text.strip_prefix('-').unwrap_or(text).replacen('.', "", 1);
            !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit())
        };
        match self {
            Self::Number(number) => Ok(number.clone()),
            Self::Text(text) if is_numeral(text) && text.len() > 38 => Err(Stop::Unknown),
            Self::Text(text) if is_numeral(text) => Ok(exactly(text)),
            _ => Err(Stop::Error),
        }
    }

    fn text(&self) -> Result<String, Stop> {
        match self {
            Self::Boolean(truth) => Ok(if *truth { "true" } else { "" }.into()),
            Self::Number(number) => ends(number).then(|| spelled(number)).ok_or(Stop::Unknown),
            Self::Text(text) => Ok(text.clone()),
        }
    }

    /// The same, as an operator gives it that only passes it on.
    fn passed(self) -> Result<Self, Stop> {
        self.text().map(|_| self)
    }

    fn equals(&self, other: &Self) -> Result<bool, Stop> {
        match (self, other) {
            (Self::Boolean(truth), Self::Number(number))
            | (Self::Number(number), Self::Boolean(truth)) => {
                Ok(*number == BigInt::from(u8::from(*truth)).into())
            }
            (Self::Number(number), other) | (other, Self::Number(number)) => match other.number() {
                Err(Stop::Error) => Ok(false),
                other => Ok(*number == other?),
            },
            _ => Ok(self.text()? == other.text()?),
        }
    }

    fn order(&self, other: &Self) -> Result<Ordering, Stop> {
        match (self, other, self.number().and_then(|it| Ok(it.cmp(&other.number()?)))) {
            (Self::Text(a), Self::Text(b), Err(Stop::Error)) => Ok(a.cmp(b)),
            (.., order) => order,
        }
    }

    fn apply(&self, sign: &str, other: &Self) -> Result<Self, Stop> {
        Ok(match sign {
            "==" | "!=" => Self::Boolean(self.equals(other)? == (sign == "==")),
            "<" | ">=" => Self::Boolean(self.order(other)?.is_lt() == (sign == "<")),
            ">" | "<=" => Self::Boolean(self.order(other)?.is_gt() == (sign == ">")),
            "~" => Self::Text(self.text()? + &other.text()?),
            _ => Self::Number(calculate(self.number()?, sign, other.number()?)?),
        })
    }
}

fn calculate(a: BigRational, sign: &str, b: BigRational) -> Result<BigRational, Stop> {
    let result = match sign {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        _ if b.is_zero() => return Err(Stop::Error),
        "/" => a / b,
        "//" => (a / b).floor(),
        _ => &a - (&a / &b).floor() * &b,
    };
    match result.abs() {
        size if size >= ten_to(38) => Err(Stop::Error),
        size if !size.is_zero() && size < ten_to(70).recip() => Err(Stop::Unknown),
        _ => Ok(result),
    }
}

impl Tree {
    /// With parentheses only if it binds less tightly than `least`.
    fn written(&self, least: usize) -> String {
        let (own, text) = match self {
            Self::Numeral(numeral) => (level("negative"), numeral.clone()),
            Self::Word(word) => (LEVELS.len(), (*word).into()),
            Self::Place(place, at) => {
                (LEVELS.len(), place.replace('#', ["a", "b"][*at]).replace('@', &at.to_string()))
            }
            Self::Cell(at) => (LEVELS.len(), format!("cells[i][{at}]")),
            Self::Default(missing, other) => {
                (level("??"), format!("{missing} ?? {}", other.written(level("??"))))
            }
            Self::Prefix(sign, operand) => {
                let written = if *sign == "not" { "not " } else { "-" };
                (level(sign), format!("{written}{}", operand.written(level(sign))))
            }
            Self::Infix(a, sign, b) => {
                let own = level(sign);
                let left = a.written(own + usize::from(own == level("==")));
                (own, format!("{left} {sign} {}", b.written(own + 1)))
            }
            Self::Choice(parts) => {
                let [a, test, b] = &**parts;
                (0, format!("{} if {} else {}", a.written(1), test.written(1), b.written(0)))
            }
        };
        if own < least { format!("({text})") } else { text }
    }

    fn value(&self, row: &[String; 2]) -> Result<Model, Stop> {
        match self {
            Self::Numeral(numeral) => Ok(Model::Number(exactly(numeral))),
            Self::Word(word @ ("true" | "false")) => Ok(Model::Boolean(*word == "true")),
            Self::Word(word) => Ok(Model::Text(word.trim_matches('\'').into())),
            Self::Place(_, at) => Ok(Model::Number(exactly(&row[*at]))),
            Self::Cell(at) => Ok(Model::Text(cell(&row[*at]))),
            Self::Default(_, other) => other.value(row)?.passed(),
            Self::Prefix("not", operand) => Ok(Model::Boolean(!operand.value(row)?.is_true())),
            Self::Prefix(_, operand) => Ok(Model::Number(-operand.value(row)?.number()?)),
            Self::Infix(a, sign @ ("and" | "or"), b) => match a.value(row)? {
                first if first.is_true() == (*sign == "or") => first.passed(),
                _ => b.value(row)?.passed(),
            },
            Self::Infix(a, sign, b) => a.value(row)?.apply(sign, &b.value(row)?),
            Self::Choice(parts) => {
                parts[if parts[1].value(row)?.is_true() { 0 } else { 2 }].value(row)?.passed()
            }
        }
    }
}

/// Short ones, and those at and beyond the edge of 64 bits.
fn numerals() -> impl Strategy<Value = String> {
    prop_oneof![
        8 => "-?[1-9]",
        1 => "0",
        4 => "-?[1-9]?[0-9]\\.[0-9]{0,2}[1-9]",
        1 => "-?[1-9][0-9]{8,17}(\\.[0-9]{0,9}[1-9])?",
        1 => "-?0\\.0{0,16}[1-9]",
        2 => "-?(922337203685477580[6-9]|3037000500|4294967296)",
    ]
}

fn infix(
    operand: BoxedStrategy<Tree>,
    signs: &'static [&'static str],
) -> impl Strategy<Value = Tree> {
    (operand.clone(), select(signs), operand)
        .prop_map(|(a, sign, b)| Tree::Infix(a.into(), sign, b.into()))
}

fn sums(operand: BoxedStrategy<Tree>, signs: &'static [&'static str]) -> BoxedStrategy<Tree> {
    let sums = operand.prop_recursive(3, 8, 2, move |inner| {
        let negative = inner.clone().prop_map(|it| Tree::Prefix("negative", it.into()));
        prop_oneof![6 => infix(inner, signs), 1 => negative]
    });
    sums.boxed()
}

fn numbers() -> BoxedStrategy<Tree> {
    let operand = prop_oneof![
        3 => numerals().prop_map(Tree::Numeral),
        6 => (select(PLACES), 0..2_usize).prop_map(|(place, at)| Tree::Place(place, at)),
        1 => (0..2_usize).prop_map(Tree::Cell),
    ];
    sums(operand.boxed(), &["+", "-", "*", "/", "//", "%"])
}

fn trees() -> impl Strategy<Value = Tree> {
    let words = select(&["true", "false", "''", "'0'", "'7'", "'07'", "'aft'", "'bow'"][..]);
    let operand = prop_oneof![5 => numbers(), 1 => words.prop_map(Tree::Word)];
    operand.prop_recursive(3, 6, 2, |inner| {
        let missing = select(&["unset", "null", "row.c", "pair[2]", "unset.a"][..]);
        prop_oneof![
            4 => infix(inner.clone(), &["==", "!=", "<", "<=", ">", ">="]),
            3 => infix(inner.clone(), &["and", "or"]),
            2 => infix(inner.clone(), &["~", "+", "*"]),
            1 => inner.clone().prop_map(|it| Tree::Prefix("not", it.into())),
            1 => (missing, inner.clone()).prop_map(|(it, other)| Tree::Default(it, other.into())),
            1 => [inner.clone(), inner.clone(), inner].prop_map(|it| Tree::Choice(it.into())),
        ]
    })
}

/// The page that gives, for each row, the value as JSON, as it is printed and as it is tested.
fn page(tree: &Tree, rows: &[[String; 2]]) -> String {
    let records = Vec::from_iter(rows.iter().map(|[a, b]| format!("{{a: {a}, b: {b}}}"))).join(",");
    let [a, b] = [0, 1].map(|at| Vec::from_iter(rows.iter().map(|it| &*it[at])).join(" "));
    let call = format!("<$ {}>", tree.written(0));
    format!(
        "<defun same n><$ n></defun><set-var rows=<$ [{records}]>>\
         <array-of {a} into=stored-a><array-of {b} into=stored-b><foreach row rows iter=i>\
         <set-var a=<get-var row.a> b=<$ row.b> pair=<$ [a, b]>>\
         <to-json {call}>|{call}|<if {call} y n>;</foreach>"
    )
}

fn is_written_as(expected: &Model, round: &str) -> bool {
    let [json, printed, tested] = Vec::from_iter(round.split('|'))[..] else { return false };
    let has_type = match expected {
        Model::Boolean(truth) => json == truth.to_string(),
        Model::Number(_) => json == printed,
        Model::Text(text) => json == format!("\"{text}\""),
    };
    let has_value = match (expected.text(), expected.number()) {
        (Err(_), Ok(number)) => (exactly(printed) - &number).abs() * ten_to(27) < number.abs(),
        (text, _) => text.as_deref() == Ok(printed),
    };
    has_type && has_value && (tested == "y") == expected.is_true()
}

fn follows_the_model(tree: &Tree, rows: &[[String; 2]]) -> Result<(), TestCaseError> {
    let values = Vec::from_iter(rows.iter().map(|row| tree.value(row)));
    let rows_that_give = |wanted: fn(&Result<Model, Stop>) -> bool| {
        Vec::from_iter(rows.iter().zip(&values).filter(|it| wanted(it.1)).map(|it| it.0.clone()))
    };
    let (good, bad) = (rows_that_give(Result::is_ok), rows_that_give(|it| *it == Err(Stop::Error)));
    for engine in &*ENGINES {
        let render = |rows: &[[String; 2]]| {
            let cells = Vec::from_iter(rows.iter().map(|row| row.each_ref().map(|it| cell(it))));
            let mut session = engine.session();
            session.set_data("cells", &cells).unwrap();
            session.render(&Page::new("page", page(tree, rows)))
        };
        let output = render(&good).map_err(|it| TestCaseError::fail(format!("{it:#}")))?;
        prop_assert_eq!(output.matches(';').count(), good.len());
        for (expected, round) in values.iter().flatten().zip(output.split(';')) {
            prop_assert!(
                is_written_as(expected, round),
                "{round} for {expected:?}\nin: {}",
                page(tree, &good)
            );
        }
        // The mistake comes last, when the loop is on its quick paths.
        if let Some(row) = bad.first() {
            let rows = [&good[..], std::slice::from_ref(row)].concat();
            prop_assert!(render(&rows).is_err(), "{}", page(tree, &rows));
        }
    }
    Ok(())
}

fn rows() -> impl Strategy<Value = Vec<[String; 2]>> {
    prop::collection::vec([numerals(), numerals()], 4)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..seeded() })]

    #[test]
    fn arithmetic_is_exact(tree in numbers(), rows in rows()) {
        follows_the_model(&tree, &rows)?;
    }

    #[test]
    fn every_operator_binds_and_works_as_in_the_model(tree in trees(), rows in rows()) {
        follows_the_model(&tree, &rows)?;
    }

    #[test]
    fn calc_gives_the_same(
        tree in sums(
            prop_oneof![numerals().prop_map(Tree::Numeral), Just(Tree::Place("#", 0))].boxed(),
            &["+", "-", "*", "/"],
        ),
        a in numerals(),
    ) {
        let [calc, expression] = ["calc", "$"].map(|tag| {
            ENGINE.render_str(&format!("<set-var a={a}><{tag} {}>", tree.written(0))).ok()
        });
        prop_assert_eq!(calc, expression, "{}", tree.written(0));
    }
}

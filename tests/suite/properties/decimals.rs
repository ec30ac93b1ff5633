use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::prelude::*;

use crate::support::{ENGINE, render, render_with_data, seeded};

/// An expression as it is written, and its value unless it divides by zero or overflows.
#[derive(Debug, Clone)]
struct Sum {
    text: String,
    value: Option<BigRational>,
    /// 2 for an operand, 1 for a product and 0 for a sum.
    binding: u8,
}

pub(super) fn ten_to(exponent: usize) -> BigRational {
    num_traits::pow(BigInt::from(10), exponent).into()
}

pub(super) fn exactly(numeral: &str) -> BigRational {
    let places = numeral.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    BigRational::from(numeral.replace('.', "").parse::<BigInt>().unwrap()) / ten_to(places)
}

/// Short ones, and those at and beyond the edge of 64 bits.
fn numerals() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => "-?[0-9]{1,3}(\\.[0-9]{1,3})?",
        1 => "-?[0-9]{8,20}(\\.[0-9]{1,12})?",
        1 => "-?0\\.0{0,16}[0-9]{1,4}",
        1 => "-?922337203685477580[6-9]",
    ]
}

fn sums() -> impl Strategy<Value = Sum> {
    let operand = numerals().prop_map(|text| Sum { value: Some(exactly(&text)), text, binding: 2 });
    operand.prop_recursive(3, 8, 2, |inner| {
        (inner.clone(), 0..4_usize, inner).prop_map(|(a, operator, b)| {
            let binding = u8::from(operator >= 2);
            let value = a.value.clone().zip(b.value.clone()).and_then(|(a, b)| match operator {
                0 => Some(a + b),
                1 => Some(a - b),
                2 => Some(a * b),
                _ => (!b.is_zero()).then(|| a / b),
            });
            let part = |it: Sum, least| {
                if it.binding < least { format!("({})", it.text) } else { it.text }
            };
            let sign = ["+", " - ", "*", " / "][operator];
            let text = format!("{}{sign}{}", part(a, binding), part(b, binding + 1));
            Sum { text, value: value.filter(|it| it.abs() < ten_to(38)), binding }
        })
    })
}

/// Whether `numeral` is `value` rounded to its places, with a half away from zero.
fn is_rounding_of(numeral: &str, value: &BigRational) -> bool {
    let places = numeral.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let (written, half) = (exactly(numeral), BigRational::new(1.into(), 2.into()) / ten_to(places));
    let error = (&written - value).abs();
    let has_stray_sign = written.is_zero() && numeral.starts_with('-');
    !has_stray_sign && (error < half || (error == half && written.abs() > value.abs()))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn calc_rounds_the_exact_value_once(sum in sums(), places in 0..24_usize) {
        let result = ENGINE.render_str(&format!("<calc {} places={places}>", sum.text));
        prop_assert_eq!(result.is_ok(), sum.value.is_some(), "{:?}", result);
        if let (Ok(numeral), Some(value)) = (result, sum.value) {
            prop_assert_eq!(numeral.split_once('.').map_or(0, |it| it.1.len()), places);
            prop_assert!(is_rounding_of(&numeral, &value), "{}", numeral);
        }
    }

    #[test]
    fn calc_without_places_is_exact_or_has_28_digits(sum in sums()) {
        let Some(value) = sum.value.filter(|it| it.is_zero() || it.abs() * ten_to(70) > ten_to(0)) else {
            return Ok(());
        };
        let numeral = render(&format!("<calc \"{}\">", sum.text));
        prop_assert!(!(numeral.contains('.') && numeral.ends_with(['0', '.'])), "{}", numeral);
        let error = (exactly(&numeral) - &value).abs();
        match (&value * ten_to(100)).is_integer() {
            true => prop_assert!(error.is_zero(), "{}", numeral),
            false => prop_assert!(error * ten_to(27) < value.abs(), "{}", numeral),
        }
    }

    #[test]
    fn array_sum_is_exact(numerals in prop::collection::vec(numerals(), 0..12)) {
        let page = "<string-split <get-var all> , into=a><array-sum a>";
        let sum = render_with_data(page, &[("all", &numerals.join(","))]);
        prop_assert_eq!(exactly(&sum), numerals.iter().map(|it| exactly(it)).sum());
    }

    #[test]
    fn what_is_formatted_parses_back(numeral in numerals(), marks in prop::sample::select(&[",.", ".,", " ,", "'."])) {
        let (group, point) = marks.split_at(1);
        let written = format!("<format-number {numeral} group=\"{group}\" point={point}>");
        prop_assert_eq!(exactly(&render(&format!("<parse-number {written} point={point}>"))), exactly(&numeral));
    }

    #[test]
    fn data_is_one_operand_or_an_error(data in "[-+*/() 0-9.en]{0,6}") {
        let mut session = ENGINE.session();
        session.set("n", mhtml_eval::Text::data(&data)).unwrap();
        let page = "<defsubst of><calc 0 * %0></defsubst><of <get-var n>><calc 0 * <get-var n>>";
        if let Ok(result) = session.render(&mhtml_eval::Page::new("page", page)) {
            prop_assert_eq!(result, "00");
            prop_assert!(data.trim().parse::<f64>().is_ok());
        }
    }
}

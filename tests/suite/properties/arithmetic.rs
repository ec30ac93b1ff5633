use proptest::prelude::*;

use crate::support::{render, seeded};

/// The value of what `number-to-english` writes for an integer.
fn read_english(words: &str) -> u128 {
    let small = "Zero One Two Three Four Five Six Seven Eight Nine Ten Eleven Twelve Thirteen \
                 Fourteen Fifteen Sixteen Seventeen Eighteen Nineteen";
    let tens = "Twenty Thirty Forty Fifty Sixty Seventy Eighty Ninety";
    let scales = "Thousand Million Billion Trillion Quadrillion Quintillion Sextillion \
                  Septillion Octillion Nonillion Decillion";
    let (mut total, mut group) = (0, 0);
    for word in words.split([' ', '-']).filter(|&word| word != "and") {
        let among = |list: &str| list.split(' ').position(|it| it == word).map(|it| it as u128);
        match among(small).or(among(tens).map(|it| 20 + 10 * it)) {
            Some(worth) => group += worth,
            None if word == "Hundred" => group *= 100,
            None => {
                total +=
                    std::mem::take(&mut group) * 1000_u128.pow(among(scales).unwrap() as u32 + 1)
            }
        }
    }
    total + group
}

fn awkward_operand() -> impl Strategy<Value = &'static str> {
    prop::sample::select(
        &[
            "",
            "\"\"",
            "0",
            "-1",
            "0.5",
            "170.5",
            "1e308",
            "-1e999",
            "9223372036854775807",
            "-9223372036854775808",
            "0x",
            "é",
            ".",
            "-",
            "<concat 3 é>",
        ][..],
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn integers_are_exact(a: i32, b: i32) {
        let (a, b) = (i64::from(a), i64::from(b));
        let (quotient, remainder) = (a.checked_div(b).unwrap_or(0), a.checked_rem(b).unwrap_or(0));
        prop_assert_eq!(
            render(&format!("<add {a} {b}> <sub {a} {b}> <mul {a} {b}> <div {a} {b}> <mod {a} {b}>")),
            format!("{} {} {} {quotient} {remainder}", a + b, a - b, a * b)
        );
    }

    #[test]
    fn a_result_reads_back_in_its_radix(n: i64, base in 2..=32_u32) {
        let written = render(&format!("<set-var was=<set-output-radix {base}>><add {n} 0>"));
        let digits = if base == 16 { written.replace("0x", "") } else { written.clone() };
        prop_assert_eq!(i64::from_str_radix(&digits, base), Ok(n));
        prop_assert_eq!(render(&format!("<integer? {written} base={base}>")), "true");
    }

    #[test]
    fn integer_sends_halves_up(quarters in -4000..4000_i32) {
        let page = format!("<integer {}>", f64::from(quarters) / 4.0);
        prop_assert_eq!(render(&page), (quarters + 2).div_euclid(4).to_string());
    }

    #[test]
    fn avg_and_med_follow_their_definitions(mut numbers in prop::collection::vec(-999..999_i64, 1..9)) {
        let operands = numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" ");
        numbers.sort_unstable();
        let mean = numbers.iter().sum::<i64>() / numbers.len() as i64;
        prop_assert_eq!(
            render(&format!("<avg {operands}> <med {operands}>")),
            format!("{mean} {}", numbers[numbers.len() / 2])
        );
    }

    #[test]
    fn random_stays_in_range_and_repeats_with_its_seed(seed: i64, bound in -50..50_i64) {
        let page = format!("<randomize {seed}><random {bound}>");
        let drawn: i64 = render(&page).parse().unwrap();
        let range = match bound {
            0 => 0..1 << 31,
            1.. => 0..bound,
            _ => bound + 1..1,
        };
        prop_assert!(range.contains(&drawn));
        prop_assert_eq!(render(&page), drawn.to_string());
    }

    #[test]
    fn commas_stand_before_each_three_digits(digits in "[0-9]{1,30}") {
        let grouped = render(&format!("<comma-separated-digits {digits}>"));
        prop_assert_eq!(grouped.replace(',', ""), digits);
        prop_assert!((1..=3).contains(&grouped.split(',').next().unwrap().len()));
        prop_assert!(grouped.split(',').skip(1).all(|group| group.len() == 3));
    }

    #[test]
    fn english_reads_back(digits in "(0|000|[0-9]){1,12}") {
        let words = render(&format!("<number-to-english {digits}>"));
        prop_assert_eq!(read_english(&words), digits.parse::<u128>().unwrap());
    }

    #[test]
    fn any_operand_gives_a_result_or_a_located_error(x in awkward_operand(), y in awkward_operand(), base in 2..=32) {
        for tag in mhtml_stdlib::arithmetic::SECTION.tags() {
            let page = format!("<set-output-radix {base}><{} {x} {y}>", tag.name());
            prop_assert!(crate::support::ENGINE.render_str(&page).err().is_none_or(|it| it.location().is_some()));
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    /// Ties, and numbers beside them, are where a short cut would go wrong.
    #[test]
    fn a_real_is_rounded_exactly(units in -2_000_000_i64..2_000_000, power in -6..9_i32, places in 1..6_usize) {
        for real in [units as f64 * 10_f64.powi(power), units as f64 / 8.0, units as f64 / 2000.0] {
            let page = format!("<set-var mhtml::decimal-places={places}><add {real:.30} 0>");
            let exact = format!("{real:.places$}");
            let is_zero = exact.parse() == Ok(0.0);
            prop_assert_eq!(render(&page), exact.trim_start_matches(|it| is_zero && it == '-'));
        }
    }
}

/// `units` / 10^`places`, written out.
fn decimal(units: i128, places: u32) -> String {
    let (sign, scale) = (if units < 0 { "-" } else { "" }, 10_i128.pow(places));
    format!("{sign}{}.{:02$}", units.abs() / scale, units.abs() % scale, places as usize)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn sums_of_decimals_are_exact(terms in prop::collection::vec(-9_999_999_999_i128..9_999_999_999, 2..40), places in 1..9_u32) {
        let steps: String = terms.iter().map(|it| format!("<set-var a=<add a {0}>><increment b by={0}>", decimal(*it, places))).collect();
        let sum = decimal(terms.iter().sum(), places);
        prop_assert_eq!(render(&format!("{steps}<eq a b {sum}>")), "true");
    }

    #[test]
    fn products_and_differences_are_exact(a in -9_999_999_i128..9_999_999, b in 1..9_999_999_i128, places in 1..6_u32) {
        let (x, y) = (decimal(a, places), decimal(b, places));
        let (product, difference) = (decimal(a * b, 2 * places), decimal(a - b, places));
        let page = format!("<eq <mul {x} {y}> {product}> <eq <sub {x} {y}> {difference}> <eq <div {product} {y}> {x}>");
        prop_assert_eq!(render(&page), "true true true");
    }

    #[test]
    fn a_quotient_keeps_its_value(a in 1..10_000, b in 1..1000) {
        let page = format!("<defun share a b><div a b></defun><set-var q=<share {a}.0 {b}>><eq <mul q {b}> {a}> <format-number <mul q 1000000> places=0>");
        let millionths = (2_000_000 * i64::from(a) + i64::from(b)) / (2 * i64::from(b));
        prop_assert_eq!(render(&page), format!("true {millionths}"));
    }
}

#[test]
fn every_use_of_a_result_sees_all_its_decimals() {
    for (page, output) in [
        ("<mul <sqrt 2> <sqrt 2> 1000000>", "2000000.00"),
        ("<floor <div 0.3 0.1>> <integer <div 4.99 2>>", "3.000000 2"),
        ("<mul 300 <percent 1 3>> <mul 3000 <avg 0.0 0 1>>", "10000.00 1000.00"),
        ("<calc <div 7.5 100> * 10000> <format-number <div 1.0 3> places=4>", "750 0.3333"),
        ("<defun f p> <div p 100.0> </defun><mul 10000 <f 7.5>>[<f 7.5>]", "750.00[0.08 ]"),
        ("<defun f><div 1.0 3><set-var x=\"a<sqrt 2>\"></defun><mul 300 <f>>", "100.00"),
        (
            "<define-tag f>\n  <div 1.0 3>\n\n</define-tag><define-tag g> <f> </define-tag><set-var x=<g>><calc 300 * x places=0>",
            "100",
        ),
        ("<set-var x=\" <div 1.0 3>\"><set-var x=<get-var x>5><mul 1000 x>", "335.00"),
        ("<gt <div 1.0 3> 0.33>", "true"),
        ("<array-of <div 1.0 3> 0.331 into=a><sort a numeric=true><get-var a[]>", "0.331\n0.33"),
    ] {
        assert_eq!(render(page), output, "{page}");
    }
}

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
    fn no_operand_is_an_error(x in awkward_operand(), y in awkward_operand(), base in 2..=32) {
        for tag in mhtml_stdlib::arithmetic::SECTION.tags() {
            render(&format!("<set-output-radix {base}><{} {x} {y}>", tag.name()));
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

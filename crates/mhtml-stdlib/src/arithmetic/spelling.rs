//! Writing numbers for people to read.

use mhtml_eval::{ArgumentRole, Call, Result, Tag, Text, Value, excerpt, is_space};

pub(super) const COMMA_SEPARATED_DIGITS: Tag =
    Tag::simple("comma-separated-digits", "TEXT", comma_separated_digits)
        .argument_roles(&[("TEXT", ArgumentRole::Value)])
        .doc("Groups the first run of digits in TEXT in threes, unless it follows a `.`.")
        .examples(&[("<comma-separated-digits £2750000.1234>", "£2,750,000.1234")]);

fn comma_separated_digits(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    let start = text.find(|it: char| it.is_ascii_digit());
    let Some(start) = start.filter(|&start| !text[..start].ends_with('.')) else {
        return Ok(text.into());
    };
    let length = split_digits(&text[start..]).0.len();
    let (mut grouped, mut copied) = (Text::new(), 0);
    for comma in (start + (length - 1) % 3 + 1..start + length).step_by(3) {
        grouped.push_slice(&text, copied..comma)?;
        grouped.push(&text.derive(","))?;
        copied = comma;
    }
    grouped.push_slice(&text, copied..text.len())?;
    Ok(grouped.into())
}

pub(super) const DOUBLE_DIGITS: Tag = Tag::simple("double-digits", "VAR", double_digits)
    .changes("VAR")
    .doc("Pads the value of VAR on the left with `0` to two characters, in place.")
    .examples(&[("<set-var minute=7><double-digits minute>9:<get-var minute>", "9:07")]);

fn double_digits(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.reference(0)? else { return Ok(Value::EMPTY) };
    let text = call.get(&name).into_text()?;
    let zeros = &"00"[text.chars().take(2).count()..];
    call.set(&name, Text::from(zeros).concat(&text)?.into())?;
    Ok(Value::EMPTY)
}

pub(super) const NUMBER_TO_ENGLISH: Tag =
    Tag::simple("number-to-english", "TEXT", number_to_english)
        .argument_roles(&[("TEXT", ArgumentRole::Value)])
        .doc(
            "Spells the number that TEXT starts with, ignoring commas and white space. One of more \
             than 36 digits is given back as it came. Data that is no number gets a warning.",
        )
        .examples(&[(
            "<number-to-english -3,052.8>",
            "Minus Three Thousand and Fifty-Two point Eight",
        )]);

fn number_to_english(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    if text.has_data() && !text.is_blank() && !is_numeral(text.trim_matches(is_space)) {
        return Err(call.bad_value(&text, format!("`{}` is no number", excerpt(&text))));
    }
    let numeral = text.replace(|it| it == ',' || is_space(it), "");
    let (whole, rest) = split_digits(numeral.strip_prefix('-').unwrap_or(&numeral));
    let Some(whole) = spell_whole(whole.trim_start_matches('0')) else { return Ok(text.into()) };
    let mut words = Text::from(if numeral.starts_with('-') { "Minus " } else { "" });
    words.push(&Text::source(&whole))?;
    let fraction = rest.strip_prefix('.').map_or("", |rest| split_digits(rest).0);
    for (position, digit) in fraction.bytes().enumerate() {
        words.push_str(if position == 0 { " point " } else { " " })?;
        words.push_str(SMALL[usize::from(digit - b'0')])?;
    }
    Ok(words.into())
}

/// Whether `text` is a decimal number, with commas only between its thousands.
fn is_numeral(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let is_digits = |part: &str| split_digits(part).1.is_empty();
    let mut groups = whole.split(',');
    unsigned.contains(|it: char| it.is_ascii_digit())
        && is_digits(fraction)
        && groups.next().is_some_and(is_digits)
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// The words for digits without leading zeros, unless there are too many for the scales.
fn spell_whole(digits: &str) -> Option<String> {
    let mut words = Vec::new();
    for (position, group) in digits.as_bytes().rchunks(3).enumerate().rev() {
        let scale = SCALES.get(position)?;
        match group.iter().fold(0, |sum, digit| sum * 10 + usize::from(digit - b'0')) {
            0 => {}
            group @ ..100 if position == 0 && !words.is_empty() => {
                words.push(format!("and {}", spell_group(group)));
            }
            group => words.push(spell_group(group) + scale),
        }
    }
    Some(if words.is_empty() { spell_group(0) } else { words.join(" ") })
}

fn spell_group(group: usize) -> String {
    match (group / 100, group % 100) {
        (0, ..20) => SMALL[group].into(),
        (0, _) if group.is_multiple_of(10) => TENS[group / 10 - 2].into(),
        (0, _) => format!("{}-{}", TENS[group / 10 - 2], SMALL[group % 10]),
        (hundreds, 0) => format!("{} Hundred", SMALL[hundreds]),
        (hundreds, rest) => format!("{} Hundred and {}", SMALL[hundreds], spell_group(rest)),
    }
}

#[rustfmt::skip]
const SMALL: [&str; 20] = [
    "Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten", "Eleven",
    "Twelve", "Thirteen", "Fourteen", "Fifteen", "Sixteen", "Seventeen", "Eighteen", "Nineteen",
];

const TENS: [&str; 8] =
    ["Twenty", "Thirty", "Forty", "Fifty", "Sixty", "Seventy", "Eighty", "Ninety"];

#[rustfmt::skip]
const SCALES: [&str; 12] = [
    "", " Thousand", " Million", " Billion", " Trillion", " Quadrillion", " Quintillion",
    " Sextillion", " Septillion", " Octillion", " Nonillion", " Decillion",
];

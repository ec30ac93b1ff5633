//! Amounts as people write them.

use super::numeral::Numeral;

/// Letters that stand for a currency, in three bytes at most. Any others make a text no number, as
/// they do `A4` or `B52`.
const CURRENCIES: &str = "AED ARS AUD BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS \
    INR ISK JPY KES KRW MXN MYR NGN NOK NZD PHP PLN RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR \
    A$ AU$ C$ CA$ HK$ MX$ NT$ NZ$ R$ S$ US$ Fr. Ft Kč kr kr. lei Rp Rs Rs. zł 円 元";

/// The numeral for an amount whose decimal point is `point`.
pub(crate) fn numeral(text: &str, point: char) -> Option<String> {
    let start = text.find(|it: char| it.is_ascii_digit())?;
    let end = text.rfind(|it: char| it.is_ascii_digit())? + 1;
    // In `Fr.5` the dot is part of the currency.
    let opens_with_point =
        text[..start].strip_suffix(point).is_some_and(|it| !it.ends_with(char::is_alphabetic));
    let start = start - usize::from(opens_with_point);
    let sign = if is_negative(&text[..start], &text[end..])? { "-" } else { "" };
    let digits = &text[start..end];
    if point == '.' && digits.contains(['e', 'E']) {
        return Numeral::parse(digits).map(|_| format!("{sign}{digits}"));
    }
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let whole =
        ungrouped(whole, point).filter(|_| fraction.bytes().all(|it| it.is_ascii_digit()))?;
    let whole = Some(whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
    Some(format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." }))
}

/// Whether `text` is an amount with a decimal point, and whether it is one with a decimal comma.
pub(crate) fn readings(text: &str) -> [bool; 2] {
    ['.', ','].map(|point| numeral(text.trim(), point).is_some())
}

/// What the text around the digits says of the sign, unless it says something else too.
fn is_negative(before: &str, after: &str) -> Option<bool> {
    let is_sign = |it: char| matches!(it, '+' | '-' | '−' | '(' | ')');
    let signs =
        |text: &str| String::from_iter(text.chars().filter(|it| is_sign(*it))).replace('−', "-");
    let words = [before, after]
        .into_iter()
        .flat_map(|it| it.split(|it: char| is_sign(it) || it.is_whitespace()));
    let mut words = words.filter(|word| !word.is_empty());
    if !words.next().is_none_or(is_currency) || words.next().is_some() {
        return None;
    }
    match (signs(before).as_str(), signs(after).as_str()) {
        ("" | "+", "") => Some(false),
        ("-", "") | ("", "-") | ("(", ")") => Some(true),
        _ => None,
    }
}

fn is_currency(word: &str) -> bool {
    let is_sign = |it| matches!(it, '$' | '¢'..='¥' | '֏' | '৳' | '฿' | '៛' | '\u{20a0}'..='\u{20c1}' | '＄' | '￥');
    word.parse().is_ok_and(is_sign)
        || (word.len() <= 3 && CURRENCIES.split_whitespace().any(|it| it == word))
}

/// The digits before the point, if they are grouped in threes, or as in India, or not at all.
fn ungrouped(whole: &str, point: char) -> Option<String> {
    let Some(separator) = whole.chars().find(|it| !it.is_ascii_digit()) else {
        return Some(whole.into());
    };
    let may_separate =
        matches!(separator, ',' | '.' | ' ' | '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’');
    let (first, rest) =
        whole.split_once(separator).filter(|_| may_separate && separator != point)?;
    let mut groups = rest.rsplit(separator).map(str::len);
    let (last, width) = (groups.next()?, groups.clone().next().unwrap_or(3));
    let is_regular = last == 3
        && (width == 3 || width == 2)
        && groups.all(|it| it == width)
        && (1..=width).contains(&first.len())
        && !first.starts_with('0');
    Some(whole.replace(separator, ""))
        .filter(|it| is_regular && it.bytes().all(|it| it.is_ascii_digit()))
}

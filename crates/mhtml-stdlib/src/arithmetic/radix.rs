//! Writing results in another base, or through a tag of the page's.

use std::ops::RangeInclusive;

use mhtml_eval::{Call, Function, Ref, Result, Role, Setting, Tag, Text, Value, Variable};

pub(super) const OUTPUT_RADIX: Setting = Setting::new("output-radix");
const BASES: RangeInclusive<u32> = 2..=32;

pub(super) const SET_OUTPUT_RADIX: Tag = Tag::simple("set-output-radix", "RADIX", set_output_radix)
    .role(Role::NamesTag)
    .doc(
        "Sets how results are written, and gives the previous setting, at first 10. RADIX is a base \
         from 2 to 32, or the name of a tag that is given each decimal result to rewrite; anything \
         else is ignored. It applies to `add`, `sub`, `mul`, `div`, `mod`, `max`, `min`, `float`, \
         `avg`, `factorial`, `percent` and `percentage`, and is kept in `mhtml::output-radix`.",
    )
    .examples(&[
        ("<set-output-radix 16> <mul 12 16>", "10 0xc0"),
        ("<defun km n><get-var n> km</defun><set-var was=<set-output-radix km>><add 40 2>", "42 km"),
    ]);

fn set_output_radix(call: &mut Call<'_>) -> Result<Value> {
    let radix = call.text(0)?.trimmed();
    let previous = call.setting(OUTPUT_RADIX).cloned().unwrap_or(10_i64.into());
    match base(&radix) {
        Some(10) => call.remove(&variable()),
        Some(base) => call.set(&variable(), i64::from(base).into())?,
        None if function(call, &radix)?.is_some() => call.set(&variable(), radix.into())?,
        None => return Ok(Value::EMPTY),
    }
    Ok(previous)
}

/// A final result, as the page wants it written.
#[inline(always)]
pub(super) fn written(call: &mut Call<'_>, decimal: Value) -> Result<Value> {
    if call.setting(OUTPUT_RADIX).is_none() { Ok(decimal) } else { rewritten(call, decimal) }
}

#[cold]
fn rewritten(call: &mut Call<'_>, decimal: Value) -> Result<Value> {
    let radix = call.get(&variable()).into_text()?;
    if let Some(base) = base(&radix).filter(|&base| base != 10) {
        return Ok(in_base(&decimal.text()?, base).map_or(decimal, |it| Text::source(&it).into()));
    }
    let Some(function) = function(call, &radix)? else { return Ok(decimal) };
    let plain = vec![(variable(), Variable::new(10_i64.into())?)];
    call.with_bindings(plain, |call| call.invoke(&function, &[decimal], &[]))
}

fn variable() -> Ref<'static> {
    Ref::whole(&"mhtml::output-radix".into())
}

fn base(radix: &str) -> Option<u32> {
    radix.parse().ok().filter(|base| BASES.contains(base))
}

fn function(call: &Call<'_>, name: &Text) -> Result<Option<Function>> {
    call.callable(name).map(|_| Function::new(name.clone())).transpose()
}

/// The whole part of a decimal number of any size. There is none for `inf` and `nan`.
fn in_base(decimal: &str, base: u32) -> Option<String> {
    let (sign, magnitude) = decimal.split_at(usize::from(decimal.starts_with('-')));
    let mut digits = Vec::new();
    for digit in magnitude.chars().take_while(|&it| it != '.') {
        shift_in(&mut digits, digit.to_digit(10)?, base);
    }
    let prefix = match base {
        _ if digits.is_empty() => return Some("0".into()),
        8 => "0",
        16 => "0x",
        _ => "",
    };
    let digits = digits.iter().rev().filter_map(|&digit| char::from_digit(digit, base));
    Some(sign.chars().chain(prefix.chars()).chain(digits).collect())
}

/// Multiplies a number, whose least digit is first, by ten and adds `carry`.
fn shift_in(digits: &mut Vec<u32>, mut carry: u32, base: u32) {
    for digit in digits.iter_mut() {
        carry += *digit * 10;
        (*digit, carry) = (carry % base, carry / base);
    }
    while carry > 0 {
        digits.push(carry % base);
        carry /= base;
    }
}

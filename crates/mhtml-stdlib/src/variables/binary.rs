//! Binary variables.

use mhtml_eval::{Array, Bytes, Call, Charge, Ref, Result, Tag, Value, Variable};

use super::whole::named;
use crate::shared::elements::scalar;
use crate::shared::text::{expect_utf8, keyword_choice};

pub(super) const COERCE_VAR: Tag = Tag::simple("coerce-var", "VAR type=", coerce_var)
    .changes("VAR")
    .doc(
        "Converts a variable in place. `type=binary` makes bytes of its lines, in UTF-8, and \
         `type=string` one text of its bytes. `type=array` also cuts a single text into lines, and \
         unlike `VAR[]=` keeps blank ones and indentation.",
    )
    .examples(&[
        ("<set-var s=Hi><coerce-var s type=binary><contents-to-hex s>", "4869"),
        ("<set-var s=\"a\\n\\nb\"><coerce-var s type=array><array-size s>", "3"),
    ]);

#[derive(Clone, Copy)]
enum VariableType {
    Binary,
    String,
    Array,
}

const TYPES: &[(&str, VariableType)] = &[
    ("binary", VariableType::Binary),
    ("string", VariableType::String),
    ("array", VariableType::Array),
];

fn coerce_var(call: &mut Call<'_>) -> Result<Value> {
    let (Some(name), wanted) = (call.var_name(0)?, call.text("type")?) else {
        return Ok(Value::EMPTY);
    };
    let Some(variable) = call.variable(&name).filter(|it| it.as_callable().is_none()) else {
        return Ok(Value::EMPTY);
    };
    match keyword_choice("type", &wanted, TYPES)? {
        Some(VariableType::Binary) => call.replace(&name, variable.to_bytes()?),
        Some(VariableType::String) => call.replace(&name, scalar(decoded(&variable)?)),
        Some(VariableType::Array) => {
            decoded(&variable).and_then(|it| cut_into_lines(call, &name, &it))?
        }
        None => {}
    }
    Ok(Value::EMPTY)
}

fn decoded(variable: &Variable) -> Result<Array> {
    let Some(bytes) = variable.as_bytes() else { return Ok(variable.elements()) };
    expect_utf8(bytes)?;
    Ok(Array::from_iter([bytes.to_text()?.into()]))
}

fn cut_into_lines(call: &mut Call<'_>, name: &Ref<'_>, elements: &Array) -> Result<()> {
    if elements.len() == 1 {
        let (text, mut lines) = (elements.element(0).into_text()?, Array::new());
        lines.extend(text.split_terminator('\n').map(|line| text.subtext(line).into()))?;
        if lines.is_empty() { call.remove(name) } else { call.replace(name, lines) }
    }
    Ok(())
}

pub(super) const BINARY_CONCAT: Tag = Tag::simple(
    "binary-concat",
    "VAR [OTHER-VAR...]",
    binary_concat,
)
.changes("VAR")
.reads("OTHER-VAR")
.doc("Makes VAR binary: its own bytes, then those of each OTHER-VAR. A text variable has none.")
.examples(&[(
    "<hex-to-contents CA a><hex-to-contents FE b><binary-concat a b><contents-to-hex a>",
    "CAFE",
)]);

fn binary_concat(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.var_name(0)? else { return Ok(Value::EMPTY) };
    let _charge = Charge::of::<(Variable, &[u8])>(call.args().len())?;
    let mut variables = vec![call.variable(&name)];
    for other in call.args().iter().skip(1) {
        variables.push(named(call, other)?);
    }
    let parts: Vec<&[u8]> =
        variables.iter().flatten().filter_map(Variable::as_bytes).map(|it| &it[..]).collect();
    call.reserve(parts.iter().map(|part| part.len()).sum())?;
    call.replace(&name, Bytes::new(parts.concat(), call.saw_data()));
    Ok(Value::EMPTY)
}

pub(super) const HEX_TO_CONTENTS: Tag = Tag::simple("hex-to-contents", "HEX VAR", hex_to_contents)
    .sets("VAR")
    .doc("Makes VAR binary, with a byte for each two digits of HEX. Any other character counts as 0.")
    .examples(&[("<hex-to-contents 4f6b word><coerce-var word type=string><get-var word>", "Ok")]);

fn hex_to_contents(call: &mut Call<'_>) -> Result<Value> {
    let hex = call.text(0)?;
    if let Some(name) = call.var_name(1)?.filter(|_| !hex.is_blank()) {
        let mut digits = hex.chars().map(|digit| digit.to_digit(16).unwrap_or(0) as u8);
        let bytes = std::iter::from_fn(|| Some(digits.next()? << 4 | digits.next()?));
        call.replace(&name, Bytes::new(bytes.collect(), hex.has_data()));
    }
    Ok(Value::EMPTY)
}

pub(super) const CONTENTS_TO_HEX: Tag = Tag::simple("contents-to-hex", "VAR", contents_to_hex)
    .reads("VAR")
    .doc("Gives the bytes of a binary variable as pairs of hex digits, and nothing for any other.")
    .examples(&[("<set-var s=ñ><coerce-var s type=binary><contents-to-hex s>", "C3B1")]);

fn contents_to_hex(call: &mut Call<'_>) -> Result<Value> {
    let variable = named(call, 0)?;
    let Some(bytes) = variable.as_ref().and_then(Variable::as_bytes) else {
        return Ok(Value::EMPTY);
    };
    call.reserve(2 * bytes.len())?;
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let hex: String =
        digits.map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)])).collect();
    Ok(call.derive(hex).into())
}

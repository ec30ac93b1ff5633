//! Variables, and the fields and elements that are picked from a value.

use mhtml_eval::{Array, Call, Error, Package, Ref, Result, Text, Value, excerpt, nearest};

use super::advice;
use super::tree::{self, Expr, ExprForm, ExprStep, ExprVariable, INPUTS, Pick};
use super::types::{self, ValueType};
use crate::shared::exact::formula::Term;

/// An error lists so many of the fields of a record.
const MOST_LISTED: usize = 20;

/// What may be missing, and then is null.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// Nothing.
    Value,
    /// A variable, since it is only tested.
    Test,
    /// A variable, a field or an element, since there is a default.
    Any,
}

#[inline(always)]
pub(super) fn element(list: &Array, index: i64) -> Option<&Value> {
    let position = if index < 0 { index + list.len() as i64 } else { index };
    list.get(usize::try_from(position).ok()?)
}

pub(super) fn variable(
    call: &mut Call<'_>,
    at: &Expr,
    variable: &ExprVariable,
    need: Need,
) -> Result<Value> {
    match call.whole(&variable.name) {
        Some(value) => Ok(value),
        None => advice::unset(call, at, variable, need).map(|()| types::null()),
    }
}

/// The value of a path such as `row.price`, if it is held as one.
#[inline]
pub(super) fn peek_field<'v>(
    call: &'v Call<'_>,
    root: &Expr,
    steps: &[ExprStep],
) -> Option<&'v Value> {
    match (&root.form, steps) {
        (ExprForm::Variable(it), [ExprStep { pick: Pick::Field(field, _), .. }]) => {
            field.peek(call.peek_all().value(&it.name)?)
        }
        _ => None,
    }
}

pub(super) fn follow(
    call: &mut Call<'_>,
    root: &Expr,
    steps: &[ExprStep],
    need: Need,
) -> Result<Value> {
    if let Some(field) = peek_field(call, root, steps) {
        return Ok(field.clone());
    }
    let need_of_root = if need == Need::Any { need } else { Need::Value };
    let (mut value, taken) = match &root.form {
        ExprForm::Variable(it) => match call.whole(&it.name) {
            Some(value) if value.is_collection() => (value, 0),
            _ if let Some(dotted) = dotted_variable(call, root, steps) => dotted,
            None if let Some(input) = input(call, root, steps)? => (input, 1),
            _ => (variable(call, root, it, need_of_root)?, 0),
        },
        _ => (root.evaluate(call, need_of_root)?, 0),
    };
    for (position, step) in steps.iter().enumerate().skip(taken) {
        let key = step.key(call)?;
        value = match pick(call, &value, step, &key)? {
            Some(picked) => picked,
            None if position == 0 && is_own_element(call, root, &value, &key) => value,
            None if need == Need::Any => return Ok(types::null()),
            None => return Err(missing(call, root, &value, step, &key)?),
        };
    }
    Ok(value)
}

/// A variable that has dots in its name, as `<set-var a.b=1>` makes if `a` is no record. This also
/// gives the number of steps that are a part of that name.
#[cold]
fn dotted_variable(call: &mut Call<'_>, root: &Expr, steps: &[ExprStep]) -> Option<(Value, usize)> {
    let fields = steps.iter().take_while(|step| matches!(step.pick, Pick::Field(..))).enumerate();
    fields.take(MOST_LISTED).find_map(|(position, step)| {
        let name = tree::written(call, &(root.span.start..step.span.end));
        Some((call.whole(&Ref::whole(&name))?, position + 1))
    })
}

/// `posted[name]` or `posted.card`, as whoever knows `$_POST` writes it.
#[cold]
fn input(call: &mut Call<'_>, root: &Expr, steps: &[ExprStep]) -> Result<Option<Value>> {
    let package = tree::written(call, &root.span).to_lowercase();
    let Some(step) = steps.first().filter(|_| INPUTS.contains(&package.as_str())) else {
        return Ok(None);
    };
    let name = Ref::new(&Package::named(&package), &step.key(call)?.text()?);
    Ok(Some(call.whole(&name).unwrap_or_else(types::null)))
}

impl ExprStep {
    fn key(&self, call: &mut Call<'_>) -> Result<Value> {
        match &self.pick {
            Pick::Field(_, name) => Ok(name.clone().into()),
            Pick::Index(index) => index.value(call),
        }
    }
}

fn pick(call: &mut Call<'_>, value: &Value, step: &ExprStep, key: &Value) -> Result<Option<Value>> {
    Ok(match (&step.pick, value.as_record(), value.as_list()) {
        (Pick::Field(path, _), Some(_), _) => call.field(value, path).map(|it| it.into_owned()),
        (Pick::Index(index), Some(_), _) if key.is_collection() => {
            let what = ValueType::of(key).name();
            return Err(index
                .error(call, |it| Error::new(format!("`{it}` is {what}, and so names no field"))));
        }
        (Pick::Index(_), Some(record), _) => record.get(&key.text()?),
        (Pick::Index(index), _, Some(list)) => {
            let whole = index.number_in(call, key)?.into_integer().ok_or_else(|| {
                let error = index.error(call, |it| {
                    Error::new(format!("`{it}` is no whole number, and so no index"))
                });
                error.with_hint("`//` divides and rounds down")
            })?;
            element(list, whole).cloned()
        }
        _ => None,
    })
}

/// Every variable is an array, so `<set-var a[0]=x>` is `<set-var a=x>`. But of a text from data that
/// is in no array, whoever writes `name[0]` wants a character.
fn is_own_element(call: &Call<'_>, root: &Expr, value: &Value, key: &Value) -> bool {
    let ExprForm::Variable(ExprVariable { name, .. }) = &root.form else { return false };
    let is_single = match ValueType::of(value) {
        ValueType::List | ValueType::Record | ValueType::Null => false,
        ValueType::Text => !value.has_data() || call.peek_all().array(name).is_some(),
        ValueType::Boolean | ValueType::Number => true,
    };
    is_single && matches!(key.as_integer(), Some(0 | -1))
}

#[cold]
fn missing(
    call: &Call<'_>,
    root: &Expr,
    value: &Value,
    step: &ExprStep,
    key: &Value,
) -> Result<Error> {
    let owner = excerpt(&tree::written(call, &(root.span.start..step.span.start)));
    let (key, is_field) = (key.text()?, matches!(step.pick, Pick::Field(..)));
    let error = match (value.as_record(), value.as_list(), ValueType::of(value)) {
        (Some(record), ..) => {
            missing_field(&owner, &key, &Vec::from_iter(record.iter().map(|it| it.0)))
        }
        (_, Some(list), _) if !is_field => {
            let range = match list.len() {
                0 => "it is empty".to_owned(),
                1 => "it has 1 element, at 0".to_owned(),
                count => format!("it has {count} elements, from 0 to {}", count - 1),
            };
            let error = Error::new(format!("`{owner}` has no element {}; {range}", excerpt(&key)));
            error.with_hint("to allow for that, give a default with `??`")
        }
        (.., sort) => {
            let parts = if is_field { "fields" } else { "elements" };
            Error::new(format!("`{owner}` is {}, and so has no {parts}", sort.name())).with_hint(
                match sort {
                    ValueType::List => format!(
                        "pick an element first, as in {owner}[0]; array-size({owner}) counts them"
                    ),
                    ValueType::Text if !is_field && !value.is_blank() => {
                        format!("substring({owner}, 0, 1) is its first character")
                    }
                    _ => format!(
                        "test it first, as in `{owner} and ...`, or give a default with `??`"
                    ),
                },
            )
        }
    };
    Ok(tree::blame(call, &step.span, |_| error))
}

fn missing_field(owner: &str, name: &Text, fields: &[&Text]) -> Error {
    let listed =
        Vec::from_iter(fields.iter().take(MOST_LISTED).map(|it| format!("`{}`", excerpt(it))));
    let all = match fields.len() {
        0 => "none".to_owned(),
        count if count > MOST_LISTED => {
            format!("{} and {} more", listed.join(", "), count - MOST_LISTED)
        }
        _ => listed.join(", "),
    };
    let error = Error::new(format!("`{owner}` has no field `{}`; it has {all}", excerpt(name)));
    error.with_hint(match nearest(name, fields.iter().map(|it| it.as_str())) {
        _ if name
            .split_once('-')
            .is_some_and(|(start, _)| fields.iter().any(|it| it.eq_ignore_ascii_case(start))) =>
        {
            advice::SUBTRACTION.to_owned()
        }
        Some(meant) => format!("did you mean `{}`?", excerpt(meant)),
        None => "if it may be missing, give a default with `??`".to_owned(),
    })
}

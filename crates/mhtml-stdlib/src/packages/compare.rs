//! How two packages differ.

use std::collections::BTreeMap;

use mhtml_eval::{Alist, Array, Call, Package, Result, Role, Tag, Text, Value};

use super::operand;
use crate::shared::compare::same;

/// The names on which two packages disagree, each sort in order.
#[derive(Default)]
struct Differences {
    only_in: [Vec<Text>; 2],
    /// Each name with its whole-array value in either package.
    unequal: Vec<(Text, [Value; 2])>,
}

impl Differences {
    fn between(call: &mut Call<'_>, a: &Package, b: &Package) -> Result<Self> {
        let mut differences = Self::default();
        let mut unmatched = BTreeMap::from_iter(call.variables(b)?);
        for (name, ours) in call.variables(a)? {
            call.tick()?;
            let Some(theirs) = unmatched.remove(&name) else {
                differences.only_in[0].push(name);
                continue;
            };
            let values = [ours, theirs].map(|variable| Value::lines(variable.elements()));
            if !same(&values[0], &values[1], false)? {
                differences.unequal.push((name, values));
            }
        }
        differences.only_in[1].extend(unmatched.into_keys());
        Ok(differences)
    }
}

pub(super) const PACKAGE_EQ: Tag = Tag::simple("package-eq", "A B strict=", package_eq)
    .role(Role::Decides)
    .doc(
        "Gives `true` if every variable of A has the same elements in B, or is blank in both. With \
         `strict=true`, B must have no other variables.",
    )
    .examples(&[(
        "<set-var old::n=1 new::n=1 new::m=2>[<package-eq old new>] [<package-eq old new strict=true>]",
        "[true] []",
    )]);

fn package_eq(call: &mut Call<'_>) -> Result<Value> {
    let (a, b, strict) = (operand(&call.text(0)?), operand(&call.text(1)?), call.test("strict")?);
    let Differences { only_in: [in_a, in_b], unequal } = Differences::between(call, &a, &b)?;
    Ok((unequal.is_empty() && in_a.is_empty() && (in_b.is_empty() || !strict)).into())
}

pub(super) const PACKAGE_DIFF: Tag = Tag::simple("package-diff", "A B verbose=", package_diff)
    .doc(
        "Gives an alist of the names that are in both packages but unequal (`DIFFERS`), and of \
         those that only one has (`ONLY-IN-A` and `ONLY-IN-B`, with the packages' own names). With \
         `verbose=true`, each name that differs is followed by its two values.",
    )
    .examples(&[(
        "<set-var old::n=1 new::n=2 new::m=3><package-diff old new>",
        r#"(("DIFFERS" . "N")("ONLY-IN-NEW" . "M")("ONLY-IN-OLD"))"#,
    )]);

fn package_diff(call: &mut Call<'_>) -> Result<Value> {
    let (names, verbose) = ([call.text(0)?, call.text(1)?], call.test("verbose")?);
    let [a, b] = names.each_ref().map(operand);
    let Differences { only_in, unequal } = Differences::between(call, &a, &b)?;

    let mut alist = Alist::default();
    alist.extend(&"differs".into(), describe(&unequal, verbose)?.iter().cloned())?;
    for (package, only) in names.iter().zip(only_in) {
        let name = Text::from("only-in-").concat(package)?;
        alist.extend(&name, only.into_iter().map(Value::from))?;
    }
    alist.into_value()
}

fn describe(unequal: &[(Text, [Value; 2])], verbose: bool) -> Result<Array> {
    let mut lines = Text::new();
    for (name, [ours, theirs]) in unequal {
        lines.push(name)?;
        if verbose {
            let (ours, theirs) = (ours.text()?, theirs.text()?);
            let parts = ["\nVAL1: `".into(), ours, "' \nVAL2: `".into(), theirs, "'".into()];
            parts.iter().try_for_each(|part| lines.push(part))?;
        }
        lines.push_str("\n")?;
    }
    Value::from(lines).split_lines()
}

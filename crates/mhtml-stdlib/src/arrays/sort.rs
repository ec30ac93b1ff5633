//! Sorting.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use mhtml_eval::{Array, Call, Charge, Function, Gives, Ref, Result, Tag, Text, Value};

use crate::shared::compare::folded;
use crate::shared::elements;
use crate::shared::number::Number;
use crate::shared::text::keyword_choice;

pub(super) const SORT: Tag = Tag::simple("sort", "ARRAYVAR [FUNC] caseless= numeric= sortorder= descending=", sort)
    .changes("ARRAYVAR")
    .gives(Gives::List("ARRAYVAR"))
    .doc(
        "Sorts the array in place. Elements that compare equal keep their order.\n\n\
         Texts compare by code point, so `10` comes before `9` and `Z` before `a`. `caseless=true` \
         ignores letter case. `numeric=true` compares the numbers that the texts start with, 0 \
         where there is none, and warns of data that is no number. `sortorder=descending` (or `reverse`, or `descending=true`) puts the \
         greatest first.\n\n\
         FUNC names a tag that is called once for each element, and whose results are compared \
         instead.",
    )
    .examples(&[
        ("<set-var sizes[]=\"12\\n100\\n8\"><sort sizes numeric=true><comma-separated sizes>", "8, 12 and 100"),
        (
            "<set-var fish[]=\"herring\\ncod\\nhake\"><sort fish string-length numeric=true><comma-separated fish>",
            "cod, hake and herring",
        ),
    ]);

fn sort(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    let function = call.function(1)?;
    let mut collation = Collation::read(call)?;
    let array = elements::read(call, &name)?;
    let keys =
        function.map_or_else(|| Ok(array.clone()), |function| keys(call, &function, &array))?;
    // An expression orders numerals by value, as its `<` does.
    if call.is_in_expression() && call.arg("numeric").is_none() {
        collation.numeric = keys.iter().all(is_numeral);
    }
    let order = collation.order(call, &keys)?;
    rearrange(call, &name, &array, &order)?;
    Ok(Value::EMPTY)
}

fn is_numeral(key: &Value) -> bool {
    Number::held(key).or_else(|| Number::parse(key.as_text()?)).is_some()
}

fn keys(call: &mut Call<'_>, function: &Function, array: &Array) -> Result<Array> {
    let mut keys = Array::new();
    for element in array.iter() {
        keys.push(call.invoke(function, std::slice::from_ref(element), &[])?)?;
    }
    Ok(keys)
}

pub(super) const CORRELATED_SORT: Tag = Tag::simple(
    "sort::correlated-sort",
    "KEYARRAY [OTHER...] caseless= numeric= sortorder= descending=",
    correlated_sort,
)
.changes("KEYARRAY OTHER")
.doc(
    "Sorts KEYARRAY as `sort` does, and moves the elements of each OTHER array along with their \
     keys. Where such an array is shorter, its missing elements count as empty.",
)
.examples(&[(
    "<set-var km[]=\"40\\n5\" town[]=\"Far\\nNear\"><sort::correlated-sort km town numeric=true><get-var town[]>",
    "Near\nFar",
)]);

fn correlated_sort(call: &mut Call<'_>) -> Result<Value> {
    let _charge = Charge::of::<[(Ref<'_>, Array); 4]>(call.args().len())?;
    let names = call.args().iter().map(|name| call.array_name(name)).collect::<Result<Vec<_>>>()?;
    let collation = Collation::read(call)?;
    let Some(Some(keys)) = names.first() else { return Ok(Value::EMPTY) };
    let keys = call.array(keys)?;
    let order = collation.order(call, &keys)?;
    // All are read before any is changed, so an array that is named twice moves once.
    let arrays = names.iter().flatten().map(|name| Ok((name, call.array(name)?)));
    for (name, array) in arrays.collect::<Result<Vec<_>>>()? {
        rearrange(call, name, &array, &order)?;
    }
    Ok(Value::EMPTY)
}

/// Stores the elements of `array` in the given order. Any beyond those stay where they are.
fn rearrange(call: &mut Call<'_>, name: &Ref<'_>, array: &Array, order: &[usize]) -> Result<()> {
    if !order.is_empty() {
        let indices = order.iter().copied().chain(order.len()..array.len());
        let mut sorted = Array::new();
        sorted.extend(indices.map(|index| array.element(index)))?;
        call.replace(name, sorted);
    }
    Ok(())
}

/// The keywords that say what comes first.
struct Collation {
    caseless: bool,
    numeric: bool,
    descending: bool,
}

/// The values of `sortorder=`.
const IS_REVERSED: &[(&str, bool)] =
    &[("ascending", false), ("descending", true), ("reverse", true)];

impl Collation {
    fn read(call: &mut Call<'_>) -> Result<Self> {
        let (caseless, numeric) = (call.test("caseless")?, call.test("numeric")?);
        let order = call.text("sortorder")?.trimmed();
        let reversed = keyword_choice("sortorder", &order, IS_REVERSED)?.unwrap_or(false);
        Ok(Self { caseless, numeric, descending: call.test("descending")? || reversed })
    }

    /// The indices of `keys`, in sorted order.
    fn order(&self, call: &mut Call<'_>, keys: &Array) -> Result<Vec<usize>> {
        if self.numeric {
            check_data(call, keys)?;
            let number = |key: &Value| match Number::held(key) {
                Some(number) => Ok(number),
                None => key.text().map(|text| Number::leading(&text)),
            };
            self.order_by(call, keys, number, |a, b| a.compare(*b))
        } else if keys.iter().any(is_long) {
            self.order_one_by_one(call, keys)
        } else {
            self.order_by(call, keys, |key| self.text(key).map(with_prefix), Ord::cmp)
        }
    }

    fn text(&self, key: &Value) -> Result<Text> {
        key.text().map(|text| if self.caseless { folded(&text) } else { text })
    }

    /// Comparing long texts takes so long that the limits are checked for each key.
    fn order_one_by_one(&self, call: &Call<'_>, keys: &Array) -> Result<Vec<usize>> {
        call.reserve(keys.len() * 2 * size_of::<(Text, Vec<usize>)>())?;
        let mut places = BTreeMap::<_, Vec<_>>::new();
        for (index, key) in keys.iter().enumerate() {
            places.entry(self.text(key)?).or_default().push(index);
        }
        let places = places.into_values();
        Ok(if self.descending {
            places.rev().flatten().collect()
        } else {
            places.flatten().collect()
        })
    }

    fn order_by<K>(
        &self,
        call: &Call<'_>,
        keys: &Array,
        convert: impl Fn(&Value) -> Result<K>,
        compare: impl Fn(&K, &K) -> Ordering,
    ) -> Result<Vec<usize>> {
        // The merges need half as much again.
        call.reserve(keys.len() * size_of::<(K, usize)>() * 3 / 2)?;
        let mut keyed = Vec::with_capacity(keys.len());
        for (index, key) in keys.iter().enumerate() {
            call.watch().pace(size_of::<K>())?;
            keyed.push((convert(key)?, index));
        }
        sort_in_stages(call, &mut keyed, |(a, _), (b, _)| {
            if self.descending { compare(b, a) } else { compare(a, b) }
        })?;
        Ok(keyed.into_iter().map(|(_, index)| index).collect())
    }
}

/// Fails for data that is no number. The page's own text counts as the number that it starts with.
fn check_data(call: &mut Call<'_>, keys: &Array) -> Result<()> {
    keys.iter().filter(|key| key.has_data()).try_for_each(|key| Number::of(call, key).map(drop))
}

/// Puts the first bytes in front as one number, which settles most comparisons.
fn with_prefix(text: Text) -> (u64, Text) {
    let mut prefix = [0; 8];
    prefix.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte);
    (u64::from_be_bytes(prefix), text)
}

fn is_long(key: &Value) -> bool {
    const LONG: usize = 1024;
    key.as_text().is_some_and(|text| text.len() > LONG)
}

/// A stable sort that a time limit can stop. It sorts short runs, and then ever longer ones, each
/// of which the standard sort recognises as two sorted halves and just merges.
fn sort_in_stages<T>(
    call: &Call<'_>,
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering,
) -> Result<()> {
    let mut width = 1 << 16;
    loop {
        for run in items.chunks_mut(width) {
            call.watch().check()?;
            call.watch().pace(size_of_val(run))?;
            run.sort_by(&compare);
        }
        if width >= items.len() {
            return Ok(());
        }
        width *= 2;
    }
}

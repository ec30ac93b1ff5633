//! Sets of elements, which are the same when their texts are.

use foldhash::HashSet;
use mhtml_eval::{Array, Call, Result, Text, Value};

/// The texts of `elements`.
pub(crate) fn texts(call: &Call<'_>, elements: &Array) -> Result<HashSet<Text>> {
    let mut texts = with_capacity(call, elements.len())?;
    for element in elements.iter() {
        texts.insert(element.text()?);
    }
    Ok(texts)
}

/// Each of the elements of `arrays` once, in order of first appearance.
pub(crate) fn distinct(call: &Call<'_>, arrays: &[&Array]) -> Result<Array> {
    let mut seen = with_capacity(call, arrays.iter().map(|array| array.len()).sum())?;
    select(arrays.iter().flat_map(|array| array.iter()), |text| seen.insert(text))
}

/// The elements whose texts `keep` accepts.
pub(crate) fn select<'a>(
    elements: impl Iterator<Item = &'a Value>,
    mut keep: impl FnMut(Text) -> bool,
) -> Result<Array> {
    let mut kept = Array::new();
    for element in elements {
        if keep(element.text()?) {
            kept.push(element.clone())?;
        }
    }
    Ok(kept)
}

fn with_capacity(call: &Call<'_>, count: usize) -> Result<HashSet<Text>> {
    call.reserve(2 * count * size_of::<Text>())?;
    Ok(HashSet::with_capacity_and_hasher(count, Default::default()))
}

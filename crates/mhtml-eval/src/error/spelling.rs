//! Near misses.

use mhtml_syntax::LONGEST_NAME;

/// The candidate that `name` is most likely a slip for, if any is near: one edit away, or two for
/// a name of eight characters or more. Letter case is ignored.
///
/// ```
/// assert_eq!(mhtml_eval::nearest("get-vra", ["set-var", "get-var"]), Some("get-var"));
/// assert_eq!(mhtml_eval::nearest("table", ["set-var", "get-var"]), None);
/// ```
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing two names takes the product of their lengths.
    let name = Some(name).filter(|name| name.len() <= LONGEST_NAME)?.to_lowercase();
    let length = name.chars().count();
    let reach = if length < 8 { 1 } else { 2 };
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= reach)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= reach)
        .min()
        .map(|(_, candidate)| candidate)
}

/// A hint that names the [`nearest`] candidate.
pub(crate) fn suggestion(name: &str, candidates: &[String]) -> Option<String> {
    let meant = nearest(name, candidates.iter().map(String::as_str))?;
    Some(format!("did you mean `{meant}`?"))
}

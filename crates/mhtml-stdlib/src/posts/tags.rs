//! The tags of posts. Two that have one slug are one tag.

use foldhash::{HashMap, HashSet};
use mhtml_eval::{ArgumentRole, Array, Call, Fields, Record, Result, Tag, Text, Value};

use super::keys::PostKeys;
use super::post::Post;
use crate::shared::slug::slug;

/// A file system takes no longer name.
const LONGEST_SLUG: usize = 255;

pub(super) const TAG_SLUG: Tag = Tag::simple("tag-slug", "NAME", |call| {
    let name = call.text(0)?;
    Ok(call.derive(tag_slug(call, &name)?).into())
})
.argument_roles(&[("NAME", ArgumentRole::Text)])
.doc(
    "Gives the name for the page of a tag. It is as `slugify` gives it, but `+` and `#` are spelled \
     out, and a NAME with no letter or digit gives the numbers of its characters.",
)
.examples(&[("<tag-slug \"Open Source\"> <tag-slug C++> <tag-slug 🌊>", "open-source c-plus-plus 1f30a")]);

fn tag_slug(call: &Call<'_>, name: &str) -> Result<String> {
    match name.contains(['+', '#']) {
        true => {
            call.reserve("-sharp".len() * name.len())?;
            nonempty_slug(call, &name.replace('+', "-plus").replace('#', "-sharp"))
        }
        false => nonempty_slug(call, name),
    }
}

/// As [`slug`], but a text of symbols alone gives their numbers.
pub(super) fn nonempty_slug(call: &Call<'_>, text: &str) -> Result<String> {
    let plain = slug(call, text)?;
    let numbers = || text.trim().chars().map(|it| format!("{:x}", u32::from(it)));
    Ok(if plain.is_empty() { Vec::from_iter(numbers()).join("-") } else { plain })
}

/// Fails if `slug`, which was made of the value of `key`, cannot name a folder.
pub(super) fn check_length(keys: &PostKeys<'_, '_>, key: &str, slug: &str) -> Result<()> {
    if slug.len() <= LONGEST_SLUG {
        return Ok(());
    }
    let cause = format!("this is too long to name a page: the most is {LONGEST_SLUG} bytes");
    Err(keys.front.fault(keys.reading, key, cause))
}

/// A list of the first of the `names` for each slug.
pub(super) fn distinct<'a>(
    keys: &PostKeys<'_, '_>,
    key: &str,
    names: impl IntoIterator<Item = &'a Text>,
) -> Result<Value> {
    let (mut slugs, mut list) = (HashSet::default(), Array::new());
    for name in names {
        let slug = tag_slug(keys.reading.call(), name)?;
        check_length(keys, key, &slug)?;
        if slugs.insert(slug) {
            list.push(name.clone().into())?;
        }
    }
    Ok(Value::list(list))
}

/// A record for each tag of the `posts`, as `group-by` makes one.
pub(super) fn group(call: &Call<'_>, posts: &[Post<'_>]) -> Result<Array> {
    let (mut by_name, mut by_slug) = (HashMap::<Text, _>::default(), HashMap::default());
    let mut groups = Vec::<(Text, Array)>::new();
    for Post { record, tags, .. } in posts {
        for name in tags.as_list().into_iter().flat_map(Array::iter).filter_map(Value::as_text) {
            let position = match by_name.get(name) {
                Some(position) => *position,
                None => {
                    call.reserve(by_name.len() * size_of::<[Value; 8]>())?;
                    let position = *by_slug.entry(tag_slug(call, name)?).or_insert(groups.len());
                    *by_name.entry(name.clone()).or_insert(position)
                }
            };
            if position == groups.len() {
                groups.push((name.clone(), Array::new()));
            }
            groups[position].1.push(record.clone().into())?;
        }
    }
    let fields = Fields::new(["key", "items"]);
    let record = |(key, items): (Text, _)| Record::new(&fields, [key.into(), Value::list(items)]);
    Ok(groups.into_iter().map(|group| record(group).into()).collect())
}

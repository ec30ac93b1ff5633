//! Gives each post a slug of its own.

use foldhash::{HashMap, HashMapExt};
use mhtml_eval::{Call, Error, Kind, Result, Text, excerpt};

use super::post::{Post, PostPlace};
use crate::data::place;

/// Makes the slugs differ. A post keeps its slug when a newer one is added.
pub(super) fn settle(call: &mut Call<'_>, posts: &mut [Post<'_>]) -> Result<()> {
    let mut order = Vec::from_iter(0..posts.len());
    order.sort_by_key(|&at| {
        (posts[at].is_draft, posts[at].source.place != PostPlace::Top, posts[at].time)
    });
    let mut owners = HashMap::<Text, usize>::with_capacity(posts.len());
    for at in order {
        let mut slug = posts[at].slug.clone();
        if let Some(&first) = owners.get(&slug) {
            let date = posts[at].date.clone();
            let (year, day) = (&date[.."2031".len()], &date[.."2031-04-09".len()]);
            // Of two that have one day too, one is most likely a copy.
            let is_copy = !posts[at].is_draft && posts[first].date.starts_with(day);
            let mut dated = [year, day].into_iter().map(|it| Text::data(&format!("{slug}-{it}")));
            let Some(free) = dated.find(|it| !is_copy && !owners.contains_key(it)) else {
                return Err(collision(call, &posts[first], &posts[at], &slug));
            };
            posts[at].record.set(&Text::data("slug"), free.clone().into())?;
            (posts[at].slug, slug) = (free.clone(), free);
        }
        owners.insert(slug, at);
    }
    Ok(())
}

fn collision(call: &mut Call<'_>, first: &Post<'_>, second: &Post<'_>, slug: &str) -> Error {
    let (first, second) = (&first.source.path, &second.source.path);
    let text = call.read_text(second, None).ok().and_then(Result::ok).unwrap_or_default();
    let (one, other, slug) = (first.display(), second.display(), excerpt(slug));
    let error = Error::new(format!("the posts {one} and {other} both have the slug `{slug}`"))
        .with_hint("give one of them another `slug`, or remove it if it is a copy");
    call.traced(error.at(place(second, &Text::of(Kind::Data, text), 0)))
}

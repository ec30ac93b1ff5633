//! A folder of posts as an array.

use std::cmp::Reverse;
use std::path::Path;
use std::time::SystemTime;

use jiff::Timestamp;
use mhtml_eval::{
    Access, ArgumentRole, Array, Call, Charge, Error, Fields, Gives, Record, Result, Role, Tag,
    Text, Value, excerpt,
};

use super::folder::PostWalk;
use super::keys::truth;
use super::parse::{ParsedPost, PostOptions};
use super::post::{Post, PostFile};
use super::{addresses, dates, links, tags};
use crate::data::{Layout, read_each};
use crate::shared::date::Order;
use crate::shared::disk;
use crate::shared::paths::WebFile;
use crate::shared::text::boolean;
use crate::shared::zone::Zone;

pub(super) const LOAD_POSTS: Tag =
    Tag::simple("load-posts", "FOLDER NAME tags= drafts= html= order= encoding=", load_posts)
        .role(Role::ReadsFile)
        .sets("NAME")
        .argument_roles(&[("tags=", ArgumentRole::Name(Access::Sets))])
        .gives(Gives::Nothing)
        .doc(
            "Reads the posts in FOLDER and in the folders below it into the array NAME, with the \
             newest first. Names that start with `.` or `_` are passed over. With `tags=VAR`, VAR \
             gets a record for each tag, with its name as `key` and its posts as `items`. Names \
             that have one `tag-slug` are one tag.\n\n\
             With `drafts=true` the array also has the posts that are held back, and those of a \
             `_drafts` beside a FOLDER named `_posts`. `html=` is as for `markdown`, `order=` as \
             for `date::date-to-time`, and `encoding=` as for `load-data`.",
        )
        .example_files(&[
            ("log/2031-04-09-spring-tides.md", "---\ntags: sea, moon\n---\n"),
            ("log/mull/index.md", "+++\ntitle = 'To Mull'\ndate = 2031-05-01\n+++\n"),
            ("log/2031-06-02-nets.md", "---\npublished: false\n---\n"),
        ])
        .examples(&[(
            "<load-posts log posts><foreach post posts>[<get-var post.slug>: <get-var post.title>]</foreach>",
            "[mull: To Mull][spring-tides: Spring Tides]",
        )]);

fn load_posts(call: &mut Call<'_>) -> Result<Value> {
    let (folder, name) = (call.text(0)?, call.array_name(1)?);
    let Some(name) = name.filter(|_| !folder.is_blank()) else {
        return Err(Error::new("<load-posts> needs a folder and the name of a variable"));
    };
    let (folder, tags) = (WebFile::to_read(call, &folder)?, call.array_name("tags")?);
    let (layout, order) = (Layout::of(call)?, Order::given(call)?);
    let options = PostOptions { layout, order, shows_drafts: shows_drafts(call)? };
    let walk = PostWalk::of(call, folder.path(), &options)?;

    let _charge = Charge::of::<[Post<'_>; 4]>(walk.sources.len())?;
    let parsed =
        read_each(call, &walk.sources, |call, source| ParsedPost::of(call, source, &options))?;
    let (local, mut posts) = (Zone::local(call)?, Vec::with_capacity(parsed.len()));
    for (source, parsed) in walk.sources.iter().zip(parsed) {
        posts.extend(shown(call, source, parsed, &options, &local)?);
    }
    addresses::settle(call, &mut posts)?;
    links::resolve(call, &mut posts)?;
    add_assets(call, &folder, &mut posts)?;
    posts.sort_by_key(|post| Reverse(post.time));

    if let Some(name) = tags {
        let groups = tags::group(call, &posts)?;
        call.replace(&name, groups);
    }
    call.replace(&name, Array::from_iter(posts.into_iter().map(|post| post.record.into())));
    Ok(Value::EMPTY)
}

/// `false` is true in any other test, and here that would publish the drafts.
fn shows_drafts(call: &mut Call<'_>) -> Result<bool> {
    match call.value("drafts")? {
        value if value.is_blank() => Ok(false),
        value => match truth(&value) {
            Some(truth) => Ok(truth),
            None => Err(Error::new(format!(
                "drafts= is true or false, not `{}`",
                excerpt(&value.text()?)
            ))),
        },
    }
}

/// The post, after giving its warnings, unless it is held back and drafts are not wanted.
fn shown<'a>(
    call: &mut Call<'_>,
    source: &'a PostFile,
    ParsedPost { record, slug, date, is_draft, tags, has_links, period, loaded }: ParsedPost,
    options: &PostOptions,
    local: &Zone,
) -> Result<Option<Post<'a>>> {
    // A page that has read the clock is never up to date, so it is read only for a period.
    let now = || timestamp(call.host().clock().now()).as_second();
    let [start, end] = period.map(|date| dates::time(&date, local));
    let is_outside = start.is_some_and(|it| now() < it) || end.is_some_and(|it| it <= now());
    let is_draft = is_outside || is_draft;
    if is_draft && !options.shows_drafts {
        return Ok(None);
    }
    loaded.into_value(call, &source.path)?;
    let mut post = Post { source, record, slug, date, tags, time: 0, is_draft, has_links };
    if is_outside {
        post.record.set(&Text::data("draft"), boolean(true))?;
    }
    if post.date.is_empty() {
        let saved = disk::metadata(call, &source.path)?.map(|it| timestamp(it.modified));
        post.date = Text::data(&format!("{:.0}", saved.unwrap_or_default()));
        post.record.set(&Text::data("date"), post.date.clone().into())?;
    }
    post.time = dates::time(&post.date, local).unwrap_or(0);
    Ok(Some(post))
}

fn timestamp(time: SystemTime) -> Timestamp {
    time.try_into().unwrap_or_default()
}

fn add_assets(call: &Call<'_>, folder: &WebFile, posts: &mut [Post<'_>]) -> Result<()> {
    let (fields, web_path) = (Fields::new(["name", "file"]), folder.web_path(call)?);
    let web_path = web_path.subtext(web_path.trim_end_matches('/'));
    for post in posts.iter_mut().filter(|post| !post.source.assets.is_empty()) {
        let own = post.source.path.parent().unwrap_or(Path::new(""));
        // What is not in the folder is in the `_drafts` beside it.
        let (top, below) = match own.strip_prefix(folder.path()) {
            Ok(below) => (web_path.clone(), below),
            Err(_) => {
                let parent = web_path.slice(0..web_path.rfind('/').unwrap_or(0));
                let below = own.strip_prefix(folder.path().with_file_name("_drafts"));
                (parent.concat(&"/_drafts".into())?, below.unwrap_or(own))
            }
        };
        let (top, mut assets) = (top.concat(&"/".into())?, Array::new());
        for name in &post.source.assets {
            let file = top.concat(&Text::data(&below.join(name).to_string_lossy()))?;
            assets.push(Record::new(&fields, [Value::data(name), file.into()]).into())?;
        }
        post.record.set(&Text::data("assets"), Value::list(assets))?;
    }
    Ok(())
}

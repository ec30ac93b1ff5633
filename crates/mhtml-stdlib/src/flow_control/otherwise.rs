//! Containers that have a second branch after a marker.

use std::ops::Range;

use mhtml_eval::{Block, Call, Result, Role, Tag, Value};

pub(super) const CIF: Tag = Tag::container("cif", "TEST", |call| choose(call, "cif", "else"))
    .role(Role::Forks("else"))
    .doc(
        "Chooses the body up to `<else>` if TEST is true, and otherwise the rest. Like `when` \
         it needs no quoting, and `<else>` may be left out. A `cif` inside the body has an `<else>` \
         of its own. As at the ends of a body, one line break on each side of `<else>` is dropped.",
    )
    .examples(&[(
        "<cif <get-var berth>><b>Berth <get-var berth></b><else><a href=\"/book\">Book now</a></cif>",
        "<a href=\"/book\">Book now</a>",
    )]);

pub(super) const WHENELSE: Tag =
    Tag::container("whenelse", "TEST", |call| choose(call, "whenelse", "elsewhen"))
        .role(Role::Forks("elsewhen"))
        .doc("As `cif`, with `<elsewhen>` between the branches.")
        .examples(&[("<whenelse <lt 3 2>>Ebb<elsewhen>Flood</whenelse>", "Flood")]);

/// The containers whose bodies are not read for tags, and so have no marker.
const UNREAD: [&str; 2] = ["comment", "verbatim"];

/// A body, cut once for all the calls at its place.
struct Branches {
    then: Block,
    otherwise: Option<Block>,
}

fn choose(call: &mut Call<'_>, tag: &str, marker: &str) -> Result<Value> {
    let holds = call.test(0)?;
    let Some(body) = call.body() else { return Ok(Value::EMPTY) };
    if body.recall::<Branches>().is_none() {
        body.remember(Branches::of(call, body, tag, marker)?);
    }
    let branches = body.recall::<Branches>();
    call.choose(branches.and_then(|it| if holds { Some(&it.then) } else { it.otherwise.as_ref() }))
}

impl Branches {
    fn of(call: &Call<'_>, body: &Block, tag: &str, marker: &str) -> Result<Self> {
        let written = body.written()?;
        call.watch().pace(written.len())?;
        // In the mask no data looks like a tag.
        let text = written.masked();
        Ok(match find_marker(&text, tag, marker).and_then(|marker| call.body_around(marker)) {
            Some([then, otherwise]) => Self { then, otherwise: Some(otherwise) },
            None => Self { then: body.part(0..text.len()), otherwise: None },
        })
    }
}

/// The first `<marker>` that is not in a comment, and belongs to no inner `tag`.
fn find_marker(text: &[u8], tag: &str, marker: &str) -> Option<Range<usize>> {
    let hides = |rest: &[u8]| UNREAD.iter().chain([&tag]).any(|it| after_name(rest, it).is_some());
    let (mut rest, mut depth) = (text, 0_usize);
    loop {
        rest = match rest {
            [] => return None,
            [b';', b';', b';', comment @ ..] => {
                &comment[comment.iter().position(|it| *it == b'\n')?..]
            }
            [b'<', b'/', name @ ..] => {
                depth = depth.saturating_sub(hides(name).into());
                name
            }
            [b'<', name @ ..] => match after_name(name, marker).map(<[u8]>::trim_ascii_start) {
                Some([b'>', after @ ..]) if depth == 0 => {
                    return Some(text.len() - rest.len()..text.len() - after.len());
                }
                _ => {
                    depth += usize::from(hides(name));
                    name
                }
            },
            [_, rest @ ..] => rest,
        };
    }
}

/// What follows the tag's `name` that `text` starts with, in any letter case.
fn after_name<'a>(text: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let (start, rest) = text.split_at_checked(name.len())?;
    let has_ended = rest.first().is_some_and(|next| *next == b'>' || next.is_ascii_whitespace());
    (has_ended && start.eq_ignore_ascii_case(name.as_bytes())).then_some(rest)
}

//! The section `markdown`.

mod anchors;
mod autolinks;
mod footnotes;
mod footprint;
mod html;
mod outline;
mod render;
mod words;

use mhtml_eval::{ArgumentRole, Call, Error, Kind, Result, Section, Tag, Text, Value};

#[cfg(feature = "data")]
pub(crate) use self::outline::Outline;
pub(crate) use self::render::{Fault, render};
#[cfg(feature = "posts")]
pub(crate) use self::render::{OPTIONS, charge_for_parser};
use crate::shared::base_url::BaseUrl;

/// The tag that turns Markdown into HTML.
pub const SECTION: Section = Section::new("markdown", &[MARKDOWN]).repeatable().doc(
    "Markdown, as CommonMark defines it, with tables, strikethrough and task lists. It has these \
     too:\n\n\
     | written | result |\n\
     | --- | --- |\n\
     | `## Tides & times` | a heading with the `id` that GitHub gives it, `tides--times` |\n\
     | `## Setup {#install}` | a heading with that `id`. A `.class` between the braces is dropped |\n\
     | `[^moon]`, and `[^moon]: A note.` | a footnote. The notes follow the text in the order of their first use, with links back. One that is never used is left out |\n\
     | `https://example.org`, `www.example.org` | a link |\n\
     | `![](/images/a.jpg)`, `[Tags](/tags/)` | the path of `--base-url` is put before the URL |\n\
     | `<!-- a note -->` | is not shown |\n\n\
     With this section, `load-data` reads a `.md` or `.markdown` file as a record. That has the \
     fields of the file's front matter, which is YAML between two lines of `---`, TOML between two \
     of `+++`, or a JSON object. Unless the front matter sets them, it also has these:\n\n\
     | field | value |\n\
     | --- | --- |\n\
     | `slug` | the file's name, without its extension and any date at its start |\n\
     | `date` | that date, as in `2031-04-09-tides.md`; blank if there is none |\n\
     | `html` | the text, as `markdown` gives it |\n\
     | `summary` | the prose before a `<!--more-->`, or else the first paragraph, as plain text |\n\
     | `words` | the number of words. In a script that has no spaces, such as Chinese, Japanese or Thai, each letter counts as one |\n\
     | `headings` | a record of `level`, `id` and `text` for each heading |\n\n\
     For a blog, `load-posts` reads a whole folder, with its drafts, dates and tags.",
);

const MARKDOWN: Tag = Tag::simple("markdown", "TEXT html=", markdown)
    .argument_roles(&[("TEXT", ArgumentRole::Value)])
    .doc(
        "Gives TEXT as HTML, which is never evaluated. Inside an attribute or a script it is escaped \
         as data is. It is safe for what a \
         visitor wrote: HTML in TEXT is shown as text, and a link such as `javascript:` becomes `#`, \
         with a warning. `html=true` lets both through, and so is only for text that you trust.",
    )
    .example_files(&[("comment.json", r#"{"text": "A *fine* <b>day</b>"}"#)])
    .examples(&[
        ("<markdown \"# High water\">", "<h1 id=\"high-water\">High water</h1>\n"),
        (
            "<load-data comment.json><markdown <get-var text>>",
            "<p>A <em>fine</em> &lt;b&gt;day&lt;/b&gt;</p>\n",
        ),
    ]);

fn markdown(call: &mut Call<'_>) -> Result<Value> {
    let (text, trusts_html) = (call.text(0)?, call.test("html")?);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let locate = |Fault { at, cause }| {
        format!("line {} of the Markdown: {cause}", text[..at].matches('\n').count() + 1)
    };
    let base = BaseUrl::of(call)?;
    let document = render(call, &text, trusts_html, base.path())?;
    let document = document.map_err(|fault| Error::new(locate(fault)))?;
    if !document.warnings.is_empty() {
        call.warn(Vec::from_iter(document.warnings.into_iter().map(locate)).join("\n"))?;
    }
    Ok(Text::of(Kind::Fragment, document.html).into())
}

//! The section `posts`: a folder of Markdown files as a blog.

mod addresses;
mod dates;
mod folder;
mod keys;
mod links;
mod load;
mod parse;
mod post;
mod shortcodes;
mod tags;

use mhtml_eval::Section;

/// The tags that read the posts of a blog.
pub const SECTION: Section =
    Section::new("posts", &[load::LOAD_POSTS, tags::TAG_SLUG]).repeatable().doc(
        "The posts of a blog, as they are written for Jekyll, Hugo or Zola. A post is a Markdown \
         file, or a folder with an `index.md`. Its record has the fields of its front matter, \
         `html`, `words` and `headings` as in the section `markdown`, and always these:\n\n\
         | field | value |\n\
         | --- | --- |\n\
         | `title` | `title`, or else the words of its name |\n\
         | `date` | the first that it has of `date`, `publishDate`, `pubDate`, `published`, a date at the start of its name, `lastmod` and `modified`. It is given as `2031-04-09` or `2031-04-09T17:05:00+02:00`. A post with no date is an error, but a draft has the time at which its file was saved |\n\
         | `slug` | `slug`, or else its name without the date, as `slugify` gives it. No two posts have the same |\n\
         | `old-slug` | for a name such as `2031-4-9-tides.md`, whose date `load-data` leaves in the slug, that slug. It is otherwise blank |\n\
         | `draft` | whether it is held back |\n\
         | `tags` | a list of its tags and then its categories, also from `[taxonomies]` |\n\
         | `categories` | a list of its categories alone |\n\
         | `summary` | the first that it has of `summary`, `excerpt`, the prose before `<!--more-->` or its `excerpt_separator`, `description` and its first paragraph |\n\
         | `assets` | a record for each file beside its `index.md` or in a folder there, with its path from there as `name` and its web path as `file` |\n\n\
         A post is held back by `draft: true`, `published: false`, `headless: true`, \
         `render = false` or `build: {render: never}`, and so is each post below an `_index.md` \
         that has one of those in its `cascade`. It is also held back in a subfolder that is named \
         `_drafts` or whose `_index.md` is a draft, before its `publishDate`, and from its `expiryDate` on. A `date` in the future \
         does not hold it back. Keys may be in any letter case. `yes`, `on` and `1` are true, and \
         `no`, `off` and `0` are false, with quotes or without.\n\n\
         Tags and categories are a list, or a text with commas between them. In YAML, a text that \
         has no comma is cut at its spaces, unless its key is `tag` or `category`.\n\n\
         Of two posts with one slug, one that is directly in the folder keeps it, and otherwise \
         the older. The other gets its year added, or its whole date if that is taken too. Two \
         of one slug and one day are an error. A draft never takes a slug from a post that is \
         published.\n\n\
         A link to the Markdown file of another post becomes `../SLUG/`, and so do Zola's \
         `@/blog/tides.md`, Jekyll's `post_url` and `link`, and Hugo's `ref` and `relref`. Of \
         Liquid, `highlight`, `raw`, `comment`, `site.url`, `site.baseurl` and the filters \
         `relative_url` and `absolute_url` work too, and of Hugo's shortcodes `highlight`, \
         `figure` and `youtube`, which becomes a link. Kramdown's `{: .class}` and `{:toc}` are dropped. Any \
         other tag or shortcode is an error, unless it is in code or in a draft that is not shown. So is a \
         file in HTML or another format whose name starts with a date.",
    );

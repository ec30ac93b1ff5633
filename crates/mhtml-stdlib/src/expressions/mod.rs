//! The section `expressions`: one tag in which a name is always a variable, and tidy lines.
//!
//! The text of an expression is cut into `token`s, which `parse` makes a `tree` of, once.
//! `evaluate` works that out, with the rules of `types` and `compare`, unless a `shortcut` does.

mod advice;
mod compare;
mod evaluate;
mod join;
mod node;
mod outline;
mod parse;
mod path;
mod primary;
mod shortcut;
mod token;
mod tree;
mod types;

use mhtml_eval::{Cut, Role, Section, Shape, Tag, Value};

/// The expression tag, and `tidy-lines`.
pub const SECTION: Section =
    Section::new("expressions", &[EXPRESSION, TIDY_LINES]).repeatable().doc(
        "Infix expressions, in which a name is always a variable and a value keeps its type. With \
     `tidy-lines`, they are the short way to write a page.",
    );

const EXPRESSION: Tag = Tag::compiled("$", Shape::Simple, "EXPRESSION", node::compile)
    .cut(Cut::Whole)
    .role(Role::Expression(outline::outline))
    .doc(include_str!("expression.md"))
    .example_files(&[("fares.csv", "Port,Fare,Seats\nColl,9.80,2\nTiree,12.50,0\n")])
    .examples(&[
        ("<set-var crew=3><$ crew * 2 + 1> <$ 'full' if crew >= 3 else 'short'>", "7 full"),
        ("<$ nickname ?? 'stranger'> <$ upcase('o' ~ 'ban')> <$ [4, 6, 9][-1]>", "stranger OBAN 9"),
        (
            "<load-data fares.csv fares><$ array-sum([f.fare * f.seats for f in fares if f.seats > 0])>",
            "19.6",
        ),
        ("<script>moor(<$ {ship: 'Tern', masts: 2, laden: false}>)</script>", r#"<script>moor({"ship":"Tern","masts":2,"laden":false})</script>"#),
    ]);

const TIDY_LINES: Tag = Tag::simple("tidy-lines", "", |call| call.tidy_lines().map(|()| Value::EMPTY))
    .role(Role::TidiesLines)
    .doc(
        "Keeps logic from leaving blank lines, from here to the end of the file. In `_config.mhtml` or a \
         `--config` file it holds for every file. It cannot stand inside another tag.\n\n\
         - A line that has only calls writes nothing if they write nothing, and nor does a comment's line.\n\
         - A line that has only a container's opener, its closer or an `<else>` is dropped. The lines of \
         the body keep their indentation and their line breaks.\n\
         - The text of a simple tag ends without a line break or spaces before that, since the line that calls it has one.\n\
         - A body of whole lines takes the place of a line that has only `%body`.\n\
         - A line gets no second line break if `csv-row`, a container or a tag of the page has written one. \
         A row of CSV is not indented either.",
    )
    .examples(&[(
        "<tidy-lines>\n<set-var calm=yes>\n<p>\n  <when <$ calm>>\n  Sailing today.\n  </when>\n</p>",
        "<p>\n  Sailing today.\n</p>",
    )]);

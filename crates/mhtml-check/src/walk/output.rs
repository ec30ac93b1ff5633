//! What logic writes by accident, and where it stops too early.

use mhtml_eval::{Access, ArgumentRole, Gives, Role};
use mhtml_syntax::Span;

use super::context::Exit;
use super::words::Arguments;
use super::{Context, Level, Walk};
use crate::Finding;
use crate::catalogue::Builtin;
use crate::passage::Passage;
use crate::standard::{TABLE_TYPES, TIDY_LINES};

/// Where the output stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum OutputColumn {
    #[default]
    First,
    /// The first, although a call has been read on this line.
    FirstAfterLogic,
    Later,
}

/// What is known of the lines that a page writes.
#[derive(Default)]
pub(super) struct OutputLines {
    /// Whether the page says that it is a table, whether it writes rows, and whether it has HTML.
    pub(super) is_table: bool,
    pub(super) has_rows: bool,
    pub(super) has_markup: bool,
    /// Whether the file that is being read has tidy lines, and whether all files have.
    pub(super) is_tidy: bool,
    pub(super) are_all_tidy: bool,
    pub(super) column: OutputColumn,
}

impl Walk<'_> {
    /// Looks at what a call writes, before its body is read.
    pub(super) fn output(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        context: Context,
    ) {
        let (name, gives) = (arguments.tag(), builtin.tag.declared_result());
        let place = || arguments.passage.location(arguments.name.clone());
        let is_table_type =
            |it: &Passage<'_>| TABLE_TYPES.iter().any(|(_, media)| it.text.starts_with(media));
        self.lines.is_table |=
            gives == Some(Gives::Nothing) && arguments.positional.iter().any(is_table_type);
        self.lines.has_rows |= gives == Some(Gives::Row) && context.is_printed;
        self.lines.is_tidy |= matches!(builtin.tag.declared_role(), Some(Role::TidiesLines));
        if !context.is_linted() {
            return;
        }
        // The last thing that a definition does is its result.
        if gives == Some(Gives::Status) && context.is_printed && !context.is_last {
            let hint =
                format!("test it, as in <if <{name} ...> \"\" FAILED>, or store it with <set-var>");
            self.find(
                context,
                Finding::warning(
                    format!("<{name}> gives `true`, which is printed here"),
                    place(),
                    hint,
                ),
            );
        }
        if matches!(builtin.tag.declared_role(), Some(Role::Returns)) && context.exit == Exit::Loop
        {
            let message = format!(
                "this <{name}> leaves only the loop, and the definition goes on after that"
            );
            let hint = "store the result and <break>, and then test it after the loop";
            self.find(context, Finding::warning(message, place(), hint));
        }
    }

    /// Moves the column past a call. One that has a body has been moved by that.
    pub(super) fn after_call(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        context: Context,
    ) {
        if !context.is_printed || context.is_deferred {
            return;
        }
        let slots = || arguments.given().map(|it| it.slot(&builtin.signature));
        let stores =
            slots().any(|it| it.word == "into=" || it.role == Some(ArgumentRole::Destination));
        let changes = slots().any(|it| it.access(false, false) == Some(Access::Changes));
        self.lines.column = match (builtin.tag.declared_result(), builtin.tag.declared_role()) {
            (Some(Gives::Row), _) => OutputColumn::FirstAfterLogic,
            _ if self.lines.column == OutputColumn::Later => OutputColumn::Later,
            (Some(Gives::Nothing | Gives::Data), _) => OutputColumn::FirstAfterLogic,
            (Some(Gives::List(_) | Gives::Sum), _) if changes => OutputColumn::FirstAfterLogic,
            (
                _,
                Some(
                    Role::Defines(_)
                    | Role::Comment
                    | Role::Loops
                    | Role::Includes
                    | Role::Requires,
                ),
            ) => OutputColumn::FirstAfterLogic,
            _ if stores || builtin.signature.has_test() => OutputColumn::FirstAfterLogic,
            _ => OutputColumn::Later,
        };
    }

    /// Finds the line break at the start of a text, if that ends an empty row of a table.
    pub(super) fn printed_text(&mut self, passage: &Passage<'_>, span: Span, context: Context) {
        let text = passage.text[span.clone()].trim_matches([' ', '\t']);
        if !context.is_printed || context.is_deferred || text.is_empty() {
            return;
        }
        let lines = &mut self.lines;
        let is_table = lines.is_table || (lines.has_rows && !lines.has_markup);
        let is_end =
            || context.level == Level::File && passage.text[span.start..].trim().is_empty();
        let is_blank_line = lines.column == OutputColumn::FirstAfterLogic
            && text.starts_with(['\n', '\r'])
            && context.level != Level::Word;
        lines.column = if text.ends_with('\n') { OutputColumn::First } else { OutputColumn::Later };
        if is_blank_line
            && is_table
            && !(lines.is_tidy || lines.are_all_tidy || is_end())
            && context.is_linted()
        {
            // One finding is enough for a file.
            lines.is_tidy = true;
            let place = passage.location(span.start.saturating_sub(1)..span.start);
            let finding = |hint| {
                Finding::warning(
                    "the line break after this leaves an empty row in the table",
                    place,
                    hint,
                )
            };
            let has_tag = self.checker.catalogue.builtins.contains_key(TIDY_LINES);
            let start = passage
                .page
                .text()
                .split_inclusive('\n')
                .next()
                .filter(|it| it.starts_with("#!"))
                .map_or(0, str::len);
            self.find(
                context,
                match has_tag {
                    true => finding(format!("put <{TIDY_LINES}> on the first line"))
                        .fixed(start..start, format!("<{TIDY_LINES}>\n")),
                    false => finding("end each line of logic with `;;;`".into()),
                },
            );
        }
    }
}

/// Whether a line has nothing but the ends of elements, if even those.
fn is_closers(line: &str) -> bool {
    line.trim_end().split_inclusive('>').all(|it| it.trim_start().starts_with("</"))
}

/// Whether nothing more is said in `rest`, which follows a call. Another branch may start there.
pub(super) fn is_end(rest: &str, context: Context) -> bool {
    let mut lines =
        rest.lines().map(str::trim_start).filter(|it| !it.starts_with(";;;") && !is_closers(it));
    lines.next().is_none_or(|line| context.is_fork && line.starts_with("<else"))
}

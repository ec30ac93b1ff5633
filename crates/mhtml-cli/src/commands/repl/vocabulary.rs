//! The tags that a session knows just now: for completing names, and for seeing that an entry
//! goes on.

use std::collections::BTreeMap;

use mhtml_eval::{Callable, Engine, Homonym, Package, Result, Session, Shape};
use mhtml_syntax::{Memo, Scanner, SyntaxError, Token, Vocabulary};
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::expression;

/// How each name is read. The names are in lower case.
#[derive(Debug, Clone, Default)]
pub(super) struct Tags(BTreeMap<String, (Option<Homonym>, Shape)>);

impl Tags {
    pub(super) fn of(engine: &Engine, session: &mut Session) -> Result<Self> {
        let mut tags = Self::default();
        session.act(|call| {
            let defined = call.variables(&Package::user_tags())?;
            let built_in = engine.sections().iter().flat_map(|section| section.tags());
            let names = built_in.flat_map(|tag| tag.names()).map(str::to_lowercase);
            for name in names.chain(defined.iter().map(|(name, _)| name.to_lowercase())) {
                let reading = call.callable(&name).map(|callable| match callable {
                    Callable::Builtin(tag) => (tag.homonym_rule(), tag.shape()),
                    Callable::User(definition) => (None, definition.shape()),
                });
                tags.0.extend(reading.map(|reading| (name, reading)));
            }
            Ok(())
        })?;
        Ok(tags)
    }

    /// Whether more lines could close a tag that `entry` leaves open.
    pub(super) fn is_unfinished(&self, entry: &str) -> bool {
        let (scanner, memo) = (Scanner::new(entry.as_bytes()), Memo::default());
        let mut from = 0;
        loop {
            let item = scanner.read(from, self, &memo);
            match item.token {
                Token::End => return false,
                Token::Fault(SyntaxError::NoEnd, name) => {
                    return !expression::has_run_on(&entry[name.start - 1..]);
                }
                Token::Fault(fault, _) => return fault == SyntaxError::NoCloser,
                _ => from = item.end,
            }
        }
    }

    /// Where the tag's name that `typed` ends in starts, and the names that it could become. The
    /// `earlier` lines of the entry say which containers want a closer.
    fn completions(&self, earlier: &str, typed: &str) -> Option<(usize, Vec<String>)> {
        let (_, tag) = typed.rsplit_once('<')?;
        let (is_closer, name) = tag.strip_prefix('/').map_or((false, tag), |name| (true, name));
        let prefix = name.to_lowercase();
        let fits = |(name, (_, shape)): &(&String, &(_, Shape))| {
            name.starts_with(&prefix) && !(is_closer && *shape == Shape::Simple)
        };
        let mut names: Vec<_> = self.0.iter().filter(fits).map(|(name, _)| name.clone()).collect();
        let entry = [earlier, typed].concat().to_lowercase();
        if is_closer && names.iter().any(|name| is_open(&entry, name)) {
            names.retain(|name| is_open(&entry, name));
        }
        Some((typed.len() - name.len(), names))
    }
}

/// Whether `entry` has more openers than closers of this name.
fn is_open(entry: &str, name: &str) -> bool {
    let count = |start: &str| {
        let after = entry.split(start).skip(1).filter_map(|rest| rest.strip_prefix(name));
        after.filter(|rest| rest.starts_with([' ', '\t', '\n', '>'])).count()
    };
    count("<") > count("</")
}

impl Vocabulary for Tags {
    type Tag = Option<Homonym>;

    fn lookup(&self, name: &[u8]) -> Option<(Self::Tag, Shape)> {
        self.0.get(&str::from_utf8(name).ok()?.to_lowercase()).copied()
    }

    fn homonym(&self, rule: &Self::Tag) -> Option<Homonym> {
        *rule
    }
}

/// Helps with one line of an entry.
pub(super) struct LineHelper {
    pub(super) tags: Tags,
    pub(super) variables: Vec<String>,
    pub(super) earlier: String,
}

impl LineHelper {
    /// As [`Tags::completions`], but in an expression a name is a variable's or starts a call.
    fn completions(&self, typed: &str) -> Option<(usize, Vec<String>)> {
        if !expression::is_open(&[&self.earlier, typed].concat()) {
            return self.tags.completions(&self.earlier, typed);
        }
        let before = typed.trim_end_matches(|it: char| it.is_alphanumeric() || "-_:%".contains(it));
        let name = typed[before.len()..].trim_start_matches(['-', ':']);
        let simple =
            self.tags.0.iter().filter(|(name, it)| it.1 != Shape::Container && *name != "$");
        let names =
            self.variables.iter().cloned().chain(simple.map(|(name, _)| format!("{name}(")));
        let prefix = name.to_lowercase();
        // After a dot comes the name of a field.
        (!before.ends_with('.')).then(|| {
            (typed.len() - name.len(), names.filter(|it| it.starts_with(&prefix)).collect())
        })
    }
}

impl Completer for LineHelper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]).unwrap_or((cursor, Vec::new())))
    }
}

impl Hinter for LineHelper {
    type Hint = String;
}

impl Highlighter for LineHelper {}

impl Validator for LineHelper {}

impl Helper for LineHelper {}

#[cfg(test)]
mod tests {
    use mhtml_eval::{Section, Tag, Value};

    use super::*;

    const BOX: Tag = Tag::container("box", "", |_| Ok(Value::EMPTY));
    const CASE: Tag = Tag::container("case", "", |_| Ok(Value::EMPTY));
    const BOLD: Tag = Tag::simple("bold", "", |_| Ok(Value::EMPTY));

    fn tags() -> Tags {
        let engine = Engine::builder().section(Section::new("demo", &[BOX, BOLD, CASE])).build();
        Tags::of(&engine, &mut engine.session()).unwrap()
    }

    #[test]
    fn names_are_completed_after_an_opening_bracket() {
        assert_eq!(tags().completions("", "é <BO"), Some((4, vec!["bold".into(), "box".into()])));
        assert_eq!(tags().completions("", "<box></b"), Some((7, vec!["box".into()])));
        assert_eq!(tags().completions("", "<bold b"), Some((1, vec![])));
        assert_eq!(tags().completions("", "bo"), None);
    }

    #[test]
    fn variables_and_calls_are_completed_in_an_expression() {
        let complete = |earlier: &str, typed| {
            let line = LineHelper {
                tags: tags(),
                variables: vec!["boats".into()],
                earlier: earlier.into(),
            };
            line.completions(typed).map(|(start, names)| (start, names.join(" ")))
        };
        assert_eq!(complete("", "<$ n > -BO"), Some((8, "boats bold(".into())));
        assert_eq!(complete("<case <$ <bold a> ~\n", "bold(boa"), Some((5, "boats".into())));
        assert_eq!(complete("", "<$ n ~ <bo"), Some((8, "bold box".into())));
        assert_eq!(complete("", "<$ n><bo"), Some((6, "bold box".into())));
        for typed in ["<$ row.bo", "<$ 'bo", "<$ n> bo"] {
            assert!(complete("", typed).is_none_or(|(_, names)| names.is_empty()), "{typed}");
        }
    }

    #[test]
    fn a_closer_is_completed_to_what_is_open() {
        assert_eq!(
            tags().completions("<CASE a>\n", "<box></box></"),
            Some((13, vec!["case".into()]))
        );
    }

    #[test]
    fn only_a_known_tag_keeps_an_entry_open() {
        for entry in ["<box>", "<BOX>a\nb", "<bold \"a>", "<bold><bold"] {
            assert!(tags().is_unfinished(entry), "{entry}");
        }
        for entry in ["", "<p", "<div>", "<box></box>", "a < b", ";;; <box>"] {
            assert!(!tags().is_unfinished(entry), "{entry}");
        }
    }
}

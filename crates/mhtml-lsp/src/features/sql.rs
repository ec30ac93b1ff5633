//! The tables that an SQL statement names. It may be unfinished, so only its words are read.

use mhtml_check::Index;

/// The words after which a table is named.
const BEFORE_TABLE: [&str; 5] = ["from", "into", "join", "table", "update"];

pub(super) struct SqlTable {
    pub(super) name: String,
    pub(super) columns: Vec<String>,
    /// Whether the statement names it.
    pub(super) is_named: bool,
    /// Each word that follows its name, and so may be another name for it.
    aliases: Vec<String>,
}

impl SqlTable {
    /// Whether `qualifier.` stands for this table.
    pub(super) fn is_called(&self, qualifier: &str) -> bool {
        self.aliases.iter().chain([&self.name]).any(|it| it.eq_ignore_ascii_case(qualifier))
    }

    pub(super) fn has_column(&self, name: &str) -> bool {
        self.columns.iter().any(|it| it.eq_ignore_ascii_case(name))
    }
}

/// The site's tables. Those that `statement` names come first.
pub(super) fn tables(index: &Index, statement: &str) -> Vec<SqlTable> {
    let words = statement.split(|it| !is_in_word(it) && it != '.');
    let words = Vec::from_iter(words.filter(|it| !it.is_empty() && !it.eq_ignore_ascii_case("as")));
    let mut tables = Vec::from_iter(index.tables().into_iter().map(|(name, columns)| {
        let is_name = |word: &&str| word.eq_ignore_ascii_case(&name);
        let aliases = words.array_windows().filter(|[word, _]| is_name(word));
        let aliases = aliases.map(|&[_, alias]| alias.to_owned()).collect();
        SqlTable { is_named: words.iter().any(is_name), name, columns, aliases }
    }));
    tables.sort_by_key(|table| !table.is_named);
    tables
}

/// The word of a statement that has the cursor.
pub(super) struct SqlWord<'a> {
    pub(super) start: usize,
    pub(super) text: &'a str,
    /// `s` of `s.name`.
    pub(super) qualifier: Option<&'a str>,
    /// Whether it stands where a table is named.
    pub(super) is_table: bool,
}

impl<'a> SqlWord<'a> {
    /// The word at `offset` of `statement`, which may be empty. There is none in a string.
    pub(super) fn at(statement: &'a str, offset: usize) -> Option<Self> {
        let last_word = |text: &'a str| &text[text.trim_end_matches(is_in_word).len()..];
        let before = statement[..offset].trim_end_matches(is_in_word);
        let after = statement[offset..].trim_start_matches(is_in_word);
        let previous = last_word(before.trim_end());
        before.matches('\'').count().is_multiple_of(2).then(|| Self {
            start: before.len(),
            text: &statement[before.len()..statement.len() - after.len()],
            qualifier: before.strip_suffix('.').map(last_word),
            is_table: BEFORE_TABLE.iter().any(|it| it.eq_ignore_ascii_case(previous)),
        })
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

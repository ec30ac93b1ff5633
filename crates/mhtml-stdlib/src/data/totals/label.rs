//! The words that mark a row of totals.

/// These are also names of firms, people and places.
const NAMES: [&str; 7] = ["total", "sum", "suma", "summa", "soma", "somme", "overall"];

#[rustfmt::skip]
const TOTALS: [&str; 40] = [
    "totals", "subtotal", "subtotals", "totale", "totali", "subtotale", "totales", "totaux",
    "totais", "totaal", "subtotaal", "eindtotaal", "totalt", "summe", "gesamt", "insgesamt",
    "gesamtsumme", "gesamtergebnis", "zwischensumme", "razem", "ogółem", "celkem", "spolu",
    "összesen", "yhteensä", "toplam", "ukupno", "итого", "всего", "разом", "σύνολο", "合計", "総計",
    "小計", "合计", "总计", "小计", "總計", "합계", "총계",
];

/// Beside one of the above, these leave no doubt.
const QUALIFIERS: [&str; 8] =
    ["grand", "sub", "sous", "general", "général", "generale", "geral", "genel"];

const AVERAGES: [&str; 4] = ["average", "avg", "durchschnitt", "moyenne"];

/// How those of the labels start that are in ASCII.
#[rustfmt::skip]
const STARTS: [&[u8; 3]; 18] = [
    b"tot", b"sub", b"sum", b"som", b"ove", b"ein", b"ges", b"ins", b"zwi", b"raz", b"cel", b"spo",
    b"top", b"uku", b"ave", b"avg", b"dur", b"moy",
];

/// A longer cell is a sentence.
const LONGEST: usize = 64;

/// What a cell says of its row. The last is the plainest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    Average,
    /// It starts or ends as a total does: `North total`, but also `Total Recall`.
    Part,
    /// `Total`, which may be a firm.
    Name,
    /// `Grand total` or `Total:`.
    Sure,
}

impl Label {
    pub(super) fn of(cell: &str) -> Option<Self> {
        if cell.len() > LONGEST || !may_have_listed_word(cell) {
            return None;
        }
        // In `Total (EUR)` the unit says nothing.
        let name = cell.split_once(" (").map_or(cell, |(name, _)| name).to_lowercase();
        let words = Vec::from_iter(words(&name));
        let is_total = |word: &&str| NAMES.contains(word) || TOTALS.contains(word);
        match words[..] {
            [word] if AVERAGES.contains(&word) => Some(Self::Average),
            [word] if NAMES.contains(&word) && !cell.trim_end().ends_with(':') => Some(Self::Name),
            _ if !words.first().into_iter().chain(words.last()).any(is_total) => None,
            _ if words.iter().all(|it| is_total(it) || QUALIFIERS.contains(it)) => Some(Self::Sure),
            _ => Some(Self::Part),
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty())
}

/// A quick test that most cells fail.
fn may_have_listed_word(cell: &str) -> bool {
    let may_be_listed = |word: &[u8]| {
        let start = word.first_chunk::<3>().map(|it| it.map(|it| it.to_ascii_lowercase()));
        start.is_some_and(|start| STARTS.contains(&&start))
    };
    !cell.is_ascii() || cell.as_bytes().split(|it| !it.is_ascii_alphabetic()).any(may_be_listed)
}

/// Whether a cell starts as a footnote does.
pub(super) fn is_footnote(cell: &str) -> bool {
    const OPENERS: [&str; 8] =
        ["source", "sources", "note", "notes", "quelle", "generated", "exported", "printed"];
    let is_opener = |word: &str| OPENERS.iter().any(|it| it.eq_ignore_ascii_case(word));
    cell.trim_start().starts_with(['*', '#', '†', '©']) || words(cell).next().is_some_and(is_opener)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_passes_every_listed_word() {
        for word in NAMES.iter().chain(&TOTALS).chain(&AVERAGES) {
            assert!(Label::of(word).is_some(), "{word}");
        }
    }
}

//! The section `newsroom`.

use mhtml_eval::{
    Calculation, Call, Error, Node, Operand, Result, Section, Shape, Site, Tag, Text, Value,
};

pub(crate) const SECTION: Section =
    Section::new("newsroom", &[INITIALS, PULL_QUOTE, COLUMNS, EDITION, COMMA_SEPARATED])
        .doc("The newspaper's own tags.");

const INITIALS: Tag = Tag::simple("initials", "NAME", initials)
    .doc("Gives the first letter of each word of NAME, each with a full stop.")
    .examples(&[("<initials \"Harbour Ferry Company\">", "H.F.C.")]);

fn initials(call: &mut Call<'_>) -> Result<Value> {
    let name = call.text(0)?;
    let letters = name.split_whitespace().filter_map(|word| word.chars().next());
    let initials: String = letters.flat_map(|letter| [letter, '.']).collect();
    // If the name was data then so is this, and it will be escaped.
    Ok(call.derive(initials).into())
}

const PULL_QUOTE: Tag = Tag::container("pull-quote", "by=", pull_quote)
    .doc("Sets the body apart as a quotation, and names its source if `by=` gives one.")
    .examples(&[(
        "<pull-quote by=\"The harbour office\">No sailings today.</pull-quote>",
        "<blockquote>No sailings today.<cite>The harbour office</cite></blockquote>",
    )]);

fn pull_quote(call: &mut Call<'_>) -> Result<Value> {
    let mut quote = Text::source("<blockquote>");
    quote.push(&call.text(call.body())?)?;
    let source = call.text("by")?;
    if !source.is_blank() {
        quote.push_str("<cite>")?;
        quote.push(&source)?;
        quote.push_str("</cite>")?;
    }
    quote.push_str("</blockquote>")?;
    Ok(quote.into())
}

const COLUMNS: Tag = Tag::compiled("columns", Shape::Simple, "WORDS PER-COLUMN", columns)
    .doc("Gives how many columns a story of so many words needs.")
    .examples(&[("<columns 410 200>", "3")]);

/// This runs when a call is read from a page, and its node each time that the call is made.
fn columns(site: Site) -> Node {
    let operands = [0, 1].map(|position| Operand::Argument(site.block(position)));
    site.calculate(operands, Columns)
}

struct Columns;

impl Calculation for Columns {
    fn of_integers(&self, words: i64, per_column: i64) -> Option<Value> {
        let (words, per_column) = (usize::try_from(words).ok()?, usize::try_from(per_column).ok()?);
        (per_column > 0).then(|| words.div_ceil(per_column).into())
    }

    fn of_values(&self, _: &mut Call<'_>, words: Value, per_column: Value) -> Result<Value> {
        let integers = words.leading_integer().zip(per_column.leading_integer());
        integers.and_then(|(words, per_column)| self.of_integers(words, per_column)).ok_or_else(
            || Error::new("<columns> needs a count of words, and a column that holds some"),
        )
    }
}

/// The name of the edition that is being made. The program gives it to the engine.
#[derive(Debug, Clone)]
pub struct Edition(pub String);

impl Default for Edition {
    fn default() -> Self {
        Self("Morning".into())
    }
}

const EDITION: Tag = Tag::simple("edition", "", edition)
    .doc("Gives the name of the edition: `GAZETTE_EDITION` in the environment, or else `Morning`.")
    .examples(&[("<edition> edition", "Morning edition")]);

fn edition(call: &mut Call<'_>) -> Result<Value> {
    let Edition(name) = call.extension().ok_or_else(|| Error::new("the engine has no edition"))?;
    Ok(Text::data(name).into())
}

/// It has the name of a standard tag, and so takes that one's place.
const COMMA_SEPARATED: Tag = Tag::simple("comma-separated", "ARRAYVAR", comma_separated)
    .doc("Gives the elements with commas between them, as a headline has them.")
    .examples(&[("<set-var hit[]=\"Oban\\nMull\"><comma-separated hit>", "Oban, Mull")]);

fn comma_separated(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    call.expect_set(&name)?;
    Ok(call.array(&name)?.join(&", ".into())?.into())
}

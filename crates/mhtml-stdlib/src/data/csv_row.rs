//! Writes CSV.

use mhtml_eval::{ArgumentRole, Call, Cut, Gives, Kind, Result, Tag, Text, Value};

use crate::shared::numeral::Numeral;

pub(super) const CSV_ROW: Tag = Tag::simple("csv-row", "[VALUE...]", csv_row)
    .cut(Cut::Words)
    .argument_roles(&[("VALUE", ArgumentRole::Value)]).gives(Gives::Row)
    .doc(
        "Gives one line of CSV, as RFC 4180 has it, with its CRLF. Each VALUE is a cell, in quotes \
         if it needs them. The elements of an array, as in `<get-var names[]>`, are a cell each.\n\n\
         Data that a spreadsheet would run as a formula gets a `'` before it. That is data which \
         starts with `=`, `+`, `-`, `@`, a tab or a carriage return, and is no numeral.",
    )
    .example_files(&[("note.json", r#"{"note": "=2+2", "change": -3.5}"#)])
    .examples(&[
        ("<csv-row Oban \"rope, 8 mm\" 12>", "Oban,\"rope, 8 mm\",12\r\n"),
        ("<load-data note.json><raw <csv-row <get-var note> <get-var change>>>", "'=2+2,-3.5\r\n"),
    ]);

fn csv_row(call: &mut Call<'_>) -> Result<Value> {
    let (mut row, mut count) = (Text::new(), 0);
    for argument in call.args() {
        let value = call.value(argument)?;
        let cells = value.as_lines().or(value.as_list()).filter(|cells| !cells.is_empty());
        for cell in cells.map_or_else(|| [value.clone()].into_iter().collect(), Clone::clone).iter()
        {
            call.tick()?;
            row.push_str(if count > 0 { "," } else { "" })?;
            push_cell(&mut row, &cell.text()?)?;
            count += 1;
        }
    }
    // An empty line would be no row to a reader.
    row.push_str(if count == 1 && row.is_empty() { "\"\"\r\n" } else { "\r\n" })?;
    Ok(row.into())
}

fn push_cell(row: &mut Text, cell: &Text) -> Result<()> {
    // Many spreadsheets also part cells at semicolons and tabs.
    let quote = if cell.contains([',', '"', '\r', '\n', ';', '\t']) { "\"" } else { "" };
    row.push_str(quote)?;
    row.push_str(if is_formula(cell) { "'" } else { "" })?;
    for (kind, part) in cell.parts() {
        // A type means nothing in a row, and would in a script.
        let kind = if kind.is_trusted() { kind } else { Kind::Data };
        row.push_as(kind, &part.replace('"', "\"\""))?;
    }
    row.push_str(quote)
}

/// Whether data makes the cell start as a formula does. Spaces before that may be trimmed.
fn is_formula(cell: &Text) -> bool {
    let rest = cell.trim_start_matches([' ', '\n']);
    let starts_so = rest.starts_with(['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠']);
    let is_own = || cell.masked()[cell.len() - rest.len()] == b'=';
    starts_so && cell.has_data() && !is_own() && Numeral::parse(cell).is_none()
}

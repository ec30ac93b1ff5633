//! Reads CSV and TSV as people save them.

use mhtml_eval::{Array, Error, Kind, Record, Result, Value};

use super::reading::Reading;
use super::rows::{BadQuotes, Rows, is_empty};
use super::separator;

pub(super) fn parse(reading: &mut Reading<'_>) -> Result<Value> {
    // The parser keeps the end of each cell of a row, and a row may be the whole file.
    let declared = separator::declared(reading.text);
    let may_separate =
        |byte: &u8| b",;\t".contains(byte) || declared.is_some_and(|it| it.0 == *byte);
    reading.reserve::<[usize; 2]>(reading.text.bytes().filter(may_separate).count())?;
    let (separator, start) = match declared {
        Some(declared) => declared,
        None => (separator::detect(reading)?, 0),
    };
    let records = if separator::is_spaced(&reading.text[start..], separator) {
        reading.reserve::<u8>(reading.text.len())?;
        let text = separator::close_up(&reading.text[start..], separator);
        Table { reading: &mut reading.tidied(&text), separator, start: 0 }.records()
    } else {
        Table { reading, separator, start }.records()
    };
    records.map(Value::list)
}

struct Table<'a, 'r> {
    reading: &'a mut Reading<'r>,
    separator: u8,
    /// The byte at which the rows start.
    start: usize,
}

impl<'r> Table<'_, 'r> {
    fn records(&mut self) -> Result<Array> {
        let mut records = Array::new();
        let Some(mut rows) = self.at_header()? else { return Ok(records) };
        let (width, header) = (rows.width(), self.start + rows.start);
        let (columns, names): (Vec<_>, _) = self.columns(&rows)?.into_iter().unzip();
        let fields = self.reading.fields(names, |_| header)?;
        let mut cells = Vec::with_capacity(columns.len());
        while self.advance(&mut rows, width)? {
            for &column in &columns {
                cells.push(self.reading.scalar(Kind::Data, &rows.cells[column])?);
            }
            records.push(Record::new(&fields, cells.drain(..)).into())?;
        }
        Ok(records)
    }

    fn rows(&self) -> Rows<'r> {
        Rows::new(&self.reading.text[self.start..], self.separator)
    }

    /// The rows, with the header as the current one. An empty file has none.
    fn at_header(&self) -> Result<Option<Rows<'r>>> {
        let (mut rows, mut title) = (self.rows(), None);
        let found = rows.find_header(|row| {
            title = row.cells.iter().position(|cell| !is_empty(cell));
            true
        });
        if !found.map_err(|bad| self.bad_quotes(&bad))? {
            // With a single column, nothing is a title.
            rows = self.rows();
            return Ok(rows.advance().map_err(|bad| self.bad_quotes(&bad))?.then_some(rows));
        }
        if title.is_some_and(|column| may_be_data(&rows, column)) {
            let cause = "this row could be a header below a title, or data below a header";
            let hint = "name every column, and quote any cell that holds a separator";
            return Err(self.reading.fault(self.start + rows.start, cause).with_hint(hint));
        }
        Ok(Some(rows))
    }

    /// The index and name of each column. One without a name is called after its position, unless
    /// it is empty all the way down.
    fn columns(&mut self, header: &Rows<'_>) -> Result<Vec<(usize, String)>> {
        let width = header.width();
        self.reading.reserve::<(usize, String, Value)>(width)?;
        let tidy = |name: &str| Vec::from_iter(name.split_whitespace()).join(" ");
        let mut names: Vec<_> = header.cells.iter().take(width).map(tidy).collect();
        if names.iter().any(String::is_empty)
            && let Some(mut rows) = self.at_header()?
        {
            while self.advance(&mut rows, width)? {
                for (index, (name, cell)) in names.iter_mut().zip(&rows.cells).enumerate() {
                    if name.is_empty() && !is_empty(cell) {
                        *name = format!("column{}", index + 1);
                    }
                }
            }
        }
        Ok(names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()).collect())
    }

    /// Moves to the next row, which must have `width` cells, and says whether there is one.
    fn advance(&mut self, rows: &mut Rows<'_>, width: usize) -> Result<bool> {
        self.reading.tick(rows.cells.as_slice().len() + width)?;
        let found = rows.advance().map_err(|bad| self.bad_quotes(&bad))?;
        if !found || rows.fits(width) {
            return Ok(found);
        }
        let separator = char::from(self.separator).escape_default();
        let (count, hint) = match rows.cells.len() {
            count if count < width => (count, format!("an empty cell needs its `{separator}` too")),
            _ => {
                let line =
                    self.at_header()?.map_or(1, |it| self.reading.line(self.start + it.start));
                let quote = format!("put quotes around a cell that holds `{separator}`");
                (rows.width(), format!("{quote}, or name every column on line {line}"))
            }
        };
        let noun = if count == 1 { "cell" } else { "cells" };
        let cause = format!("this row has {count} {noun}, but the header has {width}");
        Err(self.reading.fault(self.start + rows.start, cause).with_hint(hint))
    }

    fn bad_quotes(&self, bad: &BadQuotes) -> Error {
        let hint = "put quotes around the whole cell, and double each quote inside it";
        self.reading.fault(self.start + bad.at, bad.cause).with_hint(hint)
    }
}

/// Whether the lone cell above this row, in the column `title`, could as well be the header. It
/// could for a column of `1,50`, and for two columns of which the first has no name.
fn may_be_data(row: &Rows<'_>, title: usize) -> bool {
    let mut filled = row.cells.iter().enumerate().filter(|(_, cell)| !is_empty(cell));
    let starts_with_number = filled.next().is_some_and(|(_, it)| it.trim().parse::<i64>().is_ok());
    starts_with_number || filled.map(|(column, _)| column).eq([title])
}

//! Reads CSV and TSV as people save them.

use std::collections::HashSet;

use mhtml_eval::{Array, Error, Record, Result, Value, excerpt};
use unicode_normalization::UnicodeNormalization;

use super::header::{self, REMEDIES};
use super::layout::Layout;
use super::reading::Reading;
use super::rows::{BadQuotes, Dialect, Rows, is_empty};
use super::separator;
use super::thousands::Thousands;
use super::totals::{self, Judge, Survey, TotalsFinding, Verdict};

pub(super) fn parse(reading: &mut Reading<'_>, layout: &Layout) -> Result<Value> {
    let declared = separator::declared(reading.text);
    let given = layout.separator.or(declared);
    // The parser keeps the end of each cell of a row, and a row may be the whole file.
    let may_separate = |byte: &u8| b",;\t".contains(byte) || given == Some(*byte);
    reading.reserve::<[usize; 2]>(reading.text.bytes().filter(may_separate).count())?;

    let above = layout.skip.unwrap_or(0).max(declared.is_some().into());
    let start = reading.text.split_inclusive(['\r', '\n']).take(above).map(str::len).sum();
    if layout.skip.is_some_and(|lines| lines > 0)
        && start == reading.text.len()
        && layout.columns.is_none()
    {
        return Err(reading.fault(start, format_args!("no header is left after skip={above}")));
    }
    let text = &reading.text[start..];
    let sample = separator::sample(reading, text, given, layout)?;
    let first = match sample.rows.is_empty() || !layout.is_open() {
        true => sample.rows.first(),
        false => sample.rows.get(header::find(reading, text, &sample)?),
    };
    let (dialect, start) = (sample.dialect, start + first.map_or(0, |row| row.start));
    if !(first.is_some_and(|row| row.is_spaced) && dialect.has_quotes) {
        return Table::new(reading, layout, dialect, start).records();
    }
    reading.reserve::<u8>(reading.text.len())?;
    let closed_up = separator::close_up(&reading.text[start..], dialect.separator);
    let text = [&reading.text[..start], &closed_up].concat();
    Table::new(&mut reading.tidied(&text), layout, dialect, start).records()
}

struct Table<'a, 'r> {
    reading: &'a mut Reading<'r>,
    dialect: Dialect,
    /// The byte at which the rows start, with the header if there is one.
    start: usize,
    layout: &'a Layout,
    /// Where the first row of a single cell starts, and the error for it unless it is a footnote.
    lone: Option<(usize, Error)>,
}

/// How many cells a row must have, and in how many of them it may have something.
#[derive(Clone, Copy)]
struct Width {
    least: usize,
    most: usize,
}

impl<'a, 'r> Table<'a, 'r> {
    fn new(
        reading: &'a mut Reading<'r>,
        layout: &'a Layout,
        dialect: Dialect,
        start: usize,
    ) -> Self {
        Self { reading, dialect, start, layout, lone: None }
    }

    fn records(&mut self) -> Result<Value> {
        let mut records = Array::new();
        let (mut rows, names) = self.open()?;
        let least = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let width = Width { least, most: names.len() };
        let (columns, names): (Vec<_>, Vec<_>) = self.columns(names, width)?.into_iter().unzip();
        self.check_names(&names)?;
        let fields = self.reading.fields(&names)?;
        let (mut line, mut counted) = (self.reading.line(self.reading.text, self.start), 0);
        let text = &self.reading.text.as_bytes()[self.start..];
        let (first, mut is_suspect) = (columns.first().copied().unwrap_or(0), false);
        let mut thousands = Thousands::for_separator(self.dialect.separator);
        while self.advance(&mut rows, width)? {
            is_suspect = is_suspect || totals::is_suspect(&rows, first);
            self.reading.reserve::<[u8; 2]>(rows.cells.as_slice().len() + columns.len())?;
            let cells = columns.iter().map(|&column| rows.cells.get(column).unwrap_or(""));
            thousands.iter_mut().for_each(|it| it.add(records.len(), cells.clone()));
            let passed = &text[std::mem::replace(&mut counted, rows.start)..rows.start];
            line += memchr::memchr2_iter(b'\r', b'\n', passed).count();
            records.push(Record::from_cells(&fields, cells).on_line(line).into())?;
        }
        thousands.map_or(Ok(()), |it| it.apply(&mut records))?;
        let is_suspect = columns.len() > 1 && (is_suspect || totals::has_suspect_end(&records));
        let findings = if is_suspect { self.findings(first, width)? } else { Vec::new() };
        self.without(records, &findings).map(Value::list)
    }

    /// The rows that are no records, or may be none.
    fn findings(&mut self, first: usize, width: Width) -> Result<Vec<TotalsFinding>> {
        self.reading.reserve::<[f64; 32]>(width.most)?;
        let mut survey = Survey::new(first, width.most);
        self.each_row(width, |rows| survey.add(rows))?;
        self.reading.reserve::<[TotalsFinding; 2]>(survey.count)?;
        let mut judge = Judge::new(survey);
        self.each_row(width, |rows| judge.add(rows))?;
        Ok(judge.findings())
    }

    /// The `records`, less those of the `findings` that the page does not keep.
    fn without(&mut self, records: Array, findings: &[TotalsFinding]) -> Result<Array> {
        let mut dropped = HashSet::new();
        for finding in findings {
            match (finding.verdict, self.layout.keeps_totals) {
                (Verdict::Doubt, None) => return Err(self.total_or_record(finding)),
                (Verdict::Doubt | Verdict::Total, Some(true))
                | (Verdict::Namesake, None | Some(true)) => {}
                _ => _ = dropped.insert(finding.index),
            }
        }
        if let Some((start, misfit)) = self.lone.take()
            && !findings.iter().any(|it| it.start == start && dropped.contains(&it.index))
        {
            return Err(misfit);
        } else if dropped.is_empty() {
            return Ok(records);
        }
        let kept = records.iter().enumerate().filter(|(index, _)| !dropped.contains(index));
        Ok(kept.map(|(_, record)| record.clone()).collect())
    }

    fn total_or_record(&self, finding: &TotalsFinding) -> Error {
        let cause = format!(
            "`{}` could be a record, or a total or a note; say totals=keep if it is a record, \
             or else totals=drop",
            finding.quoted
        );
        let hint = "write that as in <load-data FILE NAME totals=drop>, or mend the row";
        self.reading.fault(self.start + finding.start, cause).with_hint(hint)
    }

    fn each_row(&mut self, width: Width, mut take: impl FnMut(&Rows<'_>)) -> Result<()> {
        let (mut rows, _) = self.open()?;
        while self.advance(&mut rows, width)? {
            take(&rows);
        }
        Ok(())
    }

    /// The rows below any header, and the name of each column. Some may be empty.
    fn open(&self) -> Result<(Rows<'r>, Vec<String>)> {
        let mut rows = Rows::new(&self.reading.text[self.start..], self.dialect);
        let tidy = |name: &str| Vec::from_iter(name.split_whitespace()).join(" ").nfc().collect();
        if let Some(names) = &self.layout.columns {
            return Ok((rows, names.iter().map(|name| tidy(name)).collect()));
        }
        let has_header = rows.advance().map_err(|bad| self.bad_quotes(&bad))?;
        self.reading.reserve::<(usize, String, Value)>(rows.cells.len())?;
        let names = rows.cells.iter().filter(|_| has_header).map(tidy).collect();
        Ok((rows, names))
    }

    /// The index and name of each column. One without a name is called after its position, unless
    /// it is empty all the way down.
    fn columns(&mut self, mut names: Vec<String>, width: Width) -> Result<Vec<(usize, String)>> {
        if names.iter().any(String::is_empty) {
            self.each_row(width, |rows| {
                for (index, (name, cell)) in names.iter_mut().zip(&rows.cells).enumerate() {
                    if name.is_empty() && !is_empty(cell) {
                        *name = format!("column{}", index + 1);
                    }
                }
            })?;
        }
        Ok(names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()).collect())
    }

    /// Of two columns with one name, a page could reach only one.
    fn check_names(&self, names: &[String]) -> Result<()> {
        let mut seen = HashSet::new();
        let Some(name) = names.iter().find(|name| !seen.insert(*name)) else { return Ok(()) };
        let cause = format!("the name `{}` is used twice", excerpt(name));
        let hint = "rename one of them, or pass over the header with skip= and give columns=";
        Err(self.reading.fault(self.start, cause).with_hint(hint))
    }

    /// Moves to the next row, which must have this `width`, and says whether there is one.
    fn advance(&mut self, rows: &mut Rows<'_>, width: Width) -> Result<bool> {
        rows.is_column = width.most == 1;
        loop {
            self.reading.tick(rows.cells.as_slice().len() + width.most)?;
            if !rows.advance().map_err(|bad| self.bad_quotes(&bad))? {
                return Ok(false);
            } else if width.most > 1 && rows.width() == 0 {
                continue;
            }
            return self.check_row(rows, width).map(|()| true);
        }
    }

    fn check_row(&mut self, rows: &Rows<'_>, width: Width) -> Result<()> {
        let is_short = rows.cells.len() < width.least;
        if let Some((start, misfit)) = &self.lone
            && *start < rows.start
            && rows.filled() > 1
        {
            return Err(misfit.clone());
        } else if is_short && rows.filled() == 1 {
            if self.lone.is_none() {
                self.lone = Some((rows.start, self.misfit(rows, width)));
            }
        } else if is_short || rows.width() > width.most {
            return Err(self.misfit(rows, width));
        } else if rows.is_column && rows.cells.len() > 1 && self.layout.separator.is_none() {
            let separator = separator::name(self.dialect.separator);
            let cause = format!(
                "the table has one column, so {separator} at the end of this row could be part of \
                 its cell; give that as separator= if it is not, or else give another"
            );
            return Err(self.reading.fault(self.start + rows.start, cause));
        }
        Ok(())
    }

    fn misfit(&self, rows: &Rows<'_>, width: Width) -> Error {
        let separator = separator::name(self.dialect.separator);
        let (count, wanted, advice) = if rows.cells.len() < width.least {
            (rows.cells.len(), width.least, format!("an empty cell needs {separator} too"))
        } else {
            let line = self.reading.line(self.reading.text, self.start);
            let names = self
                .layout
                .columns
                .as_ref()
                .map_or(format!("on line {line}"), |_| "in columns=".into());
            let quote = format!("put quotes around a cell that holds {separator}");
            (rows.width(), width.most, format!("{quote}, or name every column {names}"))
        };
        let noun = if count == 1 { "cell" } else { "cells" };
        let header = self.layout.columns.as_ref().map_or("the header", |_| "columns=");
        let cause = format!("this row has {count} {noun}, but {header} has {wanted}");
        self.reading
            .fault(self.start + rows.start, cause)
            .with_hint(format!("{advice}\n{REMEDIES}"))
    }

    fn bad_quotes(&self, bad: &BadQuotes) -> Error {
        let hint = "put quotes around the whole cell, and double each quote inside it";
        self.reading.fault(self.start + bad.at, bad.cause).with_hint(hint)
    }
}

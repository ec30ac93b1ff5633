//! Finds the cells of a table in which a point parts thousands, as in the German `1.200`.
//!
//! By itself such a cell is a plain decimal, so nothing that reads it later could tell.

use mhtml_eval::{Array, Result, Text, Value};

use crate::shared::amount::readings;
use crate::shared::numeral::Numeral;

/// What the cells have shown so far.
#[derive(Default)]
pub(super) struct Thousands {
    columns: Vec<Column>,
    /// Whether a cell is an amount only if the comma is its point.
    has_decimal_comma: bool,
    /// How many decimals such a cell must have.
    least_decimals: usize,
}

#[derive(Default)]
struct Column {
    /// The rows whose cell could be read in both ways.
    rows: Vec<usize>,
    has_decimal_point: bool,
    has_whole_number: bool,
    has_final_zero: bool,
}

impl Thousands {
    /// There is nothing to find where commas separate the cells, since they are then no decimal sign.
    pub(super) fn for_separator(separator: u8) -> Option<Self> {
        // Between tabs, `1,2` is as likely a list.
        let least_decimals = if separator == b'\t' { 2 } else { 1 };
        (separator != b',').then(|| Self { least_decimals, ..Self::default() })
    }

    pub(super) fn add<'a>(&mut self, row: usize, cells: impl Iterator<Item = &'a str>) {
        for (at, cell) in cells.enumerate() {
            if at == self.columns.len() {
                self.columns.push(Column::default());
            }
            let column = &mut self.columns[at];
            // Each test is made only while it can tell something new, since every cell comes here.
            match [b',', b'.'].into_iter().find(|sign| cell.bytes().any(|byte| byte == *sign)) {
                None if !column.has_whole_number => {
                    column.has_whole_number = is_numeral(cell);
                }
                Some(b',') if !self.has_decimal_comma => {
                    let decimals = cell.bytes().skip_while(|byte| *byte != b',').skip(1);
                    let count = decimals.take_while(u8::is_ascii_digit).count();
                    self.has_decimal_comma =
                        count >= self.least_decimals && readings(cell) == [false, true];
                }
                Some(b'.') if !column.has_decimal_point && is_numeral(cell) => {
                    if readings(cell) == [true, true] {
                        column.rows.push(row);
                        column.has_final_zero |= cell.trim().ends_with('0');
                    } else {
                        column.has_decimal_point = true;
                    }
                }
                _ => {}
            }
        }
    }

    /// Gives each such cell of `records` its value. Its text stays as it was typed.
    pub(super) fn apply(self, records: &mut Array) -> Result<()> {
        for (at, column) in self.columns.iter().enumerate() {
            // A spreadsheet writes decimals as `950.000` and `1.200`, or else as `950` and `1.2`.
            let is_grouped =
                self.has_decimal_comma || (column.has_whole_number && column.has_final_zero);
            for &row in column.rows.iter().filter(|_| is_grouped && !column.has_decimal_point) {
                let Some(mut record) = records.element(row).as_record().cloned() else { continue };
                let Some((name, cell)) =
                    record.iter().nth(at).map(|(name, cell)| (name.clone(), cell.clone()))
                else {
                    continue;
                };
                record.set(&name, grouped(cell.into_text()?)?)?;
                records.set(row, record.into())?;
            }
        }
        Ok(())
    }
}

fn is_numeral(cell: &str) -> bool {
    Numeral::parse(cell.trim()).is_some()
}

fn grouped(cell: Text) -> Result<Value> {
    match cell.trim().replace('.', "").parse() {
        Ok(real) => Value::spelled(cell, real),
        Err(_) => Ok(cell.into()),
    }
}

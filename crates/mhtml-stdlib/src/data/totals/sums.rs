//! How the figures of a row stand to the sums of other rows. They are only compared, and never
//! given to a page, so floating point will do.

use crate::shared::amount;
use crate::shared::numeral::Numeral;

/// What a cell is worth with a decimal point, and with a decimal comma.
#[derive(Debug, Clone, Copy)]
pub(super) struct Figure([Option<Amount>; 2]);

#[derive(Debug, Clone, Copy)]
struct Amount {
    value: f64,
    /// What its last place is worth.
    unit: f64,
}

impl Amount {
    /// A length of time such as `7:30`, which is mostly kept to the quarter of an hour.
    fn of_hours(cell: &str) -> Option<Self> {
        let (hours, minutes) = cell.split_once(':')?;
        let [hours, minutes] = [hours, minutes].map(|it| it.parse::<u32>().ok().map(f64::from));
        Some(Self { value: hours? + minutes? / 60.0, unit: 0.25 })
    }
}

impl Figure {
    pub(super) fn of(cell: &str) -> Option<Self> {
        let cell = cell.trim().trim_end_matches('%');
        if let Some(hours) = Amount::of_hours(cell) {
            return Some(Self([Some(hours); 2]));
        }
        let unit = cell.rsplit_once(' ').filter(|(_, unit)| unit.chars().all(char::is_alphabetic));
        let read = |point| {
            let numeral = amount::numeral(unit.map_or(cell, |(number, _)| number), point)?;
            let places = Numeral::parse(&numeral)?.places().try_into().ok()?;
            Some(Amount { value: numeral.parse().ok()?, unit: 0.1_f64.powi(places) })
        };
        let amounts = ['.', ','].map(read);
        amounts.iter().any(Option::is_some).then_some(Self(amounts))
    }

    pub(super) fn size(self) -> f64 {
        self.0[0].or(self.0[1]).map_or(0.0, |amount| amount.value.abs())
    }
}

/// The sum of one column, with one of the two decimal signs.
#[derive(Debug, Clone, Copy, Default)]
struct Sum {
    value: f64,
    /// How many of its terms are not zero.
    terms: usize,
    largest: f64,
}

/// The sums of some rows, by column.
#[derive(Debug, Default)]
pub(super) struct Sums(Vec<[Sum; 2]>);

/// How well the figures of a row agree with some sums.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    /// How many figures are the sum of their column, though perhaps rounded.
    pub(super) matches: usize,
    /// The most terms that one of those sums has.
    pub(super) terms: usize,
    /// Whether one is so long, and so exact, that this is no accident.
    pub(super) is_beyond_chance: bool,
    /// Whether one is too large for a record, as a total is that is out of date.
    pub(super) is_near: bool,
}

impl Sums {
    pub(super) fn add(&mut self, figures: &[Option<Figure>]) {
        self.0.resize(self.0.len().max(figures.len()), Default::default());
        for (sums, figure) in self.0.iter_mut().zip(figures) {
            for (sum, amount) in sums.iter_mut().zip(figure.map_or([None; 2], |it| it.0)) {
                if let Some(Amount { value, .. }) = amount.filter(|it| it.value != 0.0) {
                    (sum.value, sum.terms) = (sum.value + value, sum.terms + 1);
                    sum.largest = sum.largest.max(value.abs());
                }
            }
        }
    }

    /// Whether the rows have no figures.
    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().flatten().all(|sum| sum.terms == 0)
    }

    pub(super) fn fit(&self, figures: &[Option<Figure>]) -> Fit {
        let mut fit = Fit::default();
        for (sums, figure) in self.0.iter().zip(figures) {
            let mut is_match = false;
            for (sum, amount) in sums.iter().zip(figure.map_or([None; 2], |it| it.0)) {
                let Some(amount) = amount.filter(|_| sum.terms > 0) else { continue };
                if sum.rounds_to(amount) {
                    (is_match, fit.terms) = (true, fit.terms.max(sum.terms));
                }
                fit.is_beyond_chance |= sum.is_surely(amount);
                fit.is_near |= sum.is_near(amount);
            }
            fit.matches += usize::from(is_match);
        }
        fit
    }
}

impl Sum {
    /// Each term may have been rounded on its own, though not so far as to change the whole much.
    fn rounds_to(self, Amount { value, unit }: Amount) -> bool {
        let slack = (unit * self.terms as f64 / 2.0).min(value.abs() * 0.015);
        (self.value - value).abs() <= slack.max(unit / 2.0) * 1.001
    }

    /// Round or small numbers are often the sum of a few others.
    fn is_surely(self, Amount { value, unit }: Amount) -> bool {
        let digits = format!("{:.0}", value.abs() / unit).trim_end_matches('0').len();
        self.terms >= 3 && digits >= 3 && (self.value - value).abs() < unit / 100.0
    }

    fn is_near(self, Amount { value, .. }: Amount) -> bool {
        let is_close = (self.value - value).abs() <= self.value.abs() * 0.15;
        let towers = self.terms >= 3 && value.abs() >= 3.0 * self.largest;
        self.terms >= 2 && value.abs() > self.largest && (is_close || towers)
    }
}

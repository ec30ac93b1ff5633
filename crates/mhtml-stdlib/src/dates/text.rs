//! From a tag's date text to a moment, with a warning wherever that may be the wrong one.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use mhtml_eval::{Call, Error, Kind, Ref, Result, Text, Value, excerpt};

use super::clock;
use super::fields::{Doubt, Fields, Order};
use super::moment::Moment;
use crate::shared::text::choice;
use crate::shared::zone::Zone;

static ORDER: LazyLock<Ref<'_>> = LazyLock::new(|| "*date*::order".into());

/// The first argument of a tag that reads a date.
pub(super) struct DateText {
    text: Text,
    order: Option<Order>,
    /// There are none if it is not a date.
    fields: Option<Fields>,
}

/// The times that were made of data with only a clock time. Their day is merely today.
#[derive(Default)]
struct Dateless(BTreeSet<i64>);

pub(super) fn is_dateless(call: &mut Call<'_>, moment: &Moment) -> bool {
    call.state::<Dateless>().0.contains(&moment.time)
}

impl DateText {
    pub(super) fn of(call: &mut Call<'_>) -> Result<Self> {
        let (text, order) = (call.text(0)?, order(call)?);
        let is_sound = |it: &Fields| !text.has_data() || (it.is_exact() && !has_range(&text));
        let fields = Fields::parse(&text, order).filter(is_sound);
        Ok(Self { text, order, fields })
    }

    pub(super) fn is_date(&self) -> bool {
        self.fields.is_some() && !self.text.is_blank()
    }

    /// What a tag gives in place of a time. Data stays data, which no tag takes for the present.
    pub(super) fn nothing(&self) -> Value {
        self.text.derive("").into()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.is_blank()
    }

    /// The moment, in its own zone or else in the `local` one.
    pub(super) fn moment(&self, call: &mut Call<'_>, local: Zone) -> Result<Option<Moment>> {
        match self.resolve(call, local) {
            Some(moment) => self.vouch_for(call, moment).map(Some),
            None => call.warn(self.why_no_date()).map(|()| None),
        }
    }

    /// As [`moment`](Self::moment), but what is no date is an error, and no field carries over.
    pub(super) fn sure_moment(&self, call: &mut Call<'_>, local: Zone) -> Result<Moment> {
        let is_exact = self.fields.as_ref().is_some_and(Fields::is_exact);
        let moment = self.resolve(call, local).filter(|_| is_exact);
        let moment = moment.ok_or_else(|| Error::new(self.why_no_date()))?;
        self.vouch_for(call, moment)
    }

    fn resolve(&self, call: &mut Call<'_>, local: Zone) -> Option<Moment> {
        let fields = self.fields.as_ref()?;
        fields.resolve(fields.zone.clone().unwrap_or(local), || clock::now(call))
    }

    fn vouch_for(&self, call: &mut Call<'_>, moment: Moment) -> Result<Moment> {
        if let Some(warning) = self.warning(&moment) {
            call.warn(warning)?;
        } else if self.doubt() == Some(Doubt::Date) {
            call.state::<Dateless>().0.insert(moment.time);
        }
        Ok(moment)
    }

    fn doubt(&self) -> Option<Doubt> {
        self.fields.as_ref()?.doubt().filter(|_| self.text.has_data())
    }

    fn why_no_date(&self) -> String {
        if self.text.is_blank() {
            return "blank data is not a date; test it with <date::is-date?>".into();
        }
        let is_day_first = self.order.is_none()
            && !has_range(&self.text)
            && Fields::parse(&self.text, Some(Order::DayFirst)).is_some_and(|it| it.is_exact());
        let advice = if is_day_first { "; if its day comes first, say order=dmy" } else { "" };
        format!("`{}` is not a date{advice}", excerpt(&self.text))
    }

    fn warning(&self, moment: &Moment) -> Option<String> {
        let (doubt, text) = (self.doubt()?, || excerpt(&self.text));
        let (day, month, year) = (moment.civil.day(), moment.month_name(), moment.civil.year());
        // A cell may well hold only a clock time. Where the page joins two, one is meant as a date.
        let is_joined = self.text.parts().any(|(kind, _)| kind == Kind::Source);
        Some(match doubt {
            Doubt::Date if !is_joined => return None,
            Doubt::Date => format!("the data `{}` has no date, so today is used", text()),
            Doubt::Order => format!(
                "the data `{}` is taken for {day} {month}; say order=mdy or order=dmy",
                text()
            ),
            Doubt::Year => format!("the data `{}` has no year, so {year} is used", text()),
        })
    }
}

/// Whether it has a word such as `10:00-12:00`, whose end would be read as the offset of a zone.
fn has_range(text: &str) -> bool {
    let clock = |text: &str| {
        let (hour, minute) = text.split_once(':')?;
        hour.parse::<u8>().ok().zip(minute.parse::<u8>().ok())
    };
    let words = text.contains(':').then(|| text.split_whitespace());
    let mut halves = words.into_iter().flatten().filter_map(|word| word.split_once('-'));
    halves.any(|(start, end)| clock(start).zip(clock(end)).is_some_and(|(start, end)| start < end))
}

fn order(call: &mut Call<'_>) -> Result<Option<Order>> {
    let given = call.text("order")?.trimmed();
    let word = if given.is_empty() { call.get(&ORDER).text()?.trimmed() } else { given };
    match choice(&word, &[("mdy", Order::MonthFirst), ("dmy", Order::DayFirst)]) {
        None if !word.is_empty() => {
            Err(Error::new(format!("the order of a date is mdy or dmy, not `{}`", excerpt(&word))))
        }
        order => Ok(order),
    }
}

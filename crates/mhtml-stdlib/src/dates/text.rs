//! From a tag's date text to a moment, with an error wherever that may be the wrong one.

use mhtml_eval::{Call, Error, Kind, Result, Text, excerpt};

use super::{clock, dateless};
use crate::shared::date::{DateFields, Doubt, Moment, Order};
use crate::shared::zone::Zone;

/// The first argument of a tag that reads a date.
pub(super) struct DateText {
    text: Text,
    order: Option<Order>,
}

impl DateText {
    pub(super) fn of(call: &mut Call<'_>) -> Result<Self> {
        Ok(Self { text: call.text(0)?, order: Order::given(call)? })
    }

    /// With no order given, either will do. The tag that reads the date then asks for one.
    pub(super) fn is_date(&self) -> bool {
        let is_day_first = || DateFields::exact(&self.text, Some(Order::DayFirst)).is_some();
        !self.is_blank() && (self.fields().is_some() || (self.order.is_none() && is_day_first()))
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// The moment, in its own zone or else in the `local` one. There is none for blank data.
    pub(super) fn moment(&self, call: &mut Call<'_>, local: Zone) -> Result<Option<Moment>> {
        if self.text.has_data() {
            return (!self.is_blank()).then(|| self.sure_moment(call, local)).transpose();
        }
        let moment = self.resolve(call, self.fields().as_ref(), local);
        moment.ok_or_else(|| self.no_date(call)).map(Some)
    }

    fn no_date(&self, call: &mut Call<'_>) -> Error {
        self.refusal(call, "is not a date")
            .with_hint("write it as in 2031-04-09 17:05 +02:00, or test it with <date::is-date?>")
    }

    /// As [`moment`](Self::moment), but blank data is an error too, and no field carries over.
    pub(super) fn sure_moment(&self, call: &mut Call<'_>, local: Zone) -> Result<Moment> {
        let fields = DateFields::exact(&self.text, self.order);
        Order::check(call, &self.text, fields.as_ref(), self.order)?;
        let moment =
            self.resolve(call, fields.as_ref(), local).ok_or_else(|| self.no_date(call))?;
        // A cell may well hold only a clock time. Where the page joins two, one is meant as a date.
        let is_joined = || self.text.parts().any(|(kind, _)| kind == Kind::Source);
        match fields.and_then(|it| it.doubt()).filter(|_| self.text.has_data()) {
            Some(Doubt::Year) => {
                let hint = "add one to the text, as in \"<get-var day> 2031\"";
                return Err(self.refusal(call, "has no year").with_hint(hint));
            }
            Some(Doubt::Date) if is_joined() => return Err(dateless::refusal(call, &self.text)),
            Some(Doubt::Date) => dateless::note(call, moment.time, &self.text),
            None => {}
        }
        Ok(moment)
    }

    fn fields(&self) -> Option<DateFields> {
        let parse = if self.text.has_data() { DateFields::exact } else { DateFields::parse };
        parse(&self.text, self.order)
    }

    fn resolve(
        &self,
        call: &mut Call<'_>,
        fields: Option<&DateFields>,
        local: Zone,
    ) -> Option<Moment> {
        let moment = fields?.resolve(local, || clock::now(call))?;
        dateless::forget(call, moment.time);
        Some(moment)
    }

    fn refusal(&self, call: &mut Call<'_>, cause: &str) -> Error {
        call.bad_value(&self.text, format!("`{}` {cause}", excerpt(&self.text)))
    }
}

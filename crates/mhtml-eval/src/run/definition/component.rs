//! A call of a user tag that the embedding program makes.

use mhtml_syntax::Shape;

use super::Definition;
use super::parameter::{TagParameter, Takes};
use crate::error::{Error, Result, excerpt, suggestion};
use crate::run::Site;
use crate::value::{Name, Record, Value};

impl Definition {
    /// The site of a call with these arguments: the fields of a record by name, the elements of a
    /// list in order, or any other value alone. A null is no arguments, or no body.
    pub(crate) fn site(&self, arguments: &Value, body: Value) -> Result<Site> {
        let site = match (arguments.as_record(), arguments.as_list()) {
            (Some(record), _) => self.site_by_names(record)?,
            (_, Some(list)) => self.site_in_order(&Vec::from_iter(list.iter().cloned()))?,
            _ if arguments.is_null() => self.site_in_order(&[])?,
            _ => self.site_in_order(std::slice::from_ref(arguments))?,
        };
        match self.shape() {
            Shape::Simple if body.is_blank() => Ok(site),
            Shape::Simple => Err(Error::new(format!("<{}> takes no body", self.name()))
                .with_hint("define it with <define-container>")),
            _ => Ok(site.with_body(body)),
        }
    }

    fn site_in_order(&self, arguments: &[Value]) -> Result<Site> {
        let site = Site::host().invocation(arguments, &[]);
        match (0..arguments.len()).find(|position| !self.takes_word(*position)) {
            Some(position) => {
                let message =
                    format!("<{}> has no parameter for argument {}", self.name(), position + 1);
                Err(Error::new(message).with_hint("for a keyword, pass a struct or a map"))
            }
            None => Ok(site),
        }
    }

    fn site_by_names(&self, arguments: &Record) -> Result<Site> {
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        for (name, value) in arguments.iter() {
            let (from, values) = match (self.parameter(name)?.takes, value.as_list()) {
                (Takes::Rest(from), Some(list)) => (from, Vec::from_iter(list.iter().cloned())),
                (Takes::Rest(from) | Takes::Word(from), _) => (from, vec![value.clone()]),
                _ => {
                    keywords.push((name.as_str(), value.clone()));
                    continue;
                }
            };
            let end = from + values.len();
            positional.resize(positional.len().max(end), Value::EMPTY);
            positional[from..end].clone_from_slice(&values);
        }
        Ok(Site::host().invocation(&positional, &keywords))
    }

    /// The parameter that an argument of this name is for.
    fn parameter(&self, name: &str) -> Result<&TagParameter> {
        // One that follows `&rest` has no position left to take.
        let mut named = self.header.template.parameters.iter().filter(|it| match it.takes {
            Takes::Word(position) | Takes::Rest(position) => position < usize::MAX,
            takes => takes == Takes::Keyword,
        });
        let (wanted, all) = (Name::new(name), named.clone());
        named.find(|it| it.key.name == wanted).ok_or_else(|| {
            let names = Vec::from_iter(all.map(|it| it.key.name.to_lowercase()));
            let message = format!("<{}> has no parameter `{}`", self.name(), excerpt(name));
            let all = (!names.is_empty()).then(|| format!("it has `{}`", names.join("`, `")));
            Error::new(message).with_any_hint(suggestion(name, &names).or(all))
        })
    }
}

//! A call of a user tag that is written in an expression.

use mhtml_syntax::{Placeholder, Shape};
use once_cell::race::OnceBox;

use super::Definition;
use super::parameter::Takes;
use crate::error::Result;
use crate::run::{Block, Session, Site};
use crate::value::Value;

impl Definition {
    /// Whether a parameter or a placeholder gets the positional argument at `position`.
    pub(super) fn takes_word(&self, position: usize) -> bool {
        let template = &self.header.template;
        // The body of a simple tag is its arguments.
        let is_simple = self.shape() == Shape::Simple;
        let by_parameter = template.parameters.iter().any(|parameter| match parameter.takes {
            Takes::Word(own) => own == position,
            Takes::Rest(from) => from <= position,
            Takes::Attributes => true,
            Takes::Body => is_simple,
            Takes::Keyword => false,
        });
        by_parameter
            || template.placeholders.iter().any(|(_, placeholder)| match placeholder {
                Placeholder::Word(own) | Placeholder::WordOrEscape(own) => *own == position,
                Placeholder::Attributes => true,
                Placeholder::Percent => false,
                _ => is_simple,
            })
    }

    /// Fails if an argument at `site` is for no parameter.
    #[inline]
    pub(super) fn check_call(&self, site: &Site) -> Result<()> {
        let parameters = &self.header.template.parameters;
        let keywords =
            || parameters.iter().filter(|it| it.takes == Takes::Keyword).map(|it| &it.key.name);
        if site.positional.len().checked_sub(1).is_some_and(|last| !self.takes_word(last)) {
            let most =
                (0..site.positional.len()).rfind(|it| self.takes_word(*it)).map_or(0, |it| it + 1);
            let words = Vec::from_iter(self.parameters().iter().map(|it| it.as_str())).join(" ");
            let hint = format!("it takes {}", if words.is_empty() { "none" } else { &words });
            return site.check_count(0, most).map_err(|error| error.with_hint(hint));
        }
        let is_for_parameters = site.keywords.is_empty()
            || site.keywords.len()
                == keywords().filter(|name| site.keyword(name).is_some()).count();
        if is_for_parameters {
            return Ok(());
        }
        site.check_keywords(&Vec::from_iter(keywords().map(|name| name.to_lowercase())))
    }

    /// Whether a call looks at how its arguments are written.
    pub(super) fn reads_source(&self) -> bool {
        let template = &self.header.template;
        template.needs_preparing || template.parameters.iter().any(|it| !it.evaluated)
    }
}

impl Session {
    /// Evaluates the arguments first, so that the definition pastes their values and not their source.
    #[inline(never)]
    pub(super) fn invoke_with_values(
        &mut self,
        definition: &Definition,
        site: &Site,
    ) -> Result<Value> {
        let evaluated = site.arguments().map(|(keyword, argument)| {
            let (value, opener) = (self.evaluate(argument)?, site.opener.clone());
            Ok((keyword.cloned(), Block::given(value, opener.source, opener.span)))
        });
        let arguments = evaluated.collect::<Result<Vec<_>>>()?;
        self.invoke(definition, &site.with_arguments(arguments.into_iter()), &OnceBox::new())
    }
}

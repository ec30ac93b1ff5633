//! A call of a user tag that is written in an expression.

use mhtml_syntax::{Placeholder, Shape};
use once_cell::race::OnceBox;

use super::Definition;
use super::parameter::Takes;
use crate::error::Result;
use crate::run::{Block, Call, Session, Site};
use crate::source::SourceText;
use crate::value::{Text, Value};
use crate::vars::{Ref, Variable};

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
    fn check_call(&self, site: &Site) -> Result<()> {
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
            || self.takes_attributes()
            || site.keywords.len()
                == keywords().filter(|name| site.keyword(name).is_some()).count();
        if is_for_parameters {
            return Ok(());
        }
        site.check_keywords(&Vec::from_iter(keywords().map(|name| name.to_lowercase())))
    }

    fn takes_attributes(&self) -> bool {
        let template = &self.header.template;
        template.parameters.iter().any(|it| it.takes == Takes::Attributes)
            || template.placeholders.iter().any(|(_, it)| *it == Placeholder::Attributes)
    }
}

impl Session {
    /// The result of a call in an expression, unless that can be made as any other is.
    #[inline(never)]
    pub(super) fn invoke_in_expression(
        &mut self,
        definition: &Definition,
        site: &Site,
    ) -> Option<Result<Value>> {
        if let Err(error) = definition.check_call(site) {
            return Some(Err(error));
        }
        let pastes = !definition.header.template.placeholders.is_empty();
        pastes.then(|| self.invoke_with_values(definition, site))
    }

    /// Evaluates the arguments first, and has the definition paste the names of variables that hold
    /// them. Pasted as text they would be read again, and pasted as source they would see its parameters.
    #[inline(never)]
    fn invoke_with_values(&mut self, definition: &Definition, site: &Site) -> Result<Value> {
        let (mut bindings, mut arguments) = (Vec::new(), Vec::new());
        for (position, (keyword, argument)) in site.arguments().enumerate() {
            let name = format!("mhtml-argument::at-{}-{position}", self.meter.depth());
            let source = SourceText::computed(Text::source(&format!("<$ {name}>")));
            bindings
                .push((Ref::whole(&Text::source(&name)), Variable::new(self.evaluate(argument)?)?));
            arguments.push((keyword.cloned(), Block::whole(source, 0)));
        }
        let site = site.with_arguments(arguments.into_iter());
        Call::new(self, &site)
            .with_bindings(bindings, |call| call.session.invoke(definition, &site, &OnceBox::new()))
    }
}

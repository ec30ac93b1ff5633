//! The tags that a distribution has outside its sections: functions, and those of its preludes.

use mhtml_eval::{Callable, Definition, Engine, Package, Result, Shape, Text};

use super::form_of;

/// What can be said of such a tag.
pub(super) struct Defined {
    pub(super) name: String,
    pub(super) form: String,
    /// The comments at the start of its text.
    pub(super) documentation: String,
}

impl Defined {
    pub(super) fn functions(engine: &Engine) -> impl Iterator<Item = Self> {
        engine.function_names().map(|name| Self {
            name: name.to_lowercase(),
            form: form_of(name, "...", Shape::Simple),
            documentation: "A function of this program.".to_owned(),
        })
    }

    pub(super) fn in_preludes(engine: &Engine) -> Result<Vec<Self>> {
        // Comments are kept only on request, so the preludes run again after one.
        let (mut session, mut all) = (engine.session(), Vec::new());
        session.set("mhtml::gather-documentation", true)?;
        engine.preludes().iter().try_for_each(|prelude| session.run(prelude))?;
        session.act(|call| {
            for (_, variable) in call.variables(&Package::user_tags())? {
                if let Some(Callable::User(definition)) = variable.as_callable() {
                    all.push(Self::of(definition));
                }
            }
            Ok(())
        })?;
        Ok(all)
    }

    fn of(definition: &Definition) -> Self {
        let name = definition.name().to_lowercase();
        let parameters = Vec::from_iter(definition.parameters().iter().map(Text::as_str));
        let comments = Vec::from_iter(definition.documentation().lines().map(str::trim));
        let documentation = comments.join(" ") + " Defined in a prelude.";
        Self {
            form: form_of(&name, &parameters.join(" "), definition.shape()),
            documentation: documentation.trim_start().to_owned(),
            name,
        }
    }
}

#[cfg(all(test, feature = "macros", feature = "pages"))]
mod tests {
    use mhtml_eval::Page;

    use super::*;

    #[test]
    fn a_prelude_that_needs_a_grant_fails() {
        let count = |prelude| {
            Defined::in_preludes(&mhtml_stdlib::builder().prelude(Page::new("p", prelude)).build())
                .map(|all| all.len())
                .ok()
        };
        assert_eq!([count("<defun a>b</defun>"), count("<include tags.mhtml>")], [Some(1), None]);
    }
}

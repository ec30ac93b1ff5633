//! The node of an expression, whose value keeps its type wherever it goes.

use super::node::Runner;
use super::{Call, Node, Session, Site, Test};
use crate::error::Result;
use crate::limits::steps;
use crate::output::Literal;
use crate::source::{Extent, Source};
use crate::value::{Outcome, Repr, Text, Value};
use crate::vars::Peek;

/// So many constants are looked through for each value that is printed.
const MOST_LITERALS: usize = 8;

/// What a tag such as `<$ ...>` works out. See [`Site::express`].
pub trait Expression: Send + Sync + 'static {
    /// The value. It must write nothing.
    fn value(&self, call: &mut Call<'_>) -> Result<Value>;

    /// The value for a tag that tests it and may pass it on, as `or` does.
    fn tested_value(&self, call: &mut Call<'_>) -> Result<Value>;

    /// Whether a test takes it for true.
    fn holds(&self, call: &mut Call<'_>) -> Result<bool>;

    /// What is printed for the value. For a list or a record that is a [`Collection`](crate::Kind::Collection).
    fn printed(&self, call: &mut Call<'_>) -> Result<Value>;

    /// The value, if that is at hand and is printed as it is. This saves a copy.
    fn peek<'v>(&'v self, variables: Peek<'v>) -> Option<&'v Value>;

    /// What [`value`](Self::value) would give, if that is at hand.
    fn peek_value(&self, variables: Peek<'_>) -> Option<Value>;

    /// What [`holds`](Self::holds) would give, if that is at hand.
    fn peek_truth(&self, variables: Peek<'_>) -> Option<bool>;
}

impl Site {
    /// The node that gives the value of `expression`. Unlike the result of any other node, that is
    /// stored as all of a variable, and in a script it is written with its type.
    ///
    /// If [`Expression::peek`] gives one of the `constants`, it is printed as fast as the page's own text.
    pub fn express(self, expression: impl Expression, constants: &[Text]) -> Node {
        let literal = |text: &Text| {
            let extent = Extent { source: Source::computed(text.clone()), span: 0..text.len() };
            Some((text.clone(), Literal::new(extent)?))
        };
        let literals = constants.iter().take(MOST_LITERALS).filter_map(literal).collect();
        Node(Box::new(Expressed { site: self, expression, literals }))
    }
}

struct Expressed<E> {
    site: Site,
    expression: E,
    literals: Box<[(Text, Literal)]>,
}

impl<E: Expression> Expressed<E> {
    #[inline(always)]
    fn ask(
        &self,
        session: &mut Session,
        ask: impl FnOnce(&mut Call<'_>) -> Result<Value>,
    ) -> Outcome {
        if !session.admits_call() {
            return self.ask_after_checks(session, ask);
        }
        ask(&mut Call::new(session, &self.site)).map_err(|error| self.site.blame(error)).into()
    }

    #[cold]
    #[inline(never)]
    fn ask_after_checks(
        &self,
        session: &mut Session,
        ask: impl FnOnce(&mut Call<'_>) -> Result<Value>,
    ) -> Outcome {
        let asked =
            steps::start_batch(1).and_then(|()| Call::new(session, &self.site).with_stack(ask));
        asked.map_err(|error| self.site.blame(error)).into()
    }

    #[inline(never)]
    fn print(&self, session: &mut Session) -> Outcome {
        self.ask(
            session,
            #[inline(always)]
            |call| {
                let value = self.expression.printed(call)?;
                let written = call.session.out.write_typed(&value, &self.site.opener);
                value.discard();
                written.map(|()| Value::EMPTY)
            },
        )
    }

    #[inline(never)]
    fn evaluate(&self, session: &mut Session) -> Outcome {
        self.ask(
            session,
            #[inline(always)]
            |call| self.expression.value(call),
        )
    }

    #[inline(never)]
    fn pass_on(&self, session: &mut Session) -> Outcome {
        self.value(session)
    }

    #[inline(never)]
    fn decide(&self, session: &mut Session, test: Test) -> Outcome {
        session.expressions = session.expressions.wrapping_add(matches!(test, Test::Value).into());
        self.ask(session, |call| match test {
            Test::Truth => self.expression.holds(call).map(Value::from),
            Test::Value => self.expression.tested_value(call),
        })
    }

    #[inline(always)]
    fn literal(&self, value: &Value) -> Option<&Literal> {
        let is_it = |text: &Text| matches!(&value.0, Repr::Text(it) if it.is_same(text));
        self.literals.iter().find(|(text, _)| is_it(text)).map(|(_, literal)| literal)
    }
}

impl<E: Expression> Runner for Expressed<E> {
    fn run(&self, session: &mut Session) -> Outcome {
        if !session.out.is_in_html() {
            if session.out.is_awaiting_value() && self.site.is_last {
                return self.pass_on(session);
            }
            session.expressions = session.expressions.wrapping_add(1);
        }
        let written = match self.expression.peek(Peek(&session.vars)) {
            Some(value) if !value.is_collection() && steps::try_take() => match self.literal(value)
            {
                Some(literal) if session.out.is_in_html() => session.out.write_literal(literal),
                _ => session.out.write_typed(value, &self.site.opener),
            },
            _ => return self.print(session),
        };
        written.map_or_else(|error| Outcome::Failure(self.site.blame(error)), |()| Outcome::Empty)
    }

    #[inline(always)]
    fn value(&self, session: &mut Session) -> Outcome {
        session.expressions = session.expressions.wrapping_add(1);
        match self.expression.peek_value(Peek(&session.vars)) {
            Some(value) if steps::try_take() => Ok(value).into(),
            _ => self.evaluate(session),
        }
    }

    fn test(&self, session: &mut Session, test: Test) -> Outcome {
        match matches!(test, Test::Truth)
            .then(|| self.expression.peek_truth(Peek(&session.vars)))
            .flatten()
        {
            Some(holds) if steps::try_take() => Ok(holds.into()).into(),
            _ => self.decide(session, test),
        }
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl Call<'_> {
    /// Runs `work` with as much stack as a tag starts with. A tag that recurses deeply calls this
    /// every few levels.
    pub fn with_stack<T>(&mut self, work: impl FnOnce(&mut Call<'_>) -> Result<T>) -> Result<T> {
        if !self.session.meter.is_stack_low() {
            return work(self);
        }
        let (site, saw_data, expressions) = (self.site, &self.saw_data, self.expressions);
        self.session.with_new_stack(|session| {
            let mut call = Call { session, site, saw_data: saw_data.clone(), expressions };
            let result = work(&mut call);
            saw_data.set(call.saw_data.get());
            result
        })
    }
}

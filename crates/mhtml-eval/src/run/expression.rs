//! The node of an expression, whose value keeps its type wherever it goes.

use super::node::Runner;
use super::{Call, Node, Session, Site, Test};
use crate::error::Result;
use crate::limits::steps;
use crate::value::{Outcome, Value};
use crate::vars::Peek;

/// What a tag such as `<$ ...>` works out. See [`Site::express`].
pub trait Expression: Send + Sync + 'static {
    /// The value. It must write nothing.
    fn value(&self, call: &mut Call<'_>) -> Result<Value>;

    /// The value for a tag that tests it and may pass it on, as `or` does.
    fn tested_value(&self, call: &mut Call<'_>) -> Result<Value>;

    /// Whether a test takes it for true.
    fn holds(&self, call: &mut Call<'_>) -> Result<bool>;

    /// What is printed for a value that is a list or a record.
    fn spell(&self, call: &mut Call<'_>, collection: &Value) -> Result<Value>;

    /// What is printed for the value, if that is at hand. This saves a copy.
    fn peek<'v>(&'v self, _variables: Peek<'v>) -> Option<&'v Value> {
        None
    }
}

impl Site {
    /// The node that gives the value of `expression`. Unlike the result of any other node, that is
    /// stored as all of a variable, and in a script it is written with its type.
    pub fn express(self, expression: impl Expression) -> Node {
        Node(Box::new(Expressed { site: self, expression }))
    }
}

struct Expressed<E> {
    site: Site,
    expression: E,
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
        self.ask(session, |call| {
            let value = match self.expression.value(call)? {
                value if value.is_collection() => self.expression.spell(call, &value)?,
                value => value,
            };
            call.session.out.write_typed(&value, &self.site.opener).map(|()| Value::EMPTY)
        })
    }
}

impl<E: Expression> Runner for Expressed<E> {
    fn run(&self, session: &mut Session) -> Outcome {
        if session.out.is_awaiting_value() && self.site.is_last {
            return self.value(session);
        }
        session.expressions = session.expressions.wrapping_add(1);
        match self.expression.peek(Peek(&session.vars)) {
            Some(value) if !value.is_collection() && steps::try_take() => {
                match session.out.write_typed(value, &self.site.opener) {
                    Ok(()) => Outcome::Empty,
                    Err(error) => Outcome::Failure(self.site.blame(error)),
                }
            }
            _ => self.print(session),
        }
    }

    #[inline(never)]
    fn value(&self, session: &mut Session) -> Outcome {
        session.expressions = session.expressions.wrapping_add(1);
        self.ask(
            session,
            #[inline(always)]
            |call| self.expression.value(call),
        )
    }

    fn test(&self, session: &mut Session, test: Test) -> Outcome {
        match test {
            Test::Truth => self.ask(
                session,
                #[inline(always)]
                |call| self.expression.holds(call).map(Value::from),
            ),
            Test::Value => {
                session.expressions = session.expressions.wrapping_add(1);
                self.ask(session, |call| self.expression.tested_value(call))
            }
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

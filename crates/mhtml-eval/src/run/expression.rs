//! The node of an expression, whose value keeps its type wherever it goes.

use super::node::RunNode;
use super::{Call, Node, Session, Site, Test};
use crate::error::Result;
use crate::limits::steps;
use crate::output::{Literal, OutputWriter};
use crate::source::{Extent, SourceText};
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

    /// As [`value`](Self::value), for a variable that may be about to get it. A long text is
    /// [written](Call::write) in its parts, so that it can grow in place.
    fn result(&self, call: &mut Call<'_>) -> Result<Value>;

    /// The texts that its [`Shortcut`] chooses among. Each is printed as fast as the page's own text.
    fn constants(&self) -> Vec<Text>;
}

/// What an [`Expression`] would give, where that can neither fail nor change anything. Each method
/// gives `None` to leave the work to the expression.
pub trait Shortcut: Send + Sync + 'static {
    /// The value, if something holds it.
    #[inline(always)]
    fn value<'v>(&'v self, _: Peek<'v>) -> Option<&'v Value> {
        None
    }

    /// The integer that it calculates.
    #[inline(always)]
    fn integer(&self, _: Peek<'_>) -> Option<i64> {
        None
    }

    /// Whether a test takes it for true.
    #[inline(always)]
    fn holds(&self, _: Peek<'_>) -> Option<bool> {
        None
    }
}

/// No shortcut.
impl Shortcut for () {}

impl Site {
    /// The node that gives the value of `expression`. Unlike the result of any other node, that is
    /// stored as all of a variable, and in a script it is written with its type.
    pub fn express<E: Expression>(self, expression: E, shortcut: impl Shortcut) -> Node {
        let literal = |text: Text| {
            let extent = Extent { source: SourceText::computed(text.clone()), span: 0..text.len() };
            Some((text, Literal::new(extent)?))
        };
        let literals =
            expression.constants().into_iter().take(MOST_LITERALS).filter_map(literal).collect();
        let is_optimized = self.is_optimized;
        let full = Evaluator { site: self, expression, literals };
        Node(if is_optimized {
            Box::new(Expressed { full, shortcut })
        } else {
            Box::new(Expressed { full, shortcut: () })
        })
    }
}

struct Expressed<E, S> {
    shortcut: S,
    full: Evaluator<E>,
}

/// All of the node that is the same for any shortcut.
struct Evaluator<E> {
    site: Site,
    expression: E,
    literals: Box<[(Text, Literal)]>,
}

impl<E: Expression, S: Shortcut> Expressed<E, S> {
    #[inline(always)]
    fn quick_value(&self, session: &mut Session) -> Option<Outcome> {
        session.count_expression();
        let variables = Peek(&session.vars);
        // A text and a `true` that the page has stored may first have to be given their types.
        let integer = match self.shortcut.value(variables).map(|value| &value.0) {
            Some(Repr::Integer(integer)) => *integer,
            Some(Repr::Zero) => 0,
            Some(Repr::Text(text)) if text.has_data() => {
                return steps::try_take().then(|| Outcome::Text(text.clone()));
            }
            Some(Repr::Record(record)) => {
                return steps::try_take().then(|| Outcome::Record(record.clone()));
            }
            Some(Repr::List(list)) => {
                return steps::try_take().then(|| Outcome::List(list.clone()));
            }
            Some(_) => return None,
            None => self.shortcut.integer(variables)?,
        };
        steps::try_take()
            .then(|| if integer == 0 { Outcome::Zero } else { Outcome::Integer(integer) })
    }

    #[inline(never)]
    fn result(&self, session: &mut Session) -> Outcome {
        self.quick_value(session).unwrap_or_else(|| self.full.result(session))
    }
}

impl<E: Expression, S: Shortcut> RunNode for Expressed<E, S> {
    fn run(&self, session: &mut Session) -> Outcome {
        if !session.out.is_in_html() {
            if session.out.is_awaiting_value() && self.full.site.is_last {
                return self.result(session);
            }
            session.count_expression();
        }
        let variables = Peek(&session.vars);
        let written = if let Some(value) = self.shortcut.value(variables) {
            match &value.0 {
                _ if !steps::try_take() => return self.full.print(session),
                Repr::Text(text)
                    if !self.full.literals.is_empty()
                        && let Some(literal) = self.full.literal(text, &session.out) =>
                {
                    session.out.write_literal(literal)
                }
                _ => session.out.write_typed(value, &self.full.site.opener),
            }
        } else {
            match self.shortcut.integer(variables) {
                Some(integer) if steps::try_take() => session.out.write_integer(integer),
                _ => return self.full.print(session),
            }
        };
        written
            .map_or_else(|error| Outcome::Failure(self.full.site.blame(error)), |()| Outcome::Empty)
    }

    fn value(&self, session: &mut Session) -> Outcome {
        self.quick_value(session).unwrap_or_else(|| self.full.value(session))
    }

    fn test(&self, session: &mut Session, test: Test) -> Outcome {
        if let Test::Truth = test
            && let Some(holds) = self.shortcut.holds(Peek(&session.vars))
            && steps::try_take()
        {
            return Ok(holds.into()).into();
        }
        self.full.test(session, test)
    }

    fn site(&self) -> &Site {
        &self.full.site
    }
}

impl<E: Expression> Evaluator<E> {
    #[inline(never)]
    fn literal(&self, text: &Text, out: &OutputWriter) -> Option<&Literal> {
        let (_, literal) = self.literals.iter().find(|(it, _)| it.is_same(text))?;
        out.leads_to_html().then_some(literal)
    }

    #[inline(never)]
    fn print(&self, session: &mut Session) -> Outcome {
        self.ask(
            session,
            #[inline(always)]
            |call| {
                let value = self.expression.value(call)?;
                let written = call.session.out.write_typed(&value, &self.site.opener);
                value.discard();
                written.map(|()| Value::EMPTY)
            },
        )
    }

    #[inline(never)]
    fn value(&self, session: &mut Session) -> Outcome {
        self.ask(
            session,
            #[inline(always)]
            |call| self.expression.value(call),
        )
    }

    #[inline(never)]
    fn result(&self, session: &mut Session) -> Outcome {
        self.ask(
            session,
            #[inline(always)]
            |call| self.expression.result(call),
        )
    }

    #[inline(never)]
    fn test(&self, session: &mut Session, test: Test) -> Outcome {
        self.ask(session, |call| match test {
            Test::Truth => self.expression.holds(call).map(Value::from),
            Test::Value => {
                call.session.count_expression();
                self.expression.tested_value(call)
            }
        })
    }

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
}

impl Session {
    #[inline(always)]
    fn count_expression(&mut self) {
        self.expressions = self.expressions.wrapping_add(1);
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

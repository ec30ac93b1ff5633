//! A call that is written in an expression, as in `pad(name, 8)`.
//!
//! It is made as `<pad <$ name> 8>` would be, by the tag's own node. Where the tag wants the name of a
//! variable, it gets that of one which holds the value for the length of the call.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mhtml_syntax::Shape;
use once_cell::race::OnceBox;

use super::vocabulary::NameMeaning;
use super::{Access, Block, Call, Node, Role, Session, Site, Tag};
use crate::error::{Error, Result, suggestion};
use crate::source::{SourceBuilder, SourceText};
use crate::value::{Kind, Name, Repr, Text, Value};
use crate::vars::{Ref, SourceDialect, Variable};

/// The package of the variables that stand for values.
const ARGUMENTS: &str = "*arguments*";

/// No session has this fingerprint.
const NEVER: u64 = u64::MAX;

/// One argument of an [`Invocation`]. Each range is of the bytes of the expression.
#[derive(Debug, Clone)]
pub struct InvocationArgument {
    /// The keyword, if it has one.
    pub keyword: Option<Range<usize>>,
    /// The expression that gives its value.
    pub span: Range<usize>,
    /// That value, if it is always the same.
    pub constant: Option<Value>,
}

/// A call in an expression, which [`Call::run_invocation`] makes. It is compiled once for each tag
/// that its name stands for.
#[derive(Debug)]
pub struct Invocation {
    site: Site,
    name: Name,
    first: OnceBox<Callee>,
}

#[derive(Debug)]
struct Callee {
    /// The fingerprint of the last vocabulary in which the name had this meaning.
    valid_for: AtomicU64,
    meaning: (NameMeaning, SourceDialect, u64),
    node: Node,
    variables: Vec<StandIn>,
    /// Which of those is the result.
    result: Option<usize>,
    decides: bool,
    alternative: OnceBox<Self>,
}

/// A variable that stands for an argument.
#[derive(Debug)]
struct StandIn {
    name: Ref<'static>,
    /// None if it was left out.
    argument: Option<Block>,
    is_array: bool,
}

/// The error for an expression that gives a record in place of an array, where it would pass for one
/// element.
#[cold]
pub(crate) fn record_for_array() -> Error {
    Error::new("this tag wants a list, but is given a record").with_hint(
        "record-keys(RECORD) lists the names of its fields, and <foreach-field> walks them",
    )
}

impl Invocation {
    /// The call at `span` of the expression `text`, whose tag has the `name` there.
    pub fn new(
        text: &Block,
        span: Range<usize>,
        name: Range<usize>,
        arguments: impl IntoIterator<Item = InvocationArgument>,
    ) -> Result<Self> {
        let in_source = |it: Range<usize>| text.span.start + it.start..text.span.start + it.end;
        let block = |InvocationArgument { keyword, span, constant }| {
            let value = match constant {
                Some(value) => Block::given(value, text.source.clone(), in_source(span)),
                None => {
                    let mut source = SourceBuilder::default();
                    source.insert(&"<$ ".into())?;
                    source.copy(&text.source, in_source(span))?;
                    source.insert(&">".into())?;
                    Block::whole(source.finish(), text.depth)
                }
            };
            Ok((keyword.map(|it| text.part(it)), value))
        };
        let arguments = arguments.into_iter().map(block).collect::<Result<Vec<_>>>()?;
        let site =
            Site::in_expression(text, in_source(span), in_source(name), arguments.into_iter());
        Ok(Self { name: Name::new(site.name()), site, first: OnceBox::new() })
    }
}

impl Call<'_> {
    /// Makes a call that is written in an expression, and gives its result. It is an error if no simple
    /// tag has its name, or if its arguments do not fit the tag.
    #[inline(always)]
    pub fn run_invocation(&mut self, invocation: &Invocation) -> Result<Value> {
        let fingerprint = self.session.vars.quick_fingerprint();
        let callee = match invocation.first.get() {
            Some(callee) if callee.valid_for.load(Relaxed) == fingerprint => callee,
            _ => self.session.callee(invocation).map_err(|error| invocation.site.blame(error))?,
        };
        if callee.variables.is_empty() && !callee.decides {
            return callee.node.0.value(self.session).into_result();
        }
        callee.run(self).map_err(|error| invocation.site.blame(error))
    }
}

impl Callee {
    #[inline(never)]
    fn run(&self, call: &mut Call<'_>) -> Result<Value> {
        let value = self.bind_and_run(call, 0)?;
        Ok(match value.0 {
            Repr::Empty if self.decides => Text::of(Kind::Literal, "").into(),
            _ => value,
        })
    }

    #[inline(never)]
    fn bind_more(&self, call: &mut Call<'_>, first: usize) -> Result<Value> {
        call.with_stack(|call| self.bind_and_run(call, first))
    }

    /// Binds the variables from the `first` on.
    #[inline(always)]
    fn bind_and_run(&self, call: &mut Call<'_>, first: usize) -> Result<Value> {
        let Some(StandIn { name, argument, is_array }) = self.variables.get(first) else {
            return self.node.0.value(call.session).into_result();
        };
        let mut variable = match argument {
            Some(argument) => match call.session.evaluate(argument)? {
                Value(Repr::Binary(bytes)) => bytes.into(),
                Value(Repr::Record(_)) if *is_array => return Err(record_for_array()),
                value => Variable::new(value)?,
            },
            None => Variable::ABSENT,
        };
        call.session.vars.exchange_in_package(name.get(), &mut variable);
        let mut result = match first {
            _ if first + 1 == self.variables.len() => self.node.0.value(call.session).into_result(),
            _ => self.bind_more(call, first + 1),
        };
        if self.result == Some(first) {
            let null = || Text::of(Kind::Null, "").into();
            result = result.map(|_| call.session.vars.whole(name.get()).unwrap_or_else(null));
        }
        call.session.vars.exchange_in_package(name.get(), &mut variable);
        result
    }
}

impl Session {
    /// What the name stands for now.
    #[cold]
    fn callee<'a>(&mut self, invocation: &'a Invocation) -> Result<&'a Callee> {
        let (fingerprint, dialect) = self.vars.fingerprint();
        let name = invocation.site.name();
        let meaning = match self.meaning(&invocation.name) {
            Some((meaning, Shape::Simple | Shape::Weak | Shape::Mention)) => meaning,
            Some(_) => {
                return Err(Error::new(format!(
                    "<{name}> has a body, and so cannot be called in an expression"
                ))
                .with_hint(format!("write it as <{name} ...>...</{name}>")));
            }
            None => {
                let error = Error::new(format!("there is no tag <{name}> to call"));
                return Err(error.with_any_hint(suggestion(name, &self.tag_names())));
            }
        };
        let (meaning, mut link) =
            ((meaning, dialect, self.engine.0.builtins.stamp), &invocation.first);
        loop {
            let callee =
                link.get_or_try_init(|| self.compile_callee(invocation, meaning).map(Box::new))?;
            if callee.meaning == meaning {
                callee.valid_for.store(fingerprint, Relaxed);
                return Ok(callee);
            }
            link = &callee.alternative;
        }
    }

    fn compile_callee(
        &self,
        invocation: &Invocation,
        meaning: (NameMeaning, SourceDialect, u64),
    ) -> Result<Callee> {
        let Invocation { site, name, .. } = invocation;
        let tag = if let NameMeaning::Builtin(tag) = meaning.0 { Some(tag) } else { None };
        let (mut variables, mut result, mut arguments) = (Vec::new(), None, Vec::new());
        let mut stand_in = |argument: Option<&Block>, is_result: bool, is_array: bool| {
            let name = Text::source(&format!("{ARGUMENTS}::{}", variables.len()));
            result = result.or(is_result.then_some(variables.len()));
            variables.push(StandIn {
                name: Ref::whole(&name),
                argument: argument.cloned(),
                is_array,
            });
            Block::whole(SourceText::computed(name), 0)
        };
        for (keyword, value) in site.arguments() {
            let is_array = tag.zip(site.position(value)).is_some_and(|(tag, at)| tag.is_array(at));
            let value = match tag.and_then(|tag| site.access(tag, value)) {
                // The tag gets this through `Call::array_name`, which takes a value as it is.
                Some(Access::Reads) if is_array => value.clone(),
                Some(access @ (Access::Reads | Access::Changes)) => {
                    stand_in(Some(value), access == Access::Changes, is_array)
                }
                Some(Access::Sets) if !value.is_fixed() => {
                    let message = format!(
                        "<{}> sets a variable here, and wants its name in quotes",
                        site.name()
                    );
                    return Err(Error::new(message).with_hint(
                        "to make a list from another, write [x * 2 for x in xs if x > 0]",
                    ));
                }
                _ => value.clone(),
            };
            arguments.push((keyword.cloned(), value));
        }
        if tag.is_some_and(|tag| tag.access(site.positional.len()) == Some(Access::Sets)) {
            arguments.push((None, stand_in(None, true, false)));
        }
        let mut site = site.with_arguments(arguments.into_iter());
        (site.dialect, site.is_optimized) = (meaning.1, self.is_optimized());
        if let Some(tag) = tag {
            tag.check_call(&site)?;
            site.join_words(tag.cut)?;
        }
        Ok(Callee {
            valid_for: AtomicU64::new(NEVER),
            decides: site.name().ends_with('?')
                || matches!(tag.and_then(Tag::declared_role), Some(Role::Decides)),
            node: self.compile(meaning.0, name.clone(), site, meaning.1),
            meaning,
            variables,
            result,
            alternative: OnceBox::new(),
        })
    }
}

//! From a call site to its plan.

use mhtml_syntax::{Homonym, Memo, Shape, Token, Vocabulary};

use super::formula::MOST_ARGUMENTS;
use super::routine::Loans;
use super::{Fetch, Formula, Function, Intrinsic, Intrinsics, Operand, Place, Plan, Store, Work};
use crate::name::Name;
use crate::tree::{Callee, Site};
use crate::vars::{Builtins, Meaning};
use crate::{Block, Value};

/// Longer arguments and deeper nests are left to the tags. These bound the work and the stack that
/// compiling takes.
pub(super) const LONGEST_ARGUMENT: usize = 400;
const DEEPEST_NEST: usize = 12;
const MOST_OPERANDS: usize = 8;

/// Reads nested calls with the engine's own tags, whatever the page has defined: a plan says which
/// it [uses](Plan::uses), and is passed over while any of them is hidden.
pub(crate) struct Compiler<'a> {
    builtins: &'a Builtins,
    pub(super) variables: Variables<'a>,
    pub(super) uses: Intrinsics,
    pub(super) steps: u32,
    depth: usize,
}

/// Where the compiled code finds its variables.
pub(super) enum Variables<'a> {
    InPackages,
    /// In the text of a function, these are the only variables of its package.
    Parameters(&'a [Name]),
    /// In a routine, those that are read as integers, set or indexed are in the frame.
    Lent(&'a mut Loans),
}

impl<'a> Compiler<'a> {
    pub(super) fn new(builtins: &'a Builtins, variables: Variables<'a>) -> Self {
        Self { builtins, variables, uses: Intrinsics::default(), steps: 0, depth: 0 }
    }

    pub(crate) fn plan(builtins: &'a Builtins, site: &Site) -> Plan {
        let mut compiler = Self::new(builtins, Variables::InPackages);
        let (work, Self { uses, steps, .. }) = (compiler.builtin_call(site), compiler);
        work.map_or_else(Plan::default, |work| Plan { work, uses, steps })
    }

    pub(crate) fn function(
        builtins: &'a Builtins,
        parameters: &'a [Name],
        text: &Block,
    ) -> Option<Function> {
        let mut compiler = Self::new(builtins, Variables::Parameters(parameters));
        let (formula, Self { uses, steps, .. }) =
            (compiler.result(text)?.into_computed(), compiler);
        Some(Function { formula, arity: parameters.len(), uses, steps: steps + 1 })
    }

    /// Notes a call that the compiled code stands for.
    pub(super) fn count(&mut self, intrinsic: Intrinsic) {
        self.uses.add(Intrinsics::of(intrinsic));
        self.steps += 1;
    }

    fn builtin_call(&mut self, site: &Site) -> Option<Work> {
        use Intrinsic::*;

        let intrinsic = site.intrinsic()?;
        self.count(intrinsic);
        if intrinsic == Group {
            return Some(Work::Group);
        }
        if site.span().len() > 4 * LONGEST_ARGUMENT {
            return None;
        }
        if intrinsic == Set && site.positional.is_empty() {
            let stores = site.keywords.iter().map(|pair| self.store(&pair.name, &pair.value));
            return Some(Work::Set(stores.collect()));
        }
        let arguments = Some(&site.positional[..]).filter(|_| site.keywords.is_empty())?;
        match (intrinsic, arguments) {
            (Get, names) => self.get(names, false),
            (GetAndRescan, names) => self.get(names, true),
            (Increment, [name]) => Some(Work::Count(self.place(name)?, 1)),
            (Decrement, [name]) => Some(Work::Count(self.place(name)?, -1)),
            (Add, operands) => self.fold(operands, i64::checked_add),
            (Subtract, operands) => self.fold(operands, i64::checked_sub),
            (Multiply, operands) => self.fold(operands, i64::checked_mul),
            (Divide, operands) => self.fold(operands, i64::checked_div),
            (Remainder, operands) => self.fold(operands, i64::checked_rem),
            (Maximum, operands) => self.fold(operands, |a, b| Some(a.max(b))),
            (Minimum, operands) => self.fold(operands, |a, b| Some(a.min(b))),
            (Equal, [a, b]) => self.compare(a, b, i64::eq),
            (NotEqual, [a, b]) => self.compare(a, b, i64::ne),
            (Less, [a, b]) => self.compare(a, b, i64::lt),
            (LessOrEqual, [a, b]) => self.compare(a, b, i64::le),
            (Greater, [a, b]) => self.compare(b, a, i64::lt),
            (GreaterOrEqual, [a, b]) => self.compare(b, a, i64::le),
            (And, [_, ..]) => self.junction(false, arguments),
            (Or, [fetch, last]) if let Some(default) = last.constant() => {
                self.defaulted(fetch, default)
            }
            (Or, [_, ..]) => self.junction(true, arguments),
            (Not, [test]) => {
                let (test, _) = self.test(test)?;
                Some(test_work(
                    Formula::choice(test, Formula::Constant(0), Formula::Constant(1)),
                    true,
                ))
            }
            (If, [test, branches @ ..]) => self.choice(test, branches),
            (When, [test]) => self.choice(test, &[]),
            _ => None,
        }
    }

    fn get(&mut self, names: &[Block], rescans: bool) -> Option<Work> {
        Some(match names {
            [name] => Work::Get(Fetch { place: self.place(name)?, rescans }),
            _ => {
                let places = names.iter().map(|name| self.place(name)).collect::<Option<_>>()?;
                Work::Join { places, rescans }
            }
        })
    }

    /// The work of a block that is one call and nothing else.
    fn sole_call(&mut self, block: &Block) -> Option<Work> {
        let bytes = &block.source.bytes()[block.span.clone()];
        if !bytes.starts_with(b"<") || bytes.len() > LONGEST_ARGUMENT {
            return None;
        }
        let (work, end) = self.call_at(block, block.span.start)?;
        (end == block.span.end).then_some(work)
    }

    /// The work of the call that starts at an offset of a block, and the offset after it.
    pub(super) fn call_at(&mut self, block: &Block, at: usize) -> Option<(Work, usize)> {
        if block.source.text.has_data() || self.depth >= DEEPEST_NEST {
            return None;
        }
        let item = block.scanner(true).read(at, self, &Memo::default());
        let Token::Call(call) = item.token else { return None };
        let site = item.text.is_empty().then(|| Site::new(block, call, true))?.ok()?;
        self.depth += 1;
        let work = self.call(&site);
        self.depth -= 1;
        Some((work?, item.end))
    }

    pub(super) fn call(&mut self, site: &Site) -> Option<Work> {
        match &site.callee {
            Callee::User { key, .. }
                if site.positional.len() <= MOST_ARGUMENTS
                    && site.keywords.is_empty()
                    && site.body.is_none() =>
            {
                let arguments =
                    site.positional.iter().map(|it| self.result(it)).collect::<Option<_>>()?;
                Formula::call(key.clone(), arguments).map(integer_work)
            }
            _ => self.builtin_call(site),
        }
    }

    fn fold(
        &mut self,
        operands: &[Block],
        apply: impl Fn(i64, i64) -> Option<i64> + Copy + Send + Sync + 'static,
    ) -> Option<Work> {
        let (first, rest) =
            operands.split_first().filter(|_| (2..=MOST_OPERANDS).contains(&operands.len()))?;
        let first = self.operand(first)?;
        rest.iter()
            .try_fold(first, |left, right| Some(left.binary(self.operand(right)?, apply)))
            .map(integer_work)
    }

    fn compare(
        &mut self,
        left: &Block,
        right: &Block,
        holds: impl Fn(&i64, &i64) -> bool + Copy + Send + Sync + 'static,
    ) -> Option<Work> {
        let test = self
            .operand(left)?
            .binary(self.operand(right)?, move |a, b| Some(holds(&a, &b).into()));
        Some(test_work(test, true))
    }

    fn junction(&mut self, decisive: bool, tests: &[Block]) -> Option<Work> {
        let (tests, are_boolean): (_, Vec<_>) =
            tests.iter().map(|test| self.test(test)).collect::<Option<_>>()?;
        Some(test_work(Formula::junction(decisive, tests), !are_boolean.contains(&false)))
    }

    fn choice(&mut self, test: &Block, branches: &[Block]) -> Option<Work> {
        let (test, _) = self.test(test)?;
        // Only the steps that are sure to be taken count.
        let steps = self.steps;
        let results = match branches {
            [then, otherwise] => {
                self.result(then).and_then(|it| Some((it, self.result(otherwise)?)))
            }
            _ => None,
        };
        self.steps = steps;
        Some(match results {
            Some((then, otherwise)) => integer_work(Formula::choice(test, then, otherwise)),
            None => Work::Branch(test.into_computed()),
        })
    }

    /// The usual way to give a default: `<or <get-var NAME> CONSTANT>`.
    fn defaulted(&mut self, fetch: &Block, default: &Value) -> Option<Work> {
        let Work::Get(Fetch { place: Place::Local(key), .. }) = self.sole_call(fetch)? else {
            return None;
        };
        let default = if default.is_blank() { Value::EMPTY } else { default.clone() };
        Some(Work::Get(Fetch { place: Place::Defaulted(key, default), rescans: true }))
    }

    /// A block whose result is tested, and whether that is just `true` or nothing.
    pub(super) fn test(&mut self, block: &Block) -> Option<(Formula, bool)> {
        let is_set =
            |value: &Value| (!value.may_hold_source_tags()).then(|| (!value.is_blank()).into());
        match self.sole_call(block)? {
            Work::Test { test, is_boolean } => Some((Formula::Computed(test), is_boolean)),
            Work::Get(Fetch { place, .. }) if self.register(&place).is_some() => {
                Some((Formula::Constant(1), false))
            }
            Work::Get(Fetch { place, .. }) if self.is_reachable(&place) => {
                Some((place.read(is_set), false))
            }
            _ => None,
        }
    }

    /// A block whose result is passed on as it is, so that a variable that holds `007` will not do.
    pub(super) fn result(&mut self, block: &Block) -> Option<Formula> {
        self.integer(block, |place| place.read(Value::as_integer))
    }

    /// A block whose result is read as a number, unless it is the name of a variable.
    fn operand(&mut self, block: &Block) -> Option<Formula> {
        match block.source.bytes()[block.span.clone()].first()? {
            // A call or a numeral starts with one of these.
            b'<' | b'0'..=b'9' | b'+' | b'-' | b'.' | ..=b' ' => {
                self.integer(block, Formula::number_at)
            }
            _ => match self.place(block)? {
                // Arithmetic looks up only a name that is written out.
                Place::Computed { .. } => None,
                place => self.read(place, Formula::number_at),
            },
        }
    }

    /// An integer constant, or a call that gives an integer or whose variable is read by `fetch`.
    fn integer(&mut self, block: &Block, fetch: fn(Place) -> Formula) -> Option<Formula> {
        if let Some(constant) = block.constant() {
            return constant.as_integer().map(Formula::Constant);
        }
        match self.sole_call(block)? {
            Work::Integer(formula) => Some(Formula::Computed(formula)),
            Work::Get(Fetch { place, .. }) => self.read(place, fetch),
            _ => None,
        }
    }

    fn store(&mut self, name: &Block, value: &Block) -> Option<Store> {
        let steps = self.steps;
        let store = (|| Some(Store { place: self.place(name)?, operand: self.stored(value)? }))();
        if store.is_none() {
            self.steps = steps;
        }
        store
    }

    fn stored(&mut self, block: &Block) -> Option<Operand> {
        match block.constant() {
            Some(constant) if let Some(integer) = constant.as_integer() => {
                Some(Operand::Integer(Formula::Constant(integer).into_computed()))
            }
            Some(constant) => Some(Operand::Constant(constant.clone())),
            None => match self.sole_call(block)? {
                Work::Integer(formula) => Some(Operand::Integer(formula)),
                Work::Get(fetch) => Some(Operand::Fetched(fetch)),
                Work::Join { places, rescans: false } => Some(Operand::Joined(places)),
                _ => None,
            },
        }
    }
}

fn integer_work(formula: Formula) -> Work {
    Work::Integer(formula.into_computed())
}

fn test_work(test: Formula, is_boolean: bool) -> Work {
    Work::Test { test: test.into_computed(), is_boolean }
}

/// Any name that is not built in is taken for a function. Whether it is one shows when the plan
/// is tried.
impl Vocabulary for Compiler<'_> {
    type Tag = Meaning;

    fn lookup(&self, name: &[u8]) -> Option<(Meaning, Shape)> {
        Some(match self.builtins.tag(str::from_utf8(name).ok()?) {
            Some(tag) => (Meaning::Builtin(tag), tag.shape()),
            None => (Meaning::User { takes_keywords: false }, Shape::Simple),
        })
    }

    fn homonym(&self, meaning: &Meaning) -> Option<Homonym> {
        meaning.homonym()
    }
}

//! From the body of a loop to its routine.

use std::collections::BTreeSet;

use mhtml_syntax::{Memo, Token};

use super::{Item, Loans, Op, Routine};
use crate::Block;
use crate::ledger::Charge;
use crate::plan::compile::{Compiler, Variables};
use crate::plan::formula::REGISTERS;
use crate::plan::{Fetch, Intrinsic, Operand, Place, Store, Work};
use crate::tree::Site;
use crate::value::Literal;
use crate::vars::Vars;

/// These bound the work of compiling, and of one round.
const LONGEST_BODY: usize = 4096;
const DEEPEST_BRANCH: u16 = 8;

impl Routine {
    /// The routine of a loop under the present definitions, if it has one.
    pub(crate) fn new(vars: &Vars, test: Option<&Block>, body: &Block) -> Option<Self> {
        if body.span.len() > LONGEST_BODY || body.source.text.has_data() {
            return None;
        }
        // Which variables are borrowed shows only at the end, so the loop is compiled twice.
        let Loans { mut integers, arrays } = Self::with(Loans::default(), vars, test, body)?.loans;
        integers.0.retain(|(package, key)| arrays.position(package, key).is_none());
        let routine = Self::with(Loans { integers, arrays }, vars, test, body)?;
        (routine.loans.integers.0.len() <= REGISTERS).then_some(routine)
    }

    fn with(mut loans: Loans, vars: &Vars, test: Option<&Block>, body: &Block) -> Option<Self> {
        let (fingerprint, true) = vars.fingerprint() else { return None };
        let compiler = Compiler::new(vars.builtins(), Variables::Lent(&mut loans));
        let mut writer = Writer {
            compiler,
            vars,
            deepest: body.depth + DEEPEST_BRANCH,
            assigned: BTreeSet::new(),
        };
        let test = match test {
            Some(test) => Some(writer.compiler.test(test)?.0.into_computed()),
            None => None,
        };
        let (ops, Compiler { uses, steps, .. }) = (writer.block(Some(body))?, writer.compiler);
        let assigned = writer.assigned.into_iter().collect();
        let _charge = Charge::new(body.span.len() * size_of::<Op>() / 4);
        Some(Self {
            fingerprint,
            uses,
            steps: steps + 1,
            loans,
            assigned,
            test,
            body: ops,
            short_runs: 0.into(),
            _charge,
        })
    }
}

struct Writer<'a> {
    compiler: Compiler<'a>,
    vars: &'a Vars,
    deepest: u16,
    assigned: BTreeSet<usize>,
}

/// The operations of one block. Text is put off past those that write nothing, so that it can be
/// joined to the next.
#[derive(Default)]
struct Ops {
    list: Vec<Op>,
    text: String,
}

impl Ops {
    fn push(&mut self, op: Op) {
        if !matches!(op, Op::Assign(..) | Op::Count(..) | Op::Store { .. }) {
            self.flush();
        }
        self.list.push(op);
    }

    fn flush(&mut self) {
        let text = std::mem::take(&mut self.text);
        if !text.is_empty() {
            self.list.push(Literal::new(&text).map_or_else(|| Op::Text(text.into()), Op::Literal));
        }
    }
}

impl Writer<'_> {
    fn block(&mut self, block: Option<&Block>) -> Option<Box<[Op]>> {
        let Some(block) = block else { return Some(Box::default()) };
        if block.depth > self.deepest {
            return None;
        }
        let (mut ops, mut at) = (Ops::default(), block.span.start);
        while at < block.span.end {
            let item = block.scanner(true).read(at, self.vars, &Memo::default());
            ops.text.push_str(&block.source.text[item.text]);
            match item.token {
                Token::Call(call) => self.call(Site::new(block, call, true).ok()?, &mut ops)?,
                Token::End | Token::Comment => {}
                _ => return None,
            }
            at = item.end;
        }
        ops.flush();
        Some(ops.list.into())
    }

    fn call(&mut self, site: Site, ops: &mut Ops) -> Option<()> {
        let words = Some(&site.positional[..]).filter(|_| site.keywords.is_empty());
        let op = match (site.intrinsic(), words) {
            (Some(Intrinsic::If), Some([test, branches @ ..])) => {
                self.compiler.count(Intrinsic::If);
                self.branch(test, branches.first(), branches.get(1))?
            }
            (Some(Intrinsic::When), Some([test])) => {
                self.compiler.count(Intrinsic::When);
                self.branch(test, site.body.as_deref(), None)?
            }
            _ => match self.compiler.call(&site)? {
                Work::Integer(formula) => Op::WriteInteger(formula),
                Work::Get(fetch) => self.write(fetch, site),
                Work::Count(place, amount) => Op::Count(self.target(&place)?, amount),
                Work::Set(stores) => {
                    for store in stores {
                        ops.push(self.store(store?)?);
                    }
                    return Some(());
                }
                _ => return None,
            },
        };
        ops.push(op);
        Some(())
    }

    fn branch(&mut self, test: &Block, then: Option<&Block>, other: Option<&Block>) -> Option<Op> {
        let (test, steps) = (self.compiler.test(test)?.0.into_computed(), self.compiler.steps);
        let op = Op::Branch { test, then: self.block(then)?, otherwise: self.block(other)? };
        self.compiler.steps = steps;
        Some(op)
    }

    fn write(&self, fetch: Fetch, site: Site) -> Op {
        match self.compiler.register(&fetch.place) {
            Some(register) => Op::WriteRegister(register),
            None => Op::WriteValue(fetch, Box::new(site)),
        }
    }

    /// The register of a place that the body changes.
    fn target(&mut self, place: &Place) -> Option<usize> {
        let register = self.compiler.borrow_integer(place)?;
        self.assigned.insert(register);
        Some(register)
    }

    fn store(&mut self, Store { place, operand }: Store) -> Option<Op> {
        let item = match operand {
            Operand::Integer(formula) => Item::Integer(formula),
            Operand::Constant(value) => Item::Constant(value),
            Operand::Joined(_) => return None,
            Operand::Fetched(fetch) => {
                Item::Integer(self.compiler.integer_at(fetch.place)?.into_computed())
            }
        };
        match (place, item) {
            (Place::Lent { array, index }, item) => Some(Op::Store { array, index, item }),
            (place, Item::Integer(formula)) => Some(Op::Assign(self.target(&place)?, formula)),
            (_, Item::Constant(_)) => None,
        }
    }
}

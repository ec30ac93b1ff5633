//! Carries out [plans](crate::plan). Whatever gives `None` has changed nothing.

use super::Session;
use super::assign::long_text;
use super::sink::Sink;
use crate::plan::{Computed, Fetch, Frame, Operand, Place, Plan, Scope, Store, Work};
use crate::tree::{Action, Code, Form, Site};
use crate::{Block, Call, Result, Text, Value};

impl Session {
    /// The call of a block that is one call and nothing else, if that has been read.
    #[inline(always)]
    pub(crate) fn sole_call<'a>(&self, code: &'a Code) -> Option<&'a Site> {
        let step = code.first.get()?;
        match &step.action {
            Action::Call(site)
                if step.is_whole && step.is_valid_for(self.vars.quick_fingerprint()) =>
            {
                Some(site)
            }
            _ => None,
        }
    }

    /// Whether a plan may be used now. If so, its steps have been counted.
    #[inline(always)]
    fn starts(&self, plan: &Plan) -> bool {
        !plan.uses.overlaps(self.vars.hidden_intrinsics()) && self.meter.spend(plan.steps)
    }

    /// Takes back the steps of a plan that has started, if it came to nothing.
    #[inline(always)]
    fn settle<T>(&self, plan: &Plan, outcome: Option<T>) -> Option<T> {
        if outcome.is_none() {
            self.meter.refund(plan.steps);
        }
        outcome
    }

    /// What `attempt` makes of a plan that only reads.
    #[inline(always)]
    fn try_plan<'a, T>(
        &'a self,
        plan: &Plan,
        attempt: impl FnOnce(Scope<'a>) -> Option<T>,
    ) -> Option<T> {
        if self.starts(plan) { self.settle(plan, attempt(Scope::new(self))) } else { None }
    }

    /// The result of a block where it lies, if the block is a constant or a plain fetch.
    #[inline(always)]
    pub(crate) fn peek<'a>(&'a self, block: &'a Block) -> Option<&'a Value> {
        match &block.form {
            Form::Constant(value, _) | Form::Given(value) => Some(value),
            Form::Code(code) => match &self.sole_call(code)?.plan {
                plan @ Plan { work: Work::Get(fetch), .. } => self.planned_fetch(plan, fetch),
                _ => None,
            },
        }
    }

    #[inline(always)]
    fn planned_fetch<'a>(&'a self, plan: &Plan, fetch: &'a Fetch) -> Option<&'a Value> {
        if self.starts(plan) { self.settle(plan, fetch.value(Scope::new(self))) } else { None }
    }

    /// The result of a call, if its plan can give it.
    #[inline(always)]
    pub(super) fn planned_value(&self, plan: &Plan) -> Option<Value> {
        match &plan.work {
            Work::Get(fetch) => self.planned_fetch(plan, fetch).cloned(),
            Work::Integer(formula) => self.try_plan(plan, formula).map(Value::from),
            Work::Test { test, is_boolean: true } => {
                self.try_plan(plan, test).map(|it| Value::from(it != 0))
            }
            Work::Join { places, rescans } => self.try_plan(plan, |scope| {
                let joined = Value::from(Place::join(places, scope)?);
                if *rescans && joined.may_hold_source_tags() { None } else { Some(joined) }
            }),
            _ => None,
        }
    }

    /// Whether the result of a call is not blank, if its plan can tell.
    #[inline(always)]
    pub(super) fn planned_test(&self, plan: &Plan) -> Option<bool> {
        let Work::Test { test, .. } = &plan.work else { return None };
        self.try_plan(plan, test).map(|it| it != 0)
    }

    /// The block that `block` stands for, if it is one call that only groups it.
    pub(super) fn grouped<'a>(&self, block: &'a Block) -> Option<&'a Block> {
        let Form::Code(code) = &block.form else { return None };
        let site = self.sole_call(code).filter(|site| matches!(site.plan.work, Work::Group))?;
        site.positional.first().filter(|_| self.starts(&site.plan))
    }

    /// The first value, and the text of the others, if `block` is one call that joins them.
    pub(super) fn joined(&self, block: &Block) -> Option<(Value, Text)> {
        let Form::Code(code) = &block.form else { return None };
        let plan = &self.sole_call(code)?.plan;
        let Work::Join { places, rescans: false } = &plan.work else { return None };
        let (first, rest) = places.split_first()?;
        self.try_plan(plan, |scope| Some((first.value(scope)?.clone(), Place::join(rest, scope)?)))
    }

    /// Makes a call, by its plan if that works.
    #[inline(always)]
    pub(crate) fn call(&mut self, site: &Site) -> Result<Value> {
        if matches!(site.plan.work, Work::None) {
            self.call_tag(site)
        } else {
            self.call_planned(site)
        }
    }

    #[inline(never)]
    fn call_planned(&mut self, site: &Site) -> Result<Value> {
        match &site.plan.work {
            Work::Set(_) | Work::Count(..) => self.emit_seldom(site).map(|()| Value::EMPTY),
            Work::Branch(test) if let Some(branch) = self.chosen(site, test) => {
                let result = branch.map_or(Ok(Value::EMPTY), |branch| self.run_block(branch));
                result.map_err(|error| site.blame(error))
            }
            _ if let Some(value) = self.planned_value(&site.plan) => Ok(value),
            _ => self.call_tag(site),
        }
    }

    /// The branch that a call's `test` chooses, which may be missing.
    #[inline(always)]
    fn chosen<'a>(&self, site: &'a Site, test: &Computed) -> Option<Option<&'a Block>> {
        // Only a call of the tag can find more stack.
        if self.meter.is_stack_low() {
            return None;
        }
        Some(match (self.try_plan(&site.plan, test)? != 0, site.body.as_deref()) {
            (holds, Some(body)) => holds.then_some(body),
            (holds, None) => site.positional.get(if holds { 1 } else { 2 }),
        })
    }

    #[inline(never)]
    fn emit_seldom(&mut self, site: &Site) -> Result<()> {
        self.emit_call(site)
    }

    /// Makes a call and writes its result, by its plan if that works.
    #[inline(always)]
    pub(super) fn emit_call(&mut self, site: &Site) -> Result<()> {
        let plan = &site.plan;
        let done = match &plan.work {
            Work::Set(stores) if self.starts(plan) => Some(self.set_each(site, stores)),
            Work::Count(place, amount) if self.starts(plan) => {
                let counted = self.count(place, *amount);
                self.settle(plan, counted).map(Ok)
            }
            Work::Get(fetch) if self.starts(plan) => {
                let written = self.write_fetched(fetch, site);
                self.settle(plan, written)
            }
            Work::Integer(formula) => {
                self.try_plan(plan, formula).map(|integer| self.out.tape.push_integer(integer))
            }
            Work::Branch(test) => {
                self.chosen(site, test).map(|branch| branch.map_or(Ok(()), |it| self.emit(it)))
            }
            _ => None,
        };
        match done {
            Some(result) => result.map_err(|error| site.blame(error)),
            None => self.emit_tag(site),
        }
    }

    #[inline(always)]
    fn write_fetched(&mut self, fetch: &Fetch, site: &Site) -> Option<Result<()>> {
        match &fetch.place {
            Place::Local(key) if let Some(value) = self.vars.local(key) => {
                fetch.suits(value).then(|| self.out.write(value, site))
            }
            _ => self.search_and_write(fetch, site),
        }
    }

    #[inline(never)]
    fn search_and_write(&mut self, fetch: &Fetch, site: &Site) -> Option<Result<()>> {
        let write =
            |out: &mut Sink, value: &Value| fetch.suits(value).then(|| out.write(value, site));
        match &fetch.place {
            place @ (Place::Field(_) | Place::Defaulted(..)) => {
                write(&mut self.out, place.derived(&self.vars)?)
            }
            place => place.locate(self, Frame::NONE, |session, address| {
                write(&mut session.out, session.vars.read(address)?)
            }),
        }
    }

    #[inline(always)]
    fn set_each(&mut self, site: &Site, stores: &[Option<Store>]) -> Result<()> {
        if let [Some(store)] = stores {
            return self.store(store).unwrap_or_else(|| self.set_pair(site, 0));
        }
        self.set_several(site, stores)
    }

    #[inline(never)]
    fn set_several(&mut self, site: &Site, stores: &[Option<Store>]) -> Result<()> {
        for (pair, store) in stores.iter().enumerate() {
            // An earlier value may have redefined a tag.
            let is_usable = !site.plan.uses.overlaps(self.vars.hidden_intrinsics());
            match store {
                Some(store) if is_usable && let Some(stored) = self.store(store) => stored?,
                _ => self.set_pair(site, pair)?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn store(&mut self, Store { place, operand }: &Store) -> Option<Result<()>> {
        let value = match operand {
            Operand::Integer(formula) => {
                let integer = formula(Scope::new(self))?;
                if let Some(held) = self.integer_at(place) {
                    *held = integer;
                    return Some(Ok(()));
                }
                integer.into()
            }
            Operand::Constant(value) => value.clone(),
            Operand::Joined(places) => {
                // A long text is left to `assign`, which can grow it in place.
                let scope = Scope::new(self);
                long_text(place.value(scope)?)
                    .is_none()
                    .then(|| Place::join(places, scope))??
                    .into()
            }
            Operand::Fetched(fetch) => fetch.value(Scope::new(self))?.clone(),
        };
        self.store_value(place, value)
    }

    #[inline(never)]
    fn store_value(&mut self, place: &Place, value: Value) -> Option<Result<()>> {
        place
            .locate(self, Frame::NONE, |session, address| Some(session.vars.set_at(address, value)))
    }

    #[inline(never)]
    fn set_pair(&mut self, site: &Site, pair: usize) -> Result<()> {
        let (mut call, keyword) = (Call::new(self, site), &site.keywords[pair]);
        match call.reference(&keyword.name)? {
            Some(name) => call.assign(&name, &keyword.value),
            None => Ok(()),
        }
    }

    #[inline(always)]
    fn count(&mut self, place: &Place, amount: i64) -> Option<()> {
        let held = self.integer_at(place)?;
        held.checked_add(amount).map(|sum| *held = sum)
    }

    /// The element at a place, if it is an integer that may be changed there.
    #[inline(always)]
    fn integer_at(&mut self, place: &Place) -> Option<&mut i64> {
        match place {
            Place::Local(key) => self.vars.local_integer_mut(key),
            _ => self.integer_elsewhere(place),
        }
    }

    #[inline(never)]
    fn integer_elsewhere(&mut self, place: &Place) -> Option<&mut i64> {
        place.locate(self, Frame::NONE, |session, address| session.vars.integer_mut(address))
    }
}

//! Chooses the types of a statement's values.
//!
//! The server infers the type of a value from its place, and takes text where the place leaves it
//! open. So `9 < 10` would compare two texts. A number or a boolean is therefore declared as one,
//! as if it were written in the statement, unless the server then refuses the statement.

use std::ops::Range;
use std::sync::Arc;

use mhtml_eval::Result;
use tokio_postgres::types::Type;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use super::refusal::Answer;
use crate::database::statement::{Parameter, is_among, parameters, words};
use crate::database::values::Bound;

/// So many statements are remembered, if each has no more values than that.
const MOST_KEPT: usize = 1024;

/// A longer run of digits is text.
const LONGEST_NUMBER: usize = 100;

const ARITHMETIC: [char; 8] = ['+', '-', '*', '/', '%', '^', '&', '|'];

/// Has the server read the statement with these declared types, and gives those that it infers.
type Describe<'a> = dyn FnMut(&[Type]) -> Result<Answer<Arc<[Type]>>> + 'a;

/// The types of each value. One that is missing or `UNKNOWN` is left to the server.
#[derive(Clone, Default)]
pub(super) struct Types {
    pub(super) declared: Arc<[Type]>,
    pub(super) inferred: Arc<[Type]>,
}

/// The types of recent statements.
pub(super) struct TypeCache(quick_cache::sync::Cache<TypeKey, Types>);

/// Stands for a statement and the sorts of its values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TypeKey(u128);

impl TypeKey {
    pub(super) fn new(statement: &str, values: &[Bound]) -> Self {
        let mut hasher = Xxh3Default::new();
        hasher.update(&xxh3_128(statement.as_bytes()).to_le_bytes());
        for value in values {
            hasher.update(&literal_type(value).map_or(0, |it| it.oid()).to_le_bytes());
            hasher.update(
                &[is_decimal(value), is_digits(value), matches!(value, Bound::Null)].map(u8::from),
            );
        }
        Self(hasher.digest128())
    }
}

impl Default for TypeCache {
    fn default() -> Self {
        Self(quick_cache::sync::Cache::new(MOST_KEPT))
    }
}

impl TypeCache {
    pub(super) fn get(&self, key: TypeKey) -> Option<Types> {
        self.0.get(&key)
    }

    pub(super) fn remove(&self, key: TypeKey) {
        self.0.remove(&key);
    }

    /// Asks the server. If it refuses the statement whatever the types, running that will say why.
    pub(super) fn find(
        &self,
        statement: &str,
        values: &[Bound],
        known: Option<Types>,
        describe: &mut Describe<'_>,
    ) -> Result<Types> {
        if let Some(Types { declared, .. }) = known
            && let Ok(inferred) = describe(&declared)?
        {
            return Ok(Types { declared, inferred });
        }
        let parameters = parameters(statement);
        let types = TypeSearch { statement, values, parameters, describe }.run()?;
        if let Some(types) = types.as_ref().filter(|_| values.len() <= MOST_KEPT) {
            self.0.insert(TypeKey::new(statement, values), types.clone());
        }
        Ok(types.unwrap_or_default())
    }
}

struct TypeSearch<'a, 'b> {
    statement: &'a str,
    values: &'a [Bound],
    parameters: Vec<Parameter<'a>>,
    describe: &'a mut Describe<'b>,
}

impl TypeSearch<'_, '_> {
    fn run(&mut self) -> Result<Option<Types>> {
        let undeclared = match self.describe(&[])? {
            Ok(types) => Some(types),
            Err(refusal) if refusal.is_of_types() => None,
            Err(_) => return Ok(None),
        };
        let places = undeclared.as_ref().map(|types| &*types.inferred);
        let (mut lists, mut dropped) = (self.lists(places), Vec::new());
        let mut best = loop {
            if lists.is_empty() {
                break None;
            }
            match self.attempt(&lists, places)? {
                Ok(types) => break Some(types),
                Err(offset) => dropped.push(lists.remove(self.nearest(&lists, offset))),
            }
        };
        // The last to be dropped was at fault. An earlier one may only have stood near a fault.
        for list in dropped.into_iter().rev().skip(1) {
            lists.push(list);
            match self.attempt(&lists, places)? {
                Ok(types) => best = Some(types),
                Err(_) => _ = lists.pop(),
            }
        }
        Ok(best.or(undeclared))
    }

    /// The values that are worth declaring, given the types that the server infers for their
    /// `places`. Those of one list go together, or a long one would take a try for each.
    fn lists(&self, places: Option<&[Type]>) -> Vec<Range<usize>> {
        let writes = words(self.statement).any(|it| is_among(it, &["insert", "merge", "update"]));
        let place = |position: usize| places.and_then(|it| it.get(position));
        let mut lists = Vec::<Range<usize>>::new();
        for (position, (value, parameter)) in self.values.iter().zip(&self.parameters).enumerate() {
            let Some(own) = literal_type(value) else { continue };
            let is_operand = parameter.touches(&ARITHMETIC) || parameter.is_ordered();
            let is_worth_it = match place(position).unwrap_or(&Type::TEXT) {
                &Type::TEXT => true,
                _ if own == Type::BOOL => false,
                // No decimal is equal to the `real` that it has been stored as.
                &Type::FLOAT4 => parameter.touches(&ARITHMETIC),
                &Type::NUMERIC => false,
                &Type::FLOAT8 => true,
                // A column of integers refuses `1.5` as text, but would round it as a number.
                &Type::INT2 | &Type::INT4 | &Type::INT8 if is_decimal(value) => {
                    is_operand || !writes
                }
                &Type::INT4 | &Type::INT8 if own == Type::INT4 => false,
                &Type::INT2 | &Type::INT4 | &Type::INT8 => true,
                _ => is_operand,
            };
            let follows = |last: &Range<usize>| {
                last.end == position
                    && parameter.before.ends_with(',')
                    && self.parameters[position - 1].after.starts_with(',')
                    && place(position - 1) == place(position)
            };
            match lists.last_mut() {
                _ if !is_worth_it => {}
                Some(last) if follows(last) => last.end += 1,
                _ => lists.push(position..position + 1),
            }
        }
        lists
    }

    /// The types with these `lists` declared, or else the offset of the fault in the statement.
    fn attempt(
        &mut self,
        lists: &[Range<usize>],
        places: Option<&[Type]>,
    ) -> Result<Result<Types, usize>> {
        let types = match self.describe(lists)? {
            Ok(types) => types,
            Err(refusal) => return Ok(Err(refusal.offset(self.statement).unwrap_or(0))),
        };
        // A text must not become a number because it stands beside one, unless it is such as `08`
        // and their sizes are compared.
        let is_text = |value: &Bound, parameter: &Parameter<'_>| {
            let may_be_number = is_digits(value) && parameter.is_ordered();
            literal_type(value).is_none() && !matches!(value, Bound::Null) && !may_be_number
        };
        let changed = (places.unwrap_or_default().iter().zip(&*types.inferred))
            .zip(self.values.iter().zip(&self.parameters))
            .find(|((old, new), (value, parameter))| old != new && is_text(value, parameter));
        Ok(changed.map(|(_, (_, parameter))| parameter.before.len()).map_or(Ok(types), Err))
    }

    /// Declares the values of `lists`, and any whose place has no type, as in `concat(?, '!')`.
    fn describe(&mut self, lists: &[Range<usize>]) -> Result<Answer<Types>> {
        let own = |position: usize| literal_type(&self.values[position]).unwrap_or(Type::TEXT);
        let mut declared = vec![Type::UNKNOWN; self.values.len()];
        lists.iter().cloned().flatten().for_each(|position| declared[position] = own(position));
        loop {
            let answer = (self.describe)(&declared)?;
            let untyped = answer.as_ref().err().and_then(|refusal| refusal.untyped_value());
            match untyped.filter(|it| declared.get(*it) == Some(&Type::UNKNOWN)) {
                Some(position) => declared[position] = own(position),
                None => {
                    return Ok(answer.map(|inferred| Types { declared: declared.into(), inferred }));
                }
            }
        }
    }

    /// Which of `lists` is nearest to an offset in the statement.
    fn nearest(&self, lists: &[Range<usize>], offset: usize) -> usize {
        let distance = |list: &Range<usize>| {
            let start = self.parameters[list.start].before.len();
            let end = self.statement.len() - self.parameters[list.end - 1].after.len();
            offset.abs_diff(offset.clamp(start, end))
        };
        (0..lists.len()).rev().min_by_key(|it| distance(&lists[*it])).unwrap_or(0)
    }
}

pub(super) fn is_number(kind: &Type) -> bool {
    matches!(
        *kind,
        Type::INT2
            | Type::INT4
            | Type::INT8
            | Type::OID
            | Type::FLOAT4
            | Type::FLOAT8
            | Type::NUMERIC
    )
}

fn is_decimal(value: &Bound) -> bool {
    matches!(value, Bound::Scientific(_))
        || matches!(value, Bound::Untyped(text) if is_numeral(text) && text.contains('.'))
}

fn is_digits(value: &Bound) -> bool {
    matches!(value, Bound::Untyped(text) if text.trim().parse::<i32>().is_ok())
}

/// The type that `value` would have if it were written in a statement, unless that is text.
fn literal_type(value: &Bound) -> Option<Type> {
    match value {
        Bound::Boolean(_) => Some(Type::BOOL),
        Bound::Scientific(_) => Some(Type::NUMERIC),
        Bound::Untyped(text) if is_numeral(text) => {
            Some(match text.parse::<i64>().map(i32::try_from) {
                Ok(Ok(_)) => Type::INT4,
                Ok(Err(_)) => Type::INT8,
                Err(_) => Type::NUMERIC,
            })
        }
        _ => None,
    }
}

/// Whether `text` is a number that the server would spell the same, unlike `007` or `-0`.
fn is_numeral(text: &str) -> bool {
    let is_run = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let unsigned = text.strip_prefix('-').filter(|rest| !rest.trim_matches(['0', '.']).is_empty());
    let unsigned = unsigned.unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    text.len() <= LONGEST_NUMBER
        && is_run(whole)
        && is_run(fraction)
        && (whole == "0" || !whole.starts_with('0'))
}

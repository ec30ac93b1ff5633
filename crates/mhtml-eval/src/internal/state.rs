//! Tells whether two sessions that run one page have come to the same state.

use std::any::Any;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::FixedState;

use crate::run::{Call, Callable};
use crate::value::{Array, Repr, Value};
use crate::vars::{Holding, Variable};

/// The arrays that a session had at one point of its page. Every run of the page has the same there, so
/// one that has not changed since need not be read, however large it is.
#[derive(Debug, Default)]
pub struct Baseline(Vec<Array>);

impl Baseline {
    /// Holding an array makes any change to it give a copy.
    pub fn of(call: &Call<'_>) -> Self {
        let arrays =
            call.session.vars.by_package().flatten().filter_map(|(_, it)| match &it.content {
                Holding::Many(array) => Some(array.clone()),
                _ => None,
            });
        Self(arrays.collect())
    }

    /// A hash of all the variables and definitions. There is none if the rest of the render may depend
    /// on more: on a log, on a count of steps, or on the [state](Call::state) of any tag but the caller.
    pub fn hash(&self, call: &Call<'_>) -> Option<u64> {
        let session = &*call.session;
        let has_more = session.states.len() > 1
            || !session.deferred.is_empty()
            || session.logs.iter().any(|log| !log.is_empty())
            || session.meter.has_step_limit();
        if has_more {
            return None;
        }
        // A sum, since the order in which variables were made has no effect.
        let mut sum = session.escape as u64;
        for (package, variables) in session.vars.by_package().enumerate() {
            for (name, variable) in variables.filter(|(_, it)| it.exists()) {
                let (mut hasher, known) =
                    (FixedState::default().build_hasher(), self.position(variable));
                (package, name, variable.read_only, known).hash(&mut hasher);
                if known.is_none() {
                    add_variable(variable, &mut hasher)?;
                }
                sum = sum.wrapping_add(hasher.finish());
            }
        }
        Some(sum)
    }

    fn position(&self, variable: &Variable) -> Option<usize> {
        let Holding::Many(array) = &variable.content else { return None };
        self.0.iter().position(|it| it.is_same_as(array))
    }
}

fn add_variable(variable: &Variable, hasher: &mut impl Hasher) -> Option<()> {
    std::mem::discriminant(&variable.content).hash(hasher);
    match &variable.content {
        Holding::Absent | Holding::Omitted => {}
        Holding::One(value) => add_value(value, hasher)?,
        Holding::Many(array) => add_array(array, hasher)?,
        Holding::Binary(bytes) => bytes[..].hash(hasher),
        Holding::Tag(_) => match (variable.as_tag()? as &dyn Any).downcast_ref()? {
            Callable::User(it) => {
                it.parameters().iter().for_each(|name| name.as_str().hash(hasher));
                (it.kind() as u8, it.package().as_str(), it.text().ok()?.as_str()).hash(hasher);
            }
            Callable::Builtin(tag) => tag.name().hash(hasher),
        },
    }
    Some(())
}

fn add_array(array: &Array, hasher: &mut impl Hasher) -> Option<()> {
    array.len().hash(hasher);
    array.iter().try_for_each(|value| add_value(value, hasher))
}

fn add_value(value: &Value, hasher: &mut impl Hasher) -> Option<()> {
    std::mem::discriminant(&value.0).hash(hasher);
    match &value.0 {
        Repr::List(array) | Repr::Lines(array) => add_array(array, hasher)?,
        Repr::Record(record) => record.iter().try_for_each(|(name, value)| {
            name.as_str().hash(hasher);
            add_value(value, hasher)
        })?,
        Repr::TwoPlaces(real) | Repr::SixPlaces(real) => format!("{real:?}").hash(hasher),
        Repr::Binary(bytes) => bytes[..].hash(hasher),
        _ => value.text().ok()?.parts().for_each(|(kind, part)| (kind as u8, part).hash(hasher)),
    }
    Some(())
}

//! One element of a variable, as a plan names it.

use std::ops::Deref;

use arrayvec::ArrayString;

use super::formula::{Computed, Formula, Frame, Scope, Term, with_term};
use crate::name::Name;
use crate::table::Key;
use crate::value::Repr;
use crate::vars::Vars;
use crate::{Package, Session, Text, Value};

/// A longer computed name is left to the tag.
const LONGEST_NAME: usize = 64;

static CURRENT: Package = Package::CURRENT;

#[repr(u8)]
pub(crate) enum Place {
    /// Element 0 of a variable of the current package.
    Local(Key),
    Element {
        package: Package,
        key: Key,
        index: Formula,
    },
    /// An element of an array that a [routine](super::Routine) has on loan.
    Lent {
        array: usize,
        index: Formula,
    },
    /// Element 0 of a variable whose name is pieced together, as in `seen::<get-var word>`.
    Computed {
        package: Package,
        parts: Box<[Part]>,
    },
    Field(Box<Field>),
    /// As `Local`, but this value stands in for a blank one.
    Defaulted(Key, Value),
}

/// A piece of a computed name.
pub(crate) enum Part {
    Written(Box<str>),
    Fetched(Fetch),
    Integer(Computed),
}

/// A field of a record, as in `ship.owner.name`.
pub(crate) struct Field {
    pub(super) package: Package,
    /// The whole name. A variable that has it comes first.
    pub(super) dotted: Key,
    pub(super) root: Key,
    pub(super) steps: Box<[(Key, Text)]>,
}

/// A place in a variable, as it stands just now.
#[derive(Clone, Copy)]
pub(crate) struct Address<'a> {
    pub(crate) package: &'a Package,
    pub(crate) key: &'a Key,
    pub(crate) position: usize,
    /// Whether any of the name is data.
    pub(crate) from_data: bool,
}

/// The reading of a place by `get-var` or its kin.
pub(crate) struct Fetch {
    pub(crate) place: Place,
    pub(super) rescans: bool,
}

impl Fetch {
    /// The value, unless it has to be rescanned.
    #[inline(always)]
    pub(crate) fn value<'a>(&'a self, scope: Scope<'a>) -> Option<&'a Value> {
        let value = self.place.value(scope)?;
        self.suits(value).then_some(value)
    }

    #[inline(always)]
    pub(crate) fn suits(&self, value: &Value) -> bool {
        !(self.rescans && value.may_hold_source_tags())
    }
}

impl Place {
    #[inline(always)]
    pub(crate) fn value<'a>(&'a self, scope: Scope<'a>) -> Option<&'a Value> {
        match self {
            Self::Local(key) if let Some(value) = scope.session.vars.local(key) => Some(value),
            _ => self.search(scope),
        }
    }

    #[inline(never)]
    fn search<'a>(&'a self, scope: Scope<'a>) -> Option<&'a Value> {
        match self {
            Self::Element { package, key, index } => element(package, key, index, scope),
            Self::Lent { array, index } => scope.element(*array, position(index, scope)?),
            Self::Field(_) | Self::Defaulted(..) => self.derived(&scope.session.vars),
            _ => self.locate(scope.session, scope.frame, |session, it| session.vars.read(it)),
        }
    }

    /// The value of a place that is no element of a variable.
    #[inline(never)]
    pub(crate) fn derived<'a>(&'a self, vars: &'a Vars) -> Option<&'a Value> {
        match self {
            Self::Field(field) => field.value(vars),
            Self::Defaulted(key, default) => {
                let value =
                    vars.read(Address { package: &CURRENT, key, position: 0, from_data: false })?;
                Some(if value.is_blank() { default } else { value })
            }
            _ => None,
        }
    }

    /// What `act` makes of the place's address, if it is in a variable.
    #[inline(always)]
    pub(crate) fn locate<S: Deref<Target = Session>, T>(
        &self,
        session: S,
        frame: &Frame<'_>,
        act: impl FnOnce(S, Address<'_>) -> Option<T>,
    ) -> Option<T> {
        let scope = Scope { session: &session, frame };
        let (package, key, position) = match self {
            Self::Local(key) => (&CURRENT, key, 0),
            Self::Element { package, key, index } => (package, key, position(index, scope)?),
            Self::Computed { package, parts } => {
                return locate_computed(package, parts, session, frame, act);
            }
            Self::Lent { .. } | Self::Field(_) | Self::Defaulted(..) => return None,
        };
        act(session, Address { package, key, position, from_data: false })
    }

    /// The variable, if the place is its element 0.
    pub(super) fn whole_variable(&self) -> Option<(&Package, &Key)> {
        match self {
            Self::Local(key) => Some((&CURRENT, key)),
            Self::Element { package, key, index: Formula::Constant(0) } => Some((package, key)),
            _ => None,
        }
    }

    /// The values as one text, unless a limit is in the way.
    #[inline(never)]
    pub(crate) fn join(places: &[Self], scope: Scope<'_>) -> Option<Text> {
        let mut joined = Text::new();
        for place in places {
            let value = match place {
                Self::Element { package, key, index } => element(package, key, index, scope)?,
                place => place.value(scope)?,
            };
            joined.push_value(value).ok()?;
        }
        Some(joined)
    }

    /// The formula that `convert`s the element.
    pub(super) fn read(
        self,
        convert: impl Fn(&Value) -> Option<i64> + Send + Sync + 'static,
    ) -> Formula {
        match self {
            Self::Element { package, key, index } => with_term!(index, index => {
                Formula::computed(move |scope| convert(element(&package, &key, &index, scope)?))
            }),
            Self::Lent { array, index } => with_term!(index, index => {
                Formula::computed(move |scope| {
                    convert(scope.element(array, position(&index, scope)?)?)
                })
            }),
            place => Formula::computed(move |scope| convert(place.value(scope)?)),
        }
    }
}

impl Field {
    #[inline(always)]
    fn value<'a>(&self, vars: &'a Vars) -> Option<&'a Value> {
        let root = vars.root(&self.package, &self.dotted, &self.root)?;
        let found = self
            .steps
            .iter()
            .try_fold(root, |value, (key, spelled)| value.as_record()?.field(key, spelled))?;
        (!found.is_array()).then_some(found)
    }
}

#[inline(always)]
fn element<'a>(
    package: &Package,
    key: &Key,
    index: &impl Term,
    scope: Scope<'a>,
) -> Option<&'a Value> {
    let position = position(index, scope)?;
    scope.session.vars.read(Address { package, key, position, from_data: false })
}

#[inline(always)]
pub(super) fn position(index: &impl Term, scope: Scope<'_>) -> Option<usize> {
    usize::try_from(index.value(scope)?).ok()
}

/// Whether a piece of a name has none of the punctuation that gives a reference its structure.
pub(super) fn is_bare(piece: &str) -> bool {
    piece.bytes().all(|byte| !matches!(byte, b':' | b'[' | b'.' | ..=b' '))
}

#[inline(never)]
fn locate_computed<S: Deref<Target = Session>, T>(
    package: &Package,
    parts: &[Part],
    session: S,
    frame: &Frame<'_>,
    act: impl FnOnce(S, Address<'_>) -> Option<T>,
) -> Option<T> {
    let (name, from_data) = spell(parts, Scope { session: &session, frame })?;
    act(session, Address { package, key: &Key::new(name), position: 0, from_data })
}

/// The name, and whether any of it is data.
fn spell(parts: &[Part], scope: Scope<'_>) -> Option<(Name, bool)> {
    let (mut name, mut from_data) = (ArrayString::<LONGEST_NAME>::new(), false);
    let mut digits = itoa::Buffer::new();
    for part in parts {
        let piece = match part {
            Part::Written(piece) => piece,
            Part::Integer(formula) => digits.format(formula(scope)?),
            Part::Fetched(fetch) => match &fetch.value(scope)?.0 {
                Repr::Integer(integer) => digits.format(*integer),
                Repr::Text(text) if text.len() <= LONGEST_NAME && is_bare(text) => {
                    from_data |= text.has_data();
                    text.as_str()
                }
                _ => return None,
            },
        };
        name.try_push_str(piece).ok()?;
    }
    (!name.is_empty()).then(|| (Name::new(&name), from_data))
}

//! An argument that names a variable, taken apart as far as its source allows.

use super::{Access, Block, Callable, Session, Site};
use crate::error::{Error, Result};
use crate::value::{Name, Repr, Text, Value};
use crate::vars::{Package, Reference};

/// An argument that names a variable or an element. All of the name that is written out is taken
/// apart once, and [`Call::with_name`](crate::Call::with_name) evaluates the rest.
#[derive(Debug)]
pub struct Place(Naming);

#[derive(Debug)]
#[repr(u8)]
enum Naming {
    /// As in `total`, `shop::items[2]` or `row.name`.
    Fixed(Reference, Text),
    /// As in `shop::items[i]`.
    IndexedByVariable(Reference, Text),
    /// As in `seen::<get-var word>`, with the prefix and what follows it.
    InPackage(Package, Text, Box<Block>),
    /// As in `row[<add i 1>]`, with the name and the index.
    Indexed(Reference, Text, Box<Block>),
    /// With the name of the tag, for an error to show how that is called.
    Computed(Box<Block>, Text),
    /// The same for a variable that is only read, so that a call may give its value instead.
    ValueOrName(Box<Block>, Text),
    /// A value in an expression, where the tag has not said that it wants a name.
    Undeclared(Text),
    Blank,
}

/// How a tag reads a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Full,
    Whole,
    Array,
}

impl Place {
    pub(super) fn blank() -> Self {
        Self(Naming::Blank)
    }

    pub(crate) fn new(block: &Block, site: &Site) -> Self {
        // The name of a variable that stands for a value must not be taken for that value.
        let is_stand_in = site.is_in_expression && block.constant().is_some();
        let naming = (site.is_optimized || is_stand_in).then(|| Naming::of(block)).flatten();
        Self(naming.unwrap_or_else(|| {
            let (own, tag) = (Box::new(block.clone()), Text::source(site.name()));
            let is_positional = site.position(block).is_some();
            match site.tag.and_then(|tag| site.access(tag, block)) {
                Some(Access::Reads) => Naming::ValueOrName(own, tag),
                None if site.is_in_expression && is_positional => Naming::Undeclared(tag),
                _ => Naming::Computed(own, tag),
            }
        }))
    }

    /// The argument, if it may give a value in place of a name.
    pub(crate) fn value_or_name(&self) -> Option<&Block> {
        match &self.0 {
            Naming::ValueOrName(block, _) => Some(block),
            _ => None,
        }
    }

    /// The reference, if it is the same at every call.
    pub(crate) fn fixed(&self, spelling: Spelling) -> Option<&Reference> {
        match &self.0 {
            Naming::Fixed(it, _) if spelling == Spelling::Full || !it.has_brackets => Some(it),
            Naming::IndexedByVariable(it, ..) if spelling == Spelling::Full => Some(it),
            _ => None,
        }
    }
}

impl Naming {
    fn of(block: &Block) -> Option<Self> {
        let written = block.source_text().filter(|text| !text.has_data() && !text.is_blank())?;
        if block.constant().is_some() {
            let reference = Reference::parse(&written, true);
            return Some(if reference.has_variable_index() {
                Self::IndexedByVariable(reference, written)
            } else {
                Self::Fixed(reference, written)
            });
        }
        let start = &written[..written.find(['<', ';', '[', '*'])?];
        let rest = &written[start.len()..];
        if rest.starts_with('[') && rest.ends_with(']') && !rest.contains(';') {
            let (name, index) = (written.subtext(start), start.len() + 1..written.len() - 1);
            return Some(Self::Indexed(
                Reference::parse(&name, true),
                name,
                Box::new(block.part(index)),
            ));
        }
        let (package, _) = start.split_once("::")?;
        let prefix = written.slice(0..package.len() + "::".len());
        let name = Box::new(block.part(prefix.len()..written.len()));
        Some(Self::InPackage(Package::parse(&written.subtext(package)), prefix, name))
    }
}

impl Session {
    /// The [fixed](Place::fixed) reference of a place that is about to be used.
    #[inline(always)]
    pub(crate) fn fixed_name<'p>(
        &mut self,
        place: &'p Place,
        spelling: Spelling,
    ) -> Result<Option<&'p Reference>> {
        if let (Naming::IndexedByVariable(it, _), Spelling::Full) = (&place.0, spelling) {
            self.check_indices(it)?;
        }
        Ok(place.fixed(spelling))
    }

    /// The value at a place, or nothing.
    pub(super) fn value_at(&mut self, place: &Place) -> Result<Value> {
        if let Some(reference) = self.fixed_name(place, Spelling::Full)? {
            return Ok(self.vars.get(reference));
        }
        self.with_name(
            place,
            Spelling::Full,
            #[inline(always)]
            |session, reference, _| match reference {
                Some(reference) => Ok(session.vars.get(reference)),
                None => Ok(Value::EMPTY),
            },
        )
    }

    /// Evaluates what is computed of a name. `action` gets the reference, unless the name is blank,
    /// and is told whether the name has data. A reference is large, so it is lent and not returned.
    #[inline(always)]
    pub(crate) fn with_name<T>(
        &mut self,
        place: &Place,
        spelling: Spelling,
        action: impl FnOnce(&mut Self, Option<&Reference>, bool) -> Result<T>,
    ) -> Result<T> {
        let (bare, other);
        let (reference, has_data) = match &place.0 {
            Naming::InPackage(package, prefix, block) => {
                let name = self.evaluate(block)?.into_text()?;
                if let Some(key) = Reference::bare_key(&name)
                    && let Some(package) = self.vars.pinned(package)
                {
                    bare = Reference::plain(package, key, name.has_data());
                    (Some(&bare), bare.from_data)
                } else {
                    other = self.parse_name_in(package, prefix, &name, spelling)?;
                    (other.0.as_ref(), other.1)
                }
            }
            Naming::Indexed(array, name, index) => {
                other = self.name_element(array, name, index, spelling)?;
                (other.0.as_ref(), other.1)
            }
            Naming::Computed(block, tag) | Naming::ValueOrName(block, tag) => {
                other = self.compute_name(block, tag, spelling)?;
                (other.0.as_ref(), other.1)
            }
            Naming::Undeclared(tag) => return Err(undeclared(tag)),
            Naming::Fixed(_, written) | Naming::IndexedByVariable(_, written) => {
                other = self.parse_name(written, spelling)?;
                (other.0.as_ref(), other.1)
            }
            Naming::Blank => (None, false),
        };
        action(self, reference, has_data)
    }

    #[inline(never)]
    fn name_element(
        &mut self,
        array: &Reference,
        name: &Text,
        block: &Block,
        spelling: Spelling,
    ) -> Result<(Option<Reference>, bool)> {
        let index = self.evaluate(block)?;
        let position = index.as_integer().and_then(|it| usize::try_from(it).ok());
        if let (Some(position), Spelling::Full, None) = (position, spelling, &array.path) {
            // The element takes along the hint that this leaves in the name.
            self.vars.find(array);
            return Ok((Some(array.element(position)), false));
        }
        let name = name.concat(&"[".into())?.concat(&index.into_text()?)?.concat(&"]".into())?;
        self.parse_name(&name, spelling)
    }

    #[inline(never)]
    fn compute_name(
        &mut self,
        block: &Block,
        tag: &str,
        spelling: Spelling,
    ) -> Result<(Option<Reference>, bool)> {
        let name = self.evaluate(block)?;
        self.read_name(name, block, tag, spelling)
    }

    /// The reference that `block` has given for `tag`.
    pub(crate) fn read_name(
        &mut self,
        name: Value,
        block: &Block,
        tag: &str,
        spelling: Spelling,
    ) -> Result<(Option<Reference>, bool)> {
        let what = match &name.0 {
            Repr::List(_) if block.is_expression() => "an array",
            Repr::Record(_) => "a record",
            Repr::Alist(_) => "an alist",
            Repr::List(array) | Repr::Lines(array) if array.len() > 1 => "an array",
            _ => return self.parse_name(&name.into_text()?, spelling),
        };
        let error = block.error(format!("<{tag}> wants the name of a variable here, not {what}"));
        Err(match self.callable(&Name::new(tag)) {
            Some(Callable::Builtin(it)) => {
                error.with_hint(format!("write it as <{tag} {}>", it.signature()))
            }
            _ => error,
        })
    }

    #[inline(never)]
    fn parse_name_in(
        &mut self,
        package: &Package,
        prefix: &Text,
        name: &Text,
        spelling: Spelling,
    ) -> Result<(Option<Reference>, bool)> {
        match Reference::bare_key(name) {
            Some(key) => {
                let has_data = name.has_data();
                Ok((Some(Reference::plain(package.clone(), key, has_data)), has_data))
            }
            None => self.parse_name(&prefix.concat(name)?, spelling),
        }
    }

    #[inline(never)]
    fn parse_name(&mut self, name: &Text, spelling: Spelling) -> Result<(Option<Reference>, bool)> {
        self.meter.weigh(name.len())?;
        let reference = (!name.is_blank()).then(|| match spelling {
            Spelling::Full => Reference::parse(name, true),
            Spelling::Whole => Reference::parse(name, false),
            Spelling::Array => Reference::array(name),
        });
        reference.iter().try_for_each(|it| self.check_indices(it))?;
        Ok((reference, name.has_data()))
    }
}

#[cold]
fn undeclared(tag: &str) -> Error {
    Error::new(format!(
        "<{tag}> wants the name of a variable, and so cannot be called in an expression"
    ))
    .with_hint(
        "write it as a tag; or, if it is yours, declare the name with `reads`, `changes` or `sets`",
    )
}

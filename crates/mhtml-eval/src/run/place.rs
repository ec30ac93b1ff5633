//! An argument that names a variable, taken apart as far as its source allows.

use super::{Block, Session};
use crate::error::Result;
use crate::value::{Repr, Text, Value};
use crate::vars::{Package, Ref, Reference};

/// An argument that names a variable or an element. All of the name that is written out is taken
/// apart once, and [`Call::locate`](crate::Call::locate) evaluates the rest.
#[derive(Debug)]
pub struct Place(Naming);

#[derive(Debug)]
enum Naming {
    /// As in `total`, `shop::items[i]` or `row.name`.
    Fixed(Reference, Text),
    /// As in `seen::<get-var word>`, with the prefix and what follows it.
    InPackage(Package, Text, Box<Block>),
    /// As in `row[<add i 1>]`, with the name and the index.
    Indexed(Reference, Text, Box<Block>),
    Computed(Box<Block>),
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

    pub(crate) fn new(block: &Block, is_optimized: bool) -> Self {
        let naming = is_optimized.then(|| Naming::of(block)).flatten();
        Self(naming.unwrap_or_else(|| Naming::Computed(Box::new(block.clone()))))
    }

    /// The reference, if it is the same at every call.
    #[inline]
    pub(crate) fn fixed(&self, spelling: Spelling) -> Option<&Reference> {
        match &self.0 {
            Naming::Fixed(it, _) if spelling == Spelling::Full || !it.has_brackets => Some(it),
            _ => None,
        }
    }
}

impl Naming {
    fn of(block: &Block) -> Option<Self> {
        let written = block.source_text().filter(|text| !text.has_data() && !text.is_blank())?;
        if block.constant().is_some() {
            return Some(Self::Fixed(Reference::parse(&written, true), written));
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
    /// Evaluates what is computed of a name. It also says whether that had any data.
    #[inline(never)]
    pub(crate) fn compute_name(
        &mut self,
        place: &Place,
        spelling: Spelling,
    ) -> Result<(Option<Ref<'static>>, bool)> {
        let name = match &place.0 {
            Naming::Fixed(_, written) => written.clone(),
            Naming::InPackage(package, prefix, name) => {
                // The reference takes along the hint that this leaves in the package.
                self.vars.existing(package);
                let name = match self.peek(name) {
                    Some(Value(Repr::Text(name)))
                        if let Some(it) = Reference::bare(package, name) =>
                    {
                        return Ok((Some(Ref::owned(it)), name.has_data()));
                    }
                    Some(value) => value.text()?,
                    None => self.capture_block(name)?.into_text()?,
                };
                match Reference::bare(package, &name) {
                    Some(it) => return Ok((Some(Ref::owned(it)), name.has_data())),
                    None => prefix.concat(&name)?,
                }
            }
            Naming::Indexed(array, name, index) => {
                let index = self.evaluate(index)?;
                let position = index.as_integer().and_then(|it| usize::try_from(it).ok());
                if let Some(position) =
                    position.filter(|_| spelling == Spelling::Full && array.path.is_none())
                {
                    // As above.
                    self.vars.find(array);
                    return Ok((Some(Ref::owned(array.element(position))), false));
                }
                [&"[".into(), &index.into_text()?, &"]".into()]
                    .into_iter()
                    .try_fold(name.clone(), |it, next| it.concat(next))?
            }
            Naming::Computed(block) => self.evaluate(block)?.into_text()?,
            Naming::Blank => Text::new(),
        };
        self.meter.weigh(name.len())?;
        let parse = match spelling {
            Spelling::Full => Ref::parse,
            Spelling::Whole => Ref::whole,
            Spelling::Array => Ref::array,
        };
        Ok(((!name.is_blank()).then(|| parse(&name)), name.has_data()))
    }
}

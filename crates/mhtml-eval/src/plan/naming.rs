//! From the name of a variable to its place, and from a place to the formula that reads it.

use super::compile::{Compiler, LONGEST_ARGUMENT, Variables};
use super::formula::Register;
use super::place::{Field, Part, is_bare};
use super::{Formula, Place, Work};
use crate::table::Key;
use crate::vars::{Index, Path, PathStep, Reference};
use crate::{Block, Package, Text, Value};

impl Compiler<'_> {
    /// A constant name, or one such as `row[<add i 1>]` or `seen::<get-var word>`.
    pub(super) fn place(&mut self, block: &Block) -> Option<Place> {
        let text = block.written().ok()?;
        if text.has_data() || text.len() > LONGEST_ARGUMENT {
            return None;
        }
        if block.constant().is_some() {
            return self.place_of(Reference::parse(&text, true));
        }
        let (name, rest) = text.split_at(text.find(['[', '<']).filter(|_| !text.contains(';'))?);
        let Some(index) = rest.strip_prefix('[') else { return self.computed_place(block, name) };
        let start = block.span.start + name.len() + 1;
        let span = start..start + index.strip_suffix(']')?.len();
        let index = self.result(&Block::new(block.source.clone(), span, block.depth))?;
        let array = Reference::parse(&Text::source(name), true);
        (!array.is_blank && array.path.is_none())
            .then(|| self.element(array.package, array.key, index))
    }

    fn place_of(&mut self, reference: Reference) -> Option<Place> {
        let Reference { package, key, index, path, is_blank: false, .. } = reference else {
            return None;
        };
        if let Some(path) = path {
            return field(package, key, *path);
        }
        let index = match index {
            Index::At(position) => Formula::Constant(position.try_into().ok()?),
            Index::Variable(variable) => {
                let variable = self.place_of(*variable)?;
                self.read(variable, Formula::number_at)?
            }
            Index::All => return None,
        };
        Some(self.element(package, key, index))
    }

    fn element(&mut self, package: Package, key: Key, index: Formula) -> Place {
        let is_first = matches!(index, Formula::Constant(0));
        match &mut self.variables {
            Variables::Lent(loans)
                if !is_first || loans.arrays.position(&package, &key).is_some() =>
            {
                Place::Lent { array: loans.arrays.include(&package, &key), index }
            }
            _ if is_first && package.is_current() => Place::Local(key),
            _ => Place::Element { package, key, index },
        }
    }

    /// A name that starts with `written`, and goes on with a call.
    fn computed_place(&mut self, block: &Block, written: &str) -> Option<Place> {
        let prefix = written.split_once("::").map(|(prefix, _)| prefix);
        // Data may not name anything in the packages of tags, whose names have stars.
        if prefix.is_some_and(|it| it.contains('*') || !is_bare(it)) {
            return None;
        }
        let mut at = block.span.start + prefix.map_or(0, |it| it.len() + "::".len());
        let mut parts = Vec::new();
        while at < block.span.end {
            let rest = &block.source.text[at..block.span.end];
            let piece = rest.split('<').next().filter(|piece| is_bare(piece))?;
            let (part, end) = if piece.is_empty() {
                match self.call_at(block, at)? {
                    (Work::Get(fetch), end) => (Part::Fetched(fetch), end),
                    (Work::Integer(formula), end) => (Part::Integer(formula), end),
                    _ => return None,
                }
            } else {
                (Part::Written(piece.into()), at + piece.len())
            };
            parts.push(part);
            at = end;
        }
        let package = Package::parse(&Text::source(prefix.unwrap_or_default()));
        Some(Place::Computed { package, parts: parts.into() })
    }

    /// The integer at a place: from the frame if it is there, and else by `formula`.
    pub(super) fn read(&mut self, place: Place, formula: fn(Place) -> Formula) -> Option<Formula> {
        match self.borrow_integer(&place) {
            Some(register) => Some(Formula::Register(Register(register))),
            None => self.is_reachable(&place).then(|| formula(place)),
        }
    }

    /// As `read`, for a value that is passed on as it is.
    pub(super) fn integer_at(&mut self, place: Place) -> Option<Formula> {
        self.read(place, |place| place.read(Value::as_integer))
    }

    /// The register that holds the integer at a place, if it has one.
    pub(super) fn register(&self, place: &Place) -> Option<usize> {
        let (package, key) = place.whole_variable()?;
        match &self.variables {
            Variables::Parameters(names) if package.is_current() => {
                names.iter().position(|name| *name == key.name)
            }
            Variables::Lent(loans) => loans.integers.position(package, key),
            _ => None,
        }
    }

    /// As `register`, but a routine gives the place one if need be.
    pub(super) fn borrow_integer(&mut self, place: &Place) -> Option<usize> {
        match (&mut self.variables, place.whole_variable()?) {
            (Variables::Lent(loans), (package, key)) => Some(loans.integers.include(package, key)),
            _ => self.register(place),
        }
    }

    /// A function that runs as a formula has no package of its own on the stack.
    pub(super) fn is_reachable(&self, place: &Place) -> bool {
        !matches!(self.variables, Variables::Parameters(_))
            || matches!(place, Place::Element { package, .. } if package.is_named())
    }
}

/// The place of a path that has nothing but fields.
fn field(package: Package, dotted: Key, path: Path) -> Option<Place> {
    let key = |step| match step {
        PathStep::Field(key, spelled) => Some((key, spelled)),
        PathStep::Index(_) => None,
    };
    let steps: Box<[_]> = path.steps.into_iter().map(key).collect::<Option<_>>()?;
    // A name such as `a[` is a path with no steps, which is not the variable `a`.
    (!steps.is_empty())
        .then(|| Place::Field(Box::new(Field { package, dotted, root: path.root, steps })))
}

//! Takes a variable's name apart: `package::name[index].field`.

use std::mem::ManuallyDrop;
use std::ops::Range;
use std::sync::LazyLock;

use memchr::{memchr, memchr2};

use super::{Package, Scope};
use crate::limits::Charge;
use crate::value::{Kind, Name, TableKey, Text, Value, is_misread_integer, leading_integer};

/// A variable, or one element of it, as a page names it. A tag gets one from its
/// [`Call`](crate::Call), where a constant name is taken apart only once.
#[derive(Debug, Clone)]
pub struct Ref<'a> {
    holder: Holder<'a>,
    /// What a call has given in place of a name. The reference then leads nowhere.
    given: Option<Value>,
}

#[derive(Debug, Clone)]
enum Holder<'a> {
    Borrowed(&'a Reference),
    Owned(Box<Reference>),
}

#[derive(Debug, Clone)]
pub(crate) struct Reference {
    pub(crate) package: Package,
    pub(crate) key: TableKey,
    pub(crate) index: NameIndex,
    /// The other reading of a name with dots, or with more after its index.
    pub(crate) path: Option<Box<Path>>,
    pub(crate) has_brackets: bool,
    pub(crate) from_data: bool,
    /// Whether it is a bare name, and so element 0 of a variable of the current package.
    is_local: bool,
}

#[derive(Debug, Clone)]
#[repr(u8)]
pub(crate) enum NameIndex {
    At(usize),
    All,
    Variable(Box<Reference>),
    /// Data that is no number.
    Misread(Text),
}

#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub(crate) root: TableKey,
    pub(crate) steps: Vec<PathStep>,
    /// Whether it goes on after the first index.
    pub(crate) has_tail: bool,
    is_local_field: bool,
    /// The [bit](Name::bit) of the name of the variable that would hide it, or all the bits if
    /// that name does not look like a path.
    pub(super) bits: u64,
    _charge: Charge,
}

#[derive(Debug, Clone)]
pub(crate) enum PathStep {
    /// With its name as it is spelled.
    Field(TableKey, Text),
    Index(NameIndex),
}

/// Steps beyond this many are ignored: no record is that deep.
const LONGEST_PATH: usize = 260;

impl Ref<'_> {
    /// A full reference, with its package and index: `shop::items[2]`.
    pub fn parse(text: &Text) -> Self {
        Self::owned(Reference::parse(text, true))
    }

    /// A whole variable, with its package. Brackets are part of the name.
    pub fn whole(text: &Text) -> Self {
        Self::owned(Reference::parse(text, false))
    }

    /// An array: as [`whole`](Self::whole), but a final `[]` is ignored.
    pub fn array(text: &Text) -> Self {
        Self::owned(Reference::array(text))
    }

    /// The variable of `package` whose name is exactly `name`, `::` and all.
    pub fn new(package: &Package, name: &Text) -> Self {
        Self::owned(Reference::exact(package, name))
    }

    pub(crate) fn owned(reference: Reference) -> Self {
        Self { holder: Holder::Owned(Box::new(reference)), given: None }
    }

    /// Whether it ends in `[]`, and so stands for all the elements.
    pub fn is_whole_array(&self) -> bool {
        matches!(self.get().index, NameIndex::All)
    }

    /// Whether it is a bare name, with no package, index or path.
    pub fn is_local(&self) -> bool {
        self.get().is_local()
    }

    /// Whether it has an index, and so stands for one element.
    pub fn is_element(&self) -> bool {
        self.get().has_brackets && !self.is_whole_array()
    }

    pub(crate) fn get(&self) -> &Reference {
        match &self.holder {
            Holder::Borrowed(reference) => reference,
            Holder::Owned(reference) => reference,
        }
    }

    /// A name for `value`, which can only be read.
    pub(crate) fn of_value(value: Value) -> Self {
        static NOWHERE: LazyLock<Reference> =
            LazyLock::new(|| Reference::exact(&Package(Scope::Empty), &Text::new()));
        Self { holder: Holder::Borrowed(&NOWHERE), given: Some(value) }
    }

    #[inline(always)]
    pub(crate) fn given(&self) -> Option<&Value> {
        self.given.as_ref()
    }
}

impl<'a> Ref<'a> {
    pub(crate) fn borrowed(reference: &'a Reference) -> Self {
        Self { holder: Holder::Borrowed(reference), given: None }
    }

    /// As `borrowed`. It owns nothing, and the compiler is told so.
    pub(crate) fn lent(reference: &'a Reference) -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self::borrowed(reference))
    }
}

/// A literal is read as a full reference.
impl From<&'static str> for Ref<'_> {
    fn from(literal: &'static str) -> Self {
        Self::parse(&literal.into())
    }
}

impl Reference {
    pub(crate) fn plain(package: Package, key: TableKey, from_data: bool) -> Self {
        Self {
            is_local: package.is_current(),
            package,
            key,
            index: NameIndex::At(0),
            path: None,
            has_brackets: false,
            from_data,
        }
    }

    /// As [`Ref::new`].
    pub(crate) fn exact(package: &Package, name: &Text) -> Self {
        Self::plain(package.clone(), TableKey::new(Name::new(name)), name.has_data())
    }

    /// The key of a name, unless that has punctuation which could mean more.
    #[inline(always)]
    pub(crate) fn bare_key(name: &Text) -> Option<TableKey> {
        let key = TableKey::new(Name::new(name));
        let is_data = || name.as_uniform().is_some_and(|(kind, _)| kind != Kind::Source);
        (!key.name.has_any(*b".[:") || is_data()).then_some(key)
    }

    pub(crate) fn is_local(&self) -> bool {
        self.is_local
    }

    /// Whether it is a variable of the current package followed by nothing but fields.
    pub(crate) fn is_local_field(&self) -> bool {
        self.path.as_ref().is_some_and(|path| path.is_local_field)
    }

    /// The key, if it is that of a variable of the current package, and there is no index.
    pub(super) fn local_key(&self) -> Option<&TableKey> {
        self.is_local.then_some(&self.key)
    }

    /// One element of the variable that this names.
    pub(crate) fn element(&self, position: usize) -> Self {
        Self { index: NameIndex::At(position), has_brackets: true, is_local: false, ..self.clone() }
    }

    /// A whole variable, less any final `[]`.
    pub(crate) fn array(text: &Text) -> Self {
        match text.masked().strip_suffix(b"[]") {
            Some(name) => Self::parse(&text.slice(0..name.len()), false),
            None => Self::parse(text, false),
        }
    }

    pub(crate) fn parse(text: &Text, indexed: bool) -> Self {
        if let Some(key) = Self::bare_key(text) {
            return Self::plain(Package::CURRENT, key, text.has_data());
        }
        let parser = ReferenceParser { text, mask: &text.masked(), with_data: text.has_data() };
        parser.reference(0..text.len(), indexed)
    }
}

impl PathStep {
    /// The steps of what follows the variable in a path, such as `.lines[0].price`.
    pub(super) fn parse_all(text: &Text) -> Vec<Self> {
        ReferenceParser { text, mask: &text.masked(), with_data: text.has_data() }
            .steps(0..text.len())
    }
}

/// Whether an index is digits. Arithmetic may have written them with decimals.
fn is_position(index: &str) -> bool {
    let (whole, decimals) = index.split_once('.').unwrap_or((index, ""));
    !whole.is_empty() && whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit())
}

/// Looks for punctuation in the mask, so that in data it is ordinary.
struct ReferenceParser<'a> {
    text: &'a str,
    mask: &'a [u8],
    with_data: bool,
}

impl ReferenceParser<'_> {
    fn reference(&self, span: Range<usize>, indexed: bool) -> Reference {
        let brackets = self.brackets(span.clone());
        let index = brackets.clone().filter(|_| indexed);
        let name_end = index.as_ref().map_or(span.end, |index| index.start - 1);
        let prefix = self.mask[span.start..name_end].windows(2).position(|pair| pair == b"::");
        let (package, name_start) = prefix.map_or((Package::CURRENT, span.start), |length| {
            let prefix = span.start..span.start + length;
            let package = Package::from_masked(
                &self.text[prefix.clone()],
                &self.mask[prefix.clone()],
                self.with_data,
            );
            (package, prefix.end + 2)
        });

        let has_tail = index.as_ref().is_some_and(|index| index.end + 1 < span.end);
        let is_path =
            has_tail || self.mask[name_start..name_end].iter().any(|byte| b".[".contains(byte));
        let name = Name::new(&self.text[name_start..name_end]);
        Reference {
            is_local: package.is_current() && index.is_none() && !is_path,
            index: index.map_or(NameIndex::At(0), |index| self.index(index)),
            path: is_path
                .then(|| Box::new(self.path(name_start..span.end, has_tail, &package, &name))),
            has_brackets: brackets.is_some(),
            ..Reference::plain(package, TableKey::new(name), self.with_data)
        }
    }

    /// What stands between the first `[` and the next `]`.
    fn brackets(&self, span: Range<usize>) -> Option<Range<usize>> {
        let start = span.start + memchr(b'[', &self.mask[span.clone()])? + 1;
        Some(start..start + memchr(b']', &self.mask[start..span.end])?)
    }

    fn index(&self, span: Range<usize>) -> NameIndex {
        let text = &self.text[span.clone()];
        let is_data = text.as_bytes() != &self.mask[span.clone()];
        if text.is_empty() {
            NameIndex::All
        } else if is_data && is_misread_integer(text, true) {
            NameIndex::Misread(Text::data(text))
        } else if is_data || is_position(text) {
            NameIndex::At(usize::try_from(leading_integer(text).unwrap_or(0)).unwrap_or(usize::MAX))
        } else {
            NameIndex::Variable(Box::new(self.reference(span, false)))
        }
    }

    fn path(&self, span: Range<usize>, has_tail: bool, package: &Package, name: &Name) -> Path {
        let bits = if name.has_path_punctuation() { name.bit() } else { u64::MAX };
        let root = span.start..self.name_end(span.clone());
        let steps = self.steps(root.end..span.end);
        let _charge = Charge::new(size_of::<Path>() + steps.capacity() * size_of::<PathStep>());
        let has_only_fields =
            !steps.is_empty() && steps.iter().all(|it| matches!(it, PathStep::Field(..)));
        let is_local_field = has_only_fields && package.is_current();
        Path { root: self.key(root), steps, is_local_field, has_tail, bits, _charge }
    }

    fn steps(&self, Range { start: mut at, end }: Range<usize>) -> Vec<PathStep> {
        let mut steps = Vec::new();
        while at < end && steps.len() < LONGEST_PATH {
            if self.mask[at] == b'.' {
                let field = at + 1..self.name_end(at + 1..end);
                at = field.end;
                steps.push(PathStep::Field(self.key(field.clone()), Text::data(&self.text[field])));
            } else if let Some(index) = self.brackets(at..end).filter(|_| self.mask[at] == b'[') {
                at = index.end + 1;
                steps.push(PathStep::Index(self.index(index)));
            } else {
                break;
            }
        }
        steps
    }

    fn name_end(&self, span: Range<usize>) -> usize {
        memchr2(b'.', b'[', &self.mask[span.clone()]).map_or(span.end, |at| span.start + at)
    }

    fn key(&self, name: Range<usize>) -> TableKey {
        TableKey::new(Name::new(&self.text[name]))
    }
}

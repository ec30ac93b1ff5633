//! How a package is named.

use once_cell::sync::Lazy;

use super::PackageId;
use crate::value::{Kind, Name, TableKey, Text};

pub(super) const DEFAULT: &str = "default";
pub(super) const SETTINGS: &str = "mhtml";
pub(super) const USER_TAGS: &str = "*user-functions*";
pub(super) const BUILTIN_TAGS: &str = "*meta-html*";

/// Those of [`USER_TAGS`] and [`BUILTIN_TAGS`]. Each package that is missing is compared with them.
pub(super) static NAMES_OF_TAGS: Lazy<[Name; 2]> =
    Lazy::new(|| [USER_TAGS, BUILTIN_TAGS].map(Name::new));

/// A package, by its name or by its place on the stack. It is looked up each time it is used.
#[derive(Debug, Clone)]
pub struct Package(pub(super) Scope);

#[derive(Debug, Clone)]
#[repr(u8)]
pub(super) enum Scope {
    Current,
    /// This many below the top of the stack.
    Below(usize),
    /// With the kind of text that the name was.
    Named(TableKey, Kind),
    /// That of the page's definitions, in which one can be stored without opening it.
    UserTags,
    /// A named one that has been looked up, for the length of one call.
    Found(PackageId),
    Empty,
}

impl Package {
    /// The package that names without a prefix are in.
    pub const CURRENT: Self = Self(Scope::Current);

    /// A new package without a name. Reads from it find nothing and writes to it are lost, except
    /// [inside it](crate::Call::in_package).
    pub const ANONYMOUS: Self = Self(Scope::Empty);

    /// The package that has this name.
    pub fn named(name: &str) -> Self {
        Self::named_by(name, Kind::Source)
    }

    fn named_by(name: &str, kind: Kind) -> Self {
        Self(Scope::Named(TableKey::new(Name::new(name)), kind))
    }

    /// The package that holds the page's own definitions.
    pub fn user_tags() -> Self {
        Self(Scope::UserTags)
    }

    /// The package that holds the built-in tags.
    pub fn builtin_tags() -> Self {
        Self::named(BUILTIN_TAGS)
    }

    /// The package that a page means by `name`: carets count down the stack, and the empty name
    /// is the current package.
    pub fn parse(name: &Text) -> Self {
        Self::from_masked(name, &name.masked(), name.has_data())
    }

    pub(super) fn from_masked(name: &str, mask: &[u8], with_data: bool) -> Self {
        let holds_tags = || NAMES_OF_TAGS.contains(&Name::new(name));
        match mask {
            [] => Self::CURRENT,
            _ if mask.iter().all(|&byte| byte == b'^') => Self(Scope::Below(mask.len())),
            // Data never chooses what is called, not even by way of `copy-var`.
            _ if with_data && holds_tags() => Self::ANONYMOUS,
            _ if mask != name.as_bytes() => Self::named_by(name, Kind::Data),
            _ => Self::named(name),
        }
    }

    pub(crate) fn is_current(&self) -> bool {
        matches!(self.0, Scope::Current)
    }

    /// The same package, but with carets counted from one higher, so that `^` is the current one.
    #[must_use]
    pub fn one_higher(self) -> Self {
        match self.0 {
            Scope::Below(1) => Self::CURRENT,
            Scope::Below(levels) => Self(Scope::Below(levels - 1)),
            _ => self,
        }
    }
}

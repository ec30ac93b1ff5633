//! The section `packages`: tables of variables, and the stack of them.

mod compare;
mod contents;
mod enter;

use mhtml_eval::{Package, Section, Text};

/// The tags that act on a package as a whole.
pub const SECTION: Section = Section::new(
    "packages",
    &[
        enter::IN_PACKAGE,
        enter::WITH_LOCAL_PACKAGE,
        contents::PACKAGE_NAMES,
        contents::PACKAGE_VARS,
        contents::PACKAGE_DELETE,
        contents::COPY_PACKAGE,
        contents::MAKE_INNOCUOUS,
        compare::PACKAGE_EQ,
        compare::PACKAGE_DIFF,
    ],
)
.repeatable()
.doc(
    "Tables of variables. `shop::item` is the variable `item` of the package `shop`, which exists \
     once something is stored in it. A name without a prefix is in the current package: `default` \
     when a page starts, and a new anonymous one in each call of a `defun`. The package `^` is the \
     one that was current before, `^^` the one before that, and so on. In `copy-package`, \
     `package-eq`, `package-diff` and `make-innocuous`, `^` is the current package itself.",
);

/// The package that is copied, compared or rewritten: `^` is the current one, and a blank name is
/// an empty one.
fn operand(name: &Text) -> Package {
    if name.is_blank() { Package::ANONYMOUS } else { Package::parse(name).one_higher() }
}

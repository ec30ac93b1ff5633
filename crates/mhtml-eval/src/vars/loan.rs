//! Lends what a variable holds to a [routine](crate::plan::Routine). Meanwhile a plan that comes
//! upon the variable by another name gives up.

use super::{Content, PackageId, Vars};
use crate::Package;
use crate::table::Key;

/// Where a loan goes back to. No variable is made or removed while it lasts.
#[derive(Clone, Copy)]
pub(crate) struct Loan {
    package: PackageId,
    position: usize,
}

impl Vars {
    /// Takes out what a variable holds, if it exists, may be changed and `suits`.
    pub(crate) fn lend(
        &mut self,
        package: &Package,
        key: &Key,
        suits: impl FnOnce(&Content) -> bool,
    ) -> Option<(Loan, Content)> {
        let package = self.existing(package)?;
        let position = self.packages[package].position(key)?;
        let variable = &mut self.packages[package].at_mut(position).variable;
        (!variable.read_only && suits(&variable.content)).then(|| {
            (Loan { package, position }, std::mem::replace(&mut variable.content, Content::Lent))
        })
    }

    pub(crate) fn take_back(&mut self, loan: Loan, content: Content) {
        self.packages[loan.package].at_mut(loan.position).variable.content = content;
    }
}

//! What is known of a text from all that surrounds it.

use crate::facts::{Demand, PAGE, ScopeId};

/// What `<return>` would leave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// A loop outside any definition, or nothing.
    Page,
    Call,
    /// A loop after which the call has no more to do.
    LastLoop,
    Loop,
}

/// What sort of text is being read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    File,
    Body,
    Word,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Context {
    pub(super) level: Level,
    pub(super) depth: usize,
    /// It is evaluated once whenever the page runs, and its result is not read again.
    pub(super) is_top: bool,
    /// It is part of a definition, and is evaluated later with placeholders replaced.
    pub(super) is_deferred: bool,
    /// Its result is evaluated as code.
    pub(super) is_template: bool,
    /// It counts for the sections, but its faults are not the page's.
    pub(super) is_quiet: bool,
    /// It is the body of a tag that has two branches.
    pub(super) is_fork: bool,
    /// Whose variables it has, and whether it is written in a function.
    pub(super) scope: ScopeId,
    pub(super) is_in_function: bool,
    /// The definition that it is written in, as a place among those of the facts.
    pub(super) definition: Option<usize>,
    /// It is evaluated whenever that definition is called.
    pub(super) is_certain: bool,
    /// How its result is used, and whether that goes to the output.
    pub(super) demand: Demand,
    pub(super) is_printed: bool,
    /// Nothing of its definition is evaluated after it.
    pub(super) is_last: bool,
    pub(super) exit: Exit,
    /// The arguments of its call fit the signature, so that each is what it seems.
    pub(super) is_sound: bool,
}

impl Context {
    pub(super) const PAGE: Self = Self {
        level: Level::File,
        depth: 0,
        is_top: true,
        is_deferred: false,
        is_template: false,
        is_quiet: false,
        is_fork: false,
        scope: PAGE,
        is_in_function: false,
        definition: None,
        is_certain: false,
        demand: Demand::Value,
        is_printed: true,
        is_last: false,
        exit: Exit::Page,
        is_sound: true,
    };

    pub(super) fn inside(self, level: Level) -> Self {
        let is_top = self.is_top && level == Level::File;
        let inner = Self {
            level,
            depth: self.depth + 1,
            is_top,
            is_fork: false,
            is_sound: true,
            demand: Demand::Value,
            ..self
        };
        match level {
            Level::Word => Self { is_printed: false, is_last: false, is_certain: false, ..inner },
            Level::File | Level::Body => inner,
        }
    }

    /// Whether it will be evaluated just as it is written, and its faults are the page's.
    pub(super) fn is_linted(self) -> bool {
        !self.is_quiet && !self.is_template && self.is_sound
    }

    pub(super) fn quietly(self) -> Self {
        Self { is_quiet: true, ..self }
    }

    /// This context, for the body of a loop.
    pub(super) fn looping(self) -> Self {
        let exit = match self.exit {
            Exit::Page => Exit::Page,
            Exit::Call if self.is_last => Exit::LastLoop,
            _ => Exit::Loop,
        };
        Self { exit, is_last: false, ..self }
    }
}

//! The parameter list of a user tag.

use crate::error::Result;
use crate::limits::steps;
use crate::run::{Block, Site};
use crate::value::{Name, TableKey, Value};
use crate::vars::Variable;

#[derive(Debug)]
pub(super) struct TagParameter {
    pub(super) key: TableKey,
    pub(super) takes: Takes,
    pub(super) evaluated: bool,
    /// Whether it was written `name[]`.
    pub(super) is_array: bool,
}

impl TagParameter {
    /// The word or the keyword of a call that it takes, if it takes one.
    pub(super) fn own_block<'a>(&self, site: &'a Site) -> Result<Option<&'a Block>> {
        if let Takes::Word(word) = self.takes {
            return Ok(site.positional.get(word));
        }
        steps::pace(site.keywords.len()).map(|()| site.keyword(&self.key.name))
    }

    /// The variable that it is when it is bound to `value`.
    pub(super) fn hold(&self, value: Value) -> Result<Variable> {
        if self.is_array { value.split_lines().map(Variable::from) } else { Variable::new(value) }
    }
}

/// The part of a call that a parameter is bound to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Word(usize),
    Keyword,
    /// The positional words from this one on.
    Rest(usize),
    Body,
    Attributes,
}

pub(super) fn parse(words: &[Block]) -> Result<Vec<TagParameter>> {
    let mut parameters = Vec::new();
    let (mut position, mut keyed) = (0, false);
    // These two govern the next name only.
    let (mut marker, mut evaluated) = (None, true);
    for word in words {
        let written = word.written()?;
        match written.to_ascii_lowercase().as_str() {
            "&optional" => {}
            "&key" => keyed = true,
            "&unevalled" => evaluated = false,
            "&rest" => marker = Some(Takes::Rest(position)),
            "&body" => marker = Some(Takes::Body),
            "&attributes" => marker = Some(Takes::Attributes),
            _ => {
                let takes = marker.take().unwrap_or(if keyed {
                    Takes::Keyword
                } else {
                    Takes::Word(position)
                });
                position = match takes {
                    Takes::Word(_) => position.saturating_add(1),
                    Takes::Rest(_) => usize::MAX,
                    _ => position,
                };
                let array = written.strip_suffix("[]");
                parameters.push(TagParameter {
                    key: TableKey::new(Name::new(array.unwrap_or(&written))),
                    takes,
                    evaluated: std::mem::replace(&mut evaluated, true)
                        && takes != Takes::Attributes,
                    is_array: array.is_some(),
                });
            }
        }
    }
    Ok(parameters)
}

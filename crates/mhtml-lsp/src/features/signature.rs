//! The parameters of the call that is being typed.

use std::ops::Range;
use std::path::Path;

use mhtml_check::Analysis;

use super::names::{is_function_call, openers_at, takes_expression};
use super::parameters;
use super::repair::Repair;

pub(crate) struct CallHelp {
    /// Such as `<pad TEXT WIDTH>`, or `pad(TEXT, WIDTH)` in an expression.
    pub(crate) label: String,
    /// Where each parameter is in the label.
    pub(crate) parameters: Vec<Range<usize>>,
    /// The parameter whose argument has the cursor.
    pub(crate) active: Option<usize>,
    /// In Markdown.
    pub(crate) documentation: String,
}

/// Help for the innermost call that has `offset` among its arguments.
pub(crate) fn help(analysis: &mut Analysis, path: &Path, offset: usize) -> Option<CallHelp> {
    let Repair { text, index } = Repair::closed_at(analysis, path, offset)?;
    let (call, tag) = openers_at(&index, offset)
        .filter(|call| call.name.end < offset)
        .filter_map(|call| Some((call, index.tag(&text[call.name.clone()])?)))
        .find(|(_, tag)| !takes_expression(tag))?;
    let parameters = parameters::of(&tag);
    let (mut label, [first, between, end]) = if is_function_call(call) {
        (format!("{}(", tag.name), ["", ", ", ")"])
    } else {
        (format!("<{}", tag.name), [" ", " ", ">"])
    };
    let mut spans = Vec::new();
    for parameter in &parameters {
        label += if spans.is_empty() { first } else { between };
        spans.push(label.len()..label.len() + parameter.label.len());
        label += &parameter.label;
    }
    Some(CallHelp {
        label: label + end,
        parameters: spans,
        active: parameters::active(&parameters, call, &text, offset),
        documentation: tag.documentation,
    })
}

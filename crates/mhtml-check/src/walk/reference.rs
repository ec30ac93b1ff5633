//! A name as a tag is given it, such as `shop::rows[at].price`.

use mhtml_eval::Location;
use mhtml_syntax::{Scanner, Span};

use super::{Context, Walk};
use crate::facts::{
    ANYWHERE, Demand, FieldUse, PartSelector, RecordOrigin, ScopeId, UseMode, ValueSource,
    VariableUse, field_key,
};
use crate::passage::Passage;

/// A longer path is not followed.
pub(super) const MOST_STEPS: usize = 32;

/// A name that is constant as far as its variable goes.
pub(super) struct WrittenName {
    /// From its package through the variable's own name.
    root: Span,
    steps: Vec<NameStep>,
}

enum NameStep {
    Field(Span),
    Index(Span),
    /// `[]`.
    All,
    Computed,
}

/// A name whose variable is computed, with as much of its start as is constant.
pub(super) struct ComputedName(pub(super) String);

impl WrittenName {
    pub(super) fn parse(text: &str, span: Span, context: Context) -> Result<Self, ComputedName> {
        let computed = |it: char| it == '<' || (it == '%' && context.is_deferred);
        let start = span.end - text[span.clone()].trim_start().len();
        let text = &text[..start + text[start..span.end].trim_end().len()];
        let end_from = |from: usize| {
            text[from..]
                .find(|it| it == '.' || it == '[' || computed(it))
                .map_or(text.len(), |at| from + at)
        };
        let mut at = end_from(start);
        if text[at..].starts_with(computed) {
            // A package may follow.
            return Err(ComputedName(
                if text[at..].contains("::") && !text[start..at].contains("::") {
                    ""
                } else {
                    &text[start..at]
                }
                .into(),
            ));
        }
        let (root, mut steps) = (start..at, Vec::new());
        while at < text.len() {
            let end = if text[at..].starts_with('[') {
                closing_bracket(text, at)
            } else {
                Some(end_from(at + 1))
            };
            let step = match end
                .filter(|&end| steps.len() < MOST_STEPS && !text[end..].starts_with(computed))
            {
                Some(end) if text[at..].starts_with('.') => (NameStep::Field(at + 1..end), end),
                Some(end) if end == at + 1 && text[at..].starts_with('[') => {
                    (NameStep::All, end + 1)
                }
                Some(end) if text[at..].starts_with('[') => (NameStep::Index(at + 1..end), end + 1),
                _ => (NameStep::Computed, text.len()),
            };
            steps.push(step.0);
            at = step.1;
        }
        Ok(Self { root, steps })
    }

    pub(super) fn root(&self) -> Span {
        self.root.clone()
    }

    /// Whether it ends in `[]`.
    pub(super) fn is_all(&self) -> bool {
        matches!(self.steps.last(), Some(NameStep::All))
    }

    pub(super) fn has_steps(&self) -> bool {
        self.steps.iter().any(|it| !matches!(it, NameStep::All))
    }
}

fn closing_bracket(text: &str, opener: usize) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, opener);
    loop {
        match text.as_bytes().get(at)? {
            b'[' => depth += 1,
            b']' if depth == 1 => return Some(at),
            b']' => depth -= 1,
            b'<' => at = Scanner::new(text.as_bytes()).tag_end(at).ok()?,
            _ => {}
        }
        at += 1;
    }
}

/// Whether a word that is no numeral could be meant as a variable.
pub(super) fn looks_like_name(word: &str) -> bool {
    word.starts_with(|it: char| it.is_alphabetic() || "_^".contains(it))
        && word.chars().all(|it| it.is_alphanumeric() || "_-:^.[]?".contains(it))
}

impl Walk<'_> {
    /// Notes the variable at `span`, which may have a package, and gives its place among the uses.
    pub(super) fn note_use(
        &mut self,
        passage: &Passage<'_>,
        span: Span,
        mode: UseMode,
        context: Context,
    ) -> usize {
        let written = &passage.text[span.clone()];
        let (scope, name) = self.scope_of(written, context);
        let prefix = written[..written.len() - name.len()].to_owned();
        self.facts.uses.push(VariableUse {
            name: name.to_lowercase(),
            place: passage.location(span.start + prefix.len()..span.end),
            prefix,
            scope,
            mode,
            definition: context.definition,
            is_in_function: context.is_in_function,
            is_quiet: !context.is_linted(),
        });
        self.facts.uses.len() - 1
    }

    /// The scope in which a name is looked up, and the name without its package.
    pub(super) fn scope_of<'n>(
        &mut self,
        written: &'n str,
        context: Context,
    ) -> (ScopeId, &'n str) {
        match written.split_once("::") {
            Some(("", name)) => (context.scope, name),
            Some((package, name)) => (self.facts.package(package), name),
            None => (context.scope, written),
        }
    }

    /// Notes that a variable with a computed name is set.
    pub(super) fn set_computed(&mut self, ComputedName(start): &ComputedName, context: Context) {
        self.outline.note_computed(start);
        self.facts.may_add_fields |= start.is_empty()
            || start.ends_with("::") && self.scope_of(start, context).0 == ANYWHERE;
        if start.is_empty() {
            return self.facts.set_anything();
        }
        let (scope, start) = self.scope_of(start, context);
        self.facts.computed.push((scope, start.to_lowercase()));
    }

    /// Notes that `name` is read, and gives all that it holds.
    pub(super) fn read_name(
        &mut self,
        word: &Passage<'_>,
        name: &WrittenName,
        mode: UseMode,
        context: Context,
    ) -> ValueSource {
        let demand = if let UseMode::Read(demand) = mode { demand } else { Demand::Value };
        let mode = match (name.steps.first(), mode) {
            (Some(NameStep::Index(_)), UseMode::Read(Demand::Value | Demand::Copy)) => {
                UseMode::ReadAll
            }
            (Some(NameStep::Field(_)), UseMode::ReadAll) => UseMode::Read(demand),
            (_, mode) => mode,
        };
        let mut value =
            ValueSource::Variable(self.note_use(word, name.root.clone(), mode, context));
        for step in &name.steps {
            value = match step {
                NameStep::Field(span) => {
                    let owner = &word.text[name.root.start..span.start - 1];
                    let field = (&word.text[span.clone()], word.location(span.clone()));
                    self.read_field(value, owner, field, Context { demand, ..context })
                }
                NameStep::Index(span) => {
                    self.read_number(word, span.clone(), context);
                    value.select(PartSelector::Element)
                }
                NameStep::All => value,
                NameStep::Computed => ValueSource::Unknown,
            };
        }
        value
    }

    pub(super) fn read_field(
        &mut self,
        record: ValueSource,
        owner: &str,
        (name, place): (&str, Location),
        context: Context,
    ) -> ValueSource {
        let value = record.clone().select(PartSelector::Field(field_key(name)));
        let (owner, name, is_quiet) = (owner.to_owned(), name.to_owned(), !context.is_linted());
        self.facts.fields.push(FieldUse {
            record,
            owner,
            name,
            place,
            demand: context.demand,
            is_in_expression: false,
            definition: context.definition,
            is_quiet,
        });
        value
    }

    /// Notes a read if the constant at `span` is a name and no numeral, and gives the number.
    pub(super) fn read_number(
        &mut self,
        word: &Passage<'_>,
        span: Span,
        context: Context,
    ) -> Option<ValueSource> {
        let name = WrittenName::parse(&word.text, span.clone(), context).ok();
        let name =
            name.filter(|_| looks_like_name(&word.text[span]) && context.depth < MOST_STEPS)?;
        let context = Context { depth: context.depth + 1, ..context };
        Some(
            self.read_name(word, &name, UseMode::Read(Demand::Value), context)
                .select(PartSelector::Element),
        )
    }

    /// Notes that `name` is set to `value`, and gives the place of that among the uses.
    pub(super) fn set_name(
        &mut self,
        word: &Passage<'_>,
        name: &WrittenName,
        mut value: ValueSource,
        mode: fn(ValueSource) -> UseMode,
        context: Context,
    ) -> usize {
        for step in name.steps.iter().rev() {
            value = match step {
                NameStep::Field(span) => {
                    let fields = vec![(word.text[span.clone()].to_owned(), value)];
                    ValueSource::record(
                        RecordOrigin::Addition,
                        Some(word.location(span.clone())),
                        fields,
                    )
                }
                NameStep::Index(span) => {
                    self.read_number(word, span.clone(), context);
                    value.list()
                }
                NameStep::All => {
                    value.select(PartSelector::Array).select(PartSelector::Element).list()
                }
                NameStep::Computed => ValueSource::Unknown,
            };
        }
        let mode = if name.has_steps() { UseMode::Set(value) } else { mode(value) };
        self.note_use(word, name.root.clone(), mode, context)
    }
}

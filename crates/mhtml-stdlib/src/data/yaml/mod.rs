//! Reads YAML. The parser gives events, so nothing here recurses.

mod scalar;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use mhtml_eval::{Array, Error, Kind, Record, Result, Value, excerpt};
use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, Tag};

use super::reading::{DEEPEST, Reading, own_line};

/// What each value would take if it were copied, besides its text.
const VALUE_BYTES: usize = 64;

/// Roughly the most that the parser holds for each byte, while it looks ahead for a colon.
const PARSER_BYTES: usize = 64;

pub(super) fn parse(reading: &mut Reading<'_>) -> Result<Value> {
    reading.reserve::<[u8; PARSER_BYTES]>(reading.text.lines().map(str::len).max().unwrap_or(0))?;
    let events = Parser::new_from_str(reading.text);
    let (open, anchors, root) = Default::default();
    let mut builder = Builder { reading, open, anchors, root, aliased: 0, line: 1 };
    for event in events {
        let (event, span) = event.map_err(|error| builder.malformed(error))?;
        builder.line = span.start.line();
        builder.take(event)?;
    }
    builder.root.map_or_else(|| builder.reading.scalar(Kind::Null, ""), Ok)
}

struct Builder<'r, 'y> {
    reading: &'r mut Reading<'y>,
    open: Vec<Collection>,
    anchors: HashMap<usize, Node>,
    root: Option<Value>,
    /// The bytes that copies in place of all the aliases so far would take.
    aliased: usize,
    line: usize,
}

/// A value, and how large it is with each alias in it written out.
#[derive(Clone, Default)]
struct Node {
    value: Value,
    bytes: usize,
    depth: usize,
}

/// A sequence or a mapping that has not ended yet.
#[derive(Default)]
struct Collection {
    /// Its size so far. The value is not made until it ends.
    node: Node,
    anchor: usize,
    line: usize,
    values: Array,
    mapping: Option<Mapping>,
}

#[derive(Default)]
struct Mapping {
    names: Vec<String>,
    seen: HashSet<String>,
    /// The key whose value comes next.
    key: Option<Key>,
    merged: Vec<Record>,
}

enum Key {
    Name(String),
    Merge,
}

impl Builder<'_, '_> {
    fn take(&mut self, event: Event<'_>) -> Result<()> {
        self.reading.tick(0)?;
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                let name = self.tag_name(tag.as_deref())?;
                let is_plain = style == ScalarStyle::Plain && matches!(name, None | Some("merge"));
                let value = self.scalar(&text, name, is_plain)?;
                let node = Node { value, bytes: VALUE_BYTES + text.len(), depth: 0 };
                match self.awaited_key() {
                    Some(key) => *key = Some(Key::of(text, is_plain)),
                    None => self.add(node.clone())?,
                }
                self.anchor(anchor, node);
            }
            Event::Alias(anchor) => self.alias(anchor)?,
            Event::SequenceStart(anchor, tag) => self.start(anchor, tag.as_deref(), None)?,
            Event::MappingStart(anchor, tag) => {
                self.start(anchor, tag.as_deref(), Some(Mapping::default()))?;
            }
            Event::SequenceEnd | Event::MappingEnd => self.end()?,
            _ => {}
        }
        Ok(())
    }

    /// The `int` of `!!int`, or `!` for that tag alone. Any other means what some program makes of it.
    fn tag_name<'t>(&self, tag: Option<&'t Tag>) -> Result<Option<&'t str>> {
        let Some(tag) = tag else { return Ok(None) };
        let whole = tag.suffix.strip_prefix("tag:yaml.org,2002:").filter(|_| tag.handle.is_empty());
        if tag.is_yaml_core_schema() || (tag.handle.is_empty() && tag.suffix == "!") {
            return Ok(Some(&tag.suffix));
        } else if whole.is_some() {
            return Ok(whole);
        }
        let cause = format!("the tag `{}` means nothing here", excerpt(&tag.to_string()));
        Err(self.fault(&cause).with_hint("write the value itself, or put quotes around all of it"))
    }

    fn scalar(&self, text: &str, tag: Option<&str>, is_plain: bool) -> Result<Value> {
        let (kind, text) = match tag {
            None if is_plain => scalar::plain(text),
            None | Some("!") => (Kind::String, text.into()),
            Some(name) => scalar::tagged(text, name).ok_or_else(|| {
                self.fault(&format!("cannot read `{}` as `!!{}`", excerpt(text), excerpt(name)))
                    .with_hint("take out the tag, or mend the value")
            })?,
        };
        if kind == Kind::String {
            self.reading.string(&text)
        } else {
            self.reading.scalar(kind, &text)
        }
    }

    fn alias(&mut self, anchor: usize) -> Result<()> {
        let node = self.anchors.get(&anchor).cloned();
        let node = node.ok_or_else(|| self.fault("an alias stands inside what it names"))?;
        self.aliased = self.aliased.saturating_add(node.bytes);
        self.reading.reserve::<u8>(self.aliased).map_err(|limit| {
            let fault = self.fault(&format!("its aliases expand too far: {}", limit.message()));
            Error::with_kind(limit.kind(), fault.message())
        })?;
        match (self.awaited_key(), node.value.as_text()) {
            (Some(key), Some(text)) => *key = Some(Key::Name(text.to_string())),
            _ => self.add(node)?,
        }
        Ok(())
    }

    fn start(&mut self, anchor: usize, tag: Option<&Tag>, mapping: Option<Mapping>) -> Result<()> {
        let fitting =
            if mapping.is_some() { &["map", "set"][..] } else { &["seq", "omap", "pairs"] };
        if let Some(name) = self.tag_name(tag)?.filter(|it| *it != "!" && !fitting.contains(it)) {
            return Err(self.fault(&format!("a list or a mapping is no `!!{}`", excerpt(name))));
        }
        if self.open.len() >= DEEPEST {
            return Err(self.too_deep());
        }
        self.open.push(Collection { anchor, line: self.line, mapping, ..Collection::default() });
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let Some(Collection { node, anchor, line, values, mapping }) = self.open.pop() else {
            return Ok(());
        };
        let value = match mapping {
            Some(mapping) => {
                let record = mapping.into_record(self.reading, values)?;
                record.on_line(own_line(line, self.open.len())).into()
            }
            None => Value::list(values),
        };
        let node =
            Node { value, bytes: node.bytes.saturating_add(VALUE_BYTES), depth: node.depth + 1 };
        self.add(node.clone())?;
        self.anchor(anchor, node);
        Ok(())
    }

    /// The parser numbers anchors from 1.
    fn anchor(&mut self, anchor: usize, node: Node) {
        if anchor > 0 {
            self.anchors.insert(anchor, node);
        }
    }

    /// The place for a key, if that is what comes next.
    fn awaited_key(&mut self) -> Option<&mut Option<Key>> {
        Some(&mut self.open.last_mut()?.mapping.as_mut()?.key).filter(|key| key.is_none())
    }

    /// Adds a value to the collection that is open.
    fn add(&mut self, node: Node) -> Result<()> {
        if self.open.len() + node.depth > DEEPEST {
            return Err(self.too_deep());
        }
        let Some(collection) = self.open.last_mut() else { return self.add_document(node.value) };
        collection.node.bytes = collection.node.bytes.saturating_add(node.bytes);
        collection.node.depth = collection.node.depth.max(node.depth);
        let Some(mapping) = &mut collection.mapping else {
            return collection.values.push(node.value);
        };
        self.reading.reserve::<[String; 4]>(mapping.names.len())?;
        let fault = match mapping.key.take() {
            Some(Key::Name(name)) if mapping.seen.insert(name.clone()) => {
                mapping.names.push(name);
                return collection.values.push(node.value);
            }
            Some(Key::Name(name)) => format!("the key `{}` is used twice", excerpt(&name)),
            Some(Key::Merge) if mapping.merge(&node.value) => return Ok(()),
            Some(Key::Merge) => "`<<` takes a mapping, or a list of them".into(),
            None => "a key must be a text; if this is one, put quotes around it".into(),
        };
        Err(self.fault(&fault))
    }

    /// A last line of `---` opens a document, but an empty one.
    fn add_document(&mut self, value: Value) -> Result<()> {
        match &self.root {
            None => self.root = Some(value),
            Some(_) if value.is_blank() => {}
            Some(_) => return Err(self.fault("this is a second document, and a file may hold one")),
        }
        Ok(())
    }

    fn malformed(&mut self, error: ScanError) -> Error {
        self.line = error.marker().line();
        let fault = match error.info() {
            "recursion limit exceeded" => self.too_deep(),
            cause if cause.starts_with("mapping values are not allowed") => {
                self.fault(cause).with_hint("put quotes around a text that has `: ` in it")
            }
            cause => self.fault(cause),
        };
        fault.with_source(error)
    }

    fn too_deep(&self) -> Error {
        self.fault(&format!("values nest more than {DEEPEST} levels deep"))
    }

    fn fault(&self, cause: &str) -> Error {
        self.reading.fault(self.offset(), cause)
    }

    /// Where the line of the latest event starts. The end of the text is on its last line.
    fn offset(&self) -> usize {
        let lines = self.reading.text.trim_end().split_inclusive('\n');
        lines.take(self.line.saturating_sub(1)).map(str::len).sum()
    }
}

impl Key {
    fn of(text: Cow<'_, str>, is_plain: bool) -> Self {
        if is_plain && text == "<<" { Self::Merge } else { Self::Name(text.into_owned()) }
    }
}

impl Mapping {
    /// Says whether `value` is something to merge.
    fn merge(&mut self, value: &Value) -> bool {
        let all = value.as_list().cloned().unwrap_or_else(|| Array::from_iter([value.clone()]));
        all.iter().all(|it| it.as_record().map(|record| self.merged.push(record.clone())).is_some())
    }

    /// A key of the mapping itself wins over a merged one, and an earlier merge over a later.
    fn into_record(mut self, reading: &mut Reading<'_>, mut values: Array) -> Result<Record> {
        for (name, value) in self.merged.iter().flat_map(Record::iter) {
            reading.tick(name.len())?;
            if self.seen.insert(name.to_string()) {
                self.names.push(name.to_string());
                values.push(value.clone())?;
            }
        }
        Ok(Record::new(&reading.fields(self.names)?, values.iter().cloned()))
    }
}

//! Reads YAML. The parser gives events, so nothing here recurses.

mod lookahead;
mod mapping;
mod scalar;

use foldhash::HashMap;
use mhtml_eval::{Array, Error, Kind, Record, Result, Value, excerpt};
use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, Tag};

use self::lookahead::Lookahead;
use self::mapping::{Key, Mapping};
use super::reading::{DEEPEST, Reading, own_line};

/// What each value would take if it were copied, besides its text.
const VALUE_BYTES: usize = 64;

/// Roughly what an anchor takes, here and in the parser.
const ANCHOR_BYTES: usize = 192;

/// How many keys the merges and aliases of a small file may copy.
const MOST_COPIED_KEYS: usize = 1_000_000;

/// A key counts once more for each so many bytes of it.
const KEY_BYTES: usize = 32;

pub(super) fn parse(reading: &mut Reading<'_>) -> Result<Value> {
    let lookahead = Lookahead::new(reading.room());
    let events = Parser::new_from_iter(lookahead.characters(reading.text));
    let (open, anchors, root) = Default::default();
    let keys_left = most_copied_keys(reading);
    let mut builder = YamlBuilder { reading, open, anchors, root, aliased: 0, keys_left, line: 1 };
    for event in events {
        if !lookahead.renew(builder.reading.room()) {
            builder.reading.reserve::<u8>(usize::MAX)?;
        }
        let (event, span) = event.map_err(|error| builder.malformed(error))?;
        builder.line = span.start.line();
        builder.take(event)?;
    }
    builder.root.map_or_else(|| builder.reading.scalar(Kind::Null, ""), Ok)
}

struct YamlBuilder<'r, 'y> {
    reading: &'r mut Reading<'y>,
    open: Vec<Collection>,
    anchors: HashMap<usize, YamlNode>,
    root: Option<Value>,
    /// The bytes that copies in place of all the aliases so far would take.
    aliased: usize,
    /// How many more keys may be copied. An alias of a value shares it, and so copies none.
    keys_left: usize,
    line: usize,
}

/// A value, and how large it is with each alias in it written out.
#[derive(Clone, Default)]
struct YamlNode {
    value: Value,
    bytes: usize,
    depth: usize,
}

/// A sequence or a mapping that has not ended yet.
#[derive(Default)]
struct Collection {
    /// Its size so far. The value is not made until it ends.
    node: YamlNode,
    anchor: usize,
    line: usize,
    /// The elements of a sequence.
    values: Array,
    mapping: Option<Mapping>,
}

impl YamlBuilder<'_, '_> {
    fn take(&mut self, event: Event<'_>) -> Result<()> {
        self.reading.tick(0)?;
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                let name = self.tag_name(tag.as_deref())?;
                let is_plain = style == ScalarStyle::Plain && matches!(name, None | Some("merge"));
                let value = self.scalar(&text, name, is_plain)?;
                let node = YamlNode { value, bytes: VALUE_BYTES + text.len(), depth: 0 };
                self.anchor(anchor, &node)?;
                if self.awaits_key() {
                    self.set_key(Key::of(text, is_plain));
                } else {
                    self.add(node)?;
                }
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
            Error::with_kind(limit.kind(), fault.message()).at(fault.location().cloned())
        })?;
        let Some(name) = node.value.as_text().filter(|_| self.awaits_key()) else {
            return self.add(node);
        };
        let left = self.keys_left.checked_sub(key_count(name));
        self.keys_left = left.ok_or_else(|| self.too_many_keys())?;
        self.set_key(Key::Name(name.to_string()));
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
                let record = mapping.into_record(self.reading)?;
                record.on_line(own_line(line, self.open.len())).into()
            }
            None => Value::list(values),
        };
        let node = YamlNode {
            value,
            bytes: node.bytes.saturating_add(VALUE_BYTES),
            depth: node.depth + 1,
        };
        self.anchor(anchor, &node)?;
        self.add(node)
    }

    /// The parser numbers anchors from 1.
    fn anchor(&mut self, anchor: usize, node: &YamlNode) -> Result<()> {
        if anchor > 0 {
            self.reading.reserve::<[u8; ANCHOR_BYTES]>(self.anchors.len())?;
            self.anchors.insert(anchor, node.clone());
        }
        Ok(())
    }

    fn awaits_key(&self) -> bool {
        self.open.last().and_then(|it| it.mapping.as_ref()).is_some_and(|it| it.key.is_none())
    }

    fn set_key(&mut self, key: Key) {
        if let Some(mapping) = self.open.last_mut().and_then(|it| it.mapping.as_mut()) {
            mapping.key = Some((key, self.line));
        }
    }

    /// Adds a value to the collection that is open.
    fn add(&mut self, node: YamlNode) -> Result<()> {
        if self.open.len() + node.depth > DEEPEST {
            return Err(self.too_deep());
        }
        let Some(collection) = self.open.last_mut() else { return self.add_document(node.value) };
        collection.node.bytes = collection.node.bytes.saturating_add(node.bytes);
        collection.node.depth = collection.node.depth.max(node.depth);
        let Some(mapping) = &mut collection.mapping else {
            return collection.values.push(node.value);
        };
        match mapping.key.take() {
            Some((Key::Name(name), line)) => {
                mapping.push(name, line, node.value);
                self.reading.reserve::<[u8; Mapping::MEMBER_BYTES]>(mapping.len())
            }
            Some((Key::Merge, _)) => {
                let Some(records) = mapping.merge(&node.value) else {
                    return Err(self.fault("`<<` takes a mapping, or a list of them"));
                };
                let left =
                    records.iter().map(merged_keys).try_fold(self.keys_left, usize::checked_sub);
                self.keys_left = left.ok_or_else(|| self.too_many_keys())?;
                Ok(())
            }
            None => Err(self.fault("a key must be a text; if this is one, put quotes around it")),
        }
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

    fn too_many_keys(&self) -> Error {
        let most = most_copied_keys(self.reading);
        self.fault(&format!("its merges and aliases copy more than {most} keys"))
            .with_hint("put what the mappings share under a key of its own, as in `base: *base`")
    }

    fn too_deep(&self) -> Error {
        self.fault(&format!("values nest more than {DEEPEST} levels deep"))
    }

    fn fault(&self, cause: &str) -> Error {
        fault_on(self.reading, self.line, cause)
    }
}

/// The error for what is wrong on a line. The end of the text is on its last one.
fn fault_on(reading: &Reading<'_>, line: usize, cause: &str) -> Error {
    let mut lines = reading.text.trim_end().split_inclusive('\n');
    let start: usize = lines.by_ref().take(line.saturating_sub(1)).map(str::len).sum();
    let indent = lines.next().map_or(0, |it| it.len() - it.trim_start_matches(' ').len());
    reading.fault(start + indent, cause)
}

/// A large file may copy one for each byte, so the time to read it stays in proportion to its size.
fn most_copied_keys(reading: &Reading<'_>) -> usize {
    MOST_COPIED_KEYS.max(reading.text.len())
}

/// How many keys a merge of `record` counts as. One that is empty takes time too.
fn merged_keys(record: &Record) -> usize {
    record.iter().map(|(name, _)| key_count(name)).sum::<usize>().max(1)
}

fn key_count(name: &str) -> usize {
    1 + name.len() / KEY_BYTES
}

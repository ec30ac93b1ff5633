//! Grouping by a field.

use foldhash::HashMap;
use mhtml_eval::{
    ArgumentRole, Array, Call, Charge, Fields, Gives, Record, Result, Tag, Text, Value,
};
use unicode_normalization::UnicodeNormalization;

use crate::shared::column::{Selector, is_trim, trim};
use crate::shared::compare::folded;
use crate::shared::elements;

/// The room that more elements than this took is not kept.
const MOST_SPARE: usize = 1024;

pub(super) const GROUP_BY: Tag = Tag::simple("group-by", "ARRAYVAR [FIELD] into= caseless=", group_by)
    .argument_roles(&[("FIELD", ArgumentRole::Field)])
    .gives(Gives::Groups("key"))
    .doc(
        "Gives a record for each value of FIELD, in order of first appearance: its `key` is the \
         value, and its `items` are the elements that have it. Without FIELD the elements are \
         their own keys. Keys that look the same are one: white space at their ends is dropped, and \
         an accent may be part of its letter or follow it. With `caseless=true`, letter case is \
         ignored too.\n\n\
         If FIELD is a list, such as the tags of a post, the element joins the group of each of its \
         values. Elements whose FIELD is blank or missing make a group with a blank key, unless \
         another element has a list there: then they are in no group, as with an empty list.",
    )
    .example_files(&[("boats.csv", "Name,Port\nTern,Oban\nSkua,Wick\nGull,Oban\n")])
    .examples(&[(
        "<load-data boats.csv boats><group-by boats port into=ports><foreach port ports><get-var port.key>=<array-size port.items> </foreach>",
        "Oban=2 Wick=1 ",
    )]);

fn group_by(call: &mut Call<'_>) -> Result<Value> {
    let array = elements::named(call, 0)?;
    let column = Selector::of(call, call.arg(1), false)?;
    column.expect_in(call, &array)?;
    let is_caseless = call.test("caseless")?;
    let _charge = Charge::of::<[GroupMember; 2]>(array.len())?;
    let mut groups =
        Groups { is_caseless, ..std::mem::take(&mut call.scratch::<KeptGroups>().spare) };
    let (mut has_lists, nothing) = (false, Value::EMPTY);
    for (index, element) in array.iter().enumerate() {
        call.tick()?;
        let cell = column.cell(call, element);
        let cell = cell.as_deref().unwrap_or(&nothing);
        match cell.as_list() {
            Some(keys) => {
                has_lists = true;
                call.watch().pace(keys.len() * size_of::<Value>())?;
                call.reserve((groups.members.len() + keys.len()) * size_of::<[Value; 4]>())?;
                keys.iter().try_for_each(|key| groups.add(key, index))?;
            }
            None => groups.add(cell, index)?,
        }
    }
    let (KeptGroups { fields, spare }, mut records) = (call.scratch(), Array::new());
    let mut all = std::mem::take(&mut groups.all);
    all.retain(|group| !(has_lists && group.key.is_blank()));
    records.extend(all.drain(..).map(|group| {
        let items = groups.members_of(&group).map(|index| array.element(index)).collect();
        Record::new(fields, [group.key, Value::list(items)]).into()
    }))?;
    if groups.members.len() <= MOST_SPARE {
        groups.members.clear();
        groups.short_keys.clear();
        groups.long_keys.clear();
        *spare = Groups { all, growth: Charge::default(), ..groups };
    }
    elements::give(call, records)
}

/// What one call leaves for the next, since a report groups within each of its groups.
struct KeptGroups {
    fields: Fields,
    /// Empty, but with its room.
    spare: Groups,
}

impl Default for KeptGroups {
    fn default() -> Self {
        Self { fields: Fields::new(["key", "items"]), spare: Groups::default() }
    }
}

/// Which elements are in which group. Each group's array is then made at its full size.
#[derive(Default)]
struct Groups {
    all: Vec<Group>,
    /// Those of all the groups, each group's linked in order.
    members: Vec<GroupMember>,
    /// Of the groups by their keys. Most keys are [`packed`], and are quickest to find so.
    short_keys: HashMap<u128, usize>,
    long_keys: HashMap<Text, usize>,
    is_caseless: bool,
    growth: Charge,
}

struct Group {
    key: Value,
    first: usize,
    last: usize,
    size: usize,
}

struct GroupMember {
    /// In the array.
    index: usize,
    next: usize,
}

impl Groups {
    /// The indices of a group's elements.
    fn members_of(&self, group: &Group) -> impl Iterator<Item = usize> + use<'_> {
        let mut next = group.first;
        (0..group.size).map(move |_| {
            let member = &self.members[next];
            next = member.next;
            member.index
        })
    }

    #[inline(always)]
    fn add(&mut self, key: &Value, index: usize) -> Result<()> {
        let known = key.as_text().and_then(|text| self.short_keys.get(&packed(text)?));
        let position = known.copied().map_or_else(|| self.position(key), Ok)?;
        let (group, place) = (&mut self.all[position], self.members.len());
        match self.members.get_mut(group.last) {
            // A list that repeats a key joins once.
            Some(last) if last.index == index => return Ok(()),
            Some(last) => last.next = place,
            None => {}
        }
        (group.last, group.size) = (place, group.size + 1);
        self.members.push(GroupMember { index, next: place });
        Ok(())
    }

    /// Where the group of `key` is. One that is new starts with the next member.
    fn position(&mut self, key: &Value) -> Result<usize> {
        let text = key.text()?;
        let tidied = tidied(&text);
        let key = || tidied.clone().map_or_else(|| key.clone(), Value::from);
        let text = tidied.clone().unwrap_or(text);
        let text = if self.is_caseless { folded(&text) } else { text };
        let position = *match packed(&text) {
            Some(short) => self.short_keys.entry(short).or_insert(self.all.len()),
            None => self.long_keys.entry(text).or_insert(self.all.len()),
        };
        if position == self.all.len() {
            let first = self.members.len();
            self.all.push(Group { key: key(), first, last: first, size: 0 });
            if position > MOST_SPARE && position.is_power_of_two() {
                self.growth = Charge::of::<(Group, u128, usize)>(2 * position)?;
            }
        }
        Ok(position)
    }
}

/// The one spelling of all the keys that look like this one, unless it has that already.
#[inline]
fn tidied(key: &Text) -> Option<Text> {
    if is_trim(key) && key.is_ascii() {
        return None;
    }
    let trimmed = trim(key);
    let tidy = String::from_iter(trimmed.nfc().map(|it| if it == '\u{a0}' { ' ' } else { it }));
    (tidy != key.as_str())
        .then(|| if tidy == trimmed { key.subtext(trimmed) } else { key.derive(tidy) })
}

/// A number that only this text has, if it is short. Reads that overlap need no loop.
#[inline(always)]
fn packed(text: &str) -> Option<u128> {
    let (bytes, length) = (text.as_bytes(), text.len());
    let [first, last] = match length {
        16.. => return None,
        // The first byte of the last eight is among the first eight too.
        8.. => [
            u64::from_be_bytes(*bytes.first_chunk()?),
            u64::from_be_bytes(*bytes.last_chunk()?) << 8,
        ],
        4.. => [
            u32::from_be_bytes(*bytes.first_chunk()?).into(),
            u64::from(u32::from_be_bytes(*bytes.last_chunk()?)) << 8,
        ],
        _ => [bytes.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)), 0],
    };
    Some(u128::from(first) << 64 | u128::from(last | length as u64))
}

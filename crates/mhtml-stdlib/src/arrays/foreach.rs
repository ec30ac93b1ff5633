//! Walking an array.

use mhtml_eval::{ArgumentRole, Bytes, Call, Error, Result, Role, Tag, Value, Variable};

use crate::shared::elements::{self, unsigned};

pub(super) const FOREACH: Tag = Tag::container("foreach", "VAR ARRAYVAR start= end= step= iter= no-copy=", foreach)
    .sets("VAR iter=")
    .role(Role::Loops)
    .argument_roles(&[("VAR", ArgumentRole::Item("ARRAYVAR")), ("iter=", ArgumentRole::Counter), ("start= end= step=", ArgumentRole::Number)])
    .doc(
        "Evaluates the body once for each element, with VAR set to it. `iter=` names a variable \
         that gets the index. Both keep their last values afterwards.\n\n\
         The walk goes from `start=` to `end=` by `step=`. Upwards the end is left out; downwards, \
         which is with a negative step or an end below the start, it is included. An end equal to \
         the start visits that one element, and a walk downwards from past the last element starts \
         at the last.\n\n\
         The body may change the array without disturbing the walk. With `no-copy=true` the walk \
         sees those changes, and ends early if the array shrinks.",
    )
    .examples(&[
        ("<set-var isles[]=\"Mull\\nSkye\"><foreach isle isles><li><get-var isle></foreach>", "<li>Mull<li>Skye"),
        ("<set-var abc[]=\"a\\nb\\nc\\nd\\ne\"><foreach x abc step=-2 iter=i><get-var i x> </foreach>", "4e 2c 0a "),
    ]);

fn foreach(call: &mut Call<'_>) -> Result<Value> {
    let variable = call.array_name(0)?;
    let Some(name) = call.array_name(1)? else { return Ok(Value::EMPTY) };
    let walk = Traversal::read(call)?;
    let (counter, live) = (call.array_name("iter")?, call.test("no-copy")?);
    let array = elements::read(call, &name)?;
    if array.is_empty() && call.variable(&name).is_some_and(|it| is_upload(&it)) {
        return Err(Error::new("this variable holds bytes, not elements").with_hint(
            "for the files of an upload, walk NAME-filename with iter=i, and use NAME[i]",
        ));
    }
    let indices = walk.indices(array.len());
    // Holding on to a live array would make the body's first change to it a copy.
    let copy = (!live).then_some(array);
    call.run_loop(|call| {
        for index in indices {
            let element = match &copy {
                Some(array) => array.get(index).cloned(),
                None => call.array(&name)?.get(index).cloned(),
            };
            let Some(element) = element else { break };
            call.tick()?;
            if let Some(variable) = &variable {
                call.replace(variable, Variable::new(element)?);
            }
            if let Some(counter) = &counter {
                call.replace(counter, Variable::new(index.into())?);
            }
            call.emit(call.body())?;
        }
        Ok(())
    })
}

fn is_upload(variable: &Variable) -> bool {
    variable.as_bytes().is_some_and(Bytes::is_data)
}

/// The keywords that say which elements are visited.
struct Traversal {
    start: Option<usize>,
    end: Option<usize>,
    step: i64,
}

impl Traversal {
    fn read(call: &mut Call<'_>) -> Result<Self> {
        Ok(Self {
            start: call.integer("start")?.map(unsigned),
            end: call.integer("end")?.map(unsigned),
            step: call.integer("step")?.filter(|&step| step != 0).unwrap_or(1),
        })
    }

    /// The indices to visit in an array of `size` elements.
    fn indices(&self, size: usize) -> impl Iterator<Item = usize> + use<> {
        let stride = unsigned(self.step.saturating_abs());
        let (start, count, downwards) = if self.step < 0 {
            let start = self.start.unwrap_or(usize::MAX).min(size.saturating_sub(1));
            (start, (start + 1).min(size).saturating_sub(self.end.unwrap_or(0)), true)
        } else {
            let (start, end) = (self.start.unwrap_or(0), self.end.unwrap_or(size).min(size));
            match start {
                _ if start >= size && end < size && stride == 1 => (size - 1, size - end, true),
                _ if start >= size => (start, 0, false),
                _ if start < end => (start, end - start, false),
                _ if start == end || stride == 1 => (start, start - end + 1, true),
                _ => (start, 0, false),
            }
        };
        let offsets = (0..count.div_ceil(stride)).map(move |round| round * stride);
        offsets.map(move |offset| if downwards { start - offset } else { start + offset })
    }
}

//! Choosing among many branches.

use mhtml_eval::{Access, ArgumentRole, Block, Call, Result, Setting, Tag, Value};

use crate::shared::compare::same;
use crate::shared::pattern;

const CASELESS: Setting = Setting::new("caseless-var-case");

pub(super) const VAR_CASE: Tag = Tag::simple(
    "var-case",
    "[NAME=VALUE...] [CONSEQUENT...] default",
    var_case,
)
.argument_roles(&[
    ("NAME", ArgumentRole::Name(Access::Reads)),
    ("CONSEQUENT", ArgumentRole::Branch),
])
.doc(
    "Chooses the CONSEQUENT of the first clause whose variable NAME holds VALUE. The clause \
         `default CONSEQUENT` may stand anywhere, and applies if no other does. Letter case \
         counts, unless `mhtml::caseless-var-case` is set.",
)
.examples(&[(
    "<set-var wind=west>\n<var-case wind=north cold wind=west wet default fair>",
    "\nwet",
)]);

fn var_case(call: &mut Call<'_>) -> Result<Value> {
    choose_clause(call, |call, held, wanted| {
        let wanted = call.value(wanted)?;
        same(&held, &wanted, call.setting(CASELESS).is_some_and(Value::is_true))
    })
}

pub(super) const MATCH_CASE: Tag =
    Tag::simple("match-case", "[NAME=REGEXP...] [CONSEQUENT...] default", match_case)
        .role(pattern::ROLE)
        .argument_roles(&[
            ("NAME", ArgumentRole::Name(Access::Reads)),
            ("CONSEQUENT", ArgumentRole::Branch),
        ])
        .doc(
            "As `var-case`, but a clause holds if the regular expression REGEXP is found in the \
             variable NAME. Letter case is ignored.",
        )
        .examples(&[(
            "<set-var file=Map.PNG><match-case file=\"txt$\" text file=\"(gif|png)$\" picture>",
            "picture",
        )]);

fn match_case(call: &mut Call<'_>) -> Result<Value> {
    choose_clause(call, |call, held, wanted| {
        pattern::argument(call, wanted, true)?.is_match(&held.into_text()?, call.watch())
    })
}

/// Goes through the clauses in order, asking whether each variable's value `fits` the right-hand
/// side, and chooses a consequent.
fn choose_clause<'a>(
    call: &mut Call<'a>,
    fits: impl Fn(&mut Call<'a>, Value, &'a Block) -> Result<bool>,
) -> Result<Value> {
    let (mut arguments, mut default) = (call.pairs().peekable(), None);
    while let Some((name, wanted)) = arguments.next() {
        let consequent = arguments.next_if(|(_, value)| value.is_none()).map(|(word, _)| word);
        match wanted {
            Some(wanted) => {
                let held = call.reference(name)?.map(|name| call.get(&name));
                if fits(call, held.into(), wanted)? {
                    return call.choose(consequent);
                }
            }
            None if name.is_word("default") => default = default.or(consequent),
            None => {}
        }
    }
    call.choose(default)
}

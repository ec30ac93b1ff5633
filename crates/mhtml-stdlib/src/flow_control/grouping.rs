//! Making one statement of several.

use mhtml_eval::{
    Access, ArgumentRole, Array, Call, Charge, Cut, Ref, Result, Tag, Value, Variable,
};

pub(super) const GROUP: Tag = Tag::simple("group", "[TEXT...]", choose_all)
    .aliases(&["prog"])
    .cut(Cut::AfterSpace)
    .argument_roles(&[("TEXT", ArgumentRole::Branch)])
    .doc(
        "Chooses all of its text, exactly as written, with its quotes and spacing. Use it where \
         one argument is expected and you have more to say.",
    )
    .examples(&[
        ("<if true <group <b>Open</b> until \"late\">>", "<b>Open</b> until \"late\""),
        ("<set-var ports[]=<group Bergen\n  Le Havre>><get-var ports[1]>", "Le Havre"),
    ]);

pub(super) const CONCAT: Tag = Tag::simple("concat", "[ARG...]", choose_all)
    .cut(Cut::Joined)
    .doc(
        "Chooses its arguments joined with nothing between them. It lets you lay out source over \
         several lines without any of that white space reaching the output.",
    )
    .examples(&[("<concat <li>\n        \"Deck \" <add 1 1>\n        </li>>", "<li>Deck 2</li>")]);

/// The two tags differ only in how their text is cut into this one argument.
fn choose_all(call: &mut Call<'_>) -> Result<Value> {
    call.choose(0)
}

pub(super) const WITH: Tag = Tag::container("with", "[NAME=VALUE...]", with)
    .argument_roles(&[("NAME", ArgumentRole::Name(Access::Sets))])
    .doc(
        "Evaluates the body with each variable set to its VALUE, and then puts the variables back \
         as they were, however the body is left. All the values are evaluated before any is \
         bound. `NAME[]=` binds an array, and `NAME[2]=` an array that has only that element.",
    )
    .examples(&[("<set-var unit=m><with unit=ft><get-var unit></with> <get-var unit>", "ft m")]);

fn with(call: &mut Call<'_>) -> Result<Value> {
    // Each name is kept with its value, and then with the one that it hides.
    let _charge = Charge::of::<[(Ref<'_>, Variable); 4]>(call.pairs().count())?;
    let (mut wholes, mut elements) = (Vec::new(), Vec::new());
    for (name, value) in call.pairs() {
        let (Some(name), value) = (call.reference(name)?, call.value(value)?) else { continue };
        if name.is_element() {
            elements.push((name, value));
        } else if name.is_whole_array() {
            wholes.push((name, value.split_lines()?.into()));
        } else {
            wholes.push((name, Variable::new(value)?));
        }
    }
    // An element goes into an empty array, unless the whole variable is bound as well.
    let arrays = elements.iter().map(|(name, _)| (name.clone(), Array::new().into()));
    call.with_bindings(arrays.chain(wholes).collect(), |call| {
        elements.into_iter().try_for_each(|(name, value)| call.set(&name, value))?;
        call.choose(call.body())
    })
}

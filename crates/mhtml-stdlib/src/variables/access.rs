//! Setting and getting by reference.

use mhtml_eval::{
    Access, ArgumentRole, Block, Call, Gives, Node, Place, Ref, Result, Shape, Site, Tag, Value,
};

pub(super) const SET_VAR: Tag = Tag::compiled("set-var", Shape::Simple, "[REF=VALUE...]", set_var)
    .argument_roles(&[("REF", ArgumentRole::Name(Access::Sets))])
    .gives(Gives::Nothing)
    .doc("Stores each VALUE at its REF, in order, so that later pairs see earlier ones.")
    .examples(&[
        ("<set-var ship=Tern crew=4><get-var ship>: <get-var crew>", "Tern: 4"),
        ("<set-var sails[]=\"jib\\nmain\" sails[2]=mizzen><get-var sails[]>", "jib\nmain\nmizzen"),
    ]);

fn set_var(site: Site) -> Node {
    store_each(
        site,
        #[inline(always)]
        |call, name, value| call.assign(name, value),
    )
}

pub(super) const SET_VAR_VERBATIM: Tag =
    Tag::compiled("set-var-verbatim", Shape::Simple, "[REF=VALUE...]", set_var_verbatim)
        .argument_roles(&[
            ("REF", ArgumentRole::Name(Access::Sets)),
            ("VALUE", ArgumentRole::Deferred),
        ])
        .gives(Gives::Nothing)
        .doc("As `set-var`, but stores each VALUE unevaluated, for `get-var` to evaluate later.")
        .examples(&[(
            "<set-var-verbatim hail=\"Ahoy, <get-var ship>\"><set-var ship=Tern><get-var hail>",
            "Ahoy, Tern",
        )]);

fn set_var_verbatim(site: Site) -> Node {
    store_each(site, |call, name, value| call.set(name, value.written()?.into()))
}

pub(super) const SET_VAR_READONLY: Tag =
    Tag::compiled("set-var-readonly", Shape::Simple, "[REF=VALUE...]", set_var_readonly)
        .argument_roles(&[("REF", ArgumentRole::Name(Access::Sets))])
        .gives(Gives::Nothing)
        .doc("As `set-var`, and makes each variable read-only: later tags silently leave it alone.")
        .examples(&[("<set-var-readonly vat=21><set-var vat=0><get-var vat>", "21")]);

fn set_var_readonly(site: Site) -> Node {
    store_each(site, |call, name, value| {
        call.assign(name, value)?;
        if let Some(variable) = call.variable(name) {
            call.replace(name, variable.into_read_only());
        }
        Ok(())
    })
}

fn store_each(
    site: Site,
    store: impl Fn(&mut Call<'_>, &Ref<'_>, &Block) -> Result<()> + Send + Sync + 'static,
) -> Node {
    let pairs: Vec<_> = site.pairs().map(|(name, it)| (site.place(name), site.block(it))).collect();
    site.run(move |call| {
        for (place, value) in &pairs {
            call.with_name(
                place,
                #[inline(always)]
                |call, name| store(call, name, value),
            )?;
        }
        Ok(Value::EMPTY)
    })
}

pub(super) const GET_VAR: Tag = Tag::compiled("get-var", Shape::Simple, "[REF...]", get_var)
    .aliases(&["get-var-eval"])
    .reads("REF")
    .gives(Gives::Variables)
    .doc(
        "Gives the values, joined with nothing between them. The result is rescanned, so tags that \
         the page stored in a value are evaluated. Data never is.",
    )
    .examples(&[("<set-var deck=B cabin=12><get-var deck cabin>", "B12")]);

fn get_var(site: Site) -> Node {
    match <[Place; 1]>::try_from(places(&site)) {
        Ok([place]) => site.fetch(place, true),
        Err(places) => site.run(move |call| {
            let joined = call.capture(|call| write_each(call, &places))?;
            call.rescan(joined)
        }),
    }
}

pub(super) const GET_VAR_ONCE: Tag =
    Tag::compiled("get-var-once", Shape::Simple, "[REF...]", get_var_once)
        .reads("REF")
        .gives(Gives::Variables)
        .doc("Gives the values exactly as they are stored, joined with nothing between them.")
        .examples(&[(
            "<set-var-verbatim sum=<add 2 3>><get-var-once sum> is <get-var sum>",
            "<add 2 3> is 5",
        )]);

fn get_var_once(site: Site) -> Node {
    match <[Place; 1]>::try_from(places(&site)) {
        Ok([place]) => site.fetch(place, false),
        Err(places) => site.run(move |call| write_each(call, &places)),
    }
}

fn places(site: &Site) -> Vec<Place> {
    site.args().iter().map(|name| site.place(name)).collect()
}

fn write_each(call: &mut Call<'_>, places: &[Place]) -> Result<Value> {
    for place in places {
        let value =
            call.with_name(place, |call, name| call.expect_set(name).map(|()| call.get(name)))?;
        call.write(&value)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const DEFVAR: Tag = Tag::simple("defvar", "REF [VALUE]", defvar)
    .changes("REF")
    .argument_roles(&[("REF", ArgumentRole::OptionalName)])
    .gives(Gives::Nothing)
    .doc("Evaluates VALUE and stores it, but only if the value at REF is blank.")
    .examples(&[(
        "<set-var lang=sv><defvar lang en><defvar unit km><get-var lang> <get-var unit>",
        "sv km",
    )]);

fn defvar(call: &mut Call<'_>) -> Result<Value> {
    if let Some(name) = call.reference(0)?
        && call.get(&name).is_blank()
    {
        call.assign(&name, 1)?;
    }
    Ok(Value::EMPTY)
}

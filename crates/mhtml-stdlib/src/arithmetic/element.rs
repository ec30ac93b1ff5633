//! Tells a call of `div` or `sub` from the HTML element.

use mhtml_eval::{Block, Call, Error, Homonym, Opener, Result, Site, Text, Value};

use super::operand::is_name;

/// The rule for a tag as it is written.
pub(super) const ELEMENT: Homonym = Homonym::new(&[], is_element);

/// How the attributes of libraries start, which are those that have no value.
const PREFIXES: [&str; 9] = ["x-", "v-", "hx-", "ng-", "data-", "aria-", "@", ":", "#"];

fn is_element(opener: &Opener<'_>) -> bool {
    const BARE_ATTRIBUTES: [&str; 6] =
        ["autofocus", "contenteditable", "hidden", "inert", "itemscope", "popover"];
    let mut words = opener.words();
    match (words.next(), words.next()) {
        (Some(first), Some(_)) => {
            BARE_ATTRIBUTES.iter().any(|it| it.as_bytes().eq_ignore_ascii_case(first))
        }
        _ => true,
    }
}

/// Whether any operand is spelled as the attribute of a library is.
pub(super) fn has_attribute(site: &Site) -> bool {
    site.args().iter().filter_map(|it| it.constant()?.as_text()).any(|name| is_attribute(name))
}

fn is_attribute(name: &str) -> bool {
    PREFIXES.iter().any(|it| name.starts_with(it))
}

/// The call as it is written, if each operand names a variable that is unset. Then they are the
/// attributes of an element. If only some look so, it could be either, which is an error.
pub(super) fn unless_operands(call: &mut Call<'_>) -> Result<Option<Text>> {
    let (mut has_operand, mut attribute) = (false, None);
    for argument in call.args() {
        match unset_name(call, argument)? {
            Some(name) if is_attribute(name) => attribute = Some(name),
            Some(_) => {}
            None => has_operand = true,
        }
    }
    if let Some(name) = attribute.filter(|_| has_operand) {
        let message = format!("`{name}` is an attribute, but this is written as a calculation");
        return Err(Error::new(message).with_hint(format!("for the element, write {name}=\"\"")));
    }
    Ok(if has_operand { None } else { call.opener() })
}

fn unset_name<'a>(call: &mut Call<'a>, argument: &'a Block) -> Result<Option<&'a Text>> {
    let Some(word) = argument.constant().filter(|word| is_name(word)) else { return Ok(None) };
    let Some(name) = call.reference(argument)? else { return Ok(None) };
    let is_set = name.is_element() || call.lookup(&name).is_some();
    Ok(Some(word).filter(|_| !is_set).and_then(Value::as_text))
}

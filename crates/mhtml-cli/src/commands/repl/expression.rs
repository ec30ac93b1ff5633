//! An expression that is being typed: whether it goes on, and the variables that it may name.

use mhtml_eval::{Package, Session};
use mhtml_syntax::Scanner;

/// The names of the variables that are set, in lower case and with their packages.
pub(super) fn variables(session: &mut Session) -> Vec<String> {
    let mut names = Vec::new();
    // A limit may cut the list short, which only leaves less to complete.
    let _ = session.act(|call| {
        let packages = call.package_names().into_iter().map(|name| name.to_lowercase());
        let named = packages.filter(|name| !name.starts_with('*') && name != "default");
        let named = named.map(|name| (Package::named(&name), name + "::"));
        for (package, prefix) in [(Package::CURRENT, String::new())].into_iter().chain(named) {
            let own = call.variables(&package)?;
            names.extend(own.iter().map(|(name, _)| prefix.clone() + &name.to_lowercase()));
        }
        Ok(())
    });
    names
}

/// Whether `entry` ends where an expression takes an operand or an operator, and so not in a text
/// or a nested tag.
pub(super) fn is_open(entry: &str) -> bool {
    let closed = format!("{entry}x>");
    ends(&closed).any(|end| end == Some(closed.len() - 1))
}

/// Whether an expression has taken in the end of `entry` by mistake, so that waiting for more lines
/// would not help. That is so after `<$ n >`, and after an empty line.
pub(super) fn has_run_on(entry: &str) -> bool {
    if entry.ends_with('\n') {
        return ends(entry).any(|end| end.is_none());
    }
    let before = entry.trim_end().trim_end_matches('>');
    before.ends_with([' ', '\t']) && is_open(before)
}

/// For each expression, the offset of its last `>` if it has one.
fn ends(entry: &str) -> impl Iterator<Item = Option<usize>> {
    let scanner = Scanner::new(entry.as_bytes());
    let starts = entry.match_indices("<$").filter(move |(at, _)| scanner.opens_expression(*at));
    starts.map(move |(at, _)| scanner.tag_end(at).ok())
}

#[cfg(test)]
mod tests {
    use mhtml_eval::Engine;

    use super::*;

    #[test]
    fn variables_are_listed_with_their_packages() {
        let mut session = Engine::builder().build().session();
        session.set("Total", "1").and_then(|()| session.set("cart::size", "2")).unwrap();
        let names = variables(&mut session);
        assert!(
            ["total", "cart::size"].iter().all(|it| names.contains(&it.to_string())),
            "{names:?}"
        );
    }
}

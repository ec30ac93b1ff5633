//! The few classes that stand for the many scopes of a grammar.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use syntect::parsing::Scope;

pub(super) struct CssClass {
    pub(super) name: &'static str,
    /// The scopes that it stands for, with those below them. A theme is asked about the first.
    pub(super) scopes: &'static str,
    /// Its colour on a light ground, and on a dark one.
    pub(super) colours: [&'static str; 2],
}

const fn class(name: &'static str, scopes: &'static str, colours: [&'static str; 2]) -> CssClass {
    CssClass { name, scopes, colours }
}

const GREY: [&str; 2] = ["#646b75", "#9aa3b0"];
const GREEN: [&str; 2] = ["#22692f", "#98d08b"];
const BLUE: [&str; 2] = ["#1c55b0", "#8ab8f8"];
const PURPLE: [&str; 2] = ["#8030a8", "#d3a3f2"];
const ORANGE: [&str; 2] = ["#9a4a00", "#f2b370"];
const TEAL: [&str; 2] = ["#0b686e", "#72ccd0"];
const RED: [&str; 2] = ["#b3262e", "#f79a96"];

pub(super) const CLASSES: [CssClass; 12] = [
    class("comment", "comment", GREY),
    class("string", "string.quoted.double string markup.raw", GREEN),
    class("constant", "constant.numeric constant support.constant variable.language", ORANGE),
    class(
        "keyword",
        "keyword.control keyword storage keyword.operator.word keyword.operator.logical.python",
        PURPLE,
    ),
    class(
        "function",
        "entity.name.function support.function support.macro variable.function",
        BLUE,
    ),
    class("type", "support.type entity.name support.class entity.other.inherited-class", TEAL),
    class("tag", "entity.name.tag support.type.property-name", RED),
    class("attribute", "entity.other.attribute-name variable.annotation", ORANGE),
    class("variable", "variable.other.readwrite.shell variable.other.php", RED),
    class("heading", "markup.heading entity.name.section entity.name.table meta.diff.range", BLUE),
    class("inserted", "markup.inserted", GREEN),
    class("deleted", "markup.deleted", RED),
];

/// Scopes that have no class, even inside one that has: signs, and code within a string.
const PLAIN: &str = "keyword.operator meta.interpolation meta.template.expression";

/// Scopes with their classes, the most specific first.
type ClassRules = Vec<(Scope, Option<&'static str>)>;

/// The rules, by the first word of their scope.
static RULES: LazyLock<BTreeMap<u16, ClassRules>> = LazyLock::new(|| {
    let classes =
        CLASSES.iter().map(|class| (class.scopes, Some(class.name))).chain([(PLAIN, None)]);
    let mut all = Vec::from_iter(classes.flat_map(|(scopes, class)| {
        scopes.split(' ').filter_map(move |scope| Some((Scope::new(scope).ok()?, class)))
    }));
    all.sort_by_key(|(scope, _)| std::cmp::Reverse(scope.len()));
    let mut rules = BTreeMap::<_, ClassRules>::new();
    all.into_iter().for_each(|rule| rules.entry(rule.0.atom_at(0)).or_default().push(rule));
    rules
});

/// The class of text that is in these scopes, outermost first.
pub(super) fn class_of(scopes: &[Scope]) -> Option<&'static str> {
    let rule = |scope: &Scope| {
        RULES.get(&scope.atom_at(0))?.iter().find(|(rule, _)| rule.is_prefix_of(*scope))
    };
    scopes.iter().rev().find_map(rule)?.1
}

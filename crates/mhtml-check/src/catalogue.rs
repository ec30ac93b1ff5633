//! The names that an engine gives a meaning.

use foldhash::{HashMap, HashSet};
use mhtml_eval::{Engine, Result, Role, Tag};

use crate::left_out;
use crate::signature::Signature;

/// Elements of feeds and site maps that are a slip of the pen away from a tag.
const FEED_ELEMENTS: [&str; 3] = ["comments", "content", "width"];

pub(crate) struct Builtin {
    pub(crate) tag: &'static Tag,
    pub(crate) section: &'static str,
    pub(crate) signature: Signature,
}

impl Builtin {
    /// Whether a call may set a variable, or bring text that does.
    pub(crate) fn may_set(&self) -> bool {
        !matches!(self.tag.declared_role(), None | Some(Role::Counts | Role::Decides))
            || self.signature.may_set()
    }
}

/// Fails for a regular expression that is malformed.
pub(crate) type PatternCheck = fn(&str) -> Result<()>;

pub(crate) fn pattern_check(tag: &Tag) -> Option<PatternCheck> {
    match tag.declared_role()? {
        Role::Matches(check) => Some(check),
        _ => None,
    }
}

/// Every key is in lower case.
pub(crate) struct Catalogue {
    pub(crate) builtins: HashMap<String, Builtin>,
    /// The section of each tag that was left out.
    pub(crate) absent: HashMap<String, &'static str>,
    /// The part of the manual of each tag that only 6.11 has.
    pub(crate) left_out: HashMap<&'static str, &'static str>,
    pub(crate) elements: HashSet<String>,
    /// For a tag that takes a pattern and does not say how to check one.
    pub(crate) usual_patterns: Option<PatternCheck>,
}

impl Catalogue {
    pub(crate) fn new(engine: &Engine) -> Self {
        let mut builtins = HashMap::default();
        for section in engine.sections() {
            for (name, tag) in section.tags().iter().flat_map(|it| it.names().map(move |n| (n, it)))
            {
                let signature = Signature::of_tag(tag);
                let builtin = Builtin { tag, section: section.name(), signature };
                builtins.insert(name.to_lowercase(), builtin);
            }
        }
        let absent = engine.absent_tags().iter().map(|&(name, it)| (name.to_lowercase(), it));
        let elements = mhtml_syntax::element_names().chain(FEED_ELEMENTS);
        Self {
            absent: absent.filter(|(name, _)| !builtins.contains_key(name)).collect(),
            elements: elements.map(str::to_lowercase).collect(),
            left_out: left_out::tags().filter(|(it, _)| !left_out::ELEMENTS.contains(it)).collect(),
            usual_patterns: engine
                .sections()
                .iter()
                .flat_map(|it| it.tags())
                .find_map(pattern_check),
            builtins,
        }
    }

    /// The section that has the tag `name`, in this build or another.
    pub(crate) fn section(&self, name: &str) -> Option<&'static str> {
        self.builtins.get(name).map(|it| it.section).or_else(|| self.absent.get(name).copied())
    }

    /// How a page of this build writes the expression `text`, if it can.
    pub(crate) fn expression(&self, text: &str) -> Option<String> {
        self.builtins.contains_key("$").then(|| format!("<$ {text}>"))
    }

    /// How a page of this build reads the variable `name`.
    pub(crate) fn reading(&self, name: &str) -> String {
        self.expression(name).unwrap_or_else(|| format!("<get-var {name}>"))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.builtins.keys().chain(self.absent.keys()).map(String::as_str)
    }
}

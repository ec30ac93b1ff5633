//! Tags that a page defines: macros and functions.

#[cfg(feature = "serde")]
mod component;
mod expression;
mod invoke;
mod node;
mod parameter;
mod prepared;
mod proofread;
mod template;

use std::cell::Cell;
use std::sync::Arc;

pub(super) use invoke::Calls;
use mhtml_syntax::Shape;
pub(super) use node::compile;

use self::template::Template;
use super::Call;
use crate::error::Result;
use crate::limits::Charge;
use crate::value::{Text, is_space};
use crate::vars::{FrozenTag, Package, Setting};

const GATHER_DOCUMENTATION: Setting = Setting::new("gather-documentation");

/// The four sorts of user tag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DefinitionKind {
    /// A simple tag that `<break>` does not pass through.
    Function,
    /// A simple macro.
    Simple,
    /// A container macro.
    Container,
    /// A container macro whose closer is optional.
    Weak,
}

impl DefinitionKind {
    /// Whether a call is simple, a container or weak.
    pub const fn shape(self) -> Shape {
        match self {
            Self::Function | Self::Simple => Shape::Simple,
            Self::Container => Shape::Container,
            Self::Weak => Shape::Weak,
        }
    }
}

/// A user tag. Stored as a variable of [`Package::user_tags`], it can be called.
#[derive(Debug)]
pub struct Definition {
    header: Arc<Header>,
    debug_level: Cell<i64>,
}

/// All of a definition that never changes, which sessions on any thread can share.
#[derive(Debug)]
struct Header {
    template: Arc<Template>,
    home: Home,
    name: Text,
    package: Text,
    documentation: Text,
    nocompile: bool,
    /// Whether a call only has to evaluate its arguments into a new package, and run the text.
    is_plain_function: bool,
    _charge: Charge,
}

/// The package in which a call runs.
#[derive(Debug)]
enum Home {
    Callers,
    Local,
    Named(Package),
}

impl Definition {
    /// The definition that a definer's `call` makes: its arguments after the first are the
    /// parameters, and its body is the text. The tag runs in `package`, which is a name, `local`,
    /// or blank for the caller's.
    ///
    /// The text is digested once for each place where it is written, so `kind` and
    /// `deletes_whitespace` must depend on nothing but the call as written.
    pub fn new(
        call: &Call<'_>,
        kind: DefinitionKind,
        name: Text,
        package: Text,
        deletes_whitespace: bool,
    ) -> Result<Self> {
        let gathers = call.session.vars.setting(GATHER_DOCUMENTATION).and_then(|it| it.element(0));
        let body = call.site.body.as_deref().filter(|_| gathers.is_some());
        let template = Template::of(call.site, kind, deletes_whitespace)?;
        let home = match &package {
            package if package.is_blank() => Home::Callers,
            package if package.eq_ignore_ascii_case("local") => Home::Local,
            package => Home::Named(Package::parse(package)),
        };
        let header = Header {
            is_plain_function: template.has_plain_parameters && matches!(home, Home::Local),
            template,
            home,
            name,
            package,
            documentation: body
                .map_or(Ok(Text::new()), |body| leading_comments(&body.written()?))?,
            nocompile: call.site.arg("nocompile").is_some(),
            _charge: Charge::new(size_of::<Self>() + size_of::<Header>()),
        };
        Ok(Self { header: Arc::new(header), debug_level: Cell::new(0) })
    }

    pub(super) fn freeze(&self) -> FrozenTag {
        let (header, level) = (self.header.clone(), self.debug_level());
        Arc::new(move || Self { header: header.clone(), debug_level: Cell::new(level) }.into())
    }

    /// The name, as the definition spelled it.
    pub fn name(&self) -> &Text {
        &self.header.name
    }

    /// The sort of tag.
    pub fn kind(&self) -> DefinitionKind {
        self.header.template.kind
    }

    /// The words of the parameter list, as written.
    pub fn parameters(&self) -> &[Text] {
        &self.header.template.words
    }

    /// Whether `&key` is among the parameters.
    pub fn takes_keywords(&self) -> bool {
        self.header.template.takes_keywords
    }

    /// The stored text: without comments, and without the white space that was deleted.
    pub fn text(&self) -> Result<Text> {
        self.header.template.text.written()
    }

    /// Whether white space was deleted from the text.
    pub fn deletes_whitespace(&self) -> bool {
        self.header.template.deletes_whitespace
    }

    /// The package, as the definition spelled it.
    pub fn package(&self) -> &Text {
        &self.header.package
    }

    /// The comments at the start of the text, one a line, if `mhtml::gather-documentation` was set.
    pub fn documentation(&self) -> &Text {
        &self.header.documentation
    }

    /// Whether the definition said `nocompile=`, which changes no call.
    pub fn nocompile(&self) -> bool {
        self.header.nocompile
    }

    /// The value of `:debug-level` during a call, unless it is 0.
    pub fn debug_level(&self) -> i64 {
        self.debug_level.get()
    }

    /// Sets the [`debug_level`](Self::debug_level). Above 5, each call is logged.
    pub fn set_debug_level(&self, level: i64) {
        self.debug_level.set(level);
    }

    /// Whether a call is simple, a container or weak.
    pub fn shape(&self) -> Shape {
        self.kind().shape()
    }
}

fn leading_comments(text: &Text) -> Result<Text> {
    let lines = text
        .split('\n')
        .map(|line| line.trim_start_matches(is_space))
        .filter(|line| !line.is_empty());
    let mut comments = Text::new();
    for comment in lines.map_while(|line| line.strip_prefix(";;;")) {
        comments.push(&text.subtext(comment))?;
        comments.push_str("\n")?;
    }
    Ok(comments)
}

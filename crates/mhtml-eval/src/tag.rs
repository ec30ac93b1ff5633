//! How tags and sections are declared.

use mhtml_syntax::{Homonym, Shape};

use crate::{Call, Intrinsic, Result, Setting, Value};

type Run = fn(&mut Call<'_>) -> Result<Value>;
type Hook = fn(&mut Call<'_>) -> Result<()>;
type Pairs = &'static [(&'static str, &'static str)];

/// How a tag's argument text becomes its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// Into positional words and `name=value` keywords. This is the default.
    Keywords,
    /// Into words, with `=` an ordinary character.
    Words,
    /// As `Keywords`, and then the positional words are joined into one.
    Joined,
    /// Not at all: the one argument is the text as written, with the white space after the name.
    Whole,
    /// As `Whole`, less one character of white space.
    AfterSpace,
    /// As `Whole`, less all the leading white space.
    AfterSpaces,
}

/// A built-in tag: all that is known of it, in one declaration. Registration, help, the
/// reference pages and the tests of its examples all come from here.
///
/// The *signature* lists the arguments as the manual does: `NAME` is required, `[NAME]` is
/// optional, `NAME...` may be repeated, `name=` is a keyword, `NAME=VALUE...` is any pairs, and a
/// lower-case word is a flag that may stand bare. Tools take `FUNC` for the name of a tag to call
/// and `PATTERN` for a regular expression, also as the value of a keyword: `compare=FUNC`.
///
/// ```
/// use mhtml_eval::{Call, Result, Tag, Value};
///
/// const UNLESS: Tag = Tag::container("unless", "TEST", unless)
///     .doc("Evaluates the body if TEST is blank.")
///     .examples(&[("<unless \"\">shown</unless>", "shown")]);
///
/// fn unless(call: &mut Call<'_>) -> Result<Value> {
///     if call.test(0)? { Ok(Value::EMPTY) } else { call.choose(call.body()) }
/// }
/// ```
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Tag {
    pub(crate) run: Run,
    pub(crate) cut: Cut,
    pub(crate) homonym: Option<Homonym>,
    pub(crate) intrinsic: Option<(Intrinsic, &'static [Setting])>,
    name: &'static str,
    aliases: &'static [&'static str],
    shape: Shape,
    signature: &'static str,
    doc: &'static str,
    examples: Pairs,
    files: Pairs,
}

impl Tag {
    /// A tag of the form `<name ...>`.
    pub const fn simple(name: &'static str, signature: &'static str, run: Run) -> Self {
        let (cut, shape) = (Cut::Keywords, Shape::Simple);
        Self {
            run,
            cut,
            homonym: None,
            intrinsic: None,
            name,
            aliases: &[],
            shape,
            signature,
            doc: "",
            examples: &[],
            files: &[],
        }
    }

    /// A tag of the form `<name ...>body</name>`.
    pub const fn container(name: &'static str, signature: &'static str, run: Run) -> Self {
        Self { shape: Shape::Container, ..Self::simple(name, signature, run) }
    }

    /// A container whose body and closer may be left out.
    pub const fn weak(name: &'static str, signature: &'static str, run: Run) -> Self {
        Self { shape: Shape::Weak, ..Self::simple(name, signature, run) }
    }

    /// Sets the documentation, in Markdown. Its first sentence serves as a summary.
    pub const fn doc(self, doc: &'static str) -> Self {
        Self { doc, ..self }
    }

    /// Sets the examples: each a page and its exact output.
    pub const fn examples(self, examples: Pairs) -> Self {
        Self { examples, ..self }
    }

    /// Sets the files that lie beside the examples: each a path and its text.
    pub const fn example_files(self, files: Pairs) -> Self {
        Self { files, ..self }
    }

    /// Sets further names for the same tag.
    pub const fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// Sets how the argument text is cut.
    pub const fn cut(self, cut: Cut) -> Self {
        Self { cut, ..self }
    }

    /// Says how to tell this tag from the HTML element that has the same name.
    pub const fn homonym(self, homonym: Homonym) -> Self {
        Self { homonym: Some(homonym), ..self }
    }

    /// Promises that, for integers and plain names, the tag does just what `intrinsic` does, as long
    /// as none of the settings `unless` is set. The evaluator then skips the tag's function where
    /// it can, which is several times faster.
    pub const fn intrinsic(self, intrinsic: Intrinsic, unless: &'static [Setting]) -> Self {
        Self { intrinsic: Some((intrinsic, unless)), ..self }
    }

    /// The tag's own name.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The tag's own name, then its aliases.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    /// Whether it is simple, a container or weak.
    pub const fn shape(&self) -> Shape {
        self.shape
    }

    /// The arguments that it takes.
    pub const fn signature(&self) -> &'static str {
        self.signature
    }

    /// What [`doc`](Self::doc) set.
    pub const fn documentation(&self) -> &'static str {
        self.doc
    }

    /// What [`examples`](Self::examples) set.
    pub const fn example_pages(&self) -> Pairs {
        self.examples
    }

    /// What [`example_files`](Self::example_files) set.
    pub const fn files(&self) -> Pairs {
        self.files
    }

    /// What [`cut`](Self::cut) set.
    pub const fn argument_cut(&self) -> Cut {
        self.cut
    }

    /// What [`homonym`](Self::homonym) set.
    pub const fn homonym_rule(&self) -> Option<Homonym> {
        self.homonym
    }
}

/// A named group of tags, which an [`Engine`](crate::Engine) takes or leaves as a whole.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Section {
    name: &'static str,
    doc: &'static str,
    tags: &'static [Tag],
    pub(crate) on_start: Option<Hook>,
    pub(crate) on_finish: Option<Hook>,
}

impl Section {
    /// A section of these tags.
    pub const fn new(name: &'static str, tags: &'static [Tag]) -> Self {
        Self { name, doc: "", tags, on_start: None, on_finish: None }
    }

    /// Sets the introduction, in Markdown. Its first sentence serves as a summary.
    pub const fn doc(self, doc: &'static str) -> Self {
        Self { doc, ..self }
    }

    /// Sets what runs first in each session, to make the section's variables.
    pub const fn on_start(self, hook: Hook) -> Self {
        Self { on_start: Some(hook), ..self }
    }

    /// Sets what runs when a page has ended, before its output is taken.
    pub const fn on_finish(self, hook: Hook) -> Self {
        Self { on_finish: Some(hook), ..self }
    }

    /// The section's name, which for a standard one is also its Cargo feature.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// What [`doc`](Self::doc) set.
    pub const fn documentation(&self) -> &'static str {
        self.doc
    }

    /// The tags, in the order of their declaration.
    pub const fn tags(&self) -> &'static [Tag] {
        self.tags
    }
}

//! How tags are declared.

use mhtml_syntax::{Homonym, Shape};

use super::{ArgumentRole, Call, Gives, Node, Role, Site};
use crate::error::Result;
use crate::value::Value;

type Run = fn(&mut Call<'_>) -> Result<Value>;
type Compile = fn(Site) -> Node;
type Pairs = &'static [(&'static str, &'static str)];

/// What a tag does.
#[derive(Debug, Clone, Copy)]
enum Behaviour {
    Run(Run),
    Compile(Compile),
}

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
/// lower-case word is a flag that may stand bare. Tools take `FUNC` for the name of a tag to call,
/// `TEST` for a test and `PATTERN` for a regular expression, also as the value of a keyword:
/// `compare=FUNC`. They take `ALIST` for an alist or the name of a variable that holds one.
/// What else they must know is the tag's [`role`](Self::role), those of
/// [its arguments](Self::argument_roles), and what it [`gives`](Self::gives). An argument that is the
/// name of a variable is declared with [`reads`](Self::reads), [`changes`](Self::changes) or
/// [`sets`](Self::sets), so that the tag can be called in an expression.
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
    behaviour: Behaviour,
    pub(crate) cut: Cut,
    pub(crate) homonym: Option<Homonym>,
    role: Option<Role>,
    argument_roles: &'static [(&'static str, ArgumentRole)],
    gives: Option<Gives>,
    /// For each [`Access`], the arguments that have it.
    pub(super) accesses: [&'static str; 3],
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
        Self::new(name, Shape::Simple, signature, Behaviour::Run(run))
    }

    const fn new(
        name: &'static str,
        shape: Shape,
        signature: &'static str,
        behaviour: Behaviour,
    ) -> Self {
        Self {
            behaviour,
            cut: Cut::Keywords,
            homonym: None,
            role: None,
            argument_roles: &[],
            gives: None,
            accesses: [""; 3],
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

    /// A tag that does part of its work when a call is read. `compile` looks at the call's source,
    /// and gives the node that runs each time. Pages and threads share a node, and a call may be read
    /// again, so `compile` must depend on nothing but the [`Site`].
    ///
    /// ```
    /// use mhtml_eval::{Engine, Node, Section, Shape, Site, Tag};
    ///
    /// const TOGGLE: Tag = Tag::compiled("toggle", Shape::Simple, "REF", toggle);
    ///
    /// fn toggle(site: Site) -> Node {
    ///     let place = site.place(0);
    ///     site.run(move |call| {
    ///         call.with_name(&place, |call, name| {
    ///             let is_on = call.get(name).is_blank();
    ///             call.set(name, is_on.into()).map(|()| is_on.into())
    ///         })
    ///     })
    /// }
    ///
    /// let engine = Engine::builder().section(Section::new("demo", &[TOGGLE])).build();
    /// assert_eq!(engine.render_str("[<toggle odd>][<toggle odd>]")?, "[true][]");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub const fn compiled(
        name: &'static str,
        shape: Shape,
        signature: &'static str,
        compile: Compile,
    ) -> Self {
        Self::new(name, shape, signature, Behaviour::Compile(compile))
    }

    pub(super) fn compile(&self, site: Site) -> Node {
        match self.behaviour {
            Behaviour::Run(run) => site.run(run),
            Behaviour::Compile(compile) => compile(site),
        }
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

    /// Tells tools what the tag does to a page, such as defining a tag or including a file.
    pub const fn role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// Tells tools what arguments are. Each role follows the words of the signature that have it, with
    /// spaces between them.
    pub const fn argument_roles(self, roles: &'static [(&'static str, ArgumentRole)]) -> Self {
        Self { argument_roles: roles, ..self }
    }

    /// Tells tools what the tag's result is.
    pub const fn gives(self, gives: Gives) -> Self {
        Self { gives: Some(gives), ..self }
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

    /// What [`role`](Self::role) set.
    pub const fn declared_role(&self) -> Option<Role> {
        self.role
    }

    /// What [`argument_roles`](Self::argument_roles) set for a word of the signature.
    pub fn argument_role(&self, word: &str) -> Option<ArgumentRole> {
        let mut roles = self.argument_roles.iter();
        roles.find(|(words, _)| words.split(' ').any(|it| it == word)).map(|&(_, role)| role)
    }

    /// What [`gives`](Self::gives) set.
    pub const fn declared_result(&self) -> Option<Gives> {
        self.gives
    }
}

//! What reading a page has noted of its variables and values. None of it depends on the order in which
//! the page runs: a variable may hold whatever is stored in it anywhere.

mod link;
mod source;
mod values;
mod variables;

use std::path::PathBuf;

use foldhash::HashMap;
use mhtml_eval::{Access, Location};

pub(crate) use self::source::{
    ConstantText, DataSource, Division, KnownRecord, PartSelector, RecordOrigin, ValueSource,
    field_key,
};
pub(crate) use self::values::{UnseenSets, Values};
pub(crate) use self::variables::Variables;

pub(crate) type ScopeId = usize;

/// The page's own variables, and those of text that may be evaluated in any scope.
pub(crate) const PAGE: ScopeId = 0;
pub(crate) const ANYWHERE: ScopeId = 1;

/// Where a name is looked up.
pub(crate) enum VariableScope {
    Page,
    Anywhere,
    Package(String),
    /// The page or a package as it is reached by its name, even from within a macro or a loop that runs there.
    Alias(ScopeId),
    /// That of a function, with its name, or of a local package.
    Local(Option<String>),
    /// A macro, a loop, a body or an included file. It has the variables that it binds, and otherwise
    /// those of the scopes in which it runs.
    Nested(Nested),
}

impl VariableScope {
    pub(crate) fn package(&self) -> Option<&str> {
        if let Self::Package(name) = self { Some(name) } else { None }
    }
}

#[derive(Default)]
pub(crate) struct Nested {
    pub(crate) parents: Vec<ScopeId>,
    /// The user tag that it is pasted into, and whose parameters it sees.
    pub(crate) host: Option<String>,
}

/// How much a read depends on there being a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Value,
    /// The value is only stored or passed on.
    Copy,
    /// It is compared, and may be blank.
    Comparison,
    Test,
    /// There is a default.
    Optional,
}

pub(crate) enum UseMode {
    Read(Demand),
    /// The elements are read, and not just the first.
    ReadAll,
    Set(ValueSource),
    /// It is changed in place, and this may be added to it.
    Change(ValueSource),
    /// It is set to a result that replaces whatever it held.
    Replace(ValueSource),
    /// It is a loop's variable.
    Bind(ValueSource),
    Parameter(ValueSource),
    /// A keyword of a call that gives a parameter its value.
    Keyword,
    /// A word that a tag of which too little is known may take for a variable to set.
    MaySet,
    /// A word that is taken for a text.
    Word,
}

/// One place where a variable is named.
pub(crate) struct VariableUse {
    /// In lower case.
    pub(crate) name: String,
    /// The package as it is written, with its `::`.
    pub(crate) prefix: String,
    pub(crate) scope: ScopeId,
    /// That of the name alone.
    pub(crate) place: Location,
    pub(crate) mode: UseMode,
    /// The user tag that it is written in, as a place among the [`Facts::tags`].
    pub(crate) definition: Option<usize>,

    /// Whether it is written in a definition that has variables of its own.
    pub(crate) is_in_function: bool,
    /// Whether a fault here is not the page's.
    pub(crate) is_quiet: bool,
}

impl VariableUse {
    pub(crate) fn written(&self) -> String {
        [&self.prefix, text_at(&self.place)].concat()
    }

    pub(crate) fn stored(&self) -> Option<&ValueSource> {
        match &self.mode {
            UseMode::Set(it)
            | UseMode::Change(it)
            | UseMode::Replace(it)
            | UseMode::Bind(it)
            | UseMode::Parameter(it) => Some(it),
            UseMode::MaySet => Some(&ValueSource::Unknown),
            _ => None,
        }
    }

    pub(crate) fn demand(&self) -> Option<Demand> {
        match self.mode {
            UseMode::Read(demand) => Some(demand),
            UseMode::ReadAll => Some(Demand::Value),
            _ => None,
        }
    }
}

/// One place where a field is read.
pub(crate) struct FieldUse {
    pub(crate) record: ValueSource,
    /// The record as it is written.
    pub(crate) owner: String,
    pub(crate) name: String,
    pub(crate) place: Location,
    pub(crate) demand: Demand,
    pub(crate) is_in_expression: bool,
    /// The user tag that it is written in, as a place among the [`Facts::tags`].
    pub(crate) definition: Option<usize>,

    pub(crate) is_quiet: bool,
}

/// One definition of a user tag.
pub(crate) struct UserTag {
    /// In lower case.
    pub(crate) name: String,
    pub(crate) place: Location,
    pub(crate) scope: ScopeId,
    pub(crate) parameters: Vec<UserParameter>,
    /// The user tags into which it pastes what it is given.
    pub(crate) hosts: Vec<String>,
    /// Whether it pastes that into another package.
    pub(crate) moves_body: bool,
    /// Those of the calls in it that go to its output.
    pub(crate) results: Vec<ValueSource>,
    /// Whether something other than the page may call it, as the server calls a handler.
    pub(crate) is_shared: bool,
}

pub(crate) struct UserParameter {
    /// Its place among the [`Facts::uses`].
    pub(crate) variable: usize,
    pub(crate) given_as: GivenAs,
    pub(crate) is_array: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GivenAs {
    Required(usize),
    Optional(usize),
    Keyword,
    Other,
}

/// One call of a user tag.
pub(crate) struct TagCall {
    /// In lower case.
    pub(crate) name: String,
    pub(crate) place: Location,
    pub(crate) scope: ScopeId,
    /// The positional ones. There are none if they are not known, as for a tag that is named as a function.
    pub(crate) arguments: Option<Vec<ValueSource>>,
    pub(crate) keywords: Vec<(Location, ValueSource)>,
    /// The user tag that it is written in, as a place among the [`Facts::tags`].
    pub(crate) definition: Option<usize>,

    pub(crate) is_quiet: bool,
}

/// Something that is a mistake or not, according to what the variables hold. A number is a place among
/// the [`Facts::uses`].
pub(crate) enum Suspect {
    /// A bare word where a tag takes a value.
    Word {
        variable: usize,
        place: Location,
    },
    /// The same, and the tag, which has this form, is also given a value for the variable that it changes.
    Swap {
        variable: usize,
        place: Location,
        form: String,
    },
    /// The value of a variable where a tag takes a name.
    Indirect(IndirectName),
    /// Two values that are compared as texts, each with its variable if it is a bare word.
    Comparison([(ValueSource, Option<usize>); 2]),
    /// A quotient whose fraction is needed by this tag.
    Division(ValueSource, String),
    Json(ValueSource),
}

pub(crate) struct IndirectName {
    pub(crate) variable: usize,
    pub(crate) place: Location,
    pub(crate) tag: String,
    pub(crate) access: Access,
    /// Whether only the variable's first element is given.
    pub(crate) is_first: bool,
    /// Whether the tag takes an array there.
    pub(crate) wants_array: bool,
}

pub(crate) struct Facts {
    pub(crate) scopes: Vec<VariableScope>,
    packages: HashMap<String, ScopeId>,
    files: HashMap<PathBuf, ScopeId>,
    pub(crate) uses: Vec<VariableUse>,
    pub(crate) fields: Vec<FieldUse>,
    pub(crate) tags: Vec<UserTag>,
    pub(crate) calls: Vec<TagCall>,
    pub(crate) suspects: Vec<Suspect>,
    /// The variables that come from outside the page, each with its scope and its name in lower case.
    pub(crate) inputs: Vec<(ScopeId, String, ValueSource)>,
    /// Each scope in which names are computed and set, with how those start.
    pub(crate) computed: Vec<(ScopeId, String)>,
    /// Whether a variable with a computed name may be given any field.
    pub(crate) may_add_fields: bool,
    /// Whether other pages, or a program, may set the variables that are no function's.
    pub(crate) is_part: bool,
    /// Whether the page is one of a site, and so is not run with options of its own.
    pub(crate) is_in_site: bool,
}

impl Default for Facts {
    fn default() -> Self {
        let (files, uses, fields, tags, calls, suspects, inputs, computed) = Default::default();
        let scopes = vec![VariableScope::Page, VariableScope::Anywhere, VariableScope::Alias(PAGE)];
        let packages =
            HashMap::from_iter([("default".into(), scopes.len() - 1), ("^".into(), ANYWHERE)]);
        Self {
            scopes,
            packages,
            files,
            uses,
            fields,
            tags,
            calls,
            suspects,
            inputs,
            computed,
            may_add_fields: false,
            is_part: false,
            is_in_site: false,
        }
    }
}

impl Facts {
    pub(crate) fn scope(&mut self, scope: VariableScope) -> ScopeId {
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    pub(crate) fn nested(&mut self, parent: ScopeId, host: Option<String>) -> ScopeId {
        self.scope(VariableScope::Nested(Nested { parents: vec![parent], host }))
    }

    /// The scope of the package `name`. A `^` stands for some caller's.
    pub(crate) fn package(&mut self, name: &str) -> ScopeId {
        let name = if name.starts_with('^') { "^".into() } else { name.to_lowercase() };
        let scopes = &mut self.scopes;
        *self.packages.entry(name).or_insert_with_key(|name| {
            scopes
                .extend([VariableScope::Package(name.clone()), VariableScope::Alias(scopes.len())]);
            scopes.len() - 1
        })
    }

    /// The scope of a file, which is read once wherever it is included. Some tags run it among the page's
    /// own variables.
    pub(crate) fn file(&mut self, path: &PathBuf, includer: ScopeId) -> ScopeId {
        let scope = self.files.get(path).copied().unwrap_or_else(|| self.nested(PAGE, None));
        self.files.insert(path.clone(), scope);
        self.runs_in(scope, includer);
        scope
    }

    fn runs_in(&mut self, scope: ScopeId, parent: ScopeId) {
        if let VariableScope::Nested(nested) = &mut self.scopes[scope]
            && nested.parents.last() != Some(&parent)
        {
            nested.parents.push(parent);
        }
    }

    /// Notes that any variable at all may be set.
    pub(crate) fn set_anything(&mut self) {
        self.computed.push((ANYWHERE, String::new()));
    }
}

pub(crate) fn text_at(place: &Location) -> &str {
    &place.source()[place.span()]
}

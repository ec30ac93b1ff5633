//! Tags that are closures of the embedding program.

use std::sync::Arc;

use super::{Call, Node, Session, Site, Tag};
use crate::error::{Error, Result};
use crate::value::{Name, Value};

type Run = dyn Fn(&mut Call<'_>) -> Result<Value> + Send + Sync;

/// What [`EngineBuilder::function`](crate::EngineBuilder::function) adds.
#[derive(Clone)]
pub(crate) struct Closure {
    pub(crate) name: String,
    pub(crate) run: Arc<Run>,
}

/// A declaration is static, so this one stands for every closure, and the name of a call chooses
/// among them. It runs itself only if a page has copied it to another name.
pub(super) static DECLARATION: Tag = Tag::simple("function", "[ARG...] [NAME=VALUE...]", |_| {
    Err(Error::new("a function of the program can be called only by its own name"))
});

impl Session {
    /// The node for a call of `tag`, which has this name in the page.
    pub(super) fn compile_builtin(&self, tag: &Tag, name: &Name, site: Site) -> Node {
        self.note_use_of(tag);
        let mut closures = self.engine.0.options.closures.iter().rev();
        if std::ptr::eq(tag, &DECLARATION)
            && let Some(closure) = closures.find(|it| Name::new(&it.name) == *name)
        {
            let run = closure.run.clone();
            return site.run(move |call| {
                // Like an extension, it may know what the host does not.
                call.never_cache();
                run(call).map(Value::typed)
            });
        }
        tag.compile(site)
    }
}

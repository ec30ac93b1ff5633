//! Renders one tag that a template has defined.

use serde_core::Serialize;

use crate::error::{Error, ErrorKind, Result, excerpt, suggestion};
use crate::run::{Call, Callable, Engine, Session};
use crate::value::{Name, Value};
use crate::vars::Package;

impl Engine {
    /// Renders one component that the template `file` defines, for a fragment of a page. It is
    /// [`Session::import`] and then [`Session::render_component`], with warnings as for
    /// [`render_file`](Self::render_file).
    ///
    /// # Errors
    /// As for those two.
    pub fn render_component(
        &self,
        file: &str,
        name: &str,
        arguments: &(impl Serialize + ?Sized),
        body: impl Serialize,
    ) -> Result<String> {
        self.render_once(|session| {
            session.import(file)?;
            session.render_component(name, arguments, body)
        })
    }
}

impl Session {
    /// Renders one call of a tag that a prelude or an earlier page has defined.
    ///
    /// The fields of a struct or a map go to the parameters of their names, and the elements of a
    /// tuple to those before `&key`, in order. The body is a text, [`Markup`](crate::Markup), or
    /// `()` for none. All of them are data.
    ///
    /// # Errors
    /// [`ErrorKind::ComponentNotFound`] if there is no such definition. Otherwise, if it has no
    /// parameter for one of the arguments, takes no body and is given one, or fails.
    pub fn render_component(
        &mut self,
        name: &str,
        arguments: &(impl Serialize + ?Sized),
        body: impl Serialize,
    ) -> Result<String> {
        self.render_with(|call| {
            let Some(Callable::User(definition)) = call.callable(name) else {
                return Err(not_found(call, name)?);
            };
            let site =
                definition.site(&Value::serialized(arguments)?, Value::serialized(&body)?)?;
            let node = call.session.compile_invocation(Name::new(name), site);
            let rest = node.map(|node| node.run(call.session)).transpose()?;
            call.write(&rest.into())
        })
    }
}

fn not_found(call: &mut Call<'_>, name: &str) -> Result<Error> {
    let defined = call.variables(&Package::user_tags())?;
    let names = Vec::from_iter(defined.iter().map(|(name, _)| name.to_lowercase()));
    let message = format!("there is no component <{}>", excerpt(name));
    let error = Error::with_kind(ErrorKind::ComponentNotFound, message);
    Ok(error.with_any_hint(suggestion(name, &names)))
}

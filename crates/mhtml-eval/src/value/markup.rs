//! Trusted markup among serialized data.

use serde_core::{Serialize, Serializer};

/// Tells our serializer from any other newtype. Data cannot choose the name of a type.
pub(super) const TYPE_NAME: &str = "mhtml_eval::Markup";

/// Markup that the program trusts, as a part of a value that is serialized for a page. It is
/// neither evaluated nor escaped, like [`Value::markup`](crate::Value::markup).
///
/// To any other serializer it is a string. So one that passes through `serde_json::json!` is
/// escaped after all.
///
/// ```
/// use mhtml_eval::{Engine, Markup, Page, Section, Tag};
///
/// const SHOW: Tag = Tag::simple("show", "", |call| Ok(call.get(&"notice".into())));
/// let mut session = Engine::builder().section(Section::new("demo", &[SHOW])).build().session();
///
/// session.set_data("notice", &Markup::new("<b>Gale</b> <show>"))?;
/// assert_eq!(session.render(&Page::new("page", "<show>"))?, "<b>Gale</b> <show>");
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Markup(String);

impl Markup {
    /// The caller vouches that `html` is safe to write as it is.
    pub fn new(html: impl Into<String>) -> Self {
        Self(html.into())
    }
}

impl Serialize for Markup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(TYPE_NAME, &self.0)
    }
}

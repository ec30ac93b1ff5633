//! What the configuration says of files: which are pages, and what type the others have.

use std::collections::HashMap;
use std::path::Path;

use http::HeaderValue;
use mhtml_eval::{Call, Error, Package, Result, excerpt};
use mhtml_stdlib::web::{BaseUrl, FileRules};
use percent_encoding::percent_decode_str;

use crate::steps;

/// What stands for the extension of a file that has none.
const NO_EXTENSION: &str = ".default";

const DEFAULT_FILES: [&str; 10] = [
    "Welcome.mhtml",
    "welcome.mhtml",
    "Index.mhtml",
    "index.mhtml",
    "Home.mhtml",
    "home.mhtml",
    "Directory.mhtml",
    "directory.mhtml",
    "index.html",
    "home.html",
];

/// What the variables of a configuration say of the site.
#[derive(Debug, Default)]
pub struct Rules {
    pub(crate) files: FileRules,
    pub(crate) default_files: Vec<String>,
    pub(crate) has_steps: bool,
    /// Whether the prologue or the epilogue names a tag that emits.
    pub(crate) steps_may_emit: bool,
    /// Where the site is published.
    pub base_url: BaseUrl,
    /// The path below which the site is served, decoded and without a final `/`.
    pub(crate) base_path: String,
    /// By extension, in lower case and with its dot.
    types: HashMap<String, HeaderValue>,
}

impl Rules {
    pub(crate) fn of(call: &mut Call<'_>) -> Result<Self> {
        let mut types = HashMap::new();
        for (extension, variable) in call.variables(&Package::named("mime-type"))? {
            let named = variable.elements().element(0).into_text()?;
            let unfit =
                |_| Error::new(format!("`{}` cannot be the type of {extension}", excerpt(&named)));
            types.insert(
                extension.to_lowercase(),
                HeaderValue::try_from(named.trim()).map_err(unfit)?,
            );
        }
        let base_url = BaseUrl::of(call)?;
        let base_path = percent_decode_str(base_url.path()).decode_utf8_lossy().into();
        let (files, default_files) = (FileRules::of(call)?, default_files(call)?);
        let (has_steps, steps_may_emit) = (steps::are_set(call), steps::may_emit(call));
        Ok(Self { files, default_files, has_steps, steps_may_emit, base_url, base_path, types })
    }

    /// The type of a file that is sent as it is. Text says that it is UTF-8, so that a browser need not guess.
    pub(crate) fn content_type(&self, path: &Path) -> HeaderValue {
        let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
        let key = extension.as_ref().map_or(NO_EXTENSION.into(), |it| format!(".{it}"));
        let configured = self.types.get(&key).cloned();
        let named = configured.filter(|named| !named.is_empty()).unwrap_or_else(|| {
            let usual =
                extension.map_or(Some("text/plain"), |it| mime_guess::from_ext(&it).first_raw());
            HeaderValue::from_static(usual.unwrap_or("application/octet-stream"))
        });
        let bare = named.as_bytes().to_ascii_lowercase();
        if !(bare.starts_with(b"text/") || bare.ends_with(b"script")) || bare.contains(&b';') {
            return named;
        }
        HeaderValue::from_bytes(&[named.as_bytes(), b"; charset=utf-8"].concat()).unwrap_or(named)
    }
}

fn default_files(call: &mut Call<'_>) -> Result<Vec<String>> {
    let elements = call.array(&"mhtml::default-filenames".into())?;
    let given = elements.iter().filter(|element| !element.is_blank());
    let given = given.map(|it| Ok(it.text()?.trim().to_owned())).collect::<Result<Vec<_>>>()?;
    Ok(if given.is_empty() { DEFAULT_FILES.map(Into::into).into() } else { given })
}

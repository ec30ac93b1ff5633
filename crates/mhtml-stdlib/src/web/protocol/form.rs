//! Form data, from wherever it comes, to the variables of `posted::`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{self, Display};

use encoding_rs::{Encoding, UTF_8};
use mhtml_eval::{Bytes, Call, Error, ErrorKind, Kind, Ref, Result, Text, excerpt};
use percent_encoding::percent_decode;

use super::multipart::{self, FormPart};
use super::{Rejection, charset};
use crate::shared::url;
use crate::web::media;

/// The most fields that a query, a path or a body may have. An upload counts as one.
const MOST_FIELDS: usize = 100_000;

/// The parts of a request that may have fields, as they were sent.
pub(super) struct Form<'r> {
    pub(super) query: &'r str,
    pub(super) path_info: &'r str,
    pub(super) content_type: &'r str,
    pub(super) body: Vec<u8>,
}

struct FormField {
    name: String,
    value: String,
}

impl Form<'_> {
    pub(super) fn read(self, call: &mut Call<'_>) -> Result<()> {
        self.set_variables(call).map_err(blame_size)
    }

    fn set_variables(self, call: &mut Call<'_>) -> Result<()> {
        let has_body = !self.body.is_empty();
        if !has_body && self.query.is_empty() && self.path_info.is_empty() {
            return Ok(());
        }
        let charset = charset::of_forms(call)?;
        let mut of_url = self.fields_of_url(charset)?;
        if has_body {
            read_body(call, self.content_type, self.body, charset)?;
            // A link must not change what a form on its page sends.
            of_url.retain(|field| call.variable(&posted(&field.name)).is_none());
        }
        of_url.into_iter().try_for_each(|field| field.append(call))?;
        #[cfg(feature = "sessions")]
        if let Some(id) = call.lookup(var!("posted::sid")) {
            crate::sessions::visitor::distrust(call, id.into_text()?);
        }
        Ok(())
    }

    fn fields_of_url(&self, charset: &'static Encoding) -> Result<Vec<FormField>> {
        // A browser writes a path in UTF-8, whatever the charset of its page.
        let path_info = self.path_info.trim_start_matches('/').as_bytes();
        decoded(&Cow::from(percent_decode(path_info)), UTF_8, "the path")?;
        fields(self.query.as_bytes(), charset, true)?
            .chain(fields(path_info, UTF_8, false)?)
            .collect()
    }
}

impl FormField {
    fn decode(name: String, value: &[u8], charset: &'static Encoding) -> Result<Self> {
        let what = fmt::from_fn(|f| write!(f, "the field `{}`", excerpt(&name)));
        let value = decoded(value, charset, what)?;
        // A browser sends each line break as CR LF, though it counts one character.
        let value = if value.contains('\r') { value.replace("\r\n", "\n") } else { value };
        Ok(Self { name, value })
    }

    fn append(self, call: &mut Call<'_>) -> Result<()> {
        if !self.name.is_empty() {
            call.array_mut(&posted(&self.name))
                .allow_scalar()
                .push(Text::of(Kind::Data, self.value).into())?;
        }
        call.tick()
    }
}

/// The fields of URL-encoded data. If it `is_form`, a piece without `=` is one too.
fn fields(
    data: &[u8],
    charset: &'static Encoding,
    is_form: bool,
) -> Result<impl Iterator<Item = Result<FormField>>> {
    let sent = data.split(|&byte| byte == b'&').filter(|piece| is_form || piece.contains(&b'='));
    check_count(sent.take(MOST_FIELDS + 1).count())?;
    let pieces = url::pieces(data).filter(move |(_, value)| is_form || value.is_some());
    Ok(pieces.map(move |(name, value)| {
        let name = variable_name(decoded(&name, charset, "the name of a field")?);
        FormField::decode(name, &value.unwrap_or_default(), charset)
    }))
}

fn check_count(fields: usize) -> Result<()> {
    if fields <= MOST_FIELDS {
        return Ok(());
    }
    let message = format!("the form has more than {MOST_FIELDS} fields");
    Err(Rejection::too_large(Error::with_kind(ErrorKind::Io, message)))
}

/// If the memory runs out while a form is read, the request is to blame and not the page.
pub(super) fn blame_size(error: Error) -> Error {
    if error.kind() == ErrorKind::MemoryLimit { Rejection::too_large(error) } else { error }
}

fn read_body(
    call: &mut Call<'_>,
    content_type: &str,
    body: Vec<u8>,
    usual: &'static Encoding,
) -> Result<()> {
    // Reading takes two further copies: one to cut up, and the fields.
    call.reserve(body.len().saturating_mul(3))?;
    let body = Bytes::new(body, true);
    call.replace(var!("mhtml::raw-content-data"), body.clone());
    let charset = || charset::sent_in(content_type).map(|it| it.unwrap_or(usual).output_encoding());
    let is_form = match &*media::essence(content_type) {
        "multipart/form-data" => return read_parts(call, content_type, &body, charset()?),
        "application/x-www-form-urlencoded" => true,
        // Scripts that do not give a type send these.
        "" | "text/plain" => false,
        _ => return Ok(()),
    };
    fields(&body, charset()?, is_form)?.try_for_each(|field| field?.append(call))
}

fn read_parts(
    call: &mut Call<'_>,
    content_type: &str,
    body: &[u8],
    charset: &'static Encoding,
) -> Result<()> {
    // By the name of their field in upper case.
    let mut uploads = BTreeMap::<String, Vec<Bytes>>::new();
    let mut count = 0;
    multipart::read(content_type, body, |FormPart { disposition, content_type, bytes }| {
        count += 1;
        check_count(count)?;
        let [disposition, content_type] =
            [disposition, content_type].map(|it| decoded(&it, charset, "the header of a part"));
        let (disposition, content_type) = (disposition?, content_type?);
        let name = variable_name(multipart::parameter(&disposition, "name").unwrap_or_default());
        match multipart::parameter(&disposition, "filename") {
            _ if name.is_empty() => call.tick(),
            Some(file_name) => {
                let files = uploads.entry(name.to_uppercase()).or_default();
                files.push(Bytes::new(bytes, true));
                describe_upload(call, &name, files.len() - 1, file_name, content_type)
            }
            None => {
                let charset = charset::sent_in(&content_type)?.unwrap_or(charset);
                FormField::decode(name, &bytes, charset)?.append(call)
            }
        }
    })?;
    for (name, files) in uploads {
        if let Some((first, others)) = files.split_first() {
            call.replace(&posted(&name), first.followed_by(others.iter().cloned()));
        }
    }
    Ok(())
}

fn describe_upload(
    call: &mut Call<'_>,
    field: &str,
    index: usize,
    file_name: String,
    content_type: String,
) -> Result<()> {
    for (suffix, value) in [("filename", file_name), ("type", content_type)] {
        let said = posted(&format!("{field}-{suffix}"));
        // A field of this name must not put the files out of step with what is said of them.
        if index == 0 {
            call.remove(&said);
        }
        call.array_mut(&said).allow_scalar().set(index, Text::of(Kind::Data, value).into())?;
    }
    call.tick()
}

/// The message says `what` is wrong and leaves out the bytes, which may be a password.
fn decoded(bytes: &[u8], charset: &'static Encoding, what: impl Display) -> Result<String> {
    let text = charset.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(String::from).ok_or_else(|| {
        Rejection::malformed(format!(
            "{what} is not valid {}; if the site's forms have another charset, name it in \
             `mhtml::form-charset`",
            charset.name()
        ))
    })
}

/// A form for PHP calls a repeated field `size[]`, which is how a page reads the array `size`.
fn variable_name(mut field: String) -> String {
    field.truncate(field.strip_suffix("[]").unwrap_or(&field).len());
    field
}

fn posted(name: &str) -> Ref<'static> {
    Ref::new(package!("posted"), &Text::data(name))
}

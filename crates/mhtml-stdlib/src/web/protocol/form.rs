//! Form data, from wherever it comes, to the variables of `posted::`.

use std::collections::BTreeMap;

use encoding_rs::{Encoding, UTF_8};
use mhtml_eval::{Bytes, Call, Kind, Ref, Result, Setting, Text};

use super::charset;
use super::multipart::{self, Part};
use crate::shared::url;
use crate::web::media;

const URL_ENCODED: &str = "application/x-www-form-urlencoded";

const POSTED_ONLY: Setting = Setting::new("posted-only");

/// The fields of one request, while they are read.
pub(super) struct Form<'c, 'a> {
    call: &'c mut Call<'a>,
    /// The charset, once some of the bytes have turned out not to be UTF-8.
    charset: Option<&'static Encoding>,
    /// The uploaded files, by the name of their field in upper case.
    files: BTreeMap<String, Vec<Bytes>>,
}

impl<'c, 'a> Form<'c, 'a> {
    pub(super) fn new(call: &'c mut Call<'a>) -> Self {
        Self { call, charset: None, files: BTreeMap::new() }
    }

    pub(super) fn read_query(&mut self, query: impl AsRef<[u8]>) -> Result<()> {
        self.read_pieces(query.as_ref(), true)
    }

    /// A path is seldom a form, so a piece of it without `=` is no field.
    pub(super) fn read_path_info(&mut self, path_info: &str) -> Result<()> {
        self.read_pieces(path_info.trim_start_matches('/').as_bytes(), false)
    }

    fn read_pieces(&mut self, query: &[u8], has_flags: bool) -> Result<()> {
        // A short field of another charset may be UTF-8 by chance, so all of them are judged together.
        if has_flags && !query.iter().all(|byte| byte.is_ascii() && *byte != b'%') {
            self.settle_charset(&url::decode_to_bytes(query))?;
        }
        for (name, value) in url::pieces(query).filter(|(_, value)| has_flags || value.is_some()) {
            let (name, value) = (self.text(name)?, self.text(value.unwrap_or_default())?);
            self.append(&name, value)?;
        }
        Ok(())
    }

    fn settle_charset(&mut self, bytes: &[u8]) -> Result<()> {
        if self.charset.is_none() && str::from_utf8(bytes).is_err() {
            let charset = charset::of_form(self.call)?;
            if charset.is_none() {
                self.call
                    .warn("a form is not in UTF-8; name its charset in `mhtml::form-charset`")?;
            }
            self.charset = Some(charset.unwrap_or(UTF_8));
        }
        Ok(())
    }

    fn text(&mut self, bytes: Vec<u8>) -> Result<String> {
        self.settle_charset(&bytes)?;
        Ok(match self.charset {
            Some(charset) => charset.decode_without_bom_handling(&bytes).0.into_owned(),
            None => url::lossy(bytes),
        })
    }

    pub(super) fn read_body(&mut self, content_type: &str, body: Vec<u8>) -> Result<()> {
        // Reading takes two further copies: one to cut up, and the fields.
        self.call.reserve(body.len().saturating_mul(3))?;
        let body = Bytes::new(body, true);
        self.call.replace(var!("mhtml::raw-content-data"), body.clone());
        let label = multipart::parameter(content_type, "charset").unwrap_or_default();
        let named = Encoding::for_label_no_replacement(label.as_bytes());
        let of_query = self.charset;
        self.charset = named.map(Encoding::output_encoding).filter(|it| *it != UTF_8);
        if multipart::is_its_type(content_type) {
            multipart::read(content_type, &body, |part| self.add(part))?;
        } else {
            let is_form = matches!(&*media::essence(content_type), "" | URL_ENCODED);
            self.read_pieces(&body, is_form)?;
        }
        self.charset = of_query;
        Ok(())
    }

    /// Copies the fields to `raw-posted::`, and to `default::` where the site has left room.
    pub(super) fn finish(self) -> Result<()> {
        let call = self.call;
        for (name, files) in self.files {
            if let Some((first, others)) = files.split_first() {
                call.replace(&posted(&name), first.followed_by(others.iter().cloned()));
            }
        }
        let posted_only = call.setting(POSTED_ONLY).is_some();
        for (name, variable) in call.variables(package!("posted"))? {
            call.tick()?;
            let plain = Ref::new(package!("default"), &name);
            if !posted_only && !name.contains('.') && call.variable(&plain).is_none() {
                call.replace(&plain, variable.clone());
            }
            call.replace(&Ref::new(package!("raw-posted"), &name), variable);
        }
        Ok(())
    }

    fn append(&mut self, name: &str, value: String) -> Result<()> {
        if !name.is_empty() {
            self.call.array_mut(&posted(name)).push(Text::of(Kind::Data, value).into())?;
        }
        self.call.tick()
    }

    fn add(&mut self, part: Part) -> Result<()> {
        let disposition = self.text(part.disposition)?;
        let name = multipart::parameter(&disposition, "name").unwrap_or_default();
        let file_name = multipart::parameter(&disposition, "filename");
        let Some(file_name) = file_name.filter(|_| !name.is_empty()) else {
            let value = self.text(part.bytes)?;
            return self.append(&name, value);
        };
        let files = self.files.entry(name.to_uppercase()).or_default();
        files.push(Bytes::new(part.bytes, true));
        // A field of one of these names must not put the files out of step with what is said of them.
        let earlier = files.len() - 1;
        for (suffix, value) in [("filename", file_name), ("type", url::lossy(part.content_type))] {
            let said = posted(&format!("{name}-{suffix}"));
            if earlier == 0 {
                self.call.remove(&said);
            }
            self.call.array_mut(&said).set(earlier, Text::of(Kind::Data, value).into())?;
        }
        self.call.tick()
    }
}

fn posted(name: &str) -> Ref<'static> {
    Ref::new(package!("posted"), &Text::data(name))
}

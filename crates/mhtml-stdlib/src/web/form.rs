//! Form data, from wherever it comes, to the variables of `posted::`.

use mhtml_eval::{Bytes, Call, Kind, Ref, Result, Setting, Tag, Text, Value, Variable};

use super::multipart::{self, Part};
use crate::shared::url;

const POSTED_ONLY: Setting = Setting::new("posted-only");

/// The fields of one request, while they are read.
pub(super) struct Form<'c, 'a> {
    call: &'c mut Call<'a>,
}

impl<'c, 'a> Form<'c, 'a> {
    pub(super) fn new(call: &'c mut Call<'a>) -> Self {
        Self { call }
    }

    pub(super) fn read_query(&mut self, query: impl AsRef<[u8]>) -> Result<()> {
        url::fields(query.as_ref()).try_for_each(|(name, value)| self.append(&name, value))
    }

    pub(super) fn read_body(&mut self, content_type: &str, body: Vec<u8>) -> Result<()> {
        // Reading takes two further copies: one to cut up, and the fields.
        self.call.reserve(body.len().saturating_mul(3))?;
        let body = Bytes::new(body, true);
        self.call.replace(var!("mhtml::raw-content-data"), body.clone());
        if multipart::is_its_type(content_type) {
            multipart::read(content_type, &body, |part| self.add(part))
        } else {
            self.read_query(&*body)
        }
    }

    /// Copies the fields to `raw-posted::`, and to `default::` where the site has left room.
    pub(super) fn finish(self) -> Result<()> {
        let call = self.call;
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
        let Part { name, file_name, content_type, bytes } = part;
        let Some(file_name) = file_name.filter(|_| !name.is_empty()) else {
            return self.append(&name, String::from_utf8_lossy(&bytes).into_owned());
        };
        self.call.replace(&posted(&name), Bytes::new(bytes, true));
        for (suffix, value) in [("filename", file_name), ("type", content_type)] {
            let value = Variable::new(Text::of(Kind::Data, value).into())?;
            self.call.replace(&posted(&format!("{name}-{suffix}")), value);
        }
        self.call.tick()
    }
}

fn posted(name: &str) -> Ref<'static> {
    Ref::new(package!("posted"), &Text::data(name))
}

pub(super) const NON_EXECUTABLE: Tag =
    Tag::simple("mhtml::non-executable", "[PACKAGE...]", nothing)
        .doc("Does nothing, since what a visitor sends is never evaluated. Older pages call it.")
        .examples(&[("<mhtml::non-executable posted>Thank you.", "Thank you.")]);

pub(super) const POST_SECURE: Tag = Tag::simple("mhtml::post-secure", "", nothing)
    .doc("Does nothing, since what a visitor sends is never evaluated. Older pages call it.")
    .examples(&[("<mhtml::post-secure>Thank you.", "Thank you.")]);

fn nothing(_: &mut Call<'_>) -> Result<Value> {
    Ok(Value::EMPTY)
}

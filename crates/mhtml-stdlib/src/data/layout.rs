//! What a page says of a data file, where the file alone would leave a doubt.

use mhtml_eval::{Call, Error, Result, excerpt};

use crate::shared::base_url::BaseUrl;
use crate::shared::text::{charset, keyword_choice};

/// The keywords of `load-data` that are for tables.
pub(super) const KEYWORDS: [&str; 5] = ["skip", "separator", "columns", "quotes", "totals"];

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Layout {
    /// How many lines stand above the table. If this is given, nothing else is a title.
    pub(super) skip: Option<usize>,
    pub(super) separator: Option<u8>,
    /// The names of the columns, for a table that has no header.
    pub(super) columns: Option<Vec<String>>,
    /// Whether quotes are part of their cells.
    pub(super) keeps_quotes: Option<bool>,
    /// Whether totals, and the rows that could be such, are records.
    pub(super) keeps_totals: Option<bool>,
    /// Whether the HTML in Markdown is let through.
    pub(super) trusts_html: bool,
    /// The charset of the file.
    pub(super) charset: Option<String>,
    /// The path of the site, for the links in Markdown.
    pub(super) base: String,
    /// All of the above as a text.
    pub(crate) manner: String,
}

impl Layout {
    pub(crate) fn of(call: &mut Call<'_>) -> Result<Self> {
        let (skip, columns) = (call.text("skip")?.trimmed(), call.text("columns")?);
        let count = |text: &str| {
            let whole = text.split_once('.').filter(|(_, it)| it.bytes().all(|it| it == b'0'));
            whole.map_or(text, |(whole, _)| whole).parse().map_err(|_| {
                Error::new(format!("skip= is a number of lines, not `{}`", excerpt(text)))
            })
        };
        call.reserve(columns.len() * size_of::<String>())?;
        let names = columns.split([',', '\n']).map(str::to_owned);
        let usual = Self::usual(call)?;
        let layout = Self {
            skip: (!skip.is_empty()).then(|| count(&skip)).transpose()?,
            separator: separator(&call.text("separator")?)?,
            columns: (!columns.is_blank()).then(|| names.collect()),
            keeps_quotes: keeps(call, "quotes")?,
            keeps_totals: keeps(call, "totals")?,
            trusts_html: call.test("html")?,
            charset: charset(call)?,
            base: usual.base.clone(),
            manner: usual.manner.clone(),
        };
        Ok(if layout == usual { layout } else { Self { manner: format!("{layout:?}"), ..layout } })
    }

    /// That of a page which says nothing.
    pub(super) fn usual(call: &mut Call<'_>) -> Result<Self> {
        let base = BaseUrl::of(call)?.path().to_owned();
        Ok(Self { manner: base.clone(), base, ..Self::default() })
    }

    /// Whether it is left to the file to show where the header is.
    pub(super) fn is_open(&self) -> bool {
        self.skip.is_none() && self.columns.is_none()
    }
}

fn keeps(call: &mut Call<'_>, keyword: &str) -> Result<Option<bool>> {
    keyword_choice(keyword, &call.text(keyword)?, &[("keep", true), ("drop", false)])
}

fn separator(text: &str) -> Result<Option<u8>> {
    match text.as_bytes() {
        [] => Ok(None),
        _ if text.eq_ignore_ascii_case("tab") => Ok(Some(b'\t')),
        [byte] if !b"\"\r\n".contains(byte) => Ok(Some(*byte)),
        _ => Err(Error::new(format!("`{}` cannot separate cells", excerpt(text)))
            .with_hint("give one ASCII character other than a quote, or `tab`")),
    }
}

//! Source, and the kinds of data.

/// Where a part of a [`Text`](crate::Text) came from. Only source is ever evaluated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Written by the page's author.
    Source,
    /// From outside. It is escaped for the place where it lands.
    Data,
    /// Data that the author trusts. It is written as it is.
    Raw,
    /// Text whose HTML characters are escaped already.
    HtmlEscaped,
    /// Text that is percent-encoded already.
    UrlEncoded,
    /// One whole JSON value that is safe inside a script.
    Json,
    /// Data that had a type where it came from: a number, `true`, or `false` if it is empty.
    Literal,
    /// The empty data that stands for a null.
    Null,
    /// Data that is spelled as a number, but was a string where it came from.
    String,
    /// HTML that a tag has made. It is written as it is between tags, and as data anywhere else.
    Fragment,
    /// Source that an expression has printed. It is a string in a script, and elsewhere is written
    /// as it is.
    SourceString,
    /// The JSON of a list or a record that an expression has printed. It is an error outside a script.
    Collection,
}

impl Kind {
    /// Whether the page's author vouches for it, so that it is not escaped in HTML.
    pub fn is_trusted(self) -> bool {
        matches!(self, Self::Source | Self::Raw | Self::SourceString)
    }

    /// Whether it is data that nothing has escaped, with a type or without.
    pub(crate) fn is_unescaped(self) -> bool {
        matches!(self, Self::Data | Self::Literal | Self::Null | Self::String)
    }

    /// The kind that is left after cutting or rewriting: a piece of JSON is no longer JSON.
    pub(crate) fn edited(self) -> Self {
        match self {
            Self::Json | Self::Collection | Self::Literal | Self::String => Self::Data,
            _ => self,
        }
    }
}

//! Types of content: which a file's name stands for, and how data is written in each.

use mhtml_eval::{Escape, Kind, Text};

use super::head::is_token;

/// The extensions of text that is not HTML, which a page may make. Many others have a type, but in
/// `about.es.mhtml` or `error.log.mhtml` they are a part of the name.
const EXTENSIONS: [&str; 26] = [
    "atom",
    "css",
    "csv",
    "geojson",
    "gpx",
    "ics",
    "js",
    "json",
    "jsonld",
    "kml",
    "md",
    "mjs",
    "opml",
    "rdf",
    "rss",
    "svg",
    "toml",
    "tsv",
    "txt",
    "vcf",
    "vtt",
    "webmanifest",
    "xml",
    "xsl",
    "yaml",
    "yml",
];

/// The type that the extension of `path` stands for, unless that is HTML or unknown.
pub(super) fn of_file(path: &str) -> Option<&'static str> {
    let (_, extension) = path.rsplit_once('.')?;
    match EXTENSIONS.into_iter().find(|known| known.eq_ignore_ascii_case(extension))? {
        // Its own type does not say that it is XML, so data in it would not be escaped.
        "opml" => Some("text/xml"),
        // The table has outdated types for these.
        "mjs" => Some("text/javascript"),
        "vcf" => Some("text/vcard"),
        extension => mime_guess::from_ext(extension).first_raw(),
    }
}

/// The same for what a page such as `feed.xml.mhtml` makes.
pub(super) fn of_page(path: &str) -> Option<&'static str> {
    of_file(path.rsplit_once('.')?.0)
}

/// A type in lower case, without its parameters.
pub(super) fn essence(content_type: &str) -> String {
    content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

/// How data is written in `body`. A list of types is judged by the most demanding.
pub(super) fn escape(content_type: &str, body: &Text) -> Escape {
    let mut ways = content_type.split(',').map(|item| escape_for(&essence(item)));
    let demanded = [Escape::Html, Escape::Xml, Escape::Script];
    match demanded.into_iter().find(|way| ways.clone().any(|it| it == *way)).or_else(|| ways.next())
    {
        Some(Escape::Script) if is_whole_json(body) => Escape::None,
        way => way.unwrap_or(Escape::Html),
    }
}

/// How data is written in `body`, which is the content of the file at `path`.
pub(super) fn escape_in(path: &str, body: &Text) -> Escape {
    of_file(path).map_or(Escape::Html, |content_type| escape(content_type, body))
}

/// A browser goes by the content if the type says nothing, so that may be HTML.
fn escape_for(essence: &str) -> Escape {
    match essence.split_once('/').filter(|(kind, subtype)| is_token(kind) && is_token(subtype)) {
        None | Some((_, "html" | "unknown" | "*" | "x-mixed-replace")) => Escape::Html,
        Some((_, it)) if matches!(it, "xml" | "xsl") || it.ends_with("+xml") => Escape::Xml,
        Some((_, it))
            if ["json", "javascript", "ecmascript"].iter().any(|end| it.ends_with(end)) =>
        {
            Escape::Script
        }
        Some(_) => Escape::None,
    }
}

/// Whether data is all of the document, as a file or a program's output may be. It then has no
/// syntax around it to break. A list or a record that an expression prints is refused unless it is escaped as a script.
fn is_whole_json(body: &Text) -> bool {
    body.trim_start().starts_with(['{', '['])
        && body.parts().all(|(kind, part)| {
            !matches!(kind, Kind::Source | Kind::Collection) || part.trim().is_empty()
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extension_decides_how_data_is_escaped() {
        for (way, extensions) in [
            (Escape::Xml, "atom gpx kml opml rdf rss svg xml XSL"),
            (Escape::Script, "geojson js json jsonld mjs webmanifest"),
            (Escape::None, "css csv ics md toml tsv txt vcf vtt yaml yml"),
            (Escape::Html, "html old 2 es log"),
        ] {
            for extension in extensions.split(' ') {
                assert_eq!(escape_in(&format!("a.{extension}"), &Text::new()), way, "{extension}");
            }
        }
    }

    #[test]
    fn data_is_escaped_for_whatever_a_browser_may_take_the_type_for() {
        for (way, types) in [
            (
                Escape::Html,
                &["TEXT/HTML; a=b", "", "*/*", "a/b, text/html", "text/xml, text/html"][..],
            ),
            (Escape::Xml, &["image/svg+xml", "text/xml", "application/json, application/xml"]),
            (Escape::Script, &["application/json", "application/ld+json", "text/javascript; a=b"]),
            (Escape::None, &["text/plain; charset=utf-8", "application/x-xmlformats"]),
        ] {
            types.iter().for_each(|it| assert_eq!(escape(it, &"[]".into()), way, "{it}"));
        }
    }
}

//! Data files into variables.

use std::path::Path;

use mhtml_eval::{Call, Error, ErrorKind, Kind, Ref, Result, Session, Tag, Text, Value, Variable};

use super::reading::Reading;
use super::{json, table, toml};
use crate::shared::paths::WebFile;
use crate::shared::stack::with_stack;

pub(super) const LOAD_DATA: Tag = Tag::simple("load-data", "FILE [NAME]", load_data)
    .doc(
        "Reads a `.json`, `.toml`, `.csv` or `.tsv` file into the variable NAME. Without NAME, \
         each member of the file's outermost object becomes a variable. FILE is a web path, as \
         for `include`.\n\n\
         A string or a number is its text, `true` is `true`, and `false` and `null` are empty. A \
         list is an array, an object is a record, and a table is an array of records whose fields \
         its header row names. A file that is missing, malformed or ambiguous is an error.",
    )
    .example_files(&[
        ("ferry.toml", "route = 'Oban & Mull'\n[fares]\nadult = 4.50\n"),
        ("tides.csv", "Port;Height\nOban;3,9\nTobermory;4,4\n"),
    ])
    .examples(&[
        ("<load-data ferry.toml><get-var route>: <get-var fares.adult>", "Oban &amp; Mull: 4.50"),
        (
            "<load-data tides.csv tides><foreach t tides>[<get-var t.port> <get-var t.height>]</foreach>",
            "[Oban 3,9][Tobermory 4,4]",
        ),
    ]);

fn load_data(call: &mut Call<'_>) -> Result<Value> {
    let file = call.text(0)?;
    if file.is_blank() {
        return Err(Error::new("<load-data> needs the name of a file"));
    }
    let name = call.array_name(1)?;
    let file = WebFile::new(call, &file)?;
    load(call, file.path(), name.as_ref())?;
    Ok(Value::EMPTY)
}

/// Does what `<load-data>` does, for the file at a plain path. The session's host must grant it.
///
/// ```no_run
/// let mut session = mhtml_stdlib::builder().build().session();
/// mhtml_stdlib::data::load_file(&mut session, "stock.csv".as_ref(), Some("stock"))?;
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
///
/// # Errors
/// If the file is refused, missing, malformed or too large, or if it needs a `name` and has none.
pub fn load_file(session: &mut Session, path: &Path, name: Option<&str>) -> Result<()> {
    let name = name.map(|name| Ref::array(&Text::source(name)));
    session.act(|call| load(call, path, name.as_ref()))
}

fn load(call: &mut Call<'_>, path: &Path, name: Option<&Ref<'_>>) -> Result<()> {
    let value = read(call, path)?;
    match (name, value.as_record()) {
        (Some(name), _) => call.replace(name, Variable::new(value)?),
        (None, Some(record)) => call.spread(record)?,
        (None, None) => {
            let hint = "give one, as in <load-data FILE NAME> or --data NAME=FILE";
            let cause = "it holds no object, so it needs the name of a variable";
            return Err(failure(path, cause).with_hint(hint));
        }
    }
    Ok(())
}

fn read(call: &mut Call<'_>, path: &Path) -> Result<Value> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let parse = match extension.to_str() {
        Some("json") => json::parse,
        Some("toml") => toml::parse,
        Some("csv" | "tsv") => table::parse,
        _ => return Err(failure(path, "its name must end in .json, .toml, .csv or .tsv")),
    };
    let text = call.read_text(path)?.map_err(|error| failure(path, &error.to_string()))?;
    let text = if text.contains("\r\n") { text.replace("\r\n", "\n") } else { text };
    // As a `Text` it counts against the memory limit while it is parsed.
    let text = Text::of(Kind::Data, text);
    with_stack(|| parse(&mut Reading::new(call, path, text.trim_start_matches('\u{feff}'))))
}

fn failure(path: &Path, cause: &str) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot load {}: {cause}", path.display()))
}

//! Data files into variables.

use std::path::Path;

use mhtml_eval::{
    Call, Error, ErrorKind, Kind, Ref, Result, Role, Session, Tag, Text, Value, Variable,
};

use super::layout::{KEYWORDS, Layout};
use super::reading::Reading;
use super::{json, table, toml};
use crate::shared::paths::WebFile;
use crate::shared::stack::with_stack;

pub(super) const LOAD_DATA: Tag = Tag::simple("load-data", "FILE [NAME] skip= separator= columns=", load_data)
    .role(Role::ReadsFile)
    .doc(
        "Reads a `.json`, `.toml`, `.csv` or `.tsv` file into the variable NAME. Without NAME, \
         each member of the file's outermost object becomes a variable. FILE is a web path, as \
         for `include`, or a path that `dir::filenames-in-dir` gave.\n\n\
         A string or a number is its text, `true` is `true`, and `false` and `null` are empty. A \
         list is an array, an object is a record, and a table is an array of records whose fields \
         its header row names. A file that is missing or malformed is an error.\n\n\
         A table's separator and header are found from its rows, with a warning or an error where \
         that is in doubt. `separator=` gives the one character between cells, or `tab`. `skip=` \
         gives the number of lines above the header. `columns=` gives the names of the columns, \
         with commas between them, for a table that has no header.",
    )
    .example_files(&[
        ("ferry.toml", "route = 'Oban & Mull'\n[fares]\nadult = 4.50\n"),
        ("tides.csv", "Port;Height\nOban;3,9\nTobermory;4,4\n"),
        ("log.csv", "Kept by the mate\n06:10|Oban\n07:05|Craignure\n"),
    ])
    .examples(&[
        ("<load-data ferry.toml><get-var route>: <get-var fares.adult>", "Oban &amp; Mull: 4.50"),
        (
            "<load-data tides.csv tides><foreach t tides>[<get-var t.port> <get-var t.height>]</foreach>",
            "[Oban 3,9][Tobermory 4,4]",
        ),
        ("<load-data log.csv log skip=1 separator=| columns=at,port><get-var log[1].port>", "Craignure"),
    ]);

fn load_data(call: &mut Call<'_>) -> Result<Value> {
    let file = call.text(0)?;
    if file.is_blank() {
        return Err(Error::new("<load-data> needs the name of a file"));
    }
    let name = call.array_name(1)?;
    let (file, layout) = (WebFile::to_read(call, &file)?, Layout::of(call)?);
    load(call, file.path(), name.as_ref(), &layout)?;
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
    session.act(|call| load(call, path, name.as_ref(), &Layout::default()))
}

/// The value of the file at a plain path, as [`load_file`] reads it. The session's host must grant it.
///
/// # Errors
/// If the file is refused, missing, malformed or too large.
pub fn read_file(call: &mut Call<'_>, path: &Path) -> Result<Value> {
    read(call, path, &Layout::default())
}

fn load(call: &mut Call<'_>, path: &Path, name: Option<&Ref<'_>>, layout: &Layout) -> Result<()> {
    let value = read(call, path, layout)?;
    store(call, path, name, value)
}

/// Finishes what [`read_file`] starts: makes the variable `name` of the value of the file at
/// `path` or, with no name, a variable of each of its members.
///
/// # Errors
/// With [`ErrorKind::Io`], if the value needs a `name` and has none. Otherwise, at a limit.
pub fn store(call: &mut Call<'_>, path: &Path, name: Option<&Ref<'_>>, value: Value) -> Result<()> {
    match (name, value.as_record()) {
        (Some(name), _) => call.replace(name, Variable::new(value)?),
        (None, Some(record)) => call.spread(record)?,
        (None, None) => {
            let hint = "give one, as in <load-data FILE NAME>";
            let cause = "it holds no object, so it needs the name of a variable";
            return Err(failure(path, cause).with_hint(hint));
        }
    }
    Ok(())
}

fn read(call: &mut Call<'_>, path: &Path, layout: &Layout) -> Result<Value> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let parse: fn(&mut Reading<'_>, &Layout) -> Result<Value> = match extension.to_str() {
        Some("csv" | "tsv") => table::parse,
        Some("json" | "toml")
            if let Some(it) = KEYWORDS.iter().find(|it| call.arg(**it).is_some()) =>
        {
            return Err(failure(path, &format!("only a table takes {it}=")));
        }
        Some("json") => |reading, _| json::parse(reading),
        Some("toml") => |reading, _| toml::parse(reading),
        _ => return Err(failure(path, "its name must end in .json, .toml, .csv or .tsv")),
    };
    let text = call
        .read_text(path)?
        .map_err(|error| failure(path, &error.to_string()).with_source(error))?;
    // As a `Text` it counts against the memory limit while it is parsed.
    let text = Text::of(Kind::Data, with_plain_line_ends(text));
    let mut reading = Reading::new(call, path, text.trim_start_matches('\u{feff}'));
    let value = with_stack(|| parse(&mut reading, layout))?;
    if !reading.doubts.is_empty() {
        call.warn(reading.doubts.join("\n"))?;
    }
    Ok(value)
}

/// `text` with LF for each CRLF, and for CR if that ends all its lines.
fn with_plain_line_ends(text: String) -> String {
    match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    }
}

fn failure(path: &Path, cause: &str) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot load {}: {cause}", path.display()))
}

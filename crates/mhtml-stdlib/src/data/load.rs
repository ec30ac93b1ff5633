//! Data files into variables.

use std::path::Path;

use mhtml_eval::{
    ArgumentRole, Call, Error, ErrorKind, Gives, Location, Log, Ref, Result, Role, Tag, Text,
    Value, Variable,
};

use super::file::{Loaded, failure};
use super::format::Format;
use super::layout::{KEYWORDS, Layout};
use super::{file, folder};
use crate::shared::paths::WebFile;

pub(super) const LOAD_DATA: Tag = Tag::simple("load-data", "FILE [NAME] skip= separator= columns= quotes= totals= html= encoding=", load_data)
    .role(Role::ReadsFile)
    .sets("NAME")
    .argument_roles(&[("NAME", ArgumentRole::Destination)])
    .gives(Gives::Data)
    .doc(
        "Reads a `.json`, `.toml`, `.csv` or `.tsv` file into the variable NAME. Without NAME, \
         each member of the file's outermost object becomes a variable. FILE is a web path, as \
         for `include`, or a path that `dir::filenames-in-dir` gave.\n\n\
         A string or a number is its text, `true` is `true`, and `false` and `null` are empty. A \
         list is an array, an object is a record, and a table is an array of records whose fields \
         its header row names. A file that is missing or malformed is an error. `encoding=` \
         names the charset of one that is not UTF-8, such as `windows-1252`.\n\n\
         A table's separator and header are found from its rows, and it is an error if \
         they are in doubt. `separator=` gives the one character between cells, or `tab`. `skip=` \
         gives the number of lines above the header. `columns=` gives the names of the columns, \
         with commas between them, for a table that has no header. `quotes=keep` makes quotes \
         part of their cells, and `quotes=drop` says that they enclose them.\n\n\
         A row of totals is no record, and nor is a footnote below the table. A row that could be \
         either is an error. `totals=keep` makes records of the totals and of such rows, and \
         `totals=drop` leaves both out.\n\n\
         The sections `yaml` and `markdown` add `.yaml` and `.md` files, and `html=` is as for the \
         tag `markdown`. If FILE is a folder, the value is an array of the values of its data files, \
         in order of name. Folders in it, and names that start with `.` or `_`, are passed over.",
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
    let value = read(call, file.path(), &layout)?;
    store(call, file.path(), name.as_ref(), value)?;
    Ok(Value::EMPTY)
}

pub(super) const PARSE_JSON: Tag = Tag::simple("parse-json", "TEXT [NAME]", parse_json)
    .sets("NAME")
    .argument_roles(&[("TEXT", ArgumentRole::Value), ("NAME", ArgumentRole::Destination)])
    .gives(Gives::Status)
    .doc(
        "Stores the JSON in TEXT as `load-data` would that of a file, and gives `true`. If TEXT is \
         malformed it changes no variable, gives nothing, and writes the cause to the log that \
         `system-error-output` shows.",
    )
    .examples(&[(
        "<if <parse-json \"[4, 6]\" berths> <get-var berths[1]>> <if <parse-json \"[4,\" berths> sound malformed>",
        "6 malformed",
    )]);

fn parse_json(call: &mut Call<'_>) -> Result<Value> {
    parse_text(call, Format::Json, "the JSON text")
}

/// Does what `parse-json` does, for a text in `format` that messages call by `title`.
pub(crate) fn parse_text(call: &mut Call<'_>, format: Format, title: &str) -> Result<Value> {
    let (text, name, path) = (call.text(0)?, call.array_name(1)?, Path::new(title));
    match file::parse_text(call, path, text.into_string(), |it| {
        format.parse(it, &Layout::default())
    }) {
        Ok(loaded) => {
            let value = loaded.into_value(call, path)?;
            store(call, path, name.as_ref(), value).map(|()| true.into())
        }
        Err(error) if error.kind() == ErrorKind::Io => {
            let line = error.location().map_or(1, Location::line);
            let cause = format!("cannot load {title}, line {line}: {}", error.message());
            call.log(Log::SystemError, &Text::data(&cause)).map(|()| Value::EMPTY)
        }
        Err(error) => Err(error),
    }
}

/// The value of the file at a plain path, as `<load-data>` reads it. The session's host must grant it.
///
/// # Errors
/// If the file is refused, missing, malformed or too large.
pub fn read_file(call: &mut Call<'_>, path: &Path) -> Result<Value> {
    let layout = Layout::usual(call)?;
    read(call, path, &layout)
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
    let Some(format) = Format::of(path) else { return folder::read(call, path, layout) };
    if format != Format::Table
        && let Some(keyword) = KEYWORDS.iter().find(|it| call.arg(**it).is_some())
    {
        return Err(failure(path, &format!("only a table takes {keyword}=")));
    } else if format != Format::Markdown && layout.trusts_html {
        return Err(failure(path, "only Markdown takes html="));
    }
    Loaded::read(call, path, format, layout)?.into_value(call, path)
}

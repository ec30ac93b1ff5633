//! The tables that we keep in a database, and their versions.

use mhtml_eval::{Error, ErrorKind, Result, SqlDialect, excerpt};

use super::{Link, Turn};

const FORMATS: &str =
    "CREATE TABLE IF NOT EXISTS mhtml_formats (name text PRIMARY KEY, version integer NOT NULL)";

/// Some tables, which have one version together.
pub(crate) struct Format {
    pub(crate) name: &'static str,
    pub(crate) version: i64,
    /// The statements that make them.
    pub(crate) tables: &'static [&'static str],
}

impl Format {
    /// Whether its tables are there. It is an error if they are of another version.
    pub(crate) fn is_in(&self, link: &Link) -> Result<bool> {
        if link.line.borrow().formats.contains(&self.name) {
            return Ok(true);
        }
        let listed = match link.dialect() {
            SqlDialect::Sqlite => "SELECT 1 FROM sqlite_schema WHERE name = 'mhtml_formats'",
            _ => {
                "SELECT 1 FROM pg_tables WHERE tablename = 'mhtml_formats' AND schemaname = current_schema()"
            }
        };
        if link.first_row(listed, &[])?.is_none() {
            return Ok(false);
        }
        let stored = "SELECT version FROM mhtml_formats WHERE name = $1";
        let Some(version) = link.first_cell(stored, &[self.name.into()])? else { return Ok(false) };
        if version.leading_integer() != Some(self.version) {
            let (name, version, own) = (self.name, excerpt(&version.text()?), self.version);
            let message = format!(
                "the {name} are stored in format {version}, and this mhtml knows only format {own}"
            );
            let hint = "use the newer mhtml that wrote them; nothing has been changed";
            return Err(Error::with_kind(ErrorKind::Io, message).with_hint(hint));
        }
        link.line.borrow_mut().formats.push(self.name);
        Ok(true)
    }

    /// Makes its tables, unless they are there.
    pub(crate) fn put_in(&self, link: &Link) -> Result<()> {
        if self.is_in(link)? {
            return Ok(());
        }
        link.transaction(Turn::Waits, || {
            if !self.is_in(link)? {
                [FORMATS]
                    .iter()
                    .chain(self.tables)
                    .try_for_each(|it| link.run(it, &[]).map(drop))?;
                let row = [self.name.into(), self.version.into()];
                link.run("INSERT INTO mhtml_formats (name, version) VALUES ($1, $2)", &row)?;
            }
            Ok(())
        })
    }
}

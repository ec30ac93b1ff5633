//! The tables that we keep in a database, and their versions.

use mhtml_eval::{Error, ErrorKind, Record, Result, SqlDialect, excerpt};

use super::{Link, TransactionTurn, cell};

const FORMATS: &str =
    "CREATE TABLE mhtml_formats (name text PRIMARY KEY, version integer NOT NULL)";

/// Whether PostgreSQL has that table in the first schema of the search path.
const IS_FIRST: &str = "to_regclass(quote_ident(current_schema()) || '.mhtml_formats') IS NOT NULL";

/// Some tables, which have one version together.
pub(crate) struct Schema {
    pub(crate) name: &'static str,
    pub(crate) version: i64,
    /// The statements that make them.
    pub(crate) tables: &'static [&'static str],
}

impl Schema {
    /// Whether its tables are there. It is an error if they are of another version.
    pub(crate) fn is_in(&self, link: &Link) -> Result<bool> {
        let known = || {
            let line = link.line.borrow();
            let is_own = |row: &&_| cell(row, 0).text().is_ok_and(|name| *name == *self.name);
            line.formats.iter().find(is_own).map(|row| cell(row, 1))
        };
        if known().is_none() {
            let formats = listed(link)?;
            link.line.borrow_mut().formats = formats;
        }
        let Some(version) = known() else { return Ok(false) };
        if version.leading_integer() != Some(self.version) {
            let (name, version, own) = (self.name, excerpt(&version.text()?), self.version);
            let message = format!(
                "the {name} are stored in format {version}, and this mhtml knows only format {own}"
            );
            let hint = "use the newer mhtml that wrote them; nothing has been changed";
            return Err(Error::with_kind(ErrorKind::Io, message).with_hint(hint));
        }
        Ok(true)
    }

    /// Makes its tables, unless they are there.
    pub(crate) fn put_in(&self, link: &Link) -> Result<()> {
        if self.is_in(link)? {
            return Ok(());
        }
        link.transaction(TransactionTurn::Waits, || {
            if !self.is_in(link)? {
                let first = (!has_formats(link)?).then_some(&FORMATS);
                let mut all = first.into_iter().chain(self.tables);
                all.try_for_each(|it| link.run(it, &[]).map(drop))?;
                let row = [self.name.into(), self.version.into()];
                link.run("INSERT INTO mhtml_formats (name, version) VALUES ($1, $2)", &row)?;
            }
            Ok(())
        })
    }
}

/// The name and the version of each format that the site has.
fn listed(link: &Link) -> Result<Vec<Record>> {
    let all = "SELECT name, version FROM mhtml_formats";
    // This spares each request a round trip. In a transaction, its failure would fail that.
    if link.dialect() == SqlDialect::Postgres && link.line.borrow().open.is_empty() {
        match link.rows(&format!("{all} WHERE {IS_FIRST}"), &[]) {
            Ok(rows) if !rows.is_empty() => return Ok(rows),
            Err(error) if error.kind() != ErrorKind::Tag => return Err(error),
            _ => {}
        }
    }
    if has_formats(link)? { link.rows(all, &[]) } else { Ok(Vec::new()) }
}

/// Whether the site has the table `mhtml_formats`.
///
/// PostgreSQL makes a table in the first schema of the search path, and one further on may be another
/// site's. It is ours if that first schema has come later: if that is named after the role, or if a
/// migration has made it.
fn has_formats(link: &Link) -> Result<bool> {
    let holds = |query: &str| link.first_row(query, &[]).map(|row| row.is_some());
    if link.dialect() == SqlDialect::Sqlite {
        return holds("SELECT 1 FROM sqlite_schema WHERE name = 'mhtml_formats'");
    }
    let has = |table| holds(&format!("SELECT WHERE to_regclass('{table}') IS NOT NULL"));
    let is_of_role = "SELECT FROM pg_class WHERE oid = 'mhtml_formats'::regclass \
                      AND pg_get_userbyid(relowner) = current_user AND current_schema() = current_user";
    let is_of_migration = "SELECT FROM mhtml_migrations, \
                           regexp_matches(script, '(?:create|alter)\\s+schema\\s([^;]*)', 'gi') AS rest \
                           WHERE lower(current_schema()) = ANY (regexp_split_to_array(lower(rest[1]), '[\\s\"]+'))";
    Ok(has("mhtml_formats")?
        && (holds(&format!("SELECT WHERE {IS_FIRST}"))?
            || holds(is_of_role)?
            || (has("mhtml_migrations")? && holds(is_of_migration)?)))
}

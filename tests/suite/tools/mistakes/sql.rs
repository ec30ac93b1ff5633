//! Statements, as they are checked against a site's migrations.

use std::fs;
use std::sync::Arc;

use mhtml_check::{Checker, Report};
use mhtml_eval::Page;
use mhtml_host::{Database, Machine};

use super::faults;
use crate::support::ENGINE;

const TABLES: [&str; 2] = [
    "create table ships (id integer primary key, name text not null, masts integer, rig text);
     insert into ships with recursive n(i) as (select 1 union select i + 1 from n) select i, '', 0, '' from n;",
    "alter table ships drop column rig; create table ports (id integer, town text);
     create view tall as select name from ships where masts > 2;",
];

const OF_POSTGRES: [&str; 2] = [
    "create extension if not exists citext;
     create table ships (id integer generated always as identity, name citext, tags text[] default '{}',
       built timestamptz default now(), primary key (id));",
    "alter table ships add column if not exists masts integer, alter column name set not null;
     create index on ships using gin (tags); create sequence tickets;
     create materialized view named as select name::text from ships;",
];

/// Checks `page` in a site that has these migrations, and perhaps the URL of a database.
fn check(migrations: &[&str], database: Option<&str>, page: &str) -> Report {
    let site = tempfile::tempdir().unwrap();
    let root = site.path().canonicalize().unwrap();
    fs::create_dir(root.join("_migrations")).unwrap();
    for (number, script) in migrations.iter().enumerate() {
        fs::write(
            root.join(format!("_migrations/{number}.sql")),
            script.replace("ROOT", root.to_str().unwrap()),
        )
        .unwrap();
    }
    let database =
        database.map(|url| Database::new(url.replace("ROOT", root.to_str().unwrap())).unwrap());
    let host = database
        .into_iter()
        .fold(Machine::new(&root).allow_read("").allow_write(""), Machine::database);
    let page = Page::new(root.join("page.mhtml").display().to_string(), page);
    let report = Checker::new(&ENGINE).with_host(Arc::new(host)).check(&page);
    assert_eq!(fs::read_dir(&root).unwrap().count(), 1, "the check has made a file");
    report
}

fn assert_found(migrations: &[&str], database: Option<&str>, cases: &[[&'static str; 4]]) {
    let found =
        cases.iter().filter_map(|case| faults(*case, &|page| check(migrations, database, page)));
    let faults = Vec::from_iter(found);
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_statement_must_prepare_against_the_migrations() {
    assert_found(
        &TABLES,
        None,
        &[
            [
                "<sql::query \"select name,\n mats from ships\">",
                "mats",
                "did you mean `masts`?",
                "<sql::query \"select name from tall\">",
            ],
            [
                "<sql::query \"select rig from ships\">",
                "rig",
                "no such column",
                "<sql::query \"alter table ships add rig\"><sql::query \"select rig from ships\">",
            ],
            [
                "<sql::query \"delete from shps where id = <$ route::id>\">",
                "shps",
                "`ships`",
                "<sql::query \"delete from <$ env::table>\"><sql::query \"select 1 from mhtml_sessions\">",
            ],
            [
                "<sql::query \"insert into ships (nmae) values (?)\" a>",
                "nmae",
                "`name`",
                "<sql::query \"insert into ships (name) values ('<$ posted::a>?')\">",
            ],
            [
                "<sql::query \"select id from ships, ports\">",
                "id",
                "ambiguous",
                "<sql::query \"select s.id from ships s, ports where s.id <> 1 and lower(town) like ?\" a>",
            ],
            [
                "<sql::query \"selct 1 from ships where id = <$ route::id>\">",
                "selct",
                "syntax error",
                "<sql::query \"select 1 from ships <$ env::filter> order by <$ env::order>\">",
            ],
            [
                "<sql::query \"insert into ports values (1)\">",
                "insert into ports values (1)",
                "2 columns but 1 values",
                "<sql::query \"insert into ports values (<$ env::both>)\">",
            ],
            [
                "<$ sql::query('select mats from ships')>",
                "mats",
                "no such column",
                "<$ sql::query('select ' ~ env::column ~ ' from ships')>",
            ],
        ],
    );
}

#[test]
fn a_statement_must_have_a_value_for_each_place() {
    assert_found(
        &[],
        None,
        &[
            [
                "<sql::query \"select ?, ? from any\" 1>",
                "select ?, ? from any",
                "has 2 `?`, but is given 1",
                "<sql::query \"select ?, '?' from any -- ?\" 1>",
            ],
            [
                "<sql::query \"select '?'\" 1>",
                "select '?'",
                "in quotes is text",
                "<sql::query \"select 1 where <$ env::test>\" 1><defsubst q><sql::query \"select ?, ?\" %0></defsubst>",
            ],
            [
                "<sql::query \"select 1; select 2\">",
                "select 1; select 2",
                "several",
                "<sql::query \"select ';' ;;; a note; and more\n\">",
            ],
        ],
    );
}

#[test]
fn a_row_has_the_columns_of_its_query() {
    let cases = [[
        "<sql::query \"select id, s.name as ship from ships s\" into=rows><foreach r rows><$ r.name ?? ''></foreach>",
        "name",
        "it has `id`, `ship`",
        "<sql::query \"select <$ env::columns> from ships\" into=rows><$ rows[0].any>",
    ]];
    assert_found(&TABLES, None, &cases);
    assert_found(&[], None, &cases);
    assert_found(
        &TABLES,
        None,
        &[
            [
                "<sql::query \"select * from ships\" into=ships><foreach ship ships><get-var ship.mats></foreach>",
                "mats",
                "`masts`",
                "<sql::query \"select count(*) from ships\" into=rows><$ rows[0].count>",
            ],
            [
                "<sql::query \"delete from ships returning id\" into=gone><$ gone[0].name>",
                "name",
                "it has `id`",
                "<sql::query \"pragma table_info(ships)\" into=rows><$ rows[0].name>",
            ],
            [
                "<set-var n=<sql::query \"select count(*) from ships\">><ceiling <div n 20>>",
                "<div n 20>",
                "whole",
                "<set-var n=<sql::query \"select avg(masts) from ships\">><ceiling <div n 20>>",
            ],
        ],
    );
}

#[test]
fn what_postgres_may_take_is_a_fault_only_for_sqlite() {
    for statement in [
        "select now()",
        "select id::text from ships where name ilike 'a'",
        "select distinct on (masts) name from ships",
        "select * from ships for update",
        "select * from generate_series(1, 3), information_schema.tables",
        "select left(name, 1), current_user from ships",
        "select extract(year from date '2031-01-01')",
        "truncate ships",
        "select 1 from ships where id < current_date - interval '1 day'",
        "update ships as s set masts = 2 returning s.id",
        "delete from ships s where s.id = 1",
    ] {
        let page = format!("<sql::query \"{statement}\">");
        for database in [None, Some("postgres://localhost:1/none")] {
            assert!(check(&TABLES, database, &page).findings().is_empty(), "{page}");
        }
        assert_eq!(check(&TABLES, Some("ROOT/site.db"), &page).findings().len(), 1, "{page}");
    }
}

#[test]
fn the_columns_of_tables_for_postgres_are_known() {
    assert_found(
        &OF_POSTGRES,
        None,
        &[[
            "<sql::query \"select bilt from ships\">",
            "bilt",
            "`built`",
            "<sql::query \"select built, tags, masts, to_json(s) from ships s where 'a' = any(tags)\">",
        ]],
    );
    for page in [
        "<sql::query \"select tags[1] from ships\" into=rows><$ rows[0].tags>",
        "<sql::query \"select last_value, name from tickets, named\">",
        "<sql::query \"select <$ env::columns> from ships order by total\">",
    ] {
        assert!(check(&OF_POSTGRES, None, page).findings().is_empty(), "{page}");
    }
    let unknown = ["create table a (b serial); do $$ begin execute 'create table c ()'; end $$"];
    assert!(check(&unknown, None, "<sql::query \"select d from c\">").findings().is_empty());
}

#[test]
fn a_migration_can_reach_no_file_and_cannot_run_for_long() {
    let hostile = [
        "attach 'ROOT/other.db' as other; vacuum into 'ROOT/copy.db'; create table ships (id);",
        "create table endless as with recursive n(i) as (select 1 union all select i + 1 from n) select i from n;",
    ];
    assert!(
        check(&hostile, Some("ROOT/site.db"), "<sql::query \"select * from endless\">")
            .findings()
            .is_empty()
    );
}

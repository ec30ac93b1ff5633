//! The scripts that make a site's tables.

use std::{fs, thread};

use mhtml_eval::Result;

use super::{Site, assert_says};

fn save(site: &Site, name: &str, script: impl AsRef<[u8]>) {
    fs::create_dir_all(site.path("_migrations")).unwrap();
    fs::write(site.path("_migrations").join(name), script).unwrap();
}

pub(super) fn migrate(site: &Site) -> Result<Vec<String>> {
    mhtml_stdlib::sql::migrate(&site.host, "_migrations".as_ref())
}

on_each!(each_is_applied_once_in_the_order_of_their_names);
fn each_is_applied_once_in_the_order_of_their_names(site: &Site) {
    assert_eq!(migrate(site).unwrap(), [""; 0]);
    save(site, "2 rows.sql", "insert into t values ('it''s; ?');\n-- the end");
    save(site, "1-table.SQL", "create table t (note text); select 1;");
    save(site, "._1-table.sql", [0, 5, 0xFF]);
    save(site, "notes.txt", "not SQL");
    assert_eq!(migrate(site).unwrap(), ["1-table.SQL", "2 rows.sql"]);
    save(site, "3.sql", "");
    assert_eq!(migrate(site).unwrap(), ["3.sql"]);
    assert_eq!(site.ask("select count(*) || max(note) from t"), "1it's; ?");
    save(site, "3.sql", "delete from t");
    assert_eq!(
        (migrate(site).unwrap(), site.ask("select count(*) from t")),
        (vec!["3.sql".into()], "0".into())
    );
    assert_eq!(migrate(site).unwrap(), [""; 0]);
}

on_each!(several_that_start_together_apply_it_once);
fn several_that_start_together_apply_it_once(site: &Site) {
    save(site, "1.sql", "create table t (n integer); insert into t values (1)");
    let applied = thread::scope(|scope| {
        let starts = [(); 6].map(|()| scope.spawn(|| migrate(&site.at(&site.url)).unwrap()));
        starts.map(|it| it.join().unwrap()).concat()
    });
    assert_eq!((applied, site.ask("select count(*) from t")), (vec!["1.sql".into()], "1".into()));
}

on_each!(one_that_fails_changes_nothing_and_is_pointed_at);
fn one_that_fails_changes_nothing_and_is_pointed_at(site: &Site) {
    save(site, "1.sql", "create table t (n integer)");
    for (second_line, place, words) in [
        ("insert into wrecks values (1);", "2.sql:2:13", "wrecks"),
        ("commit;", "2.sql:2:1", "transaction"),
        ("select 'é',\n  n,\n  masts from t;", "2.sql:4:3", "masts"),
        ("create table v (\n  a integer,\n  b text,,\n  c text);", "2.sql:4:10", "syntax"),
    ] {
        save(site, "2.sql", format!("create table u (n integer);\n{second_line}\nselect 1"));
        let error = migrate(site).unwrap_err();
        assert_says(&error, place);
        assert_says(&error, words);
    }
    save(site, "2.sql", "create table u (n integer)");
    assert_eq!(migrate(site).unwrap(), ["2.sql"]);
}

on_each!(one_that_has_changed_stops_the_rest_unless_it_was_only_saved_in_another_way);
fn one_that_has_changed_stops_the_rest_unless_it_was_only_saved_in_another_way(site: &Site) {
    save(site, "1.sql", "-- Café\ncreate table t (n integer);\n");
    migrate(site).unwrap();
    save(site, "1.sql", "\u{FEFF}-- Café\r\ncreate table t (n integer);");
    migrate(site).unwrap();
    save(site, "0.sql", "create table u (n integer)");
    save(site, "1.sql", "-- Café\ncreate table t (n text);\n");
    assert_says(&migrate(site).unwrap_err(), "1.sql has changed");
    assert_eq!(site.ask("select count(*) from mhtml_migrations"), "1");
}

on_each!(one_that_is_renamed_is_not_applied_again_but_a_copy_is);
fn one_that_is_renamed_is_not_applied_again_but_a_copy_is(site: &Site) {
    let insert = "insert into t values (1)";
    save(site, "1.sql", "create table t (n integer)");
    save(site, "2.sql", insert);
    migrate(site).unwrap();
    save(site, "3.sql", insert);
    assert_eq!(migrate(site).unwrap(), ["3.sql"]);
    fs::rename(site.path("_migrations/3.sql"), site.path("_migrations/3-row.sql")).unwrap();
    assert_says(&migrate(site).unwrap_err(), "3-row.sql has been applied as 3.sql");
    assert_eq!(site.ask("select count(*) from t"), "2");
    site.ask("update mhtml_migrations set name = '3-row.sql' where name = '3.sql'");
    assert_eq!(migrate(site).unwrap(), [""; 0]);
}

#[test]
fn copying_a_table_in_sqlite_keeps_the_rows_that_refer_to_it() {
    let site = Site::on_sqlite();
    let crew = "create table crew (ship integer references ships on delete cascade); insert into crew values (1)";
    save(
        &site,
        "1.sql",
        format!(
            "create table ships (id integer primary key); insert into ships values (1); {crew}"
        ),
    );
    let copy = "create table new (id integer primary key, name text); insert into new select id, '' from ships";
    save(&site, "2.sql", format!("{copy}; drop table ships; alter table new rename to ships"));
    migrate(&site).unwrap();
    save(&site, "3.sql", "delete from ships");
    assert_says(&migrate(&site).unwrap_err(), "`crew` would refer to none of `ships`");
    assert_eq!(site.ask("select count(*) from crew"), "1");
    site.ask("delete from ships");
    assert_eq!(site.ask("select count(*) from crew"), "0");
}

#[test]
fn the_recipe_of_sqlite_for_changing_a_table_is_accepted_whole() {
    let site = Site::on_sqlite();
    let recipe = "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\ncreate table t (n integer);\n\
                  PRAGMA foreign_key_check;\nCOMMIT;\nPRAGMA foreign_keys=ON;";
    save(&site, "1.sql", recipe);
    assert_eq!(migrate(&site).unwrap(), ["1.sql"]);
    assert_says(&site.failure("<sql::query \"PRAGMA foreign_keys=OFF\">"), "change no setting");
    let old_way = "create table u (n references t); PRAGMA legacy_alter_table=ON; \
                   alter table t rename to old; create table t (n integer primary key); drop table old";
    save(&site, "2.sql", old_way);
    migrate(&site).unwrap();
    assert_says(&site.failure("<sql::query \"insert into u values (1)\">"), "FOREIGN KEY");
    assert_eq!(site.ask("pragma legacy_alter_table"), "0");
}

on_postgres_and_pooler!(one_that_makes_the_first_schema_of_the_path_runs_once);
fn one_that_makes_the_first_schema_of_the_path_runs_once(site: &Site) {
    save(
        site,
        "1.sql",
        "create table t as select 1 as n; create schema authorization current_user",
    );
    save(site, "2.sql", "set search_path = nowhere");
    save(site, "3.sql", "insert into t values (2)");
    assert_eq!(migrate(site).unwrap().len(), 3);
    site.render("<session::initialize>");
    assert_eq!(migrate(&site.at(&site.url)).unwrap(), [""; 0]);
    assert_eq!(site.ask("select sum(n) from t"), "3");
}

on_postgres!(a_site_in_a_schema_of_its_own_has_its_own_migrations);
fn a_site_in_a_schema_of_its_own_has_its_own_migrations(site: &Site) {
    let in_schema = |name| site.with_parameters(&format!("options=-csearch_path%3D{name},public"));
    save(site, "1.sql", "create table t (n integer); create schema if not exists \"shop\"");
    assert_eq!([(); 2].map(|()| migrate(&in_schema("shop")).unwrap().len()), [1, 0]);
    site.ask("create schema other");
    assert_eq!([(); 2].map(|()| migrate(&in_schema("other")).unwrap().len()), [1, 0]);
}

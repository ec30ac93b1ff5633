//! Connections: kept, reset and lost.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use mhtml_eval::{ErrorKind, Limits, Page};
use mhtml_host::Watcher;

use super::{Site, assert_says, query};

const END_OTHERS: &str = "select count(pg_terminate_backend(pid, 60000)) from pg_stat_activity \
                          where datname = current_database() and pid != pg_backend_pid()";

on_each!(a_page_keeps_its_connection);
fn a_page_keeps_its_connection(site: &Site) {
    let (key, last) = match site.is_postgres() {
        true => ("serial", "lastval()"),
        false => ("integer primary key", "last_insert_rowid()"),
    };
    site.ask(&format!("create table t (id {key}, owner text, checked integer)"));
    let insert = query("insert into t (owner) values ('<get-var v>')");
    site.crowd(
        &(insert
            + &query(&format!(
                "update t set checked = 1 where id = {last} and owner = '<get-var v>'"
            ))),
    );
    assert_eq!(site.ask("select count(checked) from t"), "160");
}

on_each!(a_table_of_the_site_may_have_a_name_like_ours);
fn a_table_of_the_site_may_have_a_name_like_ours(site: &Site) {
    let (key, last) = match site.is_postgres() {
        true => ("serial", "lastval()"),
        false => ("integer primary key", "last_insert_rowid()"),
    };
    site.ask(&format!("create table mhtml_notes (id {key}, owner text)"));
    let (insert, mut session) =
        (query("insert into mhtml_notes (owner) values ('a')"), site.engine.session());
    session.render(&Page::new("page", &insert)).unwrap();
    site.render(&insert);
    assert_eq!(session.render(&Page::new("page", query(&format!("select {last}")))).unwrap(), "1");
}

on_each!(the_next_page_finds_nothing_of_the_last);
fn the_next_page_finds_nothing_of_the_last(site: &Site) {
    site.render(
        &(query("create temp table scratch (n integer)") + &query("select * from scratch")),
    );
    site.failure(&query("select * from scratch"));
}

on_each!(a_prepared_statement_follows_a_change_of_its_table);
fn a_prepared_statement_follows_a_change_of_its_table(site: &Site) {
    site.ask("create table t as select 1 as a");
    let page = "<sql::query \"select * from t\" into=rows><to-json rows>";
    assert_eq!(site.render(page), r#"[{"a":1}]"#);
    site.at(&site.url).ask("alter table t add column b integer default 2");
    assert_eq!(site.render(page), r#"[{"a":1,"b":2}]"#);
    let many = "<foreach n numbers><sql::query \"select <get-var n>\"> </foreach>";
    let numbers = site.render(&format!("<set-var numbers[]=<array-range 1 600>>{many}{many}"));
    assert_eq!(
        numbers.split_whitespace().map(|it| it.parse::<u32>().unwrap()).sum::<u32>(),
        600 * 601
    );
}

#[test]
fn a_file_that_was_deleted_is_not_written_to() {
    let site = Site::on_sqlite();
    site.ask("create table old (n integer)");
    fs::remove_file(&site.url).unwrap();
    site.ask("create table new (n integer)");
    assert_eq!(site.at(&site.url).ask("select group_concat(name) from sqlite_schema"), "new");
}

#[test]
fn a_write_is_no_change_to_the_site() {
    let site = Site::on_sqlite();
    site.ask("create table t (n integer)");
    let (watcher, moment) = (Watcher::default(), std::time::Duration::from_millis(200));
    watcher.add(site.folder.path()).unwrap();
    site.at(&site.url).ask("insert into t values (1)");
    assert!(!watcher.wait(moment));
    fs::write(site.path("index.mhtml"), "Hello").unwrap();
    super::eventually(|| watcher.wait(moment));
}

#[test]
fn a_page_cannot_open_the_file_and_so_lose_its_locks() {
    let site = Site::on_sqlite();
    site.ask("create table t (n integer)");
    for name in ["site.db", "site.db-shm"] {
        assert_says(&site.failure(&format!("<dir::read-file {name}>")), "in use");
    }
}

#[test]
fn a_damaged_file_is_an_error_and_is_left_as_it_is() {
    let site = Site::on_sqlite();
    fs::write(&site.url, "Dear diary,\n".repeat(100)).unwrap();
    let error = site.failure("<sql::query \"create table t (n integer)\" error=why>");
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_says(&error, "site.db");
    assert_eq!(fs::read_to_string(&site.url).unwrap(), "Dear diary,\n".repeat(100));
}

on_postgres!(a_lost_connection_is_made_again_unless_the_page_had_state_there);
fn a_lost_connection_is_made_again_unless_the_page_had_state_there(site: &Site) {
    site.ask("create view me as select pg_backend_pid()");
    let (other, process) = (site.at(&site.url), query("select * from me"));
    let first = site.render(&process);
    assert_eq!(site.render(&process), first);
    let mut session = site.engine.session();
    assert_eq!(session.render(&Page::new("page", &process)).unwrap(), first);
    other.ask(END_OTHERS);
    assert_ne!(session.render(&Page::new("page", &process)).unwrap(), first);
    session.render(&Page::new("page", query("set search_path = nowhere"))).unwrap();
    other.ask(END_OTHERS);
    let error = session.render(&Page::new("page", &process)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unavailable);
    drop(session);

    site.ask("create table t (n integer)");
    let insert = query("insert into t values (1)");
    let end = "<sql::query \"select pg_terminate_backend(pg_backend_pid())\" error=why>";
    let error =
        site.failure(&format!("<sql::transaction>{insert}{end}{insert}</sql::transaction>"));
    assert_eq!((error.kind(), &*site.ask("select count(*) from t")), (ErrorKind::Unavailable, "0"));
}

on_postgres_and_pooler!(a_statement_that_outlasts_its_page_is_stopped);
fn a_statement_that_outlasts_its_page_is_stopped(site: &Site) {
    site.ask("create table t (n integer)");
    site.hurried().failure(&query("insert into t select 1 from pg_sleep(600)"));
    // This would wait for the insert.
    site.ask("drop table t");
}

on_postgres!(a_page_that_ends_between_two_messages_leaves_no_transaction);
fn a_page_that_ends_between_two_messages_leaves_no_transaction(site: &Site) {
    let open = "select count(*) from pg_stat_activity \
                where datname = current_database() and state like 'idle in transaction%'";
    let other = site.at(&site.url);
    for step in 0..60 {
        site.ask("select 1");
        let limits = Limits::default().timeout(Duration::from_micros(40 * step));
        _ = site.with_limits(limits).try_with(&query(&format!("select <get-var v> + {step}")), "1");
        super::eventually(|| other.ask(open) == "0");
    }
}

on_each!(two_processes_give_each_page_its_own_rows);
fn two_processes_give_each_page_its_own_rows(site: &Site) {
    site.ask("create table t (n integer, name text)");
    site.ask("insert into t values (1, 'Tern'), (2, 'Gull')");
    let pages = [
        (query("select name from t where n = <get-var v>"), "2", "Gull"),
        (query("select n from t where name = <get-var v>"), "Tern", "1"),
        (query("delete from t where n = <get-var v>") + "<sql::changes>", "3", "0"),
        (format!("<sql::transaction>{}</sql::transaction>", query("select <get-var v>")), "7", "7"),
    ];
    let sites = [site.clone(), site.at(&site.url)];
    std::thread::scope(|scope| {
        for (client, site) in sites.iter().cycle().take(16).enumerate() {
            let pages = pages.iter().cycle().skip(client / 2).take(40);
            scope.spawn(move || {
                pages.for_each(|(page, data, result)| assert_eq!(site.with(page, data), *result));
            });
        }
    });
}

on_postgres_and_pooler!(state_lasts_as_long_as_its_page_however_it_is_made);
fn state_lasts_as_long_as_its_page_however_it_is_made(site: &Site) {
    site.ask("create table t (n integer unique deferrable initially deferred)");
    site.ask(
        "create view sly as select set_config('ship.mate', 'ines', false), pg_try_advisory_lock(1)",
    );
    let look = query(
        "select concat(current_setting('ship.mate', true), to_regclass('scratch'), \
         (select 'locked' from pg_locks, pg_database d \
          where locktype = 'advisory' and database = d.oid and datname = current_database()), \
         (select string_agg(name, '') from pg_cursors where is_holdable), \
         (select string_agg(name, '') from pg_prepared_statements), \
         (select string_agg(it, '') from pg_listening_channels() it), nullif(current_user, session_user))",
    );
    let failures = "<sql::query oops error=why><sql::query \"insert into t values (1), (1)\" error=why>\
                    <sql::transaction><sql::rollback></sql::transaction>";
    for (statement, seen) in [
        ("create temp table scratch as select 1", "scratch"),
        ("select 1 into temp scratch", "scratch"),
        ("select set_config('ship.mate', 'ines', false)", "ines"),
        ("select pg_advisory_lock(1)", "locked"),
        ("declare rows cursor with hold for select 1", "rows"),
        ("prepare plan as select 1", "plan"),
        ("listen bell", "bell"),
        ("set role pg_database_owner", "pg_database_owner"),
        ("select * from sly", ""),
    ] {
        let page = format!("<sql::query \"{statement}\" into=rows>{failures}{look}");
        assert_eq!(site.render(&page), seen, "{statement}");
        // A pooler has several connections, and takes them in turn.
        (0..4).for_each(|_| assert_eq!(site.render(&look), "", "{statement}"));
    }
}

on_postgres_and_pooler!(a_statement_runs_as_it_would_outside_a_transaction);
fn a_statement_runs_as_it_would_outside_a_transaction(site: &Site) {
    site.ask("create table t (n integer)");
    site.ask(
        "create procedure fill() language plpgsql as 'begin insert into t values (1); commit; end'",
    );
    for statement in ["vacuum t", "create index concurrently on t (n)", "call fill()"] {
        site.ask(statement);
    }
    assert_eq!(site.ask("select count(*) from t"), "1");
    let page = "<set-var then=<sql::query \"select clock_timestamp()\">><sql::query \"select now() > ?\" <get-var then>>";
    assert_eq!(site.render(page), "true");
    let insert = query("insert into t values (2)");
    site.failure(&format!("{insert}<sql::query oops>"));
    assert_eq!(site.ask("select count(*) from t"), "2");
}

on_postgres_and_pooler!(the_settings_of_a_database_do_not_change_how_it_is_read);
fn the_settings_of_a_database_do_not_change_how_it_is_read(site: &Site) {
    let name = site.ask("select current_database()") + "_latin";
    site.ask(&format!("create database {name} encoding 'LATIN1' template template0"));
    for setting in
        ["datestyle = German", "standard_conforming_strings = off", "bytea_output = escape"]
    {
        site.ask(&format!("alter database {name} set {setting}"));
    }
    let site = site.at(&format!("{}_latin", site.url));
    for _ in 0..2 {
        assert_eq!(site.ask("select length('é\\') || 'é ' || date '2031-04-09'"), "2é 2031-04-09");
        let blob =
            "<set-var b=<sql::query \"select decode('005C41FF', 'hex')\">><contents-to-hex b>";
        assert_eq!(site.render(blob), "005C41FF");
    }
    assert_says(
        &site.failure(&query("set standard_conforming_strings = off")),
        "cannot be changed",
    );
    assert_eq!(site.ask("select '\\'"), "\\");
}

#[test]
fn the_log_of_sqlite_stays_short_while_reads_overlap() {
    let site = Site::on_sqlite();
    site.ask("create table t as select zeroblob(500000) as content");
    let read = "with recursive n(i) as (select 1 union all select i + 1 from n limit 20000) \
                select count(*) from n, t";
    let (is_over, mut longest) = (AtomicBool::new(false), 0);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                while !is_over.load(Relaxed) {
                    site.ask(read);
                }
            });
        }
        for _ in 0..120 {
            site.ask("update t set content = randomblob(500000)");
            longest = longest.max(fs::metadata(site.path("site.db-wal")).unwrap().len());
        }
        is_over.store(true, Relaxed);
    });
    assert!(longest < 30 << 20, "{longest}");
}

//! Connections: kept, lost and secured.

use std::fs;
use std::net::TcpListener;

use mhtml_eval::{ErrorKind, Page};

use super::{Site, assert_says, on_each, query};

const END_OTHERS: &str = "select count(pg_terminate_backend(pid, 60000)) from pg_stat_activity \
                          where datname = current_database() and pid != pg_backend_pid()";

#[test]
fn a_page_keeps_its_connection() {
    on_each(|site| {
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
    });
}

#[test]
fn the_next_page_finds_nothing_of_the_last() {
    on_each(|site| {
        site.render(
            &(query("create temp table scratch (n integer)") + &query("select * from scratch")),
        );
        site.failure(&query("select * from scratch"));
    });
}

#[test]
fn a_prepared_statement_follows_a_change_of_its_table() {
    on_each(|site| {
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
    });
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

#[test]
fn a_lost_connection_is_made_again_but_not_inside_a_transaction() {
    let Some(site) = Site::on_postgres() else { return };
    let (other, process) = (site.at(&site.url), query("select pg_backend_pid()"));
    let first = site.render(&process);
    assert_eq!(site.render(&process), first);
    let mut session = site.engine.session();
    assert_eq!(session.render(&Page::new("page", &process)).unwrap(), first);
    other.ask(END_OTHERS);
    assert_ne!(session.render(&Page::new("page", &process)).unwrap(), first);
    drop(session);

    site.ask("create table t (n integer)");
    let insert = query("insert into t values (1)");
    let end = "<sql::query \"select pg_terminate_backend(pg_backend_pid())\" error=why>";
    let error =
        site.failure(&format!("<sql::transaction>{insert}{end}{insert}</sql::transaction>"));
    assert_eq!((error.kind(), &*site.ask("select count(*) from t")), (ErrorKind::Unavailable, "0"));
}

#[test]
fn a_statement_that_outlasts_its_page_is_stopped() {
    let Some(site) = Site::on_postgres() else { return };
    site.ask("create table t (n integer)");
    site.hurried().failure(&query("insert into t select 1 from pg_sleep(600)"));
    // This would wait for the insert.
    site.ask("drop table t");
}

#[test]
fn a_server_that_is_down_or_silent_is_unavailable() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let site =
        Site::on_sqlite().at(&format!("postgres://mate:hush@{address}/log?connect_timeout=1"));
    let page = "<sql::query \"select 1\" error=why>";
    assert_eq!(site.hurried().failure(page).kind(), ErrorKind::TimeLimit);
    assert_says(&site.failure(page), "does not answer");
    drop(listener);
    let error = site.failure(page);
    assert_eq!(error.kind(), ErrorKind::Unavailable);
    assert_says(&error, &format!("PostgreSQL at {address}"));
    assert!(!format!("{error:?} {:?}", site.host).contains("hush"));
}

#[test]
fn tls_follows_the_sslmode() {
    let Some(site) = Site::on_postgres() else { return };
    let is_secured = query("select ssl from pg_stat_ssl where pid = pg_backend_pid()");
    fs::write(site.path("own.pem"), site.ask("select pg_read_file('server.crt')")).unwrap();
    let trusting = format!("sslrootcert={}", site.path("own.pem").display());
    let socket = format!("host={}&sslmode=require", site.ask("show unix_socket_directories"));
    for (parameters, outcome) in [
        ("", Ok("true")),
        ("sslmode=disable", Ok("")),
        ("sslmode=require", Ok("true")),
        (&socket, Ok("")),
        ("sslmode=verify-ca", Err("certificate")),
        (&format!("sslmode=verify-ca&{trusting}"), Ok("true")),
        (&format!("sslmode=verify-full&{trusting}"), Err("not valid for name")),
        (&format!("sslmode=verify-full&{trusting}&host=localhost"), Ok("true")),
        ("password=wrong", Err("authentication failed")),
    ] {
        let site = site.at(&format!("{}?{parameters}", site.url));
        match outcome {
            Ok(text) => assert_eq!(site.render(&is_secured), text, "{parameters}"),
            Err(words) => assert_says(&site.failure(&is_secured), words),
        }
    }
}

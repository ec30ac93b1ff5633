//! Files of records.

use std::fs;
use std::sync::Arc;

use mhtml_eval::{ErrorKind, Page};
use mhtml_host::Machine;
use proptest::prelude::*;

use super::{Site, assert_says};
use crate::support::{ENGINE, seeded};

fn opened(mode: &str, body: &str) -> String {
    format!("<with-open-database db crew.db mode={mode}>{body}</with-open-database>")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn any_key_and_value_come_back(text in "k(?s:.){0,12}|[0-9]{1,3}(\\.0)?") {
        let site = Site::on_sqlite();
        site.with(&opened("write-create", "<database-save-record db <get-var v> v>"), &text);
        let load = "<database-load-record db <database-first-key db> package=r><database-first-key db><get-var r::v>";
        prop_assert_eq!(site.render(&opened("reader", load)), format!("true{text}{text}"));
    }
}

#[test]
fn writers_take_turns_and_an_error_undoes_a_body() {
    let site = Site::on_sqlite();
    let count = "<set-var n=0><database-load-record db count><increment n><database-save-record db count n>";
    site.crowd(&opened(
        "write-create",
        &format!("{count}<database-save-record db <database-unique-key db k>>"),
    ));
    site.failure(&opened("writer", &format!("{count}<sql::query oops>")));
    let read = "<database-load-record db count> <get-var n> <database-query db true keys=all><array-size all>";
    assert_eq!(site.render(&opened("reader", read)), "true 160 161");
}

#[test]
fn a_wait_for_another_writer_ends_at_the_time_limit_and_one_for_itself_at_once() {
    let site = Site::on_sqlite();
    site.while_inside("", "with-open-database db crew.db mode=write-create", "", || {
        assert_eq!(site.hurried().failure(&opened("writer", "")).kind(), ErrorKind::TimeLimit);
    });
    let again = "<with-open-database again inside/../crew.db mode=writer></with-open-database>";
    assert_says(&site.failure(&opened("writer", again)), "under another name");
}

#[test]
fn keys_that_are_not_suggested_keep_the_order_of_their_records() {
    let site = Site::on_sqlite();
    let add =
        opened("write-create", "<set-var ok=<database-save-record db <database-unique-key db> v>>");
    (1..=11).for_each(|number| drop(site.with(&add, &number.to_string())));
    site.render(&opened("writer", "<database-delete-record db <database-first-key db>>"));
    site.with(&add, "12");
    assert_eq!(
        site.render(&opened("reader", "<database-query db true format=<get-var v>>")),
        "23456789101112"
    );
}

#[test]
fn only_writing_needs_a_grant() {
    let site = Site::on_sqlite();
    site.render(&opened("write-create", "<database-save-record db ines>"));
    let render = |page: &str| {
        let host = Machine::new(site.path("")).allow_read("");
        ENGINE.session().with_host(Arc::new(host)).render(&Page::new("page", page))
    };
    assert_eq!(render(&opened("reader", "<database-first-key db>")).unwrap(), "ines");
    for (change, cause) in [("db", "open only for reading"), ("bd", "holds no open database")] {
        let page = opened("reader", &format!("<database-delete-record {change} ines>"));
        assert!(render(&page).unwrap_err().message().contains(cause));
    }
    assert_eq!(render(&opened("writer", "")).unwrap_err().kind(), ErrorKind::Refused);
    assert_eq!(fs::read_dir(site.path("")).unwrap().count(), 1);
}

#[test]
fn a_file_of_another_sort_is_an_error_and_is_left_as_it_is() {
    let site = Site::on_sqlite();
    site.at(site.path("tables.db").to_str().unwrap()).ask("create table t (n integer)");
    site.render(&opened("write-create", "<database-save-record db ines>"));
    let whole = fs::read(site.path("crew.db")).unwrap();
    for (content, words) in [
        ([&[0xCF, 0x9A, 0x57, 0x13][..], &[0; 2000]].concat(), "GDBM"),
        ([&[0x13, 0x57, 0x9A, 0xCE][..], &[0; 2000]].concat(), "<database-save-package>"),
        (b"name,rank\n".repeat(50), "damaged"),
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (fs::read(site.path("tables.db")).unwrap(), "not a file of records"),
    ] {
        fs::write(site.path("crew.db"), &content).unwrap();
        for mode in ["reader", "write-create"] {
            assert_says(&site.failure(&opened(mode, "<database-first-key db>")), words);
        }
        assert!(fs::read(site.path("crew.db")).unwrap() == content, "{words}");
    }
}

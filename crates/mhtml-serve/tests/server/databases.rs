//! What a server does about databases.

use std::fs;

use crate::site::{CONFIG, DATABASE, serve};

const COUNT: &str = "<sql::query \"create table if not exists t (n integer)\">\
                     <sql::query \"insert into t values (1)\"><sql::query \"select count(*) from t\">";

#[test]
fn no_database_is_served_under_any_name() {
    let save = "<with-open-database db _saved/crew.db mode=write-create></with-open-database>";
    let site =
        serve(&[("count.mhtml", COUNT), ("save.mhtml", save), ("other.db", &"x".repeat(512))]);
    assert_eq!((site.get("/count").ok(), site.get("/save").ok()), ("1", ""));
    fs::copy(site.path("_saved/crew.db"), site.path("crew.txt")).unwrap();
    site.write("crew.txt-journal", "rows");
    site.link("link.txt", DATABASE);
    fs::hard_link(site.path(DATABASE), site.path("twin.txt")).unwrap();
    for name in [
        "site.db",
        "site.db-wal",
        "site.db-shm",
        "link.txt",
        "twin.txt",
        "crew.txt",
        "crew.txt-journal",
    ] {
        assert!(site.path(name).exists() && site.get(&format!("/{name}")).status == 404, "{name}");
    }
    assert_eq!(site.get("/other.db").status, 200);
}

#[test]
fn a_page_that_is_emitted_from_rows_is_made_for_each_request() {
    let site = serve(&[("index.mhtml", &format!("<emit-page count.html>{COUNT}</emit-page>"))]);
    assert_eq!([(); 3].map(|()| site.get("/count.html").ok().to_owned()), ["1", "2", "3"]);
}

#[test]
fn the_configuration_may_use_it() {
    let site =
        serve(&[(CONFIG, &format!("<set-var n=<concat {COUNT}>>")), ("a.mhtml", "<gt n 0>")]);
    assert_eq!(site.get("/a").ok(), "true");
}

#[test]
fn a_damaged_one_gets_500_and_a_log_line() {
    let site = serve(&[("count.mhtml", COUNT), (DATABASE, &"not a database".repeat(100))]);
    assert_eq!((site.get("/count").status, site.get("/site.db").status), (500, 404));
    assert!(site.log()[0].contains("site.db: file is not a database"), "{:?}", site.log());
}

//! What one statement takes and gives.

use mhtml_eval::{ErrorKind, Limits, Page, Text};

use super::{Site, assert_says, query};
use crate::support::ENGINE;

/// Counts for ever.
const ENDLESS: &str = "with recursive n(i) as (select 1 union all select i + 1 from n)";

on_each!(rows_are_records_that_keep_their_types);
fn rows_are_records_that_keep_their_types(site: &Site) {
    site.ask("create table t (name text, masts integer, length double precision, sunk text)");
    let insert = "<sql::query \"insert into t values (?, ?, ?, null)\" 007 3 <get-var v>>";
    let page = format!("{insert}<sql::query \"select * from t\" into=ships><to-json ships>");
    assert_eq!(site.with(&page, "12.5"), r#"[{"name":"007","masts":3,"length":12.5,"sunk":null}]"#);
    let copy = "<sql::query \"select * from t\" into=it><sql::query \"update t set name = ?\" <get-var it[0].sunk>>";
    assert_eq!(site.render(&format!("{copy}{}", query("select count(name) from t"))), "0");
}

on_each!(a_number_is_compared_as_one_and_a_quoted_one_as_text);
fn a_number_is_compared_as_one_and_a_quoted_one_as_text(site: &Site) {
    assert_eq!(site.with(&query("select 'yes' where length('abc') < <get-var v>"), "10"), "yes");
    assert_eq!(
        site.with("<sql::query \"select 'yes' where length('abc') = ?\" <get-var v>>", "3"),
        "yes"
    );
    assert_eq!(site.with(&query("select 'yes' where lower('10') = '<get-var v>'"), "10"), "yes");
}

on_each!(a_value_whose_place_has_no_type_is_text);
fn a_value_whose_place_has_no_type_is_text(site: &Site) {
    let page = |end| {
        format!("<sql::query \"select concat('<get-var v>', ?) where ? is not null{end}\" b c>")
    };
    let both = format!("{}<sql::transaction>{}</sql::transaction>", page(""), page(" and 1 = 1"));
    assert_eq!(site.with(&both, "a"), "abab");
}

on_each!(a_blob_is_binary_both_ways);
fn a_blob_is_binary_both_ways(site: &Site) {
    site.ask("create table t (content bytea)");
    site.render("<hex-to-contents 00FF5C27C3 chart><sql::query \"insert into t values (?)\" <get-var chart>>");
    let copy = "<sql::query \"select * from t\" into=rows><sql::query \"update t set content = ?\" <get-var rows[0].content>>";
    let read = "<set-var one=<sql::query \"select content from t\">><contents-to-hex one> \
                    <foreach row rows><contents-to-hex row.content> <content-length row.content></foreach>";
    assert_eq!(site.render(&format!("{copy}{read}")), "00FF5C27C3 00FF5C27C3 5");
}

on_each!(a_blob_is_text_only_if_no_byte_is_lost);
fn a_blob_is_text_only_if_no_byte_is_lost(site: &Site) {
    site.ask("create table t (content bytea)");
    site.render("<hex-to-contents C3A9 b><sql::query \"insert into t values (?)\" <get-var b>>");
    assert_eq!(site.ask("select content from t"), "é");
    site.render("<hex-to-contents FF b><sql::query \"update t set content = ?\" <get-var b>>");
    let rows = "<sql::query \"select * from t\" into=rows>\n";
    for usage in ["<sql::query \"select * from t\">", "<get-var rows[0].content>", "<to-json rows>"]
    {
        let error = site.failure(&format!("{rows}{usage}"));
        assert_says(&error, "this blob is not UTF-8");
        assert_says(&error, "page:2:1");
    }
    let others =
        "<set-var b=<get-var rows[0].content>><if <get-var b> <base64encode b>> <get-var rows[0]>";
    assert_eq!(site.render(&format!("{rows}{others}")), "\n/w== ((\"CONTENT\"))");
}

on_each!(each_tag_that_takes_a_binary_variable_takes_a_blob);
fn each_tag_that_takes_a_binary_variable_takes_a_blob(site: &Site) {
    site.ask("create table t (content bytea)");
    site.render("<hex-to-contents FF b><sql::query \"insert into t values (?)\" <get-var b>>");
    let start = "<sql::query \"select * from t\" into=rows>\
                     <set-var row=<get-var rows[0]> p::b=<get-var row.content>>";
    for name in ["p::b", "row.content", "rows[0].content"] {
        let page = format!(
            "{start}<base64encode {name}> <contents-to-hex {name}> <content-length {name}> \
                 <if <and <dir::write-file a.bin {name}> <dir::read-file a.bin b>> <contents-to-hex b>>"
        );
        assert_eq!(site.render(&page), "/w== FF 1 FF", "{name}");
    }
    let kept = "<package-to-alist p> <session::initialize><set-session-var b=<get-var p::b>>\
                    <set-var b=<get-session-var b>><contents-to-hex b>";
    assert_eq!(site.render(&format!("{start}{kept}")), "((\"P::B\")) FF");
}

on_each!(a_copy_of_a_binary_variable_is_a_blob_too);
fn a_copy_of_a_binary_variable_is_a_blob_too(site: &Site) {
    site.ask("create table t (content bytea)");
    let page = "<hex-to-contents 00FF27 chart><set-var spare=<get-var chart>>\
                    <sql::query \"insert into t values (?)\" <if true <get-var spare>>>\
                    <set-var stored=<sql::query \"select content from t\">><contents-to-hex stored>";
    assert_eq!(site.render(page), "00FF27");
}

on_each!(what_would_be_lost_on_the_way_is_told);
fn what_would_be_lost_on_the_way_is_told(site: &Site) {
    let start = "<hex-to-contents 00FF chart><parse-json \"{\\\"a\\\": 1}\" ship>";
    for (arguments, words) in [
        ("\"select '<get-var chart>'\"", "is not UTF-8"),
        ("\"select ?\" <get-var ship>", "a record"),
        ("\"select 1 as id, 2 as id\" into=rows", "two columns are named `id`"),
        ("\"select 1 as id, 2 as \\\"ID\\\"\" into=rows", "with `as`"),
    ] {
        assert_says(&site.failure(&format!("{start}<sql::query {arguments}>")), words);
    }
}

on_each!(a_boolean_from_data_is_one_in_the_database);
fn a_boolean_from_data_is_one_in_the_database(site: &Site) {
    site.ask("create table t (afloat boolean, flag integer)");
    let insert = "<parse-json <get-var v> it><sql::query \"insert into t values (?, ?), (?, ?)\" \
                      <get-var it[0]> <get-var it[0]> <get-var it[1]> <get-var it[1]>>";
    site.with(insert, "[true, false]");
    let counts = ["afloat and flag = 1", "afloat = false and flag = 0"];
    assert_eq!(
        counts.map(|it| site.ask(&format!("select count(*) from t where {it}"))),
        ["1", "1"]
    );
}

on_each!(an_array_of_any_length_is_a_list);
fn an_array_of_any_length_is_a_list(site: &Site) {
    site.ask("create table t (n integer)");
    site.ask("insert into t values (1), (2), (4)");
    for list in ["(?)\" <get-var ids[]>", "(<get-var ids[]>)\""] {
        let sum = |test| {
            format!("<sql::query \"select coalesce(sum(n), 0) from t where n {test} {list}>")
        };
        let page =
            format!("<set-var ok=<parse-json <get-var v> ids>>{} {}", sum("in"), sum("NOT  IN"));
        let page = Page::new("page", page);
        for (ids, sums) in
            [("[1, 4]", "5 2"), ("[]", "0 7"), ("[\"2\"]", "2 5"), ("[9, 2, 4]", "6 1")]
        {
            let mut session = site.engine.session();
            session.set("v", Text::data(ids)).unwrap();
            assert_eq!(session.render(&page).unwrap(), sums, "{list} {ids}");
        }
    }
    assert_eq!(
        site.with("<sql::query \"select count(*) where 'a' in (?)\" <get-var v>>", "a\nb"),
        "0"
    );
}

on_each!(changes_counts_the_rows_of_the_last_statement);
fn changes_counts_the_rows_of_the_last_statement(site: &Site) {
    let statements = [
        "create table t (n integer)",
        "insert into t values (1), (2), (3)",
        "update t set n = 0 where n > 1",
        "delete from t where n = 1 returning n",
        "create index i on t (n)",
    ];
    assert_eq!(
        site.render(&statements.map(|it| query(it) + "<sql::changes> ").concat()),
        "0 3 2 11 0 "
    );
}

on_each!(a_failure_has_its_place_and_the_message_of_the_database);
fn a_failure_has_its_place_and_the_message_of_the_database(site: &Site) {
    let error = site.failure("one\n  <sql::query \"select * from wrecks\">");
    assert_eq!(error.location().unwrap().line(), 2);
    assert_says(&error, "wrecks");
    let caught = "<set-var rows=old><sql::query \"select * from wrecks\" into=rows error=why><array-size rows> <get-var why>";
    assert_eq!(site.render(caught), format!("0 {}", error.message()));
}

on_each!(a_query_is_one_statement_that_stays_in_its_database);
fn a_query_is_one_statement_that_stays_in_its_database(site: &Site) {
    site.ask("create table t (n integer);  -- done");
    for (statement, words) in [
        ("", "blank"),
        ("select 1; drop table t", "several"),
        ("/* a */ BEGIN", "transaction"),
        ("commit", "transaction"),
        ("select $1", "write `?`"),
        ("copy t to '/tmp/t'", "no other file"),
    ] {
        assert_says(&site.failure(&query(statement)), words);
    }
    assert_eq!(site.ask("select count(*) from t"), "0");
}

on_each!(a_comment_is_no_command);
fn a_comment_is_no_command(site: &Site) {
    for comment in ["/* start here */", "-- end of the month\n", "/* rollback */"] {
        assert_eq!(site.ask(&format!("{comment} select 1")), "1", "{comment}");
    }
}

#[test]
fn sqlite_reaches_no_other_file_and_keeps_its_settings() {
    let site = Site::on_sqlite();
    let other = site.path("other.db").display().to_string();
    for statement in [
        format!("vacuum into '{other}'"),
        format!("vacuum into '{other}' || ''"),
        format!("explain attach '{other}' as other"),
        format!("select load_extension('{other}')"),
        "pragma synchronous = off".into(),
        "pragma temp_store_directory = '/tmp'".into(),
    ] {
        site.failure(&query(&statement));
    }
    assert!(!site.path("other.db").exists());
    site.ask("create table t (n integer)");
    site.ask("create trigger twice after insert on t begin select 1; update t set n = n * 2; end");
    site.ask("vacuum");
    assert_eq!([site.ask("pragma table_info(t)"), site.ask("pragma synchronous")], ["0", "2"]);
}

on_each!(a_long_statement_ends_at_the_time_limit);
fn a_long_statement_ends_at_the_time_limit(site: &Site) {
    let page = format!("<sql::query \"{ENDLESS} select count(*) from n\" error=why>");
    assert_eq!(site.hurried().failure(&page).kind(), ErrorKind::TimeLimit);
    assert_eq!(site.ask("select 1"), "1");
}

on_each!(rows_count_against_the_memory_limit);
fn rows_count_against_the_memory_limit(site: &Site) {
    let small = site.with_limits(Limits::default().memory(4 << 20));
    let large = if site.is_postgres() { "repeat('x', 9000000)" } else { "hex(zeroblob(9000000))" };
    for statement in [format!("{ENDLESS} select i from n"), format!("select {large}")] {
        let page = format!("<sql::query \"{statement}\" into=rows error=why>");
        assert_eq!(small.failure(&page).kind(), ErrorKind::MemoryLimit);
    }
    assert_eq!(small.ask("select 1"), "1");
}

#[test]
fn an_engine_has_no_database_until_its_host_grants_one() {
    for page in [
        "<sql::query \"select 1\" error=why>",
        "<session::initialize>",
        "<with-open-database db a.db></with-open-database>",
    ] {
        assert_eq!(ENGINE.render_str(page).unwrap_err().kind(), ErrorKind::Refused);
    }
}

on_each!(a_zero_is_false);
fn a_zero_is_false(site: &Site) {
    site.ask("create table users (is_admin integer, credit numeric, code text)");
    site.ask("insert into users values (0, 0.00, '0')");
    let page = "<sql::query \"select * from users\" into=u>\
                    <if <get-var u.is_admin> T F><if <get-var u.credit> T F><if <get-var u.code> T F>\
                    <if <sql::query \"select count(*) from users where is_admin = 1\"> T F>\
                    <if <sql::query \"select exists(select 1 from users where credit = 9)\"> T F>\
                    <sql::query \"delete from users where credit = 9\"><if <sql::changes> T F><get-var u.is_admin>";
    assert_eq!(site.render(page), "FFTFFF0");
}

on_each!(a_session_keeps_apart_the_zero_of_data_and_that_of_the_page);
fn a_session_keeps_apart_the_zero_of_data_and_that_of_the_page(site: &Site) {
    let page = "<create-session><set-session-var a=<sql::query \"select 0\"> b=0>\
                    <set-var a=<get-session-var a> b=<get-session-var b>>\
                    <if <get-var a> T F><if <get-var b> T F> <to-json a> <to-json b>";
    assert_eq!(site.render(page), "FT 0 0");
}

on_each!(an_error_underlines_the_word_that_the_database_names);
fn an_error_underlines_the_word_that_the_database_names(site: &Site) {
    site.ask("create table ships (name text, masts integer)");
    for (statement, word) in [
        ("\"select 'é', name\n  from ships\n  where mast = 1\"", "mast"),
        ("\"select name, ?\n  from ships\n  join wrecks on true\" 1", "wrecks"),
        ("\"select name from ships\n  where name = <get-var v>\n  and and masts = 2\"", "and"),
        ("\"insert into ships\n  (name,\n  flag) values ('a', 'b')\"", "flag"),
        // The tag has the word too, so only the line is sure.
        ("\"select <get-var v>\n  from ships\n  where v = 1\n\"", "where v = 1"),
    ] {
        let error = site.try_with(&format!("<sql::query {statement}>"), "a\nb").unwrap_err();
        let place = error.location().unwrap();
        assert_eq!((place.line(), place.line_parts()[1]), (3, word), "{error:#}");
    }
}

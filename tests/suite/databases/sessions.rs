//! Sessions, from one render to the next. The server's tests cover their cookie.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use mhtml_conform::Suite;
use mhtml_eval::{Clock, Connection, ErrorKind, Host, HostError, Page, Watch};
use mhtml_host::Machine;

use super::Site;

/// Makes a session, and gives the tag that resumes it.
fn start(site: &Site) -> String {
    site.render("<session::initialize><verbatim><set-var sid=</verbatim><get-var sid>>")
}

/// A host whose clock is so many minutes ahead.
struct Later(Machine, u64);

impl Host for Later {
    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        self.0.connect(watch)
    }

    fn clock(&self) -> &dyn Clock {
        self
    }
}

impl Clock for Later {
    fn now(&self) -> SystemTime {
        SystemTime::now() + Duration::from_secs(60 * self.1)
    }
}

fn after(minutes: u64, site: &Site, page: &str) -> String {
    let mut session = site.engine.session().with_host(Arc::new(Later(site.host.clone(), minutes)));
    session.render(&Page::new("page", page)).unwrap()
}

on_each!(each_case_gives_the_same_in_a_database_as_in_a_file);
fn each_case_gives_the_same_in_a_database_as_in_a_file(site: &Site) {
    let suite = Suite::built_in();
    let cases = suite
        .cases()
        .iter()
        .filter(|it| it.section() == "sessions" && !it.source().contains("other.db"));
    for case in cases.clone() {
        let in_file = Site::on_sqlite().render(case.source());
        site.render("<sql::query \"delete from mhtml_sessions\" error=none-yet>");
        assert_eq!(
            site.render(&case.source().replace("<set-session-db s.db>", "")),
            in_file,
            "{}",
            case.name()
        );
    }
}

on_each!(a_variable_comes_back_whole);
fn a_variable_comes_back_whole(site: &Site) {
    let resume = start(site);
    let json = r#"{"Name":"\u0000 ' \" é","crew":[1,"2",[]],"lost":null,"afloat":false,"mate":{"age":1.50}}"#;
    let store = "<set-var ok=<parse-json <get-var v> ship>><hex-to-contents 00FF kept::flag><session-export kept>\
                     <set-session-var ship=<get-var ship>><to-json ship>";
    let load = "<session-import kept><contents-to-hex flag> <get-session-var ship.mate.age> \
                    <set-var ship=<get-session-var ship>><to-json ship>";
    let stored = site.with(&format!("{resume}{store}"), json);
    assert_eq!(
        site.at(&site.url).render(&format!("{resume}{load}")),
        format!("00FF 1.50 {stored}")
    );
}

on_each!(a_number_comes_back_as_a_number_and_a_visitors_digits_as_text);
fn a_number_comes_back_as_a_number_and_a_visitors_digits_as_text(site: &Site) {
    let resume = start(site);
    let store = "<set-session-var n[0]=3 n[1]=<add 1.25 1> n[2]=007 n[3]=<get-var v>>";
    site.with(&format!("{resume}{store}"), "4");
    let load = "<set-var n[]=<get-session-var n[]>><to-json n>";
    assert_eq!(site.render(&format!("{resume}{load}")), r#"[3,2.25,"007","4"]"#);
}

on_each!(a_name_that_is_data_reaches_no_other_package);
fn a_name_that_is_data_reaches_no_other_package(site: &Site) {
    let page = "<set-session-var account::role=guest <get-var v>=admin><get-session-var account::role <get-var v>>";
    assert_eq!(site.with(&(start(site) + page), "account::role"), "guestadmin");
}

on_each!(it_ends_200_minutes_after_its_last_use_and_is_swept_away);
fn it_ends_200_minutes_after_its_last_use_and_is_swept_away(site: &Site) {
    let page = start(site) + "<set-session-var a=1><require-session timeout=ended>";
    assert_eq!([199, 398, 599].map(|minutes| after(minutes, site, &page)), ["", "", "ended"]);
    after(599, site, "<session::initialize 5>");
    assert_eq!(site.ask("select count(*) || ' ' || max(lifetime) from mhtml_sessions"), "1 300000");
    assert_eq!(site.ask("select count(*) from mhtml_session_variables"), "0");
}

on_each!(one_that_has_ended_leads_to_the_timeout_page);
fn one_that_has_ended_leads_to_the_timeout_page(site: &Site) {
    let page = start(site) + "<session::initialize 200 /late.html>on time";
    assert_eq!(
        [1, 300].map(|minutes| after(minutes, site, &page)),
        ["on time", "Location: /late.html\n\n"]
    );
}

on_each!(requests_that_overlap_lose_nothing);
fn requests_that_overlap_lose_nothing(site: &Site) {
    let resume = start(site);
    let own =
        "<set-session-var own::<get-var v>=<add 1 <or <get-session-var own::<get-var v>> 0>>>";
    let shared = "<with-locked-session><set-session-var n=<add 1 <or <get-session-var n> 0>>></with-locked-session>";
    site.crowd(&format!("{resume}{own}{shared}"));
    assert_eq!(
        site.render(&format!("{resume}<get-session-var n> <get-session-var own::0 own::7>")),
        "160 2020"
    );
}

on_each!(requests_that_set_different_elements_lose_none);
fn requests_that_set_different_elements_lose_none(site: &Site) {
    let resume = start(site);
    let count = "<add 1 <or <get-session-var a[<get-var v>]> 0>>";
    site.crowd(&format!("{resume}<set-session-var a[<get-var v>]={count}>"));
    assert_eq!(site.render(&format!("{resume}<get-session-var a[]>")).trim(), ["20"; 8].join("\n"));
}

on_each!(a_backlog_of_ended_ones_is_swept_a_little_at_a_time);
fn a_backlog_of_ended_ones_is_swept_a_little_at_a_time(site: &Site) {
    start(site);
    site.ask(
        "with recursive n(i) as (select 1 union all select i + 1 from n where i < 250) \
         insert into mhtml_sessions select cast(i as text), '', 0, 0 from n",
    );
    let ended = "select count(*) from mhtml_sessions where expires = 0";
    let left =
        [(); 3].map(|()| site.render(&format!("<session::initialize>{}", super::query(ended))));
    assert_eq!(left, ["150", "50", "0"]);
}

on_each!(those_that_no_visitor_has_come_back_to_are_bounded);
fn those_that_no_visitor_has_come_back_to_are_bounded(site: &Site) {
    let visit = |cookie: &str| {
        site.respond("<session::initialize><set-session-timeout 9><get-var sid>", cookie).1
    };
    let (returning, passing, of_script) = (visit(""), visit(""), start(site));
    assert_eq!(visit(&format!("SID={returning}")), returning);
    let recent = visit("");
    // As if the rest of 50,000 had come since the second.
    site.ask(&format!("update mhtml_new_sessions set number = 50001 where session = '{recent}'"));
    if site.is_postgres() {
        site.ask("select setval('mhtml_new_sessions_number_seq', 50001)");
    }
    visit("");
    let ids = site.render("<sessions-of-key>");
    assert_eq!([returning, passing, recent].map(|id| ids.contains(&id)), [true, false, true]);
    assert_eq!(site.render(&format!("{of_script}<require-session missing=gone>")), "");
}

on_each!(one_key_gets_one_session);
fn one_key_gets_one_session(site: &Site) {
    site.crowd("<set-var mate=ines><create-session mate>");
    assert_eq!(site.render("<sessions-of-key ines>").lines().count(), 1);
}

on_each!(a_lock_holds_up_only_its_own_session);
fn a_lock_holds_up_only_its_own_session(site: &Site) {
    let (locked, other) = (start(site), start(site));
    site.while_inside(&locked, "with-locked-session", "<set-session-var a=1>", || {
        assert_eq!(
            site.hurried().failure(&format!("{locked}<get-session-var a>")).kind(),
            ErrorKind::TimeLimit
        );
        site.render(&format!(
            "{other}<with-locked-session><set-session-var a=2></with-locked-session>"
        ));
    });
    site.failure(&format!("{locked}<with-locked-session><sql::query oops></with-locked-session>"));
    assert_eq!(site.at(&site.url).render(&format!("{locked}<get-session-var a>")), "1");
}

on_each!(it_is_a_part_of_the_transaction_around_it);
fn it_is_a_part_of_the_transaction_around_it(site: &Site) {
    site.failure("<sql::transaction><session::initialize><sql::query oops></sql::transaction>");
    let resume = start(site);
    site.failure(&format!(
        "{resume}<sql::transaction><set-session-var a=1><sql::query oops></sql::transaction>"
    ));
    assert_eq!(
        site.render(&format!("{resume}[<get-session-var a>]<sessions-of-key>")).len(),
        "[]\n".len() + 32
    );
}

#[test]
fn a_hash_from_another_program_is_verified() {
    let site = Site::on_sqlite();
    let page =
        "[<password::verify \"slack water\" <get-var v>>][<password::verify flood <get-var v>>]";
    assert_eq!(site.with(page, "$argon2id$v=19$m=1024,t=2,p=1$TDlSWmNSV0JBdzNYVEsvaA$tI5cv7uwOyzNBijBO4aNE6ROmXoErqD6BV8Zy7ogNFA"), "[true][]");
    let greedy = "$argon2id$v=19$m=4000000,t=900,p=1$c2FsdHNhbHRzYWx0$c2FsdHNhbHRzYWx0c2FsdHNhbHQ";
    let (bcrypt, cut) = ("$2b$04$abcdefghijklmnopqrstuu", "$argon2id$v=19$m=8,t=1,p=1$c2FsdHNhbHQ");
    for hash in [greedy, bcrypt, cut, "slack water"] {
        let error = site.try_with(page, hash).unwrap_err();
        assert!(error.kind() == ErrorKind::Tag && !error.message().contains(hash), "{error}");
    }
}

on_each!(a_whole_session_is_set_from_an_alist_or_its_name);
fn a_whole_session_is_set_from_an_alist_or_its_name(site: &Site) {
    for given in ["cabin", "<get-var cabin>"] {
        let page = format!(
            "<session::initialize><set-var cabin=<make-alist deck=B>>\
             <set-session-data {given}><get-session-var deck>"
        );
        assert_eq!(site.render(&page), "B", "{given}");
    }
}

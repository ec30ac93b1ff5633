//! How pages share a few connections.

use std::io;
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use mhtml_eval::internal::{Waiting, queued};
use mhtml_eval::{Limits, Page};

use super::{Site, eventually, query};

/// Runs `meanwhile` once eight renders of `page` are waiting, and then lets them end.
fn while_eight_wait(site: &Site, page: &str, meanwhile: impl FnOnce()) {
    let waiting = Waiting::default();
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                let mut session = queued(site.engine.session(), Instant::now(), &waiting);
                session.render(&Page::new("page", page)).unwrap();
            });
        }
        eventually(|| waiting.count() == 8);
        meanwhile();
        std::fs::write(site.path("go"), "").unwrap();
    });
}

on_each!(a_page_that_waits_for_its_turn_or_its_session_holds_no_connection);
fn a_page_that_waits_for_its_turn_or_its_session_holds_no_connection(site: &Site) {
    let small = if site.is_postgres() { &site.with_parameters("pool_size=2") } else { site };
    site.ask("create table t as select 1 as n");
    let resume =
        site.render("<session::initialize><verbatim><set-var sid=</verbatim><get-var sid>>");
    let start = format!("{resume}<session::initialize>{}", query("select count(*) from t"));
    for tag in ["sql::transaction", "with-locked-session"] {
        small.while_inside(&start, tag, "", || {
            while_eight_wait(small, &format!("{start}<{tag}></{tag}>"), || {
                assert_eq!(small.ask("select n from t"), "1");
            });
        });
        std::fs::remove_file(site.path("go")).unwrap();
        std::fs::remove_dir(site.path("inside")).unwrap();
    }
}

on_postgres!(the_pool_has_the_size_that_is_asked_for);
fn the_pool_has_the_size_that_is_asked_for(site: &Site) {
    let single = site.with_parameters("pool_size=1");
    single.while_inside("", "sql::transaction", "", || {
        while_eight_wait(&single, &query("select 1"), || assert_eq!(site.ask("select 2"), "2"));
    });
}

on_postgres!(pages_share_the_connections_that_a_server_allows);
fn pages_share_the_connections_that_a_server_allows(site: &Site) {
    let role = site.ask("select current_database()");
    site.ask(&format!("create role {role} login password 'hush' connection limit 1"));
    let limited = site.with_parameters(&format!("user={role}&password=hush"));
    let page = query("select pg_sleep(0.001)");
    limited.render(&page);
    thread::scope(|scope| {
        (0..4).for_each(|_| drop(scope.spawn(|| (0..5).for_each(|_| drop(limited.render(&page))))));
    });
}

/// Passes connections on to `server`, as a router does. It forgets those that leave the list.
fn router(server: String) -> (String, Arc<Mutex<Vec<TcpStream>>>) {
    let (listener, open) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<Mutex<Vec<_>>>::default());
    let (address, list) = (listener.local_addr().unwrap().to_string(), open.clone());
    thread::spawn(move || {
        let mut kept_open = Vec::new();
        for near in listener.incoming().map(Result::unwrap) {
            let far = TcpStream::connect(&server).unwrap();
            for ends in [[&near, &far], [&far, &near]] {
                let [mut from, mut to] = ends.map(|it| it.try_clone().unwrap());
                thread::spawn(move || io::copy(&mut from, &mut to));
            }
            list.lock().unwrap().push(far);
            kept_open.push(near);
        }
    });
    (address, open)
}

on_postgres!(connections_that_a_router_has_forgotten_cost_one_failure_at_most);
fn connections_that_a_router_has_forgotten_cost_one_failure_at_most(site: &Site) {
    let server = site.url.split(['@', '/']).nth(3).unwrap();
    let (address, open) = router(server.into());
    let routed = site.at(&site.url.replace(server, &address));
    let sessions = Vec::from_iter((0..6).map(|_| {
        let mut session = routed.engine.session();
        session.render(&Page::new("page", query("set work_mem = '8MB'"))).unwrap();
        session
    }));
    drop(sessions);
    open.lock().unwrap().drain(..).for_each(|far| far.shutdown(std::net::Shutdown::Both).unwrap());
    let limited = routed.with_limits(Limits::default().timeout(Duration::from_secs(3)));
    let failures = (0..6).filter(|_| limited.try_with(&query("select 1"), "").is_err());
    assert!(failures.count() <= 1);
}

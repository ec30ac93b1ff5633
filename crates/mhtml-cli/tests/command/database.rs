//! `--database`, and what the commands do with it.

use std::net::TcpListener;

use mhtml_eval::{Host, OpenMode, Watch};
use mhtml_host::Machine;

use crate::serve::Server;
use crate::support::{Folder, Run, assert_has};

const TABLE: &str = "create table t (n integer)";
const COUNT: &str =
    "<sql::query \"insert into t values (1)\"><sql::query \"select count(*) from t\">";

fn site() -> Folder {
    Folder::new().file("site/_migrations/1.sql", TABLE).file("site/count.mhtml", COUNT)
}

#[test]
fn without_one_the_error_names_the_flag() {
    for page in [COUNT, "<get-session-var user>"] {
        Folder::with_page(page).run(&["page.mhtml"]).fails_with("--database or MHTML_DATABASE");
    }
    Folder::with_page("<with-open-database db a.db mode=write-create></with-open-database>")
        .run(&["page.mhtml"])
        .fails_with("--allow-write");
}

#[test]
fn the_flag_comes_before_the_environment_and_the_file_is_whole_at_the_end() {
    let folder = Folder::with_page(format!("<sql::query \"{TABLE}\">{COUNT}"));
    for arguments in [&["page.mhtml"][..], &["--database", "b.db", "page.mhtml"]] {
        assert_eq!(Run::of(folder.command(arguments).env("MHTML_DATABASE", "a.db")).output(), "1");
    }
    assert_eq!(folder.listing(), ["a.db", "b.db", "page.mhtml"]);
}

#[test]
fn no_page_and_no_message_shows_the_password() {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let url = format!("postgres://mate:hush@{address}/log");
    let page = "<package-to-alist env><package-to-alist mhc><cgi-exec env>";
    let folder = site().file("page.mhtml", page).file("bare/count.mhtml", COUNT);
    let arguments = ["--allow-run", "--database", &url, &format!("--database={url}"), "page.mhtml"];
    let secrets = [("MHTML_DATABASE", &*url), ("PGPASSWORD", "hush")];
    assert!(!Run::of(folder.command(&arguments).envs(secrets)).output().contains("hush"));

    for url in
        [&*url, "mysql://mate:hush@h/log", "postgres://mate:hush/x@h", "host=h password=hush"]
    {
        let run = folder.run(&["serve", "--listen", "0", "--database", url, "site"]);
        assert!(
            run.failure(1).contains("cannot use") && !run.stderr.contains("hush"),
            "{}",
            run.stderr
        );
    }
    let mut server = Server::start(&folder, &["--database", &url, "bare"]);
    assert_eq!(server.ask("/count", "").0, 503);
    let line = server.process.await_line("POST /count");
    assert!(line.contains(&format!("PostgreSQL at {address}")) && !line.contains("hush"), "{line}");
}

#[test]
fn a_build_migrates_renders_the_page_each_time_and_copies_no_database() {
    let save = "<with-open-database db crew.db mode=write-create></with-open-database>";
    let folder = site().file("site/save.mhtml", save).file("site/ships/[id].mhtml", "");
    let build = ["build", "--allow-write", "--database", "site/site.db", "site", "-o", "out"];
    assert_has(
        &folder.run(&build).stderr,
        &["migration 1.sql", "ships/[id].mhtml has a parameter"],
    );
    assert!(!folder.run(&build).stderr.contains("migration"));
    assert_eq!(folder.read("out/count.html"), "2");
    assert_eq!(
        folder.shell("ls out site").output(),
        "out:\ncount.html\nsave.html\n\nsite:\n_migrations\ncount.mhtml\ncrew.db\nsave.mhtml\nships\nsite.db\n"
    );
    assert_has(
        &folder.run(&[&build[..], &["--copy", "crew.db"]].concat()).stderr,
        &["it is a database"],
    );
}

#[test]
fn the_environment_completes_a_url() {
    let arguments = ["--database", "postgres://mate@127.0.0.1:1/log", "page.mhtml"];
    let folder = Folder::with_page(COUNT);
    Run::of(folder.command(&arguments).env("HOME", "/nowhere").env("PGSSLMODE", "verify-ca"))
        .fails_with("`sslrootcert`");
}

#[test]
fn a_migration_that_fails_stops_the_start() {
    let folder = site().file("site/_migrations/2.sql", "select 1;\ndrop table wrecks");
    let run = folder.run(&["serve", "--listen", "0", "--database", "a.db", "site"]);
    assert_has(run.failure(1), &["2.sql:2:1", "no such table: wrecks"]);
}

#[test]
fn a_file_that_cannot_be_the_database_stops_the_start_of_a_site_with_no_migrations() {
    let notes = "not a database\n".repeat(100);
    let folder = Folder::new().file("site/count.mhtml", COUNT).file("notes.txt", &notes);
    for file in ["notes.txt", "absent/a.db"] {
        folder.run(&["serve", "--listen", "0", "--database", file, "site"]).fails_with(file);
    }
    assert_eq!(folder.read("notes.txt"), notes);
}

#[test]
fn a_server_logs_each_request_if_it_is_asked_and_leaves_one_file() {
    let folder = site();
    let mut server = Server::start(&folder, &["--access-log", "--database", "a.db", "site"]);
    assert_eq!(server.ask("/count", ""), (200, "1".into()));
    server.process.await_line("\"POST /count HTTP/1.0\" 200 1");
    folder.shell(&format!("kill -TERM {}", server.process.child.id())).output();
    assert!(server.process.child.wait().unwrap().success());
    assert_eq!(folder.listing(), ["a.db", "site"]);
}

#[test]
fn a_write_that_finds_no_room_is_an_error_and_changes_nothing() {
    let large = "<pad x 900000>";
    let insert = format!(
        "<sql::transaction>{COUNT}<sql::query \"insert into t values (?)\" {large} error=why></sql::transaction>"
    );
    let opened = |body: &str| {
        format!("<with-open-database db b.db mode=write-create>{body}</with-open-database>")
    };
    let save = opened(&format!(
        "<set-var a={large}><database-delete-record db k><database-save-record db j a>"
    ));
    let folder = Folder::with_page(format!(
        "<sql::query \"{TABLE}\">{}",
        opened("<database-save-record db k>")
    ))
    .file("insert.mhtml", insert)
    .file("save.mhtml", save)
    .file("look.mhtml", COUNT.to_owned() + &opened("<database-query db true>"));
    let run = |limit, page| {
        folder.shell(&format!(
            "trap '' XFSZ; ulimit -f {limit}; $0 --allow-write --database a.db {page}"
        ))
    };
    run("unlimited", "page.mhtml").output();
    run("400", "insert.mhtml").fails_with("a.db: disk");
    run("400", "save.mhtml").fails_with("b.db: disk");
    assert_eq!(run("unlimited", "look.mhtml").output(), "1k\n");
}

#[test]
fn closing_a_stream_on_a_file_of_records_does_not_let_another_process_in() {
    let folder =
        Folder::with_page("<with-open-database db a.db mode=write-create></with-open-database>");
    let write = |seconds| folder.run(&["--allow-write", "--timeout", seconds, "page.mhtml"]);
    write("60").output();
    let (host, watch) =
        (Machine::new(folder.path("")).allow_read("").allow_write(""), Watch::default());
    let stream = host.files().open("a.db".as_ref(), OpenMode::Read).unwrap();
    let mut writer =
        host.files().connect_to_file("a.db".as_ref(), OpenMode::ReadWrite, &watch).unwrap();
    writer.run("BEGIN IMMEDIATE", &[], &mut |_| Ok(()), &watch).unwrap();
    drop(stream);
    write("0.5").fails_with("time limit");
    drop(writer);
    write("60").output();
}

#[test]
fn a_cgi_script_has_sessions_by_the_same_rules() {
    let folder = Folder::with_page(
        "<session::initialize>[<get-session-var user>]<set-session-var user=ines>",
    );
    let ask = |variables: &[(&str, &str)]| {
        let mut command = folder.command(&["--database", "a.db", "page.mhtml"]);
        command
            .env("GATEWAY_INTERFACE", "CGI/1.1")
            .env("REQUEST_METHOD", "POST")
            .env("HTTPS", "on");
        Run::of(command.envs(variables.iter().copied())).output().to_owned()
    };
    let first = ask(&[]);
    assert_has(&first, &["; Secure;", "cache-control: no-store\n"]);
    let cookie = first.split([' ', ';']).find(|word| word.starts_with("SID=")).unwrap();
    assert!(ask(&[("HTTP_COOKIE", cookie)]).ends_with("[ines]"));
    assert!(ask(&[("QUERY_STRING", cookie)]).ends_with("[]"));
}

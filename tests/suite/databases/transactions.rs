//! All of some statements, or none.

use mhtml_eval::{ErrorKind, Limits};

use super::{Site, on_each, query};

const INSERT: &str = "<sql::query \"insert into t values (1)\">";

fn prepare(site: &Site) {
    site.ask("create table t (n integer unique)");
}

fn take_count(site: &Site) -> String {
    site.render("<sql::query \"delete from t\"><sql::changes>")
}

#[test]
fn leaving_without_a_failure_commits() {
    on_each(|site| {
        prepare(site);
        for exit in ["", "<break>", "<return 1>", "<redirect /done>", "<mhc::exit 0>"] {
            site.render(&format!(
                "<defun f><sql::transaction>{INSERT}{exit}</sql::transaction></defun><f>"
            ));
            assert_eq!(take_count(site), "1", "{exit}");
        }
    });
}

#[test]
fn an_error_or_a_limit_rolls_back_all_that_is_open() {
    on_each(|site| {
        prepare(site);
        let page = |rest| {
            format!(
                "<sql::transaction><sql::transaction>{INSERT}</sql::transaction>{rest}</sql::transaction>"
            )
        };
        site.failure(&page(INSERT));
        site.hurried().failure(&page("<while true></while>"));
        site.with_limits(Limits::default().steps(500)).failure(&page("<while true></while>"));
        assert_eq!(take_count(site), "0");
    });
}

#[test]
fn a_rollback_undoes_the_innermost_so_far_and_the_rest_commits() {
    on_each(|site| {
        prepare(site);
        let [two, four] = [2, 4].map(|it| query(&format!("insert into t values ({it})")));
        let undone = format!("<sql::transaction>{two}<sql::rollback>{four}</sql::transaction>");
        for (page, sum) in
            [(format!("<sql::transaction>{INSERT}{undone}</sql::transaction>"), "5"), (undone, "4")]
        {
            site.render(&page);
            assert_eq!(site.ask("select sum(n) from t"), sum);
            take_count(site);
        }
        let page = "<sql::transaction><session::initialize><sql::rollback><require-session timeout=gone></sql::transaction>";
        assert_eq!(site.render(page), "gone");
        site.failure("<sql::rollback>");
    });
}

#[test]
fn a_failure_that_is_caught_undoes_only_its_statement() {
    on_each(|site| {
        prepare(site);
        let again =
            "<sql::query \"insert into t values (2), (1)\" error=why><if <get-var why> taken>";
        let page = format!(
            "<sql::transaction>{INSERT}{again}{}</sql::transaction>",
            query("insert into t values (3)")
        );
        assert_eq!(site.render(&page), "taken");
        assert_eq!(site.ask("select sum(n) from t"), "4");
    });
}

#[test]
fn a_statement_that_ends_the_transaction_cannot_be_caught() {
    let site = Site::on_sqlite();
    prepare(&site);
    let again = "<sql::query \"insert or rollback into t values (1)\" error=why>";
    site.failure(&format!(
        "<sql::transaction>{INSERT}{again}{}</sql::transaction>",
        query("insert into t values (3)")
    ));
    assert_eq!(take_count(&site), "0");
}

#[test]
fn a_commit_that_fails_is_an_error_even_after_a_redirect() {
    on_each(|site| {
        prepare(site);
        site.ask("create table u (n integer references t (n) deferrable initially deferred)");
        site.failure(&format!(
            "<sql::transaction>{INSERT}{}<redirect /done></sql::transaction>",
            query("insert into u values (9)")
        ));
        assert_eq!(take_count(site), "0");
    });
}

#[test]
fn what_one_has_read_is_not_changed_by_another() {
    on_each(|site| {
        prepare(site);
        site.ask("insert into t values (0)");
        let increment =
            "<sql::query \"update t set n = ?\" <add 1 <sql::query \"select n from t\">>>";
        site.crowd(&format!("<sql::transaction>{increment}</sql::transaction>"));
        assert_eq!(site.ask("select n from t"), "160");
    });
}

#[test]
fn others_see_nothing_of_an_open_one_and_wait_no_longer_than_their_limit() {
    on_each(|site| {
        prepare(site);
        site.while_inside("", "sql::transaction", INSERT, || {
            assert_eq!(site.ask("select count(*) from t"), "0");
            for page in [INSERT, "<sql::transaction></sql::transaction>"] {
                assert_eq!(site.hurried().failure(page).kind(), ErrorKind::TimeLimit);
            }
            if site.is_postgres() {
                site.render("<sql::transaction concurrent=true></sql::transaction>");
            }
        });
        assert_eq!(take_count(site), "1");
    });
}

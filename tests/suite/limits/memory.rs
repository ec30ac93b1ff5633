//! One budget covers all that a page can make.

use mhtml_eval::{Engine, ErrorKind, Limits, Page, Text};
use once_cell::sync::Lazy;

use super::{doubled, engine, refusal, shared};

const LIMIT: usize = 4 << 20;

/// What is not counted runs into the other limits, and so fails its test.
fn limits() -> Limits {
    Limits::default().memory(LIMIT).steps(2_000_000).depth(200)
}

static SMALL: Lazy<Engine> = Lazy::new(|| engine(limits(), &[]));

#[track_caller]
fn is_too_large(page: &str) {
    refusal(&SMALL, page, ErrorKind::MemoryLimit);
}

#[test]
fn a_huge_size_is_refused_before_it_is_allocated() {
    for size in ["4000000000", "9223372036854775807", "99999999999999999999999"] {
        for page in [
            "<set-var a[N]=x>",
            "<set-var n=N a[n]=x>",
            "<pad x N>",
            "<word-wrap x width=N indent=N>",
            "<array-range 1 N>",
            "<array-new size=N>",
            "<array-store x a N>",
            "<set-var a=x><array-shift N a>",
            "<make-alist a[N]=x>",
            "<make-identifier N>",
        ] {
            is_too_large(&page.replace('N', size));
        }
    }
}

#[test]
fn whatever_a_loop_piles_up_counts() {
    for body in [
        "<set-var s=<get-var-once s s>x>",
        "some text to write",
        "<array-append x<get-var i> xs>",
        "<set-var v<get-var i>=1>",
        "<set-var p<get-var i>::v=1>",
        "<defun f<get-var i>>x</defun>",
        "<array-new>",
        "<page-debug a line to log>",
        "<%%after-page-return>x</%%after-page-return>",
    ] {
        is_too_large(&format!("<while true><increment i>{body}</while>"));
    }
}

#[test]
fn what_is_dropped_is_given_back() {
    let round = doubled("ab", 19) + "<array-range 1 30000 into=xs><defun f>x</defun>";
    let page =
        format!("<set-var n=0><while <lt n 20>><increment n>{round}<unset-var s xs></while>ok");
    assert_eq!(SMALL.render_str(&page).unwrap(), "ok");
}

#[test]
fn a_large_copy_is_noticed_at_the_next_step() {
    let long = "x".repeat(LIMIT / 8);
    let page = format!("<while true><increment n><set-var-verbatim v<get-var n>={long}></while>");
    let mut session = SMALL.session();
    let error = session.run(&Page::new("page", page)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MemoryLimit);
    let rounds = session.act(|call| {
        assert_eq!(call.get(&"n".into()).leading_integer(), Some(7));
        Ok(())
    });
    rounds.unwrap();
}

#[test]
fn what_a_tag_keeps_while_it_recurses_counts() {
    let many = "x ".repeat(3000);
    let entries: String = (0..3000).map(|number| format!("(k{number})")).collect();
    for call in [
        format!("<med {many}<again>>"),
        format!("<cgi-encode {many}<again>>"),
        format!("<package-vars {many}<again>>"),
        format!("<binary-concat {many}<again>>"),
        format!("<sort::correlated-sort {many}<again>>"),
        format!("<with {many}><again></with>"),
        format!("<alist-get-var ({entries}) <again>>"),
        "<increment default::n><match x \"a{3000}<get-var default::n>\" action=<again>>".into(),
    ] {
        is_too_large(&format!("<defun again>{call}</defun><again>"));
    }
    is_too_large(&format!(
        "<defsubst again &rest a {}><again></defsubst><again>",
        "b ".repeat(3000)
    ));
}

#[test]
fn copies_of_a_shared_text_count() {
    for call in ["<get-var-once xs[]>", "<array-join xs>"] {
        is_too_large(&(shared("X") + call));
    }
    is_too_large(&(doubled("X", 10) + &"<array-concat s s>".repeat(14) + "<sort s caseless=true>"));
    let names: String = (0..50).map(|number| format!(" env::v{number}")).collect();
    is_too_large(&format!("{}<copy-var s{names}><cgi-exec true>", doubled("x", 18)));
}

#[test]
fn the_work_of_reading_counts() {
    is_too_large(&format!("<add {}>", "1 ".repeat(100_000)));
    is_too_large(&format!("<apply x>{}", "</a>".repeat(200_000)));
    is_too_large(&(doubled("x", 15) + "<match x <get-var-once s>>"));
    is_too_large(&(doubled("a/.", 19) + "<dir::handle-dots <get-var-once s>>"));
}

#[test]
fn very_long_names_are_abridged_but_still_differ() {
    let page = doubled("n", 17)
        + "<set-var p::<get-var s>a=1 p::<get-var s>b=2><get-var p::<get-var s>A> \
           <set-var names[]=<package-vars p>><add <get-var <get-var names>> <get-var <get-var names[1]>>> \
           <lt <string-length <get-var names>> 20000>";
    assert_eq!(SMALL.render_str(&page).unwrap(), "1 3 true");
}

#[test]
fn a_large_file_is_refused() {
    for (name, text, page) in [
        ("a", "x".repeat(LIMIT), "<include a>"),
        ("a", "x".repeat(LIMIT), "<dir::read-file a>"),
        ("a", "x".repeat(LIMIT), "<with-open-stream s a><stream-get s></with-open-stream>"),
        ("a.json", format!("[{}0]", "[],".repeat(100_000)), "<load-data a.json d>"),
        ("a.toml", format!("a = [{}]", "{},".repeat(100_000)), "<load-data a.toml d>"),
        ("a.csv", "a,b\n".repeat(100_000), "<load-data a.csv d>"),
        ("a.csv", format!("sep=:\n{}", ":".repeat(LIMIT / 4)), "<load-data a.csv d>"),
    ] {
        refusal(&engine(limits(), &[(name, &text)]), page, ErrorKind::MemoryLimit);
    }
}

#[test]
fn a_message_quotes_only_the_start_of_a_text() {
    for call in
        ["<include @>", "<sort xs @>", "<char::isclass? a @>", "<apply @>", "<array-ref a @>"]
    {
        let mut session = SMALL.session();
        session.set("long", Text::data(&"\x7F".repeat(LIMIT / 8))).unwrap();
        let page = Page::new("page", call.replace('@', "<get-var long>"));
        let said = session.render(&page).err().or(session.take_warnings().pop()).unwrap();
        assert!(said.message().len() < 2000 && said.message().contains("..."), "{call}");
    }
}

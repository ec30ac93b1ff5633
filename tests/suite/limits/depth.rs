//! Every recursive walk ends, also on a small stack.

use mhtml_check::Checker;
use mhtml_eval::{ErrorKind, Limits, Page};

use super::{doubled, engine, nested, on_a_small_stack, refusal};
use crate::support::{ENGINE, render};

const DEEP: usize = 100_000;

const NESTS: [(&str, &str); 3] = [("<upcase ", ">"), ("<when x>", "</when>"), ("<div 1 ", ">")];

#[test]
fn tags_nest_to_their_limit_and_no_further() {
    on_a_small_stack(|| {
        for (opener, closer) in NESTS {
            assert_eq!(render(&nested(opener, "1", closer, 1000)), "1");
            for depth in [1001, DEEP] {
                let error =
                    refusal(&ENGINE, &nested(opener, "1", closer, depth), ErrorKind::Syntax);
                assert!(error.message().contains("nesting limit of 1000"), "{error}");
            }
        }
        let template = format!("<%%backquote-expr \"{}\">", nested(",<a ", "", ">", DEEP));
        refusal(&ENGINE, &template, ErrorKind::Syntax);
    });
}

#[test]
fn a_check_goes_as_deep_as_a_page_can() {
    on_a_small_stack(|| {
        let checker = Checker::new(&ENGINE);
        for (opener, closer) in NESTS {
            let check = |depth| checker.check(&Page::new("a", nested(opener, "1", closer, depth)));
            assert!(check(1000).findings().iter().all(|it| it.kind() == ErrorKind::Warning));
            assert!(check(DEEP).findings()[0].message().contains("more than 1000 deep"));
        }
    });
}

#[test]
fn a_check_forgets_how_a_deep_value_is_made() {
    on_a_small_stack(|| {
        let path = ".b".repeat(30);
        for (opener, closer, depth) in [
            ("<add 1 ", ">", 1000),
            ("<make-record a=", ">", 1000),
            ("<if <get-var a> ", ">", 900),
            ("<$ [[{a: ", &format!("}}]]{path}>"), 200),
        ] {
            let page = format!("<set-var a=1 b={}>", nested(opener, "1", closer, depth - 1));
            let report = Checker::new(&ENGINE).check(&Page::new("a", page));
            assert!(report.findings().iter().all(|it| it.kind() == ErrorKind::Warning), "{opener}");
        }
    });
}

#[test]
fn every_way_to_recurse_ends_at_the_limit() {
    on_a_small_stack(|| {
        let engine = engine(Limits::default(), &[("a", "<include b>"), ("b", "<include a>")]);
        for page in [
            "<defun f><f></defun><f>",
            "<defun f n><add 1 <f <add n 1>>></defun><f 0>",
            "<defmacro m><m>%body</m></defmacro><m>x</m>",
            "<defsubst s>%xbody<s x></defsubst><s x>",
            "<set-var-verbatim v=<get-var v>><get-var v>",
            "<set-var-verbatim v=<%%eval <get-var-once v>>><get-var v>",
            "<set-var xs=1><defun key x><sort default::xs key></defun><key>",
            "<defun f><apply f></defun><f>",
            "<include a>",
        ] {
            refusal(&engine, page, ErrorKind::DepthLimit);
        }
    });
}

#[test]
fn the_stack_counts_as_memory() {
    on_a_small_stack(|| {
        let engine = engine(Limits::default().depth(usize::MAX).memory(16 << 20), &[]);
        refusal(&engine, "<defun f><f></defun><f>", ErrorKind::MemoryLimit);
        refusal(&engine, "<defun f n><add 1 <f n>></defun><f 0><f 0>", ErrorKind::MemoryLimit);
    });
}

#[test]
fn a_long_chain_of_calls_keeps_its_ends() {
    let page = "<defun f><f></defun><defun first><f></defun><first>";
    let error = refusal(&ENGINE, page, ErrorKind::DepthLimit);
    assert_eq!((error.chain().len(), error.chain().last().unwrap().tag()), (16, "first"));
    assert!(error.omitted_frames() > 9900);
}

#[test]
fn a_long_or_deep_tree_is_dropped() {
    on_a_small_stack(|| {
        let long = Page::new("long", "<add 1 1>".repeat(DEEP / 4));
        let deep = "<defsubst s><decrement n><if <gt n 0> <s %0>></defsubst><set-var n=9000><s x>";
        for (page, length) in [(long, DEEP / 4), (Page::new("deep", deep), 0)] {
            // A long page keeps its tree from its second render on.
            for _ in 0..2 {
                assert_eq!(ENGINE.render(&page).unwrap().len(), length);
            }
        }
    });
}

#[test]
fn an_alist_may_nest_to_any_depth() {
    on_a_small_stack(|| {
        for unit in ["(", "(a . "] {
            let page = doubled(unit, 17) + "<alist-to-package <get-var-once s>>done";
            assert_eq!(render(&page), "done");
        }
    });
}

#[test]
fn a_data_file_that_nests_too_deeply_is_refused() {
    on_a_small_stack(|| {
        for (name, text) in [
            ("a.json", nested("[", "", "]", DEEP)),
            ("a.json", nested("{\"a\":", "1", "}", DEEP / 10)),
            ("a.toml", format!("a = {}", nested("[", "", "]", DEEP))),
            ("a.toml", format!("a = {}", nested("{a = ", "1", "}", DEEP))),
            ("a.toml", format!("{}a = 1", "a.".repeat(DEEP))),
            ("a.toml", format!("[{}a]", "a.".repeat(DEEP))),
            (
                "a.toml",
                format!("a = {}", nested(&format!("{{{}a = ", "a.".repeat(70)), "1", "}", 70)),
            ),
        ] {
            let engine = engine(Limits::default(), &[(name, &text)]);
            refusal(&engine, &format!("<load-data {name} d>"), ErrorKind::Io);
        }
    });
}

/// A tag is sure of only so much stack, so these are tried with all amounts of it left.
#[test]
fn the_deepest_values_can_be_used_at_any_depth_of_calls() {
    on_a_small_stack(|| {
        let lists = nested("[", "1", "]", 128);
        let records = nested("{\"a\":", "1", "}", 128);
        let tables = format!("a = {}", nested("{a = ", "1", "}", 75));
        let files = [("l.json", &*lists), ("r.json", &records), ("t.toml", &tables)];
        let engine = engine(Limits::default().memory(8 << 20), &files);
        let sink = format!("{}<down <sub n 1>>{}", "<when x>".repeat(20), "</when>".repeat(20));
        let page = format!(
            "<defun down n><when <gt n 0>>\
               <load-data l.json l><load-data r.json r><load-data t.toml t>\
               <set-var all=\"<to-json l><to-json r><get-var l[]>\">\
               <match x <concat {pattern} <get-var n>>>{sink}\
             </when></defun><down 60>done",
            pattern = nested("(", "y", ")", 100),
        );
        assert_eq!(engine.render_str(&page).unwrap(), "done");
    });
}

/// Each level of a record doubles the backslashes in its text, so this ends the page.
#[test]
fn the_deepest_record_can_be_spelled_out_at_any_depth_of_calls() {
    let test = || {
        let records = nested("{\"a\":", "1", "}", 128);
        let engine = engine(Limits::default().memory(1 << 20), &[("r.json", &records)]);
        for depth in (0..200).step_by(8) {
            let page = nested("<when x>", "<load-data r.json r><get-var r>", "</when>", depth);
            refusal(&engine, &page, ErrorKind::MemoryLimit);
        }
    };
    // This much is used as it is, where less would be left for a new segment at once.
    std::thread::Builder::new().stack_size(448 << 10).spawn(test).unwrap().join().unwrap();
}

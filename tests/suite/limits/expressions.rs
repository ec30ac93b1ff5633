//! An expression has a size and a depth of its own, and its work counts as any other does.

use std::time::Duration;

use mhtml_eval::{ErrorKind, Limits};

use super::{engine, nested, on_a_small_stack, refusal};
use crate::support::{ENGINE, render};

const LONGEST: usize = 65_536;

/// Each is one level, and gives 1 for 1 when it stands an even number of times.
const NESTS: [(&str, &str); 8] = [
    ("(", ")"),
    ("-", ""),
    ("1 * (", ")"),
    ("[", "][0]"),
    ("{k: ", "}.k"),
    ("[0, 1][", "]"),
    ("max(0, ", ")"),
    ("0 or 1 and 1 * 1 ?? (", ") if 1 else 0"),
];

#[test]
fn brackets_nest_64_deep_and_no_further() {
    on_a_small_stack(|| {
        for (opener, closer) in NESTS {
            let page = |depth| format!("<$ {}>", nested(opener, "1", closer, depth));
            assert_eq!(render(&page(64)), "1", "{opener}");
            for depth in [65, 1000] {
                let error = ENGINE.render_str(&page(depth)).unwrap_err();
                assert!(error.message().contains("more than 64 levels"), "{opener}: {error}");
            }
        }
    });
}

#[test]
fn so_do_not_and_the_clauses_of_a_comprehension() {
    on_a_small_stack(|| {
        assert_eq!(render(&format!("<$ {}1>", "not ".repeat(64))), "true");
        assert_eq!(render(&format!("<$ [x{}][0]>", " for x in 1".repeat(60))), "1");
        for page in ["not ".repeat(9000) + "1", format!("[1 for x in 1{}]", " if x".repeat(9000))] {
            let error = ENGINE.render_str(&format!("<$ {page}>")).unwrap_err();
            assert!(error.message().contains("more than 64 levels"), "{error}");
        }
    });
}

#[test]
fn expressions_nest_in_each_other_as_tags_do() {
    on_a_small_stack(|| {
        assert_eq!(render(&nested("<$ 1 * ", "1", ">", 200)), "1");
        refusal(&ENGINE, &nested("<$ ", "1", ">", 5000), ErrorKind::Syntax);
    });
}

#[test]
fn an_expression_may_have_65536_bytes() {
    let page = |length: usize| format!("<${}1>", " ".repeat(length - 1));
    assert_eq!(render(&page(LONGEST)), "1");
    let error = refusal(&ENGINE, &page(LONGEST + 1), ErrorKind::Syntax);
    assert!(error.message().contains("longer than 65536 bytes"), "{error}");
}

#[test]
fn a_flat_chain_may_be_as_long_as_that() {
    const LINKS: usize = 3000;
    on_a_small_stack(|| {
        for (start, link, end, expected) in [
            ("", "n + ", "0", LINKS.to_string()),
            ("", "n ~ ", "''", "1".repeat(LINKS)),
            ("", "0 or ", "2", "2".into()),
            ("", "n and ", "2", "2".into()),
            ("", "u ?? ", "2", "2".into()),
            ("", "1 if 0 else ", "2", "2".into()),
            ("u", ".k", " ?? 2", "2".into()),
            ("array-size([", "n,", "])", LINKS.to_string()),
            ("array-size(array-concat(", "[n],", "))", LINKS.to_string()),
        ] {
            let page = format!("<set-var n=1><$ {start}{}{end}>", link.repeat(LINKS));
            assert_eq!(render(&page), expected, "{link}");
        }
    });
}

#[test]
fn recursion_through_an_expression_ends_at_the_limit() {
    on_a_small_stack(|| {
        let engine = engine(Limits::default().depth(300), &[]);
        let deep = nested("[", "f()", "]", 60);
        for body in ["f()", "1 + f()", "sort([f()])", "[f() for x in [1]]", "<f>", &deep] {
            refusal(&engine, &format!("<defun f><$ {body}></defun><f>"), ErrorKind::DepthLimit);
        }
    });
}

/// Sets `x` and `y` to the same value, which has been put in `wrapper` so many times.
fn wrapped(wrapper: &str, times: usize) -> String {
    let [x, y] = ["x", "y"].map(|name| format!("{name}=<$ {}>", wrapper.replace('@', name)));
    format!("<set-var x=1 y=1><foreach n <array-range 1 {times}>><set-var {x} {y}></foreach>")
}

#[test]
fn a_value_cannot_be_made_deeper_than_the_stack_allows() {
    on_a_small_stack(|| {
        for wrapper in ["[@]", "{k: @}", "[it for it in [@]]", "array-append(@, [])", "[{k: @}]"] {
            let uses = "<$ x == y><$ x in [y]><$ string-length(to-json(x)) > 100>";
            assert_eq!(render(&(wrapped(wrapper, 60) + uses)), "truetruetrue", "{wrapper}");
            let error = ENGINE.render_str(&(wrapped(wrapper, 2000) + uses)).unwrap_err();
            assert!(error.message().contains("deep"), "{wrapper}: {error}");
        }
    });
}

/// Such a value takes little memory, and has 2^60 elements.
#[test]
fn a_value_that_doubles_is_walked_only_as_far_as_the_limits_allow() {
    on_a_small_stack(|| {
        let engine = engine(Limits::default().steps(2000).memory(128 << 10), &[]);
        for wrapper in ["[@, @]", "{a: @, b: @}"] {
            assert_eq!(engine.render_str(&wrapped(wrapper, 60)).unwrap(), "");
            for call in [
                "<$ x == y>",
                "<$ x in [y]>",
                "<$ x>",
                "<to-json x>",
                "<script><$ x></script>",
                "<get-var x>",
                "<$ array-join([x], ',')>",
                "<$ array-unique([x, y])>",
                "<$ sort([x, y])>",
                "<$ x + 1>",
            ] {
                let error = engine.render_str(&(wrapped(wrapper, 60) + call)).unwrap_err();
                assert!(error.location().is_some(), "{call}: {error}");
            }
        }
    });
}

const ENDLESS: [&str; 4] = [
    "<while <$ true>></while>",
    "<set-var n=0><while <$ n >= 0>><set-var n=<$ n + 1>></while>",
    "<defun f n><$ f(n - 1) + f(n - 1) if n else 0></defun><$ f(99)>",
    "<array-range 1 999 into=xs><$ [1 for a in xs for b in xs for c in xs for d in xs if false]>",
];

#[test]
fn an_endless_expression_ends_at_either_limit() {
    let steps = engine(Limits::default().steps(10_000), &[]);
    let time = engine(Limits::default().timeout(Duration::from_millis(20)), &[]);
    for page in ENDLESS {
        refusal(&steps, page, ErrorKind::StepLimit);
        assert_eq!(time.render_str(page).unwrap_err().message(), "time limit of 0.02 s exceeded");
    }
}

#[test]
fn what_an_expression_makes_counts_as_memory() {
    let engine = engine(Limits::default().memory(1 << 20).steps(2_000_000), &[]);
    for page in [
        "<set-var s=x><while true><set-var s=<$ s ~ s>></while>",
        "<set-var xs=<$ [1]>><while true><set-var xs=<$ array-concat(xs, xs)>></while>",
        "<array-range 1 999 into=xs><$ array-size([a for a in xs for b in xs])>",
        "<array-range 1 999 into=xs><$ array-size([[b for b in xs] for a in xs])>",
        "<array-range 1 999 into=xs><$ array-size([{k: [a, b]} for a in xs for b in xs])>",
    ] {
        refusal(&engine, page, ErrorKind::MemoryLimit);
    }
}

#[test]
fn a_number_that_keeps_growing_is_an_error() {
    for step in ["n * n", "1 / n / n * 0.1 if n > 1 else n * n"] {
        let page = format!("<set-var n=3><while true><set-var n=<$ {step}>></while>");
        let error = ENGINE.render_str(&page).unwrap_err();
        assert!(error.message().contains("too many digits"), "{error}");
    }
}

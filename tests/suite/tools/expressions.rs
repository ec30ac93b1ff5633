//! The findings of `check` in and around expressions.

use mhtml_eval::{Engine, Error, ErrorKind, Shape};

use super::{of_fragment, report, slim};
use crate::support::ENGINE;

const FILES: [(&str, &str); 3] = [
    ("lib.mhtml", "<tidy-lines>\n<defun money amount &key unit></defun>"),
    ("broken.mhtml", "<$ 1 +>"),
    ("fares.csv", "Port\nColl\n"),
];

/// Each finding with what it underlines in the page, and its hint.
fn findings(engine: &Engine, page: &str) -> Vec<String> {
    let line = |finding: &Error| {
        let severity = if finding.kind() == ErrorKind::Warning { "warning" } else { "error" };
        let place = finding.location().unwrap();
        let part = if place.file() == "page.mhtml" { &page[place.span()] } else { place.file() };
        let (column, message) = (place.column(), finding.message());
        format!("{severity} at {column} `{part}`: {message} ({})", finding.hint().unwrap())
    };
    of_fragment(&report(engine, page, FILES)).map(line).collect()
}

#[test]
fn each_fault_is_underlined_and_has_a_hint() {
    let pages = [
        "<when x><$ a && b></when>",
        "<defun f><$ (a + 1></defun>",
        "<if x \"a \\\"b\\\" <$ 1 < n < 9>\">",
        "<$ ;;; nothing\n()>",
        "<p><$ n ></p>",
        "<$ n >",
        "<if <$ n > yes no>",
        "<set-var a=<$ n >",
        "<$ 'Oban>",
        "<$ 'a;;;b'>",
        "<if <$ n> \"yes>",
        "<$ 1 + upcse(a)>",
        "<$ zzz(a)>",
        "<$ dump-package(a)>",
        "<defun price></defun><$ prize()>",
        "<$ late()><defun late></defun>",
        "<include <get-var part>><$ upcse(a)>",
        "<$ when(a)>",
        "<defmacro box></defmacro><$ box()>",
        "<$ <when a>>",
        "<$ array-append(x)>",
        "<$ string-to-array()>",
        "<$ array-size(xs, 1 + 2)>",
        "<$ array-map(x, xs, x * 2)>",
        "<$ array-pop(xs, into=last)>",
        "<$ sort(xs, numerc=true)>",
        "<$ array-size(xs, by=2)>",
        "<require lib><$ money(1, 2)>",
        "<require lib><$ money(1, units='m')>",
        "<$ [array-size() for n in xs]>",
        "<$ sort(xs, 'string-lenght')>",
        "<$ match(s, '(a')>",
        "<$ load-data('gone.csv')>",
        "<$ include('broken.mhtml')>",
        "<$ <upcse a> ~ 'b'>",
        "<$ <b>>",
        "<$ <sort xs numerc=true>>",
        "<$ <upcase <$ a b>>>",
        "<defsubst f><$ upcse(%0)></defsubst>",
        "<defun odd n><$ upcse(n %2)></defun>",
        "<when <$ n>3>>a</when>",
        "<if <$ n>=3> a b>",
        "<and <$ n>=3> a>",
        "<when <$ n> 3>>a</when>",
        "<when x><tidy-lines></when>",
        "<defun f><tidy-lines></defun>",
        "<$ tidy-lines()>",
        "<get-vra <$ n > 3>>",
        "<if x <b>Two <$ '</b>'> words</b>>",
        "<defsubst f>%0 %1 %2 <$ '/my%20f'></defsubst>",
        "<tidy-lines>\n<defun f n>\n  Dear\n  <$ n>\n</defun>",
        "<defun f n>\n  <$ n if n > 0>\n  boats\n</defun>",
    ];
    let entry = |page: &str| {
        let found = findings(&ENGINE, page);
        assert!(!found.is_empty(), "{page}");
        format!("{page}\n    {}\n", found.join("\n    "))
    };
    insta::assert_snapshot!(pages.map(entry).concat());
}

#[test]
fn sound_pages_get_no_finding() {
    for page in [
        "<when <$ n > 3>>a</when><if <$ n >= 3 and n<9> a b>",
        "<if <$ n> 3><td colspan=<if <$ n> 3>><if <$ a><$ b> c><if x <$ n>px><or a <$ n>px>",
        "<when <$ n>>> quoted</when><set-var <$ name>=3>",
        "<$ '<get-vra x> <when> </while> <else> a=b' ~ \"it's <tidy-lines>\">",
        "<$ 'a;\\;;b'>",
        "<$ a ;;; it's \"a\" >\n + 1>",
        "<script>a = <$ \"it's\">; ;;; that's all\n</script><$ '\"'> ;;;a \"note\"\n",
        "<$ '<script>'>Dear;;;\nsir",
        "<if x <$ '<b>'> <$ 'a</b>'>>",
        "row<concat - <$ upcase(a)>>",
        "<if <$ array-size(a)> some><if <$ <array-size a>> some><$ if(array-size(a), 1, 2)>",
        "<$ sort([2, 1])><$ sort(xs, 'upcase', numeric=true)><$ sort(xs, by)><$ pi()>",
        "<$ string-to-array(s)><$ parse-json(s)><$ load-data('fares.csv')><$ load-data(file)>",
        "<$ match(s, '\\(a')><$ match(s, '(' ~ a ~ ')')><$ match(s, '(a' ~ ')')>",
        "<$ parse-json(s, 'rows')><$ array-pop(xs, into='last')>",
        "<$ div(6, 2) + <div 6 2> + UPCASE(a) + set-var(a=1)>",
        "<require lib><$ money() ~ money(1, UNIT='m') ~ <money 1>>",
        "<$ include('lib.mhtml') ~ money(1)>",
        "<defun early><$ late(1)></defun><defun late n></defun>",
        "<while x><$ late() if y><defun late></defun></while>",
        "<defun any &rest xs[]></defun><defsubst all>%attributes</defsubst><$ any(1, 2) ~ all(1, 2)>",
        "<when x><defun pad></defun></when><$ pad(s, 8)>",
        "<include <get-var part>><$ money(1)>",
        "<%%eval <get-var code>><$ money(1)>",
        "<when <defined? money>><$ money(1)></when>",
        "<defsubst f><$ %0 + 1><$ a %1 b><$ '%0' ~ x.%1><$ %0(1)><$ <%0 a>><$ pad(%attributes)></defsubst>",
        "<defmacro f><$ %body><$ n %\\2><$ sort(xs, '%0', %1=2)><when <$ n>%0>a</when></defmacro>",
        "<defun odd n><$ n%2 == 1 or n %2></defun>",
        "<defun f n>\n  <p><$ n\n    + 1></p>\n  <$ '<b>'>\n  <br>\n</defun>",
        "<comment><$ 1 +></comment><verbatim><$ 1 +></verbatim> i<$items.length <${tag}> <$>",
        "<p>\n<tidy-lines>\n<when x><include lib.mhtml></when>",
    ] {
        assert_eq!(findings(&ENGINE, page), [""; 0], "{page}");
    }
}

#[test]
fn a_tag_that_the_build_lacks_names_its_feature() {
    for page in ["<$ div(6, 2)>", "<$ <add 1 2>>"] {
        let found = findings(&slim(&["expressions"]), page);
        let is_it = |it: &str| it.starts_with("warning") && it.contains("feature `arithmetic`");
        assert!(matches!(&found[..], [only] if is_it(only)), "{page}: {found:?}");
    }
}

#[test]
fn a_call_that_does_not_fit_is_found_just_when_it_would_fail() {
    let misfits = ["needs at least", "takes at most", "has no keyword", "has a body", "in quotes"];
    let misfit = |error: &Error| misfits.into_iter().find(|it| error.message().contains(it));
    let tags = ENGINE.sections().iter().flat_map(|section| section.tags());
    let mut differing = Vec::new();
    for tag in tags.filter(|tag| tag.name() != "$") {
        let most = if tag.shape() == Shape::Container { 0 } else { 6 };
        let lists = (0..=most).map(|count| "unset, ".repeat(count));
        for arguments in lists.flat_map(|it| [it.clone() + "odd=unset", it]) {
            let page = format!("<$ {}({arguments})>", tag.name());
            let failure = ENGINE.render_str(&page).err();
            let found =
                Vec::from_iter(report(&ENGINE, &page, []).findings().iter().filter_map(misfit));
            if !failure.as_ref().and_then(misfit).map_or(found.is_empty(), |it| found.contains(&it))
            {
                differing.push(format!("{page}: {found:?}, but {failure:?}"));
            }
        }
    }
    assert!(differing.is_empty(), "{differing:#?}");
}

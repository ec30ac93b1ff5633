//! The findings for pages that run without a word, and do not give what they seem to.

use super::{of_fragment, report};
use crate::support::ENGINE;

/// Each finding, with its hint.
fn findings(page: &str) -> Vec<String> {
    let report = report(&ENGINE, page, []);
    of_fragment(&report).map(|it| format!("{it} ({})", it.hint().unwrap())).collect()
}

#[test]
fn each_is_found_once_with_the_way_out() {
    for (page, words) in [
        ("<script>for (i = 0; i<max ; i++) a = b>c</script>", "<verbatim>"),
        ("<script>if (n<max ) go()</script>", "<verbatim>"),
        ("<script>for(;;;) {}\n</script>", "<verbatim>"),
        ("<script>s = \";;;\"\n</script>", "<verbatim>"),
        ("<script>s = 'a ;;; b'\n</script>", "<verbatim>"),
        ("<style>a{b:c;;;}</style>", "<verbatim>"),
        ("<p style=\"a:b;;;\">", "<verbatim>"),
        ("<math><apply><sin/><ci>x</ci></apply></math>", "<verbatim>"),
        ("<math><cos /></math>", "<verbatim>"),
        ("<item><date>2031</date></item>", "<verbatim>"),
        ("<defsubst f>%0 %1 %2 /my%20f.pdf</defsubst>", "`%\\2`"),
        ("<when x>a<else>b</when>", "<cif TEST>...<else>...</cif>"),
        ("<cif x>a<else>b<else>c</cif>", "<cif TEST>"),
        ("<cif x><when y>a<else>b</when></cif>", "<cif TEST>"),
        ("<whenelse x>a<else>b</whenelse>", "<cif TEST>"),
        ("<if x <a href=\"/a\">Two words</a> none>", "<group <a>"),
        ("<if x <b>Two words</b>>", "<group <b>"),
        ("<set-var s=<em>Two words</em>>", "<group <em>"),
        ("<if <array-size a> some none>", "never blank"),
        ("<while <string-length s>></while>", "never blank"),
        ("<not <mod n 2>>", "never blank"),
        ("<defun f>\n  Hello\n  world\n  again\n</defun>", "whitespace=keep"),
        ("<defun f n>\n  Dear\n  <get-var n>\n</defun>", "whitespace=keep"),
        ("<defun f>\n  <b>Hello</b>\n  world\n</defun>", "whitespace=keep"),
        ("<layout::page title=a>b</layout::page>", "Meta-HTML 6.11"),
        ("<session::display-session-data>", "Meta-HTML 6.11"),
    ] {
        let found = findings(page);
        assert!(matches!(&found[..], [only] if only.contains(words)), "{page}: {found:#?}");
    }
}

#[test]
fn what_only_looks_so_gets_none() {
    for page in [
        "<script>a();   ;;; a note\n;;; it's \"quoted\"\nb = <add 1 2>;;;\n</script>Dear;;;\nsir",
        "<script><verbatim>\nfor(;;;) if (n<min || n>max) a()\n</verbatim></script>",
        "<script>if (n<min || n>max) warn()</script>",
        "<script>x = n<max ? a : b>c</script>",
        "<p onclick='if (n<max && m>1) go()'>",
        "<defun f><a href=/my%20f.pdf></defun>",
        "<defsubst f>%0: /a%2Fb</defsubst>",
        "<defmacro f><script>if (i%2) a()</script></defmacro>",
        "row<add i 1> a<subst-in-string s - +> b<max -1 n> c<concat ? <get-var q>>",
        "<defsubst f>h%0 %1em %2 100% /my%\\20f.pdf ;;; %20\n</defsubst><defsubst g a b c>x%2</defsubst>",
        "<cif x>a<cif y>b<else>c</cif><else>d</cif><whenelse x>a<elsewhen>b</whenelse>",
        "<task><then>a</then><else>b</else></task>",
        "<if x <group <b>Two words</b>> \"<b>Two words</b>\"><if x <b>One</b> <b>Two</b>><if x <b> </b>>",
        "<if <gt <array-size a> 0> some><or <get-var a> <add 1 2>>",
        "<defun f>\n<p>Hello \n world</p>\n<p>a;;;\nb</p><comment>two\nlines</comment>\n</defun>",
        "<defun f whitespace=keep>a\nb</defun><defun g whitespace=delete>a\nb</defun><defsubst h>a\nb</defsubst>",
        "<url><loc>a</loc></url><menu></menu><index/><message>a</message><defun small-caps></defun><small-caps>",
        include_str!("ordinary.html"),
    ] {
        assert_eq!(findings(page), [""; 0], "{page}");
    }
}

#[test]
fn ordinary_html_is_copied() {
    let page = include_str!("ordinary.html");
    assert_eq!(crate::support::render(page), page);
}

#[test]
fn no_tag_of_ours_is_said_to_be_left_out() {
    let names = ENGINE.sections().iter().flat_map(|it| it.tags()).flat_map(|it| it.names());
    assert_eq!(Vec::from_iter(names.filter(|it| mhtml_check::left_out(it).is_some())), [""; 0]);
}

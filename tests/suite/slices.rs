//! The array operations of Xarpite and LPC as tags, and what the tags do with data and bad input.

use mhtml_eval::{Array, ErrorKind, Fields, Page, Record, Text, Value};

use crate::support::{ENGINE, render};

/// A named snapshot for each page: the page, and then its output.
macro_rules! snapshots {
    ($setup:literal; $($name:ident: $page:literal,)*) => {$(
        #[test]
        fn $name() {
            let page = concat!($setup, $page);
            let shown = format!("{page}\n=>\n{}", crate::support::render(page));
            insta::with_settings!({ omit_expression => true }, {
                insta::assert_snapshot!(stringify!($name), shown);
            });
        }
    )*};
}

mod xarpite {
    snapshots! {
        "";
        literal: "<array-of 8 13 21 into=a><array-join a ,>",
        literal_over_lines: "<array-of\n  8\n  13\n  21\n  into=a><array-join a ,>",
        literal_with_gaps: "<array-of <get-var no> 8 <get-var no> 13 into=a><array-join a ,>",
        literal_of_streams: r#"<array-of <array-range 7 9> "20\n30" into=a><array-join a ,>"#,
        literal_of_mapped_streams: "<array-range 2 4 into=n><array-of <group <foreach i n><mul i 3>\n\n</foreach>> <group <foreach i n><mul i i>\n\n</foreach>> into=a><array-join a ,>",
        range_to_array: "<array-range 11 14 into=a><array-join a ,>",
        lines_to_array: r#"<set-var input="5\n6\n7\n"><array-of <get-var input> into=a><array-join a ,>"#,
        chained_property: "<array-of <array-new ant bee> <array-new cod dab> into=a><array-ref a 1 0>",
        concatenation: "<array-of ant bee into=a><array-of cod into=b><array-of <get-var-once a[]> <get-var-once b[]> into=c><array-join c ,>",
        add_assign: "<array-of oak into=a><array-push a elm><array-join a ,>",
        subtract_assign: "<array-of oak elm ash elm fir into=a><array-remove a elm><array-join a ,> <array-remove a fir elm yew><array-join a ,>",
    }

    snapshots! {
        "<array-of do re mi fa so la into=a>";
        invocation: "<array-ref a 4>",
        out_of_range: "[<array-ref a 6>]",
        negative_index: "<array-ref a -2>",
        stream_of_indices: "<array-pick a 5 0 3>",
        piped_indices: "<array-pick a <array-range 4 2>>",
        rounded_index: "<array-ref a 0.9>",
        computed_index: "<array-ref a <sub <sqrt 49> <sqrt 25>>>",
        streaming: "<get-var-once a[]>",
        subarray: "<array-pick a <array-range 2 5> into=b><array-join b ,>",
        range_of_indices: "<array-pick a <array-range 0 2>>",
        streamed_subarray: "<array-pick a <array-range 0 2> into=b><get-var-once b[]>",
        duplication: "<copy-var a b><array-store ut b 0><array-join a ,> <array-join b ,>",
        assignment: "<array-store sol a -2><array-join a ,>",
        property: "<array-ref a 1>",
        property_takes_a_stream_whole: "<array-store <array-range 7 8> a 1><array-size a> <array-join a ,>",
        property_assignment: "<array-store ut a 0><array-join a ,>",
        property_by_expression: "<array-ref a <mul 2 2>>",
        length: "<array-size a>",
        both_ends: "<array-push-front a hum><array-push a ti><array-join a ,> <array-pop-front a> <array-pop a> <array-join a ,>",
        both_ends_with_streams: "<array-push-front a hum \"la la\"><array-push a ti do><array-join a ,>",
    }
}

mod lpc {
    snapshots! {
        "";
        allocation: "<array-of <array-new size=2> <array-new size=4> into=a><array-ref a 1 3> <array-size <array-ref a 1>>",
        constructor: "<set-var r=<array-new 7 yy 9>><array-size <get-var r>> <array-join <get-var r> ,>",
        sharing: "<set-var r=<array-new p q> s=<get-var r>><array-store Q <get-var s> 1><array-join <get-var r> ,>",
        indexing_a_call: "<defun make><array-new p q r s></defun><array-ref <make> 3>",
        adding: "<array-of 4 5 into=a><array-of x y into=b><array-of <get-var-once b[]> <get-var-once a[]> into=c><array-push a <get-var-once b[]>><array-join a ,> <array-join c ,>",
        subtracting: "<array-of 1 2 3 2 4 into=a><array-of 4 9 1 into=b><array-difference b a> <array-difference a b into=a><array-join a ,>",
        intersecting: "<array-of 3 6 9 12 into=a><array-of 12 4 6 into=b><array-intersection a b into=a><array-join a ,>",
        dropping_repeats: "<array-of y x y z x into=a><array-unique a into=a><array-join a ,>",
    }

    snapshots! {
        "<array-of p q r s t u v into=a>";
        indexing: "<array-ref a 1>",
        indexing_from_the_end: "<array-ref a -4>",
        slice: "<array-slice a 1 4 into=b><array-join b>",
        slice_to_an_index_from_the_end: "<array-slice a 1 -3 into=b><array-join b>",
        slice_between_indices_from_the_end: "<array-slice a -3 -2 into=b><array-join b>",
        slice_from_an_index_from_the_end: "<array-slice a -5 3 into=b><array-join b>",
        slice_of_one: "<array-slice a 4 4 into=b><array-join b>",
        slice_of_none: "<array-slice a 4 3 into=b><array-size b>",
        slice_backwards: "<array-slice a 5 1 into=b><array-size b>",
        slice_past_the_end: "<array-slice a 5 40 into=b><array-join b>",
        slice_without_an_end: "<array-slice a 3 into=b><array-join b>",
        splice_replaces: "<array-splice a -3 -2 X Y><array-join a>",
        splice_deletes: "<array-splice a 1 4><array-join a>",
        splice_inserts: "<array-splice a 2 1 X Y><array-join a>",
        splice_repeats: "<array-splice a 4 1 X Y><array-join a>",
    }
}

fn list(values: impl IntoIterator<Item = Value>) -> Value {
    Value::list(Array::from_iter(values))
}

/// Renders with the records `ships`, the nested lists `grid`, and the text `word`, all of them data.
fn render_with_data(page: &str) -> mhtml_eval::Result<String> {
    let data = |text| Value::from(Text::data(text));
    let fields = Fields::new(["name"]);
    let ships = ["Tern", "R&D", "Skua"].map(|name| Record::new(&fields, [data(name)]).into());
    let mut session = ENGINE.session();
    session.set("ships[]", list(ships))?;
    session.set("grid[]", list([["a", "b"], ["c", "d"]].map(|row| list(row.map(data)))))?;
    session.set("word", data("secret"))?;
    session.render(&Page::new("page", page))
}

#[test]
fn records_survive_every_move() {
    for (moved, names) in [
        ("<array-of <get-var-once ships[]> <array-ref ships 0> into=a>", "Tern R&amp;D Skua Tern "),
        (
            "<copy-var <array-new <array-ref ships 0> size=2 fill=<array-ref ships 2>> a>",
            "Tern Skua ",
        ),
        ("<array-pick ships -1 0 into=a>", "Skua Tern "),
        ("<array-slice ships 1 into=a>", "R&amp;D Skua "),
        ("<array-store <array-ref ships 2> a 0>", "Skua "),
        ("<array-splice a 0 0 <array-slice ships 0 1>>", "Tern R&amp;D "),
        (
            "<array-push a <array-pop ships>><array-push-front a <array-pop-front ships>>",
            "Tern Skua ",
        ),
        ("<array-pop ships into=a>", "Skua "),
        ("<copy-var ships a><array-remove a <array-ref ships 1>>", "Tern Skua "),
        ("<array-slice ships 0 1 into=b><array-difference ships b into=a>", "Skua "),
        ("<array-pick ships 2 0 2 into=b><array-unique b into=a>", "Skua Tern "),
    ] {
        let page = format!("{moved}<foreach ship a><get-var ship.name> </foreach>");
        assert_eq!(render_with_data(&page).unwrap(), names, "{moved}");
    }
}

#[test]
fn nested_lists_are_read_and_changed_but_not_shared() {
    let page = "<copy-var grid old><array-store X grid 1 -1><array-ref grid 1 into=row>\
                <array-join row> <array-ref old 1 1>";
    assert_eq!(render_with_data(page).unwrap(), "cX d");
}

#[test]
fn data_is_neither_a_reference_nor_the_name_of_an_index() {
    let setup = "<set-var secret=0><array-of <get-var word> into=a>";
    assert_eq!(render_with_data(&format!("{setup}[<array-ref a 0 0>]")).unwrap(), "[]");
    for refused in ["<array-store x a 0 0>", "<array-ref a <get-var word>>"] {
        let error = render_with_data(&format!("{setup}{refused}")).unwrap_err();
        assert!(error.message().contains("index"), "{refused}: {error}");
    }
}

#[test]
fn a_bad_argument_is_blamed() {
    for (page, message, column) in [
        ("<array-ref a twö>", "`twö` is not an index", 14),
        ("<array-ref a>", "an index is missing", 1),
        ("<array-pick a 0 3x>", "`3x` is not an index", 17),
        ("<array-store x a -1>", "the index is before the start of an array of size 0", 18),
        ("<array-store x a 0 1>", "there is no array at this index", 18),
        ("<array-range 1 5 step=0>", "the step of a range cannot be 0", 23),
        ("<array-new size=big>", "`big` is not a size", 17),
    ] {
        let error = ENGINE.render_str(page).unwrap_err();
        assert_eq!((error.message(), error.location().unwrap().column()), (message, column));
    }
}

#[test]
fn a_huge_array_is_refused() {
    for page in [
        "<array-range 1 4000000000>",
        "<array-range -9223372036854775808 9223372036854775807>",
        "<array-new size=1e30>",
        "<array-store x a 9223372036854775807>",
    ] {
        assert_eq!(ENGINE.render_str(page).unwrap_err().kind(), ErrorKind::MemoryLimit, "{page}");
    }
}

#[test]
fn a_range_reaches_the_ends_of_the_integers() {
    let (least, most) = (i64::MIN, i64::MAX);
    let range = render(&format!("<array-range {most} {least} step={most}>"));
    assert_eq!(range, format!("{most}\n0\n-{most}"));
}

#[test]
fn taking_from_an_unset_variable_does_not_make_it() {
    assert_eq!(render("[<array-pop a><array-pop-front a><array-remove a x><var-exists a>]"), "[]");
}

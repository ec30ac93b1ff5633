use std::cmp::Ordering;

use mhtml_eval::Page;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::support::{ENGINE, render, seeded};

/// In the order of a dictionary.
const WORDS: &[&str] = &["aarau", "Aarau", "Åre", "b", "B", "eve", "Évian", "ewe", "Øy", "Zug"];
const NUMERALS: &[&str] = &[
    "-1e200", "-1e-200", "1e-300", "1e126", "1e127", "1e300", "-10", "-9.5", "0", "-0.0", "0.25",
    "9", "9.0", "1e1", "10.5", "100",
];
const KEYS: &[&str] =
    &["a", "A", "b", "a.b", "ab", "AB", "a b", "[0]", "a key of more than sixteen bytes"];

fn or_blank(choices: &'static [&'static str]) -> impl Strategy<Value = &'static str> {
    prop_oneof![5 => select(choices), 1 => Just("")]
}

fn with_rows(page: &str, rows: impl Iterator<Item = serde_json::Value>) -> String {
    let mut session = ENGINE.session();
    session.set_data("rows", &Vec::from_iter(rows)).unwrap();
    session.render(&Page::new("page", page)).unwrap()
}

fn blank_last<T: PartialOrd>(a: Option<T>, b: Option<T>, descends: bool) -> Ordering {
    match (a, b) {
        (Some(a), Some(b)) if descends => b.partial_cmp(&a).unwrap(),
        (Some(a), Some(b)) => a.partial_cmp(&b).unwrap(),
        (a, b) => a.is_none().cmp(&b.is_none()),
    }
}

fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|it| it.to_string() + ",").collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn sort_by_is_a_stable_sort(rows in vec((or_blank(WORDS), or_blank(NUMERALS)), 0..30), descends: [bool; 2]) {
        let [first, second] = descends.map(|it| if it { "-" } else { "" });
        let page = format!("<sort-by rows {first}word {second}of.size><foreach r rows><get-var r.id>,</foreach>");
        let records = rows.iter().enumerate().map(|(id, it)| json!({"id": id, "word": it.0, "of": {"size": it.1}}));
        let (rank, size) = (|it| WORDS.iter().position(|word| *word == it), |it: &str| it.parse::<f64>().ok());
        let mut ids = Vec::from_iter(0..rows.len());
        ids.sort_by(|&a, &b| {
            blank_last(rank(rows[a].0), rank(rows[b].0), descends[0])
                .then(blank_last(size(rows[a].1), size(rows[b].1), descends[1]))
        });
        prop_assert_eq!(with_rows(&page, records), listed(ids));
    }

    #[test]
    fn group_by_keeps_the_order_of_first_appearance(rows in vec(vec(select(WORDS), 0..4), 0..20), as_lists: bool) {
        let key_of = |row: &[&'static str]| row.first().copied().unwrap_or("");
        let mut groups = Vec::<(&str, Vec<usize>)>::new();
        for (id, row) in rows.iter().enumerate() {
            for key in if as_lists { row.clone() } else { vec![key_of(row)] } {
                match groups.iter_mut().find(|(it, _)| *it == key) {
                    Some((_, ids)) if ids.contains(&id) => {}
                    Some((_, ids)) => ids.push(id),
                    None => groups.push((key, vec![id])),
                }
            }
        }
        let field = |row: &[&'static str]| if as_lists { json!(row) } else { json!(key_of(row)) };
        let records = rows.iter().enumerate().map(|(id, row)| json!({"id": id, "tag": field(row)}));
        let page = "<group-by rows tag into=gs><foreach g gs><get-var g.key>:<foreach r g.items><get-var r.id>,</foreach>;</foreach>";
        let expected: String = groups.into_iter().map(|(key, ids)| format!("{key}:{};", listed(ids))).collect();
        prop_assert_eq!(with_rows(page, records), expected);
    }

    #[test]
    fn keys_of_any_length_are_one_group_only_if_they_are_equal(length in 1..20_usize, changed in 0..20_usize) {
        let same = "a".repeat(length);
        let other = String::from_iter((0..length).map(|at| if at == changed % length { 'b' } else { 'a' }));
        let keys = [&same, &other, &format!("{same}a"), &format!("\0{same}"), &same].map(|it| json!(it));
        let page = "<group-by rows into=gs><foreach g gs><array-size g.items></foreach>";
        prop_assert_eq!(with_rows(page, keys.into_iter()), "2111");
    }

    #[test]
    fn pages_are_the_chunks_of_an_array(length in 0..20_usize, size in 1..8_usize) {
        let page = format!("<paginate rows {size} into=ps><foreach p ps><foreach n p.items><get-var n>,</foreach>;</foreach>");
        let chunks: String = Vec::from_iter(0..length).chunks(size).map(|it| listed(it) + ";").collect();
        prop_assert_eq!(with_rows(&page, (0..length).map(|it| json!(it))), if length == 0 { ";".into() } else { chunks });
    }

    /// Each step sets or unsets a key. A copy that is taken on the way must stay as it was.
    #[test]
    fn a_record_is_an_ordered_dictionary(steps in vec((select(KEYS), any::<bool>()), 0..40), copied_at in 0..40_usize) {
        let (mut page, mut model, mut copy) = (String::new(), Vec::<(&str, usize)>::new(), Vec::new());
        for (number, (key, is_set)) in steps.into_iter().enumerate() {
            if number == copied_at {
                page += "<set-var copy=<get-var m>>";
                copy.clone_from(&model);
            }
            page += &if is_set { format!("<record-set m \"{key}\" {number}>") } else { format!("<record-unset m \"{key}\">") };
            match (model.iter().position(|(it, _)| *it == key), is_set) {
                (Some(at), true) => model[at].1 = number,
                (Some(at), false) => _ = model.remove(at),
                (None, true) => model.push((key, number)),
                (None, false) => {}
            }
        }
        let show = |name| format!("<foreach-field k v {name}><get-var k>=<get-var v>/<record-get {name} <get-var k>>,</foreach-field>;");
        let shown = |model: &[(&str, usize)]| listed(model.iter().map(|(key, it)| format!("{key}={it}/{it}"))) + ";";
        // A path finds its own spelling, or else the first in another case, or else one with dots.
        let finds: [fn(&str) -> bool; 3] = [|it| it == "ab", |it| it == "AB", |it| it == "a.b"];
        let by_path = finds.iter().find_map(|is_it| model.iter().find(|(key, _)| is_it(key)));
        prop_assert_eq!(
            render(&format!("{page}{}{}<get-var m.ab>", show("m"), show("copy"))),
            shown(&model) + &shown(&copy) + &by_path.map_or(String::new(), |it| it.1.to_string())
        );
    }
}

#[test]
fn records_may_nest_without_end_but_then_have_no_text() {
    let in_a_list =
        "<set-var s=<make-record>><array-append <get-var r> s.all><set-var r=<get-var s>>";
    for wrap in ["<set-var r=<make-record next=<get-var r>>>", in_a_list] {
        let page = format!(
            "<set-var r=<make-record a=1>><while <lt n 100000>><increment n>{wrap}</while>"
        );
        assert_eq!(render(&format!("{page}<unset-var r s>done")), "done");
        for show in ["<get-var r>", "<to-json r>"] {
            assert!(
                ENGINE
                    .render_str(&format!("{page}{show}"))
                    .unwrap_err()
                    .message()
                    .contains("levels deep")
            );
        }
    }
}

#[test]
fn a_field_that_no_element_has_is_an_error() {
    for call in ["<sort-by rows prise>", "<group-by rows prise>", "<array-sum rows prise>"] {
        let error =
            ENGINE.render_str(&format!("<set-var rows=<make-record price=1>>{call}")).unwrap_err();
        assert_eq!(error.message(), "no element has a field `prise`");
        assert_eq!(error.hint(), Some("did you mean `price`?"));
    }
}

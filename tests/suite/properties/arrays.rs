use proptest::prelude::*;

use crate::support::{render, seeded};

/// Few and short, so that elements repeat; with integers, since those are held in another form.
fn element() -> impl Strategy<Value = String> {
    "[abAB]{0,2}|-?[0-9]|0[0-9]|é|x y".prop_map(String::from)
}

fn elements() -> impl Strategy<Value = Vec<String>> {
    // Long enough for searches to build their index.
    prop::collection::vec(element(), 0..24)
}

fn fill(name: &str, elements: &[String]) -> String {
    elements.iter().map(|element| format!(r#"<array-append "{element}" {name}>"#)).collect()
}

fn show(name: &str) -> String {
    format!("<foreach e {name}>[<get-var-once e>]</foreach>")
}

fn shown<'a>(elements: impl IntoIterator<Item = &'a String>) -> String {
    elements.into_iter().map(|element| format!("[{element}]")).collect()
}

#[derive(Debug, Clone)]
enum Edit {
    Append(String),
    AddUnique(String, bool),
    Member(String, bool),
    Store(usize, String),
    Delete(i64),
    Shift(i64, i64),
    Reverse,
    Double,
    Section(usize, usize),
    Size,
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        element().prop_map(Edit::Append),
        (element(), any::<bool>()).prop_map(|(item, caseless)| Edit::AddUnique(item, caseless)),
        (element(), any::<bool>()).prop_map(|(item, caseless)| Edit::Member(item, caseless)),
        (0..30_usize, element()).prop_map(|(index, item)| Edit::Store(index, item)),
        (-2..30_i64).prop_map(Edit::Delete),
        (-5..5_i64, -2..30_i64).prop_map(|(amount, start)| Edit::Shift(amount, start)),
        Just(Edit::Reverse),
        Just(Edit::Double),
        (0..30_usize, 0..30_usize).prop_map(|(beg, end)| Edit::Section(beg, end)),
        Just(Edit::Size),
    ]
}

impl Edit {
    fn source(&self) -> String {
        let flag = |on: &bool| if *on { "caseless=true" } else { "" };
        match self {
            Self::Append(item) => format!(r#"<array-append "{item}" a>"#),
            Self::AddUnique(item, caseless) => {
                format!(r#"<array-add-unique "{item}" a tellme=true {}>"#, flag(caseless))
            }
            Self::Member(item, caseless) => {
                format!(r#"<array-member "{item}" a {}>"#, flag(caseless))
            }
            Self::Store(index, item) => format!(r#"<set-var a[{index}]="{item}">"#),
            Self::Delete(index) => format!("<array-delete-index {index} a>"),
            Self::Shift(amount, start) => format!("<array-shift {amount} a start={start}>"),
            Self::Reverse => "<array-reverse a>".into(),
            Self::Double => "<array-concat a a>".into(),
            Self::Section(beg, end) => format!("<array-section a {beg} {end}>"),
            Self::Size => "<array-size a>".into(),
        }
    }

    /// Applies the edit to a plain vector, and gives what the tag should.
    fn apply(&self, model: &mut Vec<String>) -> String {
        let find = |model: &[String], item: &str, caseless: bool| {
            model
                .iter()
                .position(|it| it == item || (caseless && it.to_lowercase() == item.to_lowercase()))
        };
        match *self {
            Self::Append(ref item) => model.push(item.clone()),
            Self::AddUnique(ref item, caseless) if find(model, item, caseless).is_none() => {
                model.push(item.clone());
                return "true".into();
            }
            Self::Member(ref item, caseless) => {
                return find(model, item, caseless).map_or(String::new(), |it| it.to_string());
            }
            Self::Store(index, ref item) => {
                model.resize(model.len().max(index + 1), String::new());
                model[index].clone_from(item);
            }
            Self::Delete(index) if (0..model.len() as i64).contains(&index) => {
                drop(model.remove(index as usize))
            }
            Self::Shift(amount, start) if (start.max(0) as usize) < model.len() => {
                let start = start.max(0) as usize;
                (0..amount).for_each(|_| model.insert(start, String::new()));
                model.drain(start..model.len().min(start + (-amount).max(0) as usize));
            }
            Self::Reverse => model.reverse(),
            Self::Double => model.extend_from_within(..),
            Self::Section(beg, end) => {
                let indices: Vec<_> =
                    if beg <= end { (beg..=end).collect() } else { (end..=beg).rev().collect() };
                return indices
                    .iter()
                    .filter_map(|&index| model.get(index).cloned())
                    .collect::<Vec<_>>()
                    .join("\n");
            }
            Self::Size => return model.len().to_string(),
            Self::AddUnique(..) | Self::Delete(_) | Self::Shift(..) => {}
        }
        String::new()
    }
}

/// The indices that `foreach` visits, found by stepping as the rules say.
fn visited(size: i64, start: Option<i64>, end: Option<i64>, step: Option<i64>) -> Vec<i64> {
    let step = step.filter(|&step| step != 0).unwrap_or(1);
    let mut start = start.map_or(if step < 0 { size - 1 } else { 0 }, |start| start.max(0));
    let end = end.map_or(if step < 0 { 0 } else { size }, |end| end.clamp(0, size));
    if step < 0 || (step == 1 && end < size) {
        start = start.min(size - 1);
    }
    let walk = |step: i64| std::iter::successors(Some(start), move |index| Some(index + step));
    match step {
        _ if start >= size => Vec::new(),
        _ if start == end => vec![start],
        1 if end < start => walk(-1).take_while(|&index| index >= end).collect(),
        1.. => walk(step).take_while(|&index| index < end).collect(),
        _ => walk(step).take_while(|&index| index >= end).collect(),
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn edits_agree_with_a_vector(initial in elements(), edits in prop::collection::vec(edit(), 0..16)) {
        let (mut page, mut expected, mut model) = (fill("a", &initial), String::new(), initial.clone());
        page += "<copy-var a before>";
        for edit in &edits {
            page += &(edit.source() + "|");
            expected += &(edit.apply(&mut model) + "|");
        }
        // The copy shared its elements with the array, and must not have changed with it.
        page += &format!("{} was {}", show("a"), show("before"));
        prop_assert_eq!(render(&page), format!("{expected}{} was {}", shown(&model), shown(&initial)));
    }

    #[test]
    fn sort_gives_the_stable_ordered_permutation(
        initial in elements(), caseless: bool, numeric: bool, descending: bool,
    ) {
        let key = |text: &String| match (numeric, caseless) {
            (true, _) => (text.parse().unwrap_or(0), String::new()),
            (false, true) => (0, text.to_lowercase()),
            (false, false) => (0, text.clone()),
        };
        let mut order: Vec<_> = (0..initial.len()).collect();
        order.sort_by(|&a, &b| {
            let ascending = key(&initial[a]).cmp(&key(&initial[b]));
            if descending { ascending.reverse() } else { ascending }
        });

        let on = |flag: bool, word: &'static str| if flag { word } else { "" };
        let keywords = [on(caseless, "caseless=true"), on(numeric, "numeric=true"), on(descending, "sortorder=reverse")].join(" ");
        let page = format!(
            "{}<copy-var a keys><foreach e a iter=i><array-append <get-var i> was></foreach>\
             <sort a {keywords}><sort::correlated-sort keys was {keywords}>{} {}",
            fill("a", &initial), show("a"), show("was"),
        );
        let positions: Vec<_> = order.iter().map(usize::to_string).collect();
        prop_assert_eq!(render(&page), format!("{} {}", shown(order.iter().map(|&it| &initial[it])), shown(&positions)));
    }

    #[test]
    fn foreach_visits_what_the_index_rules_say(
        size in 0..7_i64,
        start in prop::option::of(-2..9_i64),
        end in prop::option::of(-2..9_i64),
        step in prop::option::of(-3..4_i64),
        live: bool,
    ) {
        let array: Vec<_> = (0..size).map(|index| format!("e{index}")).collect();
        let keyword = |name: &str, value: Option<i64>| value.map_or(String::new(), |it| format!(" {name}={it}"));
        let keywords = [keyword("start", start), keyword("end", end), keyword("step", step), keyword("no-copy", live.then_some(1))];
        let page = format!("{}<foreach e a iter=i{}><get-var i>:<get-var e> </foreach>", fill("a", &array), keywords.concat());
        let expected: String = visited(size, start, end, step).iter().map(|index| format!("{index}:e{index} ")).collect();
        prop_assert_eq!(render(&page), expected);
    }

    #[test]
    fn union_and_intersection_keep_first_appearances(a in elements(), b in elements()) {
        let mut union = Vec::new();
        for element in a.iter().chain(&b) {
            if !union.contains(&element) {
                union.push(element);
            }
        }
        let both = union.iter().copied().filter(|it| a.contains(it) && b.contains(it));
        let page = format!(
            "{}{}<array-union a b into=u><array-intersection a b into=i>{} {}",
            fill("a", &a), fill("b", &b), show("u"), show("i"),
        );
        prop_assert_eq!(render(&page), format!("{} {}", shown(union.iter().copied()), shown(both)));
    }
}

#[test]
fn a_sort_that_takes_several_stages_is_still_stable() {
    let page = "<set-var i=0><while <lt i 140000>><set-var keys[i]=<mod <mul i 7> 3> was[i]=<get-var i>><increment i></while>\
                <sort::correlated-sort keys was numeric=true><get-var was[]>";
    let mut expected: Vec<u32> = (0..140_000).collect();
    expected.sort_by_key(|index| index * 7 % 3);
    assert!(render(page).lines().map(|line| line.parse::<u32>().unwrap()).eq(expected));
}

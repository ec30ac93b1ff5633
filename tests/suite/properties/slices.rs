use proptest::prelude::*;

use crate::support::{render, seeded};

type Items = Vec<&'static str>;

/// One call on the array `a`.
#[derive(Debug, Clone)]
enum Operation {
    Of(Items),
    Push(Items),
    PushFront(Items),
    Pop,
    PopFront,
    Ref(i64),
    Store(&'static str, u8),
    Pick(Vec<i64>),
    Slice(i64, i64),
    Splice(i64, i64, Items),
    Remove(Items),
    Difference(Items),
    Unique,
}

impl Operation {
    fn source(&self) -> String {
        match self {
            Self::Of(items) => format!("<array-of {} into=a>", words(items)),
            Self::Push(items) => format!("<array-push a {}>", words(items)),
            Self::PushFront(items) => format!("<array-push-front a {}>", words(items)),
            Self::Pop => "<array-pop a>".into(),
            Self::PopFront => "<array-pop-front a>".into(),
            Self::Ref(index) => format!("<array-ref a {index}>"),
            Self::Store(item, index) => format!("<array-store \"{item}\" a {index}>"),
            Self::Pick(indices) => format!("<array-pick a {} into=a>", words(indices)),
            Self::Slice(from, to) => format!("<array-slice a {from} {to} into=a>"),
            Self::Splice(from, to, items) => {
                format!("<array-splice a {from} {to} {}>", words(items))
            }
            Self::Remove(items) => format!("<array-remove a {}>", words(items)),
            Self::Difference(items) => {
                format!("<array-of {} into=b><array-difference a b into=a>", words(items))
            }
            Self::Unique => "<array-unique a into=a>".into(),
        }
    }

    /// Does the same to a vector, and gives what the call gives.
    fn apply(&self, model: &mut Items) -> &'static str {
        let old = model.clone();
        let place = |index: i64| if index < 0 { index + old.len() as i64 } else { index };
        let those = |keep: &dyn Fn(i64) -> bool| -> Items {
            (0..).zip(&old).filter(|(at, _)| keep(*at)).map(|(_, item)| *item).collect()
        };
        let element = |index| those(&|at| at == place(index)).pop().unwrap_or("");
        match self {
            Self::Of(items) => model.clone_from(items),
            Self::Push(items) => model.extend(items),
            Self::PushFront(items) => *model = [&items[..], &old].concat(),
            Self::Pop => return model.pop().unwrap_or(""),
            Self::PopFront => return if old.is_empty() { "" } else { model.remove(0) },
            Self::Ref(index) => return element(*index),
            Self::Store(item, index) => {
                model.resize(old.len().max(usize::from(*index) + 1), "");
                model[usize::from(*index)] = item;
            }
            Self::Pick(indices) => *model = indices.iter().copied().map(element).collect(),
            Self::Slice(from, to) => *model = those(&|at| place(*from) <= at && at <= place(*to)),
            Self::Splice(from, to, items) => {
                let (before, after) =
                    (those(&|at| at < place(*from)), those(&|at| at > place(*to)));
                *model = [before, items.clone(), after].concat();
            }
            Self::Remove(items) => items.iter().for_each(|item| remove_first(model, item)),
            Self::Difference(items) => model.retain(|item| !items.contains(item)),
            Self::Unique => *model = those(&|at| !old[..at as usize].contains(&old[at as usize])),
        }
        ""
    }
}

fn remove_first(model: &mut Items, item: &str) {
    if let Some(at) = model.iter().position(|element| *element == item) {
        model.remove(at);
    }
}

fn words(items: &[impl ToString]) -> String {
    items.iter().map(|item| format!("\"{}\" ", item.to_string())).collect()
}

fn operation() -> impl Strategy<Value = Operation> {
    let item = || prop::sample::select(&["", "0", "-7", "07", "a", "A", " b c", "k=v", "é"][..]);
    let items = || prop::collection::vec(item(), 0..6);
    let index = || -9..9_i64;
    prop_oneof![
        1 => items().prop_map(Operation::Of),
        3 => items().prop_map(Operation::Push),
        3 => items().prop_map(Operation::PushFront),
        2 => prop_oneof![Just(Operation::Pop), Just(Operation::PopFront)],
        1 => index().prop_map(Operation::Ref),
        1 => (item(), 0..12_u8).prop_map(|(item, index)| Operation::Store(item, index)),
        1 => prop::collection::vec(index(), 0..8).prop_map(Operation::Pick),
        1 => (index(), index()).prop_map(|(from, to)| Operation::Slice(from, to)),
        2 => (index(), index(), items()).prop_map(|(from, to, new)| Operation::Splice(from, to, new)),
        2 => prop_oneof![items().prop_map(Operation::Remove), items().prop_map(Operation::Difference)],
        1 => Just(Operation::Unique),
    ]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_sequence_acts_as_on_a_vector(operations in prop::collection::vec(operation(), 1..25)) {
        let (mut page, mut expected, mut model) = (String::new(), String::new(), Items::new());
        for operation in &operations {
            page += &format!("{}:<array-size a>:<array-join a |>\n", operation.source());
            let given = operation.apply(&mut model);
            expected += &format!("{given}:{}:{}\n", model.len(), model.join("|"));
        }
        prop_assert_eq!(render(&page), expected);
    }

    #[test]
    fn a_copy_is_untouched_by_any_operation(first in operation(), second in operation()) {
        let (first, second) = (first.source(), second.source());
        let shown = "\n<array-join copy |>\n";
        let output = render(&format!("{first}<copy-var a copy>{shown}{second}{shown}"));
        let lines: Vec<_> = output.lines().collect();
        prop_assert_eq!(lines[1], lines[3]);
    }

    #[test]
    fn a_range_counts_by_its_step(from in -30..30_i64, to in -30..30_i64, step in 1..9_usize) {
        let all: Vec<_> = if from <= to { (from..=to).collect() } else { (to..=from).rev().collect() };
        let expected: Vec<_> = all.iter().step_by(step).map(i64::to_string).collect();
        prop_assert_eq!(render(&format!("<array-range {from} {to} step={step}>")), expected.join("\n"));
    }
}

use proptest::prelude::*;

use crate::support::{render, seeded};

/// A logical expression whose leaves each note in the variable `seen` that they were evaluated.
#[derive(Debug, Clone)]
pub(super) enum Expression {
    Leaf(char, &'static str),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    Not(Vec<Expression>),
}

pub(super) fn expression() -> impl Strategy<Value = Expression> {
    let values = prop::sample::select(&["", " ", "\n", "0", "x", " X "][..]);
    let leaf =
        (prop::char::range('a', 'z'), values).prop_map(|(id, value)| Expression::Leaf(id, value));
    leaf.prop_recursive(3, 24, 4, |inner| {
        let parts = || prop::collection::vec(inner.clone(), 0..4);
        prop_oneof![
            parts().prop_map(Expression::And),
            parts().prop_map(Expression::Or),
            parts().prop_map(Expression::Not)
        ]
    })
}

pub(super) fn is_blank(value: &str) -> bool {
    value.trim().is_empty()
}

impl Expression {
    pub(super) fn source(&self) -> String {
        let call = |name: &str, parts: &[Self]| {
            format!("<{name} {}>", parts.iter().map(Self::source).collect::<Vec<_>>().join(" "))
        };
        match self {
            Self::Leaf(id, value) => format!("<prog <set-var seen=<get-var seen>{id}>{value}>"),
            Self::And(parts) => call("and", parts),
            Self::Or(parts) => call("or", parts),
            Self::Not(parts) => call("not", parts),
        }
    }

    pub(super) fn evaluate(&self, seen: &mut String) -> &'static str {
        let values = |parts: &'_ [Self], seen: &mut String, stop: fn(&str) -> bool| {
            let mut values = Vec::new();
            for part in parts {
                values.push(part.evaluate(seen));
                if values.last().is_some_and(|value| stop(value)) {
                    break;
                }
            }
            values
        };
        let last_true = |values: Vec<&'static str>| {
            values.last().copied().filter(|value| !is_blank(value)).unwrap_or("")
        };
        match self {
            Self::Leaf(id, value) => {
                seen.push(*id);
                value
            }
            Self::And(parts) if parts.is_empty() => "true",
            Self::And(parts) => last_true(values(parts, seen, is_blank)),
            Self::Or(parts) => last_true(values(parts, seen, |value| !is_blank(value))),
            Self::Not(parts) if values(parts, seen, |_| false).into_iter().all(is_blank) => "true",
            Self::Not(_) => "",
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn operators_evaluate_exactly_what_they_need(expression in expression()) {
        let mut seen = String::new();
        let value = expression.evaluate(&mut seen);
        prop_assert_eq!(render(&format!("[{}]<get-var seen>", expression.source())), format!("[{value}]{seen}"));
    }

    #[test]
    fn de_morgan_holds(a in expression(), b in expression()) {
        let (a, b) = (a.source(), b.source());
        prop_assert_eq!(
            render(&format!("<not <and {a} {b}>>|<get-var seen>")),
            render(&format!("<or <not {a}> <not {b}>>|<get-var seen>")),
        );
    }
}

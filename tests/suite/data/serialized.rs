//! Values that an embedding program gives through serde.

use std::collections::BTreeMap;

use mhtml_eval::{Page, Result};
use serde::{Serialize, Serializer};

use crate::support::ENGINE;

#[derive(Serialize)]
struct Voyage {
    ship: &'static str,
    knots: f32,
    delayed: bool,
    pilot: Option<u8>,
    legs: Vec<Leg>,
}

#[derive(Serialize)]
enum Leg {
    Moored,
    Drift(i128),
    Tack(char, bool),
    Call { port: &'static str },
}

fn voyage() -> Voyage {
    let legs = vec![Leg::Moored, Leg::Drift(-3), Leg::Tack('N', true), Leg::Call { port: "Oban" }];
    Voyage { ship: "<add 1 2>", knots: 0.1, delayed: false, pilot: None, legs }
}

fn json(value: &impl Serialize) -> Result<String> {
    let mut session = ENGINE.session();
    session.set_data("it", value)?;
    session.render(&Page::new("page", "<to-json it>"))
}

#[test]
fn a_value_has_the_shape_of_its_json() {
    let expected = r#"{"ship":"\u003cadd 1 2\u003e","knots":0.1,"delayed":false,"pilot":null,"legs":["Moored",{"Drift":-3},{"Tack":["N",true]},{"Call":{"port":"Oban"}}]}"#;
    assert_eq!(json(&voyage()).unwrap(), expected);
    assert_eq!(json(&BTreeMap::from([(1, f64::NAN)])).unwrap(), r#"{"1":"NaN"}"#);
}

#[test]
fn the_fields_of_a_struct_become_variables_of_data() {
    let mut session = ENGINE.session();
    session.spread_data(&voyage()).unwrap();
    let page =
        "<get-var ship> <get-var legs[3].call.port> <p a=<get-var delayed> b=<get-var pilot>>";
    let output = session.render(&Page::new("page", page)).unwrap();
    assert_eq!(output, "&lt;add 1 2&gt; Oban <p a=\"\" b=\"\">");
    assert!(session.spread_data(&[1]).is_err());
}

#[test]
fn a_cycle_or_a_key_with_parts_is_an_error() {
    struct Cycle;

    impl Serialize for Cycle {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_some(self)
        }
    }

    assert!(json(&Cycle).unwrap_err().message().ends_with("128 levels deep"));
    let error = json(&BTreeMap::from([((1, 2), 3)])).unwrap_err();
    assert!(error.message().ends_with("a key is a list or a map"));
}

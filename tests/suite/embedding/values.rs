//! Variables that a program reads back.

use std::collections::BTreeMap;

use mhtml_eval::{Markup, Page, Session};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::{ENGINE, seeded};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Berth {
    Deck,
    Cabin(u8),
    Suite { rooms: Vec<String> },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Booking {
    name: String,
    fare: f64,
    paid: Option<bool>,
    seats: (i64, u128),
    berths: Vec<Berth>,
    notes: BTreeMap<u8, Vec<char>>,
}

fn after(page: &str) -> Session {
    let mut session = ENGINE.session();
    session.render(&Page::new("page", page)).unwrap();
    session
}

fn bookings() -> impl Strategy<Value = Booking> {
    let berth = prop_oneof![
        Just(Berth::Deck),
        any::<u8>().prop_map(Berth::Cabin),
        any::<Vec<String>>().prop_map(|rooms| Berth::Suite { rooms }),
    ];
    let notes =
        prop::collection::btree_map(any::<u8>(), prop::collection::vec(any::<char>(), 0..3), 0..3);
    (any::<(String, f64, Option<bool>, (i64, u128))>(), prop::collection::vec(berth, 0..3), notes)
        .prop_map(|((name, fare, paid, seats), berths, notes)| Booking {
            name,
            fare,
            paid,
            seats,
            berths,
            notes,
        })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_set_reads_back_the_same(all in prop::collection::vec(bookings(), 0..3)) {
        let mut session = ENGINE.session();
        session.set_data("all", &all).unwrap();
        prop_assert_eq!(&session.get_data::<Vec<Booking>>("all").unwrap(), &all);
        prop_assert_eq!(session.get_data::<Option<Booking>>("all[0]").unwrap(), all.first().cloned());
    }
}

#[test]
fn json_keeps_its_types() {
    let value =
        json!({ "n": 7, "s": "7", "x": -1.5, "no": false, "nil": null, "list": [[], {}, ""] });
    let mut session = ENGINE.session();
    session.set_data("value", &value).unwrap();
    assert_eq!(session.get_data::<serde_json::Value>("value").unwrap(), value);
    for (name, is_set) in [("value.no", true), ("value.list[2]", true), ("value.gone", false)] {
        assert_eq!(session.get(name).unwrap().is_some(), is_set, "{name}");
    }
}

#[test]
fn the_type_says_how_a_page_s_text_is_read() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Meta {
        title: String,
        tags: Vec<String>,
        berth: Berth,
        draft: Option<bool>,
    }

    let mut session = after(
        r#"<set-var n=<mul 6 7> p::fare=<div 9.0 2> xs[]="1\n2" blank="">
           <set-var meta=<make-alist title="A & B" tags=sea berth=deck>>"#,
    );
    assert_eq!(session.get_data::<(u8,)>("n").unwrap(), (42,));
    assert_eq!(session.get_data::<String>("n").unwrap(), "42");
    assert_eq!(session.get_data::<f32>("p::fare").unwrap(), 4.5);
    assert_eq!(session.get_data::<Vec<i32>>("xs").unwrap(), [1, 2]);
    assert_eq!(session.get_data::<i32>("xs[1]").unwrap(), 2);
    let meta =
        Meta { title: "A & B".into(), tags: vec!["sea".into()], berth: Berth::Deck, draft: None };
    assert_eq!(session.get_data::<Meta>("meta").unwrap(), meta);
    for name in ["blank", "unset"] {
        assert!(!session.get_data::<bool>(name).unwrap());
        assert_eq!(session.get_data::<Option<i32>>(name).unwrap(), None);
        assert_eq!(session.get_data::<Vec<i32>>(name).unwrap(), [0; 0]);
    }
    assert_eq!(session.get("n").unwrap().unwrap().as_integer(), Some(42));
    assert!(session.get("unset").unwrap().is_none() && session.get("xs[2]").unwrap().is_none());
}

#[test]
fn a_value_that_does_not_fit_is_an_error() {
    #[derive(Debug, Deserialize)]
    struct Endless(#[expect(dead_code, reason = "it is never made")] Vec<Endless>);

    let mut session = after(r#"<set-var n=300 xs[]="1\n2">"#);
    for (error, message) in [
        (
            session.get_data::<u8>("n").unwrap_err(),
            "`n`: invalid value: string \"300\", expected u8",
        ),
        (
            session.get_data::<String>("xs").unwrap_err(),
            "`xs`: invalid type: sequence, expected a string",
        ),
        (session.get_data::<(u8,)>("xs").unwrap_err(), "`xs`: invalid length 2"),
        (session.get_data::<String>("gone").unwrap_err(), "the variable `gone` is not set"),
        (session.get_data::<Endless>("n").unwrap_err(), "more than 128 levels deep"),
    ] {
        assert!(error.message().contains(message), "{error}");
    }
}

#[test]
fn markup_in_a_context_is_trusted_and_its_neighbours_are_not() {
    #[derive(Serialize)]
    struct Post {
        title: &'static str,
        body: Markup,
    }

    let mut session = ENGINE.session();
    session.set_data("post", &Post { title: "<i>", body: Markup::new("<i><add 1 2>") }).unwrap();
    let html = session.render(&Page::new("page", "<get-var post.title post.body>"));
    assert_eq!(html.unwrap(), "&lt;i&gt;<i><add 1 2>");
}

#[test]
fn a_null_has_no_elements_in_a_variable_as_in_a_field() {
    let mut session = ENGINE.session();
    session.spread_data(&json!({ "crew": null, "ship": { "crew": null } })).unwrap();
    let page = "<array-size crew><array-size ship.crew><foreach c crew>row</foreach> <to-json crew> \
                <array-append Ada crew><array-size crew>";
    assert_eq!(session.render(&Page::new("page", page)).unwrap(), "00 null 1");
}

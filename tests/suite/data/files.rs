//! Data files as people save them, and the errors for those that cannot be read.

use std::sync::Arc;

use mhtml_eval::{Cancel, ErrorKind, Limits, MemoryHost, Result};
use mhtml_stdlib::data::read_file;

use super::with_file;
use crate::support::ENGINE;

/// A file as JSON, with apostrophes for its quotes.
fn load(name: &str, content: &str) -> Result<String> {
    let json = with_file(name, content, &format!("<load-data {name} it><to-json it>"))?;
    Ok(json.replace('"', "'"))
}

/// Checks rows of a file, and the line and the message of its error.
#[track_caller]
fn check_errors(name: &str, rows: &[(&str, &str)]) {
    for (content, cause) in rows {
        let error = load(name, content).unwrap_err();
        let place = error.location().unwrap();
        let told = format!("line {}: {}", place.line(), error.message());
        assert_eq!((place.file(), &*told), (&*format!("/{name}"), *cause), "{content:?}");
    }
}

#[test]
fn a_table_is_the_same_however_it_was_saved() {
    let tables = [
        "Part,Price\nNut,\"1,50\"\n007,2\n",
        "Part;Price\r\nNut;1,50\r\n007;2",
        "Part\tPrice\rNut\t1,50\r007\t2\r",
        "\u{feff}sep=|\nPart|Price\nNut|1,50\n007|2\n",
        "\"sep=;\"\r\nPart;Price\nNut;1,50\n007;2\n",
        "Stock\n\nMarch;\n;\nPart;Price\nNut;1,50\n007;2\n",
        "Stock, March\nPart;Price\nNut;1,50\n007;2\n",
        "\n Part ;\u{a0}Price\n\n;\nNut;1,50\n \n007;2\n;\n",
        "Part, Price\nNut, \"1,50\"\n007,   2\n",
        "sep=;\n\"Part\"; \"Price\"\nNut; 1,50\n007; 2\n",
        ";Part;Price;;\n;Nut;1,50;;\n;007;2\n",
    ];
    for table in tables {
        let expected = "[{'Part':'Nut','Price':'1,50'},{'Part':'007','Price':'2'}]";
        assert_eq!(load("t.csv", table).unwrap(), expected, "{table:?}");
    }
}

#[test]
fn odd_tables() {
    let rows = [
        ("", "[]"),
        ("a,b\n", "[]"),
        ("a\nx\ny z\n", "[{'a':'x'},{'a':'y z'}]"),
        ("a,b\nx;y,z;w\n", "[{'a':'x;y','b':'z;w'}]"),
        ("a,b\nx,y;z\nv,w;u\n", "[{'a':'x','b':'y;z'},{'a':'v','b':'w;u'}]"),
        ("a;b, c;d\n1;2,5;3\n", "[{'a':'1','b, c':'2,5','d':'3'}]"),
        ("a,b\r\n x,\"y\r\nz\"\r\n", r"[{'a':' x','b':'y\nz'}]"),
        ("a, b\n5\", \" x\"\", y\"\n", r"[{'a':'5\'','b':' x\', y'}]"),
        (",a,b\n0,x,y\n", "[{'column1':'0','a':'x','b':'y'}]"),
        ("\"a\nb\",c\n\"x\"\"\n\",5\" \n", r"[{'a b':'x\'\n','c':'5\' '}]"),
    ];
    for (table, expected) in rows {
        assert_eq!(load("t.CSV", table).unwrap(), expected, "{table:?}");
    }
}

#[test]
fn a_table_is_never_misread_in_silence() {
    let title = "line 2: this row could be a header below a title, or data below a header";
    check_errors(
        "t.csv",
        &[
            ("a,b\r\n\r\nx,1,50\r\n", "line 3: this row has 3 cells, but the header has 2"),
            ("a,b\r\"x\ry\",z\rw\r", "line 4: this row has 1 cell, but the header has 2"),
            ("sep=,\na, b\nx, y\nx, y, z\n", "line 4: this row has 3 cells, but the header has 2"),
            ("a,b\nx,y\nx,\"y\nz,w\n", "line 3: a quote is never closed"),
            ("a;b\n\"x\"y;z\n", "line 2: a cell goes on after its closing quote"),
            ("\"a\";\"b\n", "line 1: a quote is never closed"),
            ("sep=;\na;a\n", "line 2: the name `a` is used twice"),
            ("price\n1,50\n2,75\n", title),
        ],
    );
}

#[test]
fn a_row_that_is_too_long_points_to_the_header() {
    let error = load("t.csv", "Stock\n\nWhat,,Cost\nPart,Size,Net,Gross\n").unwrap_err();
    assert!(error.hint().unwrap().contains("name every column on line 3"), "{error}");
}

#[test]
fn json_keeps_its_order_types_and_spelling() {
    let json = "{'z':[1.50,-0,1E400,123456789012345678901234567890],'a':[true,false,null,'','7'],\
                'one':[{}],'none':[]}";
    assert_eq!(load("d.json", &json.replace('\'', "\"")).unwrap(), json);
}

#[test]
fn malformed_json() {
    check_errors(
        "d.json",
        &[
            ("{\n\"a\": ", "line 2: the file ends before its JSON does"),
            ("[1,\n2\n3]", "line 3: expected `,` or `]`"),
            ("{\"a\": 1,\n}", "line 2: JSON allows no comma after the last item"),
            ("[[1, ]]", "line 1: JSON allows no comma after the last item"),
            ("[1,\r\n// two\r\n2]", "line 2: JSON has no comments"),
            ("[NaN]", "line 1: JSON has no `NaN` or `Infinity`"),
            ("[-Infinity]", "line 1: JSON has no `NaN` or `Infinity`"),
            ("{'a': 1}", "line 1: a JSON string needs double quotes"),
            ("[1]\n[2]", "line 2: trailing characters"),
            ("[\n\n\"\\udc00\"]", "line 3: lone leading surrogate in hex escape"),
            (
                &("[".repeat(999) + &"]".repeat(999)),
                "line 1: values nest more than 128 levels deep",
            ),
        ],
    );
}

#[test]
fn toml_keeps_its_order_and_types() {
    let toml = "z = 1.50\nn = [1_000, 0x10, +2]\nday = 2031-05-06 07:08:09\n[[a]]\nb = false\n";
    let expected = "{'z':1.50,'n':[1000,16,2],'day':'2031-05-06 07:08:09','a':[{'b':false}]}";
    assert_eq!(load("d.toml", toml).unwrap(), expected);
    assert_eq!(load("d.toml", "a = '''\r\nx\r\ny'''\r\n").unwrap(), r"{'a':'x\ny'}");
    check_errors("d.toml", &[("a = 1\na = 2\n", "line 2: duplicate key")]);
}

#[test]
fn the_records_of_a_large_file_share_values_but_keep_their_own() {
    let rows =
        Vec::from_iter((0..6000).map(|it| format!(r#"{{"a":{0},"b":"{0}","c":""}}"#, it % 2500)));
    let json = format!("[{}]", rows.join(","));
    let page = "<load-data d.json d><set-var d[1].b=<upcase <get-var d[1].b>x>><raw <to-json d>>";
    assert!(
        with_file("d.json", &json, page).unwrap() == json.replacen(r#""b":"1""#, r#""b":"1X""#, 1)
    );
}

#[test]
fn a_file_that_cannot_be_used_says_why() {
    let message = |page| with_file("t.csv", "a\n", page).unwrap_err().message().to_owned();
    assert!(message("<load-data t.csv>").ends_with("needs the name of a variable"));
    assert!(message("<load-data t.xlsx t>").ends_with(".json, .toml, .csv or .tsv"));
    assert!(message("<load-data u.csv t>").starts_with("cannot load /u.csv: "));
    assert!(message("<load-data>").ends_with("needs the name of a file"));
}

#[test]
fn loading_keeps_to_the_limits() {
    let list = format!("[{}1]", "1,".repeat(20_000));
    let files =
        [("d.csv", "a,b\n".repeat(20_000)), ("d.toml", format!("a = {list}")), ("d.json", list)];
    let small = mhtml_stdlib::builder().limits(Limits::default().memory(1 << 19)).build();
    let cancel = Cancel::default();
    cancel.cancel();
    for (name, content) in files {
        let host = Arc::new(MemoryHost::default().file(name, content));
        let failure = |session: mhtml_eval::Session| {
            let mut session = session.with_host(host.clone());
            let loaded = session.act(|call| read_file(call, name.as_ref()).map(drop));
            loaded.err().map(|error| error.kind())
        };
        assert_eq!(failure(ENGINE.session()), None);
        assert_eq!(failure(small.session()), Some(ErrorKind::MemoryLimit));
        assert_eq!(failure(ENGINE.session().with_cancel(&cancel)), Some(ErrorKind::Cancelled));
    }
}

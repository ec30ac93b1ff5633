//! A line for each request.

use std::sync::{Arc, Mutex};

use crate::site::Site;

#[test]
fn each_request_gets_a_line_that_has_no_query() {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let kept = lines.clone();
    let site = Site::new(&[("a.mhtml", "page"), ("b.txt", "a file")], |server| {
        server.access_log(move |line| kept.lock().unwrap().push(line.to_owned()))
    });
    for request in ["PUT /a?password=x", "GET /b.txt", "HEAD /b.txt", "HEAD /\"é"] {
        site.ask(request, &[], "");
    }
    let lines = lines.lock().unwrap();
    let middles = lines.iter().map(|line| {
        let (start, rest) = line.split_once(" +0000] ").unwrap();
        let (middle, seconds) = rest.rsplit_once(' ').unwrap();
        assert!(start.starts_with("127.0.0.1 - - [") && seconds.parse::<f64>().is_ok(), "{line}");
        middle
    });
    let expected = [
        r#""PUT /a HTTP/1.1" 200 4"#,
        r#""GET /b.txt HTTP/1.1" 200 6"#,
        r#""HEAD /b.txt HTTP/1.1" 200 0"#,
        r#""HEAD /\"\xc3\xa9 HTTP/1.1" 404 0"#,
    ];
    assert_eq!(Vec::from_iter(middles), expected);
}

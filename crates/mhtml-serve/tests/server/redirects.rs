//! A redirect leads where a link with its URL would.

use crate::site::{HOST, reply_of, serve};

#[test]
fn a_reference_is_resolved_against_the_url_of_the_page() {
    for (reference, expected) in [
        ("?page=2", "/shop/list?page=2"),
        ("#top", "/shop/list?page=1#top"),
        ("cart", "/shop/cart"),
        ("./", "/shop/"),
        ("..", "/"),
        ("../../a/./b/../c", "/a/c"),
        ("/café.html", "/caf%C3%A9.html"),
        ("\"/a b/100%25?q=é#ü\"", "/a%20b/100%25?q=%C3%A9#%C3%BC"),
    ] {
        let site = serve(&[("shop/list.mhtml", &format!("<redirect {reference}>"))]);
        assert_eq!(site.get("/shop/list?page=1").location(), format!("http://{HOST}{expected}"));
    }
    assert_eq!(reply_of("<redirect //other.example/x>", "").location(), "http://other.example/x");
}

#[test]
fn data_stays_in_its_part_of_the_url() {
    for (page, data, expected) in [
        ("<redirect /find?q=<get-var x>&n=1>", "R%26D+%23%C3%A9", "/find?q=R%26D%20%23%C3%A9&n=1"),
        ("<redirect /<get-var x>>", "/other.example", "/other.example"),
    ] {
        let location = reply_of(page, &format!("x={data}")).location();
        assert_eq!(location, format!("http://{HOST}{expected}"));
    }
    assert_eq!(reply_of("<redirect <get-var x>>", "x=javascript:go()").status, 500);
}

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
        (
            "<redirect /find?q=<get-var posted::x>&n=1>",
            "R%26D+%23%C3%A9",
            "/find?q=R%26D%20%23%C3%A9&n=1",
        ),
        ("<redirect /<get-var posted::x>>", "/other.example", "/other.example"),
    ] {
        let location = reply_of(page, &format!("x={data}")).location();
        assert_eq!(location, format!("http://{HOST}{expected}"));
    }
    assert_eq!(reply_of("<redirect <get-var posted::x>>", "x=javascript:go()").status, 500);
}

#[test]
fn data_cannot_lead_to_another_site() {
    let pages =
        ["<redirect @>", "<set-header Location @>", "Location: @\n\n", "Refresh: 0; url=@\n\n"];
    for page in pages {
        let site = serve(&[("a.mhtml", &page.replace('@', "<get-var posted::x>"))]);
        for data in [
            "https://other.example/",
            "//other.example",
            "+HTTP:other.example",
            "ht%0Atps://other.example",
            "http://h.example@other.example",
            "http://h.example.other.example",
            "app:open",
        ] {
            let reply = site.get(&format!("/a?x={data}"));
            let place = [reply.headers("location"), reply.headers("refresh")].concat().concat();
            let stays = place.starts_with(&format!("http://{HOST}/"));
            assert!(reply.status == 500 || stays, "{page} {data} {place}");
        }
        assert!(site.log()[0].contains("data cannot send the browser to another site"));
        for data in ["/b", "b", "https://H.example/b"] {
            assert_ne!(site.get(&format!("/a?x={data}")).status, 500, "{page} {data}");
        }
    }
    assert_eq!(reply_of("<redirect https://a.example<get-var posted::x>>", "x=.org").status, 500);
}

#[test]
fn the_page_may_lead_to_any_site() {
    for (url, data, expected) in [
        ("https://a.example@", "/b", "https://a.example/b"),
        ("https://@.a.example/", "gd", "https://gd.a.example/"),
        ("<raw @>", "https://a.example/", "https://a.example/"),
        ("mailto:@", "ines", "mailto:ines"),
        ("<get-var mhtml::http-prefix>/@", "b", "http://h.example:8080/b"),
    ] {
        let page = format!("<redirect {}>", url.replace('@', "<get-var posted::x>"));
        assert_eq!(reply_of(&page, &format!("x={data}")).location(), expected);
    }
}

#[test]
fn a_visitor_who_came_by_https_stays_there() {
    let reply =
        serve(&[("a.mhtml", "<redirect /b>")]).ask("GET /a", &["Forwarded: proto=https"], "");
    assert_eq!(reply.location(), format!("https://{HOST}/b"));
}

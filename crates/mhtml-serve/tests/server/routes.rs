//! From URL to file.

use std::fs;

use crate::site::{CONFIG, serve};

#[test]
fn head_has_the_headers_of_get_and_no_body() {
    let site = serve(&[("a.mhtml", "<set-header X-Made yes>five!"), ("b.txt", "four")]);
    let (page, file) = (site.ask("HEAD /a.mhtml", &[], ""), site.ask("HEAD /b.txt", &[], ""));
    assert_eq!((page.ok(), page.headers("content-length")), ("", vec!["5"]));
    assert_eq!(page.headers("x-made"), ["yes"]);
    assert_eq!((file.ok(), file.headers("content-length")), ("", vec!["4"]));
}

#[test]
fn a_page_takes_each_usual_method_with_its_fields() {
    let site = serve(&[("a.mhtml", "<get-var mhttpd::method> <get-var posted::x posted::y>")]);
    for method in ["POST", "PUT", "PATCH", "DELETE", "OPTIONS"] {
        let reply = site.ask(&format!("{method} /a.mhtml?y=2"), &[], "x=1");
        assert_eq!(reply.ok(), format!("{method} 12"));
    }
}

#[test]
fn a_file_is_only_read() {
    let site = serve(&[("b.txt", "file")]);
    assert_eq!(site.ask("POST /b.txt", &[], "x=1").ok(), "file");
    let reply = site.ask("DELETE /b.txt", &[], "");
    assert_eq!((reply.status, reply.headers("allow")), (405, vec!["GET, HEAD, POST"]));
}

#[test]
fn other_methods_get_501() {
    let site = serve(&[("a.mhtml", "page"), ("b.txt", "file")]);
    for request in ["TRACE /a.mhtml", "LOCK /b.txt", "OPTIONS *", "BREW /"] {
        assert_eq!(site.ask(request, &[], "x=1").status, 501, "{request}");
    }
}

#[test]
fn names_with_spaces_and_cjk_load() {
    let page = "<get-var mhtml::current-doc> <include \"部 品.txt\">";
    let site =
        serve(&[("目 録/一 覧.mhtml", page), ("目 録/部 品.txt", "part"), ("a+b%.txt", "odd")]);
    let folder = "/%E7%9B%AE%20%E9%8C%B2";
    assert_eq!(site.get(&format!("{folder}/%E4%B8%80%20%E8%A6%A7.mhtml")).ok(), "一 覧.mhtml part");
    assert_eq!(site.get(&format!("{folder}/部%20品.txt")).ok(), "part");
    assert_eq!(site.get("/a+b%25.txt").ok(), "odd");
    site.write("目 録/index.mhtml", "");
    assert_eq!(site.get(folder).location(), format!("http://h.example:8080{folder}/index.mhtml"));
}

#[test]
fn the_query_follows_the_first_question_mark_and_the_path_info_the_page() {
    let page = "<get-var mhtml::path-info>|<get-var env::query_string>|<thisdoc>";
    let site = serve(&[("d/a.mhtml", page)]);
    let reply = site.get("/d/./x/../a.mhtml/b%20c/e.mhtml?f=/g?h");
    assert_eq!(reply.ok(), "/b c/e.mhtml|f=/g?h|http://h.example:8080/d/a.mhtml");
    assert_eq!(site.get("/d/absent.mhtml/a.mhtml").status, 404);
}

#[test]
fn a_folder_stands_for_its_first_default_file() {
    let pages = ["Welcome", "welcome", "Index", "index", "Home", "home", "Directory", "directory"];
    let names = pages.map(|it| format!("{it}.mhtml"));
    let names = names.iter().map(String::as_str).chain(["index.html", "home.html"]);
    let site = serve(&[]);
    names.clone().for_each(|name| site.write(name, name));
    for name in names {
        assert_eq!(site.get("/").ok(), name);
        fs::remove_file(site.path(name)).unwrap();
    }
    assert_eq!(site.get("/").status, 404);
}

#[test]
fn a_folder_without_its_slash_redirects_with_the_query() {
    let site = serve(&[("shop/home.mhtml", ""), ("bare/a.txt", "")]);
    assert_eq!(site.get("/shop?n=1").location(), "http://h.example:8080/shop/home.mhtml?n=1");
    assert_eq!(site.get("//shop").location(), "http://h.example:8080/shop/home.mhtml");
    assert_eq!(site.get("/bare").status, 404);
}

#[test]
fn a_name_without_a_dot_is_tried_with_extensions() {
    let names = ["a.html", "a.mhtml", "a.jpeg", "a.jpg", "a.gif", "a"];
    let site = serve(&names.map(|name| (name, name)));
    for name in names {
        assert_eq!(site.get("/a").ok(), name);
        fs::remove_file(site.path(name)).unwrap();
    }
    assert_eq!(site.get("/a").status, 404);
}

#[test]
fn a_missing_html_file_is_the_page() {
    let site = serve(&[("a.mhtml", "<add 1 2>")]);
    assert_eq!(site.get("/a.html").ok(), "3");
    site.write("a.html", "<add 1 2>");
    assert_eq!(site.get("/a.html").ok(), "<add 1 2>");
}

#[test]
fn the_configuration_chooses_extensions_and_default_files() {
    let config = "<set-var mhtml::metahtml-extensions[]=\".page\\n.m\" \
                  mhtml::default-filenames[]=\"absent.m\\nstart.m\" \
                  mime-type::.tpl=metahtml/interpreted>";
    let pages = ["a.page", "start.m", "a.tpl", "a.mhtml", "a.TPL~"].map(|it| (it, "<add 1 2>"));
    let site = serve(&[&pages[..], &[(CONFIG, config)]].concat());
    for target in ["/a.page/more", "/", "/a.tpl"] {
        assert_eq!(site.get(target).ok(), "3", "{target}");
    }
    assert_eq!(["/a.mhtml", "/a.TPL~"].map(|it| site.get(it).status), [404, 404]);
}

#[test]
fn a_handler_makes_the_page_of_an_error() {
    let says = "<get-var mhttpd::result-code>|<get-var mhttpd::result-reason>|\
                <get-var mhttpd::requested-url>";
    let handlers = format!(
        "<defun mhttpd::404-handler>{says}</defun><defun mhttpd::500-handler>sorry</defun>"
    );
    let site = serve(&[(CONFIG, &handlers), ("bad.mhtml", "<when x>")]);
    assert_eq!(site.get("/no?a='&b").outcome(), (404, "404|Not Found|/no?a=&#39;&amp;b"));
    assert_eq!(site.get("/bad.mhtml").outcome(), (500, "sorry"));
    assert!(site.ask("BREW /", &[], "").text().contains("<h1>501 Not Implemented</h1>"));

    site.write(CONFIG, format!("{handlers}<defun mhttpd::default-document>any {says}</defun>"));
    assert_eq!(site.get("/no").outcome(), (404, "any 404|Not Found|/no"));
    assert_eq!(site.ask("BREW /", &[], "").outcome(), (501, "any 501|Not Implemented|/"));
}

#[test]
fn a_failing_handler_gives_the_servers_own_page() {
    let config = "<defun mhttpd::default-document><cgi-exec true></defun>";
    let reply = serve(&[(CONFIG, config)]).get("/no");
    assert_eq!(reply.status, 500);
    assert!(reply.text().contains("This page could not be made."));
}

#[test]
fn a_certificate_challenge_is_served_whatever_its_name() {
    let site = serve(&[(".well-known/acme-challenge/_x", "proof"), (".well-known/_x", "private")]);
    assert_eq!(site.get("/.well-known/acme-challenge/_x").ok(), "proof");
    assert_eq!(site.get("/.well-known/_x").status, 404);
}

#[test]
fn a_page_with_a_type_in_its_name_has_that_type() {
    let site = serve(&[
        ("sitemap.xml.mhtml", "<a><![CDATA[<get-var posted::x>]]><get-var posted::x></a>"),
        ("robots.txt.mhtml", "Allow: /<get-var posted::x>\n"),
    ]);
    for (path, kind, body) in [
        ("sitemap.xml", "xml", "<a><![CDATA[&]]>&amp;</a>"),
        ("robots.txt", "plain", "Allow: /&\n"),
    ] {
        let reply = site.get(&format!("/{path}?x=%26"));
        assert!(reply.headers("content-type")[0].contains(kind), "{}", reply.head);
        assert_eq!(reply.ok(), body);
    }
}

#[test]
fn a_library_is_found_in_the_usual_folders_up_to_two_above() {
    let page = "<require lib><name>";
    for folder in ["tagsets", "macros", "includes"] {
        let site = serve(&[
            (&format!("{folder}/lib.mhtml"), "<defun name>Tern</defun>"),
            ("a.mhtml", page),
            ("b/c/a.mhtml", page),
            ("b/c/d/a.mhtml", page),
        ]);
        assert!(["/a", "/b/c/a"].iter().all(|it| site.get(it).ok().ends_with("Tern")));
        assert!(!site.get("/b/c/d/a").text().contains("Tern"));
    }
    let site = serve(&[("../tagsets/lib.mhtml", "<defun name>Tern</defun>"), ("a.mhtml", page)]);
    assert!(!site.get("/a").text().contains("Tern"));
}

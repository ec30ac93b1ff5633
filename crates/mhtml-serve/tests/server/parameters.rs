//! Files and folders such as `[id]`.

use crate::site::{HOST, serve};

#[test]
fn a_parameter_takes_one_component_that_nothing_else_has() {
    let site = serve(&[
        ("ships/[id].mhtml", "ship <get-var route::id>"),
        ("ships/[id].json.mhtml", "{\"id\": \"<get-var route::id>\"}"),
        ("ships/new.mhtml", "new"),
        ("ships/list.txt", "list"),
        ("ships/_part.mhtml", "private"),
    ]);
    for (path, text) in [
        ("/ships/42", "ship 42"),
        ("/ships/42.json", "{\"id\": \"42\"}"),
        ("/ships/%3Cadd%201%202%3E", "ship &lt;add 1 2&gt;"),
        ("/ships/%5Bid%5D", "ship [id]"),
        ("/ships/_part", "ship _part"),
        ("/ships/new", "new"),
        ("/ships/list.txt", "list"),
    ] {
        assert_eq!(site.get(path).ok(), text);
    }
    for path in ["/ships/", "/ships/42/", "/ships/42/crew", "/boats/42", "/ships/%FF"] {
        assert_eq!(site.get(path).status, 404, "{path}");
    }
}

#[test]
fn folders_are_parameters_too_and_a_real_name_comes_first() {
    let site = serve(&[
        ("[port]/index.mhtml", "port <get-var route::port>"),
        ("[port]/[berth]/edit.mhtml", "edit <get-var route::port>/<get-var route::berth>"),
        ("[port]/chart.txt", "chart"),
        ("oban/[berth].mhtml", "Oban <get-var route::berth>"),
        ("_saved/[name].mhtml", "private"),
    ]);
    for (path, text) in [
        ("/leith/", "port leith"),
        ("/leith/4/edit", "edit leith/4"),
        ("/leith/chart.txt", "chart"),
        ("/oban/4", "Oban 4"),
        ("/oban/4/edit", "edit oban/4"),
    ] {
        assert_eq!(site.get(path).ok(), text);
    }
    assert_eq!(site.get("/_saved/x").status, 404);
    let location = format!("http://{HOST}/port%20ellen/?a=1");
    assert_eq!(site.get("/port%20ellen?a=1").headers("location"), [location]);
}

#[test]
fn relative_addresses_start_at_the_url_and_includes_at_the_file() {
    let site = serve(&[
        ("ships/[id]/save.mhtml", "<redirect edit>"),
        ("ships/[id]/[sail].mhtml", "<include _name.txt> <site::url edit> <site::page-url>"),
        ("ships/[id]/_name.txt", "Tern"),
    ]);
    let location = format!("http://{HOST}/ships/a%3Fb/edit");
    assert_eq!(site.ask("POST /ships/a%3Fb/save", &[], "").headers("location"), [location]);
    assert_eq!(site.get("/ships/7/jib").ok(), "Tern /ships/7/edit /ships/7/jib");
}

#[test]
fn an_emitted_page_comes_first() {
    let site = serve(&[
        ("index.mhtml", "<set-var left=over><emit-page tern.html>emitted</emit-page>"),
        ("[name].mhtml", "<get-var route::name left>"),
    ]);
    assert_eq!((site.get("/tern").ok(), site.get("/gull").ok()), ("emitted", "gull"));
}

#[test]
fn a_new_file_with_a_parameter_answers_at_once() {
    let site = serve(&[("ships/index.mhtml", "all")]);
    assert_eq!(site.get("/ships/7").status, 404);
    site.write("ships/[id].mhtml", "<get-var route::id>");
    assert_eq!(site.get("/ships/7").ok(), "7");
}

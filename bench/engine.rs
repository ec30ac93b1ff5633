//! Reading a text, and rendering a page for the first time and once it is loaded.

use std::collections::HashMap;
use std::hint::black_box;

use criterion::{Criterion, Throughput};
use mhtml_eval::{Engine, Page, Section, Tag};
use mhtml_syntax::{Memo, Scanner, Token};

/// Each has a size in it that is cut down, so that one render is short.
const PAGES: [(&str, &str, &str, &str); 5] = [
    ("components", include_str!("components/page.mhtml"), "shelves=600", "shelves=2"),
    ("loops", include_str!("loops/page.mhtml"), "count=700", "count=7"),
    ("startup", include_str!("startup/page.mhtml"), "", ""),
    ("strings", include_str!("strings/page.mhtml"), "count=30000", "count=100"),
    ("table", include_str!("table/page.mhtml"), "height=5000", "height=20"),
];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let engine = mhtml_stdlib::builder().build();
    read(&mut criterion, &engine);
    render(&mut criterion, &engine);
    own_tag(&mut criterion);
    criterion.final_summary();
}

/// Finds the outermost calls of a text, and cuts their arguments.
fn read(criterion: &mut Criterion, engine: &Engine) {
    let tags = engine.sections().iter().flat_map(Section::tags);
    let shapes: HashMap<_, _> =
        tags.map(|tag: &Tag| (tag.name().as_bytes(), tag.shape())).collect();
    let vocabulary = |name: &[u8]| shapes.get(name).map(|shape| ((), *shape));
    let html = include_str!("static/block.html").replace("@SITE@", "<get-var-once site>");

    let mut group = criterion.benchmark_group("read");
    for (name, text) in [("html", html.repeat(50)), ("code", PAGES[0].1.repeat(50))] {
        let scanner = Scanner::new(text.as_bytes());
        group.throughput(Throughput::Bytes(text.len() as u64)).bench_function(name, |bencher| {
            bencher.iter(|| {
                let (memo, mut at) = (Memo::default(), 0);
                while at < text.len() {
                    let item = scanner.read(at, &vocabulary, &memo);
                    if let Token::Call(call) = item.token {
                        black_box(scanner.arguments(call.arguments, true).count());
                    }
                    at = item.end;
                }
            });
        });
    }
}

fn render(criterion: &mut Criterion, engine: &Engine) {
    let render = |page: &Page| engine.render(page).expect("the workloads are sound");
    for (name, text, size, smaller) in PAGES {
        let text = text.replacen(size, smaller, 1);
        let loaded = Page::new(name, text.as_str());
        criterion.bench_function(&format!("first/{name}"), |bencher| {
            bencher.iter(|| render(&Page::new(name, text.as_str())));
        });
        criterion
            .bench_function(&format!("loaded/{name}"), |bencher| bencher.iter(|| render(&loaded)));
    }
}

/// A distribution's tag in a loop, beside the built-in one that does the same kind of work.
fn own_tag(criterion: &mut Criterion) {
    let engine = gazette::builder(gazette::Edition::default()).build();
    let mut group = criterion.benchmark_group("tag");
    for tag in ["div", "columns"] {
        let call = format!("<set-var n=<{tag} <get-var-once i> 7>>");
        let page =
            Page::new(tag, format!("<set-var i=0><while <lt i 9000>>{call}<increment i></while>"));
        group.bench_function(tag, |bencher| {
            bencher.iter(|| engine.render(&page).expect("the page is sound"));
        });
    }
}

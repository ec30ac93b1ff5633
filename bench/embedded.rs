//! From `serde` values to a `String`: against other engines, and with a large prelude.

use std::hint::black_box;

use criterion::Criterion;
use mhtml_eval::{Engine, Page};
use minijinja::value::Serde;
use serde::Serialize;

/// One page, in both syntaxes. minijinja and tera read the same text.
struct Job {
    name: &'static str,
    rows: u32,
    mhtml: &'static str,
    jinja: &'static str,
}

const LIST: Job = Job {
    name: "list",
    rows: 4,
    mhtml: r#"<h1><get-var title></h1>
<p>Welcome, <get-var user.name>.</p>
<ul><foreach item items>
  <li id="item-<get-var item.id>"><get-var item.name><if <get-var item.sale> " (on sale)"></li>
</foreach></ul>"#,
    jinja: r#"<h1>{{ title }}</h1>
<p>Welcome, {{ user.name }}.</p>
<ul>{% for item in items %}
  <li id="item-{{ item.id }}">{{ item.name }}{% if item.sale %} (on sale){% endif %}</li>
{% endfor %}</ul>"#,
};

const TABLE: Job = Job {
    name: "table",
    rows: 200,
    mhtml: r#"<h1><get-var title></h1>
<table><foreach item items>
  <tr class="<if <get-var item.sale> sale plain>">
    <td><a href="/items/<get-var item.id>"><get-var item.name></a></td>
    <td><get-var item.maker></td>
    <td><if <gt item.stock 0> <get-var item.stock> "sold out"></td>
  </tr>
</foreach></table>"#,
    jinja: r#"<h1>{{ title }}</h1>
<table>{% for item in items %}
  <tr class="{% if item.sale %}sale{% else %}plain{% endif %}">
    <td><a href="/items/{{ item.id }}">{{ item.name }}</a></td>
    <td>{{ item.maker }}</td>
    <td>{% if item.stock > 0 %}{{ item.stock }}{% else %}sold out{% endif %}</td>
  </tr>
{% endfor %}</table>"#,
};

#[derive(Serialize)]
struct Shop {
    title: &'static str,
    user: User,
    items: Vec<Item>,
}

#[derive(Serialize)]
struct User {
    name: &'static str,
}

#[derive(Serialize)]
struct Item {
    id: u32,
    name: String,
    maker: &'static str,
    stock: u32,
    sale: bool,
}

impl Shop {
    /// Its texts hold only such special characters as all three engines escape alike.
    fn with_rows(rows: u32) -> Self {
        let goods = ["Brass lamp", "Rope & tackle", "Kettle <small>", "Canvas tent for two"];
        let makers = ["Holm & Daughters", "Northwind", "Atelier Lumière"];
        let item = |id: u32| Item {
            id,
            name: format!("{} no. {id}", goods[id as usize % goods.len()]),
            maker: makers[id as usize % makers.len()],
            stock: id % 7,
            sale: id.is_multiple_of(3),
        };
        let items = (0..rows).map(item).collect();
        Self { title: "Camp & Harbour", user: User { name: "Ada" }, items }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    engines(&mut criterion, &LIST);
    engines(&mut criterion, &TABLE);
    prelude(&mut criterion);
    criterion.final_summary();
}

fn engines(criterion: &mut Criterion, job: &Job) {
    // The name's ending turns on escaping in both peers.
    const NAME: &str = "page.html";
    let mut minijinja = minijinja::Environment::new();
    minijinja.add_template(NAME, job.jinja).expect("the page is sound");
    let template = minijinja.get_template(NAME).expect("it was just added");
    let mut tera = tera::Tera::new();
    tera.add_raw_template(NAME, job.jinja).expect("the page is sound");

    let by_mhtml = renderer(&mhtml_stdlib::builder().build(), job.mhtml);
    let by_minijinja = |shop: &Shop| template.render(Serde(shop)).expect("the page is sound");
    let by_tera = |shop: &Shop| {
        let context = tera::Context::from_serialize(shop).expect("a shop is a record");
        tera.render(NAME, &context).expect("the page is sound")
    };
    let rivals = [("mhtml", &by_mhtml as Render), ("minijinja", &by_minijinja), ("tera", &by_tera)];
    compare(criterion, job.name, &Shop::with_rows(job.rows), &rivals);
}

/// Each page is set against one that gives the same output with no prelude.
fn prelude(criterion: &mut Criterion) {
    let define = |n: u32| match n % 2 {
        0 => format!("<defun note{n} text><p class=\"n{n}\"><get-var-once text></p></defun>"),
        _ => format!("<define-container box{n}><div class=\"b{n}\">%body</div></define-container>"),
    };
    let bare = mhtml_stdlib::builder().build();
    let definitions = Page::new("prelude", (0..200).map(define).collect::<String>());
    let furnished = mhtml_stdlib::builder().prelude(definitions).build();
    let shop = Shop::with_rows(LIST.rows);

    let without = renderer(&bare, LIST.mhtml);
    let with = renderer(&furnished, LIST.mhtml);
    compare(criterion, "prelude/unused", &shop, &[("without", &without), ("with", &with)]);

    let text = format!(
        "<defun sign name><i><get-var-once name></i></defun>\
         <box7>{}</box7><note0 <get-var title>><note198 Goodbye><sign <get-var user.name>>",
        LIST.mhtml
    );
    let called = [0, 7, 198].map(define).concat();
    let spare = mhtml_stdlib::builder().prelude(Page::new("prelude", called.as_str())).build();
    let without = renderer(&bare, &(called + &text));
    let (with_three, with) = (renderer(&spare, &text), renderer(&furnished, &text));
    let rivals = [("without", &without as Render), ("with-three", &with_three), ("with", &with)];
    compare(criterion, "prelude/used", &shop, &rivals);
}

type Render<'a> = &'a dyn Fn(&Shop) -> String;

/// Times several ways to render a shop, once they are seen to agree.
fn compare(criterion: &mut Criterion, name: &str, shop: &Shop, rivals: &[(&str, Render<'_>)]) {
    // minijinja drops the line breaks beside its tags.
    let unspaced = |render: Render<'_>| render(shop).split_whitespace().collect::<String>();
    let expected = unspaced(rivals[0].1);
    assert!(expected.contains("Rope&amp;tackle"), "data is escaped");
    let mut group = criterion.benchmark_group(name);
    for (rival, render) in rivals {
        assert_eq!(unspaced(render), expected, "{name}/{rival}");
        group.bench_function(*rival, |bencher| bencher.iter(|| render(black_box(shop))));
    }
}

fn renderer(engine: &Engine, text: &str) -> impl Fn(&Shop) -> String + use<> {
    let (engine, page) = (engine.clone(), Page::new("page.mhtml", text));
    move |shop| {
        let mut session = engine.session();
        session.spread_data(shop).expect("a shop is a record");
        session.render(&page).expect("the page is sound")
    }
}

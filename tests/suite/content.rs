//! Whole pages with records, amounts, Markdown and YAML, and the limits of those files.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use insta::assert_snapshot;
use mhtml_eval::{Engine, ErrorKind, Files, Host, HostError, Limits, MemoryHost, Page, Result};

use crate::support::{ENGINE, render};

const POST: &str = "---
title: Tides & times
tags: [sea, \"1.10\"]
---
# High *water*

It comes twice a day,[^Moon] at ~~noon~~ `<date>` and <b>after</b>.

| Port | Height |
| :--- | -----: |
| Oban | 3.9 |

- [x] chart
- [ ] [oars](../oars/ \"Ash\")

```rust,ignore
fn tide(hour: u8) -> &'static str { if hour < 6 { \"low\" } else { \"high\" } } // rough
```

## High water

[^moon]: Because of the moon.
";

fn with_file(name: &str, content: &str, page: &str) -> Result<String> {
    let host = Arc::new(MemoryHost::default().file(name, content));
    ENGINE.session().with_host(host).render(&Page::new("page", page))
}

#[test]
fn a_post_with_every_kind_of_block() {
    let page =
        "<load-data 2031-04-09-tides.md p><get-var p.html><unset-var p.html><raw <to-json p>>";
    let clean = with_file("2031-04-09-tides.md", POST, page).unwrap();
    assert_snapshot!(clean);
    for saved in [format!("\u{feff}{POST}"), POST.replace('\n', "\r\n"), POST.trim_end().into()] {
        assert_eq!(with_file("2031-04-09-tides.md", &saved, page).unwrap(), clean);
    }
}

#[test]
fn the_style_sheets_of_code() {
    assert_snapshot!(render("<highlight-css>\n<highlight-css nord>"));
}

#[test]
fn a_yaml_file_with_every_kind_of_value() {
    let text = "# Ferries\nusual: &usual\n  cars: true\n  fare: 4.50\nroutes:\n  - <<: *usual\n    to: Mull\n    \
                note: >\n      Folded\n      lines\n  - {to: \"Coll\\u00e9\", cars: no, at: 06:10, '7': ~}\n";
    assert_snapshot!(with_file("a.yaml", text, "<load-data a.yaml a><raw <to-json a>>").unwrap());
}

#[test]
fn a_report_of_groups_pages_and_amounts() {
    let table =
        "Port,Item,Price\nÅre,Oar,\"£1,209.995\"\nWick,Tar,(3.50)\nAyr,Pin,0.10\nÅre,Net,0.01\n";
    let page = "<load-data t.csv rows><array-map r rows <make-record port=<get-var r.port> due=<parse-number <get-var r.price>>> into=dues>\
        <group-by dues port into=ports><sort-by ports key><paginate ports 2 into=pages><foreach page pages>page <get-var page.number>\n\
        <foreach p page.items><csv-row <get-var p.key> <format-number <array-sum p.items due> places=2 group=,> \
        <calc <array-sum p.items due> / 3>></foreach></foreach>";
    assert_snapshot!(with_file("t.csv", table, page).unwrap());
}

#[test]
fn deep_nesting_ends_in_an_error_with_its_line() {
    let deep = |unit: &str| unit.repeat(20_000);
    let indented: String = (0..200).map(|depth| format!("{:depth$}a:\n", "")).collect();
    let by_alias: String = (1..200).map(|it| format!("- &a{it} [*a{}]\n", it - 1)).collect();
    for (name, text, line) in [
        ("a.md", format!("text\n\n{}x", deep("> ")), 3),
        ("a.md", format!("---\na: 1\n---\n{}x", deep("- ")), 4),
        ("a.md", format!("{}x{}", deep("*a **b "), deep(" b** a*")), 1),
        ("a.md", format!("---\na: {}\n---\n", deep("[")), 2),
        ("a.yaml", format!("a: 1\nb: {}", deep("{a: ")), 2),
        ("a.yaml", deep("- "), 1),
        ("a.yaml", indented, 129),
        ("a.yaml", format!("- &a0 x\n{by_alias}"), 129),
    ] {
        let error = with_file(name, &text, &format!("<load-data {name} a>")).unwrap_err();
        assert_eq!(error.location().unwrap().line(), line, "{error}");
        assert!(error.message().contains("levels deep"), "{error}");
    }
}

#[test]
fn markdown_that_grows_meets_the_memory_limit() {
    let text = format!("[a]: /{}\n\n{}", "\"".repeat(2000), "[a] ".repeat(200));
    let host = Arc::new(MemoryHost::default().file("a.md", &*text));
    let engine = mhtml_stdlib::builder().limits(Limits::default().memory(400_000)).build();
    let error = engine.session().with_host(host).render(&Page::new("page", "<load-data a.md a>"));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::MemoryLimit);
}

/// Each file holds the present version, and `reads` counts how often one is read.
#[derive(Default)]
struct Versions {
    version: AtomicUsize,
    reads: AtomicUsize,
}

impl Host for Versions {
    fn files(&self) -> &dyn Files {
        self
    }
}

impl Files for Versions {
    fn read(&self, _: &std::path::Path, _: usize) -> Result<Vec<u8>, HostError> {
        self.reads.fetch_add(1, Relaxed);
        Ok(format!(
            "<b>{}</b> [a](javascript:x) {}",
            self.version.load(Relaxed),
            "word ".repeat(2000)
        )
        .into())
    }

    fn fingerprint(&self, _: &std::path::Path) -> Option<u64> {
        Some(self.version.load(Relaxed) as u64)
    }
}

fn summary(engine: &Engine, host: &Arc<Versions>, keywords: &str) -> (String, usize) {
    let page = format!(
        "<load-data a.md a {keywords}><substring <get-var a.summary> 0 4><set-var a.summary=x>"
    );
    let mut session = engine.session().with_host(host.clone());
    (session.render(&Page::new("page", page)).unwrap(), session.take_warnings().len())
}

#[test]
fn a_file_is_parsed_once_for_each_content_and_manner() {
    let (engine, host) = (mhtml_stdlib::builder().build(), Arc::new(Versions::default()));
    for (version, keywords, expected, reads) in [
        (0, "", ("&lt;b&gt;0", 1), 1),
        (0, "", ("&lt;b&gt;0", 1), 1),
        (0, "html=true", ("0 a ", 0), 2),
        (0, "", ("&lt;b&gt;0", 1), 2),
        (1, "", ("&lt;b&gt;1", 1), 3),
    ] {
        host.version.store(version, Relaxed);
        assert_eq!(summary(&engine, &host, keywords), (expected.0.into(), expected.1));
        assert_eq!(host.reads.load(Relaxed), reads);
    }
}

#[test]
fn a_file_that_is_in_use_is_kept_though_others_have_filled_the_cache() {
    let engine = mhtml_stdlib::builder().limits(Limits::default().memory(1 << 20)).build();
    let host = Arc::new(Versions::default());
    let reads_of = |name: usize| {
        let before = host.reads.load(Relaxed);
        let page = Page::new("page", format!("<load-data {name}.md a>"));
        engine.session().with_host(host.clone()).render(&page).unwrap();
        host.reads.load(Relaxed) - before
    };
    assert_eq!((0..300).map(reads_of).sum::<usize>(), 300);
    assert_eq!([300, 300, 300].map(reads_of), [1, 0, 0]);
    assert!((0..300).map(reads_of).sum::<usize>() > 150);
}

#[test]
fn what_is_kept_of_files_is_bounded_too() {
    let engine = mhtml_stdlib::builder().limits(Limits::default().memory(2 << 20)).build();
    let page =
        |keep| format!("<while <lt n 400>><increment n><load-data <get-var n>.md a>{keep}</while>");
    let run = |page| {
        engine.session().with_host(Arc::new(Versions::default())).render(&Page::new("page", page))
    };
    assert_eq!(run(page("")).unwrap(), "");
    assert_eq!(
        run(page("<array-append <get-var a> all>")).unwrap_err().kind(),
        ErrorKind::MemoryLimit
    );
}

#[test]
fn a_file_is_parsed_again_for_another_path_of_the_site() {
    struct Linking;
    impl Host for Linking {
        fn files(&self) -> &dyn Files {
            self
        }
    }
    impl Files for Linking {
        fn read(&self, _: &std::path::Path, _: usize) -> Result<Vec<u8>, HostError> {
            Ok("![](/b.jpg)".into())
        }

        fn fingerprint(&self, _: &std::path::Path) -> Option<u64> {
            Some(1)
        }
    }
    for base in ["/one", "", "/two"] {
        let page = format!("<set-var mhtml::base-url={base}/><load-data a.md a><get-var a.html>");
        let html = ENGINE.session().with_host(Arc::new(Linking)).render(&Page::new("page", page));
        assert_eq!(html.unwrap(), format!("<p><img src=\"{base}/b.jpg\" alt=\"\" /></p>\n"));
    }
}

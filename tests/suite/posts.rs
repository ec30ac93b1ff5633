//! Posts as Jekyll, Hugo and Zola have them.

use std::sync::Arc;

use mhtml_eval::{MemoryHost, Page, Result};

use crate::support::ENGINE;

/// The output and the warnings of a page. The names of the `files` start in `_posts`.
fn run(files: &[(&str, &str)], page: &str) -> Result<(String, Vec<String>)> {
    let path = |name: &str| name.strip_prefix("../").map_or(format!("_posts/{name}"), String::from);
    let host =
        files.iter().fold(MemoryHost::default(), |host, (name, text)| host.file(path(name), *text));
    let mut session = ENGINE.session().with_host(Arc::new(host));
    let output = session.render(&Page::new("page", page))?;
    Ok((output, session.take_warnings().iter().map(ToString::to_string).collect()))
}

/// The value of an expression for each post `p`, with `|` after each.
fn each(files: &[(&str, &str)], keywords: &str, shown: &str) -> Result<String> {
    let page =
        format!("<load-posts /_posts all {keywords}><foreach p all><$ raw({shown})>|</foreach>");
    let (output, warnings) = run(files, &page)?;
    assert_eq!(warnings, [""; 0]);
    Ok(output.replace('"', "'").replace('\n', ""))
}

/// The same for one post, which has a date in its name.
#[track_caller]
fn one(text: &str, shown: &str) -> String {
    each(&[("2021-04-09-a.md", text)], "", shown).unwrap().trim_end_matches('|').into()
}

fn yaml(lines: &str) -> String {
    format!("---\n{lines}\n---\nText.")
}

fn toml(lines: &str) -> String {
    format!("+++\n{lines}\n+++\nText.")
}

#[test]
fn what_holds_a_post_back() {
    let held = [
        "draft: true",
        "Draft: Yes",
        "DRAFT: 'on'",
        "draft: 1",
        "draft: no\nDraft: true",
        "published: false",
        "Published: No",
        "published: \"false\"",
        "published: 0",
        "headless: true",
        "build: {render: never}",
        "_build: {render: false}",
        "publishDate: 9999-01-01",
        "published: 9999-01-01",
        "expiryDate: 2001-01-01",
        "draft: true\ndate: soon",
    ];
    let others = [toml("draft = true"), toml("render = false"), "{\"draft\": true}\n".into()];
    for text in held.map(yaml).into_iter().chain(others) {
        for saved in [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            let files = [("2021-04-09-a.md", &*saved)];
            for keywords in ["", "drafts=false", "drafts=No", "drafts=0", "drafts=<$ false>"] {
                assert_eq!(each(&files, keywords, "p.slug").unwrap(), "", "{text}");
            }
            assert_eq!(each(&files, "drafts=true", "p.draft").unwrap(), "true|", "{text}");
        }
    }
    for lines in [
        "draft: false",
        "draft: no",
        "draft: Off",
        "draft: \"false\"",
        "draft: 0",
        "draft:",
        "published: true",
        "published: yes",
        "published:",
        "published: 2001-01-01",
        "date: 9999-01-01",
        "expiryDate: 9999-01-01",
        "extra: {draft: true}",
    ] {
        assert_eq!(one(&yaml(lines), "'draft' if p.draft else 'shown'"), "shown", "{lines}");
    }
    assert!(each(&[("_a", "")], "drafts=maybe", "p").unwrap_err().message().contains("`maybe`"));
}

#[test]
fn a_folder_holds_back_what_is_below_it() {
    let files = [
        ("_index.md", "---\ndraft: true\n---"),
        ("2020/_index.md", "+++\nrender = false\n+++"),
        ("2021-01-01-a.MARKDOWN", ""),
        ("2020/deep/2020-01-01-b.mkd", ""),
        ("_drafts/c.md", ""),
        ("../_drafts/d/index.md", ""),
        ("hugo/_index.md", "---\ncascade:\n  - draft: true\n---"),
        ("hugo/e.md", ""),
        ("zola/_index.md", "+++\ndraft = true\n+++"),
        ("zola/old/f.md", ""),
        ("_notes/g.md", ""),
        (".h.md", ""),
    ];
    assert_eq!(each(&files, "", "p.slug").unwrap(), "a|b|");
    let all = each(&files, "drafts=true", "p.slug ~ p.draft").unwrap();
    assert_eq!(all, "a|b|etrue|ftrue|ctrue|dtrue|");
}

#[test]
fn dates_in_front_matter_and_in_names() {
    for (text, date) in [
        (yaml("date: 2024-03-09 10:00:00 +0100"), "2024-03-09T10:00:00+01:00"),
        (yaml("date: 2024-03-09 10:00:00.000000000 -03:30"), "2024-03-09T10:00:00-03:30"),
        (yaml("date: 2024-03-09 10:00:00 +0100 CET"), "2024-03-09T10:00:00+01:00"),
        (yaml("date: '2024-03-09 10:00'"), "2024-03-09T10:00:00"),
        (yaml("Date: 2024-3-9"), "2024-03-09"),
        (yaml("date: 09 Mar 2024"), "2024-03-09"),
        (yaml("date: Sat, 09 Mar 2024 10:00:00 GMT"), "2024-03-09T10:00:00+00:00"),
        (yaml("date:\npublishDate: 2024-03-09\nlastmod: 2025-01-01"), "2024-03-09"),
        (yaml("lastmod: 2025-01-01"), "2021-04-09"),
        (toml("date = 2024-03-09T10:00:00.5Z"), "2024-03-09T10:00:00+00:00"),
        (toml("date = 2024-03-09 10:00:00"), "2024-03-09T10:00:00"),
    ] {
        assert_eq!(one(&text, "p.date"), date, "{text}");
    }
    for (name, found) in [
        ("2024-03-09_a.md", "2024-03-09 a "),
        ("2024-3-9-a.md", "2024-03-09 a 2024-3-9-a"),
        ("2024-03-09T10:00:00Z_a.md", "2024-03-09T10:00:00+00:00 a 2024-03-09t10-00-00z-a"),
        ("b/2024-03-09T10:00:00.25-05:00-a.md", "2024-03-09T10:00:00-05:00 a "),
        ("2024-03-09-a/index.md", "2024-03-09 a "),
        ("2024-03-09-a/index.fr.md", "2024-03-09 a-fr "),
        ("2024-03-09.md", "2024-03-09 2024-03-09 "),
        ("2024-03-09 Новый год.md", "2024-03-09 новый-год "),
        ("2024-03-09-🌊.md", "2024-03-09 1f30a "),
    ] {
        let shown = each(&[(name, "")], "", "p.date ~ ' ' ~ p.slug ~ ' ' ~ p.old-slug").unwrap();
        assert_eq!(shown, format!("{found}|"));
    }
    let files = [("a.md", &*yaml("date: 3/4/2024")), ("b.md", &*yaml("modified: 2020-01-01"))];
    assert_eq!(each(&files, "order=dmy", "p.date").unwrap(), "2024-04-03|2020-01-01|");
}

#[test]
fn the_newest_is_first_whatever_its_zone() {
    let [a, b] =
        ["2024-03-09 23:00 -0500", "2024-03-10 01:00 +0100"].map(|it| yaml(&format!("date: {it}")));
    let files = [("2023-12-1-d.md", ""), ("2023-2-1-e.md", ""), ("a.md", &*a), ("b.md", &*b)];
    assert_eq!(each(&files, "", "p.slug").unwrap(), "a|b|d|e|");
}

#[test]
fn an_error_is_on_the_line_of_the_post_that_causes_it() {
    let long = format!("title: a\ntags: [{}]", "x".repeat(256));
    for (name, text, place, words) in [
        ("a.md", yaml("title: The date: 1\n"), "2:1", "mapping values"),
        (
            "a.md",
            yaml("update: 1\nextra:\n  date: 1\nDate: 2026-11-31"),
            "5:1",
            "`2026-11-31` is not a date",
        ),
        ("a.md", toml("title = 'a'\ndate = 2026-11-31"), "3:8", "invalid date"),
        ("a.md", "{\n  \"date\": \"soon\"\n}".into(), "2:4", "`soon` is not a date"),
        ("a.md", yaml("date: 3/4/2024"), "2:1", "day or its month first"),
        ("a.md", yaml("date: 9 March"), "2:1", "is not a date"),
        ("a.md", yaml("title: a"), "1:1", "has no date"),
        ("a/index.md", String::new(), "1:1", "has no date"),
        ("2026-11-31-a.md", yaml("title: a"), "1:1", "`2026-11-31` in the name"),
        ("2026-1-1-a.md", yaml("a: 1\ndraft: maybe"), "3:1", "true or false, not `maybe`"),
        ("2026-1-1-a.md", yaml("published: flase"), "2:1", "true or false"),
        ("2026-1-1-a.md", yaml("title: [WIP]"), "2:1", "`title` must be a text"),
        ("2026-1-1-a.md", yaml("tags:\n- a: b"), "2:1", "`tags` must be texts"),
        ("2026-1-1-a.md", yaml(&long), "3:1", "too long"),
    ] {
        let error = each(&[(name, &text)], "", "p.slug").unwrap_err();
        assert_eq!(
            error.location().unwrap().to_string(),
            format!("/_posts/{name}:{place}"),
            "{error}"
        );
        assert!(error.message().contains(words), "{error}");
        assert_eq!(error.chain()[0].tag(), "load-posts");
    }
}

#[test]
fn tags_in_every_form() {
    for (text, tags) in [
        (yaml("tags: garden, open source"), "['garden','open source']"),
        (yaml("Tags: garden weather"), "['garden','weather']"),
        (yaml("tags: 旅行、京都，春"), "['旅行','京都','春']"),
        (yaml("tags: 2024"), "['2024']"),
        (yaml("tags: [0, 'a, b', ~, '', [c]]"), "['0','a, b','c']"),
        (yaml("tags: [Open Source, open-source]"), "['Open Source']"),
        (yaml("tag: open source\ncategory: a b\ncategories: c d"), "['open source','c','d','a b']"),
        (yaml("tags:"), "[]"),
        (toml("tags = 'open source'"), "['open source']"),
        (toml("[taxonomies]\ntags = ['a']\ncategories = ['b']\nauthors = ['c']"), "['a','b']"),
    ] {
        assert_eq!(one(&text, "to-json(p.tags)"), tags, "{text}");
    }
    assert_eq!(one(&yaml("tags: a\ncategories: a b"), "to-json(p.categories)"), "['a','b']");

    let [a, b] = ["tags: [open source, C, 🌊]", "tags: [Open-Source, C++, 🌙]"].map(yaml);
    let page = "<load-posts _posts all tags=tags>\
                <foreach t tags><tag-slug <get-var t.key>>=<array-size t.items> </foreach>";
    let (groups, _) = run(&[("2021-01-02-a.md", &a), ("2021-01-01-b.md", &b)], page).unwrap();
    assert_eq!(groups, "open-source=2 c=1 1f30a=1 c-plus-plus=1 1f319=1 ");
}

#[test]
fn titles_and_summaries() {
    for (lines, title) in
        [("title: 0", "0"), ("title: 1.10", "1.10"), ("title: no", "no"), ("title:", "A")]
    {
        assert_eq!(one(&yaml(lines), "p.title or 'none'"), title);
    }
    assert_eq!(each(&[("2021-01-01-über-C_d.md", "")], "", "p.title").unwrap(), "Über C D|");
    for (text, summary) in [
        (yaml("description: D\nexcerpt: E\nSummary: S"), "S"),
        (yaml("description: D\nexcerpt: E\nsummary:"), "E"),
        (yaml("description: D"), "D"),
        (yaml("description: D") + "\n\nMore.\n\n<!--more-->\nRest.", "Text. More."),
        (yaml("excerpt_separator: '@@'") + "\n\nMore.\n\n@@\nRest.", "Text. More."),
        (yaml("excerpt_separator: ''"), "Text."),
    ] {
        assert_eq!(one(&text, "p.summary"), summary, "{text}");
    }
    assert_eq!(one(&yaml("mood: calm"), "p.mood ~ p.words ~ p.html"), "calm1<p>Text.</p>");
}

#[test]
fn posts_of_one_slug_get_addresses_that_stay() {
    let draft = yaml("draft: true");
    let files = [
        ("2022-01-01-news.md", ""),
        ("2019-01-01-news.md", &*draft),
        ("old/2020-01-01-news.md", ""),
        ("2023-05-01-News!.md", ""),
        ("2023-06-01-news.md", ""),
    ];
    assert_eq!(each(&files[..1], "", "p.slug").unwrap(), "news|");
    let slugs = "news-2023-06-01|news-2023|news|news-2020|";
    assert_eq!(each(&files, "", "p.slug").unwrap(), slugs);
    assert_eq!(each(&files, "drafts=true", "p.slug").unwrap(), format!("{slugs}news-2019|"));

    let error =
        each(&[("2022-01-01-a.md", ""), ("2022-01-01-a.markdown", "")], "", "p").unwrap_err();
    let both = "the posts /_posts/2022-01-01-a.markdown and /_posts/2022-01-01-a.md both have";
    assert!(error.message().starts_with(both), "{error}");
}

#[test]
fn a_post_has_the_files_beside_it_but_no_source_and_none_of_another() {
    let names = [
        "2021-01-01-a/index.md",
        "2021-01-01-a/b.jpg",
        "2021-01-01-a/more/c d.pdf",
        "2021-01-01-a/index.md~",
        "2021-01-01-a/index.md.bak",
        "2021-01-01-a/notes.md",
        "2021-01-01-a/index.html",
        "2021-01-01-a/e.mhtml",
        "2021-01-01-a/.DS_Store",
        "2021-01-01-a/_raw/f.jpg",
        "2021-01-01-a/next/g.jpg",
        "loose.jpg",
    ];
    let mut files = Vec::from(names.map(|name| (name, "")));
    files.push(("2021-01-01-a/next/index.md", "---\ndraft: true\n---"));
    let assets = "[{'name':'b.jpg','file':'/_posts/2021-01-01-a/b.jpg'},\
                  {'name':'more/c d.pdf','file':'/_posts/2021-01-01-a/more/c d.pdf'}]|";
    assert_eq!(each(&files, "", "to-json(p.assets)").unwrap(), assets);

    let files = [("_a", ""), ("../_drafts/b/index.md", ""), ("../_drafts/b/c.jpg", "")];
    assert_eq!(each(&files, "drafts=true", "p.assets[0].file").unwrap(), "/_drafts/b/c.jpg|");
}

#[test]
fn a_link_to_the_file_of_a_post_leads_to_its_page() {
    let moved = yaml("slug: là\ndate: 2020-01-01");
    for (link, target) in [
        ("x/b.md#c", "../b/#c"),
        ("../_posts/y/b.md", "../b-2020/"),
        ("@/blog/y/b.md", "../b-2020/"),
        ("{% post_url 2020-01-01-c %}", "../c/"),
        ("{{ site.baseurl }}{% link _posts/2020-01-01-c.md %}", "../c/"),
        ("{{< ref \"/posts/d\" >}}", "../la/"),
        ("{{% relref path=\"d/index.md#e\" %}}", "../la/#e"),
    ] {
        let (text, [old, new]) =
            (format!("[a]({link})"), ["2019", "2020"].map(|it| yaml(&format!("date: {it}-01-01"))));
        let files = [
            ("2021-01-01-a.md", &*text),
            ("x/b.md", &old),
            ("y/b.md", &new),
            ("2020-01-01-c.md", ""),
            ("d/index.md", &moved),
        ];
        let all = each(&files, "", "p.html").unwrap();
        assert!(all.starts_with(&format!("<p><a href='{target}'>a</a></p>|")), "{link}: {all}");
    }
    for link in ["none.md", "https://a.example/2021-04-09-a.md"] {
        assert_eq!(
            one(&format!("[a]({link})"), "p.html"),
            format!("<p><a href='{link}'>a</a></p>")
        );
    }
}

#[test]
fn liquid_and_shortcodes() {
    for (text, html) in [
        ("![]({{site.url}}{{ site.baseurl }}/a.jpg){: .b }", "<p><img src='/a.jpg' alt='' /></p>"),
        (
            "[a]({{ site.baseurl }}) [b]({{ 'b/' | absolute_url }})",
            "<p><a href='/'>a</a> <a href='/b/'>b</a></p>",
        ),
        (
            "{% highlight text %}\n*a* {{ site.url }}\n{% endhighlight %}",
            "<pre><code class='language-text'>*a* {{ site.url }}</code></pre>",
        ),
        ("a {%- comment -%} b\n{% if %}{% endcomment %}c", "<p>ac</p>"),
        (
            "`{% raw %}{{ a }}{% endraw %}` {% raw %}{% b %}{% endraw %}",
            "<p><code>{{ a }}</code> {% b %}</p>",
        ),
        (
            "`{% raw %}` `{% endraw %}` `{{< ref a >}}`",
            "<p><code>{% raw %}</code> <code>{% endraw %}</code> <code>{{&lt; ref a &gt;}}</code></p>",
        ),
        ("a\n\n* TOC\n{:toc}\n\n{:b 1} {{ c }} {{", "<p>a</p><p>{:b 1} {{ c }} {{</p>"),
        (
            "{{< figure src=\"a b.jpg\"\n  title=\"C\" >}}",
            "<p><img src='a%20b.jpg' alt='C' /> C</p>",
        ),
    ] {
        assert_eq!(one(text, "p.html"), html);
    }
    assert!(
        one("{{< youtube a1 >}}", "p.html")
            .contains("<a href='https://www.youtube.com/watch?v=a1'>")
    );
}

#[test]
fn what_cannot_be_published_as_it_was_meant_is_an_error_in_its_post() {
    let place = |name, text: &str, keywords| {
        let error = each(&[(name, text)], keywords, "p.slug").unwrap_err();
        error.location().unwrap().to_string()
    };
    for tag in ["{% include a.html %}", "{{ note(b) }}", "{{note(b=\"c\")}}", "{{ page.title }}"] {
        let text = format!("{{% comment %}}\n\n{{% endcomment %}}\n{tag}");
        assert_eq!(place("2021-01-01-a.md", &text, ""), "/_posts/2021-01-01-a.md:4:1");
        let draft = format!("{}\n{text}", yaml("draft: true"));
        assert_eq!(each(&[("c.md", &draft)], "", "p.slug").unwrap(), "");
        assert_eq!(place("c.md", &draft, "drafts=true"), "/_posts/c.md:8:1");
    }
    assert_eq!(place("2021-01-02-b.html", "", ""), "/_posts/2021-01-02-b.html:1:1");
    assert_eq!(each(&[("_2021-01-02-b.html", "")], "", "p.slug").unwrap(), "");
    assert_eq!(one(r"\frac{{f(x)}}{2}", "p.html"), r"<p>\frac{{f(x)}}{2}</p>");
}

#[test]
fn an_unsafe_link_is_a_warning_in_its_post_unless_that_is_a_draft() {
    let text = "{% comment %}\n\n{% endcomment %}\n\n\n[c](javascript:c)";
    let files = [("2021-01-01-a.md", text), ("c.md", &(yaml("draft: true") + text))];
    let (_, warnings) = run(&files, "<load-posts /_posts all>").unwrap();
    let places = Vec::from_iter(warnings.iter().map(|it| it.split(": ").next().unwrap()));
    assert_eq!(places, ["/_posts/2021-01-01-a.md:6:1"]);
}

#[test]
fn a_mark_that_is_missing_is_pointed_out() {
    let load = |text| run(&[("2021-04-09-a.md", text)], "<load-posts /_posts all>");
    assert!(load("title: A\ndraft: true\n---\nText.").unwrap_err().message().contains("no `---`"));
    assert_eq!(load("Note: a heading\n---\n\ntitle: prose").unwrap().1, [""; 0]);
    for text in ["A\n\n{% highlight sh %}\nls\n\nB", "A\n\n{{% notice %}}"] {
        assert!(load(text).unwrap_err().to_string().contains("a.md:3:"), "{text}");
    }
}

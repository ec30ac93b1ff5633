//! The matcher against a model that tries every way through a pattern.

use std::time::Duration;

use mhtml_eval::{ErrorKind, Limits, Page, Text};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINE, render, render_with_data, seeded};

fn check_pattern(pattern: &str) -> mhtml_eval::Result<()> {
    let mut session = ENGINE.session();
    session.set("p", Text::data(pattern))?;
    session.run(&Page::new("page", "<match x <get-var p>>"))
}

/// Alternatives, each a sequence.
type Branches = Vec<Vec<Node>>;

#[derive(Debug, Clone)]
enum Node {
    /// How it is written, and which characters of a subject it matches.
    Set(&'static str, &'static str),
    Edge(&'static str),
    Group(Branches),
    Repeat(Box<Node>, Count),
}

type Count = (&'static str, usize, usize);

const SUBJECT: &str = "[aaabbé \n]{0,9}";

const SETS: &[(&str, &str)] = &[
    ("a", "a"),
    ("a", "a"),
    ("b", "b"),
    ("é", "é"),
    (" ", " "),
    (".", "abé \n"),
    ("[a-b]", "ab"),
    ("[^a]", "bé \n"),
    ("\\s", " \n"),
];
const EDGES: &[&str] = &["^", "$", "\\b", "\\B", "\\<", "\\>"];
const COUNTS: &[Count] =
    &[("*", 0, 99), ("+", 1, 99), ("?", 0, 1), ("{2}", 2, 2), ("{,2}", 0, 2), ("{0}", 0, 0)];

fn branches(node: impl Strategy<Value = Node>) -> impl Strategy<Value = Branches> {
    prop::collection::vec(prop::collection::vec(node, 0..4), 1..4)
}

fn patterns() -> impl Strategy<Value = Branches> {
    let repeated = |node: BoxedStrategy<Node>| {
        (node, prop::collection::vec(select(COUNTS), 0..3)).prop_map(|(node, counts)| {
            counts.into_iter().fold(node, |node, count| Node::Repeat(Box::new(node), count))
        })
    };
    let set = || select(SETS).prop_map(|(written, members)| Node::Set(written, members)).boxed();
    let leaf =
        prop_oneof![4 => set(), 3 => repeated(set()), 1 => select(EDGES).prop_map(Node::Edge)];
    branches(leaf.prop_recursive(2, 8, 2, move |inner| {
        let group = branches(inner).prop_map(Node::Group).boxed();
        prop_oneof![2 => group.clone(), 1 => repeated(group)]
    }))
}

fn written(branches: &Branches) -> String {
    Vec::from_iter(branches.iter().map(|it| String::from_iter(it.iter().map(Node::written))))
        .join("|")
}

/// An offset in the subject, and where the groups lie on the way there.
#[derive(Clone, Copy, Default)]
struct Way {
    at: usize,
    groups: [Option<(usize, usize)>; 10],
}

impl Node {
    fn written(&self) -> String {
        match self {
            Self::Set(text, _) | Self::Edge(text) => text.to_string(),
            Self::Group(branches) => format!("({})", written(branches)),
            // A `?` after another repeat would be taken for a lazy one.
            Self::Repeat(node, ("?", ..)) if matches!(**node, Self::Repeat(..)) => {
                node.written() + "{0,1}"
            }
            Self::Repeat(node, (count, ..)) => node.written() + count,
        }
    }

    fn can_be_empty(&self) -> bool {
        match self {
            Self::Set(..) => false,
            Self::Edge(_) => true,
            Self::Group(branches) => branches.iter().any(|it| it.iter().all(Self::can_be_empty)),
            Self::Repeat(node, (_, least, _)) => *least == 0 || node.can_be_empty(),
        }
    }

    /// Groups are not defined where what is repeated can match nothing.
    fn defines_groups(&self) -> bool {
        match self {
            Self::Group(branches) => branches.iter().flatten().all(Self::defines_groups),
            Self::Repeat(node, _) => !node.can_be_empty() && node.defines_groups(),
            _ => true,
        }
    }

    fn groups(&self) -> usize {
        match self {
            Self::Group(branches) => 1 + branches.iter().flatten().map(Self::groups).sum::<usize>(),
            Self::Repeat(node, _) => node.groups(),
            _ => 0,
        }
    }

    /// The preferred way to each offset that it can reach, best first. Its first group is `number`.
    fn ways(&self, subject: &[char], from: Way, number: usize) -> Vec<Way> {
        let mut ways = match self {
            Self::Set(_, members) => {
                let next = subject.get(from.at).filter(|&&it| members.contains(it));
                Vec::from_iter(next.map(|_| Way { at: from.at + 1, ..from }))
            }
            Self::Edge(edge) => Vec::from_iter(is_edge(edge, subject, from.at).then_some(from)),
            Self::Group(branches) => group_ways(branches, subject, from, number),
            Self::Repeat(_, (_, _, 0)) => vec![from],
            Self::Repeat(node, (count, least, most)) => {
                let rest = Self::Repeat(node.clone(), (count, least.saturating_sub(1), most - 1));
                let once = node.ways(subject, from, number).into_iter();
                let once = once.filter(|way| *least > 0 || way.at > from.at);
                let more = once.flat_map(|way| rest.ways(subject, way, number));
                more.chain((*least == 0).then_some(from)).collect()
            }
        };
        let mut reached = vec![false; subject.len() + 1];
        ways.retain(|way| !std::mem::replace(&mut reached[way.at], true));
        ways
    }
}

fn group_ways(branches: &Branches, subject: &[char], from: Way, number: usize) -> Vec<Way> {
    let (mut all, mut inner) = (Vec::new(), number + 1);
    for branch in branches {
        let mut ways = vec![from];
        for node in branch {
            ways = ways.into_iter().flat_map(|way| node.ways(subject, way, inner)).collect();
            inner += node.groups();
        }
        all.extend(ways);
    }
    for way in all.iter_mut().filter(|_| number < 10) {
        way.groups[number] = Some((from.at, way.at));
    }
    all
}

fn is_edge(edge: &str, subject: &[char], at: usize) -> bool {
    let is_word = |character: Option<&char>| character.is_some_and(|it| it.is_alphabetic());
    let (before, after) = (is_word(subject[..at].last()), is_word(subject.get(at)));
    match edge {
        "^" => at == 0,
        "$" => at == subject.len(),
        "\\b" => before != after,
        "\\B" => before == after,
        "\\<" => !before && after,
        _ => before && !after,
    }
}

/// The groups of the leftmost-longest match from `from` on, as far as the highest that took part.
fn model(pattern: &Node, subject: &[char], from: usize) -> Option<Vec<Option<(usize, usize)>>> {
    let longest = |at| {
        pattern.ways(subject, Way { at, ..Way::default() }, 0).into_iter().max_by_key(|it| it.at)
    };
    let groups = (from..=subject.len()).find_map(longest)?.groups;
    Some(groups[..=groups.iter().rposition(Option::is_some)?].to_vec())
}

fn check_replacing(branches: Branches, subject: &str) -> Result<(), TestCaseError> {
    let (source, pattern) = (written(&branches), Node::Group(branches));
    let (characters, mut wanted, mut at) = (Vec::from_iter(subject.chars()), String::new(), 0);
    let next = |from| {
        let mut matches =
            (from..=characters.len()).filter_map(|at| model(&pattern, &characters, at)?[0]);
        matches.find(|(start, end)| start < end)
    };
    while let Some((start, end)) = next(at) {
        wanted.extend([&characters[at..start], &['['], &characters[start..end], &[']']].concat());
        at = end;
    }
    wanted.extend(&characters[at..]);
    let page = r#"<subst-in-string <get-var s> <get-var p> "[\\0]">"#;
    let found = render_with_data(page, &[("s", subject), ("p", &source)]);
    prop_assert_eq!(found, wanted, "{:?}", source);
    Ok(())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_match_and_its_groups_are_the_models(
        branches in patterns(),
        subjects in prop::collection::vec(SUBJECT, 4),
    ) {
        let (source, pattern) = (written(&branches), Node::Group(branches));
        for subject in subjects {
            let page = "<match <get-var s> <get-var p>>|<match <get-var s> <get-var p> package=m>|\
                        <get-var m::start[]>|<get-var m::end[]>";
            let output = render_with_data(page, &[("s", &subject), ("p", &source)]);
            let fields = Vec::from_iter(output.split('|'));
            let offsets = |field: usize| fields[field].lines().map(|it| it.parse::<usize>().ok());
            let mut found = Vec::from_iter(offsets(2).zip(offsets(3)).map(|(a, b)| a.zip(b)));
            let mut wanted = model(&pattern, &Vec::from_iter(subject.chars()), 0).unwrap_or_default();
            if !pattern.defines_groups() {
                found.truncate(1);
                wanted.truncate(1);
            }
            prop_assert_eq!(fields[0].is_empty(), wanted.is_empty(), "{:?} in {:?}", source, subject);
            prop_assert_eq!(found, wanted, "{:?} in {:?}", source, subject);
        }
    }

    #[test]
    fn replacing_is_the_models(branches in patterns(), subject in SUBJECT) {
        check_replacing(branches, &subject)?;
    }

    /// Long runs make a search pass over false starts.
    #[test]
    fn replacing_a_row_of_runs_is_the_models(
        runs in prop::collection::vec((select(SETS), select(COUNTS)), 1..6),
        subject in "[aaabbé \n]{10,70}",
    ) {
        let run = |((set, members), count)| Node::Repeat(Box::new(Node::Set(set, members)), count);
        check_replacing(vec![runs.into_iter().map(run).collect()], &subject)?;
    }

    /// So the translator leaves nothing for the parser of `regex` to refuse.
    #[test]
    fn a_short_pattern_is_accepted_or_called_malformed(source in r"[-\[\[\]\]^$(){}|*+?.,:=&~#\\a1<é ]{0,9}") {
        if let Err(error) = check_pattern(&source) {
            prop_assert!(error.message().starts_with("malformed regular expression"), "{}", error);
        }
    }

    #[test]
    fn a_character_in_brackets_is_only_itself(listed in "[ -,.-Z\\\\_-~]{1,6}", character in "[ -~]") {
        let output = render_with_data("<match <get-var c> \"[<get-var l>]\">", &[("c", &character), ("l", &listed)]);
        prop_assert_eq!(output == "true", listed.contains(&character));
    }
}

fn extract(subject: &str, pattern: &str) -> String {
    let page = "<match <get-var s> <get-var p> action=extract>";
    render_with_data(page, &[("s", subject), ("p", pattern)])
}

#[test]
fn what_is_syntax_only_to_the_regex_crate_is_ordinary() {
    for (pattern, subject, wanted) in [
        ("a{1,2}+", "aaa", "aaa"),
        ("[:alpha:]+", "xhal:", "hal:"),
        ("[a&&b]+", "a&b", "a&amp;b"),
        ("[a~~b]+", "a~b", "a~b"),
        ("[+--]+", "a+,-", "+,-"),
        ("[[a]+", "b[a", "[a"),
        (r"[\q]+", r"1\q", r"\q"),
        (r"[/\]+", r"a/\", r"/\"),
        (r"\b\{start}", "a{start}", "{start}"),
        (r"\s", "\u{a0}\u{b}", "\u{b}"),
        ("a #b", "a #b", "a #b"),
    ] {
        assert_eq!(extract(subject, pattern), wanted, "{pattern}");
    }
}

#[test]
fn alternatives_that_start_alike_keep_their_order() {
    assert_eq!(render(r#"<subst-in-string ab "(a*ab|a*c?)(b?)" "\\1-\\2">"#), "ab-");
}

#[test]
fn each_class_is_the_same_in_a_pattern_and_as_a_test() {
    let characters = String::from_iter(('\0'..'\u{180}').chain(['ǅ', 'Ⅷ', '٣', '\u{2028}', '字']));
    for class in
        "alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split(' ')
    {
        let each = |test: String| {
            let page = format!("<string-to-array <get-var s> all><foreach c all>{test},</foreach>");
            render_with_data(&page, &[("s", &characters)])
        };
        let by_pattern = each(format!("<match <get-var c> \"[[:{class}:]]\">"));
        assert!(by_pattern.contains("true"));
        assert_eq!(by_pattern, each(format!("<char::isclass? <get-var c> {class}>")), "{class}");
    }
}

#[test]
fn a_pattern_beyond_the_limits_is_too_big() {
    let nested = |depth| "(".repeat(depth) + &")".repeat(depth);
    assert!(check_pattern(&nested(240)).is_ok());
    for source in [
        nested(50_000),
        format!("a{}", "*".repeat(50_000)),
        "a".repeat(1 << 20),
        r"\w".repeat(50_000),
        "(a{32767}){32767}".to_owned(),
    ] {
        assert!(check_pattern(&source).unwrap_err().message().contains("too big"));
    }
}

#[test]
fn a_match_is_found_at_every_offset() {
    for offset in 0..80 {
        assert_eq!(extract(&("-".repeat(offset) + "ab=12;-"), "[a-z]+=[0-9]+;"), "ab=12;");
    }
}

#[test]
fn the_largest_count_is_matched() {
    assert_eq!(extract(&"a".repeat(32768), "^a{32767}").len(), 32767);
}

#[test]
fn false_starts_do_not_hide_a_later_match() {
    assert_eq!(extract(&("a".repeat(100_000) + "caab"), "a+b"), "aab");
}

#[test]
fn one_long_search_stops_at_the_time_limit() {
    let limits = Limits::default().timeout(Duration::from_millis(200));
    let engine = mhtml_stdlib::builder().limits(limits).build();
    for call in [r#"match <get-var s> "(.{99}){99}b""#, r#"subst-in-string <get-var s> "a|a*b""#] {
        let mut session = engine.session();
        session.set("s", mhtml_eval::Text::data(&"a".repeat(10 << 20))).unwrap();
        let error = session.render(&Page::new("slow", format!("<{call}>"))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TimeLimit);
    }
}

#[test]
fn an_escape_means_what_it_does_elsewhere_with_one_backslash_or_two() {
    for (pattern, subject, wanted) in [
        (r"\d+", "ab12", "12"),
        (r"\D+", "1d2", "d"),
        (r"\S+\s\w+\W", " a-b c_d. e", "a-b c_d."),
        (r"\bcat\B.", "scats cat catx", "catx"),
        (r"a\.b", "axb a.b", "a.b"),
        (r"[\d\s]+", "d1 2s", "1 2"),
        (r"[^\W\d]+", "1é_-", "é_"),
        (r"[\w-.]+", "!a-b.c!", "a-b.c"),
        (r"[a\-c\.]+", "ba-c.", "a-c."),
        (r"\(\d{3}\) \$\d\+", "(555) $5+", "(555) $5+"),
        (r"\[[^\]]*\]", "a[b]c]", "[b]"),
    ] {
        for pattern in [pattern.to_owned(), pattern.replace('\\', r"\\")] {
            let page = format!(
                "<set-var p=\"{pattern}\"><match \"{subject}\" \"{pattern}\" action=extract>|\
                 <match \"{subject}\" <get-var p> action=extract>"
            );
            assert_eq!(crate::support::render(&page), format!("{wanted}|{wanted}"), "{pattern}");
        }
    }
    assert_eq!(crate::support::render(r#"<subst-in-string ab "(a)(b)" "\2\1">"#), "ba");
}

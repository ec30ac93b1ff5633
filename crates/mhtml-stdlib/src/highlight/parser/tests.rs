//! syntect's own parser says what is right.

use syntect::parsing::{ParseState, ScopeStack};

use super::*;

/// Every grammar below reads every sample, so that most of what it meets is unexpected.
const SAMPLES: [&str; 8] = [
    "/// Größe\n#[derive(Debug)]\npub fn pier<'a>(n: &'a [u8]) -> Option<u32> {\n    \
     let s = r##\"a\"# b\"##; /* x /* y */ z */\n    n.iter().map(|it| 0x1f..=*it).sum::<_>()\n}\n",
    "@cached\nclass Tide(Base):\n    \"\"\"High\n    water.\"\"\"\n    def at(self, h=1.5e3):\n        \
     return f'{h!r:>{w}}é' if h else rb'\\d+' % [x for x in y]  # 潮\n",
    "export const f = async ({ a, b = 2 }) => {\n  // c\n  const r = /[/]+/gi.test(`x${a / b}y`);\n  \
     return <Quay n={r ?? 1}>ok</Quay>;\n};\nclass A extends B { static #n = 1n }",
    "for f in *.txt; do\n  cat <<-'E.F' | grep \"${f%.*} $(date)\" >&2\n\tEOF $x\n\tE.F\n  \
     case $1 in a|b) echo $((1 + 2));; esac\ndone\n",
    "<!DOCTYPE html>\n<style>a:hover { color: #fa0 /* </b> */ }</style>\n<p onclick=\"go('x')\">&amp;\n\
     <script>if (a < b) { s = \"</script>\n<?php echo \"$a[0]\", <<<T\nx\nT;\n?> <!-- -->\n",
    "# Ferry\n\n> *One* **two** `three` [a](b \"c\")\n\n1. x\n   - y\n\n```rust\nlet a = 1;\n```\n\n\
     | a | b |\n|---|---|\n",
    "---\nport: &p {name: \"Ellen\", n: [1, ~]}\nnote: |\n  text\n   more\nto: *p # c\n[table]\nk = 'v'\n",
    "#include <stdio.h>\n#define M(x) \\\n  ((x) + 1)\ntemplate <class T> struct S { int f(T *p) const; };\n\
     SELECT a, 'b''c' FROM t WHERE n >= 2; -- d\r\nputs %w[a b], :s, <<~X\n  #{y}\nX\n",
];

const LANGUAGES: &str = "rs py js tsx sh html php md yaml toml cpp rb sql css json go java pl diff";

/// The scopes of each byte of a line.
fn scopes_in(
    line: &str,
    changes: impl IntoIterator<Item = ScopeChange>,
    stack: &mut ScopeStack,
) -> Vec<Vec<Scope>> {
    let mut all = Vec::new();
    for (at, change) in changes.into_iter().chain([(line.len(), ScopeStackOp::Noop)]) {
        all.resize(at.max(all.len()), stack.as_slice().to_vec());
        stack.apply(&change).unwrap();
    }
    all
}

#[test]
fn each_byte_gets_the_scopes_that_syntect_gives_it() {
    for language in LANGUAGES.split(' ') {
        let grammar = GRAMMARS.find_syntax_by_token(language).unwrap();
        for sample in SAMPLES {
            let (mut ours, mut theirs) =
                (ScopeParser::new(grammar).unwrap(), ParseState::new(grammar));
            let (mut our_stack, mut their_stack) = (ScopeStack::new(), ScopeStack::new());
            for line in sample.split_inclusive('\n') {
                let expected = theirs.parse_line(line, &GRAMMARS).unwrap();
                assert_eq!(
                    scopes_in(line, ours.parse(line).unwrap(), &mut our_stack),
                    scopes_in(line, expected, &mut their_stack),
                    "{language}: {line}"
                );
            }
        }
    }
}

#[test]
fn every_grammar_has_a_start() {
    for grammar in GRAMMARS.syntaxes() {
        assert!(ScopeParser::new(grammar).is_some(), "{}", grammar.name);
    }
}

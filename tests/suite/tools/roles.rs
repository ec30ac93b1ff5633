//! The checker follows a distribution's own tags by their declarations, and not by their names.

use mhtml_eval::{
    Access, ArgumentRole, DefinitionKind, Engine, Error, Gives, Role, Section, Tag, Value,
};

use super::{of_fragment, report};

const fn simple(name: &'static str, signature: &'static str) -> Tag {
    Tag::simple(name, signature, |_| Ok(Value::EMPTY))
}

const OWN: Section = Section::new(
    "own",
    &[
        Tag::container("component", "NAME [PARAMETER...]", |_| Ok(Value::EMPTY))
            .role(Role::Defines(DefinitionKind::Container)),
        simple("partial", "FILE").role(Role::Includes),
        simple("include", "TOPPING"),
        simple("grep", "PATTERN"),
        simple("send", "TEXT error=")
            .argument_roles(&[
                ("TEXT", ArgumentRole::Value),
                ("error=", ArgumentRole::Name(Access::Sets)),
            ])
            .gives(Gives::Status),
        simple("fetch-into", "VAR"),
        simple("glob", "PATTERN").role(Role::Matches(|pattern| {
            if pattern.contains("***") { Err(Error::new("too many stars")) } else { Ok(()) }
        })),
    ],
);

fn findings(engine: &Engine, page: &str) -> Vec<String> {
    let report = report(engine, page, [("cards.mhtml", "<component card title>%body</component>")]);
    of_fragment(&report).map(|finding| finding.message().to_owned()).collect()
}

#[test]
fn a_role_belongs_to_a_declaration() {
    let engine = mhtml_stdlib::builder().section(OWN).build();
    for (page, expected) in [
        ("<component card title>%body</component><card a>b</card>", &[][..]),
        ("<component card title>%body</component><card a>b", &["unclosed container <card>"]),
        (
            "<partial cards.mhtml><card a b>c</card>",
            &["<card> takes at most 1 argument, but has 2"],
        ),
        ("<partial gone.mhtml>", &["cannot find the file `gone.mhtml`"]),
        ("<include olives>", &[]),
        ("<glob (*> <glob ***>", &["too many stars"]),
    ] {
        assert_eq!(findings(&engine, page), expected, "{page}");
    }
    assert_eq!(findings(&engine, "<grep (a>"), findings(&engine, "<match a (a>"));
}

#[test]
fn so_do_the_roles_of_arguments() {
    let engine = mhtml_stdlib::builder().section(OWN).build();
    for (page, expected) in [
        ("<if <send hello error=why> sent <get-var why>><fetch-into rows><get-var rows>", &[][..]),
        ("<send hello>", &["<send> gives `true`, which is printed here"]),
        ("<if <send hello error=why> sent <get-var wyh>>", &["nothing sets `wyh`"]),
        (
            "<set-var note=a><if <send note>>",
            &["this is the word `note`, and not the value of that variable"],
        ),
    ] {
        let report = report(&engine, page, []);
        assert_eq!(
            Vec::from_iter(report.findings().iter().map(Error::message)),
            expected,
            "{page}"
        );
    }
}

#[test]
fn a_pattern_is_checked_in_a_build_without_match() {
    assert_eq!(findings(&super::slim(&["flow-control"]), "<match-case a=(b c>").len(), 1);
}

#[test]
fn a_function_of_the_program_is_a_tag() {
    let engine = mhtml_stdlib::builder().function("avatar", |_| Ok(Value::EMPTY)).build();
    assert_eq!(findings(&engine, "<avatar a size=2><sort xs avatar>"), [""; 0]);
    assert_eq!(findings(&engine, "<avtar a>"), ["there is no tag <avtar>"]);
}

//! Changing the current package for the length of a body.

use mhtml_eval::{Call, Package, Result, Role, Tag, Value};

pub(super) const IN_PACKAGE: Tag = Tag::container("in-package", "[NAME]", in_package)
    .role(Role::InPackage("default"))
    .doc(
        "Evaluates the body with NAME as the current package. Without NAME that is `default`, and \
         the name `local` stands for a new anonymous package.",
    )
    .examples(&[(
        "<in-package galley><set-var dish=rice></in-package><get-var galley::dish>",
        "rice",
    )]);

fn in_package(call: &mut Call<'_>) -> Result<Value> {
    let package = match call.text(0)? {
        name if name.is_blank() => Package::named("default"),
        name if name.eq_ignore_ascii_case("local") => Package::ANONYMOUS,
        name => Package::parse(&name),
    };
    evaluate_body_in(call, &package)
}

pub(super) const WITH_LOCAL_PACKAGE: Tag =
    Tag::container("with-local-package", "", |call| evaluate_body_in(call, &Package::ANONYMOUS))
        .role(Role::InPackage("local"))
        .doc("Evaluates the body in a new anonymous package, whose variables end with it.")
        .examples(&[(
            "<set-var n=1><with-local-package><set-var n=2><get-var n ^::n></with-local-package> <get-var n>",
            "21 1",
        )]);

fn evaluate_body_in(call: &mut Call<'_>, package: &Package) -> Result<Value> {
    call.in_package(package, |call| call.choose(call.body()))
}

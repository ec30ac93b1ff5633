//! Passwords, as hashes that are slow to guess.

use argon2::password_hash::phc::{Output, PasswordHash, Salt};
use argon2::{Algorithm, Argon2, Params, Version};
use mhtml_eval::{ArgumentRole, Call, Error, Result, Role, Tag, Text, Value};
use unicode_normalization::UnicodeNormalization;

use super::hasher::{HashPermit, failed};
#[cfg(feature = "web")]
use super::throttle::limited;

/// The longest password, in bytes.
const LONGEST: usize = 4096;

/// A hash that a password is compared with.
struct StoredHash {
    argon2: Argon2<'static>,
    salt: Salt,
    output: Output,
}

pub(super) const HASH: Tag = Tag::simple("password::hash", "TEXT", hash)
    .argument_roles(&[("TEXT", ArgumentRole::Value)])
    .doc(
        "Gives what to store in place of the password TEXT: its Argon2id hash with a new salt, in \
         PHC form. That takes 19 MiB and some tens of milliseconds, on purpose. So one hash \
         runs for each core at a time, and others wait for their turn.\n\n\
         A password of over 4,096 bytes is an error, here and in `password::verify`. A request then \
         gets 413.",
    )
    .examples(&[("<substring <password::hash \"slack water\"> 0 10>", "$argon2id$")]);

fn hash(call: &mut Call<'_>) -> Result<Value> {
    let password = password(call)?;
    call.never_cache();
    let (argon2, salt) = (Argon2::default(), super::secret::<16>()?);
    let output = HashPermit::take(call)?.hash(call, &argon2, &forms(&password)[0], &salt)?;
    let hash = PasswordHash {
        algorithm: Algorithm::default().ident(),
        version: Some(Version::default().into()),
        params: argon2.params().try_into().map_err(failed)?,
        salt: Some(Salt::new(&salt).map_err(failed)?),
        hash: Some(output),
    };
    Ok(Text::data(&hash.to_string()).into())
}

/// The first argument.
fn password(call: &mut Call<'_>) -> Result<Text> {
    let password = call.text(0)?;
    if password.len() <= LONGEST {
        return Ok(password);
    }
    let error = Error::new(format!("the password is longer than {LONGEST} bytes"));
    #[cfg(feature = "web")]
    let error = crate::web::Rejection::too_large(error);
    Err(error)
}

/// The ways in which Unicode spells a password. A new hash is made of the first, and one that is
/// stored may be of any.
fn forms(password: &str) -> Vec<String> {
    let mut forms = vec![password.nfkc().collect()];
    for form in [password.to_owned(), password.nfc().collect(), password.nfd().collect()] {
        if !forms.contains(&form) {
            forms.push(form);
        }
    }
    forms
}

pub(super) const VERIFY: Tag = Tag::simple("password::verify", "TEXT HASH account=", verify)
    .role(Role::Decides)
    .argument_roles(&[("TEXT HASH", ArgumentRole::Value)])
    .doc(
        "Gives `true` if HASH was made of the password TEXT, in whichever Unicode form that was typed. \
         A blank HASH matches nothing, and takes as long as any other, so that the time does not \
         show whether an account exists. Any other HASH that is not Argon2 is an error.\n\n\
         In a request, 10 failures in a minute for one HASH from one address end the page with 429 \
         and `Retry-After`. A blank HASH is counted in the same way, for the name in `account=` or \
         else for the other fields of the form.",
    )
    .examples(&[(
        "<set-var kept=<password::hash \"slack water\">>\
         [<password::verify \"slack water\" <get-var kept>>] [<password::verify flood <get-var kept>>]",
        "[true] []",
    )]);

fn verify(call: &mut Call<'_>) -> Result<Value> {
    let (password, written) = (password(call)?, call.text(1)?.trimmed());
    let stored = (!written.is_empty()).then(|| StoredHash::parse(&written).ok_or_else(not_argon2));
    let stored = stored.transpose()?;
    let is_right = limited(call, &password, &written, |call, turn| {
        for form in forms(&password) {
            match &stored {
                // Outputs are compared in constant time.
                Some(StoredHash { argon2, salt, output }) => {
                    if turn.hash(call, argon2, &form, salt)? == *output {
                        return Ok(true);
                    }
                }
                None => _ = turn.hash(call, &Argon2::default(), &form, &[0; 16])?,
            }
        }
        Ok(false)
    });
    is_right.map(Value::from)
}

/// Only a request has a client to limit.
#[cfg(not(feature = "web"))]
fn limited(
    call: &mut Call<'_>,
    _: &Text,
    _: &str,
    verify: impl FnOnce(&Call<'_>, &mut HashPermit) -> Result<bool>,
) -> Result<bool> {
    verify(call, &mut HashPermit::take(call)?)
}

impl StoredHash {
    fn parse(written: &str) -> Option<Self> {
        let hash = PasswordHash::new(written).ok()?;
        let algorithm = Algorithm::try_from(hash.algorithm.as_str()).ok()?;
        let version = hash.version.map_or(Ok(Version::default()), Version::try_from).ok()?;
        let argon2 = Argon2::new(algorithm, version, Params::try_from(&hash).ok()?);
        Some(Self { argon2, salt: hash.salt?, output: hash.hash? })
    }
}

/// The hash is not shown, since it may be a password that was stored as it is.
fn not_argon2() -> Error {
    Error::new("the second argument is no Argon2 hash").with_hint(
        "store what password::hash gives, or a blank for an account that has no password",
    )
}

#[cfg(test)]
mod tests {
    use argon2::{PasswordHasher, PasswordVerifier};
    use mhtml_eval::{Engine, Page};

    use super::*;

    #[test]
    fn a_stored_hash_of_a_password_as_it_was_typed_still_matches() {
        let quick = Argon2::from(Params::new(8, 1, 1, None).unwrap());
        let (composed, decomposed, mixed) =
            ("é\u{FB01}é", "e\u{301}\u{FB01}e\u{301}", "é\u{FB01}e\u{301}");
        for (stored, typed) in [(composed, decomposed), (decomposed, composed), (mixed, mixed)] {
            let hash = quick.hash_password_with_salt(stored.as_bytes(), b"sea salt").unwrap();
            let page = Page::new("page", format!("<password::verify {typed} \"{hash}\">"));
            assert_eq!(crate::builder().build().render(&page).unwrap(), "true", "{stored}");
        }
    }

    #[test]
    fn a_hash_from_the_first_release_still_matches() {
        let engine = crate::builder().build();
        for (password, hash) in [
            (
                "slack water",
                "$argon2id$v=19$m=19456,t=2,p=1$E69UeTvALtIBBhO41V8RCQ$71f6iSBBW/EA7psEY1SE6Vc0yQtAmIbTEiNbjQ0wLnI",
            ),
            (
                "mar\u{E9}e \u{FB01}ne",
                "$argon2id$v=19$m=19456,t=2,p=1$/fET/ljdNqrg9f1eK4uT3g$ycTWKqMO+7dxaHEB45abSKzJFAe3xovaGOtg8qIc0pY",
            ),
            (
                "mare\u{301}e basse",
                "$argon2id$v=19$m=19456,t=2,p=1$Dfv5t+5pZX8j50hYMPuTNw$xhNwOazP9ARFnXfS0h5OI9qMIMNcyZAbUVhtuTIKyJ4",
            ),
        ] {
            let verify = |typed| format!("[<password::verify \"{typed}\" \"{hash}\">]");
            let page = verify(password) + &verify("flood");
            assert_eq!(engine.render_str(&page).unwrap(), "[true][]", "{password}");
        }
    }

    #[test]
    fn an_engine_without_the_extension_makes_a_hash_that_others_can_verify() {
        let engine = Engine::builder().section(super::super::SECTION).build();
        let hash = engine.render_str("<password::hash ebb>").unwrap();
        assert_eq!(Argon2::default().verify_password(b"ebb", hash.as_str()), Ok(()));
    }
}

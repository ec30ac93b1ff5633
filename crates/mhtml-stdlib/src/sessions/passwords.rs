//! Passwords, as hashes that are slow to guess.

use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{self, PasswordHasher, PasswordVerifier};
use argon2::{Argon2, Params};
use mhtml_eval::{Call, Error, Result, Tag, Text, Value};
use unicode_normalization::UnicodeNormalization;

#[cfg(feature = "web")]
use super::throttle::limited;

/// The most work that a hash may ask for, in passes over a KiB. Nothing can stop it once it runs.
const MOST_WORK: u64 = 1 << 20;

/// How many times as long as a password all its forms may be together.
const MOST_GROWTH: usize = 18;

pub(super) const HASH: Tag = Tag::simple("password::hash", "TEXT", hash)
    .doc(
        "Gives what to store in place of the password TEXT: its Argon2id hash with a new salt, in \
         PHC form. That takes 19 MiB and some tens of milliseconds, on purpose.",
    )
    .examples(&[("<substring <password::hash \"slack water\"> 0 10>", "$argon2id$")]);

fn hash(call: &mut Call<'_>) -> Result<Value> {
    let password = call.text(0)?;
    let normal = &forms(call, &password)?[0];
    call.never_cache();
    Ok(Text::data(&hashed(call, normal, &super::secret::<16>()?)?.to_string()).into())
}

/// The ways in which Unicode spells a password. A new hash is made of the first, and one that is
/// stored may be of any.
fn forms(call: &Call<'_>, password: &str) -> Result<Vec<String>> {
    if password.is_ascii() {
        return Ok(vec![password.into()]);
    }
    call.reserve(password.len().saturating_mul(MOST_GROWTH))?;
    let mut forms = vec![password.nfkc().collect()];
    for form in [password.to_owned(), password.nfc().collect(), password.nfd().collect()] {
        if !forms.contains(&form) {
            forms.push(form);
        }
    }
    Ok(forms)
}

fn hashed(call: &mut Call<'_>, password: &str, salt: &[u8]) -> Result<PasswordHash> {
    prepare(call, &Params::default())?;
    let hash = Argon2::default().hash_password_with_salt(password.as_bytes(), salt);
    hash.map_err(|cause| Error::new(format!("cannot hash the password: {cause}")))
}

pub(super) const VERIFY: Tag = Tag::simple("password::verify", "TEXT HASH account=", verify)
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
    let (password, written) = (call.text(0)?, call.text(1)?.trimmed());
    let hash = (!written.is_empty()).then(|| parsed(&written)).transpose()?;
    let is_right = limited(call, &password, &written, |call| {
        for form in forms(call, &password)? {
            if matches(call, &form, hash.as_ref())? {
                return Ok(true);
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
    verify: impl FnOnce(&mut Call<'_>) -> Result<bool>,
) -> Result<bool> {
    verify(call)
}

fn parsed(written: &str) -> Result<PasswordHash> {
    let is_whole = |it: &PasswordHash| it.salt.is_some() && it.hash.is_some();
    let hash = PasswordHash::new(written).ok().filter(is_whole);
    hash.filter(|it| it.algorithm.as_str().starts_with("argon2")).ok_or_else(not_argon2)
}

fn matches(call: &mut Call<'_>, password: &str, hash: Option<&PasswordHash>) -> Result<bool> {
    let Some(hash) = hash else { return hashed(call, password, &[0; 16]).map(|_| false) };
    prepare(call, &Params::try_from(hash).map_err(|_| not_argon2())?)?;
    match Argon2::default().verify_password(password.as_bytes(), hash) {
        Ok(()) => Ok(true),
        Err(password_hash::Error::PasswordInvalid) => Ok(false),
        Err(_) => Err(not_argon2()),
    }
}

/// The hash is not shown, since it may be a password that was stored as it is.
fn not_argon2() -> Error {
    Error::new("the second argument is no Argon2 hash").with_hint(
        "store what password::hash gives, or a blank for an account that has no password",
    )
}

/// Fails unless the limits allow the work.
fn prepare(call: &mut Call<'_>, params: &Params) -> Result<()> {
    if u64::from(params.m_cost()) * u64::from(params.t_cost()) > MOST_WORK {
        return Err(Error::new("the hash asks for too much work"));
    }
    call.watch().check()?;
    call.reserve(params.block_count() << 10)
}

#[cfg(test)]
mod tests {
    use mhtml_eval::Page;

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
}

//! Passwords, as hashes that are slow to guess.

use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use argon2::{Argon2, Params};
use mhtml_eval::{Call, Error, Result, Tag, Text, Value};

/// The most work that a hash may ask for, in passes over a KiB. Nothing can stop it once it runs.
const MOST_WORK: u64 = 1 << 20;

pub(super) const HASH: Tag = Tag::simple("password::hash", "TEXT", hash)
    .doc(
        "Gives what to store in place of the password TEXT: its Argon2id hash with a new salt, in \
         PHC form. That takes 19 MiB and some tens of milliseconds, on purpose.",
    )
    .examples(&[("<substring <password::hash \"slack water\"> 0 10>", "$argon2id$")]);

fn hash(call: &mut Call<'_>) -> Result<Value> {
    let password = call.text(0)?;
    call.never_cache();
    Ok(Text::data(&hashed(call, &password, &super::secret::<16>()?)?.to_string()).into())
}

fn hashed(call: &mut Call<'_>, password: &str, salt: &[u8]) -> Result<PasswordHash> {
    prepare(call, &Params::default())?;
    let hash = Argon2::default().hash_password_with_salt(password.as_bytes(), salt);
    hash.map_err(|cause| Error::new(format!("cannot hash the password: {cause}")))
}

pub(super) const VERIFY: Tag = Tag::simple("password::verify", "TEXT HASH", verify)
    .doc(
        "Gives `true` if HASH was made of the password TEXT. A blank HASH matches nothing, and takes \
         as long as any other, so that the time does not show whether an account exists.",
    )
    .examples(&[(
        "<set-var kept=<password::hash \"slack water\">>\
         [<password::verify \"slack water\" <get-var kept>>] [<password::verify flood <get-var kept>>]",
        "[true] []",
    )]);

fn verify(call: &mut Call<'_>) -> Result<Value> {
    let (password, written) = (call.text(0)?, call.text(1)?);
    let hash = PasswordHash::new(written.trim())
        .ok()
        .filter(|it| it.algorithm.as_str().starts_with("argon2"));
    let Some((params, hash)) = hash.and_then(|hash| Some((Params::try_from(&hash).ok()?, hash)))
    else {
        if !written.is_blank() {
            // It is not shown, since it may be a password that was stored as it is.
            call.warn("this is no Argon2 hash, so no password matches it")?;
        }
        return hashed(call, &password, &[0; 16]).map(|_| Value::EMPTY);
    };
    prepare(call, &params)?;
    Ok(Argon2::default().verify_password(password.as_bytes(), &hash).is_ok().into())
}

/// Fails unless the limits allow the work.
fn prepare(call: &mut Call<'_>, params: &Params) -> Result<()> {
    if u64::from(params.m_cost()) * u64::from(params.t_cost()) > MOST_WORK {
        return Err(Error::new("the hash asks for too much work"));
    }
    call.watch().check()?;
    call.reserve(params.block_count() << 10)
}

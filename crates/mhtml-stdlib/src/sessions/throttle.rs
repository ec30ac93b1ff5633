//! Stops a client that tries one password after another.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::{IpAddr, Ipv6Addr};
use std::time::SystemTime;

use mhtml_eval::{Call, Error, ErrorKind, Package, Result, Text, excerpt};

use super::failures::{MOST_FAILURES, PasswordFailures};
use super::hasher::HashPermit;
use super::visitor::Visitor;
use crate::shared::paths::{self, INCLUDE_PREFIX};
use crate::web::Rejection;

/// Gives what `verify` gives, unless the client has failed too often at this `hash`.
pub(super) fn limited(
    call: &mut Call<'_>,
    password: &Text,
    hash: &str,
    verify: impl FnOnce(&Call<'_>, &mut HashPermit) -> Result<bool>,
) -> Result<bool> {
    if !(call.has_state::<Visitor>() && call.state::<Visitor>().is_present) {
        return verify(call, &mut HashPermit::take(call)?);
    }
    let (address, mut key) = (address(call)?, DefaultHasher::new());
    (&*paths::setting(call, INCLUDE_PREFIX)?, &address, hash).hash(&mut key);
    if hash.is_empty() {
        hash_account(call, password, &mut key)?;
    }
    admit(call, key.finish(), &address, false)?;
    let mut turn = HashPermit::take(call)?;
    // Other requests may have used up the tries while this one waited. It then costs no hash.
    admit(call, key.finish(), &address, false)?;
    let is_right = verify(call, &mut turn)?;
    // They may also have done so during the hash. This one then learns nothing.
    admit(call, key.finish(), &address, !is_right).map(|()| is_right)
}

/// Tells one missing account from another. If they shared a count, a 429 would show that a name is
/// one of them.
fn hash_account(call: &mut Call<'_>, password: &Text, key: &mut impl Hasher) -> Result<()> {
    let mut add = |name: &str| name.trim().to_lowercase().hash(key);
    if let Some(account) = call.arg("account") {
        return call.text(account).map(|it| add(&it));
    }
    for (_, field) in call.variables(&Package::named("posted"))? {
        let value = field.elements().element(0).into_text()?;
        if value.trim() != password.trim() {
            add(&value);
        }
    }
    Ok(())
}

/// The client's address as the server or the configuration has it. No header is believed, since the
/// client could send a new one with each try.
fn address(call: &mut Call<'_>) -> Result<String> {
    let names = ["env::remote_addr", "mhttpd::requester-addr"];
    let address = names.into_iter().find_map(|name| call.lookup(&name.into()));
    let address = address.unwrap_or_default().into_text()?;
    Ok(match address.trim().parse().map(|it: IpAddr| it.to_canonical()) {
        // One client has all the addresses of its network.
        Ok(IpAddr::V6(it)) => format!("{}/64", Ipv6Addr::from_bits(it.to_bits() >> 64 << 64)),
        _ => address.to_string(),
    })
}

fn admit(call: &Call<'_>, key: u64, address: &str, has_failed: bool) -> Result<()> {
    let failures = call.extension::<PasswordFailures>().ok_or_else(|| {
        Error::new("this engine has nowhere to count wrong passwords")
            .with_hint("build it with `.extension(PasswordFailures::default())`")
    })?;
    let now = call.host().clock().now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    let wait = failures.wait(key, now, has_failed).map_err(|cause| {
        Error::with_kind(ErrorKind::Io, format!("cannot count wrong passwords: {cause}"))
    })?;
    wait.map_or(Ok(()), |wait| {
        let address = excerpt(address);
        let message =
            format!("{MOST_FAILURES} wrong passwords have come from {address} in a minute");
        Err(Rejection::too_many(message, wait.as_secs_f64().ceil() as u64))
    })
}

//! Reads a `postgres://` URL, as libpq does.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use percent_encoding::percent_decode_str;

const MALFORMED: &str =
    "its URL is malformed; percent-encode any `@`, `/`, `?` or `%` in the password";

/// Where a server is, and how to log in.
#[derive(Clone)]
pub(in crate::database) struct Address {
    /// A name, an IP address, or the folder of a socket.
    pub(super) host: String,
    pub(super) port: u16,
    pub(super) user: String,
    pub(super) password: String,
    pub(super) security: Security,
    /// The authorities to trust, in place of the system's.
    pub(super) authorities: Option<PathBuf>,
    pub(super) patience: Duration,
    /// What is passed on to the server.
    pub(super) settings: Vec<(&'static str, String)>,
}

/// The `sslmode`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(super) enum Security {
    Disable,
    Prefer,
    Require,
    VerifyAuthority,
    VerifyFull,
}

impl Address {
    /// Reads what follows the scheme and its colon. An error quotes nothing that may be a password.
    pub(in crate::database) fn parse(url: &str) -> Result<Self, String> {
        let url = url.strip_prefix("//").ok_or(MALFORMED)?;
        let (authority, rest) = url.split_at(url.find(['/', '?']).unwrap_or(url.len()));
        let (path, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (login, server) = authority.rsplit_once('@').unwrap_or(("", authority));
        // A `/` or a `?` in the password has ended the authority too early.
        if path.contains('@') || (login.is_empty() && server.contains(':') && rest.contains('@')) {
            return Err(MALFORMED.into());
        }
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let (host, port) =
            server.rsplit_once(':').filter(|_| !server.ends_with(']')).unwrap_or((server, ""));
        let parts = [
            ("user", user),
            ("password", password),
            ("host", host.trim_matches(['[', ']'])),
            ("port", port),
            ("dbname", path.trim_start_matches('/')),
        ];
        let pairs =
            query.split('&').filter(|pair| !pair.is_empty()).map(|pair| pair.split_once('='));
        let mut address = Self::usual();
        for pair in parts.into_iter().filter(|(_, value)| !value.is_empty()).map(Some).chain(pairs)
        {
            let (name, value) = pair.ok_or(MALFORMED)?;
            let value = percent_decode_str(value).decode_utf8().or(Err(MALFORMED))?;
            address.set(name, value.into_owned())?;
        }
        if address.user.is_empty() {
            address.user =
                uzers::get_current_username().unwrap_or_default().to_string_lossy().into();
        }
        if address.security == Security::Require && address.authorities.is_some() {
            address.security = Security::VerifyAuthority;
        }
        Ok(address)
    }

    fn usual() -> Self {
        Self {
            host: "localhost".into(),
            port: 5432,
            user: String::new(),
            password: String::new(),
            security: Security::Prefer,
            authorities: None,
            patience: Duration::from_secs(5),
            settings: vec![("application_name", "mhtml".into())],
        }
    }

    fn set(&mut self, name: &str, value: String) -> Result<(), String> {
        match name {
            "host" if value.contains(',') => return Err("its URL may name only one host".into()),
            "host" => self.host = value,
            "port" => self.port = value.parse().or(Err(MALFORMED))?,
            "user" => self.user = value,
            "password" => self.password = value,
            "dbname" => self.settings.push(("database", value)),
            "application_name" => self.settings.push(("application_name", value)),
            "options" => self.settings.push(("options", value)),
            "connect_timeout" => {
                let seconds = value.parse().or(Err("`connect_timeout` is a number of seconds"))?;
                self.patience =
                    if seconds == 0 { Duration::MAX } else { Duration::from_secs(seconds) };
            }
            "sslmode" => self.security = Security::parse(&value)?,
            "sslrootcert" if value == "system" => self.security = Security::VerifyFull,
            "sslrootcert" => self.authorities = Some(value.into()),
            _ => {
                return Err(
                    "its URL may have only the parameters host, port, user, password, dbname, \
                    application_name, options, connect_timeout, sslmode and sslrootcert"
                        .into(),
                );
            }
        }
        Ok(())
    }

    /// The path of the server's socket, if it is reached by one.
    pub(super) fn socket(&self) -> Option<String> {
        self.host.starts_with('/').then(|| format!("{}/.s.PGSQL.{}", self.host, self.port))
    }
}

impl Security {
    fn parse(mode: &str) -> Result<Self, &'static str> {
        Ok(match mode {
            "disable" => Self::Disable,
            "allow" | "prefer" => Self::Prefer,
            "require" => Self::Require,
            "verify-ca" => Self::VerifyAuthority,
            "verify-full" => Self::VerifyFull,
            _ => {
                return Err(
                    "`sslmode` is disable, allow, prefer, require, verify-ca or verify-full",
                );
            }
        })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PostgreSQL at {}:{}", self.host, self.port)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_is_read_and_decoded() {
        let it = Address::parse("//mate:p%2Fw@d@[::1]:6543/log?sslmode=require&sslrootcert=a.pem")
            .unwrap();
        assert_eq!((&*it.user, &*it.password, &*it.host, it.port), ("mate", "p/w@d", "::1", 6543));
        assert_eq!(it.security, Security::VerifyAuthority);
        assert!(it.settings.contains(&("database", "log".into())));
        let local = Address::parse("///log?host=/run/postgresql").unwrap();
        assert_eq!(local.socket().unwrap(), "/run/postgresql/.s.PGSQL.5432");
    }

    #[test]
    fn a_malformed_url_is_refused_and_not_quoted() {
        for url in [
            "mate:secret@h",
            "//mate:12/secret@h/db",
            "//mate:1?secret@h",
            "//mate:secret",
            "//h?secret=1",
            "//h?sslmode=secret",
            "//a,secret/db",
        ] {
            assert!(!Address::parse(url).err().unwrap().contains("secret"), "{url}");
        }
    }
}

//! Reads a `postgres://` URL and the variables of the environment, as libpq does.

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use mhtml_eval::{Error, ErrorKind};
use percent_encoding::percent_decode_str;
use socket2::TcpKeepalive;
use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslMode, SslNegotiation};

use super::tls::Security;

const MALFORMED: &str =
    "its URL is malformed; percent-encode any `@`, `/`, `?` or `%` in the password";

/// A server allows a hundred unless it is told otherwise, and several of ours may share it.
const POOL_SIZE: usize = 32;

/// The parameters that the environment gives if the URL does not.
const VARIABLES: [(&str, &str); 12] = [
    ("application_name", "PGAPPNAME"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("dbname", "PGDATABASE"),
    ("host", "PGHOST"),
    ("options", "PGOPTIONS"),
    ("password", "PGPASSWORD"),
    ("port", "PGPORT"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("user", "PGUSER"),
];

/// What a server must meet for each `target_session_attrs`, from the first choice to the last.
const TARGETS: [(&str, &[Option<&str>]); 6] = [
    ("any", &[None]),
    ("read-write", &[Some("current_setting('transaction_read_only') = 'off'")]),
    ("read-only", &[Some("current_setting('transaction_read_only') = 'on'")]),
    ("primary", &[Some("NOT pg_is_in_recovery()")]),
    ("standby", &[Some("pg_is_in_recovery()")]),
    ("prefer-standby", &[Some("pg_is_in_recovery()"), None]),
];

const BINDINGS: [(&str, ChannelBinding); 3] = [
    ("disable", ChannelBinding::Disable),
    ("prefer", ChannelBinding::Prefer),
    ("require", ChannelBinding::Require),
];

/// Where a database is, and how to log in.
pub(in crate::database) struct PostgresAddress {
    pub(super) hosts: Vec<PostgresHost>,
    pub(super) conditions: &'static [Option<&'static str>],
    pub(super) login: Config,
    pub(super) security: Security,
    pub(super) patience: Duration,
    pub(super) keepalive: Option<TcpKeepalive>,
    pub(in crate::database) pool_size: usize,
}

#[derive(Clone)]
pub(super) struct PostgresHost {
    /// A name, an IP address, or the folder of a socket.
    pub(super) name: String,
    pub(super) port: u16,
}

/// The parameters that have not been read yet.
pub(super) struct Parameters(HashMap<String, String>);

impl PostgresAddress {
    /// Reads what follows the scheme and its colon. An error quotes nothing that may be a password.
    pub(in crate::database) fn parse(
        url: &str,
        environment: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, String> {
        let mut given = Parameters::of(url)?;
        for (name, variable) in VARIABLES {
            if let Some(value) = environment(variable).filter(|it| !it.is_empty()) {
                given.0.entry(name.into()).or_insert(value);
            }
        }
        let seconds = given.number("connect_timeout")?.unwrap_or(5);
        let address = Self {
            hosts: given.hosts()?,
            conditions: given.choice("target_session_attrs", &TARGETS)?.unwrap_or(&[None]),
            login: given.login()?,
            security: Security::new(&mut given, environment("HOME").map(PathBuf::from))?,
            patience: if seconds == 0 { Duration::MAX } else { Duration::from_secs(seconds) },
            keepalive: given.keepalive()?,
            pool_size: given.number("pool_size")?.map_or(POOL_SIZE, std::num::NonZero::get),
        };
        match given.0.keys().min() {
            Some(name) => {
                Err(format!("its URL has the parameter `{name}`, which is not supported"))
            }
            None => Ok(address),
        }
    }

    pub(super) fn down(&self, cause: impl fmt::Display) -> Error {
        Error::with_kind(ErrorKind::Unavailable, format!("cannot use {self}: {cause}"))
    }
}

impl Parameters {
    fn of(url: &str) -> Result<Self, String> {
        let url = url.strip_prefix("//").ok_or(MALFORMED)?;
        let (authority, rest) = url.split_at(url.find(['/', '?']).unwrap_or(url.len()));
        let (path, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (login, servers) = authority.rsplit_once('@').unwrap_or(("", authority));
        // A `/` or a `?` in the password has ended the authority too early.
        if path.contains('@') || (rest.contains('@') && authority.contains(':') && login.is_empty())
        {
            return Err(MALFORMED.into());
        }
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let (hosts, ports): (Vec<_>, Vec<_>) = (servers.split(','))
            .map(|it| it.rsplit_once(':').filter(|_| !it.ends_with(']')).unwrap_or((it, "")))
            .map(|(host, port)| (host.trim_matches(['[', ']']), port))
            .unzip();
        let (hosts, ports, dbname) =
            (hosts.join(","), ports.join(","), path.trim_start_matches('/'));
        let parts = [
            ("user", user),
            ("password", password),
            ("host", &hosts),
            ("port", &ports),
            ("dbname", dbname),
        ];
        let pairs = query.split('&').filter(|it| !it.is_empty()).map(|it| it.split_once('='));
        let decoded = |pair: Option<(&str, &str)>| {
            let (name, value) = pair?;
            Some((name.to_owned(), percent_decode_str(value).decode_utf8().ok()?.into_owned()))
        };
        let all = parts.into_iter().filter(|(_, value)| !value.is_empty()).map(Some).chain(pairs);
        Ok(Self(all.map(decoded).collect::<Option<_>>().ok_or(MALFORMED)?))
    }

    pub(super) fn text(&mut self, name: &str) -> Option<String> {
        self.0.remove(name).filter(|value| !value.is_empty())
    }

    fn number<T: FromStr>(&mut self, name: &str) -> Result<Option<T>, String> {
        let parse = |text: String| text.parse().or(Err(format!("`{name}` is no suitable number")));
        self.text(name).map(parse).transpose()
    }

    pub(super) fn choice<T: Copy>(
        &mut self,
        name: &str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>, String> {
        let Some(given) = self.text(name) else { return Ok(None) };
        let words = || Vec::from_iter(choices.iter().map(|(word, _)| *word)).join(", ");
        let chosen = choices.iter().find(|(word, _)| *word == given).map(|(_, it)| Some(*it));
        chosen.ok_or_else(|| format!("`{name}` is one of {}", words()))
    }

    /// One port is for all the hosts.
    fn hosts(&mut self) -> Result<Vec<PostgresHost>, String> {
        let [names, ports] = ["host", "port"].map(|it| self.text(it).unwrap_or_default());
        if ports.contains(',') && ports.split(',').count() != names.split(',').count() {
            return Err("it must have one port, or one for each host".into());
        }
        let host = |(name, port): (&str, &str)| {
            let name = if name.is_empty() { "localhost" } else { name }.into();
            Ok(PostgresHost {
                name,
                port: if port.is_empty() { 5432 } else { port.parse().or(Err(MALFORMED))? },
            })
        };
        names.split(',').zip(ports.split(',').cycle()).map(host).collect()
    }

    fn login(&mut self) -> Result<Config, String> {
        let mut login = Config::new();
        // These make the client take the stream as it is given.
        login.ssl_mode(SslMode::Require).ssl_negotiation(SslNegotiation::Direct);
        let binding = self.choice("channel_binding", &BINDINGS)?;
        login.channel_binding(binding.unwrap_or(ChannelBinding::Prefer));
        login.application_name(self.text("application_name").as_deref().unwrap_or("mhtml"));
        self.text("user").map(|it| login.user(it));
        self.text("password").map(|it| login.password(it));
        self.text("dbname").map(|it| login.dbname(it));
        self.text("options").map(|it| login.options(it));
        Ok(login)
    }

    /// The system's own wait is two hours, and routers forget a connection within minutes.
    fn keepalive(&mut self) -> Result<Option<TcpKeepalive>, String> {
        let mut number = |name, usual| -> Result<u32, String> {
            Ok(self.number(name)?.filter(|it| *it > 0).unwrap_or(usual))
        };
        let keepalive = TcpKeepalive::new()
            .with_time(Duration::from_secs(number("keepalives_idle", 30)?.into()))
            .with_interval(Duration::from_secs(number("keepalives_interval", 10)?.into()))
            .with_retries(number("keepalives_count", 3)?);
        Ok((self.number("keepalives")? != Some(0)).then_some(keepalive))
    }
}

impl PostgresHost {
    /// The path of the server's socket, if it is reached by one.
    pub(super) fn socket(&self) -> Option<String> {
        self.name.starts_with('/').then(|| format!("{}/.s.PGSQL.{}", self.name, self.port))
    }
}

impl fmt::Display for PostgresAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hosts = self.hosts.iter().map(|host| format!("{}:{}", host.name, host.port));
        write!(f, "PostgreSQL at {}", Vec::from_iter(hosts).join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(url: &str) -> Result<PostgresAddress, String> {
        PostgresAddress::parse(url, |_| None)
    }

    #[test]
    fn each_part_is_read_and_decoded() {
        let it = parse("//mate:p%2Fw@d@[::1]:6543,spare/log?pool_size=3").unwrap();
        assert_eq!(it.to_string(), "PostgreSQL at ::1:6543, spare:5432");
        assert_eq!((it.login.get_user(), it.login.get_dbname()), (Some("mate"), Some("log")));
        assert_eq!((it.login.get_password(), it.pool_size), (Some(&b"p/w@d"[..]), 3));
        let local = parse("///log?host=/run/postgresql").unwrap();
        assert_eq!(local.hosts[0].socket().unwrap(), "/run/postgresql/.s.PGSQL.5432");
    }

    #[test]
    fn the_environment_gives_what_the_url_leaves_out() {
        let environment =
            |name: &str| ["PGUSER", "PGPASSWORD"].contains(&name).then(|| "other".to_owned());
        let login = PostgresAddress::parse("//mate@h/log", environment).unwrap().login;
        assert_eq!((login.get_user(), login.get_password()), (Some("mate"), Some(&b"other"[..])));
    }

    #[test]
    fn a_parameter_that_is_refused_is_named() {
        for (query, name) in [
            ("sslcert=a.pem", "`sslcert`"),
            ("pool_size=0", "`pool_size`"),
            ("channel_binding=yes", "`channel_binding`"),
            ("sslmode=verify-ca", "`sslrootcert`"),
            ("sslrootcert=system&sslmode=require", "verify-full"),
        ] {
            assert!(parse(&format!("//h/log?{query}")).err().unwrap().contains(name), "{query}");
        }
    }

    #[test]
    fn a_malformed_url_is_refused_and_not_quoted() {
        for url in [
            "mate:secret@h",
            "//mate:12/secret@h/db",
            "//mate:1?secret@h",
            "//mate:1?secret=1@h",
            "//mate:secret",
            "//h?sslmode=secret",
            "//a,secret/db?port=1,2,3",
        ] {
            assert!(!parse(url).err().unwrap().contains("secret"), "{url}");
        }
    }
}

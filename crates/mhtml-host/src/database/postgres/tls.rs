//! TLS, as strict as the `sslmode` asks.

use std::path::PathBuf;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio_postgres::config::ChannelBinding;
use tokio_postgres::tls::{MakeTlsConnect, TlsConnect, TlsStream};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::address::{Parameters, PostgresAddress, PostgresHost};
use super::socket::PostgresSocket;

/// The message that asks a server to start TLS: its length, and its code.
const REQUEST: [u32; 2] = [8, 80_877_103];

const MODES: [(&str, Mode); 6] = [
    ("disable", Mode::Disable),
    ("allow", Mode::Prefer),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyAuthority),
    ("verify-full", Mode::VerifyFull),
];

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A socket, with TLS or without.
pub(super) type Stream = Box<dyn TlsStream + Send + Unpin>;

pub(super) struct Security {
    mode: Mode,
    /// The authorities to trust, in place of the system's.
    authorities: Option<PathBuf>,
}

/// The `sslmode`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Mode {
    Disable,
    Prefer,
    Require,
    VerifyAuthority,
    VerifyFull,
}

impl Security {
    /// Anybody can get a certificate from one of the system's authorities. So those are trusted only
    /// if the name is checked too.
    pub(super) fn new(given: &mut Parameters, home: Option<PathBuf>) -> Result<Self, String> {
        let (mode, file) = (given.choice("sslmode", &MODES)?, given.text("sslrootcert"));
        if file.as_deref() == Some("system") {
            return match mode {
                None | Some(Mode::VerifyFull) => {
                    Ok(Self { mode: Mode::VerifyFull, authorities: None })
                }
                _ => Err("`sslrootcert=system` needs `sslmode=verify-full`".into()),
            };
        }
        let usual = || home.map(|it| it.join(".postgresql/root.crt")).filter(|it| it.exists());
        let authorities = file.map(PathBuf::from).or_else(usual);
        let mode = match (mode.unwrap_or(Mode::Prefer), &authorities) {
            (Mode::Require, Some(_)) => Mode::VerifyAuthority,
            (Mode::VerifyAuthority, None) => {
                return Err(
                    "`sslmode=verify-ca` needs a file of certificates in `sslrootcert`".into()
                );
            }
            (mode, _) => mode,
        };
        Ok(Self { mode, authorities })
    }

    fn trusted(&self) -> Result<Vec<CertificateDer<'static>>, Failure> {
        let path = match &self.authorities {
            _ if self.mode < Mode::VerifyAuthority => return Ok(Vec::new()),
            None => return Ok(rustls_native_certs::load_native_certs().certs),
            Some(path) => path,
        };
        let certificates = CertificateDer::pem_file_iter(path).and_then(Iterator::collect);
        Ok(certificates.map_err(|cause| format!("cannot read {}: {cause}", path.display()))?)
    }
}

pub(super) async fn secure(
    mut socket: PostgresSocket,
    address: &PostgresAddress,
    host: &PostgresHost,
) -> Result<Stream, Failure> {
    let mode = address.security.mode;
    if mode == Mode::Disable || host.socket().is_some() {
        return Ok(Box::new(socket));
    }
    socket.write_all(REQUEST.map(u32::to_be_bytes).as_flattened()).await?;
    // One byte alone, since what followed it would pass for a part of the secured stream.
    match socket.read_u8().await? {
        b'S' => {
            let mut maker = MakeRustlsConnect::new(config(address)?);
            let connector =
                MakeTlsConnect::<PostgresSocket>::make_tls_connect(&mut maker, &host.name)?;
            Ok(Box::new(connector.connect(socket).await?))
        }
        b'N' if mode == Mode::Prefer => Ok(Box::new(socket)),
        _ => Err("it offers no TLS, which the sslmode asks for".into()),
    }
}

fn config(address: &PostgresAddress) -> Result<ClientConfig, Failure> {
    #[allow(deprecated, reason = "it lacks only post-quantum keys, and is far quicker to build")]
    let provider = Arc::new(crypto::ring::default_provider());
    let verifier = Verifier {
        trusted: address.security.trusted()?,
        mode: address.security.mode,
        binds_channel: address.login.get_channel_binding() == ChannelBinding::Require,
        algorithms: provider.signature_verification_algorithms,
    };
    Ok(ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier))
        .with_no_client_auth())
}

#[derive(Debug)]
struct Verifier {
    trusted: Vec<CertificateDer<'static>>,
    mode: Mode,
    binds_channel: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        // A server often has signed its own certificate, and its clients are given that very one.
        if self.mode >= Mode::VerifyAuthority && !self.trusted.contains(own) {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(self.trusted.iter().cloned());
            let own = ParsedCertificate::try_from(own)?;
            verify_server_cert_signed_by_trust_anchor(
                &own,
                &roots,
                chain,
                now,
                self.algorithms.all,
            )?;
        }
        if self.mode == Mode::VerifyFull {
            verify_server_name(&ParsedCertificate::try_from(own)?, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.signed(|| {
            crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
        })
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.signed(|| {
            crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
        })
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

impl Verifier {
    /// Where any certificate will do, its signature proves nothing, and an old form of one that
    /// cannot be read is no reason to fail.
    fn signed(
        &self,
        verify: impl FnOnce() -> Result<HandshakeSignatureValid, rustls::Error>,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        if self.mode >= Mode::VerifyAuthority || self.binds_channel {
            verify()
        } else {
            Ok(HandshakeSignatureValid::assertion())
        }
    }
}

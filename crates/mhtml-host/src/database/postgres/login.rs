//! The start of a connection.

use std::time::Duration;

use fallible_iterator::FallibleIterator;
use mhtml_eval::{Result, Watch};
use postgres_protocol::authentication::md5_hash;
use postgres_protocol::authentication::sasl::{ChannelBinding, SCRAM_SHA_256, ScramSha256};
use postgres_protocol::message::backend::Message;
use postgres_protocol::message::frontend;

use super::address::Address;
use super::refusal::Refusal;
use super::wire::Wire;

/// The settings on which the reading of statements and rows relies.
pub(super) const RELIED_ON: [(&str, &str); 2] =
    [("client_encoding", "UTF8"), ("standard_conforming_strings", "on")];

/// How long a page that has failed waits to have its statement stopped.
const PATIENCE_TO_CANCEL: Duration = Duration::from_millis(500);

/// What names a connection in a request to stop its statement.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Ticket(i32, i32);

pub(super) fn log_in(address: &Address, watch: &Watch) -> Result<(Wire, Ticket)> {
    let mut wire = Wire::open(address, watch)?;
    let settings = address.settings.iter().map(|(name, value)| (*name, value.as_str()));
    let settings =
        settings.chain([("user", &*address.user), ("DateStyle", "ISO")]).chain(RELIED_ON);
    frontend::startup_message(settings, &mut wire.output).map_err(|it| wire.down(it))?;
    let (mut ticket, mut scram) = (Ticket::default(), None);
    loop {
        wire.send(watch)?;
        match wire.receive(watch)? {
            Message::ReadyForQuery(_) => break,
            Message::BackendKeyData(key) => ticket = Ticket(key.process_id(), key.secret_key()),
            Message::ErrorResponse(body) => return Err(wire.down(Refusal::of(&body).message())),
            message => answer(message, &mut wire, &mut scram).map_err(|it| wire.down(it))?,
        }
    }
    wire.opened = None;
    Ok((wire, ticket))
}

/// `scram` is there from the first message of that exchange until the server has proved itself.
fn answer(
    message: Message,
    wire: &mut Wire,
    scram: &mut Option<ScramSha256>,
) -> std::io::Result<()> {
    let Wire { address, output, .. } = wire;
    let password = address.password.as_bytes();
    match (message, scram.as_mut()) {
        (Message::AuthenticationOk, None)
        | (Message::ParameterStatus(_) | Message::NoticeResponse(_), _) => Ok(()),
        (Message::AuthenticationCleartextPassword, None) => {
            frontend::password_message(password, output)
        }
        (Message::AuthenticationMd5Password(body), None) => {
            let hash = md5_hash(address.user.as_bytes(), password, body.salt());
            frontend::password_message(hash.as_bytes(), output)
        }
        (Message::AuthenticationSasl(body), None)
            if body.mechanisms().any(|it| Ok(it == SCRAM_SHA_256))? =>
        {
            let scram = scram.insert(ScramSha256::new(password, ChannelBinding::unsupported()));
            frontend::sasl_initial_response(SCRAM_SHA_256, scram.message(), output)
        }
        (Message::AuthenticationSaslContinue(body), Some(scram)) => {
            scram.update(body.data())?;
            frontend::sasl_response(scram.message(), output)
        }
        (Message::AuthenticationSaslFinal(body), Some(exchange)) => {
            exchange.finish(body.data()).map(|()| *scram = None)
        }
        _ => Err(std::io::Error::other("it asks for another way of logging in than a password")),
    }
}

/// Asks the server to stop a statement whose page has failed. Otherwise it would run to its end, and
/// then commit.
pub(super) fn cancel(address: &Address, Ticket(process, secret): Ticket) -> Result<()> {
    let (address, watch) =
        (Address { patience: PATIENCE_TO_CANCEL, ..address.clone() }, Watch::default());
    let mut wire = Wire::open(&address, &watch)?;
    frontend::cancel_request(process, secret, &mut wire.output);
    wire.send(&watch)?;
    // The server closes the connection when it has passed the request on.
    wire.receive(&watch).map(drop)
}

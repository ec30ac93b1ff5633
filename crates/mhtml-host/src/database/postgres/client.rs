//! `tokio-postgres`, run on the thread of a render. No wait here outlasts the time limit.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use futures_util::future::try_join3;
use futures_util::{FutureExt, TryStreamExt};
use mhtml_eval::{Error, ErrorKind, Fields, Record, Result, Watch};
use tokio_postgres::types::Type;
use tokio_postgres::{Connection, SimpleQueryMessage};

use super::address::{PostgresAddress, PostgresHost};
use super::cells::{self, PostgresParameter};
use super::filter::{Filter, Opened};
use super::refusal::{self, Answer};
use super::socket::PostgresSocket;

/// How long a server has to show that it is there, to reset a connection or to take a cancellation.
const PATIENCE: Duration = Duration::from_secs(1);

/// A connection that has been idle for longer is tried before it is used. A router may have forgotten
/// it, and a statement that gets no answer can never be sent again.
const TRUSTED_FOR: Duration = Duration::from_millis(100);

pub(super) struct PostgresClient {
    /// There is none once an exchange has been broken off.
    client: Option<tokio_postgres::Client>,
    connection: Connection<Filter, Filter>,
    socket: PostgresSocket,
    address: Arc<PostgresAddress>,
    host: PostgresHost,
    last_answer: Instant,
}

impl PostgresClient {
    /// Connects to the first host that answers and suits the `target_session_attrs`.
    pub(super) fn connect(address: &Arc<PostgresAddress>, watch: &Watch) -> Result<Self> {
        let mut failure =
            address.down("no server is of the sort that `target_session_attrs` names");
        for condition in address.conditions {
            for host in &address.hosts {
                let found = Self::log_in(address, host, watch)
                    .and_then(|mut it| Ok(it.meets(*condition, watch)?.then_some(it)));
                match found {
                    Ok(Some(client)) => return Ok(client),
                    Ok(None) => {}
                    Err(error) if error.kind() == ErrorKind::Unavailable => failure = error,
                    Err(error) => return Err(error),
                }
            }
        }
        Err(failure)
    }

    fn log_in(address: &Arc<PostgresAddress>, host: &PostgresHost, watch: &Watch) -> Result<Self> {
        let (socket, filter) = Filter::open(address, host, address.patience, watch)?;
        let logging_in = address.login.connect_raw(filter, Opened);
        let logging_in = logging_in.map(|it| it.map_err(|cause| refusal::lost(cause, address)));
        let (client, connection) = socket.block_on(logging_in, address.patience, watch)?;
        let (address, host, last_answer) = (address.clone(), host.clone(), Instant::now());
        Ok(Self { client: Some(client), connection, socket, address, host, last_answer })
    }

    fn meets(&mut self, condition: Option<&str>, watch: &Watch) -> Result<bool> {
        let Some(condition) = condition else { return Ok(true) };
        let (query, address) = (format!("SELECT WHERE {condition}"), self.address.clone());
        let answer = self.exchange(address.patience, watch, async |client| {
            client.simple_query(&query).await.map_err(|cause| refusal::lost(cause, &address))
        })?;
        Ok(answer.iter().any(|it| matches!(it, SimpleQueryMessage::Row(_))))
    }

    /// Runs statements that have no values, and drops their rows.
    pub(super) fn script(&mut self, sql: &str, watch: &Watch) -> Result<Answer<()>> {
        let address = self.address.clone();
        self.exchange(Duration::MAX, watch, async |client| script(client, sql, &address).await)
    }

    /// Whether the server runs a short script, and soon.
    pub(super) fn obeys(&mut self, sql: &str, watch: &Watch) -> bool {
        let run = async |client: &tokio_postgres::Client| Ok(client.batch_execute(sql).await);
        matches!(self.exchange(PATIENCE, watch, run), Ok(Ok(())))
    }

    /// The types of a statement's values, if they are `declared` so. It must be called in a
    /// transaction, since the statement has a name until the next message.
    pub(super) fn describe(
        &mut self,
        statement: &str,
        declared: &[Type],
        watch: &Watch,
    ) -> Result<Answer<Arc<[Type]>>> {
        let address = self.address.clone();
        self.exchange(Duration::MAX, watch, async |client| {
            let prepared = client.prepare_typed(statement, declared).await;
            refusal::answer(prepared.map(|it| it.params().into()), &address)
        })
    }

    /// Runs a statement between two scripts, all in one round trip. Gives the number of rows that it
    /// changed, and how the script `after` it went.
    pub(super) fn query(
        &mut self,
        before: &str,
        statement: &str,
        values: Vec<(PostgresParameter<'_>, Type)>,
        take: &mut dyn FnMut(Record) -> Result<()>,
        after: &str,
        watch: &Watch,
    ) -> Result<(Answer<u64>, Answer<()>)> {
        let address = self.address.clone();
        self.exchange(Duration::MAX, watch, async |client| {
            let before = script(client, before, &address)
                .map(|answer| answer?.map_err(|refusal| refusal.into_error("", &address)));
            let rows = async {
                match client.query_typed_raw(statement, values).await {
                    Ok(rows) => refusal::answer(read(rows, take).await?, &address),
                    Err(cause) => refusal::answer(Err(cause), &address),
                }
            };
            let all = try_join3(before, rows, script(client, after, &address)).await;
            all.map(|((), changes, ended)| (changes, ended))
        })
    }

    /// Does `work`. If that fails, or takes too long, the connection is of no more use.
    fn exchange<T>(
        &mut self,
        patience: Duration,
        watch: &Watch,
        work: impl AsyncFnOnce(&tokio_postgres::Client) -> Result<T>,
    ) -> Result<T> {
        let lost = || self.address.down("the connection has been lost");
        let client = self.client.take().ok_or_else(lost)?;
        watch.check()?;
        let outcome = {
            let (mut work, mut failure) = (pin!(work(&client)), None);
            let both = poll_fn(|context| {
                // What the server has said last may tell why it has hung up.
                if let Poll::Ready(outcome) = work.as_mut().poll(context) {
                    return Poll::Ready(outcome);
                }
                if let Some(failure) = failure.take() {
                    return Poll::Ready(Err(failure));
                }
                failure = match std::task::ready!(self.connection.poll_message(context)) {
                    Some(Ok(_notice)) => None,
                    Some(Err(cause)) => Some(refusal::lost(cause, &self.address)),
                    None => Some(lost()),
                };
                context.waker().wake_by_ref();
                Poll::Pending
            });
            self.socket.block_on(both, patience, watch)
        };
        match &outcome {
            Ok(_) => (self.client, self.last_answer) = (Some(client), Instant::now()),
            Err(error) if error.kind() == ErrorKind::Unavailable => {}
            // The server may be gone, and then the statement has ended already.
            Err(_) => _ = self.cancel(&client),
        }
        outcome
    }

    /// Asks the server to stop a statement whose page has failed. Otherwise it would run to its end,
    /// and then commit.
    fn cancel(&self, client: &tokio_postgres::Client) -> Result<()> {
        let (token, watch) = (client.cancel_token(), Watch::default());
        let (socket, filter) = Filter::open(&self.address, &self.host, PATIENCE, &watch)?;
        socket.block_on(token.cancel_query_raw(filter, Opened).map(|_| Ok(())), PATIENCE, &watch)
    }

    pub(super) fn has_setting(&self, (name, value): &(&str, &str)) -> bool {
        self.connection.parameter(name).is_some_and(|it| it.starts_with(value))
    }

    /// Makes all further use an error.
    pub(super) fn give_up(&mut self) {
        self.client = None;
    }

    pub(super) fn can_be_kept(&self) -> bool {
        self.client.is_some() && !self.socket.has_large_buffers()
    }

    pub(super) fn is_alive(&mut self, watch: &Watch) -> bool {
        // A server speaks first only to say goodbye.
        let is_trusted = self.last_answer.elapsed() < TRUSTED_FOR && self.socket.is_quiet();
        is_trusted || self.obeys("", watch)
    }
}

/// Without a goodbye the server would log a lost connection.
impl Drop for PostgresClient {
    fn drop(&mut self) {
        self.client = None;
        _ = (&mut self.connection).now_or_never();
    }
}

async fn script(
    client: &tokio_postgres::Client,
    sql: &str,
    address: &PostgresAddress,
) -> Result<Answer<()>> {
    if sql.is_empty() {
        return Ok(Ok(()));
    }
    refusal::answer(client.batch_execute(sql).await, address)
}

async fn read(
    rows: tokio_postgres::RowStream,
    take: &mut dyn FnMut(Record) -> Result<()>,
) -> Result<Result<u64, tokio_postgres::Error>, Error> {
    let (mut rows, mut fields, mut cells) = (pin!(rows), None, Vec::new());
    loop {
        let row = match rows.try_next().await {
            Ok(Some(row)) => row,
            end => return Ok(end.map(|_| rows.rows_affected().unwrap_or(0))),
        };
        let names = || Fields::new(row.columns().iter().map(|column| column.name()));
        for position in 0..row.len() {
            cells.push(cells::of(&row, position)?);
        }
        take(Record::new(fields.get_or_insert_with(names), cells.drain(..)))?;
    }
}

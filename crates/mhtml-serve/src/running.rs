//! A server's threads, from start to stop.

use std::net::{SocketAddr, TcpListener};
use std::num::NonZero;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use futures_util::future::select;
use mhtml_eval::Result;
use mhtml_site::cannot;
use tokio::runtime::{self, Runtime};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use crate::budget::BodyBudget;
use crate::network::{self, App};
use crate::pool::{Size, WorkerPool};
use crate::worker::Worker;

/// How many requests are evaluated at once, unless there are more cores than this.
const WORKERS: usize = 64;

/// How many workers there may be, together with those that only wait.
const THREADS: usize = 1024;

/// How long a worker that was added under load stays without a request.
const IDLE: Duration = Duration::from_secs(10);

/// The workers that answer for files while pages keep all the others busy.
const RESERVE: Size = Size { eager: 1, working: 4, threads: 4, idle: IDLE };

/// A server that is answering. Dropping it closes its connections at once.
///
/// It has a runtime of its own, so it must not be stopped or dropped inside another.
#[derive(Debug)]
pub struct Running {
    runtime: Runtime,
    address: SocketAddr,
    stop: oneshot::Sender<()>,
    serving: JoinHandle<()>,
}

impl Running {
    pub(crate) fn start(worker: Worker, listener: TcpListener) -> io::Result<Self> {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let (working, threads) = (WORKERS.max(cores), THREADS.max(cores));
        let app = App {
            pool: WorkerPool::new(Size { eager: cores, working, threads, idle: IDLE })?,
            reserve: WorkerPool::new(RESERVE)?,
            requests: BodyBudget::for_requests(&worker.settings),
            responses: BodyBudget::for_responses(&worker.settings),
            worker: Arc::new(worker),
        };
        let mut runtime = runtime::Builder::new_multi_thread();
        let runtime = runtime.worker_threads(cores.div_ceil(2)).enable_all().build()?;
        let (address, (stop, stopped)) = (listener.local_addr()?, oneshot::channel());
        let listener = runtime.block_on(async { network::adopt(listener) })?;
        let serving = runtime.spawn(network::serve(Arc::new(app), listener, stopped));
        Ok(Self { runtime, address, stop, serving })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Takes no more requests, and waits for those that are running. After the time limit and the
    /// [patience](crate::Server::patience) together, which is 20 s by default, it closes their connections.
    pub fn stop(self) {
        drop(self.stop);
        // The task has no result, and a panic in it has been reported already.
        let _ = self.runtime.block_on(self.serving);
    }

    /// Calls `ready` with the address, waits for SIGTERM or SIGINT, and [stops](Self::stop). A second
    /// signal ends the wait for running requests. This fails if the signals cannot be caught.
    pub fn until_signal(self, ready: impl FnOnce(SocketAddr)) -> Result<()> {
        self.runtime.block_on(async {
            let catch = |kind| signal(kind).map_err(|error| cannot("catch signals", error));
            let mut signals = [catch(SignalKind::terminate())?, catch(SignalKind::interrupt())?];
            ready(self.address);
            either(&mut signals).await;
            drop(self.stop);
            select(self.serving, pin!(either(&mut signals))).await;
            Ok(())
        })
    }
}

async fn either([first, second]: &mut [Signal; 2]) {
    select(pin!(first.recv()), pin!(second.recv())).await;
}

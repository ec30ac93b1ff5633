//! `serve`: answers for a folder of pages.

use std::path::PathBuf;
use std::process::ExitCode;

use mhtml_serve::Server;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::site::{Address, Start};
use crate::failure::{Failure, Outcome};
use crate::options::Options;
use crate::options::limits::parse_size;
use crate::{Cli, diagnostic, terminal};

#[derive(Debug, clap::Args)]
#[command(after_help = "A request has 10 s and 256M unless --timeout or --max-memory is given.")]
pub(super) struct ServeArguments {
    /// The folder of pages
    #[arg(default_value = ".", value_hint = clap::ValueHint::DirPath)]
    root: PathBuf,

    /// HOST:PORT, or a port of 127.0.0.1. Port 0 is any free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8000")]
    #[arg(value_parser = parse_address)]
    listen: String,

    /// Show mistakes in the browser, and reload open pages when a file changes
    #[arg(long)]
    dev: bool,

    /// Write a line to standard error for each request
    #[arg(long)]
    access_log: bool,

    /// The largest body that a request may have [default: 16M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_body: Option<usize>,

    #[command(flatten)]
    address: Address,

    #[command(flatten)]
    options: Options,
}

pub(super) fn run(cli: &Cli, arguments: &ServeArguments) -> Outcome {
    raise_file_limit();
    let running = server(cli, arguments)?.start(&arguments.listen)?;
    running.until_signal(|address| {
        let (root, path) = (arguments.root.display(), arguments.address.path());
        // The site is served even if nobody reads this.
        let _ = terminal::print(format!("Serving {root} at http://{address}{path}/\n"));
    })?;
    Ok(ExitCode::SUCCESS)
}

/// A process usually starts with far fewer file descriptors than it may ask for.
fn raise_file_limit() {
    const ENOUGH: u64 = 1 << 16;
    let limit = getrlimit(Resource::Nofile);
    let wanted = limit.maximum.map_or(ENOUGH, |most| most.min(ENOUGH));
    if limit.current.is_some_and(|current| current < wanted) {
        // If this is refused, the server takes fewer connections at once.
        _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), ..limit });
    }
}

fn server(cli: &Cli, arguments: &ServeArguments) -> Outcome<Server> {
    let ServeArguments { root, options, .. } = arguments;
    std::fs::read_dir(root)
        .map_err(|it| Failure::cannot(format_args!("serve {}", root.display()), it))?;
    let website = super::site::website(
        cli,
        root,
        options,
        Start::of(cli, &arguments.address),
        arguments.dev,
    )?;
    let server = Server::new(website)
        .limits(options.limits(Server::default_limits()))
        .on_warning(|warning| diagnostic::print_warnings(std::slice::from_ref(warning)))
        .dev(arguments.dev);
    let server = arguments.max_body.into_iter().fold(server, Server::max_body);
    let server = match arguments.access_log {
        true => server.access_log(|line| terminal::note(&format!("{line}\n"))),
        false => server,
    };
    Ok(if arguments.dev {
        server.on_error(|_, error| diagnostic::print_error(error))
    } else {
        server
    })
}

fn parse_address(text: &str) -> Result<String, &'static str> {
    let (host, port) = text.rsplit_once(':').unwrap_or(("127.0.0.1", text));
    match port.parse::<u16>() {
        Ok(port) if !host.is_empty() => Ok(format!("{host}:{port}")),
        _ => Err("expected a port such as 8080, or an address such as 0.0.0.0:8080"),
    }
}

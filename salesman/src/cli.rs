//! The command line.

use std::io::{IsTerminal, Write};
use std::net::{SocketAddr, ToSocketAddrs};
use std::{path::PathBuf, process::ExitCode};

use anyhow::Result;
use clap::{Args, Parser, Subcommand};

use crate::config::{Config, Role};
use crate::{Server, data::DataFolder, limits::Limits};

/// The server of a card club where nobody can stack the deck
#[derive(Parser)]
#[command(name = "salesman", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run tables and sell decks
    Serve(Serve),
}

#[derive(Args)]
struct Storage {
    /// The folder for the key, the host's token and the SQLite database
    #[arg(long, env = "SALESMAN_DATA", value_name = "DIR", default_value = "salesman-data")]
    data: PathBuf,

    /// sqlite:FILE or postgres://USER:PASSWORD@HOST/NAME [default: DIR/salesman.db]
    #[arg(long, env = "SALESMAN_DATABASE", value_name = "URL", hide_env_values = true)]
    database: Option<String>,
}

#[derive(Args)]
struct Serve {
    /// Where to listen; 0.0.0.0 lets other machines in, and port 0 picks a free port
    #[arg(long, env = "SALESMAN_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:7070")]
    #[arg(value_parser = address)]
    listen: SocketAddr,

    #[command(flatten)]
    storage: Storage,

    /// Which jobs to do
    #[arg(long, env = "SALESMAN_ROLE", default_value = "all", ignore_case = true)]
    role: Role,

    #[command(flatten)]
    limits: Limits,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let found = text.to_socket_addrs().ok().and_then(|mut found| found.next());
    found.ok_or("expected HOST:PORT, such as 0.0.0.0:7070")
}

/// The whole of the `salesman` program. No part of the library's interface.
pub fn main() -> ExitCode {
    let Command::Serve(options) = Cli::parse().command;
    let run = || tokio::runtime::Runtime::new()?.block_on(serve(options));
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn serve(options: Serve) -> Result<()> {
    let stderr = std::io::stderr;
    tracing_subscriber::fmt()
        .with_writer(stderr)
        .with_ansi(stderr().is_terminal())
        .log_internal_errors(false)
        .init();
    let Serve { listen, storage: Storage { data, database }, role, limits } = options;
    let folder = DataFolder::new(&data);
    let first_start = !folder.key_path().exists();
    let stopped = stop_signal()?;
    let server = Server::start(Config { listen, data, database, role, limits }).await?;
    let mut greeting = format!("listening on http://{}\n", server.address());
    if first_start {
        greeting += &next_steps(server.address(), &folder, role);
    }
    // A script may close the pipe once it has read the first line.
    _ = std::io::stdout().write_all(greeting.as_bytes());
    stopped.await;
    tracing::info!("shutting down");
    server.stop().await;
    Ok(())
}

fn next_steps(address: SocketAddr, folder: &DataFolder, role: Role) -> String {
    let (key, token) = (folder.key_path(), folder.token_path());
    let url = match address.ip().is_unspecified() {
        true => format!("http://THIS-MACHINE:{}", address.port()),
        false => format!("http://{address}"),
    };
    let host = format!("player host {url} --token \"$(cat '{}')\"", token.display());
    let step = match role {
        Role::All => format!("Open a table, and send its link to the players:\n\n  {host}"),
        Role::Bus => {
            format!("Open a table that buys its decks elsewhere:\n\n  {host} --salesman URL")
        }
        Role::Salesman => {
            format!("A host buys decks here with:\n\n  player host ... --salesman {url}")
        }
    };
    let reach = match address.ip().is_loopback() {
        true => "\nOnly this machine can connect. To let others in, add --listen 0.0.0.0:7070.\n",
        false => "",
    };
    format!("\nCreated the server's key, {}. Keep a copy.\n{step}\n{reach}", key.display())
}

/// Listens from the call on, so that no signal is missed while the server starts.
#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    // A file that may not grow is an outage like a full disk, and no reason to die.
    _ = signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

//! The `burstlab` command: arguments in, text out.

mod arguments;
mod cluster;
mod commands;
mod failure;
mod output;
mod progress;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::EnvFilter;

use crate::arguments::{Arguments, Command};
use crate::failure::{Failure, Result};
use crate::output::Output;

#[tokio::main(worker_threads = 2)]
async fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let serves = matches!(arguments.command, Command::Coordinator(_) | Command::Worker(_));
    let filter = EnvFilter::try_from_env("BURSTLAB_LOG").unwrap_or(EnvFilter::new(if serves {
        "info"
    } else {
        "warn"
    }));
    let logs =
        tracing_subscriber::fmt().with_env_filter(filter).with_target(false).with_writer(std::io::stderr);
    logs.with_ansi(std::io::stderr().is_terminal()).init();

    let json = arguments.json;
    let outcome = dispatch(arguments).await.and_then(|output| output.print(json));
    outcome.map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}

async fn dispatch(Arguments { command, store, json }: Arguments) -> Result<Output> {
    use commands::*;
    burstlab_models::instruction_set().map_err(Failure::bad_input)?;
    let store = burstlab_store::Store::open(&store);
    match command {
        Command::Models { name } => models::models(name.as_deref()),
        Command::Eval { model, inputs } => models::eval(&model, &inputs),
        Command::Demo { folder } => demo::demo(&store.await?, &folder).await,
        Command::Ingest(arguments) => campaigns::ingest(&store.await?, arguments).await,
        Command::Campaigns { name } => campaigns::campaigns(&store.await?, name.as_deref()).await,
        Command::Run { study, dry_run: true, cluster } => {
            commands::dry_run::dry_run(&run::plan(&store.await?, &study).await?, &cluster.size)
        }
        Command::Run { study, cluster, .. } => run::run(&store.await?, &study, &cluster).await,
        Command::Validate { campaign, inputs, cluster } => {
            validate::validate(&store.await?, &campaign, &inputs, &cluster).await
        }
        Command::Verify { run, cluster } => run::verify(&store.await?, &run, &cluster).await,
        Command::Approve(arguments) => approve::approve(&store.await?, &arguments).await,
        Command::Runs { run } => runs::runs(&store.await?, run.as_deref()).await,
        Command::Report { runs, title, out } => runs::report(&store.await?, &runs, &title, out).await,
        Command::Sql { query, out } => sql::sql(&store.await?, &query, out.as_deref(), json).await,
        Command::Coordinator(arguments) => serve::coordinator(store.await?, arguments, json).await,
        Command::Worker(arguments) => serve::worker(arguments).await,
    }
}

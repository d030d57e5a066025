//! `coordinator` and `worker`: the standing cluster. Both can be killed at any time.

use std::net::SocketAddr;
use std::time::Duration;

use burstlab_store::Store;
use serde_json::json;
use tokio::net::{TcpListener, lookup_host};
use tracing::info;

use crate::arguments::{Coordinator, Worker};
use crate::cluster;
use crate::failure::{Failure, Result};
use crate::output::Output;

pub async fn coordinator(
    store: Store,
    Coordinator { listen, no_tls, lease }: Coordinator,
    json: bool,
) -> Result<Output> {
    let token = cluster::token()?;
    let address = lookup_host(&listen).await.ok().and_then(|mut addresses| addresses.next());
    let address = address
        .ok_or_else(|| Failure::bad_input(format!("`{listen}` is not a HOST:PORT of this machine")))?;
    check_exposure(address, token.is_set(), no_tls)?;
    let cannot_listen = |error| Failure::other(format!("cannot listen on {address}: {error}"));
    let listener = TcpListener::bind(address).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    info!(%address, store = %store.folder().display(), "coordinator started");
    // One line in either form, so that a script can read the port and go on.
    let line =
        if json { json!({ "listening": address }).to_string() } else { format!("Listening on {address}") };
    Output::new(json!(null)).lines(line).print(false)?;

    let ended = burstlab_coordinator::serve(listener, store, token, Duration::from_secs(lease)).await;
    Err(Failure::other(ended.map_or_else(|error| error.to_string(), |()| "the listener closed".to_owned())))
}

fn check_exposure(address: SocketAddr, has_token: bool, no_tls: bool) -> Result<()> {
    if address.ip().is_loopback() || (has_token && no_tls) {
        return Ok(());
    }
    Err(Failure::bad_input(format!(
        "{address} can be reached from other machines, so set BURSTLAB_TOKEN, and say --no-tls to accept \
         that traffic is not encrypted"
    )))
}

pub async fn worker(Worker { coordinator, threads, name }: Worker) -> Result<Output> {
    let client = cluster::client(&coordinator, cluster::token()?)?;
    let name = name.unwrap_or_else(|| format!("worker-{:08x}", rand::random::<u32>()));
    let threads = threads.map_or_else(cluster::cores, usize::from);
    info!(
        worker = name,
        coordinator,
        threads,
        simd = burstlab_models::instruction_set().ok(),
        "worker started"
    );
    Err(Failure::other(burstlab_worker::work(client, name, threads).await))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_is_open_without_a_token_and_a_waiver() {
        let allowed =
            |address: &str, token, no_tls| check_exposure(address.parse().unwrap(), token, no_tls).is_ok();
        assert!(allowed("127.0.0.1:1", false, false) && allowed("[::1]:1", false, false));
        assert!(!allowed("0.0.0.0:1", true, false) && !allowed("0.0.0.0:1", false, true));
        assert!(allowed("0.0.0.0:1", true, true));
    }
}

//! The cluster that a command uses: a standing one, or the same services in this process.

use std::time::Duration;

use burstlab_proto::{Client, Token};
use burstlab_store::Store;
use burstlab_study::{Plan, Results};
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use crate::arguments::{ClusterChoice, Size};
use crate::failure::{Failure, Result};

pub const LEASE_SECONDS: u64 = 10;

/// Dropping it stops an embedded cluster.
pub struct Cluster {
    client: Client,
    address: Option<String>,
    services: JoinSet<Failure>,
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn token() -> Result<Token> {
    match std::env::var_os("BURSTLAB_TOKEN").filter(|secret| !secret.is_empty()) {
        Some(secret) => (secret.to_str().and_then(Token::new))
            .ok_or_else(|| Failure::bad_input("BURSTLAB_TOKEN must be printable ASCII without spaces")),
        None => Ok(Token::default()),
    }
}

pub fn client(address: &str, token: Token) -> Result<Client> {
    burstlab_proto::connect(address, token)
        .ok_or_else(|| Failure::bad_input(format!("`{address}` is not HOST:PORT")))
}

impl Cluster {
    pub async fn chosen(store: &Store, choice: &ClusterChoice) -> Result<Self> {
        let Some(address) = &choice.coordinator else {
            return Self::embedded(store, &choice.size).await;
        };
        Ok(Self {
            client: client(address, token()?)?,
            address: Some(address.to_owned()),
            services: JoinSet::new(),
        })
    }

    pub async fn embedded(store: &Store, size: &Size) -> Result<Self> {
        let no_socket = |error| Failure::other(format!("cannot listen on loopback: {error}"));
        let listener = TcpListener::bind("127.0.0.1:0").await.map_err(no_socket)?;
        let address = listener.local_addr().map_err(no_socket)?.to_string();
        // Others on the same machine can reach loopback too.
        let token =
            Token::new(&format!("{:032x}", rand::random::<u128>())).expect("hex digits are printable");

        let mut services = JoinSet::new();
        let serving = burstlab_coordinator::serve(
            listener,
            store.clone(),
            token.clone(),
            Duration::from_secs(LEASE_SECONDS),
        );
        services
            .spawn(async { Failure::other(format!("the embedded coordinator ended: {:?}", serving.await)) });
        let workers = size.workers.map_or(1, usize::from);
        let threads = size.threads.map_or(cores().div_ceil(workers), usize::from);
        for worker in 1..=workers {
            let working = burstlab_worker::work(
                client(&address, token.clone())?,
                format!("embedded-{worker}"),
                threads,
            );
            services.spawn(async { Failure::other(working.await) });
        }
        Ok(Self { client: client(&address, token)?, address: None, services })
    }

    /// Runs a plan to its end, and leaves the run in `store`.
    pub async fn run(&mut self, plan: &Plan, store: &Store) -> Result<Results> {
        let progress = crate::progress::meter(plan.layout.rows());
        tokio::select! {
            results = burstlab_coordinator::submit(self.client.clone(), plan, store, progress) => {
                results.map_err(|error| match &self.address {
                    Some(address) => Failure::other(format!("{address}: {error}")),
                    None => Failure::other(error),
                })
            }
            Some(ended) = self.services.join_next() => Err(ended.unwrap_or_else(Failure::other)),
        }
    }
}

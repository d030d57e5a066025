//! The coordinator plans runs, leases their shards to workers and merges what comes back.
//!
//! Its only lasting state is the store: a run that is submitted again resumes from the stored shards.

mod client;
mod cluster;
mod leases;
mod service;

use std::time::Duration;

use burstlab_proto::coordinator_server::CoordinatorServer;
use burstlab_proto::{MOST_MESSAGE_BYTES, Token, WINDOW_BYTES};
use burstlab_store::Store;
pub use client::{ClientError, submit};
use tokio::net::TcpListener;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Server, server::TcpIncoming};

/// Serves until it is dropped. A worker that is silent for `lease` loses its shard.
pub async fn serve(
    listener: TcpListener,
    store: Store,
    token: Token,
    lease: Duration,
) -> Result<(), tonic::transport::Error> {
    let service = CoordinatorServer::new(service::Service::new(store, lease))
        .max_decoding_message_size(MOST_MESSAGE_BYTES);
    Server::builder()
        .initial_stream_window_size(WINDOW_BYTES)
        .initial_connection_window_size(WINDOW_BYTES)
        .add_service(InterceptedService::new(service, move |request| token.check(request)))
        .serve_with_incoming(TcpIncoming::from(listener).with_nodelay(Some(true)))
        .await
}

//! Reaching a coordinator, and proving the right to.

use std::time::Duration;

use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::{Interceptor, interceptor::InterceptedService};
use tonic::transport::{Channel, Endpoint};
use tonic::{Request, Status};

use crate::coordinator_client::CoordinatorClient;
use crate::{MOST_MESSAGE_BYTES, WINDOW_BYTES};

const HEADER: &str = "authorization";

/// The cluster's shared secret, if it has one. It has no `Debug`, so that no log can show it.
#[derive(Clone, Default)]
pub struct Token(Option<MetadataValue<Ascii>>);

impl Token {
    /// Nothing, unless the secret is printable ASCII.
    pub fn new(secret: &str) -> Option<Self> {
        let mut value: MetadataValue<Ascii> = format!("Bearer {secret}").parse().ok()?;
        value.set_sensitive(true);
        secret.bytes().all(|byte| byte.is_ascii_graphic()).then_some(Self(Some(value)))
    }

    pub fn is_set(&self) -> bool {
        self.0.is_some()
    }

    /// Refuses a request without this token.
    pub fn check<T>(&self, request: Request<T>) -> Result<Request<T>, Status> {
        let Some(expected) = &self.0 else { return Ok(request) };
        let given = request.metadata().get(HEADER).map_or(&[][..], MetadataValue::as_bytes);
        // Comparing hashes takes a time that says nothing about the secret.
        match burstlab_study::sha256(given) == burstlab_study::sha256(expected.as_bytes()) {
            true => Ok(request),
            false => {
                Err(Status::unauthenticated("BURSTLAB_TOKEN is missing or differs from the coordinator's"))
            }
        }
    }
}

impl Interceptor for Token {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request.metadata_mut().insert(HEADER, value.clone());
        }
        Ok(request)
    }
}

pub type Client = CoordinatorClient<InterceptedService<Channel, Token>>;

/// A client for `HOST:PORT`, or nothing if the address is not of that form.
/// It connects when first used, and again whenever the connection has broken.
pub fn connect(address: &str, token: Token) -> Option<Client> {
    let endpoint = Endpoint::from_shared(format!("http://{}", address.trim_start_matches("http://"))).ok()?;
    endpoint.uri().port_u16().filter(|_| endpoint.uri().host().is_some_and(|host| !host.is_empty()))?;
    let channel = endpoint
        .connect_timeout(Duration::from_secs(10))
        .http2_keep_alive_interval(Duration::from_secs(15))
        .initial_stream_window_size(WINDOW_BYTES)
        .initial_connection_window_size(WINDOW_BYTES)
        .connect_lazy();
    Some(CoordinatorClient::with_interceptor(channel, token).max_decoding_message_size(MOST_MESSAGE_BYTES))
}

/// A status in words, with the root cause of a transport failure.
pub fn explain(status: &Status) -> String {
    let causes = std::iter::successors(std::error::Error::source(status), |error| error.source());
    causes.last().map_or_else(|| status.message().to_owned(), ToString::to_string)
}

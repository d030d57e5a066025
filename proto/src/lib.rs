//! The gRPC interface of the cluster, and what both of its ends need to speak it.

mod connection;
mod transfer;

pub use connection::{Client, Token, connect, explain};
pub use generated::*;
pub use transfer::{chunks, receive, versions};

mod generated {
    tonic::include_proto!("burstlab.v1");
}

/// A campaign or a large grid's results travel in one message.
pub const MOST_MESSAGE_BYTES: usize = 256 << 20;
/// HTTP/2's default window of 64 kB would make every shard wait for several round trips.
pub const WINDOW_BYTES: u32 = 4 << 20;

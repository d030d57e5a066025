//! Fragments: how fast they leave and how far they fly.

mod baum;
pub(crate) mod field;
mod flight;
mod jager;
mod taylor_price;
pub(crate) mod trajectory;
pub(crate) mod velocity;
mod vessel;

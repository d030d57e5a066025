//! What a hazard does to people and things.

pub(crate) mod blast;

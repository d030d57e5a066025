//! Physics and statistics of pressure vessel bursts. Pure: no I/O, no async, SI throughout.
//!
//! Results must have the same bits on every machine, so transcendental functions come from
//! `libm` or `numerics::lanes`, never from the platform (`clippy.toml` enforces it).

pub mod approval;
mod batch;
mod benchmark;
mod blast;
mod chain;
mod crack;
mod declaration;
mod fragment;
mod gas;
mod harm;
mod numerics;
mod suggest;
mod survival;
pub mod units;

pub use batch::{Cause, Column, Outcome, Status};
pub use chain::{ChainError, chain};
pub use declaration::{Fallback, Input, InputError, Kind, Model, Output};
pub use gas::developed::{DevelopedPressureError, developed_pressure};
pub use numerics::lanes::{UnknownInstructionSet, instruction_set};
pub use numerics::normal;
pub use suggest::UnknownName;

/// The registry: every model that burstlab knows.
pub static MODELS: &[&Model] = &[
    &gas::energy::MODEL,
    &blast::tnt::MODEL,
    &blast::vessel::MODEL,
    &blast::distance::MODEL,
    &blast::history::MODEL,
    &harm::blast::MODEL,
    &fragment::velocity::MODEL,
    &fragment::trajectory::MODEL,
    &fragment::field::MODEL,
    &crack::cylinder::MODEL,
    &survival::rate::MODEL,
    &survival::iso_asfale::MODEL,
    &survival::acceptance::MODEL,
    &benchmark::ISHIGAMI,
    &benchmark::G,
];

/// Looks a model up by name.
pub fn model(name: &str) -> Result<&'static Model, UnknownName> {
    let found = suggest::position("model", name, MODELS.iter().map(|model| model.name))?;
    Ok(MODELS[found])
}

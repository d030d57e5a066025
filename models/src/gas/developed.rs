//! The pressure that a filled cylinder develops when it gets warm.

use super::{Gas, real::State};
use crate::declaration::Choice;
use crate::numerics::root;
use crate::suggest::{UnknownName, position};
use crate::units::ATMOSPHERE;

/// The nominal working pressure is that at 15 degC.
const FILLING_TEMPERATURE: f64 = 288.15;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DevelopedPressureError {
    #[error(transparent)]
    Gas(#[from] UnknownName),
    #[error("no developed pressure: {0}")]
    OutsideData(String),
}

/// The gauge pressure at `temperature` of a rigid cylinder that holds `working_pressure` at 15 degC.
pub fn developed_pressure(
    gas: &str,
    working_pressure: f64,
    temperature: f64,
) -> Result<f64, DevelopedPressureError> {
    let gas = Gas::ALL[position("gas", &gas.to_lowercase(), Gas::LABELS.iter().copied())?];
    let outside = |cause: crate::Cause| DevelopedPressureError::OutsideData(cause.text.into_owned());
    let density =
        State::new(gas, working_pressure + ATMOSPHERE, FILLING_TEMPERATURE).map_err(outside)?.density();
    State::new(gas, ATMOSPHERE, temperature).map_err(outside)?;
    let excess =
        |pressure| State::new(gas, pressure, temperature).map_or(f64::NAN, |warm| warm.density() - density);
    root(excess, ATMOSPHERE, gas.highest_pressure())
        .map(|pressure| pressure - ATMOSPHERE)
        .ok_or_else(|| DevelopedPressureError::OutsideData("it lies outside the real-gas data".to_owned()))
}

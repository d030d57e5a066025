//! The gas in a vessel.

pub(crate) mod energy;

use crate::batch::Row;
use crate::declaration::{Choice, Input, choice};
use crate::units::{ATMOSPHERE, Dimension::*, PSI};

/// J/(mol K), exact since 2019.
const MOLAR_GAS_CONSTANT: f64 = 8.314_462_618;

choice! {
    pub(crate) enum Gas {
        Hydrogen = "hydrogen",
        Methane = "methane",
        Nitrogen = "nitrogen",
        Argon = "argon",
        Helium = "helium",
        Air = "air",
    }
}

impl Gas {
    /// The specific gas constant in J/(kg K).
    fn gas_constant(self) -> f64 {
        let molar_mass = match self {
            Self::Hydrogen => 2.015_88e-3,
            Self::Methane => 16.042_8e-3,
            Self::Nitrogen => 28.013_48e-3,
            Self::Argon => 39.948e-3,
            Self::Helium => 4.002_602e-3,
            Self::Air => 28.965_46e-3,
        };
        MOLAR_GAS_CONSTANT / molar_mass
    }

    /// Of the dilute gas at room temperature.
    fn heat_capacity_ratio(self) -> f64 {
        match self {
            Self::Hydrogen => 1.405,
            Self::Methane => 1.3,
            Self::Nitrogen | Self::Air => 1.4,
            Self::Argon | Self::Helium => 5.0 / 3.0,
        }
    }
}

pub(crate) static GAS: Input = Input::choice("gas", Gas::LABELS, "The gas in the vessel");
/// Coleman 1988 compares the ideal-gas formulas up to 15,000 psi.
pub(crate) static PRESSURE: Input =
    Input::positive("pressure", GaugePressure, "Vessel pressure at burst").valid(f64::MIN, 15_000.0 * PSI);
pub(crate) static VOLUME: Input = Input::positive("volume", Volume, "Inner volume of the vessel");
pub(crate) static TEMPERATURE: Input =
    Input::positive("temperature", Temperature, "Gas temperature at burst")
        .valid(200.0, 600.0)
        .default(293.15);
pub(crate) static AMBIENT_PRESSURE: Input =
    Input::positive("ambient_pressure", AbsolutePressure, "Pressure of the surrounding air")
        .default(ATMOSPHERE);
pub(crate) static HEAT_CAPACITY_RATIO: Input =
    Input::positive("heat_capacity_ratio", Ratio, "Replaces the gas's own cp/cv")
        .between(1.01, 1.7)
        .optional();

/// A vessel's contents at the moment of burst. Pressures are absolute.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fill {
    pub(crate) pressure: f64,
    pub(crate) ambient: f64,
    pub(crate) volume: f64,
    pub(crate) density: f64,
    pub(crate) gamma: f64,
}

impl Fill {
    /// Reads the inputs above, and takes the gas to be ideal.
    pub(crate) fn ideal(row: &Row) -> Self {
        let gas: Gas = row.choice(&GAS);
        let ambient = row.get(&AMBIENT_PRESSURE);
        let pressure = row.get(&PRESSURE) + ambient;
        Self {
            pressure,
            ambient,
            volume: row.get(&VOLUME),
            density: pressure / (gas.gas_constant() * row.get(&TEMPERATURE)),
            gamma: row.optional(&HEAT_CAPACITY_RATIO).unwrap_or(gas.heat_capacity_ratio()),
        }
    }

    pub(crate) fn mass(&self) -> f64 {
        self.density * self.volume
    }

    pub(crate) fn sound_speed(&self) -> f64 {
        (self.gamma * self.pressure / self.density).sqrt()
    }

    /// The share of its temperature that the gas loses in an isentropic expansion to ambient.
    pub(crate) fn isentropic_cooling(&self) -> f64 {
        -libm::expm1((self.gamma - 1.0) / self.gamma * libm::log(self.ambient / self.pressure))
    }
}

//! The energy of a blast that is fed by combustion. Molkov and Kashkarov 2015, as cited by Altuwair.

use crate::gas::Gas;

/// Moles of mixture per mole of hydrogen, their expansion on burning, and the molar volume.
/// Altuwair takes the same for methane. Its true fireball is larger, so this releases the energy early.
const BURNT_VOLUME_PER_MOLE: f64 = 3.38 * 6.85 * 22.4e-3;

pub(super) struct Combustion {
    alpha: f64,
    /// The share of the chemical energy that reaches the blast, over the mechanical energy.
    chemical: f64,
    /// Of the hemisphere of burnt gas.
    radius: f64,
}

impl Combustion {
    pub(super) fn new(gas: Gas, mass: f64, mechanical_energy: f64, [alpha, beta]: [f64; 2]) -> Self {
        let heat_of_combustion = match gas {
            Gas::Hydrogen => 119.93e6,
            Gas::Methane => 50.1e6,
            _ => 0.0,
        };
        let radius = libm::cbrt(1.5 / std::f64::consts::PI * BURNT_VOLUME_PER_MOLE * mass / gas.molar_mass());
        Self { alpha, chemical: beta * heat_of_combustion * mass / mechanical_energy, radius }
    }

    /// The energy behind the shock at a distance, over the mechanical energy.
    pub(super) fn gain(&self, distance: f64) -> f64 {
        let burnt = (distance / self.radius).min(1.0);
        self.alpha + self.chemical * burnt * burnt * burnt
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_check_tank_has_its_energy_and_fireball() {
        let combustion = Combustion::new(Gas::Hydrogen, 1.654, 5.23e6, [0.0, 1.0]);
        assert!((combustion.gain(10.0) * 5.23e6 / 198e6 - 1.0).abs() < 3e-3);
        assert!((combustion.radius / 5.88 - 1.0).abs() < 1e-3);
        assert!((combustion.gain(0.5 * combustion.radius) * 8.0 / combustion.gain(10.0) - 1.0).abs() < 1e-12);
    }
}

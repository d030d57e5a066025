//! How fast a crack grows in 4130X steel. Chamberlain 2004, eq 3.40 and tables 3.2 and 3.3.

use crate::declaration::choice;

choice! {
    pub(super) enum Environment {
        Aqueous = "aqueous",
        Wet = "wet",
        Dry = "dry",
    }
}

/// Cycles per inch are `coefficient * K'^exponent`, with `K' = dK / sqrt(1 - R)`.
///
/// The dissertation prints this as inches per cycle, which its own numbers rule out.
#[derive(Clone, Copy)]
pub(super) struct PowerLaw {
    pub(super) coefficient: f64,
    pub(super) exponent: f64,
}

pub(super) struct Law {
    /// No growth below this K'.
    pub(super) threshold: f64,
    /// The law from the threshold to the given K'.
    pub(super) slow: Option<(PowerLaw, f64)>,
    pub(super) fast: PowerLaw,
}

impl Environment {
    pub(super) fn law(self) -> Law {
        let power = |coefficient, exponent| PowerLaw { coefficient, exponent };
        let corrosive = |slow, fast| Law { threshold: 12.0, slow: Some((slow, 14.0)), fast };
        match self {
            Self::Aqueous => corrosive(power(4.5211e32, -23.6454), power(5.5240e7, -2.4218)),
            Self::Wet => corrosive(power(3.8123e15, -9.1364), power(6.5470e7, -2.2456)),
            // Chamberlain 3.4.1 puts the threshold down to corrosion products that wedge the crack
            // open. Dry gas has none, and its data show no slow regime, so every crack grows.
            Self::Dry => Law { threshold: 0.0, slow: None, fast: power(8.1840e9, -3.2458) },
        }
    }
}

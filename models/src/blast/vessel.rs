//! `blast.vessel`: the blast of a bursting vessel.

use super::{DISTANCE, IMPULSE, OVERPRESSURE, tnt::Wave};
use crate::batch::{Cause, Row};
use crate::declaration::{Choice, Input, Model, choice};
use crate::gas::{self, energy, energy::Stored};

choice! {
    enum Method { Tnt = "tnt" }
}

choice! {
    enum Placement {
        FreeAir = "free-air",
        Ground = "ground",
        UnderVehicle = "under-vehicle",
    }
}

/// A charge on real ground acts like this many in free air; a perfect mirror would give 2.
const GROUND_REFLECTION: f64 = 1.8;

static METHOD: Input =
    Input::choice("method", Method::LABELS, "How the blast is found").default(Method::Tnt.code());
static PLACEMENT: Input =
    Input::choice("placement", Placement::LABELS, "Where the vessel is").default(Placement::Ground.code());
static ENERGY_METHOD: Input = energy::method("energy_method");

pub(crate) static MODEL: Model = Model {
    name: "blast.vessel",
    version: 1,
    summary: "Blast wave of a bursting vessel",
    source: "TNT equivalence as in Coleman et al. 1988, section 2.3, on the curves of blast.tnt",
    limits: "Against weyandt-2006 (hydrogen, under a vehicle): bias 1.84, scatter 0.92. It is several \
             times too high close in and too low at the farthest gauge; combustion is left out. It is \
             the same in every direction, while Pittman saw four times the pressure along the jet as \
             opposite to it. The curves are those of sea level whatever ambient_pressure is.",
    inputs: &[
        &gas::GAS,
        &gas::PRESSURE,
        &gas::VOLUME,
        &gas::TEMPERATURE,
        &DISTANCE,
        &PLACEMENT,
        &METHOD,
        &ENERGY_METHOD,
        &gas::AMBIENT_PRESSURE,
        &gas::HEAT_CAPACITY_RATIO,
        &energy::COMPRESSIBILITY,
        &energy::COVOLUME,
        &energy::FINAL_DENSITY,
        &energy::BLAST_SHARE,
        &energy::CASING_MASS,
        &energy::TNT_ENERGY,
    ],
    outputs: &[OVERPRESSURE, IMPULSE],
    cost: 300,
    kernel: |inputs, outcome| {
        outcome.each_row(inputs, |row| match row.choice(&METHOD) {
            Method::Tnt => by_tnt_equivalence(row),
        });
    },
};

fn by_tnt_equivalence(row: &mut Row) -> Result<[f64; 2], Cause> {
    let tnt_mass = Stored::new(row, row.choice(&ENERGY_METHOD))?.tnt_mass(row);
    if tnt_mass == 0.0 {
        return Ok([0.0; 2]);
    }
    let placement = row.choice(&PLACEMENT);
    let surface_charge = match placement {
        Placement::FreeAir => tnt_mass / GROUND_REFLECTION,
        Placement::Ground | Placement::UnderVehicle => tnt_mass,
    };
    let distance = row.get(&DISTANCE);
    row.warn_if(
        distance < libm::cbrt(0.75 / std::f64::consts::PI * row.get(&gas::VOLUME)),
        "distance is inside a sphere of the vessel's volume",
    );
    let [overpressure, impulse] = Wave::new(surface_charge, distance).side_on(row);
    row.warn_if(
        overpressure > row.get(&gas::PRESSURE),
        "distance is so short that TNT gives more than the vessel's own pressure",
    );
    row.warn_if(
        placement == Placement::UnderVehicle,
        "placement is under-vehicle, which TNT equivalence treats as open ground",
    );
    Ok([overpressure, impulse])
}

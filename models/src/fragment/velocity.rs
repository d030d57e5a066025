//! `fragment.velocity`: the speed at which a fragment leaves a bursting vessel.

use std::f64::consts::PI;

use super::{jager, taylor_price, taylor_price::Opening};
use crate::batch::{Cause, NOT_COMPUTABLE, Row};
use crate::declaration::{Choice, Input, Model, Output, choice};
use crate::gas::{self, Fill};
use crate::units::Dimension::*;

choice! {
    enum Method {
        Auto = "auto",
        TaylorPrice = "taylor-price",
        JagerRocket = "jager-rocket",
        JagerJet = "jager-jet",
    }
}

choice! {
    enum Failure {
        Shatter = "shatter",
        TwoPieces = "two-pieces",
        Rocket = "rocket",
        Jet = "jet",
    }
}

choice! {
    enum Shape {
        Sphere = "sphere",
        Cylinder = "cylinder",
    }
}

static METHOD: Input = Input::choice("method", Method::LABELS, "auto picks the method that fits `failure`")
    .default(Method::Auto.code());
static FAILURE: Input = Input::choice(
    "failure",
    Failure::LABELS,
    "How the vessel fails: into many pieces, into two, as one that carries gas along, or as one \
     blown off a moored vessel",
)
.optional();
static FRAGMENT_MASS: Input = Input::positive(
    "fragment_mass",
    Mass,
    "Needed for Jager's methods; of two pieces, half the vessel if absent",
)
.optional();
static SHAPE: Input = Input::choice("shape", Shape::LABELS, "Needed for taylor-price").optional();
static FRAGMENTS: Input =
    Input::positive("fragments", Ratio, "Number of pieces for taylor-price; many if absent")
        .between(2.0, f64::MAX)
        .optional();
static VESSEL_MASS: Input =
    Input::positive("vessel_mass", Mass, "Empty mass; taylor-price needs this or the wall").optional();
static WALL_THICKNESS: Input =
    Input::positive("wall_thickness", Length, "In place of vessel_mass").optional();
static WALL_DENSITY: Input = Input::positive("wall_density", Density, "Goes with wall_thickness").optional();
static INNER_RADIUS: Input =
    Input::positive("inner_radius", Length, "Needed for a cylinder; a sphere's follows from its volume")
        .optional();
static DISCHARGE_COEFFICIENT: Input =
    Input::positive("discharge_coefficient", Ratio, "Of the cracks, for taylor-price")
        .between(0.0, 1.0)
        .default(1.0);
static GAS_DENSITY: Input =
    Input::positive("gas_density", Density, "Replaces the ideal gas's, and with it the temperature")
        .optional();
static GAS_MASS: Input = Input::positive(
    "gas_mass",
    Mass,
    "The gas that drives the fragment in Jager's methods; all of it if absent",
)
.optional();

pub(crate) static MODEL: Model = Model {
    name: "fragment.velocity",
    version: 1,
    summary: "Initial speed of a fragment",
    source: "Taylor and Price 1971, Baker et al. 1975 and Jager 1981, as in Coleman et al. 1988, section 3.3",
    limits: "Against jager-1981: bias 1.07, scatter 0.27. The jet formula is derived from Jager's stated \
             assumptions, and is up to 41 % too slow for fragments heavier than the gas. Against the \
             spheres of pittman-1972: bias 0.86, scatter 0.11, which is on the unsafe side. Against \
             pittman-1976: bias 2.25, scatter 0.14, with argon at 100 to 350 MPa, which is far from the \
             ideal gas that every method assumes. Taylor-Price for cylinders has met no experiment.",
    inputs: &[
        &gas::GAS,
        &gas::PRESSURE,
        &gas::VOLUME,
        &gas::TEMPERATURE,
        &METHOD,
        &FAILURE,
        &FRAGMENT_MASS,
        &SHAPE,
        &FRAGMENTS,
        &VESSEL_MASS,
        &WALL_THICKNESS,
        &WALL_DENSITY,
        &INNER_RADIUS,
        &DISCHARGE_COEFFICIENT,
        &GAS_DENSITY,
        &GAS_MASS,
        &gas::AMBIENT_PRESSURE,
        &gas::HEAT_CAPACITY_RATIO,
    ],
    outputs: &[Output::quantity("speed", Speed, "Speed once the gas has stopped pushing")],
    cost: 10_000,
    kernel: |inputs, outcome| outcome.each_row(inputs, |row| Ok([speed(row)?])),
};

fn speed(row: &mut Row) -> Result<f64, Cause> {
    let mut fill = Fill::ideal(row);
    fill.density = row.optional(&GAS_DENSITY).unwrap_or(fill.density);
    let gas_mass = row.optional(&GAS_MASS).unwrap_or(fill.mass());
    let failure = row.optional_choice(&FAILURE);
    // Taylor-Price and the jet formula take the flow to be choked and neglect the air outside.
    let near_ambient = fill.pressure < 10.0 * fill.ambient;
    let too_low = "pressure is below ten times ambient, where the air outside can no longer be neglected";

    match (row.choice(&METHOD), failure) {
        (Method::Auto, None) if row.optional(&FRAGMENTS).is_none() => Err(Cause::failed(
            "failure (shatter, two-pieces, rocket or jet) or method is needed but not given",
        )),
        (Method::JagerRocket, _) | (Method::Auto, Some(Failure::Rocket)) => {
            row.warn_if(failure.is_some_and(|f| matches!(f, Failure::Shatter | Failure::Jet)), NOT_ITS_CASE);
            Ok(jager::rocket(&fill, gas_mass, row.needed(&FRAGMENT_MASS)?))
        }
        (Method::JagerJet, _) | (Method::Auto, Some(Failure::Jet)) => {
            row.warn_if(failure.is_some_and(|f| f != Failure::Jet), NOT_ITS_CASE);
            row.warn_if(near_ambient, too_low);
            jager::jet(&fill, gas_mass, row.needed(&FRAGMENT_MASS)?).ok_or(NOT_COMPUTABLE)
        }
        (Method::TaylorPrice | Method::Auto, _) => {
            row.warn_if(failure == Some(Failure::Jet), NOT_ITS_CASE);
            row.warn_if(near_ambient, too_low);
            let (opening, radius) = opening(row, failure, fill.volume)?;
            taylor_price::speed(&fill, opening, radius, row.get(&DISCHARGE_COEFFICIENT)).ok_or(NOT_COMPUTABLE)
        }
    }
}

const NOT_ITS_CASE: &str = "method was not made for this kind of failure";

/// How the vessel opens, and along what radius. A cylinder has flat heads as thick as its shell.
fn opening(row: &Row, failure: Option<Failure>, volume: f64) -> Result<(Opening, f64), Cause> {
    let in_two = failure.is_some_and(|failure| failure != Failure::Shatter);
    let pieces = row.optional(&FRAGMENTS).unwrap_or(if in_two { 2.0 } else { f64::INFINITY });
    if in_two && pieces != 2.0 {
        return Err(Cause::failed("fragments must be 2 for this kind of failure"));
    }
    let shape = row.needed(&SHAPE).map(|_| row.choice(&SHAPE))?;
    if row.optional(&WALL_THICKNESS).is_none() {
        row.needed(&VESSEL_MASS)?;
    }
    let radius = match shape {
        Shape::Sphere => libm::cbrt(0.75 / PI * volume),
        Shape::Cylinder => row.needed(&INNER_RADIUS)?,
    };
    let length = volume / (PI * radius * radius);
    let mass = match row.optional(&VESSEL_MASS) {
        Some(mass) => mass,
        None => {
            let wall = row.needed(&WALL_THICKNESS)?;
            let outer = radius + wall;
            let outer_volume = match shape {
                Shape::Sphere => PI / 0.75 * outer * outer * outer,
                Shape::Cylinder => PI * outer * outer * (length + 2.0 * wall),
            };
            row.needed(&WALL_DENSITY)? * (outer_volume - volume)
        }
    };
    if pieces > 2.0 {
        let opening = match shape {
            Shape::Sphere => Opening::Sphere { pieces, mass },
            Shape::Cylinder => Opening::Cylinder { pieces, mass: mass * length / (length + radius) },
        };
        return Ok((opening, radius));
    }

    let fragment = row.optional(&FRAGMENT_MASS).unwrap_or(0.5 * mass);
    if fragment >= mass {
        return Err(Cause::failed("fragment_mass must be less than the vessel's mass"));
    }
    let share = fragment / mass;
    let parting = match shape {
        // The rim of a cap that has this share of the surface.
        Shape::Sphere => 2.0 * radius * (share * (1.0 - share)).sqrt(),
        Shape::Cylinder => radius,
    };
    Ok((Opening::TwoPieces { masses: [fragment, mass - fragment] }, parting))
}

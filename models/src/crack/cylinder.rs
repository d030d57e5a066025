//! `crack.cylinder`: the fatigue life of a steel cylinder with an axial crack in its sidewall.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::LANES;
use super::growth::Environment;
use super::intensity::{Location, Walls, shape_factor};
use super::life::{Cracks, life};
use crate::batch::{Cause, Inputs, Outcome};
use crate::declaration::{Choice, Input, Model, Output, choice};
use crate::numerics::lanes::level;
use crate::units::{Dimension::*, INCH, KSI_ROOT_INCH};

choice! {
    enum Mode {
        Leak = "leak",
        Rupture = "rupture",
    }
}

static INNER_RADIUS: Input = Input::positive("inner_radius", Length, "Of the cylindrical part");
static WALL_THICKNESS: Input =
    Input::positive("wall_thickness", Length, "Up to a quarter of the inner radius");
static PRESSURE_MAX: Input = Input::positive("pressure_max", GaugePressure, "Highest pressure of a cycle");
static PRESSURE_MIN: Input =
    Input::positive("pressure_min", GaugePressure, "Lowest pressure of a cycle").or_zero();
static INITIAL_DEPTH: Input = Input::positive("initial_depth", Length, "Depth of the crack at the start");
static ASPECT_RATIO: Input =
    Input::positive("aspect_ratio", Ratio, "Depth over half the length, fixed as it grows")
        .valid(0.2, 1.0)
        .default(0.2);
static LOCATION: Input =
    Input::choice("location", Location::LABELS, "The cracked surface").default(Location::Inside.code());
static ENVIRONMENT: Input =
    Input::choice("environment", Environment::LABELS, "Sour water, or wet or dry natural gas")
        .default(Environment::Aqueous.code());
static CHECK_RUPTURE: Input =
    Input::flag("check_rupture", true, "End the life where K reaches the toughness");
static TOUGHNESS: Input =
    Input::positive("toughness", StressIntensity, "Fracture toughness").default(81.0 * KSI_ROOT_INCH);

const RUNOUT: Cause = Cause::runout("the crack is below the growth threshold");
const THROUGH: Cause = Cause::failed("initial_depth must be less than wall_thickness");
const REVERSED: Cause = Cause::failed("pressure_min must not exceed pressure_max");
const FAR_TOO_THICK: Cause = Cause::failed("wall_thickness must not exceed half of inner_radius");
const TOO_THICK: Cause =
    Cause::out_of_range("wall_thickness is above a quarter of inner_radius, where the tables end");
const TOO_SHALLOW: Cause = Cause::out_of_range("initial_depth is below 1/10,000 of wall_thickness");

const INPUTS: [&Input; 10] = [
    &INNER_RADIUS,
    &WALL_THICKNESS,
    &PRESSURE_MAX,
    &PRESSURE_MIN,
    &INITIAL_DEPTH,
    &ASPECT_RATIO,
    &LOCATION,
    &ENVIRONMENT,
    &CHECK_RUPTURE,
    &TOUGHNESS,
];

pub(crate) static MODEL: Model = Model {
    name: "crack.cylinder",
    version: 1,
    summary: "Fatigue life of a steel cylinder with an axial sidewall crack",
    source: "Chamberlain 2004, chapters 3 to 7, with the stress intensities of Raju and Newman 1982",
    limits: "Integrated within 1e-4, but not compared with cylinder tests. The growth laws are the median \
             fits for 4130X steel in natural-gas service, without their scatter of about 18 %; they do \
             not hold for hydrogen. The crack keeps its shape. Influence coefficients are held constant \
             below a/t = 0.2, above 0.8 and for walls thinner than 0.1 radii. Rupture means that K \
             reaches the toughness: yielding and ductile tearing are not checked.",
    inputs: &INPUTS,
    outputs: &[
        Output::quantity("cycles", Ratio, "Pressure cycles to failure; infinite for a runout"),
        Output::choice("mode", Mode::LABELS, "How the life ends; none for a runout"),
        Output::quantity("final_depth", Length, "Depth of the crack at the end"),
        Output::quantity("initial_intensity", StressIntensity, "K of the initial crack at pressure_max"),
    ],
    cost: 60,
    kernel: |inputs, outcome| dispatch!(level(), simd => kernel(simd, inputs, outcome)),
};

#[inline(always)]
fn kernel<S: Simd>(simd: S, inputs: &Inputs, outcome: &mut Outcome) {
    let columns = INPUTS.map(|input| inputs.column(input));
    let splat = |value: f64| f64x8::splat(simd, value);
    let (mut last_ratio, mut shape) = (splat(f64::NAN), splat(f64::NAN));
    for start in (0..outcome.rows()).step_by(LANES) {
        let mut values = [splat(0.0); 10];
        for (value, column) in values.iter_mut().zip(columns) {
            *value = f64x8::load_array(simd, column.lanes(start));
        }
        let [
            radius,
            thickness,
            pressure,
            lowest,
            depth,
            aspect_ratio,
            location,
            environment,
            checked,
            toughness,
        ] = values;
        if !aspect_ratio.simd_eq(last_ratio).all_true() {
            (last_ratio, shape) = (aspect_ratio, shape_factor(aspect_ratio));
        }
        let walls = Walls { radius, thickness, pressure, aspect_ratio, shape };
        let cracks = Cracks {
            depth: depth / thickness,
            swing: ((pressure - lowest) / pressure).sqrt(),
            toughness: checked.simd_eq(0.0).select(splat(f64::INFINITY), toughness * (1.0 / KSI_ROOT_INCH)),
        };

        // Rows side by side nearly always share their choices. Where not, each pair gets a pass.
        let mut outputs = [splat(f64::NAN); 4];
        let mut runouts = 0;
        for &place in Location::ALL {
            for &medium in Environment::ALL {
                let these = location.simd_eq(place.code()) & environment.simd_eq(medium.code());
                if these.all_false() {
                    continue;
                }
                let life = life(&cracks, &walls.spans(place), &medium.law());
                let mode = life.ruptures.select(splat(Mode::Rupture.code()), splat(Mode::Leak.code()));
                let results = [
                    life.runs_out.select(splat(f64::INFINITY), life.cycles * thickness * (1.0 / INCH)),
                    life.runs_out.select(splat(f64::INFINITY), mode),
                    life.runs_out.select(depth, life.final_depth * thickness),
                    life.initial_intensity * KSI_ROOT_INCH,
                ];
                for (output, result) in outputs.iter_mut().zip(results) {
                    *output = these.select(result, *output);
                }
                runouts |= (these & life.runs_out).to_bitmask();
            }
        }
        for (output, lanes) in outputs.into_iter().enumerate() {
            outcome.store(output, start, lanes.to_array());
        }
        for (lanes, cause) in [
            (depth.simd_ge(thickness).to_bitmask(), &THROUGH),
            (lowest.simd_gt(pressure).to_bitmask(), &REVERSED),
            (thickness.simd_gt(radius * 0.5).to_bitmask(), &FAR_TOO_THICK),
            (thickness.simd_gt(radius * 0.25).to_bitmask(), &TOO_THICK),
            (cracks.depth.simd_lt(1e-4).to_bitmask() & !runouts, &TOO_SHALLOW),
            (runouts, &RUNOUT),
        ] {
            outcome.mark_lanes(start, lanes, cause);
        }
    }
}

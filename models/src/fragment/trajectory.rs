//! `fragment.trajectory`: the flight of a fragment under gravity and drag.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::{dispatch, f32x16, mask32x16, prelude::*};

use super::flight::{LANES, fly};
use crate::batch::{Cause, Inputs, Outcome};
use crate::declaration::{Input, Model, Output};
use crate::numerics::lanes::{level, sin};
use crate::units::{Dimension::*, GRAVITY};

static SPEED: Input = Input::positive("speed", Speed, "Launch speed").valid(0.1, 3000.0);
static ANGLE: Input =
    Input::positive("angle", Angle, "Launch angle above the horizontal").between(-FRAC_PI_2, FRAC_PI_2);
static MASS: Input = Input::positive("mass", Mass, "Mass of the fragment");
static AREA: Input = Input::positive("area", Area, "The area to which the drag coefficient refers");
static DRAG_COEFFICIENT: Input =
    Input::positive("drag_coefficient", Ratio, "Constant over the flight").or_zero();
static HEIGHT: Input = Input::positive("height", Length, "Launch height above level ground")
    .or_zero()
    .valid(0.0, 100.0)
    .default(0.0);
static AIR_DENSITY: Input =
    Input::positive("air_density", Density, "Constant over the flight").or_zero().default(1.225);

/// The accuracy is verified up to this drag per mass and squared speed, in 1/m.
const MOST_BRAKING: f64 = 10.0;
const TOO_LIGHT: Cause =
    Cause::out_of_range("mass is so small for this area that the air stops the fragment within 0.1 m");

pub(crate) static MODEL: Model = Model {
    name: "fragment.trajectory",
    version: 1,
    summary: "Range and impact of a fragment in still air",
    source: "The ballistic equations of Coleman et al. 1988, section 3.4.1",
    limits: "Solved within 1e-4, but not compared with experiment: none of the bundled tests gives a \
             launch angle. The drag coefficient is constant, although it rises near the speed of sound. \
             Lift, wind, bouncing and the thinner air at height are left out; each can lengthen the \
             range, and Baum allows a factor of three for the lift on a plate that does not tumble.",
    inputs: &[&SPEED, &ANGLE, &MASS, &AREA, &DRAG_COEFFICIENT, &HEIGHT, &AIR_DENSITY],
    outputs: &[
        Output::quantity("range", Length, "Distance to the first impact"),
        Output::quantity("flight_time", Time, "Time to the first impact"),
        Output::quantity("impact_speed", Speed, "Speed at impact"),
        Output::quantity("impact_energy", Energy, "Kinetic energy at impact"),
    ],
    cost: 60,
    kernel: |inputs, outcome| dispatch!(level(), simd => kernel(simd, inputs, outcome)),
};

#[inline(always)]
fn kernel<S: Simd>(simd: S, inputs: &Inputs, outcome: &mut Outcome) {
    let columns =
        [&SPEED, &ANGLE, &MASS, &AREA, &DRAG_COEFFICIENT, &HEIGHT, &AIR_DENSITY].map(|i| inputs.column(i));
    for start in (0..outcome.rows()).step_by(LANES) {
        let mut values = [[0.0; LANES]; 7];
        for (values, column) in values.iter_mut().zip(columns) {
            *values = column.lanes(start);
        }
        let [speed, angle, mass, area, drag_coefficient, height, air_density] = &values;

        let (mut length, mut braking) = ([0.0; LANES], [0.0; LANES]);
        let mut scaled = [[0.0_f32; LANES]; 4];
        for lane in 0..LANES {
            length[lane] = speed[lane] * speed[lane] * (1.0 / GRAVITY);
            braking[lane] = 0.5 * air_density[lane] * drag_coefficient[lane] * area[lane] / mass[lane];
            scaled[0][lane] = (braking[lane] * length[lane]) as f32;
            scaled[1][lane] = (height[lane] / length[lane]) as f32;
            scaled[2][lane] = (FRAC_PI_2 - angle[lane].abs()) as f32;
            scaled[3][lane] = angle[lane] as f32;
        }
        let mut wanted = 0;
        for (lane, row) in (start..outcome.rows().min(start + LANES)).enumerate() {
            if braking[lane] > MOST_BRAKING {
                outcome.mark(row, &TOO_LIGHT);
            }
            wanted |= u64::from(!outcome.has_failed(row)) << lane;
        }

        let load = |which: usize| f32x16::load_array(simd, scaled[which]);
        let impact =
            fly(mask32x16::from_bitmask(simd, wanted), load(0), load(1), [sin(load(2)), sin(load(3))]);

        let (range, time, last) = (impact.range.to_array(), impact.time.to_array(), impact.speed.to_array());
        let mut outputs = [[0.0; LANES]; 4];
        for lane in 0..LANES {
            let impact_speed = f64::from(last[lane]) * speed[lane];
            outputs[0][lane] = f64::from(range[lane]) * length[lane];
            outputs[1][lane] = f64::from(time[lane]) * speed[lane] * (1.0 / GRAVITY);
            outputs[2][lane] = impact_speed;
            outputs[3][lane] = 0.5 * mass[lane] * impact_speed * impact_speed;
        }
        for (output, lanes) in outputs.into_iter().enumerate() {
            outcome.store(output, start, lanes);
        }
    }
}

//! The vessel's shape and mass, as far as a row gives them.

use std::f64::consts::PI;

use crate::batch::{Cause, Row};
use crate::declaration::{Choice, Input, choice};
use crate::gas::VOLUME;
use crate::units::Dimension::*;

choice! {
    pub(super) enum Shape {
        Sphere = "sphere",
        Cylinder = "cylinder",
    }
}

pub(super) static SHAPE: Input =
    Input::choice("shape", Shape::LABELS, "A cylinder is taken to have flat heads").optional();
pub(super) static VESSEL_MASS: Input =
    Input::positive("vessel_mass", Mass, "Empty mass; or give the wall").optional();
pub(super) static WALL_THICKNESS: Input =
    Input::positive("wall_thickness", Length, "In place of vessel_mass").optional();
pub(super) static WALL_DENSITY: Input =
    Input::positive("wall_density", Density, "Goes with wall_thickness").optional();
pub(super) static INNER_RADIUS: Input =
    Input::positive("inner_radius", Length, "Of a cylinder; a sphere's follows from its volume").optional();

pub(super) fn shape(row: &Row) -> Result<Shape, Cause> {
    row.needed(&SHAPE).map(|_| row.choice(&SHAPE))
}

pub(super) fn radius(row: &Row) -> Result<f64, Cause> {
    match row.optional_choice(&SHAPE) {
        Some(Shape::Sphere) => Ok(crate::gas::sphere_radius(row.get(&VOLUME))),
        _ => row.needed(&INNER_RADIUS),
    }
}

/// Of a cylinder with this radius.
pub(super) fn length(row: &Row, radius: f64) -> f64 {
    row.get(&VOLUME) / (PI * radius * radius)
}

pub(super) fn surface(row: &Row) -> Result<f64, Cause> {
    let (shape, radius) = (shape(row)?, radius(row)?);
    Ok(2.0 * PI * radius * if shape == Shape::Sphere { 2.0 * radius } else { length(row, radius) + radius })
}

pub(super) fn mass(row: &Row) -> Result<f64, Cause> {
    let (None, Some(wall)) = (row.optional(&VESSEL_MASS), row.optional(&WALL_THICKNESS)) else {
        return row.needed(&VESSEL_MASS);
    };
    let (shape, radius) = (shape(row)?, radius(row)?);
    let outer = radius + wall;
    let outer_volume = PI
        * outer
        * outer
        * if shape == Shape::Sphere { outer / 0.75 } else { length(row, radius) + 2.0 * wall };
    Ok(row.needed(&WALL_DENSITY)? * (outer_volume - row.get(&VOLUME)))
}

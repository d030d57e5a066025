//! A gas as it expands without losses. Every quantity is relative to the state at burst: pressure
//! and density to their own, speeds to the root of pressure over density.

use super::real::State;

/// The gas at rest, at some density.
pub(crate) struct Reservoir {
    /// Relative to that at burst, so never positive.
    pub(crate) enthalpy: f64,
    /// The mass flow through a choked opening of unit area, over the density.
    pub(crate) escape_speed: f64,
}

pub(crate) enum Isentrope {
    Ideal {
        gamma: f64,
    },
    /// By falling pressure, with a power law between neighbours.
    Real(Vec<Node>),
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    ln_pressure: f64,
    ln_density: f64,
    enthalpy: f64,
    escape_speed: f64,
}

impl Isentrope {
    pub(crate) fn real(state: &State) -> Self {
        let mut points: Vec<_> = state.isentrope().collect();
        // Below the tables, where little push is left, a wet vapour's exponent carries on.
        for _ in 0..40 {
            let [ln_pressure, ln_density] = points[points.len() - 1];
            points.push([ln_pressure - 0.22, ln_density - 0.2]);
        }
        let (origin, mut nodes) = (points[0], Vec::<Node>::with_capacity(points.len()));
        for point in points {
            let (ln_pressure, ln_density) = (point[0] - origin[0], point[1] - origin[1]);
            let enthalpy = nodes.last().map_or(0.0, |last| {
                let mean_ln_ratio = 0.5 * (ln_pressure - ln_density + last.ln_pressure - last.ln_density);
                last.enthalpy + libm::exp(mean_ln_ratio) * (ln_pressure - last.ln_pressure)
            });
            nodes.push(Node { ln_pressure, ln_density, enthalpy, escape_speed: 0.0 });
        }
        // Flow chokes at the pressure that gives the most of it, which holds for a boiling liquid too.
        let squares: Vec<_> = nodes.iter().map(|node| libm::exp(2.0 * node.ln_density)).collect();
        for at in 0..nodes.len() {
            let flux =
                |(throat, square): (&Node, &f64)| 2.0 * square * (nodes[at].enthalpy - throat.enthalpy);
            nodes[at].escape_speed =
                (nodes.iter().zip(&squares).skip(at).map(flux).fold(0.0, f64::max) / squares[at]).sqrt();
        }
        Self::Real(nodes)
    }

    pub(crate) fn reservoir(&self, ln_density: f64) -> Reservoir {
        match self {
            Self::Ideal { gamma } => {
                let temperature = libm::exp((gamma - 1.0) * ln_density);
                let choked = libm::pow(2.0 / (gamma + 1.0), 0.5 * (gamma + 1.0) / (gamma - 1.0));
                Reservoir {
                    enthalpy: gamma / (gamma - 1.0) * (temperature - 1.0),
                    escape_speed: choked * (gamma * temperature).sqrt(),
                }
            }
            Self::Real(nodes) => {
                let between =
                    |value: fn(&Node) -> f64| interpolate(nodes, |node| node.ln_density, ln_density, value);
                Reservoir {
                    enthalpy: between(|node| node.enthalpy),
                    escape_speed: between(|node| node.escape_speed),
                }
            }
        }
    }

    /// The pressure at an enthalpy; zero once the gas has none left.
    pub(crate) fn pressure(&self, enthalpy: f64) -> f64 {
        match self {
            Self::Ideal { gamma } => {
                libm::pow((1.0 + (gamma - 1.0) / gamma * enthalpy).max(0.0), gamma / (gamma - 1.0))
            }
            Self::Real(nodes) if enthalpy <= nodes[nodes.len() - 1].enthalpy => 0.0,
            Self::Real(nodes) => {
                libm::exp(interpolate(nodes, |node| node.enthalpy, enthalpy, |node| node.ln_pressure))
            }
        }
    }
}

/// `value` where the falling `key` is `wanted`, held past the ends.
fn interpolate(nodes: &[Node], key: fn(&Node) -> f64, wanted: f64, value: fn(&Node) -> f64) -> f64 {
    let next = nodes.partition_point(|node| key(node) > wanted).clamp(1, nodes.len() - 1);
    let (a, b) = (&nodes[next - 1], &nodes[next]);
    value(a) + (value(b) - value(a)) * ((wanted - key(a)) / (key(b) - key(a))).clamp(0.0, 1.0)
}

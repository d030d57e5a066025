//! The cycles that eight cracks take to leak or rupture.
//!
//! The integrand jumps where the growth law changes and bends at each tabulated depth, so it is
//! split there. Each smooth piece gets Gauss-Legendre quadrature in the logarithm of depth.

use fearless_simd::{f64x8, mask64x8, prelude::*};

use super::growth::{Law, PowerLaw};
use super::intensity::{DEPTHS, Span};
use crate::numerics::lanes::{exp, ln};

/// Nodes and weights on the unit interval.
const GAUSS: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_24),
    (0.5, 0.284_444_444_444_444_44),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_24),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];

pub(super) struct Cracks<S: Simd> {
    /// In wall thicknesses.
    pub(super) depth: f64x8<S>,
    /// K' over K at the highest pressure: the square root of one less the load ratio.
    pub(super) swing: f64x8<S>,
    /// Infinite where rupture is not checked.
    pub(super) toughness: f64x8<S>,
}

pub(super) struct Life<S: Simd> {
    /// Cycles per inch of wall.
    pub(super) cycles: f64x8<S>,
    pub(super) final_depth: f64x8<S>,
    pub(super) initial_intensity: f64x8<S>,
    pub(super) ruptures: mask64x8<S>,
    /// Where this is set, the other fields hold what would happen if the crack did grow.
    pub(super) runs_out: mask64x8<S>,
}

#[inline(always)]
pub(super) fn life<S: Simd>(cracks: &Cracks<S>, spans: &[Span<S>; 4], law: &Law) -> Life<S> {
    let Cracks { depth, swing, toughness } = *cracks;
    let zero = f64x8::splat(depth.simd, 0.0);
    let (mut cycles, mut final_depth, mut initial_intensity) = (zero, depth, zero);
    let ln_swing = ln(swing);

    for (i, span) in spans.iter().enumerate() {
        let (low, high) = (depth.max(DEPTHS[i]), depth.max(DEPTHS[i + 1]));
        let starts_here = depth.simd_ge(DEPTHS[i]) & depth.simd_lt(DEPTHS[i + 1]);
        if starts_here.any_true() {
            initial_intensity = starts_here.select(span.intensity(depth), initial_intensity);
        }
        let end = span.depth_at(toughness, low, high);
        final_depth = end.simd_gt(low).select(end, final_depth);

        let mut knee = low;
        if let Some((slow, until)) = law.slow {
            knee = span.depth_at(until / swing, low, end);
            cycles += integral(span, slow, ln_swing, low, knee);
        }
        cycles += integral(span, law.fast, ln_swing, knee, end);
    }
    let dormant = (initial_intensity * swing).simd_lt(law.threshold) | swing.simd_eq(0.0);
    Life {
        cycles,
        final_depth,
        initial_intensity,
        ruptures: final_depth.simd_lt(1.0),
        runs_out: dormant & initial_intensity.simd_lt(toughness),
    }
}

/// The integral of `coefficient * K'^exponent` over depth from `low` to `high`.
#[inline(always)]
fn integral<S: Simd>(
    span: &Span<S>,
    law: PowerLaw,
    ln_swing: f64x8<S>,
    low: f64x8<S>,
    high: f64x8<S>,
) -> f64x8<S> {
    let zero = f64x8::splat(low.simd, 0.0);
    let grows = high.simd_gt(low);
    if grows.all_false() {
        return zero;
    }
    let (start, width) = (ln(low), ln(high / low));
    let mut sum = zero;
    for (node, weight) in GAUSS {
        let ln_depth = start + width * node;
        let ln_intensity = ln(span.factor(exp(ln_depth))) + ln_depth * 0.5 + ln_swing;
        sum += exp(ln_intensity * law.exponent + ln_depth) * weight;
    }
    grows.select(sum * width * law.coefficient, zero)
}

//! The cycles that eight cracks take to leak or rupture.
//!
//! The integrand jumps where the growth law changes and bends at each tabulated depth, so it is
//! split there. Each smooth piece gets Gauss-Legendre quadrature.

use fearless_simd::{f64x8, mask64x8, prelude::*};

use super::growth::{Law, PowerLaw};
use super::intensity::{DEPTHS, Span};
use crate::numerics::lanes::{exp, ln};

/// Gauss-Legendre nodes and weights on the unit interval.
const THREE_NODES: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
const FOUR_NODES: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];
const FIVE_NODES: [(f64, f64); 5] = [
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

    let unbreakable = toughness.simd_eq(f64::INFINITY).all_true();
    for (i, span) in spans.iter().enumerate() {
        let (low, high) = (depth.max(DEPTHS[i]), depth.max(DEPTHS[i + 1]));
        let starts_here = depth.simd_ge(DEPTHS[i]) & depth.simd_lt(DEPTHS[i + 1]);
        if starts_here.any_true() {
            initial_intensity = starts_here.select(span.intensity(depth), initial_intensity);
        }
        let end = if unbreakable { high } else { span.depth_at(toughness, low, high) };
        final_depth = end.simd_gt(low).select(end, final_depth);

        let mut knee = low;
        if let Some((slow, until)) = law.slow {
            knee = span.depth_at(until / swing, low, end);
            cycles += Integrand { span, law: slow, swing }.over_root(FIVE_NODES, low, knee);
        }
        let fast = Integrand { span, law: law.fast, swing };
        if i == 0 {
            // Only here can the depth grow more than threefold.
            let shallow = knee.simd_lt(end * (1.0 / 3.0));
            cycles += fast.over_logarithm(knee, shallow.select(end, knee));
            knee = shallow.select(end, knee);
        }
        // The last span is short for its depth.
        cycles += if i < 3 {
            fast.over_root(FOUR_NODES, knee, end)
        } else {
            fast.over_root(THREE_NODES, knee, end)
        };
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

/// Cycles per inch as a function of depth.
struct Integrand<'a, S: Simd> {
    span: &'a Span<S>,
    law: PowerLaw,
    swing: f64x8<S>,
}

impl<S: Simd> Integrand<'_, S> {
    /// The weighted sum over nodes, given as square roots of depth. It goes stage by stage, since
    /// the processor can overlap the nodes only if their instructions stand close together.
    #[inline(always)]
    fn sum<const N: usize>(&self, roots: [f64x8<S>; N], weights: [f64x8<S>; N]) -> f64x8<S> {
        let mut terms = roots;
        for term in &mut terms {
            *term = ln(self.span.factor(*term * *term) * *term * self.swing) * self.law.exponent;
        }
        let mut sum = f64x8::splat(self.swing.simd, 0.0);
        for node in 0..N {
            sum += exp(terms[node]) * weights[node];
        }
        sum * self.law.coefficient
    }

    /// The integral from `low` to `high`, with nodes spread in the square root of depth.
    #[inline(always)]
    fn over_root<const N: usize>(&self, nodes: [(f64, f64); N], low: f64x8<S>, high: f64x8<S>) -> f64x8<S> {
        let (zero, grows) = (f64x8::splat(low.simd, 0.0), high.simd_gt(low));
        if grows.all_false() {
            return zero;
        }
        let (start, width) = (low.sqrt(), high.sqrt() - low.sqrt());
        let (mut roots, mut weights) = ([zero; N], [zero; N]);
        for (i, (node, weight)) in nodes.into_iter().enumerate() {
            roots[i] = start + width * node;
            weights[i] = roots[i] * (2.0 * weight);
        }
        grows.select(self.sum(roots, weights) * width, zero)
    }

    /// The same with nodes spread in the logarithm of depth, which is dearer but spans decades.
    #[inline(always)]
    fn over_logarithm(&self, low: f64x8<S>, high: f64x8<S>) -> f64x8<S> {
        let (zero, grows) = (f64x8::splat(low.simd, 0.0), high.simd_gt(low));
        if grows.all_false() {
            return zero;
        }
        let (start, width) = (low.sqrt(), ln(high / low));
        let (mut roots, mut weights) = ([zero; 5], [zero; 5]);
        for (i, (node, weight)) in FIVE_NODES.into_iter().enumerate() {
            roots[i] = start * exp(width * (0.5 * node));
            weights[i] = roots[i] * roots[i] * weight;
        }
        grows.select(self.sum(roots, weights) * width, zero)
    }
}

//! Stress intensity at the deepest point of an axial semi-elliptical crack in a cylinder's wall.
//!
//! Raju and Newman 1982, as Chamberlain 2004, eq 4.6 to 4.8 and tables 4.1 to 4.4. Depth `x` is in
//! wall thicknesses.

use fearless_simd::{f64x8, prelude::*};

use crate::declaration::choice;
use crate::numerics::lanes::{exp, ln};
use crate::units::KSI_ROOT_INCH;

choice! {
    pub(super) enum Location {
        Inside = "inside",
        Outside = "outside",
    }
}

/// The influence coefficients are tabulated at the three inner depths, linear between them and
/// constant outside.
pub(super) const DEPTHS: [f64; 5] = [0.0, 0.2, 0.5, 0.8, 1.0];

/// G0 to G3, by aspect ratio (0.2, 0.4, 1) and depth.
type Table = [[[f64; 3]; 3]; 4];

/// For walls of 0.1 and 0.25 inner radii.
#[rustfmt::skip]
#[allow(clippy::approx_constant, reason = "tabulated values")]
const fn tables(location: Location) -> &'static [Table; 2] {
    match location {
        Location::Inside => &[[
            [[1.115, 1.427, 1.872], [1.072, 1.217, 1.393], [1.015, 1.050, 1.090]],
            [[0.673, 0.783, 0.960], [0.672, 0.723, 0.806], [0.715, 0.729, 0.760]],
            [[0.514, 0.571, 0.671], [0.523, 0.549, 0.601], [0.588, 0.596, 0.618]],
            [[0.438, 0.462, 0.529], [0.441, 0.456, 0.493], [0.512, 0.515, 0.532]],
        ], [
            [[1.097, 1.405, 1.959], [1.057, 1.193, 1.443], [1.009, 1.041, 1.105]],
            [[0.666, 0.776, 0.996], [0.666, 0.715, 0.828], [0.713, 0.726, 0.768]],
            [[0.511, 0.567, 0.692], [0.520, 0.545, 0.614], [0.588, 0.594, 0.623]],
            [[0.426, 0.460, 0.542], [0.439, 0.454, 0.509], [0.511, 0.515, 0.536]],
        ]],
        Location::Outside => &[[
            [[1.147, 1.584, 2.298], [1.096, 1.310, 1.565], [1.025, 1.078, 1.118]],
            [[0.685, 0.839, 1.099], [0.680, 0.755, 0.858], [0.718, 0.738, 0.765]],
            [[0.521, 0.600, 0.739], [0.528, 0.565, 0.625], [0.590, 0.600, 0.619]],
            [[0.432, 0.480, 0.568], [0.444, 0.466, 0.505], [0.513, 0.518, 0.533]],
        ], [
            [[1.162, 1.640, 2.510], [1.109, 1.360, 1.727], [1.030, 1.094, 1.156]],
            [[0.691, 0.861, 1.178], [0.685, 0.773, 0.914], [0.720, 0.743, 0.777]],
            [[0.524, 0.613, 0.782], [0.530, 0.575, 0.653], [0.591, 0.603, 0.625]],
            [[0.434, 0.488, 0.596], [0.445, 0.472, 0.523], [0.513, 0.520, 0.536]],
        ]],
    }
}

/// Eight cracked walls at their highest pressure, in SI.
pub(super) struct Walls<S: Simd> {
    pub(super) radius: f64x8<S>,
    pub(super) thickness: f64x8<S>,
    pub(super) pressure: f64x8<S>,
    pub(super) aspect_ratio: f64x8<S>,
    /// The [`shape_factor`] of the aspect ratio.
    pub(super) shape: f64x8<S>,
}

/// Q, the square of the elliptic integral of the crack's outline.
#[inline(always)]
pub(super) fn shape_factor<S: Simd>(aspect_ratio: f64x8<S>) -> f64x8<S> {
    exp(ln(aspect_ratio) * 1.65) * 1.464 + 1.0
}

/// K(x) = sqrt(x) times a polynomial, over one span between [`DEPTHS`]. It rises with depth.
#[derive(Clone, Copy)]
pub(super) struct Span<S: Simd>([f64x8<S>; 5]);

/// How far `value` lies from `low` to `high`, held at the ends.
#[inline(always)]
fn share<S: Simd>(value: f64x8<S>, low: f64, high: f64) -> f64x8<S> {
    ((value - low) * (1.0 / (high - low))).max(0.0).min(1.0)
}

impl<S: Simd> Walls<S> {
    #[inline(always)]
    pub(super) fn spans(&self, location: Location) -> [Span<S>; 4] {
        let (inner, outer) = (self.radius, self.radius + self.thickness);
        // Lame's hoop stress as a series in depth over the radius of the cracked surface. Inside,
        // the leading 2 includes the pressure on the crack's faces.
        let (lame, u) = match location {
            Location::Inside => (outer * outer, -self.thickness / inner),
            Location::Outside => (inner * inner, self.thickness / outer),
        };

        let amplitude = self.pressure * lame / (self.thickness * (inner + outer) * KSI_ROOT_INCH)
            * (self.thickness * std::f64::consts::PI / self.shape).sqrt();
        let series =
            [amplitude * 2.0, amplitude * u * 2.0, amplitude * u * u * 3.0, amplitude * u * u * u * 4.0];

        let thick = share(self.thickness / inner, 0.1, 0.25);
        let (oval, round) = (share(self.aspect_ratio, 0.2, 0.4), share(self.aspect_ratio, 0.4, 1.0));
        let zero = f64x8::splat(inner.simd, 0.0);
        let mut spans = [Span([zero; 5]); 4];
        for (j, term) in series.into_iter().enumerate() {
            let mut g = [zero; 3];
            for (depth, g) in g.iter_mut().enumerate() {
                let mut by_wall = [zero; 2];
                for (value, table) in by_wall.iter_mut().zip(tables(location)) {
                    let [a, b, c] = [table[j][0][depth], table[j][1][depth], table[j][2][depth]];
                    *value = oval * (b - a) + round * (c - b) + a;
                }
                *g = (by_wall[0] + thick * (by_wall[1] - by_wall[0])) * term;
            }
            for (i, Span(polynomial)) in spans.iter_mut().enumerate() {
                let (first, last) = (g[i.saturating_sub(1)], g[i.min(2)]);
                let slope = (last - first) * (1.0 / (DEPTHS[i + 1] - DEPTHS[i]));
                polynomial[j] += first - slope * DEPTHS[i];
                polynomial[j + 1] += slope;
            }
        }
        spans
    }
}

impl<S: Simd> Span<S> {
    /// K over the square root of depth.
    #[inline(always)]
    pub(super) fn factor(&self, x: f64x8<S>) -> f64x8<S> {
        let [c0, c1, c2, c3, c4] = self.0;
        c0 + x * (c1 + x * (c2 + x * (c3 + x * c4)))
    }

    #[inline(always)]
    pub(super) fn intensity(&self, x: f64x8<S>) -> f64x8<S> {
        self.factor(x) * x.sqrt()
    }

    /// The depth between `low` and `high` at which K reaches `wanted`, or the nearer end.
    #[inline(always)]
    pub(super) fn depth_at(&self, wanted: f64x8<S>, low: f64x8<S>, high: f64x8<S>) -> f64x8<S> {
        let (first, last, goal) = (self.factor(low), self.factor(high), wanted * wanted);
        let (first, last) = (first * first * low, last * last * high);
        let passed = first.simd_ge(goal);
        let between = !passed & last.simd_gt(goal);
        let end = passed.select(low, high);
        if between.all_false() {
            return end;
        }
        // Newton's method on K squared, which is nearly straight.
        let [_, c1, c2, c3, c4] = self.0;
        let mut x = low + (high - low) * (goal - first) / (last - first);
        for _ in 0..3 {
            let factor = self.factor(x);
            let slope = c1 + x * (c2 * 2.0 + x * (c3 * 3.0 + x * c4 * 4.0));
            x -= (factor * factor * x - goal) / (factor * (factor + slope * x * 2.0));
        }
        between.select(x.max(low).min(high), end)
    }
}

//! Vector instructions, chosen at run time.
//!
//! Kernels use only operations that IEEE 754 rounds exactly (no fused multiply-add, no approximate
//! reciprocal), so every instruction set gives the same bits. Whatever a kernel calls must be
//! `#[inline(always)]`, or it is compiled without the chosen instructions.

use std::sync::LazyLock;

use fearless_simd::{Level, f32x16, f64x8, prelude::*};

/// `BURSTLAB_SIMD` names no instruction set that this machine has.
#[derive(Debug, Clone, thiserror::Error)]
#[error("BURSTLAB_SIMD is `{wanted}`, but this machine has: {available}")]
pub struct UnknownInstructionSet {
    wanted: String,
    available: String,
}

/// The instruction sets of this machine, narrowest first.
pub(crate) fn available() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let vector = [
        ("sse2", best.as_sse2().map(Level::Sse2)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
        ("avx512", best.as_avx512().map(Level::Avx512)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let vector = [("native", Some(best))];
    let present = vector.into_iter().filter_map(|(name, level)| Some((name, level?)));
    std::iter::once(("scalar", Level::fallback())).chain(present).collect()
}

static CHOSEN: LazyLock<Result<(&str, Level), UnknownInstructionSet>> = LazyLock::new(|| {
    let wanted = std::env::var("BURSTLAB_SIMD").unwrap_or_default();
    let sets = available();
    let found = sets.iter().rev().find(|(name, _)| wanted.is_empty() || *name == wanted);
    found.copied().ok_or_else(|| UnknownInstructionSet {
        wanted,
        available: sets.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", "),
    })
});

/// The instruction set in use: the widest, unless `BURSTLAB_SIMD` names another.
pub fn instruction_set() -> Result<&'static str, UnknownInstructionSet> {
    CHOSEN.clone().map(|(name, _)| name)
}

pub(crate) fn level() -> Level {
    CHOSEN.as_ref().map_or_else(|_| Level::new(), |(_, level)| *level)
}

/// The polynomial `c[0] + c[1] x + ...` of an even number of terms. Pairing them halves the chain
/// of operations that wait for each other.
#[inline(always)]
fn series<S: Simd, F: SimdFloat<S>, const N: usize>(c: [F::Element; N], x: F) -> F {
    let (mut sum, square) = (x * c[N - 1] + c[N - 2], x * x);
    for pair in (0..N / 2 - 1).rev() {
        sum = sum * square + (x * c[2 * pair + 1] + c[2 * pair]);
    }
    sum
}

/// Adding this to a small number leaves its nearest integer in the low bits of the sum.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;

/// The natural logarithm of positive normal numbers, within 2e-11.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    // x = 2^k m with m between 1/sqrt(2) and sqrt(2); ln m = 2 atanh((m - 1)/(m + 1)).
    let biased = (x.to_bits() + (1_f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits())) >> 52;
    let k = f64x8::from_bits(biased + ROUNDER.to_bits()) - (ROUNDER + 1023.0);
    let m = f64x8::from_bits(x.to_bits() + 1_f64.to_bits() - (biased << 52));
    let s = (m - 1.0) / (m + 1.0);
    let atanh = [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0, 2.0 / 11.0];
    k * std::f64::consts::LN_2 + s * series(atanh, s * s)
}

/// The exponential, within 2e-11 relative. It saturates beyond plus or minus 700.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    let x = x.max(-700.0).min(700.0);
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * std::f64::consts::LN_2;
    let taylor = [
        1.0,
        1.0,
        0.5,
        1.0 / 6.0,
        1.0 / 24.0,
        1.0 / 120.0,
        1.0 / 720.0,
        1.0 / 5040.0,
        1.0 / 40_320.0,
        1.0 / 362_880.0,
    ];
    f64x8::from_bits(series(taylor, rest).to_bits() + (rounded.to_bits() << 52))
}

/// The sine of angles within a right angle of zero, to single precision.
#[inline(always)]
pub(crate) fn sin<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let taylor = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
    x * series(taylor, x * x)
}

/// The arc tangent of numbers from 0 to 1, to single precision.
#[inline(always)]
pub(crate) fn atan<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // Halving the angle brings it within reach of a short series.
    let x = x / ((x * x + 1.0).sqrt() + 1.0);
    x * series(
        [2.0, -2.0 / 3.0, 2.0 / 5.0, -2.0 / 7.0, 2.0 / 9.0, -2.0 / 11.0, 2.0 / 13.0, -2.0 / 15.0],
        x * x,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_functions_match_libm_on_every_instruction_set() {
        for (name, level) in available() {
            for step in -2000..2000 {
                let x = f64::from(step) * 0.31;
                let angle = step as f32 / 1273.3;
                let (power, log, sine) = fearless_simd::dispatch!(level, simd => (
                    exp(f64x8::splat(simd, x))[3],
                    ln(f64x8::splat(simd, libm::exp(x)))[5],
                    sin(f32x16::splat(simd, angle))[9],
                ));
                assert!((power / libm::exp(x) - 1.0).abs() < 2e-11, "{name} exp {x}");
                assert!((log - x).abs() < 2e-11, "{name} ln {x}");
                assert!((sine - libm::sinf(angle)).abs() <= 3e-7 * angle.abs(), "{name} sin {angle}");
            }
        }
    }
}

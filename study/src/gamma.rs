//! The gamma distribution of unit scale, on `libm`, so that it has the same bits on every machine.

use burstlab_models::normal;

/// The logarithms of the lower tail, the upper tail, and the density of `ln x`.
///
/// By the series and the continued fraction of Abramowitz and Stegun 1964, 6.5.29 and 6.5.31.
fn logarithms(shape: f64, ln_x: f64) -> [f64; 3] {
    let x = libm::exp(ln_x);
    let density = shape * ln_x - x - libm::lgamma(shape);
    let complement = |tail: f64| libm::log(-libm::expm1(tail));
    if x < shape + 1.0 {
        let (mut term, mut sum, mut divisor) = (1.0 / shape, 0.0, shape);
        while term > 1e-17 * sum {
            sum += term;
            divisor += 1.0;
            term *= x / divisor;
        }
        let lower = density + libm::log(sum);
        return [lower, complement(lower), density];
    }
    // From the far end, at a depth where the rest no longer counts.
    let depth = (100.0 / x + 20.0 + 10.0 * shape.sqrt()) as u32;
    let rest = (1..=depth)
        .rev()
        .map(f64::from)
        .fold(0.0, |rest, k| k * (shape - k) / (x + 2.0 * k + 1.0 - shape + rest));
    let upper = density - libm::log(x + 1.0 - shape + rest);
    [complement(upper), upper, density]
}

pub(crate) fn cdf(shape: f64, x: f64) -> f64 {
    match x {
        ..=0.0 => 0.0,
        1e100.. => 1.0,
        _ => libm::exp(logarithms(shape, libm::log(x))[0]),
    }
}

/// Newton's method on the logarithm of the nearer tail, which is concave in `ln x`.
pub(crate) fn quantile(shape: f64, probability: f64) -> f64 {
    let wilson_hilferty = 1.0 - 1.0 / (9.0 * shape) + normal::quantile(probability) / (3.0 * shape.sqrt());
    let least = (libm::log(probability) + libm::lgamma(shape + 1.0)) / shape;
    let mut ln_x = least.max(libm::log(shape) + 3.0 * libm::log(wilson_hilferty));
    for _ in 0..100 {
        let [lower, upper, density] = logarithms(shape, ln_x);
        let step = match probability < 0.5 {
            true => (libm::log(probability) - lower) * libm::exp(lower - density),
            false => (upper - libm::log1p(-probability)) * libm::exp(upper - density),
        };
        ln_x += step.min(2.0);
        if step.abs() < 1e-8 {
            break;
        }
    }
    libm::exp(ln_x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_far_tails_match_scipy() {
        let tail = libm::exp2(-40.0);
        for (shape, low, high) in [
            (0.3, 5.0823921160e-41, 2.4367528069e+01),
            (2.5, 2.4669117514e-05, 3.2718605696e+01),
            (400.0, 2.7482706357e+02, 5.5757197274e+02),
        ] {
            for (found, expected) in [(quantile(shape, tail), low), (quantile(shape, 1.0 - tail), high)] {
                assert!((found / expected - 1.0).abs() < 1e-9, "{shape}: {found} for {expected}");
            }
        }
    }
}

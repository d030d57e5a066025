//! Numerical tools that give the same bits everywhere.

pub(crate) mod lanes;
pub mod normal;
pub(crate) mod ode;

/// The polynomial `c[0] + c[1] x + c[2] x^2 + ...`.
pub(crate) fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The root of an increasing function between `low` and `high`, to the last digits.
///
/// Regula falsi with the Illinois rule, which bisects where that would leave the bracket.
/// Without a sign change it gives nothing.
pub(crate) fn root(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> Option<f64> {
    let (mut below, mut above) = (f(low), f(high));
    if !(below <= 0.0 && above >= 0.0) {
        return None;
    }
    let mut last_was_below = None;
    for step in 0..400 {
        let secant = low - below * (high - low) / (above - below);
        let x = if secant > low && secant < high && step % 4 != 3 { secant } else { 0.5 * (low + high) };
        let value = f(x);
        if value == 0.0 || high - low <= 1e-14 * x.abs() + 1e-300 {
            return Some(x);
        }
        let is_below = value < 0.0;
        let damping = if last_was_below == Some(is_below) { 0.5 } else { 1.0 };
        match is_below {
            true => (low, below, above) = (x, value, above * damping),
            false => (high, above, below) = (x, value, below * damping),
        }
        last_was_below = Some(is_below);
    }
    Some(0.5 * (low + high))
}

/// The root of an increasing function, searched for outwards from `guess` in steps that start at `step`.
pub(crate) fn root_near(f: impl Fn(f64) -> f64, guess: f64, step: f64) -> Option<f64> {
    let direction = if f(guess) < 0.0 { 1.0 } else { -1.0 };
    let (mut near, mut stride) = (guess, step * direction);
    for _ in 0..100 {
        let far = near + stride;
        if f(far) * direction >= 0.0 {
            return root(f, near.min(far), near.max(far));
        }
        (near, stride) = (far, 2.0 * stride);
    }
    None
}

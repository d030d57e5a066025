//! Count, mean, spread and extremes of finite values.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moments {
    pub(super) count: u64,
    pub(super) mean: f64,
    /// The sum of squared deviations from the mean.
    pub(super) squares: f64,
    pub(super) min: f64,
    pub(super) max: f64,
}

/// Folds in eight interleaved streams, which vectorises without changing the order of operations.
fn fold(values: &[f64], start: f64, term: impl Fn(f64) -> f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let mut streams = [start; 8];
    let (chunks, rest) = values.as_chunks::<8>();
    for chunk in chunks {
        streams = std::array::from_fn(|i| join(streams[i], term(chunk[i])));
    }
    streams.into_iter().chain(rest.iter().map(|value| term(*value))).fold(start, join)
}

impl Moments {
    pub(super) fn of(values: &[f64]) -> Self {
        // Summing deviations from one of the values keeps a constant output exactly constant.
        let origin = values.first().copied().unwrap_or(0.0);
        let mean = origin + fold(values, 0.0, |v| v - origin, |a, b| a + b) / values.len().max(1) as f64;
        Self {
            count: values.len() as u64,
            mean,
            squares: fold(values, 0.0, |v| (v - mean) * (v - mean), |a, b| a + b),
            min: fold(values, f64::INFINITY, |v| v, |a, b| if b < a { b } else { a }),
            max: fold(values, f64::NEG_INFINITY, |v| v, |a, b| if b > a { b } else { a }),
        }
    }

    /// Chan, Golub and LeVeque 1983.
    pub(super) fn merge(&mut self, other: &Self) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let share = other.count as f64 / (self.count + other.count) as f64;
            let gap = other.mean - self.mean;
            self.squares += other.squares + gap * gap * self.count as f64 * share;
            self.mean += gap * share;
            self.count += other.count;
            self.min = self.min.min(other.min);
            self.max = self.max.max(other.max);
        }
    }

    pub(super) fn sd(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_moments_survive_a_large_offset() {
        let values: Vec<f64> = (1..=1001).map(|i| 1e12 + f64::from(i)).collect();
        let mut merged = Moments::of(&[]);
        values.chunks(77).for_each(|chunk| merged.merge(&Moments::of(chunk)));
        assert!((merged.mean - (1e12 + 501.0)).abs() < 1e-3);
        // The variance of 1 to n is n (n + 1)/12.
        assert!((merged.sd().unwrap() / (1001.0 * 1002.0 / 12.0_f64).sqrt() - 1.0).abs() < 1e-6);
        assert_eq!((merged.count, merged.min, merged.max), (1001, 1e12 + 1.0, 1e12 + 1001.0));
    }
}

//! Random inputs. Row `i` of an input is a function of the seed, the input's name and `i` alone.

use std::ops::Range;

use burstlab_models::normal;
use burstlab_models::units::{Dimension, Quantity};
use rand::{Rng, SeedableRng, rngs::ChaCha8Rng};
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::document::{Node, Result};

/// Each law with the keys that it takes beside `min` and `max`.
const LAWS: &[(&str, &[&str])] = &[
    ("uniform", &[]),
    ("log-uniform", &[]),
    ("normal", &["mean", "sd"]),
    ("lognormal", &["median", "sigma"]),
    ("exponential", &["mean"]),
    ("weibull", &["scale", "shape"]),
];

#[derive(Debug, Clone, Copy, Serialize)]
enum Law {
    Uniform,
    LogUniform,
    Normal { mean: f64, sd: f64 },
    Lognormal { median: f64, sigma: f64 },
    Weibull { scale: f64, shape: f64 },
}

/// A law on SI values, cut off at `min` and `max`.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Distribution {
    law: Law,
    min: f64,
    max: f64,
}

impl Distribution {
    pub(crate) fn parse(node: &Node, dimension: Dimension, ambient: Option<f64>) -> Result<Self> {
        let name = node.require("distribution")?.word(&LAWS.iter().map(|law| law.0).collect::<Vec<_>>())?;
        let own_keys = LAWS.iter().filter(|law| law.0 == name).flat_map(|law| law.1.iter().copied());
        node.only(&["distribution", "min", "max"].into_iter().chain(own_keys).collect::<Vec<_>>())?;

        let read = |key: &str, convert: &dyn Fn(Quantity) -> std::result::Result<f64, _>| {
            let text = node.require(key)?.scalar()?;
            Quantity::parse(&text).and_then(convert).map_err(|error| node.error(format!("{key}: {error}")))
        };
        let level = |key| read(key, &|quantity| quantity.to_si(dimension, ambient));
        let spread = |key| read(key, &|quantity| quantity.unit.difference_to_si(quantity.number, dimension));
        let number = |key| read(key, &|quantity| quantity.to_si(Dimension::Ratio, None));
        let positive = |key: &'static str, read: &dyn Fn(&'static str) -> Result<f64>| match read(key)? {
            value if value > 0.0 => Ok(value),
            _ => Err(node.error(format!("{key} must be above zero"))),
        };

        let law = match name {
            "uniform" => Law::Uniform,
            "log-uniform" => positive("min", &level).map(|_| Law::LogUniform)?,
            "normal" => Law::Normal { mean: level("mean")?, sd: positive("sd", &spread)? },
            "lognormal" => {
                Law::Lognormal { median: positive("median", &level)?, sigma: positive("sigma", &number)? }
            }
            "exponential" => Law::Weibull { scale: positive("mean", &level)?, shape: 1.0 },
            _ => Law::Weibull { scale: positive("scale", &level)?, shape: positive("shape", &number)? },
        };
        let bound = |key, open| match node.get(key) {
            None if !matches!(law, Law::Uniform | Law::LogUniform) => Ok(open),
            _ => level(key),
        };
        let this = Self { law, min: bound("min", f64::NEG_INFINITY)?, max: bound("max", f64::INFINITY)? };
        if this.min >= this.max {
            return Err(node.error("min must be below max"));
        }
        let mut probes = [0.25, 0.75];
        this.transform(&mut probes);
        if !(probes[0].is_finite() && probes[1].is_finite() && probes[0] != probes[1]) {
            return Err(node.error("the distribution has no spread left between min and max"));
        }
        Ok(this)
    }

    /// The values of `rows` of the input `name`.
    pub(crate) fn sample(&self, seed: u64, name: &str, rows: Range<u64>) -> Vec<f64> {
        let key = Sha256::new().chain_update(seed.to_le_bytes()).chain_update(name).finalize();
        let mut stream = ChaCha8Rng::from_seed(key.into());
        stream.set_word_pos(2 * u128::from(rows.start));
        // The middles of 2^52 equal cells: never 0 or 1.
        let uniform = |bits: u64| f64::from_bits(1_f64.to_bits() | bits >> 12) - (1.0 - 0.5 * f64::EPSILON);
        let mut values: Vec<f64> = rows.map(|_| uniform(stream.next_u64())).collect();
        self.transform(&mut values);
        values
    }

    /// Turns probabilities into values. Truncation keeps its digits in either tail.
    fn transform(&self, values: &mut [f64]) {
        fn apply(this: &Distribution, values: &mut [f64], quantile: impl Fn(f64) -> f64) {
            // Only rounding can pass the bounds. NaN stays NaN.
            values.iter_mut().for_each(|value| *value = quantile(*value).clamp(this.min, this.max));
        }
        let Self { law, min, max } = *self;
        match law {
            Law::Uniform => apply(self, values, |u| min + u * (max - min)),
            Law::LogUniform => {
                let width = libm::log(max / min);
                apply(self, values, |u| min * libm::exp(u * width));
            }
            Law::Normal { mean, sd } => {
                let z = truncated_normal((min - mean) / sd, (max - mean) / sd);
                apply(self, values, |u| mean + sd * z(u));
            }
            Law::Lognormal { median, sigma } => {
                let score = |value: f64| libm::log(value.max(0.0) / median) / sigma;
                let z = truncated_normal(score(min), score(max));
                apply(self, values, |u| median * libm::exp(sigma * z(u)));
            }
            Law::Weibull { scale, shape } => {
                let hazard = |value: f64| libm::pow(value.max(0.0) / scale, shape);
                let (least, mass) = (hazard(min), libm::expm1(hazard(min) - hazard(max)));
                let root = |hazard: f64| if shape == 1.0 { hazard } else { libm::pow(hazard, 1.0 / shape) };
                apply(self, values, |u| scale * root(least - libm::log1p(u * mass)));
            }
        }
    }

    pub(crate) fn describe(&self, dimension: Dimension) -> String {
        let show = |value| dimension.show(value);
        let mut text = match self.law {
            Law::Uniform => "uniform".to_owned(),
            Law::LogUniform => "log-uniform".to_owned(),
            Law::Normal { mean, sd } => format!("normal, mean {}, sd {}", show(mean), show(sd)),
            Law::Lognormal { median, sigma } => format!("lognormal, median {}, sigma {sigma}", show(median)),
            Law::Weibull { scale, shape: 1.0 } => format!("exponential, mean {}", show(scale)),
            Law::Weibull { scale, shape } => format!("Weibull, scale {}, shape {shape}", show(scale)),
        };
        for (word, bound) in [("from", self.min), ("up to", self.max)] {
            if bound.is_finite() {
                text += &format!(", {word} {}", show(bound));
            }
        }
        text
    }
}

/// The quantile function of a standard normal variable between `low` and `high`.
fn truncated_normal(low: f64, high: f64) -> impl Fn(f64) -> f64 {
    let sign = if low > 0.0 { -1.0 } else { 1.0 };
    let (from, to) = (normal::cdf(sign * low), normal::cdf(sign * high));
    move |u| sign * normal::quantile((from + u * (to - from)).min(1.0 - 0.5 * f64::EPSILON))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Document;

    fn parse(table: &str) -> Result<Distribution> {
        Distribution::parse(&Document::parse(table)?.root(), Dimension::Ratio, None)
    }

    #[test]
    fn quantiles_match_scipy() {
        for (table, expected) in [
            ("'uniform', min = 2, max = 6", [2.004, 4.0, 5.6]),
            ("'log-uniform', min = 2, max = 600", [2.01144016, 34.641016151, 339.18694235]),
            ("'normal', mean = 1, sd = 0.1, min = 0.9", [0.90034710278, 1.0200173686, 1.1377787362]),
            ("'normal', mean = 0, sd = 1, min = 12", [12.000082807, 12.057234557, 12.189106281]),
            ("'lognormal', median = 2, sigma = 0.8, max = 5", [0.16351195402, 1.7616548509, 3.7765774251]),
            ("'exponential', mean = 3, max = 4", [0.002210022419, 1.3775539664, 3.2609042206]),
            ("'weibull', scale = 3, shape = 2.5, min = 1", [1.0062095539, 2.6842798887, 4.2342950524]),
        ] {
            let mut values = [0.001, 0.5, 0.9];
            parse(&format!("distribution = {}", table.replace(", ", "\n"))).unwrap().transform(&mut values);
            for (value, expected) in values.into_iter().zip::<[f64; 3]>(expected) {
                assert!((value / expected - 1.0).abs() < 1e-9, "{table}: {value} for {expected}");
            }
        }
    }

    #[test]
    fn a_row_does_not_depend_on_where_its_shard_starts() {
        let uniform = parse("distribution = 'uniform'\nmin = 0\nmax = 1").unwrap();
        let whole = uniform.sample(5, "mass", 0..1000);
        assert_eq!(whole[333..], uniform.sample(5, "mass", 333..1000));
        assert_ne!(whole, uniform.sample(6, "mass", 0..1000));
        assert_ne!(whole, uniform.sample(5, "area", 0..1000));
    }

    #[test]
    fn a_window_that_holds_no_probability_is_refused() {
        for table in ["'normal'\nmean = 0\nsd = 1\nmin = 50", "'exponential'\nmean = 1\nmax = -1"] {
            assert!(parse(&format!("distribution = {table}")).unwrap_err().message.contains("no spread"));
        }
    }
}

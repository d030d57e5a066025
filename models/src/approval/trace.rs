//! Samples of different ages, carried forward to the age at which a target is lost.
//!
//! The location and the logarithm of the spread each follow a straight line in age.

use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use super::{Fit, Population};
use crate::numerics::root;

/// Nothing is said about ages beyond this many times the oldest sample's.
const REACH: f64 = 10.0;
const DRAWS: usize = 4000;

/// Ages are in the samples' unit. An infinite one means that the target holds up to the horizon.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Degradation {
    pub age: f64,
    /// Each is a one-sided bound at the confidence asked for.
    pub earliest: f64,
    pub latest: f64,
    pub horizon: f64,
    /// The fitted lines, from the oldest sample on to `age`.
    pub path: Vec<Population>,
}

/// Needs fits of one law at two ages or more.
pub fn degradation(samples: &[(f64, &Fit)], load: f64, target: f64, confidence: f64) -> Option<Degradation> {
    let oldest = samples.iter().map(|sample| sample.0).reduce(f64::max)?;
    samples.iter().find(|sample| sample.0 < oldest)?;
    let horizon = REACH * oldest;
    let lost_at = |trend: &Trend| {
        let excess = |age: f64| trend.at(age).score(load) - trend.new.law.score(target);
        let ages = |step: i32| horizon * f64::from(step) / 100.0;
        match (0..=100).find(|step| excess(ages(*step)) > 0.0) {
            Some(0) => 0.0,
            Some(step) => root(excess, ages(step - 1), ages(step)).unwrap_or(ages(step - 1)),
            None => f64::INFINITY,
        }
    };

    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut ages = Vec::with_capacity(DRAWS);
    for _ in 0..DRAWS {
        let drawn = samples.iter().map(|(_, fit)| fit.draw(&mut random)).collect::<Option<Vec<_>>>()?;
        ages.push(lost_at(&Trend::through(samples, &drawn)));
    }
    ages.sort_by(f64::total_cmp);
    let beyond = ((1.0 - confidence) * DRAWS as f64) as usize;

    let trend = Trend::through(samples, &samples.iter().map(|(_, fit)| fit.population()).collect::<Vec<_>>());
    let age = lost_at(&trend);
    let onwards = (0..=20).map(|step| trend.at(oldest + (age - oldest) * f64::from(step) / 20.0));
    let path = if age > oldest && age.is_finite() { onwards.collect() } else { Vec::new() };
    Some(Degradation { age, earliest: ages[beyond], latest: ages[DRAWS - 1 - beyond], horizon, path })
}

struct Trend {
    new: Population,
    /// Of the location, and of the logarithm of the spread.
    rates: [f64; 2],
}

impl Trend {
    /// Least squares, each sample weighted by its number of bursts.
    fn through(samples: &[(f64, &Fit)], populations: &[Population]) -> Self {
        let total: f64 = samples.iter().map(|(_, fit)| fit.bursts()).sum();
        let mean = |term: &dyn Fn(f64, &Population) -> f64| {
            samples
                .iter()
                .zip(populations)
                .map(|((age, fit), one)| fit.bursts() * term(*age, one))
                .sum::<f64>()
                / total
        };
        let middle = mean(&|age, _| age);
        let line = |value: fn(&Population) -> f64| {
            let rate = mean(&|age, one| (age - middle) * value(one))
                / mean(&|age, _| (age - middle) * (age - middle));
            (mean(&|_, one| value(one)) - rate * middle, rate)
        };
        let (location, spread) = (line(|one| one.location), line(|one| libm::log(one.spread)));
        let new = Population { law: populations[0].law, location: location.0, spread: libm::exp(spread.0) };
        Self { new, rates: [location.1, spread.1] }
    }

    fn at(&self, age: f64) -> Population {
        let Population { law, location, spread } = self.new;
        Population {
            law,
            location: location + self.rates[0] * age,
            spread: spread * libm::exp(self.rates[1] * age),
        }
    }
}

//! One law fitted to one sample, and the bounds that follow.

use std::f64::consts::{LN_2, TAU};

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use statrs::function::beta::checked_beta_reg;

use super::likelihood::Likelihood;
use super::posterior::Posterior;
use super::{Law, Specimen};
use crate::numerics::{normal, root, root_near};
use crate::survival::law::{NORMAL_SPAN, weibull_span};

/// Planning looks no further than a sample of this size.
const MOST_SPECIMENS: f64 = 100_000.0;

/// Why a sample has no fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoFit {
    #[error("no specimen burst")]
    NoBurst,
    #[error("only one specimen burst, which says nothing of scatter")]
    OneBurst,
    #[error("every specimen burst at the same pressure, so the scatter is unknown")]
    NoScatter,
    #[error("the pressures are too extreme to compute with")]
    NotComputable,
}

/// A law with its parameters: those of the pressure if normal, and of its logarithm if Weibull.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Population {
    pub law: Law,
    pub(super) location: f64,
    pub(super) spread: f64,
}

impl Population {
    /// Mean and standard deviation, or Weibull scale and shape.
    pub fn parameters(&self) -> [f64; 2] {
        [
            self.law.pressure_of(self.location),
            if self.law == Law::Normal { self.spread } else { 1.0 / self.spread },
        ]
    }

    /// The pressure at or below which `share` of the population bursts.
    pub fn quantile(&self, share: f64) -> f64 {
        self.law.pressure_of(self.location + self.spread * self.law.score(share))
    }

    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// The gap between the pressures that 10 % and 90 % survive.
    pub fn scatter(&self) -> f64 {
        match self.law {
            Law::Normal => self.spread * NORMAL_SPAN,
            Law::Weibull => self.median() * weibull_span(self.spread, LN_2),
        }
    }

    pub(super) fn score(&self, pressure: f64) -> f64 {
        (self.law.value_of(pressure) - self.location) / self.spread
    }

    pub fn failure_probability(&self, load: f64) -> f64 {
        self.law.cdf(self.score(load))
    }
}

/// The maximum of a sample's likelihood, on values scaled to about unit spread.
#[derive(Debug, Clone)]
pub(super) struct Estimate {
    likelihood: Likelihood,
    /// What the scaled values are measured from, and in.
    frame: Population,
    best: [f64; 2],
    specimens: f64,
}

impl Estimate {
    pub(super) fn new(law: Law, specimens: &[Specimen]) -> Result<Self, NoFit> {
        let values = |censored: bool| {
            specimens.iter().filter(move |s| s.censored == censored).map(|s| law.value_of(s.pressure))
        };
        let bursts = match values(false).count() {
            0 => return Err(NoFit::NoBurst),
            1 => return Err(NoFit::OneBurst),
            bursts => bursts as f64,
        };
        let weakest = values(false).fold(f64::INFINITY, f64::min);
        let above = || values(false).chain(values(true)).map(|value| (value - weakest).max(0.0));
        if above().all(|gap| gap <= 1e-12 * weakest.abs()) {
            return Err(NoFit::NoScatter);
        }
        let location = values(false).sum::<f64>() / bursts;
        let frame = Population { law, location, spread: above().sum::<f64>() / specimens.len() as f64 };
        let scaled = |censored| values(censored).map(|value| (value - location) / frame.spread).collect();
        let likelihood = Likelihood::new(law, scaled(false), scaled(true));
        let best = likelihood.maximum().ok_or(NoFit::NotComputable)?;
        Ok(Self { likelihood, frame, best, specimens: specimens.len() as f64 })
    }

    fn population_at(&self, [offset, slope]: [f64; 2]) -> Population {
        let spread = self.frame.spread / slope;
        Population { law: self.frame.law, location: self.frame.location - offset * spread, spread }
    }

    /// The usual standard deviation of `n` specimens, with n - 1, over the most likely one.
    fn bessel(&self, n: f64) -> f64 {
        if self.frame.law == Law::Normal && self.likelihood.is_complete() {
            (n / (n - 1.0)).sqrt()
        } else {
            1.0
        }
    }

    pub(super) fn population(&self) -> Population {
        let likeliest = self.population_at(self.best);
        Population { spread: likeliest.spread * self.bessel(self.specimens), ..likeliest }
    }
}

#[derive(Debug, Clone)]
pub struct Fit {
    estimate: Estimate,
    posterior: Posterior,
}

impl Fit {
    pub fn new(law: Law, specimens: &[Specimen]) -> Result<Self, NoFit> {
        let estimate = Estimate::new(law, specimens)?;
        let posterior = Posterior::new(&estimate.likelihood, estimate.best[1]).ok_or(NoFit::NotComputable)?;
        Ok(Self { estimate, posterior })
    }

    /// By maximum likelihood; but a complete normal sample has its usual standard deviation.
    pub fn population(&self) -> Population {
        self.estimate.population()
    }

    pub(super) fn bursts(&self) -> f64 {
        self.estimate.likelihood.bursts()
    }

    /// The confidence with which the failure probability under `load` is at most `target`.
    pub fn confidence_in(&self, load: f64, target: f64) -> f64 {
        let frame = self.estimate.frame;
        self.posterior.confidence(frame.score(load), frame.law.score(target))
    }

    /// The failure probability under `load` that is not exceeded with this confidence.
    pub fn upper_bound(&self, load: f64, confidence: f64) -> f64 {
        let (frame, guess) = (self.estimate.frame, self.population().score(load));
        let value = frame.score(load);
        let score = root_near(
            |score| self.posterior.confidence(value, score) - confidence,
            guess,
            1.0 + 0.3 * guess.abs(),
        );
        score.map_or(1.0, |score| frame.law.cdf(score))
    }

    /// The highest load under which, with this confidence, at most `share` of the population bursts.
    pub fn tolerance_limit(&self, share: f64, confidence: f64) -> Option<f64> {
        let frame = self.estimate.frame;
        let (guess, score) = (frame.score(self.population().quantile(share)), frame.law.score(share));
        let value = root_near(|value| confidence - self.posterior.confidence(value, score), guess, 2.0)?;
        Some(frame.law.pressure_of(frame.location + value * frame.spread))
    }

    /// Scatter and median, as ratios to the load, of the fits like this one whose bound is `share`.
    /// The points run from no scatter to just beyond `most_scatter`.
    pub fn confidence_line(&self, share: f64, confidence: f64, most_scatter: f64) -> Vec<[f64; 2]> {
        let Some(limit) = self.tolerance_limit(share, confidence) else { return Vec::new() };
        // For any such fit, the limit lies this many spreads from the location.
        let (score, law) = (self.population().score(limit), self.estimate.frame.law);
        let point = |spread: f64| {
            let population = Population { law, location: law.value_of(1.0) - score * spread, spread };
            [population.scatter(), population.median()]
        };
        let widest = root_near(|ln| point(libm::exp(ln))[0].min(f64::MAX) - most_scatter, -7.0, 1.0)
            .map_or(0.0, libm::exp);
        (0..=60).map(|step| point(widest * f64::from(step) / 59.0)).collect()
    }

    pub(super) fn draw(&self, random: &mut impl RngExt) -> Option<Population> {
        self.posterior.draw(random).map(|parameters| self.estimate.population_at(parameters))
    }

    /// The outline of the likeliest populations that together have this confidence.
    pub fn confidence_region(&self, confidence: f64) -> Vec<Population> {
        let (likelihood, [offset, slope]) = (&self.estimate.likelihood, self.estimate.best);
        let peak = likelihood.ln_at(offset, slope);
        let fall = |[offset, slope]: [f64; 2]| (peak - likelihood.ln_at(offset, slope)).min(f64::MAX);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut falls: Vec<_> =
            (0..4000).filter_map(|_| self.posterior.draw(&mut random)).map(fall).collect();
        falls.sort_by(f64::total_cmp);
        let Some(level) = falls.get((confidence * falls.len() as f64) as usize).or(falls.last()) else {
            return Vec::new();
        };
        let edge = |step: i32| {
            let (sin, cos) = libm::sincos(TAU * f64::from(step) / 96.0);
            let along = |ln_reach: f64| {
                [offset + libm::exp(ln_reach) * cos, slope * libm::exp(libm::exp(ln_reach) * sin)]
            };
            let reach = root_near(|reach| fall(along(reach)) - level, -0.5 * libm::log(self.bursts()), 0.5)?;
            Some(self.estimate.population_at(along(reach)))
        };
        (0..=96).filter_map(edge).collect()
    }

    /// How many more specimens give this `chance` that the bound meets the target, if the population
    /// is as fitted. Nothing, if no sample of up to 100,000 would.
    pub fn more_specimens(&self, load: f64, target: f64, confidence: f64, chance: f64) -> Option<u64> {
        let Estimate { likelihood, frame, best, specimens } = &self.estimate;
        let is_enough = |more: u64| {
            let total = specimens + more as f64;
            // The new specimens move the estimate; their share of its variance needs a margin too.
            let margin = normal::quantile(chance) * (more as f64 / total).sqrt();
            let value = frame.score(load) * self.estimate.bessel(total) / self.estimate.bessel(*specimens);
            Posterior::new(&likelihood.repeated(total / specimens), best[1]).is_some_and(|larger| {
                larger.confidence(value, frame.law.score(target))
                    >= normal::cdf(normal::quantile(confidence) + margin)
            })
        };
        let most = (MOST_SPECIMENS - specimens).max(0.0) as u64;
        let mut enough =
            (0..18).map(|power| (1 << power).min(most)).find(|more| *more > 0 && is_enough(*more))?;
        let mut too_few = enough / 2;
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if is_enough(middle) { enough = middle } else { too_few = middle }
        }
        Some(enough)
    }
}

/// The bound of Clopper and Pearson (1934) on the failure probability under `load`, which needs no law.
/// A specimen that was censored below the load says nothing, and is not counted.
pub fn distribution_free_bound(specimens: &[Specimen], load: f64, confidence: f64) -> f64 {
    let burst = specimens.iter().filter(|s| !s.censored && s.pressure <= load).count() as f64;
    let held =
        specimens.iter().filter(|s| s.pressure > load || (s.censored && s.pressure == load)).count() as f64;
    root(
        |share| checked_beta_reg(burst + 1.0, held, share).map_or(f64::NAN, |below| below - confidence),
        0.0,
        1.0,
    )
    .unwrap_or(1.0)
}

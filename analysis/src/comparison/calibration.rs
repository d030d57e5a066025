//! Fitting inputs to a campaign: least squares on ln(model/experiment), over the values that were run.

use burstlab_study::{Campaign, Point};
use indexmap::IndexMap;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Calibration {
    #[serde(skip)]
    pub(crate) point: usize,
    pub(crate) inputs: IndexMap<String, Fitted>,
    pub(crate) tests: usize,
    pub(crate) fitted_mape: f64,
    /// Each test predicted by the fit to all the others. None where there is only one.
    pub(crate) left_out_mape: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Fitted {
    pub(crate) value: f64,
    /// The 95 % profile interval. None where the data are too few.
    pub(crate) interval: Option<[f64; 2]>,
    /// Whether the value or the interval reaches `min` or `max`.
    pub(crate) at_limit: bool,
}

/// The sums over one test's readings.
#[derive(Clone, Copy, Default)]
struct Misfit {
    count: f64,
    squares: f64,
    relative: f64,
}

impl Calibration {
    /// `ratios` holds, for each output, model over experiment by grid point and row of the campaign.
    pub(super) fn new(ratios: &[Vec<Option<f64>>], grid: &[Point], campaign: &Campaign) -> Option<Self> {
        let test_of = super::measurement::tests(campaign);
        let mut misfits = vec![vec![Misfit::default(); test_of.iter().max()? + 1]; grid.len()];
        for (at, ratio) in
            ratios.iter().flat_map(|output| output.iter().enumerate()).filter_map(|(at, r)| Some((at, (*r)?)))
        {
            let misfit = &mut misfits.get_mut(at / test_of.len())?[test_of[at % test_of.len()]];
            misfit.count += 1.0;
            misfit.squares += libm::log(ratio) * libm::log(ratio);
            misfit.relative += (ratio - 1.0).abs();
        }
        let total = |part: fn(&Misfit) -> f64| {
            misfits.iter().map(|tests| tests.iter().map(part).sum()).collect::<Vec<f64>>()
        };
        let (counts, squares) = (total(|misfit| misfit.count), total(|misfit| misfit.squares));
        // Values at which the model fails for some rows must not win by that.
        let readings = counts.iter().copied().reduce(f64::max).filter(|most| *most > 0.0)?;
        let eligible = || (0..grid.len()).filter(|point| counts[*point] == readings);
        let best = |cost: &dyn Fn(usize) -> f64| eligible().min_by(|a, b| cost(*a).total_cmp(&cost(*b)));

        let point = best(&|point| squares[point])?;
        let used: Vec<_> =
            (0..misfits[point].len()).filter(|test| misfits[point][*test].count > 0.0).collect();
        let unseen = |test: &usize| {
            Some(misfits[best(&|point| squares[point] - misfits[point][*test].squares)?][*test].relative)
        };

        // Readings of one test are not independent; with a single test they are all there is.
        let freedom =
            if used.len() > 1 { used.len() as f64 } else { readings } - grid[point].inputs.len() as f64;
        let student = StudentsT::new(0.0, 1.0, freedom).ok().map(|law| law.inverse_cdf(0.975));
        let allowed = student.map(|t| squares[point] * (1.0 + t * t / freedom));
        let fitted = |name: &String| {
            let value = |point: usize| grid[point].inputs[name].as_f64().unwrap_or(f64::NAN);
            let within = |allowed: f64| {
                let values = || eligible().filter(|point| squares[*point] <= allowed).map(value);
                [values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max)]
            };
            let [low, high] = within(allowed.unwrap_or(squares[point]));
            let at_limit = low == value(0) || high == value(grid.len() - 1);
            (name.clone(), Fitted { value: value(point), interval: allowed.map(within), at_limit })
        };
        Some(Self {
            point,
            inputs: grid[point].inputs.keys().map(fitted).collect(),
            tests: used.len(),
            fitted_mape: total(|misfit| misfit.relative)[point] / readings,
            left_out_mape: used
                .iter()
                .map(unseen)
                .sum::<Option<f64>>()
                .filter(|_| used.len() > 1)
                .map(|sum| sum / readings),
        })
    }
}

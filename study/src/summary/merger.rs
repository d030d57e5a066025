//! Shard summaries, in order, to a run's results. It holds one grid point at a time.

use burstlab_models::{Kind, normal};
use sha2::{Digest, Sha256};

use super::{Summary, tally::Tally};
use crate::Plan;
use crate::results::{Point, Results};

pub struct Merger<'a> {
    plan: &'a Plan,
    open: Option<Tally>,
    whole: Option<Tally>,
    grid: Vec<Point>,
    hasher: Sha256,
}

impl<'a> Merger<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, open: None, whole: None, grid: Vec::new(), hasher: Sha256::new() }
    }

    /// Adds the next shard.
    pub fn push(&mut self, shard: Summary) {
        for part in shard.parts {
            match &mut self.open {
                Some(open) if open.point == part.point => open.merge(&part),
                _ => {
                    self.close_point();
                    self.open = Some(part);
                }
            }
        }
    }

    fn close_point(&mut self) {
        let Some(tally) = self.open.take() else { return };
        let plan = self.plan;
        tally.hash(&mut self.hasher);
        if !plan.sources.axes.is_empty() && plan.layout.rows_per_summary() == plan.layout.rows_per_point() {
            let row = tally.point * plan.layout.rows_per_point();
            let inputs = plan.sources.axes().map(|(at, _)| {
                let (input, value) = (plan.model.inputs[at], plan.column(at, row..row + 1).get(0));
                (input.name.to_owned(), crate::to_json(input.kind, value))
            });
            self.grid.push(Point { inputs: inputs.collect(), statistics: tally.statistics(plan) });
        }
        match &mut self.whole {
            Some(whole) => whole.merge(&tally),
            None => self.whole = Some(tally),
        }
    }

    /// The results, unless rows are missing.
    pub fn finish(mut self) -> Option<Results> {
        self.close_point();
        let whole = self.whole.filter(|whole| whole.rows() == self.plan.layout.rows())?;
        let quantities = self.plan.model.outputs.iter().zip(&whole.outputs);
        let curves = quantities.filter(|(output, _)| matches!(output.kind, Kind::Quantity(_))).map(
            |(output, values)| {
                // Evenly spaced normal scores resolve both tails.
                let shares = (-75..=75).map(|step| normal::cdf(f64::from(step) * 0.05));
                (
                    output.name.to_owned(),
                    shares.filter_map(|share| Some([share, values.quantile(share)?])).collect(),
                )
            },
        );
        Some(Results {
            digest: hex::encode(self.hasher.finalize()),
            curves: curves.collect(),
            whole: whole.statistics(self.plan),
            grid: self.grid,
        })
    }
}

//! Everything that is counted about the rows of one grid point.

use std::collections::BTreeMap;
use std::ops::Range;

use burstlab_models::{Cause, Kind, Outcome, Status};
use sha2::{Digest, Sha256};

use super::{moments::Moments, sketch::Sketch};
use crate::Plan;
use crate::event::Event;
use crate::results::{CauseCount, Finite, OutputStatistics, Probability, Statistics};

const QUANTILES: [f64; 11] = [0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999];

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Tally {
    pub(super) point: u64,
    pub(super) checksum: u64,
    pub(super) causes: BTreeMap<Cause, u64>,
    pub(super) events: Vec<u64>,
    pub(super) outputs: Vec<Values>,
}

/// The values of one output.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Values {
    pub(super) finite: Moments,
    pub(super) sketch: Sketch,
    pub(super) infinite: u64,
}

impl Tally {
    pub(super) fn of(
        point: u64,
        checksum: u64,
        outcome: &Outcome,
        rows: Range<usize>,
        events: &[Event],
    ) -> Self {
        Self {
            point,
            checksum,
            causes: outcome.tally(rows.clone()).map(|(cause, count)| (cause.clone(), count)).collect(),
            events: events
                .iter()
                .map(|event| event.count(&outcome.values[event.output][rows.clone()]))
                .collect(),
            outputs: outcome.values.iter().map(|values| Values::of(&values[rows.clone()])).collect(),
        }
    }

    pub(super) fn rows(&self) -> u64 {
        self.causes.values().sum()
    }

    pub(super) fn merge(&mut self, later: &Self) {
        self.checksum = self.checksum.wrapping_add(later.checksum);
        for (cause, count) in &later.causes {
            *self.causes.entry(cause.clone()).or_default() += count;
        }
        self.events.iter_mut().zip(&later.events).for_each(|(ours, theirs)| *ours += theirs);
        for (ours, theirs) in self.outputs.iter_mut().zip(&later.outputs) {
            ours.finite.merge(&theirs.finite);
            ours.sketch.merge(&theirs.sketch);
            ours.infinite += theirs.infinite;
        }
    }

    fn with_status(&self, status: Status) -> u64 {
        self.causes.iter().filter(|(cause, _)| cause.status == status).map(|(_, count)| count).sum()
    }

    /// Adds the numbers to a digest. The wording of causes stays out of it.
    pub(super) fn hash(&self, hasher: &mut Sha256) {
        let mut add = |word: u64| hasher.update(word.to_le_bytes());
        add(self.checksum);
        Status::ALL.into_iter().for_each(|status| add(self.with_status(status)));
        self.events.iter().for_each(|count| add(*count));
        for Values { finite, sketch, infinite } in &self.outputs {
            [finite.count, *infinite].into_iter().for_each(&mut add);
            // An overflow can leave NaN, whose bits differ between processors.
            let floats = [finite.mean, finite.squares, finite.min, finite.max];
            floats.into_iter().for_each(|value| add(if value.is_nan() { u64::MAX } else { value.to_bits() }));
            sketch.0.iter().for_each(|(bin, count)| add(u64::from(*bin) << 40 ^ count));
        }
    }

    pub(super) fn statistics(&self, plan: &Plan) -> Statistics {
        let (rows, failed) = (self.rows(), self.with_status(Status::Failed));
        let causes = self.causes.iter().filter(|(cause, _)| cause.status != Status::Ok);
        let outputs = plan.model.outputs.iter().zip(&self.outputs);
        let probability = |count: &u64| Probability::new(*count, failed, rows, plan.sources.any_random());
        Statistics {
            rows,
            status: Status::ALL.map(|status| (status.name().to_owned(), self.with_status(status))).into(),
            causes: causes
                .map(|(cause, &rows)| CauseCount {
                    status: cause.status.name().into(),
                    cause: cause.text.to_string(),
                    rows,
                })
                .collect(),
            outputs: outputs
                .map(|(output, values)| (output.name.to_owned(), values.statistics(output.kind)))
                .collect(),
            probabilities: plan
                .events
                .iter()
                .map(|e| e.text.clone())
                .zip(self.events.iter().map(probability))
                .collect(),
        }
    }
}

impl Values {
    fn of(values: &[f64]) -> Self {
        let of_finite = |finite: &[f64], infinite| {
            let moments = Moments::of(finite);
            Self { finite: moments, sketch: Sketch::of(finite, moments.min, moments.max), infinite }
        };
        if values.iter().fold(true, |all, value| all & value.is_finite()) {
            return of_finite(values, 0);
        }
        let (mut finite, mut filled) = (vec![0.0; values.len()], 0);
        for value in values {
            finite[filled] = *value;
            filled += usize::from(value.is_finite());
        }
        of_finite(&finite[..filled], values.iter().filter(|value| value.is_infinite()).count() as u64)
    }

    fn count(&self) -> u64 {
        self.finite.count + self.infinite
    }

    /// Linear between neighbouring ranks, as NumPy and R do. None where runouts make it infinite.
    pub(super) fn quantile(&self, probability: f64) -> Option<f64> {
        let Moments { count, min, max, .. } = self.finite;
        let at = |rank: f64| match rank as u64 {
            rank if rank >= count => None,
            0 => Some(min),
            rank if rank + 1 == count => Some(max),
            rank => self.sketch.value_at(rank).map(|value| value.max(min).min(max)),
        };
        let position = probability * self.count().checked_sub(1)? as f64;
        let (low, high) = (at(position.floor())?, at(position.ceil())?);
        Some(low + position.fract() * (high - low))
    }

    fn statistics(&self, kind: Kind) -> OutputStatistics {
        if let Kind::Choice(labels) = kind {
            let counts = (0..).zip(labels).map(|(code, label)| (*label, self.sketch.count(f64::from(code))));
            let counts = counts.chain(Some(("none", self.infinite)).filter(|none| none.1 > 0));
            let share = |count: u64| count as f64 / self.count().max(1) as f64;
            return OutputStatistics::Choice {
                shares: counts.map(|(l, count)| (l.to_owned(), share(count))).collect(),
            };
        }
        let known = |value: f64| Some(value).filter(|value| self.finite.count > 0 && value.is_finite());
        let Moments { count, mean, min, max, .. } = self.finite;
        let finite =
            Finite { count, mean: known(mean), sd: self.finite.sd().and_then(known), max: known(max) };
        let of_all = |value: Option<f64>| value.filter(|_| self.infinite == 0);
        OutputStatistics::Quantity {
            unit: kind.unit().unwrap_or_default().to_owned(),
            count: self.count(),
            mean: of_all(finite.mean),
            sd: of_all(finite.sd),
            min: known(min),
            max: of_all(finite.max),
            quantiles: QUANTILES.map(|share| (share.to_string(), self.quantile(share))).into(),
            finite: (self.infinite > 0).then_some(finite),
        }
    }
}

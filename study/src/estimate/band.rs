//! Two-level sampling: a probability for each state of knowledge, and the band that they span.
//!
//! Each outer sample has its rows with a value, and then its rows for each condition.

use std::ops::Range;

use burstlab_models::Status;

use super::Z;
use crate::results::{Band, Probability};
use crate::{Block, Plan, Statistics};

pub(super) fn add(plan: &Plan, block: &Block, within: Range<usize>, sums: &mut [f64]) {
    for at in within {
        let outer = (block.rows.start + at as u64) % plan.layout.samples / plan.design.samples;
        let counts = &mut sums[outer as usize * (1 + plan.events.len())..];
        counts[0] += f64::from(block.outcome.cause(at).status != Status::Failed);
        for (count, event) in counts[1..].iter_mut().zip(&plan.events) {
            *count += f64::from(event.holds(block.outcome.values[event.output][at]));
        }
    }
}

pub(super) fn conclude(plan: &Plan, sums: &[f64], statistics: &mut Statistics) {
    let (rows, failed) = (statistics.rows, statistics.failed());
    for (at, event) in plan.events.iter().enumerate() {
        let outer = sums.chunks(1 + plan.events.len()).filter(|counts| counts[0] > 0.0);
        let mut shares: Vec<_> = outer.map(|counts| counts[1 + at] / counts[0]).collect();
        let Some(probability) = statistics.probabilities.get_mut(&event.text).filter(|_| shares.len() > 1)
        else {
            continue;
        };
        shares.sort_by(f64::total_cmp);
        let count = shares.len() as f64;
        let mean = shares.iter().sum::<f64>() / count;
        let variance =
            shares.iter().map(|share| (share - mean) * (share - mean)).sum::<f64>() / (count - 1.0);
        // Kish's effective size: that of an independent sample with the same error. The first term of
        // the expansion of Student's t allows for the few outer samples.
        let student = 1.0 + (1.0 + Z * Z) / (4.0 * (count - 1.0));
        let worth = mean * (1.0 - mean) * count / (variance * student * student);
        *probability =
            Probability::new(probability.count, failed, rows, Some(worth.max(count).min(rows as f64)));

        let quantile = |share: f64| {
            let position = share * (count - 1.0);
            let (below, above) = (shares[position as usize], shares[position.ceil() as usize]);
            below + position.fract() * (above - below)
        };
        let band = Band { low: quantile(0.05), median: quantile(0.5), high: quantile(0.95) };
        if band.high * (plan.design.samples as f64) < 20.0 {
            statistics.notes.push(format!(
                "Most outer samples have under 20 rows with {}, so its band shows chance as much as lack of knowledge; raise `samples`.",
                event.text
            ));
        }
        probability.band = Some(band);
    }
}

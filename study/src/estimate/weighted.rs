//! A rare event's probability from rows that were drawn towards it.

use std::ops::Range;

use burstlab_models::Status;

use super::Z;
use crate::design::PLAIN_SHARE;
use crate::{Block, Plan, Statistics};

/// The weights of the event's rows, their squares, those of them out of range, and those of failed rows.
pub(super) const WIDTH: usize = 4;
/// With fewer rows of equal weight, their variance cannot be trusted.
const LEAST_EFFECTIVE_ROWS: f64 = 50.0;
/// Where the rows are worth a smaller share of their number, the heaviest have yet to be drawn.
const LEAST_EFFECTIVE_SHARE: f64 = 0.02;
/// Probabilities near 1 have 16 digits, so a distribution's upper tail ends near 1e-16.
const LEAST_RESOLVED: f64 = 1e-13;

pub(super) fn add(plan: &Plan, block: &Block, within: Range<usize>, sums: &mut [f64]) {
    let event = &plan.events[0];
    for at in within {
        let (weight, status) = (block.weights[at], block.outcome.cause(at).status);
        let hit = weight * f64::from(event.holds(block.outcome.values[event.output][at]));
        let terms = [
            hit,
            hit * hit,
            hit * f64::from(status == Status::OutOfRange),
            weight * f64::from(status == Status::Failed),
        ];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
}

pub(super) fn conclude(plan: &Plan, sums: &[f64], statistics: &mut Statistics) {
    // The rows do not follow the inputs' distributions, so their plain statistics would mislead.
    statistics.outputs.clear();
    let rows = statistics.rows as f64;
    let (&[hits, squares, unsupported, failed], Some((text, probability))) =
        (sums, statistics.probabilities.first_mut())
    else {
        return;
    };
    let (mean, notes) = (hits / rows, &mut statistics.notes);
    let error = Z * ((squares / rows - mean * mean).max(0.0) / (rows - 1.0)).sqrt();
    // One grid point may rightly outweigh the others.
    let count_per_point = probability.count as f64 * plan.design.samples as f64 / rows;
    if hits * hits > LEAST_EFFECTIVE_ROWS.max(LEAST_EFFECTIVE_SHARE * count_per_point) * squares {
        (probability.low, probability.high) =
            ((mean - error).clamp(0.0, 1.0), (mean + error + failed / rows).min(1.0));
    } else {
        // Both bounds hold since no weight exceeds the inverse of the plain share: that of the count,
        // and the empirical Bernstein bound of Maurer and Pontil 2009.
        let doubt = libm::log(2.0 / 0.025);
        let bernstein =
            mean + error / Z * (2.0 * doubt).sqrt() + 7.0 * doubt / (3.0 * PLAIN_SHARE * (rows - 1.0));
        (probability.low, probability.high) =
            (0.0, (probability.high / PLAIN_SHARE).min(bernstein + failed / rows).min(1.0));
        notes.push(format!(
            "The search found too few rows with {text}, or a few outweigh the rest. Rely on the upper bound alone."
        ));
    }
    probability.estimate = probability.estimate.map(|_| mean.min(1.0));
    if mean < LEAST_RESOLVED && probability.low > 0.0 {
        (probability.low, probability.high) = (0.0, probability.high.max(LEAST_RESOLVED));
        notes.push(format!(
            "Probabilities below {LEAST_RESOLVED:e} are not resolved. Rely on the upper bound alone."
        ));
    }
    if unsupported > 0.01 * hits {
        let share = 100.0 * unsupported / hits;
        notes.push(format!(
            "{share:.0} % of the probability of {text} comes from rows outside what the model supports."
        ));
    }
}

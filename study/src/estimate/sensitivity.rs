//! Sobol indices and Morris effects, of each quantity and of each condition.
//!
//! Each response has sums for each scrambling: three for the groups of rows, and three for each input.

use std::ops::Range;

use burstlab_models::{Kind, units::grouped};
use indexmap::IndexMap;

use crate::design::{Method, SCRAMBLINGS};
use crate::event::Event;
use crate::results::{Effect, OutputStatistics};
use crate::{Block, Plan, Statistics};

/// Student's t for 95 %, with one degree of freedom fewer than there are scramblings.
const T: f64 = 2.131_449_545_559_774;
const _: () = assert!(SCRAMBLINGS == 16);
/// Indices assume independent inputs, which they no longer are once many samples are left out.
const MOST_LOST: f64 = 0.05;

/// A name, the output that it reads, and the condition on it if it is one.
fn responses(plan: &Plan) -> impl Iterator<Item = (&str, usize, Option<&Event>)> {
    let outputs = plan.model.outputs.iter().enumerate();
    let quantities = outputs.filter(|(_, output)| matches!(output.kind, Kind::Quantity(_)));
    let conditions = plan.events.iter().map(|event| (event.text.as_str(), event.output, Some(event)));
    quantities.map(|(at, output)| (output.name, at, None)).chain(conditions)
}

fn stride(plan: &Plan) -> usize {
    3 + 3 * plan.design.names.len()
}

pub(super) fn width(plan: &Plan) -> usize {
    responses(plan).count() * SCRAMBLINGS * stride(plan)
}

pub(super) fn add(plan: &Plan, block: &Block, within: Range<usize>, sums: &mut [f64]) {
    let (size, stride) = (plan.design.group() as usize, stride(plan));
    let first = (block.rows.start + within.start as u64) % plan.layout.samples / size as u64;
    for ((_, output, event), sums) in responses(plan).zip(sums.chunks_mut(SCRAMBLINGS * stride)) {
        let mut values = block.outcome.values[output][within.clone()].to_vec();
        if let Some(event) = event {
            values
                .iter_mut()
                .filter(|value| !value.is_nan())
                .for_each(|value| *value = f64::from(event.holds(*value)));
        }
        let groups = values.chunks_exact(size).enumerate();
        for (at, group) in groups.filter(|(_, group)| group.iter().all(|value| value.is_finite())) {
            let scrambling = (first + at as u64) as usize % SCRAMBLINGS;
            let (whole, inputs) = sums[scrambling * stride..][..stride].split_at_mut(3);
            let (a, b, inputs) = (group[0], group[1], inputs.as_chunks_mut::<3>().0);
            let add = |sums: &mut [f64], terms: [f64; 3]| {
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term)
            };
            add(whole, [1.0, a.midpoint(b), 0.5 * (a - b) * (a - b)]);
            for (input, sums) in inputs.iter_mut().enumerate() {
                if let Method::Sobol(_) = plan.design.method {
                    let change = group[input + 2] - a;
                    add(sums, [b * change, change, 0.5 * change * change]);
                } else {
                    let effect = (group[input + 1] - group[input])
                        * block.weights[within.start + at * size + input + 1];
                    add(sums, [effect, effect.abs(), effect * effect]);
                }
            }
        }
    }
}

/// The sums of one response.
struct Scramblings<'a> {
    each: Vec<&'a [f64]>,
    total: Vec<f64>,
}

impl Scramblings<'_> {
    /// A statistic of the groups' sums and one input's, with its 95 % interval by the jackknife.
    fn estimate(&self, input: usize, statistic: impl Fn([f64; 3], [f64; 3]) -> f64) -> (f64, [f64; 2]) {
        let of = |sum: &dyn Fn(usize) -> f64| {
            statistic([0, 1, 2].map(sum), [3, 4, 5].map(|at| sum(at + 3 * input)))
        };
        let others: Vec<_> = self.each.iter().map(|one| of(&|at| self.total[at] - one[at])).collect();
        let (count, estimate) = (others.len() as f64, of(&|at| self.total[at]));
        let mean = others.iter().sum::<f64>() / count;
        let squares: f64 = others.iter().map(|other| (other - mean) * (other - mean)).sum();
        let error = T * (squares * (count - 1.0) / count).sqrt();
        (estimate, [estimate - error, estimate + error])
    }

    /// The first-order index is that of Saltelli and others 2010, centred; the total is Jansen's (1999).
    fn sobol(&self, input: usize) -> Option<Effect> {
        let (first, first_interval) = self.estimate(input, |[count, sum, variance], [product, change, _]| {
            (product - sum / count * change) / variance
        });
        let (total, total_interval) =
            self.estimate(input, |[.., variance], [.., squares]| squares / variance);
        let known = first_interval.iter().chain(&total_interval).all(|bound| bound.is_finite());
        known.then_some(Effect::Sobol { first, first_interval, total, total_interval })
    }

    fn morris(&self, input: usize) -> Option<Effect> {
        let (mu_star, mu_star_interval) = self.estimate(input, |[count, ..], [_, sizes, _]| sizes / count);
        let (count, sum, squares) = (self.total[0], self.total[3 + 3 * input], self.total[5 + 3 * input]);
        let (mu, sigma) = (sum / count, ((squares - sum * sum / count).max(0.0) / (count - 1.0)).sqrt());
        let known = squares.is_finite() && sigma.is_finite() && mu_star_interval[1].is_finite();
        known.then_some(Effect::Morris { mu, mu_star, mu_star_interval, sigma })
    }
}

pub(super) fn conclude(plan: &Plan, sums: &[f64], statistics: &mut Statistics) {
    let (stride, groups) = (stride(plan), statistics.rows / plan.design.group());
    let mut reasons = IndexMap::<String, Vec<&str>>::new();
    for ((name, _, event), sums) in responses(plan).zip(sums.chunks(SCRAMBLINGS * stride)) {
        let each: Vec<_> = sums.chunks(stride).collect();
        let total: Vec<f64> = (0..stride).map(|at| each.iter().map(|one| one[at]).sum()).collect();
        let lost = groups.saturating_sub(total[0] as u64);
        let failures = format!("{} of {} samples hold a failed row", grouped(lost), grouped(groups));
        let (runs_out, constant) =
            match (statistics.outputs.get(name), event.and(statistics.probabilities.get(name))) {
                (_, Some(probability)) => (false, matches!(probability.estimate, Some(0.0 | 1.0))),
                (Some(OutputStatistics::Quantity { finite, min, max, .. }), _) => {
                    (finite.is_some(), min == max)
                }
                _ => continue,
            };
        let sums = Scramblings { each, total };
        let effect = |(input, name): (usize, &&str)| {
            let effect = if let Method::Sobol(_) = plan.design.method {
                sums.sobol(input)
            } else {
                sums.morris(input)
            };
            Some((name.to_string(), effect?))
        };
        let reason = match plan.design.names.iter().enumerate().map(effect).collect::<Option<_>>() {
            _ if runs_out => "no sensitivity, since runouts make the variance infinite. Name a condition in `probabilities` instead".to_owned(),
            _ if lost as f64 > MOST_LOST * groups as f64 => format!("no sensitivity, since {failures}. Narrow the inputs to where the model works"),
            _ if constant => "no sensitivity, since it is the same in every row".to_owned(),
            None => "no sensitivity, since too few samples differ, or their values are too large".to_owned(),
            Some(effects) => {
                statistics.sensitivity.insert(name.to_owned(), effects);
                if lost == 0 {
                    continue;
                }
                format!("{failures} and are left out, which biases the sensitivity beyond its interval")
            }
        };
        reasons.entry(reason).or_default().push(name);
    }
    statistics
        .notes
        .extend(reasons.into_iter().map(|(reason, names)| format!("For {}: {reason}.", names.join(", "))));
}

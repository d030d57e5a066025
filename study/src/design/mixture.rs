//! Where to sample for a rare event: normal densities, centred on the places where it happens.
//!
//! Subset simulation (Au and Beck 2001) finds those places in the space of normal scores. It only
//! steers: the estimate comes from fresh, weighted rows, and is unbiased wherever the centres lie.

use burstlab_models::normal;
use rand::{Rng, rngs::ChaCha8Rng};

use super::streams::{stream, uniform};

const CHAINS: usize = 400;
const STEPS: usize = 10;
/// Each level is ten times rarer than the last.
const MOST_LEVELS: usize = 15;
pub(super) const MOST_PILOT_ROWS: u64 = (CHAINS * STEPS * (MOST_LEVELS + 1)) as u64;
const CENTRES: usize = 8;
/// The share of rows drawn as usual, so that no weight exceeds its inverse (Hesterberg 1995).
pub(crate) const PLAIN_SHARE: f64 = 0.1;

type Point = Vec<f64>;

pub(crate) struct Mixture {
    parts: Vec<Part>,
}

struct Part {
    share: f64,
    /// The centre and the standard deviation for each input.
    axes: Vec<[f64; 2]>,
}

fn gaussian(random: &mut ChaCha8Rng) -> f64 {
    normal::quantile(uniform(random.next_u64()))
}

impl Mixture {
    /// `margins` tells for each point how far it lies inside the event: below zero outside, NaN if unknown.
    pub(super) fn find(seed: u64, dimensions: usize, margins: impl Fn(&[Point]) -> Vec<f64>) -> Self {
        let mut random = stream(seed, "#pilot");
        let judged = |points: Vec<Point>| margins(&points).into_iter().zip(points).collect::<Vec<_>>();
        let mut draw = |_| (0..dimensions).map(|_| gaussian(&mut random)).collect();
        let (mut population, mut reach) = (judged((0..CHAINS * STEPS).map(&mut draw).collect()), 0.6_f64);

        for level in 0.. {
            population.retain(|(margin, _)| *margin > f64::NEG_INFINITY);
            population.sort_by(|a, b| b.0.total_cmp(&a.0));
            let inside = population.partition_point(|(margin, _)| *margin >= 0.0);
            population.truncate(inside.max(CHAINS));
            if population.is_empty() || inside >= CHAINS || level == MOST_LEVELS {
                break;
            }
            let floor = population[population.len() - 1].0;
            let mut chains: Vec<_> = population.iter().cycle().take(CHAINS).cloned().collect();
            population.clear();
            for _ in 0..STEPS {
                // Conditional sampling, with its step adapted to 44 % acceptance (Papaioannou and others 2015).
                let kept = (1.0 - reach * reach).sqrt();
                let mut moved =
                    |point: &Point| point.iter().map(|z| kept * z + reach * gaussian(&mut random)).collect();
                let proposals = judged(chains.iter().map(|(_, point)| moved(point)).collect());
                let mut accepted = 0.0;
                for (chain, proposal) in chains.iter_mut().zip(proposals).filter(|(_, new)| new.0 >= floor) {
                    *chain = proposal;
                    accepted += 1.0;
                }
                reach = (reach * libm::exp(accepted / CHAINS as f64 - 0.44)).min(1.0);
                population.extend_from_slice(&chains);
            }
        }
        let points: Vec<_> = population.into_iter().map(|(_, point)| point).collect();
        let clusters = clusters(&points);
        // Half by size and half equally, since the pilot misjudges the sizes.
        let share = |members: &[&Point]| {
            (members.len() as f64 / points.len() as f64).midpoint(1.0 / clusters.len() as f64)
        };
        let mut parts: Vec<_> = clusters
            .iter()
            .map(|members| Part::around(members, (1.0 - PLAIN_SHARE) * share(members)))
            .collect();
        parts.push(Part::around(&[&vec![0.0; dimensions]], if parts.is_empty() { 1.0 } else { PLAIN_SHARE }));
        Self { parts }
    }

    /// Moves normal scores to the part that `pick` chooses, and gives the row's weight.
    pub(super) fn shift(&self, scores: &mut [f64], mut pick: f64) -> f64 {
        let chosen = self.parts.iter().find(|part| {
            pick -= part.share;
            pick < 0.0
        });
        // Rounding can leave none, and the last part moves nothing.
        if let Some(part) = chosen {
            scores.iter_mut().zip(&part.axes).for_each(|(z, [centre, width])| *z = centre + width * *z);
        }
        1.0 / self.parts.iter().map(|part| part.share * part.density_ratio(scores)).sum::<f64>()
    }
}

impl Part {
    /// It is never narrower than the standard normal density, or the weights would grow in its tails.
    fn around(members: &[&Point], share: f64) -> Self {
        let axis = |(axis, centre): (usize, f64)| {
            let squares: f64 =
                members.iter().map(|point| (point[axis] - centre) * (point[axis] - centre)).sum();
            [centre, (squares / members.len() as f64).sqrt().max(1.0)]
        };
        Self { share, axes: mean(members).into_iter().enumerate().map(axis).collect() }
    }

    /// Over the standard normal density.
    fn density_ratio(&self, scores: &[f64]) -> f64 {
        let (mut exponent, mut volume) = (0.0, 1.0);
        for (z, [centre, width]) in scores.iter().zip(&self.axes) {
            let own = (z - centre) / width;
            exponent += 0.5 * (z * z - own * own);
            volume *= width;
        }
        libm::exp(exponent) / volume
    }
}

fn mean(members: &[&Point]) -> Point {
    let along = |axis: usize| members.iter().map(|point| point[axis]).sum::<f64>() / members.len() as f64;
    (0..members[0].len()).map(along).collect()
}

/// Lloyd's clusters, started from points that lie far apart. None is empty.
fn clusters(points: &[Point]) -> Vec<Vec<&Point>> {
    let nearest = |centres: &[Point], point: &Point| {
        let distance = |centre: &Point| centre.iter().zip(point).map(|(c, z)| (c - z) * (c - z)).sum();
        centres
            .iter()
            .map(distance)
            .zip(0_usize..)
            .fold((f64::INFINITY, 0), |a, b: (f64, _)| if b.0 < a.0 { b } else { a })
    };
    let (mut centres, mut clusters) = (Vec::new(), Vec::new());
    for _ in 0..CENTRES {
        let gaps = points.iter().map(|point| (nearest(&centres, point).0, point));
        let farthest = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point.clone());
        centres.extend(farthest);
    }
    for _ in 0..10 {
        clusters = vec![Vec::new(); centres.len()];
        points.iter().for_each(|point| clusters[nearest(&centres, point).1].push(point));
        clusters.retain(|members| !members.is_empty());
        centres = clusters.iter().map(|members| mean(members)).collect();
    }
    clusters
}

//! Rank correlations between inputs, by a Gaussian copula.

use serde::Serialize;

use crate::document::{Node, Result};

#[derive(Serialize)]
pub(super) struct Copula {
    /// The lower Cholesky factor of the correlation of the normal scores.
    factor: Vec<Vec<f64>>,
    /// Positions among the random inputs, and their rank correlation.
    pub(super) pairs: Vec<([usize; 2], f64)>,
}

impl Copula {
    pub(super) fn parse(list: &Node, names: &[&str]) -> Result<Self> {
        let size = names.len();
        let mut factor = vec![vec![0.0; size]; size];
        let mut pairs: Vec<([usize; 2], f64)> = Vec::new();
        for item in list.items()? {
            item.only(&["between", "rank"])?;
            let position = |name: &Node| {
                let wanted = name.string()?;
                let found = names.iter().position(|name| *name == wanted);
                found.ok_or_else(|| list.error(format!("{wanted} is not an input with a distribution")))
            };
            let named = item.require("between")?.items()?.iter().map(position).collect::<Result<Vec<_>>>()?;
            let pair = match named[..] {
                [a, b] if a != b => [a.max(b), a.min(b)],
                _ => return Err(list.error("`between` takes two different inputs")),
            };
            if pairs.iter().any(|(other, _)| *other == pair) {
                return Err(list.error(format!("{} and {} are paired twice", names[pair[1]], names[pair[0]])));
            }
            let rank = item.require("rank")?.scalar()?.parse::<f64>().ok().filter(|rank| rank.abs() < 1.0);
            let rank = rank.ok_or_else(|| list.error("`rank` must lie between -1 and 1, and be neither"))?;
            // Pearson 1907: the correlation of normal variables that has this rank correlation.
            factor[pair[0]][pair[1]] = 2.0 * libm::sin(std::f64::consts::FRAC_PI_6 * rank);
            pairs.push((pair, rank));
        }
        for row in 0..size {
            for column in 0..row {
                let known: f64 = (0..column).map(|at| factor[row][at] * factor[column][at]).sum();
                factor[row][column] = (factor[row][column] - known) / factor[column][column];
            }
            let left = 1.0 - factor[row].iter().map(|entry| entry * entry).sum::<f64>();
            if left <= 1e-12 {
                return Err(list.error(format!(
                    "those of {} contradict the others; a pair that is not listed counts as uncorrelated",
                    names[row]
                )));
            }
            factor[row][row] = left.sqrt();
        }
        Ok(Self { factor, pairs })
    }

    pub(super) fn involves(&self, input: usize) -> bool {
        self.pairs.iter().any(|(pair, _)| pair.contains(&input))
    }

    /// Correlates columns of independent normal scores.
    pub(super) fn mix(&self, scores: &mut [Vec<f64>]) {
        for (row, weights) in self.factor.iter().enumerate().rev() {
            let (earlier, own) = scores.split_at_mut(row);
            own[0].iter_mut().for_each(|score| *score *= weights[row]);
            for (other, weight) in earlier.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
                own[0].iter_mut().zip(other).for_each(|(score, other)| *score += weight * other);
            }
        }
    }
}

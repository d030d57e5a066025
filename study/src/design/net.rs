//! Sobol's sequence, scrambled by Matoušek's (1998) random matrices and a digital shift.
//!
//! Successive points belong to independent scramblings in turn, whose disagreement measures the error.

use rand::Rng;

use super::streams::{stream, uniform};

pub(crate) const SCRAMBLINGS: usize = 16;
pub(super) const MOST_DIMENSIONS: usize = 64;
/// Enough for the most rows that a study may have.
const BITS: usize = 40;

/// Binary fractions, one for each bit of a point's index.
type Directions = [u64; BITS];

pub(crate) struct Net {
    /// For each dimension and scrambling, the directions and the shift.
    dimensions: Vec<[(Directions, u64); SCRAMBLINGS]>,
}

fn directions() -> impl Iterator<Item = Directions> {
    let lines = include_str!("directions.txt").lines().filter(|line| !line.starts_with('#'));
    let later = lines.map(|line| {
        let mut numbers: Vec<u64> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let (polynomial, degree) = (numbers.remove(0), numbers.len());
        for next in degree..BITS {
            let terms = (1..=degree).filter(|back| polynomial >> (degree - back) & 1 == 1);
            numbers.push(terms.fold(numbers[next - degree], |sum, back| sum ^ numbers[next - back] << back));
        }
        numbers
    });
    [vec![1; BITS]].into_iter().chain(later).map(|numbers| std::array::from_fn(|at| numbers[at] << (63 - at)))
}

/// The exclusive or of the terms that the set bits of `chosen` pick.
fn combine(terms: &[u64], mut chosen: u64) -> u64 {
    let mut sum = 0;
    while chosen != 0 {
        sum ^= terms[chosen.trailing_zeros() as usize];
        chosen &= chosen - 1;
    }
    sum
}

impl Net {
    pub(super) fn new(seed: u64, dimensions: usize) -> Self {
        let mut random = stream(seed, "#scrambling");
        let scrambled = directions().take(dimensions).map(|plain| {
            std::array::from_fn(|_| {
                let matrix: [u64; 64] =
                    std::array::from_fn(|bit| (random.next_u64() | 1 << 63) >> (63 - bit));
                (plain.map(|direction| combine(&matrix, direction)), random.next_u64())
            })
        });
        Self { dimensions: scrambled.collect() }
    }

    pub(super) fn coordinate(&self, point: u64, dimension: usize) -> f64 {
        let (directions, shift) = &self.dimensions[dimension][(point % SCRAMBLINGS as u64) as usize];
        uniform(shift ^ combine(directions, point / SCRAMBLINGS as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plain_sequence_matches_scipy() {
        // SciPy counts in Gray code.
        let point: Vec<_> = directions().map(|plain| combine(&plain, 1500 ^ 750) >> 53).collect();
        assert_eq!([0, 1, 2, 7, 30, MOST_DIMENSIONS - 1].map(|at| point[at]), [615, 807, 881, 103, 897, 543]);
    }

    #[test]
    fn a_scrambling_keeps_one_point_in_each_cell() {
        let net = Net::new(3, 2);
        let cell =
            |point: u64| [0, 1].map(|dimension| (16.0 * net.coordinate(5 + 16 * point, dimension)) as u8);
        assert_eq!((0..256).map(cell).collect::<std::collections::BTreeSet<_>>().len(), 256);
    }
}

//! Who works on which shard of a run. The time is an argument, so nothing here waits.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

/// A shard that fails this often would fail for ever.
const MOST_FAILURES: u32 = 3;

#[derive(Debug, Default)]
pub(crate) struct Leases {
    waiting: BTreeSet<u32>,
    /// Each leased shard with its worker and the end of its lease.
    held: BTreeMap<u32, (String, Instant)>,
    failures: BTreeMap<u32, u32>,
}

impl Leases {
    pub(crate) fn new(shards: impl IntoIterator<Item = u32>) -> Self {
        Self { waiting: shards.into_iter().collect(), ..Self::default() }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.held.is_empty()
    }

    pub(crate) fn wants(&self, shard: u32) -> bool {
        self.waiting.contains(&shard) || self.held.contains_key(&shard)
    }

    pub(crate) fn held(&self) -> usize {
        self.held.len()
    }

    /// Leases a shard whose lease has run out, or else the first that waits.
    pub(crate) fn lease(&mut self, worker: &str, now: Instant, until: Instant) -> Option<u32> {
        let lapsed = self.held.iter().find(|(_, (_, end))| *end <= now).map(|(shard, _)| *shard);
        let shard = lapsed.or_else(|| self.waiting.pop_first())?;
        self.held.insert(shard, (worker.to_owned(), until));
        Some(shard)
    }

    /// Extends the worker's own lease, and says whether the shard is still wanted.
    ///
    /// A worker that has lost its lease may go on, since the first result counts.
    pub(crate) fn renew(&mut self, shard: u32, worker: &str, until: Instant) -> bool {
        if let Some((_, end)) = self.held.get_mut(&shard).filter(|(holder, _)| holder == worker) {
            *end = until;
        }
        self.wants(shard)
    }

    /// Says whether this is the shard's first result.
    pub(crate) fn complete(&mut self, shard: u32) -> bool {
        self.held.remove(&shard).is_some() | self.waiting.remove(&shard)
    }

    /// Puts a shard back, and says whether to give up on the run.
    pub(crate) fn fail(&mut self, shard: u32, worker: &str) -> bool {
        if self.held.get(&shard).is_none_or(|(holder, _)| holder != worker) {
            return false;
        }
        self.held.remove(&shard);
        self.waiting.insert(shard);
        let failures = self.failures.entry(shard).or_default();
        *failures += 1;
        *failures >= MOST_FAILURES
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn clock() -> impl Fn(u64) -> Instant {
        let start = Instant::now();
        move |seconds| start + Duration::from_secs(seconds)
    }

    #[test]
    fn a_silent_worker_loses_its_shard_and_a_renewing_one_does_not() {
        let (at, mut leases) = (clock(), Leases::new([4, 7]));
        assert_eq!(leases.lease("a", at(0), at(10)), Some(4));
        assert_eq!(leases.lease("b", at(0), at(10)), Some(7));
        assert_eq!(leases.lease("c", at(9), at(19)), None);
        assert!(leases.renew(4, "a", at(19)));
        assert_eq!(leases.lease("c", at(10), at(20)), Some(7));
        assert_eq!(leases.lease("d", at(10), at(20)), None);
    }

    #[test]
    fn a_late_result_counts_once() {
        let (at, mut leases) = (clock(), Leases::new([0]));
        leases.lease("frozen", at(0), at(10));
        leases.lease("fresh", at(11), at(21));
        // The thawed worker neither extends the new lease nor gives the shard back.
        assert!(leases.renew(0, "frozen", at(99)) && !leases.fail(0, "frozen"));
        assert_eq!(leases.lease("third", at(20), at(30)), None);
        assert_eq!(leases.lease("third", at(21), at(31)), Some(0));
        assert!(leases.complete(0) && leases.is_done());
        assert!(!leases.complete(0) && !leases.renew(0, "third", at(40)));
    }

    #[test]
    fn the_third_failure_gives_up() {
        let (at, mut leases) = (clock(), Leases::new([0]));
        let verdicts =
            [0, 1, 2].map(|_| leases.lease("a", at(0), at(10)).map(|shard| leases.fail(shard, "a")));
        assert_eq!(verdicts, [Some(false), Some(false), Some(true)]);
    }
}

//! The runs in progress, and the course of each from submission to merged results.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use burstlab_proto::{Job, ShardId};
use burstlab_store::{Store, StoreError};
use burstlab_study::{Merger, Plan, Results, Summary};
use tokio::sync::{Notify, watch};
use tracing::{Instrument, info, info_span, warn};

use crate::leases::Leases;

pub(crate) struct Cluster {
    pub(crate) store: Store,
    pub(crate) lease: Duration,
    /// Wakes the workers that wait for a shard.
    pub(crate) work: Notify,
    runs: Mutex<BTreeMap<String, Arc<Run>>>,
    last_seen: Mutex<HashMap<String, Instant>>,
}

pub(crate) struct Run {
    pub(crate) job: Job,
    pub(crate) plan: Plan,
    pub(crate) state: watch::Sender<State>,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) leases: Leases,
    pub(crate) rows_done: u64,
    /// The results, or why there are none.
    pub(crate) end: Option<Result<Arc<Results>, String>>,
}

#[derive(Debug, thiserror::Error)]
enum RunError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{0}")]
    Stopped(String),
    #[error("the store does not give back the shards that were written to it")]
    ShardsLost,
}

/// Nothing here can be left half changed, so a poisoned lock is as good as any.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run {
    /// Changes the state without waking those who watch the run's progress.
    pub(crate) fn quietly<T: Default>(&self, change: impl FnOnce(&mut Leases) -> T) -> T {
        let mut answer = T::default();
        self.state.send_if_modified(|state| {
            answer = change(&mut state.leases);
            false
        });
        answer
    }

    pub(crate) fn stop(&self, cause: String) {
        self.state.send_modify(|state| _ = state.end.get_or_insert(Err(cause)));
    }

    pub(crate) fn rows_in(&self, shard: u32) -> u64 {
        let rows = self.plan.layout.shard(shard);
        rows.end - rows.start
    }
}

impl Cluster {
    pub(crate) fn new(store: Store, lease: Duration) -> Self {
        Self { store, lease, work: Notify::new(), runs: Mutex::default(), last_seen: Mutex::default() }
    }

    pub(crate) fn run(&self, id: &str) -> Option<Arc<Run>> {
        lock(&self.runs).get(id).cloned()
    }

    pub(crate) fn heard_from(&self, worker: &str) {
        lock(&self.last_seen).insert(worker.to_owned(), Instant::now());
    }

    pub(crate) fn workers(&self) -> usize {
        let mut last_seen = lock(&self.last_seen);
        last_seen.retain(|_, seen| seen.elapsed() < self.lease);
        last_seen.len()
    }

    /// Leases a shard of the run that has the fewest workers.
    pub(crate) fn lease_shard(&self, worker: &str) -> Option<ShardId> {
        let mut runs: Vec<_> = lock(&self.runs).values().cloned().collect();
        runs.sort_by_cached_key(|run| run.state.borrow().leases.held());
        let now = Instant::now();
        runs.iter().find_map(|run| {
            let shard = run.quietly(|leases| leases.lease(worker, now, now + self.lease))?;
            Some(ShardId { run: run.job.run.clone(), shard, worker: worker.to_owned() })
        })
    }

    /// Starts a run, or joins it if it is under way.
    pub(crate) fn submit(self: &Arc<Self>, job: Job, plan: Plan) -> Arc<Run> {
        let id = plan.id();
        let mut runs = lock(&self.runs);
        let started = runs.entry(id.clone()).or_insert_with(|| {
            let run =
                Arc::new(Run { job: Job { run: id.clone(), ..job }, plan, state: watch::Sender::default() });
            tokio::spawn(self.clone().see_through(run.clone()).instrument(info_span!("run", run = %id)));
            run
        });
        started.clone()
    }

    async fn see_through(self: Arc<Self>, run: Arc<Run>) {
        let end = self.results(&run).await.map(Arc::new).map_err(|error| error.to_string());
        match &end {
            Ok(results) => info!(digest = results.digest, "run finished"),
            Err(cause) => warn!(cause, "run stopped"),
        }
        lock(&self.runs).remove(&run.job.run);
        run.state.send_modify(|state| (state.leases, state.end) = (Leases::default(), Some(end)));
    }

    async fn results(&self, run: &Run) -> Result<Results, RunError> {
        let id = &run.job.run;
        self.store.begin_run(&run.plan).await?;
        // The second pass merges; a third is needed only if a stored shard was damaged meanwhile.
        for _ in 0..4 {
            let missing = match self.merge(run).await? {
                Ok(results) => {
                    self.store.put_results(id, &results).await?;
                    return Ok(results);
                }
                Err(missing) => missing,
            };
            info!(shards = missing.len(), model = run.plan.model.name, "leasing");
            run.state.send_modify(|state| {
                state.rows_done =
                    run.plan.layout.rows() - missing.iter().map(|shard| run.rows_in(*shard)).sum::<u64>();
                state.leases = Leases::new(missing);
            });
            self.work.notify_waiters();

            let mut state = run.state.subscribe();
            let settled = state.wait_for(|state| state.leases.is_done() || state.end.is_some()).await;
            if let Ok(Some(Err(cause))) = settled.map(|state| state.end.clone()) {
                return Err(RunError::Stopped(cause));
            }
        }
        Err(RunError::ShardsLost)
    }

    /// Merges the stored shards in order, or lists those that are missing or damaged.
    async fn merge(&self, run: &Run) -> Result<Result<Results, Vec<u32>>, RunError> {
        let (mut merger, mut missing) = (Merger::new(&run.plan), Vec::new());
        for number in 0..run.plan.layout.shards() {
            let shard = self.store.shard(&run.job.run, number).await?;
            match shard.and_then(|shard| Summary::from_arrow(&shard.summary, &run.plan, number).ok()) {
                Some(summary) if missing.is_empty() => merger.push(summary),
                Some(_) => {}
                None => missing.push(number),
            }
        }
        Ok(merger.finish().ok_or(missing))
    }
}

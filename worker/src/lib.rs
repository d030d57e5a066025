//! A worker leases shards from a coordinator, evaluates them on rayon and returns them as Arrow.
//! It keeps no state, so it can be started and killed at any time.

mod shard;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use burstlab_proto::{Client, Failure, ShardId, chunks, explain, versions};
use burstlab_store::Shard;
use burstlab_study::Plan;
use rayon::ThreadPool;
use tokio::task::JoinSet;
use tonic::{Code, Status};
use tracing::{Instrument, debug, info, info_span, warn};

const RETRY_AFTER: Duration = Duration::from_millis(500);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorkerError {
    #[error("cannot start the worker's threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("the coordinator refused this worker: {}", .0.message())]
    Refused(Status),
    #[error("the worker crashed: {0}")]
    Crashed(#[from] tokio::task::JoinError),
}

/// Works until it is refused or dropped. It waits for a coordinator that is not there.
pub async fn work(client: Client, name: String, threads: usize) -> WorkerError {
    let pool = match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => Arc::new(pool),
        Err(error) => return error.into(),
    };
    // A shard has at least 16 blocks. One spare lease keeps the threads busy while another is in transit.
    let mut slots = JoinSet::new();
    for _ in 0..=threads.div_ceil(8) {
        let slot = Slot { client: client.clone(), name: name.clone(), pool: pool.clone(), planned: None };
        slots.spawn(slot.serve().instrument(info_span!("worker", worker = %name)));
    }
    match slots.join_next().await.expect("at least one slot was started") {
        Ok(status) => WorkerError::Refused(status),
        Err(error) => error.into(),
    }
}

/// Holds one lease at a time.
struct Slot {
    client: Client,
    name: String,
    pool: Arc<ThreadPool>,
    /// The run that it last worked on.
    planned: Option<(String, Arc<Plan>)>,
}

/// Tells the threads to stop when nobody waits for their shard any more.
struct Abandon(Arc<AtomicBool>);

impl Drop for Abandon {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Slot {
    async fn serve(mut self) -> Status {
        let mut reachable = true;
        loop {
            match self.take_one().await {
                Ok(()) => {
                    if !std::mem::replace(&mut reachable, true) {
                        info!("the coordinator is back");
                    }
                }
                Err(status) if matches!(status.code(), Code::Unauthenticated | Code::FailedPrecondition) => {
                    return status;
                }
                Err(status) => {
                    if std::mem::replace(&mut reachable, false) {
                        warn!(cause = explain(&status), "waiting for the coordinator");
                    }
                    tokio::time::sleep(RETRY_AFTER).await;
                }
            }
        }
    }

    async fn take_one(&mut self) -> Result<(), Status> {
        let hello = burstlab_proto::Worker { name: self.name.clone(), versions: versions() };
        let lease = self.client.lease(hello).await?.into_inner();
        let Some(id) = lease.shard else { return Ok(()) };
        let span = info_span!("shard", run = %id.run, shard = id.shard);
        let renewals = renew(self.client.clone(), &id, Duration::from_millis(lease.milliseconds) / 4);
        let outcome = tokio::select! {
            outcome = self.compute_and_return(&id).instrument(span.clone()) => outcome,
            unwanted = renewals => Err(unwanted),
        };
        match outcome {
            Err(status) if status.code() == Code::NotFound => {
                span.in_scope(|| debug!("the shard is no longer wanted"));
                Ok(())
            }
            outcome => outcome,
        }
    }

    async fn compute_and_return(&mut self, id: &ShardId) -> Result<(), Status> {
        let plan = self.plan(id).await?;
        match self.compute(plan, id.shard).await {
            Ok(shard) => {
                self.client.complete(tokio_stream::iter(chunks(id, shard))).await?;
                info!("shard returned");
            }
            Err(cause) => {
                warn!(cause, "shard failed");
                self.client.fail(Failure { id: Some(id.clone()), cause }).await?;
            }
        }
        Ok(())
    }

    async fn plan(&mut self, id: &ShardId) -> Result<Arc<Plan>, Status> {
        if let Some((_, plan)) = self.planned.as_ref().filter(|(run, _)| *run == id.run) {
            return Ok(plan.clone());
        }
        let job = self.client.get_job(id.clone()).await?.into_inner();
        // The coordinator could plan it, so this program must be another version.
        let plan = Arc::new(job.plan().map_err(|status| Status::failed_precondition(status.message()))?);
        self.planned = Some((id.run.clone(), plan.clone()));
        Ok(plan)
    }

    async fn compute(&self, plan: Arc<Plan>, shard: u32) -> Result<Shard, String> {
        let abandon = Abandon(Arc::default());
        let (pool, abandoned) = (self.pool.clone(), abandon.0.clone());
        // A panic comes back as the task's error, and fails only this shard.
        let task =
            tokio::task::spawn_blocking(move || pool.install(|| shard::compute(&plan, shard, &abandoned)));
        task.await.map_err(|error| error.to_string())?.map_err(|error| error.to_string())
    }
}

/// Keeps a lease alive, and returns when the shard is no longer wanted.
async fn renew(mut client: Client, id: &ShardId, every: Duration) -> Status {
    loop {
        tokio::time::sleep(every).await;
        match client.renew(id.clone()).await {
            Err(status) if status.code() == Code::NotFound => return status,
            // A coordinator that is away for a moment may still want the shard.
            _ => {}
        }
    }
}

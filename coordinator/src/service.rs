//! The gRPC routes.

use std::pin::Pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use burstlab_proto::coordinator_server::Coordinator;
use burstlab_proto::run_event::Event;
use burstlab_proto::{Done, Failure, Job, LeaseReply, Progress, RunEvent, ShardChunk, ShardId, Worker};
use burstlab_store::Store;
use burstlab_study::Summary;
use tokio::sync::mpsc;
use tokio_stream::{Stream, wrappers::ReceiverStream};
use tonic::{Request, Response, Status, Streaming};
use tracing::{debug, info, info_span, warn};

use crate::cluster::{Cluster, Run};

/// How long a worker waits for a shard, or a client for news, before being told that there is none.
const PATIENCE: Duration = Duration::from_secs(1);

type Reply<T> = Result<Response<T>, Status>;

pub(crate) struct Service(Arc<Cluster>);

impl Service {
    pub(crate) fn new(store: Store, lease: Duration) -> Self {
        Self(Arc::new(Cluster::new(store, lease)))
    }

    /// The run, if it still wants this shard.
    fn wanting(&self, id: &ShardId) -> Result<Arc<Run>, Status> {
        let run = self.0.run(&id.run).filter(|run| run.state.borrow().leases.wants(id.shard));
        run.ok_or_else(|| Status::not_found("the shard is not wanted"))
    }
}

fn span(id: &ShardId) -> tracing::Span {
    info_span!("shard", run = %id.run, shard = id.shard, worker = %id.worker)
}

fn check_versions(worker: &Worker) -> Result<(), Status> {
    let differing =
        burstlab_proto::versions().into_iter().filter(|(name, ours)| worker.versions.get(name) != Some(ours));
    let Some((name, ours)) = differing.min() else { return Ok(()) };
    let theirs = worker.versions.get(&name).map_or("none".to_owned(), u32::to_string);
    warn!(worker = worker.name, name, ours, theirs, "worker refused");
    Err(Status::failed_precondition(format!(
        "the coordinator has version {ours} of {name}, and the worker has {theirs}"
    )))
}

/// Tells a client how its run is doing, until the run ends or the client leaves.
async fn follow(cluster: Arc<Cluster>, run: Arc<Run>, client: mpsc::Sender<Result<RunEvent, Status>>) {
    let mut state = run.state.subscribe();
    loop {
        let (rows_done, end) = {
            let state = state.borrow_and_update();
            (state.rows_done, state.end.clone())
        };
        let event = match &end {
            None => Ok(Event::Progress(Progress { rows_done, workers: cluster.workers() as u32 })),
            Some(Err(cause)) => Err(Status::aborted(cause)),
            Some(Ok(results)) => serde_json::to_vec(&**results)
                .map(|json| Event::Results(json.into()))
                .map_err(|error| Status::internal(error.to_string())),
        };
        if client.send(event.map(|event| RunEvent { event: Some(event) })).await.is_err() || end.is_some() {
            return;
        }
        _ = tokio::time::timeout(PATIENCE, state.changed()).await;
    }
}

#[tonic::async_trait]
impl Coordinator for Service {
    type SubmitStream = ReceiverStream<Result<RunEvent, Status>>;
    type FetchShardStream = Pin<Box<dyn Stream<Item = Result<ShardChunk, Status>> + Send>>;

    async fn submit(&self, request: Request<Job>) -> Reply<Self::SubmitStream> {
        let job = request.into_inner();
        let plan = job.plan()?;
        let (sender, events) = mpsc::channel(4);
        tokio::spawn(follow(self.0.clone(), self.0.submit(job, plan), sender));
        Ok(Response::new(events.into()))
    }

    async fn fetch_shard(&self, request: Request<ShardId>) -> Reply<Self::FetchShardStream> {
        let id = request.into_inner();
        if id.run.is_empty() || !id.run.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(Status::invalid_argument("not a run id"));
        }
        let shard = self
            .0
            .store
            .shard(&id.run, id.shard)
            .await
            .map_err(|error| Status::internal(error.to_string()))?;
        let shard = shard.ok_or_else(|| Status::not_found("the shard is not in the coordinator's store"))?;
        Ok(Response::new(Box::pin(tokio_stream::iter(
            burstlab_proto::chunks(&id, shard).into_iter().map(Ok),
        ))))
    }

    async fn lease(&self, request: Request<Worker>) -> Reply<LeaseReply> {
        let worker = request.into_inner();
        check_versions(&worker)?;
        self.0.heard_from(&worker.name);
        // Made before looking, so that work which arrives in between is not missed.
        let new_work = self.0.work.notified();
        let mut shard = self.0.lease_shard(&worker.name);
        if shard.is_none() {
            _ = tokio::time::timeout(PATIENCE, new_work).await;
            shard = self.0.lease_shard(&worker.name);
        }
        shard.iter().for_each(|id| span(id).in_scope(|| debug!("shard leased")));
        Ok(Response::new(LeaseReply { shard, milliseconds: self.0.lease.as_millis() as u64 }))
    }

    async fn get_job(&self, request: Request<ShardId>) -> Reply<Job> {
        Ok(Response::new(self.wanting(request.get_ref())?.job.clone()))
    }

    async fn renew(&self, request: Request<ShardId>) -> Reply<Done> {
        let id = request.into_inner();
        self.0.heard_from(&id.worker);
        self.wanting(&id)?
            .quietly(|leases| leases.renew(id.shard, &id.worker, Instant::now() + self.0.lease));
        Ok(Response::new(Done {}))
    }

    async fn complete(&self, request: Request<Streaming<ShardChunk>>) -> Reply<Done> {
        let (id, shard) = burstlab_proto::receive(request.into_inner()).await?;
        let run = self.wanting(&id)?;
        Summary::from_arrow(&shard.summary, &run.plan, id.shard)
            .map_err(|e| Status::invalid_argument(e.to_string()))?;
        if shard.rows.is_empty() == run.plan.keep_rows {
            return Err(Status::invalid_argument(
                "the shard must have rows if, and only if, the study keeps them",
            ));
        }
        match self.0.store.put_shard(&id.run, id.shard, &shard).await {
            Ok(()) => run.state.send_modify(|state| {
                if state.leases.complete(id.shard) {
                    state.rows_done += run.rows_in(id.shard);
                    span(&id).in_scope(|| info!("shard stored"));
                }
            }),
            Err(error) => {
                run.stop(format!("{error}; finished shards are kept, so run the study again to resume"))
            }
        }
        Ok(Response::new(Done {}))
    }

    async fn fail(&self, request: Request<Failure>) -> Reply<Done> {
        let Failure { id, cause } = request.into_inner();
        let id = id.unwrap_or_default();
        let run = self.wanting(&id)?;
        span(&id).in_scope(|| warn!(cause, "shard failed"));
        if run.quietly(|leases| leases.fail(id.shard, &id.worker)) {
            run.stop(format!("shard {} keeps failing, last on {}: {cause}", id.shard, id.worker));
        }
        self.0.work.notify_waiters();
        Ok(Response::new(Done {}))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_of_another_version_is_refused_with_both_named() {
        let mut worker = Worker { name: "old".to_owned(), versions: burstlab_proto::versions() };
        assert!(check_versions(&worker).is_ok());
        let ours = worker.versions.insert("blast.tnt".to_owned(), 99).unwrap();
        let message = check_versions(&worker).unwrap_err().message().to_owned();
        assert!(
            message.contains(&format!("version {ours} of blast.tnt")) && message.ends_with("99"),
            "{message}"
        );
    }
}

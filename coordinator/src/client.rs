//! Submitting a run and waiting for it.

use burstlab_proto::{Client, Job, Progress, ShardId, explain, run_event::Event};
use burstlab_store::{Store, StoreError};
use burstlab_study::{Plan, Results};
use tonic::{Code, Status};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ClientError {
    #[error("the run stopped: {0}")]
    Stopped(String),
    #[error("the coordinator refused the run: {0}")]
    Refused(String),
    #[error(
        "no answer from the coordinator: {0}; finished shards are kept, so run the study again to resume"
    )]
    Unreachable(String),
    #[error("the coordinator's results are not readable: {0}")]
    Garbled(#[from] serde_json::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl From<Status> for ClientError {
    fn from(status: Status) -> Self {
        match status.code() {
            Code::Aborted => Self::Stopped(explain(&status)),
            Code::Unauthenticated | Code::InvalidArgument | Code::FailedPrecondition => {
                Self::Refused(explain(&status))
            }
            _ => Self::Unreachable(explain(&status)),
        }
    }
}

/// Runs a plan on a cluster, and leaves the run in `store` even if the coordinator has another.
pub async fn submit(
    mut client: Client,
    plan: &Plan,
    store: &Store,
    mut on_progress: impl FnMut(Progress),
) -> Result<Results, ClientError> {
    let job = Job::new(plan)?;
    let run = job.run.clone();
    let mut events = client.submit(job).await?.into_inner();
    let results: Results = loop {
        match events.message().await?.map(|message| message.event) {
            Some(Some(Event::Progress(progress))) => on_progress(progress),
            Some(Some(Event::Results(json))) => break serde_json::from_slice(&json)?,
            // An event of a later version.
            Some(None) => {}
            None => return Err(ClientError::Unreachable("it closed the connection".to_owned())),
        }
    };

    let is_here = store.results(&run).await.is_ok_and(|stored| stored.as_ref() == Some(&results));
    if !(is_here && store.row_files(&plan.describe()).iter().all(|file| file.exists())) {
        store.begin_run(plan).await?;
        for shard in (0..plan.layout.shards()).filter(|_| plan.keep_rows) {
            let id = ShardId { run: run.clone(), shard, worker: String::new() };
            let (_, fetched) = burstlab_proto::receive(client.fetch_shard(id).await?.into_inner()).await?;
            store.put_shard(&run, shard, &fetched).await?;
        }
        store.put_results(&run, &results).await?;
    }
    Ok(results)
}

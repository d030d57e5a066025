use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Stdio};

use crate::*;

/// A process that is killed when the test ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Running {
    fn start(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    fn log(&mut self) -> Lines<BufReader<ChildStderr>> {
        BufReader::new(self.0.stderr.take().unwrap()).lines()
    }

    fn json(mut self) -> Value {
        serde_json::from_reader(self.0.stdout.take().unwrap()).unwrap()
    }
}

fn first_with(log: &mut Lines<BufReader<ChildStderr>>, wanted: &str) -> String {
    log.map(Result::unwrap)
        .find(|line| line.contains(wanted))
        .unwrap_or_else(|| panic!("no `{wanted}` in the log"))
}

/// A coordinator with a store of its own, and its address.
fn coordinator(lab: &Lab, token: &str) -> (Running, String) {
    let arguments = ["coordinator", "--listen=127.0.0.1:0", "--store=far", "--lease=1", "--json"];
    let mut process = Running::start(lab.command(&arguments).env("BURSTLAB_TOKEN", token));
    let line = BufReader::new(process.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let address = serde_json::from_str::<Value>(&line).unwrap()["listening"].as_str().unwrap().to_owned();
    (process, format!("--coordinator={address}"))
}

#[test]
fn one_study_gives_one_digest_on_any_cluster_and_instruction_set() {
    let lab = Lab::new();
    let (_coordinator, address) = coordinator(&lab, "");
    let worker = |simd: &str| {
        Running::start(lab.command(&["worker", &address, "--threads=1"]).env("BURSTLAB_SIMD", simd))
    };
    let _workers = [worker(""), worker("scalar")];

    for study in ["crack-life", "fragment-range"] {
        let file = repository(&format!("examples/{study}.toml"));
        let run = |store: &str, flags: &[&str], simd: &str| {
            let mut run = json_of(
                lab.command(&["run", &file, "--store", store]).args(flags).env("BURSTLAB_SIMD", simd),
            );
            run["report"].take();
            run
        };
        let alone = run("one", &["--workers=1", "--threads=1"], "");
        assert_eq!(run("three", &["--workers=3", "--threads=2"], ""), alone);
        assert_eq!(run("scalar", &[], "scalar"), alone);
        assert_eq!(run("near", &[&address], ""), alone);
    }
    // The client has fetched the kept rows from the coordinator's store.
    assert_eq!(
        lab.json(&["sql", "SELECT count(*) AS n FROM fragment_range", "--store=near"])[0]["n"],
        400_000
    );
}

/// Long enough to be interrupted.
fn long_study(lab: &Lab) -> Value {
    let study = std::fs::read_to_string(repository("examples/crack-life.toml")).unwrap();
    lab.write("long.toml", &study.replace("1_000_000", "8_000_000"));
    lab.json(&["run", "long.toml", "--store=undisturbed"])["digest"].take()
}

#[test]
fn a_killed_worker_loses_nothing() {
    let lab = Lab::new();
    let digest = long_study(&lab);
    let (_coordinator, address) = coordinator(&lab, "");
    let client = Running::start(&mut lab.command(&["run", "long.toml", &address, "--json"]));

    let mut doomed = Running::start(&mut lab.command(&["worker", &address, "--threads=1", "--name=doomed"]));
    let line = first_with(&mut doomed.log(), "shard returned");
    assert!(["worker=doomed", "run=", "shard="].iter().all(|field| line.contains(field)), "{line}");
    drop(doomed);
    let _heir = Running::start(&mut lab.command(&["worker", &address]));
    assert_eq!(client.json()["digest"], digest);
}

#[test]
fn a_killed_run_resumes_where_it_was() {
    let lab = Lab::new();
    let digest = long_study(&lab);
    let mut first =
        Running::start(lab.command(&["run", "long.toml", "--threads=1"]).env("BURSTLAB_LOG", "info"));
    first_with(&mut first.log(), "shard stored");
    drop(first);

    let listed = &lab.json(&["runs"])[0];
    assert_eq!(listed["state"], "unfinished");
    lab.assert_fails(&["report", listed["run"].as_str().unwrap()], 2, "has not finished");
    let (_, stdout, log) = outcome(lab.command(&["run", "long.toml"]).env("BURSTLAB_LOG", "info"));
    assert!(stdout.contains(digest.as_str().unwrap()));
    let [all, done] = ["shards", "shards_done"].map(|key| listed[key].as_u64().unwrap() as usize);
    assert!(done > 0 && log.matches("shard stored").count() == all - done, "{log}");
}

#[test]
fn the_token_is_checked() {
    let lab = Lab::new();
    let (_coordinator, address) = coordinator(&lab, "right");
    let study = repository("examples/survival-chart.toml");
    lab.assert_fails(&["run", &study, &address], 1, "BURSTLAB_TOKEN");
    let (code, _, stderr) = outcome(lab.command(&["worker", &address]).env("BURSTLAB_TOKEN", "wrong"));
    assert!(code == 1 && stderr.contains("refused") && !stderr.contains("wrong"), "{stderr}");

    let _worker = Running::start(lab.command(&["worker", &address]).env("BURSTLAB_TOKEN", "right"));
    assert_eq!(json_of(lab.command(&["run", &study, &address]).env("BURSTLAB_TOKEN", "right"))["rows"], 360);
}

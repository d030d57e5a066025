//! Every burst pressure here is made up.

use serde_json::json;

use crate::*;

const EIGHT: &str = "burst_pressure [bar]\n1712\n1655\n1748\n1690\n1731\n1668\n1702\n1779\n";

fn approve(lab: &Lab, table: &str, flags: &[&str]) -> Value {
    lab.write("lab.csv", table);
    lab.json(&["ingest", "lab.csv", "--campaign=lab", "--kind=burst"]);
    lab.json(&[&["approve", "lab", "--test-pressure=1050 bar"], flags].concat())
}

#[test]
fn the_worse_law_and_its_bound_decide() {
    let lab = Lab::new();
    let failed = &approve(&lab, EIGHT, &["--load=1400 bar"])["samples"][0];
    assert_close(&failed["normal"]["failure_probability"], 2.464e-14, 3e-4);
    assert_close(&failed["normal"]["upper_bound"], 1.771e-5, 3e-4);
    assert_close(&failed["weibull"]["scale"], 1729.895e5, 1e-6);
    assert_close(&failed["weibull"]["shape"], 45.7508, 1e-5);
    assert_close(&failed["median_ratio"], 1710.625 / 1050.0, 1e-12);
    assert!(failed["verdict"] == "fail" && failed["reason"].as_str().unwrap().contains("Weibull"));

    let open = &approve(&lab, EIGHT, &[])["samples"][0];
    assert_eq!(open["verdict"], "inconclusive");
    assert!(open["more_specimens"]["even_chance"].as_u64() < open["more_specimens"]["likely"].as_u64());
    let developed = approve(&lab, EIGHT, &["--gas=hydrogen"]);
    assert_close(&developed["load"], 87.35e6, 1e-4);
    assert_eq!(developed["verdict"], "pass");
}

#[test]
fn a_labs_file_becomes_a_chart_and_a_verdict_in_two_commands() {
    let lab = Lab::new();
    lab.text(&["ingest", &repository("examples/lab-bursts.csv"), "--campaign=lab", "--kind=burst"]);
    let printed = lab.text(&["approve", "lab", "--test-pressure=1050 bar", "--rule=un-r134", "--out=result"]);
    assert!(printed.contains("Verdict: inconclusive") && printed.contains("SYNTHETIC"));
    let chart = lab.read("result/chart.svg");
    for label in ["normal law (SYNTHETIC", "Weibull law", "1e-4", "1e-8", "n = 9 at 95 %", "UN R134 minimum"]
    {
        assert!(chart.contains(label) && lab.read("result/report.html").contains(label), "{label}");
    }
}

#[test]
fn a_sample_without_a_fit_says_so() {
    let table =
        "sample,burst_pressure [bar]\none,1700\nsame,1700\nsame,1700\nheld,>1800\nheld,>1800\nweak,900\n";
    let samples = approve(&Lab::new(), table, &[])["samples"].take();
    for (at, (verdict, reason)) in [
        ("inconclusive", "only one"),
        ("inconclusive", "same pressure"),
        ("inconclusive", "no specimen burst"),
        ("fail", "below the load"),
    ]
    .into_iter()
    .enumerate()
    {
        let sample = &samples[at];
        assert!(
            sample["verdict"] == verdict && sample["reason"].as_str().unwrap().contains(reason),
            "{sample}"
        );
        assert!(sample["normal"].is_null() && sample["weibull"].is_null());
    }
    assert_close(&samples[0]["median_ratio"], 1700.0 / 1050.0, 1e-12);
    assert_close(&samples[2]["distribution_free_bound"], 1.0 - 0.05_f64.sqrt(), 1e-9);
}

#[test]
fn procedures_are_kept_apart_in_samples_and_traces() {
    let rows = |age: u32, procedure: &str, loss: u32| -> String {
        EIGHT
            .lines()
            .skip(1)
            .map(|bar| format!("{age},{procedure},{}\n", bar.parse::<u32>().unwrap() - loss))
            .collect()
    };
    let table = format!(
        "age [a],procedure,burst_pressure [bar]\n{}{}{}",
        rows(0, "SBT", 0),
        rows(0, "conventional", 0),
        rows(5, "slow", 100)
    );
    let approval = approve(&Lab::new(), &table, &[]);
    assert!(approval["warnings"][0].as_str().unwrap().contains("mixes test procedures"));
    let [trace] = &approval["degradation"].as_array().unwrap()[..] else { panic!("{approval}") };
    assert_eq!(trace["samples"], json!(["0 years (slow)", "5 years (slow)"]));
    // The mean falls by 20 bar a year, until it is 4.7534 standard deviations above the load.
    let years = (1710.625 - 4.753_424 * 41.230_840 - 1050.0) / 20.0;
    assert_close(&trace["normal"]["age"], years * 31_557_600.0, 1e-4);
    assert!(trace["earliest"].as_f64() < trace["age"].as_f64() && trace["age"] == trace["weibull"]["age"]);
}

#[test]
fn a_rule_is_checked_beside_the_verdict() {
    let lab = Lab::new();
    lab.write("mine.toml", "name = 'Mine'\nminimum_ratio = 1.58\nreference = 'test-pressure'\n");
    let met = |flags: &[&str]| approve(&lab, EIGHT, flags)["samples"][0]["rule"]["met"].as_bool();
    assert_eq!(met(&["--rule=fmvss-304"]), Some(true));
    assert_eq!(met(&["--rule=un-r134", "--declared-pressure=1700 bar"]), Some(true));
    assert_eq!(met(&["--rule=un-r134", "--declared-pressure=1600 bar"]), Some(false));
    assert_eq!(met(&["--rule=mine.toml"]), Some(false));

    lab.write("bad.toml", "name = 'Bad'\nminimum_ratio = 2\nreference = 'test-pressure'\nband = 10\n");
    for (flag, expected) in [
        ("--rule=bad.toml", "bad.toml:4: band: must be between 0 and 1"),
        ("--rule=un-134", "did you mean `un-r134`?"),
        ("--target=0.999999", "must be from"),
        ("--load=700", "needs a unit"),
        ("--gas=steam", "unknown gas"),
    ] {
        lab.assert_fails(&["approve", "lab", "--test-pressure=1050 bar", flag], 2, expected);
    }
    lab.assert_fails(&["approve", "lab"], 2, "--test-pressure");
}

#[test]
fn the_ratio_that_a_judgement_asks_for_holds_the_target() {
    let lab = Lab::new();
    let study = std::fs::read_to_string(repository("examples/judge-rule.toml"))
        .unwrap()
        .replace("steps = 100", "steps = 12");
    let judge = |extra: String| {
        lab.write("rule.toml", &(study.clone() + &extra));
        lab.json(&["run", "rule.toml"])["judgement"][0].take()
    };
    let first = judge(String::new());
    assert_eq!(first["holds_target"], false);
    let needed = first["minimum_ratio_needed"].as_f64().unwrap();
    assert_close(
        &judge(format!("minimum_ratio = {needed}"))["least_safe"]["failure_probability"],
        1e-6,
        1e-6,
    );
    assert_eq!(lab.json(&["verify", "rule"])["verified"], true);
}

#[test]
#[ignore = "needs Python with SciPy, and BURSTLAB_REFERENCE_DATA"]
fn fits_agree_with_scipy_on_outside_measurements() {
    Lab::new().assert_python_passes("scipy_fits.py");
}

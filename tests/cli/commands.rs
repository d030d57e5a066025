use serde_json::json;

use crate::*;

#[test]
fn eval_gives_si_numbers_and_a_status() {
    let lab = Lab::new();
    let flight = lab.json(&[
        "eval",
        "fragment.trajectory",
        "speed=360 km/h",
        "angle=45 deg",
        "mass=1kg",
        "area=100 cm2",
        "drag_coefficient=1",
    ]);
    assert_eq!((&flight["status"], &flight["units"]["range"]), (&json!("ok"), &json!("m")));
    assert_close(&flight["outputs"]["range"], 225.5947, 1e-4);

    let cylinder = [
        "eval",
        "crack.cylinder",
        "inner_radius=5in",
        "wall_thickness=0.35in",
        "pressure_max=3ksi",
        "pressure_min=300psi",
    ];
    let runout = lab.json(&[&cylinder[..], &["initial_depth=0.01in"]].concat());
    assert_eq!((&runout["status"], &runout["outputs"]["cycles"]), (&json!("runout"), &Value::Null));
    assert_eq!(lab.json(&[&cylinder[..], &["initial_depth=0.1in"]].concat())["outputs"]["mode"], "rupture");
    lab.assert_fails(
        &[&cylinder[..], &["initial_depth=0.4in"]].concat(),
        2,
        "initial_depth must be less than",
    );
    assert!(
        lab.text(&["eval", "blast.tnt", "tnt_mass=1kg", "distance=1km"]).contains("out_of_range: distance")
    );
}

#[test]
fn bad_input_exits_with_2_and_leaves_no_store() {
    let lab = Lab::new();
    lab.write("lab.csv", "specimen,burst_pressure [bar]\n1,1700\n2,17OO\n");
    lab.write("typo.toml", "model = 'blast.tnt'\ndesign = { kind = 'grid' }\n[inputs]\ntnt_mas = '1 kg'\n");
    let missing = repository("examples/validate-jager.toml");
    for (arguments, expected) in [
        (
            &["ingest", "lab.csv", "--campaign", "lab", "--kind", "burst"][..],
            "lab.csv:3: burst_pressure: `17OO`",
        ),
        (&["ingest", "none.csv", "--campaign", "lab", "--kind", "burst"], "none.csv"),
        (&["ingest", "lab.csv", "--campaign", "../lab", "--kind", "burst"], "cannot name a campaign"),
        (&["run", "typo.toml"], "typo.toml:4: unknown input `tnt_mas`; did you mean `tnt_mass`?"),
        (&["run", &missing], "unknown campaign `jager-1981`"),
        (&["run", "typo.toml", "--workers", "0"], "--workers"),
        (&["eval", "blast.tnt", "tnt_mass=1", "distance=3m"], "tnt_mass=1: a mass needs a unit"),
        (&["eval", "blast.tnt", "tnt_mass=1kg"], "needs distance"),
        (&["eval", "blast.tnt", "tnt_mass=1", "kg"], "quote a value"),
        (&["models", "blast.tn"], "did you mean `blast.tnt`?"),
        (&["campaigns", "lab"], "unknown campaign"),
        (&["report", "nothing"], "unknown run"),
        (&["verify", "../.."], "unknown run"),
        (&["sql", "SELEC 1"], "cannot run the query"),
        (&["runs", "--store", "lab.csv"], "is a file"),
        (&["worker", "--coordinator", "nowhere"], "HOST:PORT"),
    ] {
        lab.assert_fails(arguments, 2, expected);
    }
    assert_eq!((lab.json(&["runs"]), lab.json(&["campaigns"])), (json!([]), json!([])));
    assert!(!lab.path("burstlab-store").exists());
}

const CUBE_ROOT_OF_2: f64 = 1.259_921_049_895;

/// The tanks hold 1, 2 and 4 MJ by Brode's formula.
const TANKS: &str = "test,gas,pressure [MPa],volume [m3],overpressure [kPa],measured [MJ],remarks\n\
                     <b>a</b>,air,0.4,1,1,2,=1+1\nb,air,0.8,1,1,2,\nc,air,1.6,1,1,1,\nd,air,1.6,1,1,,\ne,air,,1,1,3,\n";

fn tanks(lab: &Lab, inputs: &str) -> Value {
    lab.write("tanks.csv", TANKS);
    lab.json(&["ingest", "tanks.csv", "--campaign", "my-tanks", "--kind", "blast", "--synthetic"]);
    let head = "model = 'gas.energy'\ndesign = { kind = 'campaign', campaign = 'my-tanks' }\ncompare = { energy = 'measured' }";
    lab.write("energy.toml", &format!("{head}\n[inputs]\n{inputs}"));
    lab.json(&["run", "energy.toml"])
}

#[test]
fn the_comparison_matches_a_calculation_by_hand() {
    let lab = Lab::new();
    let run = tanks(&lab, "method = 'brode'");
    let found = &run["comparison"]["energy"];
    // The ratios are 1/2, 1 and 4.
    assert_eq!(found["points"], 3);
    assert_eq!(found["excluded"], 2);
    assert_close(&found["bias"], CUBE_ROOT_OF_2, 1e-9);
    assert_close(&found["scatter"], std::f64::consts::LN_2 * (7.0_f64 / 3.0).sqrt(), 1e-9);
    assert_close(&found["mape"], 3.5 / 3.0, 1e-9);

    let report = std::fs::read_to_string(run["report"].as_str().unwrap()).unwrap();
    assert!(report.contains("Synthetic data") && report.contains("left out: pressure is needed"));
    assert!(report.contains("&lt;b&gt;a") && !report.contains("<b>a"));
}

#[test]
fn a_campaign_combines_with_axes_and_random_inputs() {
    let inputs = "method = { values = ['brode', 'adiabatic'] }\nvolume = { distribution = 'lognormal', median = '1 m3', sigma = 0.1 }";
    let run = tanks(&Lab::new(), inputs);
    assert_eq!(
        (&run["rows"], &run["grid"][1]["inputs"]),
        (&json!(2 * 5 * 1001), &json!({ "method": "adiabatic" }))
    );
    assert!(run["warnings"][0].as_str().unwrap().contains("replaces column volume"));
    let bias = |point: usize| &run["grid"][point]["comparison"]["energy"]["bias"];
    assert_close(bias(0), CUBE_ROOT_OF_2, 1e-2);
    assert_close(bias(1), CUBE_ROOT_OF_2 * 0.4 / 1.4, 1e-2);
}

#[test]
fn sql_reads_campaigns_and_kept_rows() {
    let lab = Lab::new();
    let run = tanks(&lab, "method = 'brode'");
    let rows = lab.json(&["sql", "SELECT test, pressure FROM \"my-tanks\" WHERE measured = 2e6"]);
    assert_eq!(rows, json!([{ "test": "<b>a</b>", "pressure": 4e5 }, { "test": "b", "pressure": 8e5 }]));
    for table in ["energy".to_owned(), run["run"].to_string()] {
        let rows = lab.json(&["sql", &format!("SELECT count(energy) AS n FROM {table} WHERE status = 'ok'")]);
        assert_eq!(rows, json!([{ "n": 4 }]));
    }
    let (_, _, stderr) =
        outcome(&mut lab.command(&["sql", "SELECT remarks, volume FROM my_tanks LIMIT 1", "--out", "a.csv"]));
    assert!(stderr.contains("SYNTHETIC"));
    assert_eq!(lab.read("a.csv"), "remarks,volume\n'=1+1,1.0\n");
    lab.json(&["sql", "SELECT * FROM energy", "--out", "a.parquet"]);
    assert_eq!(
        lab.json(&["sql", "SELECT count(*) AS n FROM read_parquet('a.parquet')"]),
        json!([{ "n": 5 }])
    );

    lab.assert_fails(&["sql", "SELECT nothing FROM energy", "--out", "a.csv"], 2, "nothing");
    let quoted = lab.json(&["sql", "select 'it''s 2e6 from my-tanks' as a from my-tanks limit 1;"]);
    assert_eq!(quoted, json!([{ "a": "it's 2e6 from my-tanks" }]));
    lab.assert_fails(&["sql", "SELECT * FROM tanks"], 2, "the tables are my-tanks, energy");
}

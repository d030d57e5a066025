use crate::*;

fn kilogram(distance: f64) -> Answer {
    eval("blast.tnt", &format!("tnt_mass=1 kg; distance={distance} m"))
}

#[test]
fn overpressure_is_kingerys_table() {
    assert_close(eval("blast.tnt", "tnt_mass=1 lb; distance=10 ft").get("overpressure"), 9.615 * PSI, 1e-9);
    assert_close(
        eval("blast.tnt", "tnt_mass=1000 lb; distance=3000 ft").get("overpressure"),
        0.0743 * PSI,
        1e-9,
    );
}

#[test]
fn coleman_appendix_a_table_4_reproduces() {
    for (pounds, feet, psi) in
        [(9.352, 12.0, 31.49), (28.17, 18.0, 28.62), (1.95, 60.0, 0.93), (0.3, 5.5, 14.37)]
    {
        let answer = eval("blast.tnt", &format!("tnt_mass={pounds} lb; distance={feet} ft"));
        assert_close(answer.get("overpressure") / PSI, psi, 2e-2);
    }
}

#[test]
fn the_table_agrees_with_swisdaks_pressure_fit_throughout() {
    for step in 0..200 {
        let z = 0.25 * libm::pow(1.034, f64::from(step));
        let fit: &[f64] = match z {
            ..2.9 => &[7.2106, -2.1069, -0.3229, 0.1117, 0.0685],
            2.9..23.8 => &[7.5938, -3.0523, 0.40977, 0.0261, -0.01267],
            _ => &[6.0536, -1.4066],
        };
        let kilopascals = libm::exp(fit.iter().rev().fold(0.0, |sum, c| sum * libm::log(z) + c));
        assert_close(kilogram(z).get("overpressure"), 1e3 * kilopascals, 3e-2);
    }
}

#[test]
fn reflection_and_arrival_obey_rankine_and_hugoniot() {
    for z in [2.5, 4.0, 10.0, 20.0, 35.0] {
        let answer = kilogram(z);
        let p = answer.get("overpressure");
        let reflected = 2.0 * p * (7.0 * ATMOSPHERE + 4.0 * p) / (7.0 * ATMOSPHERE + p);
        assert_close(answer.get("reflected_pressure"), reflected, 2e-2);
        let speed = 0.2 * z / (kilogram(1.1 * z).get("arrival_time") - kilogram(0.9 * z).get("arrival_time"));
        assert_close(speed, 340.3 * (1.0 + 6.0 * p / (7.0 * ATMOSPHERE)).sqrt(), 3e-2);
    }
}

#[test]
fn the_pieces_of_each_fit_join_and_continue_past_the_ends() {
    for z in [0.06, 0.2, 0.96, 1.02, 1.5, 2.0, 2.38, 2.8, 33.7, 40.0, 158.7] {
        for output in ["impulse", "reflected_pressure", "arrival_time", "duration"] {
            assert_close(kilogram(z * 0.999_999).get(output), kilogram(z * 1.000_001).get(output), 3e-2);
        }
    }
}

#[test]
fn times_and_impulse_scale_with_the_cube_root() {
    // At Z = 1 each fit is the exponential of its first coefficient.
    let answer = eval("blast.tnt", "tnt_mass=1000 kg; distance=10 m");
    assert_close(answer.get("impulse"), 10.0 * 236.276, 1e-5);
    assert_close(answer.get("arrival_time"), 10.0 * 0.467_479e-3, 1e-5);
    assert_close(answer.get("duration"), 10.0 * 1.720_474e-3, 1e-5);
}

#[test]
fn extrapolation_is_flagged() {
    kilogram(39.0).assert_is(Status::Ok, "");
    kilogram(100.0).assert_is(Status::OutOfRange, "beyond 40");
    kilogram(0.1).assert_is(Status::OutOfRange, "but overpressure");
    kilogram(1000.0).assert_is(Status::OutOfRange, "every output is");
    assert!(kilogram(1000.0).get("overpressure") < kilogram(396.0).get("overpressure"));
}

#[test]
fn a_vessel_on_the_ground_reproduces_colemans_vessel_4() {
    let vessel = "gas=nitrogen; pressure=8015 psia; volume=6 ft3; energy_method=isentropic; method=tnt; distance=12 ft";
    let ground = eval("blast.vessel", vessel);
    assert_close(ground.get("overpressure") / PSI, 31.49, 1e-2);
    let raised = eval("blast.vessel", &format!("{vessel}; placement=free-air; volume=10.8 ft3"));
    assert_close(raised.get("impulse"), ground.get("impulse"), 1e-12);
    eval("blast.vessel", &format!("{vessel}; distance=1 ft")).assert_is(Status::OutOfRange, "inside");
    eval("blast.vessel", &format!("{vessel}; placement=under-vehicle"))
        .assert_is(Status::OutOfRange, "placement");
}

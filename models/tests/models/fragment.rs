use std::f64::consts::FRAC_PI_2;

use rand::prelude::*;

use crate::*;

const GRAVITY: f64 = 9.806_65;

fn speed(inputs: &str) -> f64 {
    eval("fragment.velocity", inputs).get("speed")
}

#[test]
fn taylor_price_gives_the_two_titanium_spheres() {
    for (radius, wall, expected) in [(0.117, 0.002_74, 358.0), (0.343, 0.009_19, 343.0)] {
        let volume = 4.188_790 * radius * radius * radius;
        let sphere = format!(
            "gas=nitrogen; pressure=55.1 MPa abs; volume={volume} m3; shape=sphere; method=taylor-price; \
             wall_thickness={wall} m; wall_density=4430 kg/m3"
        );
        assert_close(speed(&sphere), expected, 2e-3);
    }
}

#[test]
fn heavy_sealed_pieces_take_up_the_work_done_on_them() {
    // With no leak and speeds far below that of sound, the work has a closed form: 3/4 p V on the
    // caps of a sphere, 6/7 p V on strips, and the whole of p V/(gamma - 1) on two pistons.
    let vessel = "gas=argon; pressure=10 MPa abs; volume=1 m3; vessel_mass=3e11 kg; discharge_coefficient=0";
    let kinetic = |speed: f64, mass: f64| 0.5 * mass * speed * speed;
    let sphere = speed(&format!("{vessel}; shape=sphere; failure=shatter"));
    assert_close(kinetic(sphere, 3e11), 0.75e7, 1e-4);
    // A cylinder four radii long has four fifths of its mass in the shell.
    let radius = libm::cbrt(0.25 / std::f64::consts::PI);
    let cylinder = format!("{vessel}; shape=cylinder; inner_radius={radius} m");
    assert_close(kinetic(speed(&format!("{cylinder}; failure=shatter")), 2.4e11), 6e7 / 7.0, 1e-4);
    let [light, heavy] =
        [1e11, 2e11].map(|mass| speed(&format!("{cylinder}; fragments=2; fragment_mass={mass} kg")));
    assert_close(light, 2.0 * heavy, 1e-4);
    assert_close(kinetic(light, 1e11) + kinetic(heavy, 2e11), 1.5e7, 1e-4);
}

#[test]
fn leaking_vessels_match_a_dimensional_integration_in_scipy() {
    // solve_ivp at rtol 1e-11 on radius or gap, speeds and gas mass in SI.
    let vessel = "gas=air; pressure=200 bara; volume=50 L; vessel_mass=60 kg";
    for (rest, expected) in [
        ("shape=sphere; failure=two-pieces", 127.6602),
        ("shape=sphere; failure=two-pieces; fragment_mass=15 kg", 193.2129),
        ("shape=cylinder; inner_radius=0.11 m; failure=two-pieces; fragment_mass=15 kg", 125.1003),
        ("shape=cylinder; inner_radius=0.11 m; fragments=6; discharge_coefficient=0.7", 155.9309),
    ] {
        assert_close(speed(&format!("{vessel}; {rest}")), expected, 1e-5);
    }
}

fn jager(failure: &str, [bar, density, gas, fragment]: [f64; 4]) -> f64 {
    speed(&format!(
        "gas=air; volume=50 L; failure={failure}; pressure={} bar; ambient_pressure=1 bar; \
         gas_density={density} kg/m3; gas_mass={gas} kg; fragment_mass={fragment} kg",
        bar - 1.0
    ))
}

#[test]
fn the_rocket_formula_gives_jagers_calculated_column() {
    for (test, expected) in [
        ([100.0, 127.0, 3.1, 33.2], 56.7),
        ([294.0, 340.0, 8.2, 31.6], 160.8),
        ([100.0, 119.0, 2.0, 25.1], 50.3),
        ([25.0, 30.0, 6.2, 119.5], 30.0),
        ([25.0, 31.0, 6.8, 156.0], 24.9),
    ] {
        assert_close(jager("rocket", test), expected, 2e-3);
    }
}

#[test]
fn the_derived_jet_formula_follows_jager_for_light_fragments() {
    for (test, calculated) in [
        ([100.0, 116.0, 5.8, 1.43], 205.0),
        ([172.0, 215.0, 10.7, 1.35], 226.0),
        ([100.0, 116.0, 5.8, 0.16], 270.0),
        ([300.0, 381.0, 19.0, 0.16], 277.0),
    ] {
        assert_close(jager("jet", test), calculated, 4e-2);
    }
    // A very heavy fragment takes up the whole momentum of the jet: gas mass times v*/gamma.
    let choked = (1.4 * 100e5 / 116.0 / 1.2_f64).sqrt();
    assert_close(jager("jet", [100.0, 116.0, 5.8, 1e6]), 5.8e-6 * choked / 1.4, 1e-4);
}

#[test]
fn auto_needs_to_know_how_the_vessel_fails() {
    let vessel = "gas=air; pressure=200 bar; volume=50 L; fragment_mass=70 kg";
    eval("fragment.velocity", vessel).assert_is(Status::Failed, "failure");
    let halves = format!("{vessel}; failure=two-pieces; shape=sphere");
    eval("fragment.velocity", &halves).assert_is(Status::Failed, "vessel_mass is needed");
    eval("fragment.velocity", &format!("{halves}; vessel_mass=60 kg"))
        .assert_is(Status::Failed, "fragment_mass");
    eval("fragment.velocity", &format!("{halves}; method=jager-jet")).assert_is(Status::OutOfRange, "method");
}

#[test]
fn trajectories_hold_their_check_values() {
    for (inputs, expected) in [
        ("speed=100 m/s; angle=45 deg; mass=1 kg; area=0.01 m2; drag_coefficient=1", 225.5947),
        ("speed=300 m/s; angle=20 deg; mass=14 kg; area=0.2 m2; drag_coefficient=1.2", 271.4335),
        ("speed=100 m/s; angle=15 deg; mass=1 kg; area=0.01 m2; drag_coefficient=0", 5000.0 / GRAVITY),
        ("speed=100 m/s; angle=90 deg; mass=1 kg; area=0.01 m2; drag_coefficient=1", 0.0),
        ("speed=100 m/s; angle=-5 deg; mass=1 kg; area=0.01 m2; drag_coefficient=1", 0.0),
    ] {
        let answer = eval("fragment.trajectory", inputs);
        assert_close(answer.get("range"), expected, 2e-5);
        answer.assert_is(Status::Ok, "");
    }
}

/// Range, time and impact speed by classical Runge-Kutta in double precision, with small steps.
fn reference_flight(speed: f64, angle: f64, braking: f64, height: f64) -> [f64; 3] {
    let rates = |[_, _, u, w]: [f64; 4]| {
        let drag = braking * (u * u + w * w).sqrt();
        [u, w, -drag * u, -drag * w - GRAVITY]
    };
    let step = |s: [f64; 4], h: f64| -> [f64; 4] {
        let along = |k: [f64; 4], share: f64| std::array::from_fn(|i| s[i] + share * h * k[i]);
        let k1 = rates(s);
        let k2 = rates(along(k1, 0.5));
        let k3 = rates(along(k2, 0.5));
        let k4 = rates(along(k3, 1.0));
        std::array::from_fn(|i| s[i] + h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]))
    };
    let (mut state, mut time) = ([0.0, height, speed * libm::cos(angle), speed * libm::sin(angle)], 0.0);
    let mut longest = f64::INFINITY;
    loop {
        let v = libm::hypot(state[2], state[3]);
        let h = (0.02 / (braking * v + GRAVITY / v)).max(1e-9 * time).min(longest);
        let next = step(state, h);
        if next[1] >= 0.0 {
            (state, time) = (next, time + h);
        } else if h > 1e-10 * time {
            longest = h / 4.0;
        } else {
            return [state[0], time, v];
        }
    }
}

#[test]
fn trajectories_are_within_1e_4_over_the_whole_valid_range() {
    let mut rng = StdRng::seed_from_u64(7);
    let rows = cases(20_000);
    let mut column = |draw: fn(&mut StdRng) -> f64| (0..rows).map(|_| draw(&mut rng)).collect::<Vec<_>>();
    let speed = column(|rng| log_uniform(rng, 0.1, 3000.0));
    let braking = column(|rng| log_uniform(rng, 1e-6, 10.0));
    let height = column(|rng| if rng.random_bool(0.6) { 0.0 } else { log_uniform(rng, 1e-3, 100.0) });
    let mut angle = column(|rng| match rng.random_range(0..4) {
        0 => log_uniform(rng, 1e-6, 1.0),
        1 => FRAC_PI_2 - log_uniform(rng, 1e-6, 1.0),
        _ => rng.random_range(0.0..FRAC_PI_2),
    });
    (0..rows).filter(|row| height[*row] > 0.0 && row % 3 == 0).for_each(|row| angle[row] *= -1.0);

    let varied =
        [("speed", &speed[..]), ("angle", &angle), ("drag_coefficient", &braking), ("height", &height)];
    let answer = sweep("fragment.trajectory", "mass=1 kg; area=2 m2; air_density=1 kg/m3", &varied);
    let mut worst = (0.0, String::new());
    for row in 0..rows {
        assert_eq!(answer.outcome.cause(row).status, Status::Ok);
        let [range, time, last] = reference_flight(speed[row], angle[row], braking[row], height[row]);
        for (output, expected) in [range, time, last, 0.5 * last * last].into_iter().enumerate() {
            let gap = (answer.outcome.values[output][row] / expected - 1.0).abs();
            if gap > worst.0 {
                worst = (gap, format!("output {output} at {:?}", varied.map(|(_, column)| column[row])));
            }
        }
    }
    println!("worst trajectory: {worst:?}");
    assert!(worst.0 < 1e-4, "{worst:?}");
}

use crate::*;

/// Equal pieces in a vacuum, whose longest flight is 1000 m.
const VACUUM: &str = "speed=99.028531 m/s; volume=50 L; shape=sphere; vessel_mass=60 kg; fragments=20; mass_sigma=0; \
                      drag_coefficient=0; target_width=1 m";

/// Pieces that land per square metre, and the sum of cot(angle) over them: two angles reach each distance.
fn landing(distance: f64) -> [f64; 2] {
    let low = 0.5 * libm::asin(distance / 1000.0);
    let per_angle = |angle: f64| {
        20.0 * 0.5 * libm::cos(angle) / (2000.0 * libm::cos(2.0 * low) * std::f64::consts::TAU * distance)
    };
    let angles = [low, std::f64::consts::FRAC_PI_2 - low];
    [angles.map(per_angle).iter().sum(), angles.map(|angle| per_angle(angle) / libm::tan(angle)).iter().sum()]
}

#[test]
fn the_strike_probability_in_a_vacuum_has_a_closed_form() {
    for distance in [100.0, 400.0, 800.0] {
        let [flat, upright] = landing(distance);
        let strike = |rest: &str| {
            eval("fragment.field", &format!("{VACUUM}; distance={distance} m; {rest}"))
                .get("strike_probability")
        };
        assert_close(strike("target_height=0 m"), flat, 1e-2);
        assert_close(strike("target_height=2 m"), flat + 2.0 * upright, 1e-2);
        assert_close(strike("target_height=0 m; axial_share=0.6; bearing=170 deg"), 1.8 * flat, 1e-2);
        assert_close(strike("target_height=0 m; axial_share=0.6; bearing=90 deg"), 0.6 * flat, 1e-2);
    }
}

#[test]
fn the_safe_distance_is_where_that_probability_is_last_reached() {
    let answer =
        eval("fragment.field", &format!("{VACUUM}; target_height=0 m; probability={}", landing(80.0)[0]));
    assert_close(answer.get("safe_distance"), 80.0, 2e-2);
    assert_close(answer.get("farthest"), 1000.0, 1e-4);
    // Landings crowd together again at the longest range.
    let strict =
        eval("fragment.field", &format!("{VACUUM}; target_height=0 m; probability={}", landing(500.0)[0]));
    assert!((1000.0..1060.0).contains(&strict.get("safe_distance")));
}

#[test]
fn the_masses_sum_to_the_vessels() {
    // Equal pieces of 3 kg land with 14.7 kJ. Unequal ones reach twice that, but none outweighs the vessel.
    let reach = |rest: &str| eval("fragment.field", &format!("{VACUUM}; {rest}")).get("farthest");
    assert!(reach("harmful_energy=14.6 kJ") > 0.0 && reach("harmful_energy=14.8 kJ") == 0.0);
    assert!(
        reach("mass_sigma=4; harmful_energy=280 kJ") > 0.0
            && reach("mass_sigma=4; harmful_energy=295 kJ") == 0.0
    );
}

#[test]
fn an_estimate_from_too_few_flights_is_flagged() {
    let scattered = format!("{VACUUM}; speed_sigma=0.2");
    eval("fragment.field", &format!("{scattered}; distance=20 km"))
        .assert_is(Status::OutOfRange, "too few flights");
    eval("fragment.field", &format!("{scattered}; probability=1e-14"))
        .assert_is(Status::OutOfRange, "too small to resolve");
}

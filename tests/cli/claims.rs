//! Models whose numbers invite a false claim get their true answer.

use super::{Folder, assert_near};

const SOLVE: &str = "--recourse y* --uncertain u* --threads 1 --quiet";

fn folder(name: &str) -> Folder {
    let folder = Folder::new(name);
    folder.copy_from("tests/cli/claims");
    folder
}

#[test]
fn no_optimum_is_lost_to_rounding() {
    let folder = folder("lost-optima");
    for (model, optimum) in [
        ("big_m_decimal_side.lp", 22.0),
        ("big_m_far_integer.lp", 26.0),
        ("false_unbounded_601_binaries.lp.gz", -998.0),
        ("products_false_bound.lp --gap 1e-6", 210_000_279_036.0),
    ] {
        let result = folder.json(&format!("solve {model} {SOLVE}"), 0);
        assert_eq!(result["status"], "optimal", "{model}");
        ["objective", "bound", "worst_cost"].into_iter().for_each(|key| assert_near(&result[key], optimum));
    }
    assert_near(&folder.json("mip mip_rescaled.lp", 0)["bound"], 210_279_036.0);
}

#[test]
fn a_median_with_shifted_columns_and_big_ms_is_solved() {
    let result = folder("median").json(&format!("solve median_false_bound.lp.gz {SOLVE}"), 0);
    ["objective", "bound"].into_iter().for_each(|key| assert_near(&result[key], 553e6));
}

#[test]
fn free_integers_do_not_hide_a_ray() {
    let result = folder("free-integers").json("mip mip_unbounded_free_integers.lp --time-limit 600", 0);
    assert_eq!(result["status"], "unbounded");
}

#[test]
fn a_bound_that_drowns_the_rows_is_named() {
    let arguments = "solve huge_bounds_1e18.lp --recourse y --recourse z --uncertain u --uncertain v --quiet";
    let result = folder("drowned").json(arguments, 3);
    assert_eq!((&result["status"], &result["stop"]), (&"unverified".into(), &"numerical".into()));
    assert!(result["objective"].is_null() && result["suspect"].to_string().contains("1e18"), "{result}");
}

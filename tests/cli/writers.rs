//! Files as other programs write them mean what those programs meant.

use crate::{Folder, assert_near};

const STAGES: &str = "--recourse rush --uncertain u*";

fn samples(name: &str) -> Folder {
    let folder = Folder::new(name);
    folder.copy_from("tests/cli/writers");
    folder
}

#[test]
fn each_sample_has_its_right_value_and_a_warning_only_for_a_guess() {
    let folder = samples("writers");
    for (arguments, objective, warning) in [
        ("solve gurobi_range_row.lp STAGES", 30.0, ""),
        ("solve gurobi_range_row.mps STAGES", 30.0, ""),
        ("solve cplex_range_row.lp STAGES", 30.0, ""),
        ("solve glpk_range_row.lp STAGES", 30.0, ""),
        ("solve gurobi_range_set.lp STAGES", 45.0, ""),
        ("solve pythonmip_upper_then_free.lp STAGES", -12.0, "`sell`: `free` lifts only"),
        ("solve gurobi_hyphen_name.lp STAGES", 11.0, "`sell_Le-Mans`: read as one name"),
        ("solve gurobi_objective_bound.lp STAGES", 6.0, ""),
        ("solve glpk_constant_comment.lp STAGES", 130.0, "line 5: GLPK's comment"),
        ("solve mosek_qsection.mps --recourse X2 --uncertain X3", 60.0, ""),
        ("solve xpress_escaped_names.lp --recourse rush[*] --uncertain u", 30.0, ""),
        ("solve xpress_escaped_names.lp --recourse rush@5Ba@5D --uncertain u", 30.0, ""),
        ("solve gurobi_hyphen_row.lp --recourse y --uncertain u", 330.0, ""),
        ("solve gurobi_paren_row.lp --recourse y --uncertain u", 330.0, ""),
        ("mip bins_heading.lp", 8.0, ""),
        ("mip int_heading.lp", 7.0, ""),
        ("mip thin_space.lp", 1.0, ""),
        ("mip gurobi_lazy_level.lp", 4.0, ""),
        ("mip semicolon_name.lp", 3.0, ""),
        ("mip fixed_seq.mps", -4.0, ""),
    ] {
        let (stdout, stderr) = folder.run(&format!("{} --json --quiet", arguments.replace("STAGES", STAGES)), 0);
        let result: serde_json::Value = serde_json::from_str(&stdout).unwrap();
        assert_near(&result["objective"], objective);
        let listed =
            result["warnings"].as_array().unwrap().iter().map(|text| format!("warning: {}\n", text.as_str().unwrap()));
        assert_eq!(listed.collect::<String>(), stderr);
        assert!(stderr.contains(warning) && stderr.is_empty() == warning.is_empty(), "{arguments}: {stderr}");
    }
}

#[test]
fn what_cannot_be_read_is_called_by_its_name() {
    let folder = samples("writers-refused");
    folder.assert_refused(
        "mip cplex_space_name.mps",
        "line 5: expected a row's type and one name; if a name holds a space",
    );
    folder.assert_refused("mip gurobi_multi_objective.mps", "line 3: several objectives");
    folder.assert_refused("mip lp_solve.lp", "this is lp_solve's format");
}

#[test]
fn a_plan_needs_no_value_for_pyomos_constant() {
    let folder = samples("writers-constant");
    folder.write("plan.json", r#"{"stock": 10}"#);
    assert_near(
        &folder.json(&format!("check pyomo_constant.mps {STAGES} --first-stage plan.json"), 0)["objective"],
        130.0,
    );
}

//! The slack of a ranged row follows its row, and no other column changes its meaning.

use adaro::io::{self, Stages};
use adaro::{Builder, Stage};
use serde_json::json;

use crate::{Folder, assert_near};

/// Each stage has a range, as Gurobi writes it. The demand is 5 to 15, and at most 12 can be stocked, so the optimum is 48.
const RANGES: &str = "min\n 3 x + 4 y\nst\n serve: x + y - 10 u1 - 10 u2 + Rgserve = 100\n budget: u1 + u2 + Rgbudget = 1.5\n\
                      room: x + Rgroom = 12\nbounds\n Rgserve <= 100\n Rgbudget <= 1\n Rgroom <= 10\n u1 <= 1\n u2 <= 1\nend\n";

#[test]
fn the_answer_is_the_same_wherever_the_user_lists_the_slacks() {
    let folder = Folder::new("slacks");
    folder.write("stock.lp", RANGES);
    assert_eq!(folder.json("solve stock.lp", 0)["first_stage"], json!({"x": 12.0}));
    folder.write("plan.json", r#"{"x": 12, "Rgroom": 0, "Rgserve": 7}"#);
    folder.write("today.json", r#"{"u1": 1, "u2": 0.5, "Rgbudget": 0}"#);
    for listed in ["", "--recourse Rgserve", "--recourse Rg*", "--recourse Rgserve --uncertain Rgbudget"] {
        let model = format!("stock.lp --stages stock.stages.toml {listed}");
        assert_near(&folder.json(&format!("solve {model}"), 0)["objective"], 48.0);
        let response = folder.json(&format!("respond {model} --first-stage plan.json --scenario today.json"), 0);
        assert_near(&response["objective"], 48.0);
        assert_eq!(response["recourse"].get("Rgserve").is_some(), !listed.is_empty());
    }
}

#[test]
fn a_range_has_both_of_its_sides() {
    for (row, bounds, sides) in [
        ("+ Rgc = 9", "Rgc <= 4", (5.0, 9.0)),
        ("- Rgc = 9", "-4 <= Rgc <= 0", (5.0, 9.0)),
        ("- ~r_7 = 5", "~r_7 <= 4", (5.0, 9.0)),
        ("+ RgR0 = 9", "RgR0 = 0", (9.0, 9.0)),
        ("+ Rgc = 5", "Rgc <= -4", (9.0, 5.0)),
    ] {
        let text = format!("min\n x\nst\n c: x {row}\n d: [ x * u ] + y >= 1\nbounds\n {bounds}\nend");
        let model = adaro_solver::io::parse(text.as_bytes(), adaro_solver::io::Format::Lp).unwrap().model;
        let loaded = Stages::new(["y"], ["u"]).apply(model).unwrap();
        let model = loaded.problem.model();
        assert_eq!(((model.rows[0].lower, model.rows[0].upper), loaded.range_slacks.len()), (sides, 1), "{row}");
        assert_eq!(model.products[0].columns.map(|column| model.columns[column].name.as_str()), ["x", "u"]);
    }
}

#[test]
fn a_column_of_the_user_stays_first_stage() {
    let folder = Folder::new("slacks-own");
    for (old, new, name, is_suspect) in [
        ("4 y", "4 y + Rgserve", "Rgserve", false),
        ("x + Rgroom", "x + Rgserve + Rgroom", "Rgserve", false),
        ("Rgserve <= 100", "Rgserve >= 0", "Rgserve", true),
        ("+ Rgserve", "+ 2 Rgserve", "Rgserve", true),
        ("Rgserve", "Rgas", "Rgas", true),
    ] {
        folder.write("stock.lp", RANGES.replace(old, new));
        let loaded = io::read_problem(folder.0.join("stock.lp"), &Stages::new(["y"], ["u*"])).unwrap();
        assert!(loaded.problem.names(Stage::First).any(|first| first == name), "{new}");
        assert_eq!(loaded.warnings.first().and_then(|warning| warning.name()), is_suspect.then_some(name), "{new}");
    }
    folder.write("stock.stages.toml", "recourse = ['y']\nuncertain = ['u*']\nfirst_stage = ['Rgas']");
    assert_eq!(folder.json("solve stock.lp", 0)["warnings"], json!([]));
}

#[test]
fn a_written_problem_keeps_a_first_stage_column_that_looks_like_a_range() {
    let mut model = Builder::new();
    let (x, y, u) = (model.first_stage("Rgc", 0.0..=9.0), model.recourse("y", 0.0..), model.uncertain("u", 0.0..=1.0));
    model.constrain("c", (x + y).equals(u));
    let (problem, path) = (model.build().unwrap(), Folder::new("slacks-written").0.join("stock.lp"));
    io::write_problem(&problem, &path).unwrap();
    let loaded = io::read_problem(&path, &Stages::read(Stages::path_beside(&path)).unwrap()).unwrap();
    assert_eq!(loaded.problem.stages(), problem.stages());
}

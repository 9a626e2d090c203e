//! Saying which rows of a file are the uncertainty set.

use adaro::Stage;
use adaro::io::{self, ErrorKind, Stages};

use crate::{Folder, STAGES, STOCK, assert_near};

/// The stock model, in which `budget` keeps the demand to 7 and `limit` is one more row.
fn with_limit(limit: &str) -> String {
    STOCK.replace("Bounds", &format!(" budget: u <= 0.5\n {limit}\nBounds"))
}

#[test]
fn a_limit_that_no_decision_moves_is_warned_of_until_the_set_is_listed() {
    let folder = Folder::new("set-rows");
    for (limit, sign) in [
        ("line_1: u <= 0.25\n line_2: u - y <= 1", "its sibling `line_2`"),
        ("line: 0 x + u <= 0.25", "coefficient of zero"),
        ("line: y + u - y <= 0.25", "coefficient of zero"),
        ("line: u + [ 0 u * x ] <= 0.25", "coefficient of zero"),
    ] {
        folder.write("stock.lp", with_limit(limit));
        let guessed = folder.json("solve stock.lp", 0);
        assert_near(&guessed["objective"], 11.0);
        let warning = guessed["warnings"][0].as_str().unwrap();
        assert!(warning.starts_with("stock.lp: `line") && warning.contains(sign), "{warning}");
        let listed = folder.json("solve stock.lp --set-rows bud*", 0);
        assert!(listed["status"] == "infeasible" && listed["warnings"].as_array().unwrap().is_empty());
    }
}

#[test]
fn the_flag_adds_to_a_stages_file() {
    let folder = Folder::new("set-rows-file");
    folder.write("stock.lp", with_limit("cap: u <= 0.75"));
    assert_eq!(folder.json("solve stock.lp --set-rows=", 0)["status"], "infeasible");
    folder.write("stock.stages.toml", format!("{STAGES}set_rows = [\"cap\"]\n"));
    assert_eq!(folder.json("solve stock.lp", 0)["conflict"]["rows"][0], "budget");
    assert_near(&folder.json("solve stock.lp --set-rows budget", 0)["objective"], 14.0);
    folder.assert_refused("solve stock.lp --set-rows demand", "row `demand` is listed in the uncertainty set");
    folder.assert_refused("solve stock.lp --set-rows bugdet", "matches no row; did you mean `budget`?");
}

#[test]
fn a_written_problem_keeps_its_set() {
    let folder = Folder::new("set-rows-written");
    folder.write("stock.lp", with_limit("cap: u <= 0.75"));
    let problem = io::read_problem(folder.0.join("stock.lp"), &Stages::new(["y"], ["u"])).unwrap().problem;
    let copy = folder.0.join("copy.mps");
    io::write_problem(&problem.clone().with_set_rows([1]).unwrap(), &copy).unwrap();
    let read = io::read_problem(&copy, &Stages::read(Stages::path_beside(&copy)).unwrap()).unwrap().problem;
    assert_eq!((read.listed_set_rows().unwrap().collect(), read.num_rows(Stage::Recourse)), (vec![1], 2));

    for name in ["", "cap", "two words"] {
        let mut model = problem.model().clone();
        model.rows[1].name = name.into();
        let renamed = adaro::Problem::from_model(model, problem.stages().to_vec()).unwrap().with_set_rows([1]).unwrap();
        assert_eq!(io::write_problem(&renamed, &copy).unwrap_err().kind(), ErrorKind::Name, "{name}");
    }
}

//! What is said of numbers that double precision may not settle.

use adaro::io::{self, ResultFile, Stages};
use adaro::{Control, Options, Stop};
use serde_json::Value;

use crate::{Folder, STOCK};

#[test]
fn each_command_warns_of_a_huge_bound() {
    let folder = Folder::new("huge-bound");
    assert_eq!(folder.run("solve stock.lp --quiet", 0).1, "");
    folder.write("stock.lp", STOCK.replace("End", " x <= 1e12\nEnd"));
    folder.write("plan.csv", "x,10");
    for arguments in ["solve stock.lp", "check stock.lp --first-stage plan.csv", "mip stock.lp"] {
        let (_, stderr) = folder.run(&format!("{arguments} --quiet"), 0);
        assert!(stderr.starts_with("warning: stock.lp: `x`: this column has the bound 1e12"), "{stderr}");
    }
}

#[test]
fn only_a_numerical_stop_names_a_suspect() {
    let folder = Folder::new("suspect");
    folder.write("stock.lp", STOCK.replace("Bounds", " room: x - 1e7 z <= 0\nBounds"));
    let problem = io::read_problem(folder.0.join("stock.lp"), &Stages::new(["y"], ["u"])).unwrap().problem;
    for (stop, name) in [(Stop::Numerical, Some("room")), (Stop::Interrupted, None)] {
        let options = Options::default().with_control(Control::default().with_check(move || Some(stop)));
        let file = ResultFile::of_solution(&problem, &adaro::solve(&problem, &options).unwrap());
        let result: Value = serde_json::from_str(&file.to_json()).unwrap();
        assert_eq!(result["suspect"]["name"].as_str(), name);
    }
}

//! What was written against the first release, commit 9f4e8b5, still works. `tests/released` holds frozen copies.

use std::path::{Path, PathBuf};

use adaro::Stage;
use adaro::io::{self, Stages};
use serde_json::Value;

use crate::{Folder, assert_near};

/// Its examples must compile as they are. `.ci/packaging` also runs them.
#[allow(dead_code, clippy::all)]
#[rustfmt::skip]
#[path = "../released/examples"]
mod examples {
    mod location;
    mod lot_sizing;
    mod outage;
    mod tour;
    mod unit_commitment;
}

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/files").join(name)
}

fn stored(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(file(name)).unwrap()).unwrap()
}

#[test]
fn its_stages_and_result_files_open_whole() {
    let loaded = io::read_problem(file("sites.lp"), &Stages::read(file("sites.stages.toml")).unwrap()).unwrap();
    let (problem, result) = (&loaded.problem, stored("sites.result.json"));
    assert_eq!(loaded.warnings, []);
    assert_eq!(
        problem.num_columns(Stage::Recourse),
        stored("sites.respond.json")["recourse"].as_object().unwrap().len()
    );
    for (stage, key, values) in [
        (Stage::First, "first_stage", io::read_first_stage(file("sites.result.json"), problem)),
        (Stage::Uncertain, "worst_case", io::read_scenario(file("sites.result.json"), problem)),
    ] {
        let read: Value = problem.names(stage).zip(values.unwrap()).collect();
        assert_eq!(read, result[key]);
    }
}

#[test]
fn each_command_keeps_its_keys_and_its_answer() {
    let folder = Folder::new("released");
    folder.copy_from("tests/released/files");
    for (arguments, name) in [
        ("solve sites.lp", "sites.result.json"),
        ("check sites.lp --first-stage sites.check.json", "sites.check.json"),
        ("respond sites.lp --first-stage sites.result.json --scenario sites.check.json", "sites.respond.json"),
        ("mip sites.lp", "sites.mip.json"),
    ] {
        let (then, now) = (stored(name), folder.json(arguments, 0));
        assert!(then.as_object().unwrap().keys().all(|key| now.get(key).is_some()), "{arguments}");
        assert_eq!(now["status"], then["status"]);
        assert_near(&now["objective"], then["objective"].as_f64().unwrap());
    }
}

//! What each command prints and writes when all is well.

use serde_json::{Value, json};

use crate::{Folder, STOCK, assert_near};

#[test]
fn solve_gives_every_key_and_saves_the_same_result() {
    let folder = Folder::new("solve");
    let result = folder.json("solve stock.lp --output result.json", 0);
    assert_eq!(
        [&result["format_version"], &result["status"], &result["stop"]],
        [&json!(1), &json!("optimal"), &json!("converged")]
    );
    for (value, expected) in [("/objective", 20.0), ("/bound", 20.0), ("/gap", 0.0), ("/first_stage/x", 10.0)] {
        assert_near(result.pointer(value).unwrap(), expected);
    }
    for value in ["/worst_case/u", "/scenarios/0/u", "/iterations", "/trace/0/seconds", "/trace/0/bound", "/seconds"] {
        assert!(result.pointer(value).is_some_and(Value::is_number), "{value}");
    }
    assert_eq!(serde_json::from_str::<Value>(&folder.read("result.json")).unwrap(), result);
}

#[test]
fn a_run_opens_with_the_stages_and_quiet_silences_it() {
    let folder = Folder::new("summary");
    let (summary, progress) = folder.run("solve stock.lp", 0);
    assert!(summary.starts_with("Status     optimal") && summary.contains("\nObjective  20\n"), "{summary}");
    assert!(progress.starts_with("Read stock.lp with stock.stages.toml") && progress.contains("1 column, 1 row"));
    assert!(progress.contains("round 1") && !progress.contains(['\r', '\u{1b}']), "{progress}");
    assert_eq!(folder.run("solve stock.lp --quiet", 0).1, "");
}

#[test]
fn an_infeasible_model_is_a_proved_answer_with_its_scenarios() {
    let folder = Folder::new("infeasible");
    folder.write("stock.lp", STOCK.replace("End", " x <= 5\nEnd"));
    let result = folder.json("solve stock.lp --plot bounds.svg", 0);
    assert_eq!((&result["status"], &result["objective"]), (&json!("infeasible"), &Value::Null));
    assert!(folder.run("solve stock.lp -o result.json", 0).0.contains("No plan can serve this scenario"));
    folder.assert_refused("check stock.lp --first-stage result.json", "holds no `first_stage`");
}

#[test]
fn check_and_respond_take_results_and_plain_objects() {
    let folder = Folder::new("check");
    folder.run("solve stock.lp -o result.json", 0);
    assert_near(&folder.json("check stock.lp --first-stage result.json", 0)["objective"], 20.0);

    folder.write("plan.json", r#"{"x": 8, "y": 0}"#);
    assert_near(&folder.json("check stock.lp --first-stage plan.json -o worst.json", 0)["objective"], 26.0);
    let response = folder.json("respond stock.lp --first-stage plan.json --scenario worst.json", 0);
    assert_near(&response["recourse"]["y"], 2.0);

    folder.write("plan.json", r#"{"x": 5}"#);
    let broken = folder.json("check stock.lp --first-stage plan.json", 0);
    assert_eq!((&broken["status"], &broken["conflict"]["rows"]), (&json!("infeasible"), &json!(["demand"])));
}

#[test]
fn mip_solves_a_plain_model() {
    let folder = Folder::new("mip");
    folder.write("pack.lp", "max\n 3 a + 2 b\nst\n a + b <= 4.5\n a <= 2.5\ngeneral\n a b\nend");
    let (_, progress) = folder.run("mip pack.lp --threads 2", 0);
    assert!(progress.contains("nodes") && progress.contains("objective 10"), "{progress}");
    let result = folder.json("mip pack.lp --threads 1 --gap 0", 0);
    for (value, expected) in [("/objective", 10.0), ("/bound", 10.0), ("/values/a", 2.0), ("/values/b", 2.0)] {
        assert_near(result.pointer(value).unwrap(), expected);
    }
}

#[test]
fn generated_files_hold_the_librarys_problem() {
    let folder = Folder::new("generate");
    let mut family = adaro::families::LotSizing::default();
    (family.locations, family.seed, family.budget) = (3, 7, Some(1.5));
    let expected = adaro::solve(&family.generate().unwrap(), &adaro::Options::default()).unwrap().objective.unwrap();
    for file in ["lot.lp", "lot.mps.gz"] {
        folder.run(&format!("generate lot-sizing --size 3 --seed 7 --budget 1.5 --output {file}"), 0);
        assert_near(&folder.json(&format!("solve {file}"), 0)["objective"], expected);
    }
    for (settings, file) in
        [("location --size 2", "location-2-2-0.lp"), ("unit-commitment --hours 1", "unit-commitment-1.lp")]
    {
        assert!(folder.run(&format!("generate {settings}"), 0).0.contains(file));
        assert_eq!(folder.json(&format!("solve {file}"), 0)["status"], "optimal");
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_json_in_svg_and_on_the_terminal() {
    let folder = Folder::new("names");
    let (name, file) = ("x\"\u{1b}c\u{202e}", "<b>&\u{1b}.lp");
    folder.write(file, STOCK.replace('x', name));
    let solve = format!("solve {file} --stages stock.stages.toml --plot bounds.svg");
    assert_near(&folder.json(&solve, 0)["first_stage"][name], 10.0);
    assert!(folder.run(&format!("{solve} --json"), 0).0.contains(r#"x\"\u001bc\u202e"#));
    let (summary, progress) = folder.run(&solve, 0);
    assert!(summary.contains(r#"x"\u{1b}c\u{202e}"#) && !(summary + &progress).contains('\u{1b}'));
    let svg = folder.read("bounds.svg");
    assert!(svg.contains(r"&lt;b&gt;&amp;\u{1b}.lp") && svg.contains("proved bound"), "{svg}");
}

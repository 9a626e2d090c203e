//! Plans and scenarios in every format.

use adaro::Stage;
use adaro::io::{self, Error, ErrorKind, Stages, Values};

use crate::{Folder, assert_near};

const MODEL: &str = "min\n x[a,1] + x + y\nst\n c: x[a,1] + x + y - u >= 0\nbounds\n u <= 1\nend\n";

fn read(folder: &Folder, text: &str) -> Result<Values, Error> {
    folder.write("stock.lp", MODEL);
    folder.write("plan", text);
    let problem = io::read_problem(folder.0.join("stock.lp"), &Stages::new(["y"], ["u"]))?.problem;
    io::read_values(folder.0.join("plan"), &problem, Stage::First)
}

#[test]
fn every_format_gives_the_same_plan() {
    let folder = Folder::new("plan-formats");
    for text in [
        "x[a,1],2.5\nx,0",
        "name,value\n\"x[a,1]\",\"2,5\"\n\n,\nx,0\ny,\n",
        "sep=;\nPlan 2026\nName;Wert;\nx[a,1];2,5;\nx;0;",
        "Plan 2026\nname\tx\nx[a,1]\t2.5\nx\t0",
        "value,name\n2.5,x[a,1]\n0,x",
        "value,name,\n2.5,x[a,1],0\n0,x,1",
        "x[a,1] | 2.5\nx | 0",
        "x[a,1] = 2.5\nx = 0",
        ",name,lower,value\n0,\"x[a,1]\",0,2.5\n1,x,0,0",
        ",0\nx,0\n\"x[a,1]\",2.5",
        "x,\"x[a,1]\",u\n0,2.5,1",
        ";x;x[a,1]\n0;0;2,5",
        "# Objective value = 2.5\nx[a,1] 2.5\nx 0\ny 0\nRgc 4",
        r#"{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "x[a,1]", "X": "2.5"}, {"VarName": "u", "X": 1}]}"#,
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 3\n# Columns 2\nx[a,1] 2.5\nx 0\n# Rows 1\n\
         c 0\n\n# Dual solution values\nFeasible\n# Columns 2\nx[a,1] 7\nx 7\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 3\n# Columns -1\nx[a,1] 2.5 0\n",
        ",0,1\n0,x,0\n1,\"x[a,1]\",2.5",
        ",index,0\n0,x,0\n1,\"x[a,1]\",2.5",
        "Unnamed: 0,index,x,\"x[a,1]\"\n0,7,0,2.5",
        "Optimal - objective value 2.5\n      0 R0     9     0\n      0 x[a,1]     2.5     1\n      1 x     0     1\n",
        "Optimal - objective value 2.5\n      1 x[a,1]     2.5     1\n      0 x     0     1\n",
        "Optimal - objective value 2.5\n      0 c     9     0\n      1 x[a,1]     2.5     1\n",
        "solution status: optimal solution found\nobjective value:    2.5\nx[a,1]      2.5 \t(obj:1)\n",
        "Optimal - objective value 2.5\n      0 x[a,1]     2.5     1\n",
        "<?xml version = \"1.0\"?>\n<variables>\n<variable name=\"x[a,1]\" value=\"2.5\"/>\n\
         <variable name=\"x\" index=\"1\" value=\"0\"/>\n</variables>",
    ] {
        let plan = read(&folder, text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        assert_eq!((plan.values, plan.warnings), (vec![2.5, 0.0], vec![]), "{text}");
    }
    let guessed = read(&folder, "x[a,1];1,250\nx;0").unwrap();
    assert_eq!((guessed.values[0], guessed.warnings[0].line()), (1.25, Some(1)));
}

#[test]
fn a_plan_that_may_not_be_what_was_meant_is_read_with_a_warning() {
    let folder = Folder::new("plan-warnings");
    for (text, words) in [
        (
            "Columns\n Index Status Lower Upper Primal Dual  Name\n     0     BS     0   inf    2.5    0  x[a,1]\n     \
             1            0   inf      0       x\nRows\n",
            "six digits",
        ),
        ("Infeasible - objective value 2.5\n**    0 x[a,1]     2.5     1\n", "`Infeasible`"),
        (
            "Stopped on time (no integer solution - continuous used) - objective value 2\n 0 x[a,1] 2.5 1\n",
            "no integer",
        ),
        ("Model status\nUnknown\n\n# Primal solution values\nInfeasible\n# Columns -1\nx[a,1] 2.5 0\n", "`Infeasible`"),
        ("solution status: infeasible\nx[a,1] 2.5\n", "`infeasible`"),
        (
            "<?xml?>\n<header solutionStatusString=\"infeasible\"/><variables><variable name=\"x[a,1]\" value=\"2.5\"/>\
             <variable name=\"x\" value=\"0\"/></variables>",
            "`infeasible`",
        ),
        (r#"{"SolutionInfo": {"Status": 3}, "Vars": [{"VarName": "x[a,1]", "X": 2.5}]}"#, "`infeasible`"),
        (r#"{"status": "infeasible", "first_stage": {"x[a,1]": 2.5, "x": 0}}"#, "`infeasible`"),
        ("run,x,\"x[a,1]\"\nbest,0,2.5", "`run`"),
        ("plant,0\nx,0\n\"x[a,1]\",2.5", "`plant`"),
    ] {
        let plan = read(&folder, text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        assert_eq!((plan.values, plan.warnings.len()), (vec![2.5, 0.0], 1), "{text}");
        assert!(plan.warnings[0].to_string().contains(words), "{}", plan.warnings[0]);
    }
}

#[test]
fn an_output_file_holds_what_its_name_says() {
    let folder = Folder::new("plan-names");
    folder.run("solve stock.lp --output plan.CSV", 0);
    let table = "name,stage,value\n\"x\",first_stage,10.0\n\"u\",worst_case,";
    assert!(folder.read("plan.CSV").starts_with(table), "{}", folder.read("plan.CSV"));
    assert_near(&folder.json("respond stock.lp --first-stage plan.CSV --scenario plan.CSV", 0)["objective"], 20.0);
    for name in ["plan.xlsx", "plan.sol", "plan.json.gz"] {
        folder.assert_refused(&format!("solve stock.lp --output {name}"), "cannot be written as");
        assert!(!folder.0.join(name).exists());
    }
    folder.run("solve stock.lp --output run.out", 0);
    assert!(folder.read("run.out").starts_with('{'));
}

#[test]
fn a_fault_has_a_kind_a_file_a_line_and_a_name() {
    use ErrorKind::{Format, Name};
    let folder = Folder::new("plan-faults");
    for (text, kind, line, name) in [
        ("name,value\nz,1\nx,0\nx[a,1],1", Name, Some(2), Some("z")),
        ("z 1\nx 0\nx[a,1] 1", Name, Some(1), Some("z")),
        ("name,value\nx,n/a\nx[a,1],1", Format, Some(2), Some("x")),
        (",name,value\n0,x,\n1,x[a,1],1", Format, Some(2), Some("x")),
        ("x,1\nx,2", Name, Some(2), Some("x")),
        ("x,1", Name, None, Some("x[a,1]")),
        ("x,1\nx[a,1],nan", Format, Some(2), Some("x[a,1]")),
        ("x,1\nx[a,1],", Format, Some(2), Some("x[a,1]")),
        ("name,value\nx,1,5\nx[a,1],1", Format, Some(2), Some("x")),
        ("x,\"1,250\"\nx[a,1],1", Format, Some(1), Some("x")),
        ("x,x[a,1]\n1,2\n3,4", Format, Some(3), None),
        ("{\"x\": 1,\n\"z\": 2}", Name, Some(2), Some("z")),
        ("Model status\nOptimal\n# Columns -2\nx 1 1\n", Format, None, None),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", Format, None, None),
        ("solution status: infeasible\nno solution available\n", Format, None, None),
    ] {
        let error = read(&folder, text).expect_err(text);
        assert_eq!((error.kind(), error.line(), error.name()), (kind, line, name), "{error} in\n{text}");
        assert_eq!(error.file(), Some(&*folder.0.join("plan")));
    }
}

#[test]
fn check_reads_the_solution_file_of_mip() {
    let folder = Folder::new("plan-sol");
    folder.run("mip stock.lp --output plan.sol", 0);
    assert_eq!(folder.read("plan.sol"), "=obj= 8\nx 4\ny 0\nu 0\n");
    folder.write("today.csv", "u\n0.5\n");
    assert_near(&folder.json("respond stock.lp --first-stage plan.sol --scenario today.csv", 0)["objective"], 23.0);
}

#[test]
fn side_files_have_limits_of_their_own() {
    let folder = Folder::new("plan-limits");
    for (limit, option) in [(io::MAX_STAGES_BYTES, "--stages"), (io::MAX_LIST_BYTES, "--first-stage")] {
        // The file is a hole, which takes no room.
        std::fs::File::create(folder.0.join("huge")).unwrap().set_len(limit as u64 + 1).unwrap();
        let command = if option == "--stages" { "solve" } else { "check" };
        folder.assert_refused(&format!("{command} stock.lp {option} huge"), &format!("limit of {} MiB", limit >> 20));
    }
    folder.write("huge", format!("{{\"{}\": 1}}", "z".repeat(100_000)));
    assert!(folder.run("check stock.lp --first-stage huge", 2).1.len() < 300);
}

#[test]
fn a_sweep_starts_from_the_last_result() {
    let folder = Folder::new("start");
    folder.json("solve stock.lp -o first.json", 0);
    assert_near(&folder.json("solve stock.lp --start first.json", 0)["objective"], 20.0);
    // The old worst case lies outside this set, and the result may replace the start.
    folder.write("stock.lp", crate::STOCK.replace("u <= 1", "u <= 0.5"));
    assert_near(&folder.json("solve stock.lp --start first.json -o first.json", 0)["objective"], 14.0);
    folder.write("other.json", r#"{"first_stage": {"z": 1}, "scenarios": []}"#);
    folder.assert_refused("solve stock.lp --start other.json", "other.json");
}

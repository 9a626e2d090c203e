//! Runs that are cut short, and readers that go away.

use std::io::pipe;

use crate::Folder;

/// Far too hard to finish during a test.
const HARD: &str = "generate lot-sizing --size 40 --output hard.lp";

#[test]
fn a_time_limit_ends_with_a_result_and_exit_code_3() {
    let folder = Folder::new("time-limit");
    folder.run(HARD, 0);
    for limit in ["0", "0.2"] {
        let result = folder.json(&format!("solve hard.lp --method ddbd --time-limit {limit} --plot bounds.svg"), 3);
        assert_eq!(result["stop"], "time_limit");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_with_a_result_and_exit_code_3() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = Folder::new("interrupt");
    folder.run(HARD, 0);
    let mut command = folder.command("solve hard.lp --method ddbd --time-limit 60 --output result.json");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().contains("round")));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert!(folder.read("result.json").contains(r#""stop": "interrupted""#));
}

#[test]
fn closed_pipes_change_neither_the_exit_code_nor_the_saved_result() {
    let folder = Folder::new("pipes");
    let closed = || pipe().unwrap().1;
    let status = folder.command("solve stock.lp --output result.json").stdout(closed()).stderr(closed()).status();
    assert_eq!(status.unwrap().code(), Some(0));
    assert!(folder.read("result.json").contains(r#""status": "optimal""#));
}

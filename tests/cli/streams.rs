//! Standard input and output, pipes and logs in place of files.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::{Folder, STAGES, STOCK, assert_near};

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::new("dash");
    for (arguments, input, objective) in [
        ("solve - --stages stock.stages.toml", STOCK, 20.0),
        ("solve stock.lp --stages -", STAGES, 20.0),
        ("check stock.lp --first-stage - --json", "x,8", 26.0),
        ("mip -", STOCK, 8.0),
    ] {
        let mut command = folder.command(&format!("{arguments} --quiet --output -"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let result: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        assert_near(&result["objective"], objective);
    }
    assert!(folder.run("solve stock.lp --plot -", 0).0.starts_with("<svg"));
    assert!(folder.run("generate location --size 2 --output -", 0).0.ends_with("End\n"));
    folder.assert_refused("check - --recourse y --first-stage -", "only one file");
    folder.assert_refused("solve stock.lp --plot - --json", "cannot both");
    assert_eq!(folder.0.read_dir().unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_log_is_added_to_and_never_replaced() {
    let folder = Folder::new("log");
    for redirection in [
        "/dev/stdout >>log",
        "/dev/stderr 2>>log",
        "/dev/fd/3 3>>log",
        "log >>log",
        "link >>log",
        "pipe & cat pipe >>log",
    ] {
        folder.write("log", "earlier\n");
        let script =
            format!("rm -f link pipe; ln -s /dev/stdout link; mkfifo pipe; \"$0\" solve stock.lp -q -o {redirection}");
        let mut shell = std::process::Command::new("sh");
        assert!(
            shell
                .current_dir(&folder.0)
                .args(["-c", &script, env!("CARGO_BIN_EXE_adaro")])
                .output()
                .unwrap()
                .status
                .success()
        );
        let result: Value =
            serde_json::from_str(folder.read("log").strip_prefix("earlier\n").expect(redirection)).unwrap();
        assert_near(&result["objective"], 20.0);
    }
}

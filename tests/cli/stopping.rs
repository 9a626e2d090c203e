//! Runs that are cut short, and readers that go away.

use std::io::pipe;
#[cfg(unix)]
use std::process::{Child, Command, Stdio};

use crate::Folder;

/// Far too hard to finish during a test.
const HARD: &str = "generate lot-sizing --size 40 --output hard.lp";

#[cfg(unix)]
fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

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
fn ctrl_c_and_sigterm_end_with_a_result_and_exit_code_3() {
    use std::io::{BufRead, BufReader};

    let folder = Folder::new("interrupt");
    folder.run(HARD, 0);
    for signal in ["INT", "TERM"] {
        let mut command =
            folder.command(&format!("solve hard.lp --method ddbd --time-limit 60 --output {signal}.json"));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(progress.any(|line| line.unwrap().contains("round")));
        send(signal, &child);
        assert_eq!(child.wait().unwrap().code(), Some(3));
        assert!(folder.read(&format!("{signal}.json")).contains(r#""stop": "interrupted""#));
    }
}

#[test]
fn a_memory_limit_ends_with_a_result_and_exit_code_3() {
    let folder = Folder::new("memory-limit");
    folder.run(HARD, 0);
    for arguments in ["solve hard.lp --memory-limit 1", "mip hard.lp --memory-limit 500k"] {
        assert_eq!(folder.json(&format!("{arguments} --time-limit 60"), 3)["stop"], "memory_limit");
    }
    assert_eq!(folder.json("solve stock.lp --memory-limit 1.5GB", 0)["stop"], "converged");
    folder.assert_refused("solve stock.lp --memory-limit 2X", "such as 500M or 8G");
}

#[test]
fn a_time_limit_ends_a_stalled_read_with_every_key_of_a_result() {
    let folder = Folder::new("stalled");
    folder.write("values.json", r#"{"x": 10, "u": 1}"#);
    for (arguments, file) in [
        ("solve - --stages stock.stages.toml", "stock.lp"),
        ("check stock.lp --first-stage -", "values.json"),
        ("respond stock.lp --first-stage values.json --scenario -", "values.json"),
        ("mip -", "stock.lp"),
    ] {
        let (reader, _never_written) = pipe().unwrap();
        let output = folder.command(&format!("{arguments} --time-limit 0 --json")).stdin(reader).output().unwrap();
        let stopped: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), stopped["stop"].as_str()), (Some(3), Some("time_limit")));
        let whole = folder.json(&format!("{arguments} ").replace(" - ", &format!(" {file} ")), 0);
        assert!(stopped.as_object().unwrap().keys().eq(whole.as_object().unwrap().keys()), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_stalled_read_with_a_result() {
    use std::io::Write;

    let folder = Folder::new("stalled-interrupt");
    let (reader, mut writer) = pipe().unwrap();
    let child = folder
        .command("mip - --time-limit 60 --quiet --output -")
        .stdin(reader)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // This is more than a pipe holds, so reading has begun once it is written.
    writer.write_all(&vec![b'\n'; 2 << 20]).unwrap();
    send("INT", &child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stdout).unwrap().contains(r#""stop": "interrupted""#));
}

#[test]
fn closed_pipes_change_neither_the_exit_code_nor_the_saved_result() {
    let folder = Folder::new("pipes");
    let closed = || pipe().unwrap().1;
    let status = folder.command("solve stock.lp --output result.json").stdout(closed()).stderr(closed()).status();
    assert_eq!(status.unwrap().code(), Some(0));
    assert!(folder.read("result.json").contains(r#""status": "optimal""#));
}

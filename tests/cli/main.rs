//! The `adaro` command, run as a user runs it.
#![cfg(feature = "cli")]

mod answers;
mod bad_input;
mod claims;
mod idol;
mod numbers;
mod plans;
mod released;
mod set_rows;
mod slacks;
mod spellings;
mod stopping;
mod streams;
mod writers;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// Buy stock at 2, and top up by at most 3 at 5 once a demand of 4 to 10 is known. It is best to buy 10, for 20.
const STOCK: &str =
    "Minimize\n cost: 2 x + 5 y\nSubject To\n demand: x + y - 6 u >= 4\nBounds\n u <= 1\n y <= 3\nEnd\n";
const STAGES: &str = "recourse = [\"y*\"]\nuncertain = [\"u*\"]\n";

/// An empty working directory, but for `stock.lp` and its stages file.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name));
        let _ = fs::remove_dir_all(&folder.0);
        fs::create_dir_all(&folder.0).unwrap();
        folder.write("stock.lp", STOCK);
        folder.write("stock.stages.toml", STAGES);
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), contents).unwrap();
    }

    /// Copies every file of one of the project's folders.
    fn copy_from(&self, source: &str) {
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(source).read_dir().unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), self.0.join(entry.file_name())).unwrap();
        }
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// `arguments` are parted by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_adaro"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    /// Standard output and standard error of a run that must end with `code`.
    #[track_caller]
    fn run(&self, arguments: &str, code: i32) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let (stdout, stderr) = (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert_eq!(status.code(), Some(code), "adaro {arguments}\n{stdout}{stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    fn json(&self, arguments: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"), code).0).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, arguments: &str, expected: &str) {
        let (stdout, stderr) = self.run(arguments, 2);
        assert!(stdout.is_empty() && stderr.contains(expected), "adaro {arguments}\n{stderr}lacks {expected}");
    }
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    let is_near = found.as_f64().is_some_and(|found| (found - expected).abs() <= 1e-4 * expected.abs().max(1.0));
    assert!(is_near, "{found} is not {expected}");
}

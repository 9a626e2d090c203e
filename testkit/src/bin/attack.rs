//! Runs a target on seeded random cases, with no coverage guidance, or replays saved cases.
//!
//! `attack TARGET FIRST_SEED SECONDS` prints a tally, and saves the first finding of each kind, shrunk, under
//! `target/findings/`. If it needs a disguise, the model that the product was given lies beside it.
//! `attack TARGET FILE...` replays fuzzer artifacts, and findings saved as `.lp` files.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::Instant;

use adaro_testkit::properties::{TARGETS, Target, disguised_model_of, kind_of, replay, without_panics};
use adaro_testkit::seeded_bytes;

const FOLDER: &str = "target/findings";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some(&(name, target)) = TARGETS.iter().find(|(name, _)| arguments.first().is_some_and(|given| given == name))
    else {
        let names = TARGETS.map(|(name, _)| name).join("|");
        eprintln!("usage: attack {names} (FIRST_SEED SECONDS | FILE...)");
        return ExitCode::from(2);
    };
    let numbers: Option<Vec<u64>> = arguments[1..].iter().map(|argument| argument.parse().ok()).collect();
    let failures = match numbers.as_deref() {
        Some(&[first_seed, seconds]) => run_seeds(name, target, first_seed, seconds),
        _ => arguments[1..].iter().filter(|path| !replay_file(target, path)).count(),
    };
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Returns the number of kinds of finding.
fn run_seeds(name: &str, target: Target, first_seed: u64, seconds: u64) -> usize {
    let started = Instant::now();
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    let mut cases = 0;
    for seed in (first_seed..).take_while(|_| started.elapsed().as_secs() < seconds) {
        cases += 1;
        if let Err(failure) = without_panics(|| target(&seeded_bytes(seed))) {
            let count = tally.entry(kind_of(&failure).to_owned()).or_default();
            if *count == 0 {
                let stem = format!("{FOLDER}/{name}-{seed}");
                match save(&stem, &failure) {
                    Ok(()) => println!("{stem}.lp: {}", kind_of(&failure)),
                    Err(error) => println!("{stem}.lp is not saved: {error}\n{failure}"),
                }
            }
            *count += 1;
        }
    }
    tally.iter().for_each(|(kind, count)| println!("{count:6} {kind}"));
    println!("{cases:6} cases");
    tally.len()
}

fn save(stem: &str, finding: &str) -> std::io::Result<()> {
    std::fs::create_dir_all(FOLDER)?;
    std::fs::write(format!("{stem}.lp"), finding)?;
    disguised_model_of(finding).map_or(Ok(()), |text| std::fs::write(format!("{stem}.disguised.lp"), text))
}

/// Returns whether the case passes.
fn replay_file(target: Target, path: &str) -> bool {
    let verdict = std::fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| {
        without_panics(|| if path.ends_with(".lp") { replay(&String::from_utf8_lossy(&bytes)) } else { target(&bytes) })
    });
    println!("{path}: {}", verdict.as_ref().err().map_or("passes", String::as_str));
    verdict.is_ok()
}

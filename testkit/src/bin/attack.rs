//! Runs a target on seeded random cases, with no coverage guidance, or replays saved cases.
//!
//! `attack TARGET FIRST_SEED --cases N` and `attack TARGET FIRST_SEED --seconds N` print a census, and save the first
//! findings of each kind, shrunk, under `target/findings/`. If one holds the seed of a disguise, the model that the
//! product was given lies beside it.
//! `attack TARGET FILE...` replays fuzzer artifacts, and findings saved as `.lp` files.

use std::process::ExitCode;
use std::time::Instant;

use adaro_testkit::properties::{TARGETS, Target, disguised_model_of, kind_of, replay, verdict_of, without_panics};
use adaro_testkit::{Census, seeded_bytes};

const FOLDER: &str = "target/findings";

/// When a run ends. It never does so within a seed.
#[derive(Clone, Copy)]
enum Limit {
    Cases(u64),
    Seconds(u64),
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match run(&arguments) {
        Some(true) => ExitCode::SUCCESS,
        Some(false) => ExitCode::FAILURE,
        None => {
            let names = TARGETS.map(|(name, _)| name).join("|");
            eprintln!("usage: attack {names} (FIRST_SEED --cases N | FIRST_SEED --seconds N | FILE...)");
            ExitCode::from(2)
        }
    }
}

/// Returns whether every case passes, or `None` if the arguments are wrong.
fn run(arguments: &[&str]) -> Option<bool> {
    let (name, target) = TARGETS.into_iter().find(|(name, _)| arguments.first() == Some(name))?;
    let (first_seed, limit) = match arguments[1..] {
        [] => return None,
        [seed, "--cases", count] => (seed.parse().ok()?, Limit::Cases(count.parse().ok()?)),
        [seed, "--seconds", count] => (seed.parse().ok()?, Limit::Seconds(count.parse().ok()?)),
        ref paths => return Some(paths.iter().filter(|path| !replay_file(target, path)).count() == 0),
    };
    Some(run_seeds(name, target, first_seed, limit))
}

fn run_seeds(name: &str, target: Target, first_seed: u64, limit: Limit) -> bool {
    let (started, mut census, mut seed) = (Instant::now(), Census::default(), first_seed);
    while match limit {
        Limit::Cases(cases) => census.cases < cases,
        Limit::Seconds(seconds) => started.elapsed().as_secs() < seconds,
    } {
        target(&seeded_bytes(seed), &mut census);
        for (index, finding) in census.findings.drain(..).enumerate() {
            let stem = format!("{FOLDER}/{name}-{seed}-{index}");
            match save(&stem, &finding) {
                Ok(()) => println!("{stem}.lp: {}", kind_of(&finding).trim_start_matches("\\ ")),
                Err(error) => println!("{stem}.lp is not saved: {error}\n{finding}"),
            }
        }
        seed += 1;
    }
    println!("{census}, in {:.0} s; the next seed is {seed}", started.elapsed().as_secs_f64());
    census.failures.is_empty()
}

fn save(stem: &str, finding: &str) -> std::io::Result<()> {
    std::fs::create_dir_all(FOLDER)?;
    std::fs::write(format!("{stem}.lp"), finding)?;
    disguised_model_of(finding).map_or(Ok(()), |text| std::fs::write(format!("{stem}.disguised.lp"), text))
}

/// Returns whether the case passes.
fn replay_file(target: Target, path: &str) -> bool {
    let verdict = std::fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| {
        without_panics(|| {
            if path.ends_with(".lp") { replay(&String::from_utf8_lossy(&bytes)) } else { verdict_of(target, &bytes) }
        })
    });
    println!("{path}: {}", verdict.as_ref().err().map_or("passes", String::as_str));
    verdict.is_ok()
}

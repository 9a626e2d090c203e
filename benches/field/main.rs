//! Solves kinds of model from the literature, on random data, and prints the times as a Markdown table.
//!
//! `cargo bench --bench field -- TEXT` keeps the models whose names hold the text. `ADARO_SEED` draws other data, and
//! `ADARO_THREADS` sets the threads, which default to one.

mod models;

use std::time::Duration;

use adaro::{Builder, Options};
use models::Data;

const TIME_LIMIT: Duration = Duration::from_secs(60);

type Family = fn(usize, &mut Data) -> Builder;

const MODELS: [(&str, Family, &[usize]); 7] = [
    ("project", models::project, &[60, 200]),
    ("inventory", models::inventory, &[12, 30]),
    ("median", models::median, &[15, 25]),
    ("theatres", models::theatres, &[12, 16]),
    ("supply", models::supply, &[15, 25]),
    ("backbone", models::backbone, &[8, 12]),
    ("grid", models::grid, &[14, 24]),
];

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |text| text.parse().expect("the setting is a count"))
}

fn main() -> Result<(), adaro::Error> {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let options = Options::default().with_threads(setting("ADARO_THREADS", 1)).with_time_limit(TIME_LIMIT);
    println!("| Model | Status | Gap | Seconds |\n| --- | --- | ---: | ---: |");
    for (kind, family, sizes) in MODELS {
        for (name, &size) in sizes.iter().map(|size| (format!("{kind}-{size}"), size)) {
            if name.contains(&wanted) {
                let problem = family(size, &mut Data(setting("ADARO_SEED", 0) as u64)).build()?;
                let found = adaro::solve(&problem, &options)?;
                let gap = found.gap().map_or("none".into(), |gap| format!("{:.2}%", 100.0 * gap));
                println!("| {name} | {:?} | {gap} | {:.2} |", found.status, found.seconds);
            }
        }
    }
    Ok(())
}

//! The instances in `../shared`: their optima survive disguises and faults, and the generator reproduces some of them.
//!
//! `ADARO_ROUNDS=n` repeats each test with `n` seeds, and takes in the slower instances. `ADARO_ONLY=text` keeps
//! the instances whose names hold the text.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use adaro::families::UnitCommitment;
use adaro::{Control, Method, Solution, Status};
use adaro_solver::Model;
use adaro_testkit::disguise::{Disguise, Extra};
use adaro_testkit::faults::{Fault, count_polls};
use adaro_testkit::properties::ensure_brackets;
use adaro_testkit::properties::two_stage::{options_for, problem_of};
use adaro_testkit::reference::Truth;
use adaro_testkit::{Dice, seeded_bytes};

struct Instance {
    name: String,
    model: Model,
    truth: Truth,
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/instances").join(name)
}

fn read(path: &Path) -> Model {
    adaro_solver::io::read(path).unwrap().model
}

fn rounds() -> Option<u64> {
    std::env::var("ADARO_ROUNDS").ok().map(|rounds| rounds.parse().expect("ADARO_ROUNDS is a count"))
}

/// The instances of at most `most_columns` columns.
fn instances(most_columns: usize) -> Vec<Instance> {
    let mut instances = Vec::new();
    for folder in ["literature", "corner", "random", "products", "paper", "tight", "scale"].map(folder) {
        for line in std::fs::read_to_string(folder.join("reference.csv")).unwrap().lines().skip(1) {
            let fields: Vec<&str> = line.split(',').collect();
            let truth = match fields[1] {
                "infeasible" => Truth::Infeasible,
                "unbounded" => Truth::Unbounded,
                _ => Truth::Optimal(fields[2].parse().unwrap()),
            };
            instances.push(Instance { name: fields[0].into(), model: read(&folder.join(fields[0])), truth });
        }
    }
    let only = std::env::var("ADARO_ONLY").unwrap_or_default();
    instances.retain(|instance| instance.model.columns.len() <= most_columns && instance.name.contains(&only));
    instances
}

/// Whatever the solution claims agrees with the reference. `sign` converts its objective to the instance's.
fn audit(instance: &Instance, solution: &Solution, sign: f64) -> Result<(), String> {
    let [objective, bound] = [solution.objective, solution.bound].map(|value| value.map(|value| sign * value));
    ensure_brackets(objective, bound, instance.truth, instance.model.sense.sign())?;
    let agrees = match solution.status {
        Status::Optimal => solution.gap().is_some_and(|gap| gap <= 1.001e-4),
        Status::Infeasible => instance.truth == Truth::Infeasible,
        Status::Unbounded => instance.truth == Truth::Unbounded,
        Status::Feasible => instance.truth != Truth::Infeasible,
        _ => true,
    };
    if agrees { Ok(()) } else { Err(format!("{:?} against {:?}", solution.status, instance.truth)) }
}

/// A size that no column needs to pass: far above every side, bound and optimum.
fn reach_of(instance: &Instance) -> f64 {
    const MARGIN: f64 = 100.0;
    let optimum = match instance.truth {
        Truth::Optimal(optimum) => optimum,
        Truth::Infeasible => 0.0,
        Truth::Unbounded => return f64::INFINITY,
    };
    let sides = instance.model.rows.iter().flat_map(|row| [row.lower, row.upper]);
    let bounds = instance.model.columns.iter().flat_map(|column| [column.lower, column.upper]);
    let sizes = sides.chain(bounds).chain([optimum]).filter(|size| size.is_finite());
    MARGIN * sizes.fold(MARGIN, |largest, size| largest.max(size.abs()))
}

#[test]
#[ignore = "needs ../shared"]
fn disguises_change_no_answer() {
    // Far more than any of these instances needs, so that a run that stalls counts as a stop and does not hang.
    const TIME_LIMIT: Duration = Duration::from_secs(30);
    let (mut runs, mut stops, mut false_claims) = (0, 0, 0);
    for (index, instance) in (0..).zip(instances(if rounds().is_some() { 700 } else { 250 })) {
        for round in 0..rounds().unwrap_or(3) {
            let seed = Extra::draw_seed(&mut Dice::new(&seeded_bytes(index + 1000 * round)));
            let disguise = Disguise::two_stage(&instance.model, seed).with_reach(|| reach_of(&instance));
            let problem = problem_of(disguise.apply(&instance.model)).unwrap();
            let mut options = options_for(Method::Auto, Control::default());
            options.time_limit = Some(TIME_LIMIT);
            runs += 1;
            let solution = adaro::solve(&problem, &options).map_err(|error| format!("refused; {error}"));
            let complaint = match solution.and_then(|found| audit(&instance, &found, disguise.sign()).map(|()| found)) {
                Ok(solution) if solution.status.is_proved() => continue,
                Ok(solution) => {
                    stops += 1;
                    format!("stop {:?}", solution.stop)
                }
                Err(failure) => {
                    false_claims += 1;
                    format!("false claim: {failure}")
                }
            };
            let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{round}-{}", instance.name));
            adaro_solver::io::write(problem.model(), &copy).unwrap();
            println!("{}: {complaint}, with {:?}", copy.display(), Extra::all_in(seed));
        }
    }
    println!("{runs} runs, {false_claims} false claims, {stops} stops");
    assert_eq!(false_claims, 0);
    assert!(100 * stops < runs, "{stops} stops in {runs} runs");
}

#[test]
#[ignore = "needs ../shared"]
fn faults_cause_no_false_claim() {
    const MOST_POLLS: u64 = 2000;
    for (index, instance) in (0..).zip(instances(if rounds().is_some() { 250 } else { 40 })) {
        let problem = problem_of(instance.model.clone()).unwrap();
        for (position, &method) in (0..).zip(Method::ALL) {
            let solve = |control| adaro::solve(&problem, &options_for(method, control));
            let (result, polls) = count_polls(MOST_POLLS, solve);
            if matches!(result, Err(adaro::Error::Method(_))) {
                continue;
            }
            assert_eq!(audit(&instance, &result.unwrap(), 1.0), Ok(()), "{}, {method:?}", instance.name);
            for round in 0..rounds().unwrap_or(2) {
                let fault = Fault::random(position + 10 * index + 10_000 * round, polls);
                let solution = fault.inflict(MOST_POLLS, solve).0.unwrap();
                assert_eq!(audit(&instance, &solution, 1.0), Ok(()), "{}, {method:?}, {fault:?}", instance.name);
            }
        }
    }
}

/// Each column and each row as text, by the columns' names and to six decimals, with how often it occurs.
fn spelt_out(model: &Model) -> BTreeMap<String, usize> {
    let number = |value: f64| (value * 1e6 + 0.0123).round() + 0.0;
    let columns = model.columns.iter().map(|column| {
        format!("{} {:?} {}", column.name, [column.cost, column.lower, column.upper].map(number), column.integer)
    });
    let rows = model.rows.iter().map(|row| {
        let entries = row.entries.iter().map(|&(column, value)| (&model.columns[column].name, number(value)));
        format!("{:?} {:?}", entries.collect::<BTreeMap<_, _>>(), [row.lower, row.upper].map(number))
    });
    let mut counts = BTreeMap::new();
    columns.chain(rows).for_each(|text| *counts.entry(text).or_default() += 1);
    counts
}

#[test]
#[ignore = "needs ../shared"]
fn generated_unit_commitment_matches_the_files_row_by_row() {
    let mut cases = Vec::new();
    for (hours, (kind, budget)) in
        [6, 12, 24].into_iter().flat_map(|t| [(t, ("box", None)), (t, ("budget", Some(3.0)))])
    {
        let mut family = UnitCommitment::default();
        (family.hours, family.budget) = (hours, budget);
        cases.push((format!("paper/uc14-t{hours}-{kind}.lp"), family));
    }
    let mut tight = cases[1].1.clone();
    (tight.swing, tight.ramp_factor, tight.line_limit) = (0.12, 0.4, 110.0);
    cases.push(("tight/uc14-t6-tight.lp".into(), tight));
    for (file, family) in cases {
        let (ours, theirs) = (spelt_out(family.generate().unwrap().model()), spelt_out(&read(&folder(&file))));
        let mut all = ours.keys().chain(theirs.keys());
        assert_eq!(all.find(|&text| ours.get(text) != theirs.get(text)), None, "{file}");
    }
}

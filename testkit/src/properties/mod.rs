//! What must hold of the product on any bytes. Each entry of [`TARGETS`] is a fuzz target and a seeded test.

mod certificate;
mod claims;
mod edits;
mod files;
mod grid;
pub mod linear;
pub mod two_stage;

use std::panic::{AssertUnwindSafe, catch_unwind};

use adaro_solver::Model;
use adaro_solver::io::{self, Format};

pub use claims::{known_large, known_mip, known_two_stage, lead_to};

use crate::disguise::Extra;
use crate::reference::Truth;
use crate::shrink::shrink;
use crate::{Census, Dice, Verdict, generate, is_staged};

/// Draws one case or several from bytes, holds the product to a property on them, and counts how they went.
pub type Target = fn(&[u8], &mut Census);

/// Every target, by name.
pub const TARGETS: [(&str, Target); 10] = [
    ("lp", lp),
    ("mip", mip),
    ("two_stage", two_stage),
    ("nonconvex", nonconvex),
    ("known_two_stage", known_two_stage),
    ("known_mip", known_mip),
    ("known_large", known_large),
    ("warm_edits", warm_edits),
    ("readers", readers),
    ("round_trip", round_trip),
];

/// The first finding among the cases that `target` draws from `bytes`.
pub fn verdict_of(target: Target, bytes: &[u8]) -> Verdict {
    let mut census = Census::default();
    target(bytes, &mut census);
    census.findings.into_iter().next().map_or(Ok(()), Err)
}

/// An LP's answer has a valid certificate, and agrees with the reference.
pub fn lp(bytes: &[u8], census: &mut Census) {
    let verdict = draw_and_judge(bytes, generate::lp, |model, seed, _| linear::judge(model, seed), census);
    census.note_case(verdict);
}

/// A MIP's answer agrees with the reference, also under cutoffs, limits and faults.
pub fn mip(bytes: &[u8], census: &mut Census) {
    let verdict = draw_and_judge(bytes, generate::mip, |model, seed, _| linear::judge(model, seed), census);
    census.note_case(verdict);
}

/// Every method, `check` and `respond` agree with the reference, also under faults.
pub fn two_stage(bytes: &[u8], census: &mut Census) {
    let verdict = draw_and_judge(bytes, generate::two_stage, two_stage::judge, census);
    census.note_case(verdict);
}

/// The same for integer recourse and for products with the recourse.
pub fn nonconvex(bytes: &[u8], census: &mut Census) {
    let verdict = draw_and_judge(bytes, generate::nonconvex, two_stage::judge, census);
    census.note_case(verdict);
}

/// An LP that is edited and solved again agrees with a cold solve.
pub fn warm_edits(bytes: &[u8], census: &mut Census) {
    census.note_case(without_panics(|| edits::warm_edits(bytes)));
}

/// No bytes make a reader panic.
pub fn readers(bytes: &[u8], census: &mut Census) {
    census.note_case(without_panics(|| files::readers(bytes)));
}

/// What is written reads back the same.
pub fn round_trip(bytes: &[u8], census: &mut Census) {
    census.note_case(without_panics(|| files::round_trip(bytes)));
}

/// A property of the product on one model. The seed picks the disguise and the faults; zero is no disguise.
type Judge = fn(&Model, u64, &mut Census) -> Verdict;

/// A failure comes back as a comment, and then the shrunk model as an LP file for [`replay`].
fn draw_and_judge(bytes: &[u8], draw: fn(&mut Dice<'_>) -> Model, judge: Judge, census: &mut Census) -> Verdict {
    let mut dice = Dice::new(bytes);
    let seed = Extra::draw_seed(&mut dice);
    let model = draw(&mut dice);
    let Err(failure) = without_panics(|| judge(&model, seed, census)) else { return Ok(()) };
    let judge = |model: &Model, seed: u64| judge(model, seed, &mut Census::default());
    let fails_alike = |model: &Model, seed: u64| {
        without_panics(|| judge(model, seed)).is_err_and(|other| kind_of(&other) == kind_of(&failure))
    };
    let simpler = |seed: u64, other: u64| if other != seed && fails_alike(&model, other) { other } else { seed };
    let seed = Extra::all_in(seed).into_iter().fold(seed, |seed, extra| simpler(seed, seed & !extra.bit()));
    let seed = simpler(seed, 0);
    let seed = if seed == 0 { 0 } else { simpler(seed, seed | Extra::Bare.bit()) };
    let model = shrink(model, |smaller| fails_alike(smaller, seed));
    let failure = without_panics(|| judge(&model, seed)).err().unwrap_or(failure);
    let (failure, extras) = (failure.replace('\n', "\n\\ "), Extra::all_in(seed));
    Err(format!("\\ {failure}\n\\ extras {extras:?}\n\\ seed {seed}\n{}", lp_text(&model)))
}

/// Comes between a failure and the disguised model on which it happened.
const DISGUISED_AS: &str = "; disguised as";

fn with_disguised_model(failure: &str, model: &Model) -> String {
    format!("{failure}{DISGUISED_AS}\n{}", lp_text(model))
}

/// The LP file of the model that the product was given, if the finding needs a disguise.
pub fn disguised_model_of(finding: &str) -> Option<String> {
    let lines = finding.split_once(DISGUISED_AS)?.1.lines().skip(1).take_while(|line| !line.starts_with("\\ extras"));
    Some(lines.flat_map(|line| [line.strip_prefix("\\ ").unwrap_or(line), "\n"]).collect())
}

fn lp_text(model: &Model) -> String {
    io::to_string(model, Format::Lp).unwrap_or_else(|_| format!("{model:?}"))
}

/// Judges the LP file of a finding again, by what its comments say. Columns `y*` or `u*` make it two-stage.
pub fn replay(text: &str) -> Verdict {
    let model = io::parse(text.as_bytes(), Format::Lp).map_err(|error| error.to_string())?.model;
    if let Some(verdict) = claims::replay(&model, text) {
        return verdict;
    }
    let seed = text.lines().find_map(|line| line.strip_prefix("\\ seed ")?.parse().ok()).unwrap_or(0);
    if model.sos1.is_empty() {
        two_stage::judge(&model, seed, &mut Census::default())?;
    }
    if is_staged(&model) { Ok(()) } else { linear::judge(&model, seed) }
}

/// A failure's first line up to its details, which follow a semicolon.
pub fn kind_of(failure: &str) -> &str {
    failure.split(['\n', ';']).next().unwrap_or_default()
}

/// Turns a panic into a failure.
pub fn without_panics(property: impl FnOnce() -> Verdict) -> Verdict {
    catch_unwind(AssertUnwindSafe(property)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(format!("panic; {}", message.unwrap_or_default()))
    })
}

/// The relative error allowed between an objective value and the exact one.
const OBJECTIVE_TOLERANCE: f64 = 1e-5;

/// Whether the cost `low` is at most the cost `high`, but for rounding. Either may be infinite.
fn is_at_most(low: f64, high: f64) -> bool {
    low <= high || (low - high).is_finite() && low - high <= OBJECTIVE_TOLERANCE * high.abs().max(1.0)
}

/// Holds a run's proved objective and bound against the true optimum.
pub fn ensure_brackets(objective: Option<f64>, bound: Option<f64>, truth: Truth, sign: f64) -> Verdict {
    let optimum = truth.cost(sign);
    ensure!(objective.iter().chain(&bound).all(|value| value.is_finite()), "a reported value is not finite");
    ensure!(
        bound.is_none_or(|bound| is_at_most(sign * bound, optimum)),
        "the bound is false; {bound:?} against {truth:?}"
    );
    ensure!(
        objective.is_none_or(|objective| is_at_most(optimum, sign * objective)),
        "the objective beats the optimum; {objective:?} against {truth:?}"
    );
    Ok(())
}

fn ensure_closed(gap: Option<f64>, allowed: f64) -> Verdict {
    ensure!(gap.is_some_and(|gap| gap <= allowed * (1.0 + 1e-6) + 1e-9), "optimal with an open gap; {gap:?}");
    Ok(())
}

/// Puts `context` before a failure.
fn within<T>(context: impl std::fmt::Display, verdict: Result<T, String>) -> Result<T, String> {
    verdict.map_err(|failure| format!("{context}: {failure}"))
}

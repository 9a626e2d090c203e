//! Shrinks a failing case, writes it as an LP file whose comments hold the truth and the settings, and reads that back.

use std::fmt::Write;

use adaro::{Method, Route};
use adaro_solver::{Model, Sense};

use super::{Case, Settings};
use crate::disguise::harsh::{Recipe, Trick};
use crate::generate::flip_sense;
use crate::known::Core;
use crate::properties::{kind_of, lp_text};
use crate::{Census, Verdict, columns_of, is_staged};

/// The LP file of the simplest case that fails as `case` does.
pub(super) fn report(case: &Case<'_>, failure: &str) -> String {
    let (mut case, mut failure) = (case.clone(), failure.to_owned());
    let fails_alike = |case: Case<'_>, failure: &str| {
        let verdict = case.judge(&Core::sum(&case.cores), &mut Census::default());
        verdict.err().filter(|other| kind_of(other) == kind_of(failure))
    };
    while let Some(found) =
        simplifications(&case).into_iter().find_map(|simpler| Some((fails_alike(simpler.clone(), &failure)?, simpler)))
    {
        (failure, case) = found;
    }
    let core = Core::sum(&case.cores);
    let restated = case.recipe.apply(&core);
    let Settings { gap, most_polls, method, route, checked_plan, presolve } = case.settings;
    let mut text = format!("\\ {}\n\\ {} under {:?}\n", failure.replace('\n', " "), core.name, case.recipe.tricks);
    let mut note = |key: &str, value: Option<String>| value.map(|value| writeln!(text, "\\ {key} {value}"));
    note("command", Some(command(&restated.model, case.settings)));
    note("optimum", Some((core.optimum * restated.cost_unit).to_string()));
    note("gap", Some(gap.to_string()));
    note("polls", Some(most_polls.to_string()));
    note("method", (method != Method::Auto).then(|| method.name().into()));
    note("route", route.map(|route| format!("{route:?}")));
    note("check", checked_plan.map(|choice| choice.to_string()));
    note("presolve", (!presolve).then(|| "false".into()));
    text + &lp_text(&restated.model)
}

/// The case without one of its cores or tricks, or with one setting at its default.
fn simplifications<'a>(case: &Case<'a>) -> Vec<Case<'a>> {
    let mut cases = Vec::new();
    for at in (0..case.cores.len()).filter(|_| case.cores.len() > 1) {
        cases.push(case.clone());
        cases.last_mut().map(|simpler| simpler.cores.remove(at));
    }
    for at in 0..case.recipe.tricks.len() {
        cases.push(case.clone());
        cases.last_mut().map(|simpler| simpler.recipe.tricks.remove(at));
    }
    let (given, Settings { gap, method, route, checked_plan, presolve, .. }) = (case.settings, Settings::default());
    let plainer = [
        Settings { route, ..given },
        Settings { method, ..given },
        Settings { presolve, ..given },
        Settings { checked_plan, ..given },
        Settings { gap, ..given },
    ];
    cases.extend(plainer.into_iter().filter(|&other| other != given).map(|settings| Case { settings, ..case.clone() }));
    cases
}

/// The nearest that the `adaro` command comes to the run. It cannot force a route, or leave out presolve.
fn command(model: &Model, settings: Settings) -> String {
    let common = format!("--threads 1 --gap {}", settings.gap);
    if is_staged(model) {
        let patterns = [(adaro::Stage::Recourse, " --recourse 'y*'"), (adaro::Stage::Uncertain, " --uncertain 'u*'")];
        let stages: String =
            patterns.into_iter().filter(|pair| !columns_of(model, pair.0).is_empty()).map(|pair| pair.1).collect();
        format!("adaro solve FILE{stages} --method {} {common}", settings.method.name())
    } else {
        format!("adaro mip FILE {common}")
    }
}

/// Judges the model of a finding again, if `text` states its optimum. No plan can be priced, but none beats that.
pub(in crate::properties) fn replay(model: &Model, text: &str) -> Option<Verdict> {
    let note = |key: &str| text.lines().find_map(|line| line.strip_prefix("\\ ")?.strip_prefix(key)?.strip_prefix(' '));
    let optimum = model.sense.sign() * note("optimum")?.parse::<f64>().ok()?;
    let usual = Settings::default();
    let settings = Settings {
        gap: note("gap").and_then(|gap| gap.parse().ok()).unwrap_or(usual.gap),
        most_polls: note("polls").and_then(|polls| polls.parse().ok()).unwrap_or(usual.most_polls),
        method: Method::ALL.iter().copied().find(|method| note("method") == Some(method.name())).unwrap_or_default(),
        route: Route::ALL.iter().copied().find(|route| note("route") == Some(&format!("{route:?}"))),
        checked_plan: note("check").and_then(|choice| choice.parse().ok()),
        presolve: note("presolve") != Some("false"),
    };
    let (mut minimised, mut recipe) = (model.clone(), Recipe::default());
    if model.sense == Sense::Maximize {
        flip_sense(&mut minimised);
        recipe.tricks.push(Trick::Maximise);
    }
    let price = move |_: &[f64], slack: f64| if slack > 0.0 { optimum } else { f64::INFINITY };
    let core = Core::new("finding", minimised, optimum, f64::INFINITY, price);
    Some(Case { cores: vec![&core], recipe, settings }.judge(&core, &mut Census::default()))
}

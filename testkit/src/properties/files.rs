//! The readers on damaged and arbitrary bytes, and the writers against the readers.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use adaro::io::{IdolFiles, Stages, read_first_stage, read_idol, read_problem, read_scenario, write_problem};
use adaro::{Problem, Stage};
use adaro_solver::Model;
use adaro_solver::io::{self, Error, Format};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::two_stage::problem_of;
use crate::{Dice, Verdict, generate};

const FORMATS: [Format; 2] = [Format::Lp, Format::Mps];

/// Words that mean something to some reader, and characters that trouble them.
const WORDS: &str = "\n|\r\n|\t| |:|::|+|-|*|^|/|[|]|<=|>=|=|=<|<|\\|\\*|*\\|\"|{|}|,|?|0|2|.|e|1e308|1e-320|1e999|-1e30|inf|\
    -infinity|nan|99999999999999999999|free|st|end|max|bounds|bin|gen|sos|S1|S2|semi|é|\u{feff}|\u{202e}|\u{1b}|\0|x0|y1|u0|r0|\
    NAME|ROWS|COLUMNS|RHS|RANGES|BOUNDS|SOS|ENDATA|OBJSENSE|OBJNAME|QUADOBJ|QMATRIX|QCMATRIX| N | E | UP | MI | BV | FX |\
    'MARKER'|'INTORG'|'INTEND'|@RHS|@OBJ|@MAT|@NUMVARS|@VARSEND|__constant|null|format_version|first_stage";

const STAGES: &str = "format_version = 1\nrecourse = [\"y*\"]\nuncertain = [\"u?\"]\n";
const VALUES: &str = r#"{"format_version": 1, "first_stage": {"x0": 1.5}, "worst_case": {"u0": 0}}"#;
const MODEL: &str = "min\n x0 + 2 y1\nst\n r0: x0 + y1 - u0 >= 1\nbounds\n u0 <= 1\nend\n";

/// The nominal model, the recourse, the parameters and the set.
const IDOL: [&str; 4] = [
    "min\n x0 + 2 y1 + __constant\nst\n r0: x0 + y1 >= 1\n r1: x0 <= 4\nbounds\n __constant = 3\nend\n",
    "@NUMVARS\n1\n@NUMCONSTRS\n1\n@VARSBEGIN\ny1 0\n@VARSEND\n@CONSTRSBEGIN\nr0\n@CONSTRSEND\n@NAME\nsmall\n",
    "@RHS\nr0 u0 2\n@OBJ\nx0 u0 1\n@MAT\nr0 x0 u1 -1\n",
    "min\n 0 u0\nst\n budget: u0 + u1 <= 1\nbin\n u0 u1\nend\n",
];

/// No reader panics. Each gives a usable result or a printable message.
pub(super) fn readers(bytes: &[u8]) -> Verdict {
    let mut dice = Dice::new(bytes);
    let reader = dice.index(8);
    if let Some(&format) = FORMATS.get(reader / 2) {
        return read_model(dice, format);
    }
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let save = |name: &str, contents: &[u8]| {
        let path = folder.path().join(name);
        std::fs::write(&path, contents).map(|()| path).map_err(|error| error.to_string())
    };
    let model = io::parse(MODEL.as_bytes(), Format::Lp).map_err(|error| error.to_string())?.model;
    match reader {
        4 => {
            let stages = Stages::read(save("stages.toml", &damaged(dice, STAGES.into()))?);
            accepted(stages.and_then(|stages| stages.assign(&model))).map(drop)
        }
        5 => read_values(&save("values.json", &damaged(dice, VALUES.into()))?, &problem_of(model)?),
        _ => {
            let mut contents = IDOL.map(Vec::from);
            let victim = dice.index(IDOL.len());
            contents[victim] = damaged(dice, IDOL[victim].into());
            let (model, recourse) = (&save("model.lp", &contents[0])?, &save("model.aux", &contents[1])?);
            let (parameters, set) = (&save("model.par", &contents[2])?, &save("set.lp", &contents[3])?);
            accepted(read_idol(IdolFiles { model, recourse, parameters, set })).map(drop)
        }
    }
}

/// The result, or `None` for a refusal that can be shown on a terminal.
fn accepted<T>(result: Result<T, Error>) -> Result<Option<T>, String> {
    let message = result.as_ref().err().map(Error::to_string);
    let is_printable = |text: &String| !text.is_empty() && !text.chars().any(|c| c.is_control() && c != '\n');
    ensure!(message.as_ref().is_none_or(is_printable), "a message cannot be printed; {message:?}");
    Ok(result.ok())
}

fn read_values(path: &Path, problem: &Problem) -> Verdict {
    for values in [accepted(read_first_stage(path, problem))?, accepted(read_scenario(path, problem))?].iter().flatten()
    {
        ensure!(matches!(values[..], [value] if value.is_finite()), "unusable values are read; {values:?}");
    }
    Ok(())
}

fn read_model(mut dice: Dice<'_>, format: Format) -> Verdict {
    let sample = io::to_string(&any_model(&mut dice), format).map_err(|error| error.to_string())?;
    let contents = match dice.index(8) {
        0..=5 => damaged(dice, sample.into()),
        6 => damaged(dice, sample.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        _ => damaged(dice, compressed(sample.as_bytes())),
    };
    let verdict = accepted(io::parse(&contents, format)).and_then(|parsed| {
        let Some(model) = parsed.map(|parsed| parsed.model) else { return Ok(()) };
        model.validate().map_err(|error| format!("an invalid model is read; {error}"))?;
        // Moving a constant across can give a side of 1e20 or more, which is documented to read back as infinite.
        let is_huge = |side: f64| side.is_finite() && side.abs() >= 1e20;
        let has_huge_side = model.rows.iter().any(|row| is_huge(row.lower) || is_huge(row.upper));
        let text = accepted(io::to_string(&model, format))?.filter(|_| !has_huge_side);
        text.map_or(Ok(()), |text| ensure_reads_as(&model, text.as_bytes(), format))
    });
    verdict.map_err(|failure| format!("{failure}\n{}", String::from_utf8_lossy(&contents)))
}

/// The rest of the bytes as they are, or `sample` after a few cuts, copies and insertions.
fn damaged(mut dice: Dice<'_>, mut sample: Vec<u8>) -> Vec<u8> {
    if dice.chance(10) {
        return dice.rest().to_vec();
    }
    let words: Vec<&str> = WORDS.split('|').collect();
    for _ in 0..dice.pick(&[1, 1, 2, 3, 12]) {
        let mut span = |longest: usize| {
            let start = dice.count(0..=sample.len());
            start..sample.len().min(start + dice.count(0..=longest))
        };
        let (cut, copy) = (span(4), span(40));
        let insertion = match dice.index(6) {
            0 => Vec::new(),
            1 => sample[copy].to_vec(),
            2 => vec![dice.index(256) as u8],
            3 => format!(" {} ", dice.pick(&words)).into(),
            _ => dice.pick(&words).into(),
        };
        sample.splice(cut, insertion);
    }
    sample
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory succeeds")
}

fn any_model(dice: &mut Dice<'_>) -> Model {
    if dice.chance(50) { generate::two_stage(dice) } else { generate::mip(dice) }
}

/// A written model reads back the same, also gzipped and with its stages. Cut short, it is never a smaller model.
pub(super) fn round_trip(bytes: &[u8]) -> Verdict {
    let mut dice = Dice::new(bytes);
    let mut model = any_model(&mut dice);
    let has_odd_names = dice.chance(40);
    distort(&mut dice, &mut model, has_odd_names);
    for format in FORMATS {
        let Some(text) = accepted(io::to_string(&model, format))? else {
            ensure!(has_odd_names, "a plain model is not written; {model:?}");
            continue;
        };
        let with_text = |failure| format!("{failure}\n{text}");
        let contents = if dice.chance(10) { compressed(text.as_bytes()) } else { text.clone().into() };
        ensure_reads_as(&model, &contents, format).map_err(with_text)?;
        let start = &contents[..dice.index(contents.len())];
        if io::parse(start, format).is_ok() {
            ensure_reads_as(&model, start, format).map_err(|failure| with_text(format!("cut short, {failure}")))?;
        }
    }
    match problem_of(model) {
        Ok(problem) if dice.chance(25) => ensure_stages_survive(&problem, dice.pick(&["a.lp", "a.mps", "a.lp.gz"])),
        _ => Ok(()),
    }
}

/// Gives some columns and rows awkward names, and some numbers all of their digits.
fn distort(dice: &mut Dice<'_>, model: &mut Model, rename: bool) {
    let words: Vec<&str> = WORDS.split('|').chain(["y[1,a]", "u(é)", "E1", "e", "obj", "subject", "to"]).collect();
    let column_names = model.columns.iter_mut().map(|column| &mut column.name);
    for name in column_names.chain(model.rows.iter_mut().map(|row| &mut row.name)).filter(|_| rename) {
        match dice.index(24) {
            21 => *name = dice.pick(&words).into(),
            22 => name.push_str(dice.pick(&words)),
            23 => name.insert_str(0, dice.pick(&words)),
            _ => {}
        }
    }
    let columns = model.columns.iter_mut().flat_map(|column| [&mut column.cost, &mut column.lower, &mut column.upper]);
    let entries = model.rows.iter_mut().flat_map(|row| &mut row.entries).map(|entry| &mut entry.1);
    for number in columns.chain(entries).chain(model.products.iter_mut().map(|product| &mut product.coefficient)) {
        if dice.chance(10) {
            *number *= dice.pick(&[0.1, 1.0 / 3.0, 1e-9, 7e12, 1e-200, std::f64::consts::PI]);
        }
    }
}

fn ensure_stages_survive(problem: &Problem, name: &str) -> Verdict {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let path = folder.path().join(name);
    if accepted(write_problem(problem, &path))?.is_none() {
        return Ok(());
    }
    let loaded = Stages::read(Stages::path_beside(&path)).and_then(|stages| read_problem(&path, &stages));
    let loaded = loaded.map_err(|error| format!("a written problem is refused; {error}"))?.problem;
    let stages = |problem: &Problem| -> BTreeMap<String, Stage> {
        problem.model().columns.iter().map(|column| column.name.clone()).zip(problem.stages().iter().copied()).collect()
    };
    ensure!(stages(problem) == stages(&loaded), "the stages change; {:?} to {:?}", stages(problem), stages(&loaded));
    Ok(())
}

fn ensure_reads_as(model: &Model, contents: &[u8], format: Format) -> Verdict {
    let read = io::parse(contents, format).map_err(|error| format!("a written {format:?} file is refused; {error}"))?;
    let (before, after) = (meaning(model), meaning(&read.model));
    // MPS states a range as a width, which may round one side by the size of the other.
    let scale = |key: &str| ["lower", "upper"].map(|side| before.get(&format!("{} {side}", &key[..key.len() - 6])));
    for key in before.keys().chain(after.keys()) {
        let [old, new] = [&before, &after].map(|numbers| numbers.get(key).copied().unwrap_or(0.0));
        let is_range = format == Format::Mps && key.starts_with("side");
        let rounding =
            if is_range { scale(key).into_iter().flatten().map(|side| side.abs() * 1e-15).sum() } else { 0.0 };
        let agrees = old == new || (rounding.is_finite() && (old - new).abs() <= rounding);
        ensure!(agrees, "a written {format:?} file means something else; {key} goes from {old} to {new}");
    }
    Ok(())
}

/// Every number of a model, under a key that does not depend on the order of columns or on the names of rows.
fn meaning(model: &Model) -> BTreeMap<String, f64> {
    let mut numbers = BTreeMap::new();
    let mut put = |key: String, number: f64| *numbers.entry(key).or_insert(0.0) += number;
    let name = |column: usize| &model.columns[column].name;
    put("sense".into(), model.sense.sign());
    put("constant".into(), model.offset);
    for column in &model.columns {
        let kind = if column.integer { 2.0 } else { 1.0 };
        for (part, number) in [("kind", kind), ("cost", column.cost), ("lower", column.lower), ("upper", column.upper)]
        {
            put(format!("column {} {part}", column.name), number);
        }
    }
    // A row with no sides says nothing, and MPS readers drop it.
    let binding = model.rows.iter().enumerate().filter(|(_, row)| row.lower.is_finite() || row.upper.is_finite());
    let mut places = BTreeMap::from([(None, "objective".to_owned())]);
    for (position, (index, row)) in binding.enumerate() {
        put(format!("side {position} lower"), row.lower);
        put(format!("side {position} upper"), row.upper);
        row.entries.iter().for_each(|&(column, value)| put(format!("row {position} {}", name(column)), value));
        places.insert(Some(index), format!("row {position}"));
    }
    for (product, place) in model.products.iter().filter_map(|product| Some((product, places.get(&product.row)?))) {
        let [a, b] = product.columns.map(name);
        put(format!("{place} product {} {}", a.min(b), a.max(b)), product.coefficient);
    }
    for (position, set) in model.sos1.iter().filter(|set| set.members().len() > 1).enumerate() {
        set.members()
            .iter()
            .zip(1..)
            .for_each(|(&member, rank)| put(format!("set {position} {}", name(member)), rank.into()));
    }
    numbers
}

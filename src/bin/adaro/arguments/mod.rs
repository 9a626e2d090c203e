//! The command line. Doc comments here are the text of `--help`.

mod families;

use std::path::PathBuf;
use std::time::Duration;

use adaro::Method;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};

pub(crate) use families::Generate;

/// More threads than any machine has cores; starting far more would exhaust it.
const MAX_THREADS: i64 = 1024;

const EXAMPLE: &str = "\
Example:
  adaro solve plan.lp --recourse 'ship*' --uncertain 'demand*'

In place of a file, - is standard input or output.

Exit codes: 0 a proved answer, 3 anything less, 2 bad input or usage, 1 an internal failure.";

/// An exact solver for two-stage adaptive robust linear optimisation
#[derive(Parser)]
#[command(name = "adaro", version, after_help = EXAMPLE)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find the first-stage plan with the best worst case
    #[command(after_help = EXAMPLE)]
    Solve(Solve),
    /// Find the worst case of a given plan, or a scenario that breaks it
    Check(Check),
    /// Find the best recourse for a given plan once the scenario is known
    Respond(Respond),
    /// Solve a plain LP or MIP
    Mip(Mip),
    /// Write an instance of a standard family as a model and its stages file
    Generate(Generate),
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) source: Source,
    /// The algorithm; auto, ddbd, ccg-alpha and dbc are exact
    #[arg(long, default_value = "auto", value_parser = method(), help_heading = "Solving")]
    pub(crate) method: Method,
    /// State the oracle of --method ccg with this constant; never a proof
    #[arg(long, value_name = "M", allow_negative_numbers = true, help_heading = "Solving")]
    pub(crate) big_m: Option<f64>,
    /// Begin from an earlier result's plan, and those of its scenarios that still lie in the set
    #[arg(long, value_name = "RESULT.json", help_heading = "Solving")]
    pub(crate) start: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) limits: Limits,
    #[command(flatten)]
    pub(crate) report: Report,
    /// Draw both bounds against time
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    #[arg(value_parser = PathBufValueParser::new().try_map(svg_path))]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The plan: a result file, names and values as JSON or CSV, or another solver's solution
    #[arg(long, value_name = "FILE")]
    pub(crate) first_stage: PathBuf,
    #[command(flatten)]
    pub(crate) source: Source,
    #[command(flatten)]
    pub(crate) limits: Limits,
    #[command(flatten)]
    pub(crate) report: Report,
}

#[derive(Args)]
pub(crate) struct Respond {
    /// The realised u: a result file's worst case, or any format that --first-stage takes
    #[arg(long, value_name = "FILE")]
    pub(crate) scenario: PathBuf,
    #[command(flatten)]
    pub(crate) plan: Check,
}

#[derive(Args)]
pub(crate) struct Mip {
    /// An LP or MPS file, which may be gzipped
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) limits: Limits,
    #[command(flatten)]
    pub(crate) report: Report,
}

// Where a two-stage problem comes from.
#[derive(Args, Clone)]
pub(crate) struct Source {
    /// An LP or MPS file, which may be gzipped
    pub(crate) model: PathBuf,
    /// Columns chosen once u is known; * and ? are wildcards; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Stages")]
    pub(crate) recourse: Vec<String>,
    /// Columns that are the uncertain parameters u; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Stages")]
    pub(crate) uncertain: Vec<String>,
    /// Rows that define the uncertainty set, so that all others must hold for every u; may be repeated; '' lists none
    /// [default: every row of uncertain columns alone]
    #[arg(long, value_name = "GLOB", help_heading = "Stages")]
    pub(crate) set_rows: Vec<String>,
    /// A TOML file with these lists [default: MODEL's stem with .stages.toml]
    #[arg(long, value_name = "FILE", help_heading = "Stages")]
    pub(crate) stages: Option<PathBuf>,
    /// The list of recourse columns and rows
    #[arg(long, value_name = "FILE", help_heading = "idol's format", requires_all = ["par", "unc"])]
    #[arg(conflicts_with_all = ["recourse", "uncertain", "set_rows", "stages"])]
    pub(crate) aux: Option<PathBuf>,
    /// How u moves right-hand sides, costs and coefficients
    #[arg(long, value_name = "FILE", help_heading = "idol's format", requires_all = ["aux", "unc"])]
    #[arg(conflicts_with_all = ["recourse", "uncertain", "set_rows", "stages"])]
    pub(crate) par: Option<PathBuf>,
    /// The uncertainty set, as an LP or MPS file
    #[arg(long, value_name = "FILE", help_heading = "idol's format", requires_all = ["aux", "par"])]
    #[arg(conflicts_with_all = ["recourse", "uncertain", "set_rows", "stages"])]
    pub(crate) unc: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct Limits {
    /// Stop once the relative gap between the bounds is this small
    #[arg(long, default_value = "1e-4", value_parser = non_negative, allow_negative_numbers = true)]
    pub(crate) gap: f64,
    /// Stop after this long, with the best proved result
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,
    /// Stop once the process holds this much memory, with the best proved result; in megabytes, or as 500M or 8G
    #[arg(long, value_name = "SIZE", value_parser = bytes, allow_negative_numbers = true)]
    pub(crate) memory_limit: Option<usize>,
    /// The most threads to use; 0 is one per core
    #[arg(long, value_name = "N", default_value = "0", value_parser = value_parser!(u16).range(..=MAX_THREADS))]
    #[arg(allow_negative_numbers = true)]
    pub(crate) threads: u16,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Report {
    /// Print the result as JSON instead of a summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Also write the result to a file: JSON, or its values to a .csv file; `adaro mip` also writes .sol
    #[arg(long, short, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Show no progress; warnings and errors still appear
    #[arg(long, short)]
    pub(crate) quiet: bool,
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| Method::ALL.iter().copied().find(|method| method.name() == name).ok_or("unknown method"))
}

fn svg_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("plots are SVG, so the name must end in .svg") }
}

fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| (0.0..f64::INFINITY).contains(value))
        .ok_or("expected a number of at least 0")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(non_negative(text)?).unwrap_or(Duration::MAX))
}

/// Units are powers of 1024, as they are to cluster schedulers.
fn bytes(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected megabytes, or a size such as 500M or 8G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = match text[number.len()..].to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => 1,
        "" | "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(EXPECTED),
    };
    Ok((non_negative(number.trim_end()).map_err(|_| EXPECTED)? * 1024_f64.powi(power)) as usize)
}

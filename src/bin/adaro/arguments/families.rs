//! The arguments of `adaro generate`, and the instance that they select.

use std::path::PathBuf;

use adaro::families::{Location, LotSizing, UnitCommitment};
use adaro::{Error, Problem};
use clap::{Args, Subcommand};

#[derive(Args)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families", disable_help_subcommand = true)]
pub(crate) struct Generate {
    #[command(subcommand)]
    family: Family,
    /// The model to write, as .lp or .mps and optionally .gz; - prints LP [default: the instance's name with .lp]
    #[arg(long, short, value_name = "FILE", global = true)]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Family {
    /// Open and size facilities, then ship to customers whose demand is uncertain
    #[command(allow_negative_numbers = true)]
    Location(LocationSettings),
    /// Stock locations, then move stock between them to meet uncertain demand
    #[command(allow_negative_numbers = true)]
    LotSizing(LotSizingSettings),
    /// Commit the generators of the IEEE 14-bus system, then dispatch them to uncertain loads
    #[command(allow_negative_numbers = true)]
    UnitCommitment(UnitCommitmentSettings),
}

#[derive(Args)]
struct LocationSettings {
    /// The number of facilities
    #[arg(long, visible_alias = "facilities", default_value_t = Location::default().facilities)]
    size: usize,
    /// The number of customers [default: the size]
    #[arg(long)]
    customers: Option<usize>,
    /// How many customers may be at their peak at once [default: half of them]
    #[arg(long)]
    budget: Option<f64>,
    /// The largest share by which a demand may rise
    #[arg(long, default_value_t = Location::default().swing)]
    swing: f64,
    /// Use Zeng and Zhao's costs, about a hundred times the paper's
    #[arg(long)]
    costly: bool,
    /// Selects the instance
    #[arg(long, default_value_t = Location::default().seed)]
    seed: u64,
}

#[derive(Args)]
struct LotSizingSettings {
    /// The number of locations
    #[arg(long, visible_alias = "locations", default_value_t = LotSizing::default().locations)]
    size: usize,
    /// How many locations may be at their peak at once [default: the square root of the size]
    #[arg(long)]
    budget: Option<f64>,
    /// The peak demand at one location
    #[arg(long, default_value_t = LotSizing::default().swing)]
    swing: f64,
    /// Selects the instance
    #[arg(long, default_value_t = LotSizing::default().seed)]
    seed: u64,
}

#[derive(Args)]
struct UnitCommitmentSettings {
    /// The number of hours
    #[arg(long, visible_alias = "hours", default_value_t = UnitCommitment::default().hours)]
    size: usize,
    /// How many loads may be off nominal in each hour [default: all]
    #[arg(long)]
    budget: Option<f64>,
    /// The share by which a load may move up or down
    #[arg(long, default_value_t = UnitCommitment::default().swing)]
    swing: f64,
    /// Multiplies the limits on ramping
    #[arg(long, default_value_t = UnitCommitment::default().ramp_factor)]
    ramp_factor: f64,
    /// What each line can carry, in MW
    #[arg(long, default_value_t = UnitCommitment::default().line_limit)]
    line_limit: f64,
    /// Has no effect, since this family's data are fixed
    #[arg(long)]
    seed: Option<u64>,
}

impl Generate {
    pub(crate) fn has_idle_seed(&self) -> bool {
        matches!(self.family, Family::UnitCommitment(UnitCommitmentSettings { seed: Some(_), .. }))
    }

    pub(crate) fn instance(&self) -> Result<Problem, Error> {
        match &self.family {
            Family::Location(settings) => {
                let mut family = Location::default();
                (family.facilities, family.customers) = (settings.size, settings.customers.unwrap_or(settings.size));
                (family.budget, family.swing) = (settings.budget, settings.swing);
                (family.costly, family.seed) = (settings.costly, settings.seed);
                family.generate()
            }
            Family::LotSizing(settings) => {
                let mut family = LotSizing::default();
                (family.locations, family.seed) = (settings.size, settings.seed);
                (family.budget, family.swing) = (settings.budget, settings.swing);
                family.generate()
            }
            Family::UnitCommitment(settings) => {
                let mut family = UnitCommitment::default();
                (family.hours, family.budget, family.swing) = (settings.size, settings.budget, settings.swing);
                (family.ramp_factor, family.line_limit) = (settings.ramp_factor, settings.line_limit);
                family.generate()
            }
        }
    }
}

//! Flags that several commands share.

use crate::limits::{Allowance, Clock};
use crate::surface::did_you_mean;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::time::Duration;
use whr_relations::Variation;
use whr_spec::{Condition, Printed, Reading, Waivers};

/// The environment variable that names the clock.
pub const CLOCK: &str = "WHR_CLOCK";

#[derive(clap::Args)]
pub struct Waive {
    /// Drop a side condition of the type system, such as `assign.pc`
    #[arg(long, value_name = "CONDITION", value_delimiter = ',', value_parser = condition)]
    waive: Vec<Condition>,
}

impl Waive {
    pub fn waivers(&self) -> Waivers {
        self.waive.iter().copied().collect()
    }
}

#[derive(clap::Args)]
pub struct AsPrinted {
    /// Read a place in the paper as printed, not as corrected
    #[arg(long, value_name = "FINDING", value_delimiter = ',', value_parser = findings())]
    printed: Vec<String>,
}

impl AsPrinted {
    pub fn reading(&self) -> Reading {
        let is_named =
            |place: &Printed| self.printed.iter().any(|name| name == "all" || name == place.name());
        Printed::ALL.iter().copied().filter(is_named).collect()
    }
}

#[derive(clap::Args)]
pub struct Strictly {
    /// Use the strict reading of the relation, in which a released function or reference hides no leak
    #[arg(long)]
    strict: bool,
}

impl Strictly {
    pub fn apply(&self, reading: Reading) -> Reading {
        if self.strict { reading.strict() } else { reading }
    }
}

/// Which relation is meant, and whether anything but that relation may answer.
#[derive(clap::Args)]
pub struct RelationFlags {
    #[command(flatten)]
    strictly: Strictly,
    /// Use a variation of the relation. It is literal unless the kernel knows it
    #[arg(long, value_name = "NAME", value_parser = variations(), conflicts_with = "strict")]
    variation: Option<Variation>,
    /// Play only the relation as it is written, which can refute and never proves
    #[arg(long)]
    pub literal: bool,
}

impl RelationFlags {
    pub fn apply(&self, reading: Reading) -> Reading {
        self.variation.map_or(self.strictly.apply(reading), |variation| variation.apply(reading))
    }
}

fn variations() -> impl TypedValueParser<Value = Variation> {
    PossibleValuesParser::new(Variation::all().map(Variation::name))
        .try_map(|name| Variation::named(&name).ok_or("no such variation"))
}

fn findings() -> PossibleValuesParser {
    PossibleValuesParser::new(Printed::ALL.iter().map(|place| place.name()).chain(["all"]))
}

pub fn condition(name: &str) -> Result<Condition, String> {
    Condition::ALL.iter().copied().find(|condition| condition.name() == name).ok_or_else(|| {
        let names = || Condition::ALL.iter().map(|condition| condition.name());
        let hint = did_you_mean(name, names()).unwrap_or_else(|| {
            format!("the conditions are {}", names().collect::<Vec<_>>().join(", "))
        });
        format!("no such side condition; {hint}")
    })
}

/// What `--seconds` is measured by.
pub fn clock() -> Result<Clock, String> {
    let name = std::env::var_os(CLOCK).unwrap_or_default();
    match &*name.to_string_lossy() {
        "" | "wall" => Ok(Clock::Wall),
        "work" => Ok(Clock::Work),
        other => Err(format!("expected `wall` or `work`, found `{other}`")),
    }
}

/// So many seconds by that clock. A bad name for one is refused before any command starts.
pub fn allowance(amount: Duration) -> Allowance {
    Allowance { clock: clock().unwrap_or(Clock::Wall), amount }
}

pub fn seconds(text: &str) -> Result<Allowance, String> {
    let parsed = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    parsed.map(allowance).ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}

//! `heatwatt validate`

use heatwatt_network::{Network, Regulation};

use crate::console::{self, count};
use crate::failure::Result;
use crate::flags::choice;
use crate::input::CaseArg;

const EXAMPLES: &str = "\
Examples:
  heatwatt validate town.toml
  heatwatt validate town.toml --regulation quality";

/// Report every fault of a case, without solving it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// The mode that the case is to be planned under
    #[arg(long, value_parser = choice!(Regulation), default_value_t)]
    regulation: Regulation,
}

pub fn run(args: Args) -> Result {
    let network = args.case.read_for(args.regulation)?;
    let warnings = match network.warnings().len() {
        0 => String::new(),
        number => format!(", with {}", count(number, "warning")),
    };
    console::print(&format!("{} is valid{warnings}: {}", args.case.path().display(), contents(&network)))
}

/// What the case holds, such as `24 periods, 6 buses, 11 lines`.
fn contents(network: &Network) -> String {
    let sizes = [
        (network.periods(), "period"),
        (network.buses().len(), "bus"),
        (network.lines().len(), "line"),
        (network.nodes().len(), "heat node"),
        (network.pipes().len(), "pipe"),
        (network.consumers().len(), "consumer"),
        (network.plants().len(), "plant"),
        (network.units().len(), "unit"),
    ];
    Vec::from_iter(sizes.into_iter().filter(|(size, _)| *size > 0).map(|(size, noun)| count(size, noun)))
        .join(", ")
}

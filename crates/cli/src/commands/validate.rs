//! `heatwatt validate`

use heatwatt_formats::Reading;
use heatwatt_network::{Axis, Network, Regulation};

use crate::console::{self, count};
use crate::failure::Result;
use crate::flags::choice;
use crate::input::StretchArg;

const EXAMPLES: &str = "\
Examples:
  heatwatt validate town.toml
  heatwatt validate town.toml --regulation quality";

/// Report every fault of a case, and what it takes from each file of profiles, without solving it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: StretchArg,
    /// The mode that the case is to be planned under
    #[arg(long, value_parser = choice!(Regulation), default_value_t)]
    regulation: Regulation,
}

pub fn run(args: Args) -> Result {
    let Reading { network, mut profiles, .. } = args.case.read_for(args.regulation)?;
    let warnings = match network.warnings().len() {
        0 => String::new(),
        number => format!(", with {}", count(number, "warning")),
    };
    let mut text = format!("{} is valid{warnings}: {}\n", args.case.path().display(), contents(&network));
    text.extend(horizon(&network));
    profiles.sort();
    text.extend(
        profiles.iter().map(|(name, account)| format!("profile {name}: {}\n", account.replace('\n', "\n  "))),
    );
    console::print(&text)
}

/// Where the periods are in real time, if the case says.
fn horizon(network: &Network) -> Option<String> {
    let horizon = &network.case().horizon;
    let axis = Axis::of(horizon).ok()??;
    let zone = horizon.timezone.as_ref().map_or(String::new(), |zone| format!(", in {zone}"));
    Some(format!("horizon: {} to {}{zone}\n", axis.stamp(axis.start), axis.stamp(axis.end())))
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

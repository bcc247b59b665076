//! `heatwatt simulate`

use std::path::PathBuf;

use heatwatt_formats::Reading;
use heatwatt_network::Faults;
use heatwatt_network::case::Series;
use heatwatt_physics::Settings;

use crate::destination::Claims;
use crate::earlier::FromArg;
use crate::failure::Result;
use crate::input::StretchArg;
use crate::outputs::OutputFlags;

const EXAMPLES: &str = "\
Examples:
  heatwatt simulate barry-island-day --supply-c 80 --drop-k 35
  heatwatt simulate town.toml --settings today.toml --html today.html

A state that breaks the case's limits is still a result: the summary names the limits, and the exit code is 0.";

/// Run the network on given settings, and price the result
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: StretchArg,
    #[command(flatten)]
    from: FromArg,
    /// Settings for single plants, consumers, valves and units (TOML); the flags below override its top keys
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// The plant that makes whatever heat the others do not [default: the largest whose output is not set]
    #[arg(long, value_name = "PLANT")]
    slack: Option<String>,
    /// The supply temperature of the plants [default: their supply_c]
    #[arg(long, value_name = "°C")]
    supply_c: Option<f64>,
    /// The temperature that consumers cool their water to [default: their return_min_c]
    #[arg(long, value_name = "°C")]
    return_c: Option<f64>,
    /// By how much consumers cool their water
    #[arg(long, value_name = "K", conflicts_with = "return_c")]
    drop_k: Option<f64>,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(args: Args) -> Result {
    let inputs = Vec::from_iter([args.case.path()].into_iter().chain(args.settings.as_deref()));
    let Reading { network, stretch, files, .. } = args.from.read(&args.case)?;
    let mut claims = Claims::reading_case(&inputs, &files);
    args.output.claim(&mut claims)?;
    let mut plan =
        heatwatt_physics::simulate(&network, &args.settings()?).map_err(|faults| args.locate(faults))?;
    plan.stretch = stretch;
    args.output.write(&claims, &network, &plan)?;
    args.output.show(&claims, || heatwatt_report::summary(&network, &plan))
}

impl Args {
    fn settings(&self) -> Result<Settings> {
        let from_file = self.settings.as_deref().map(heatwatt_formats::read_toml).transpose()?;
        let mut settings: Settings = from_file.unwrap_or_default();
        settings.slack = self.slack.clone().or(settings.slack);
        settings.supply_c = self.supply_c.map(Series::from).or(settings.supply_c);
        if self.return_c.or(self.drop_k).is_some() {
            (settings.return_c, settings.drop_k) =
                (self.return_c.map(Series::from), self.drop_k.map(Series::from));
        }
        Ok(settings)
    }

    /// Names the file that each fault is in: the case's tables are `heat.*`, and the settings' are plurals.
    fn locate(&self, faults: Faults) -> Faults {
        let (in_case, mut in_settings): (Vec<_>, Vec<_>) =
            faults.list.into_iter().partition(|fault| fault.place.table.starts_with("heat"));
        for fault in in_settings.iter_mut().filter(|fault| !fault.place.table.is_empty()) {
            fault.place.file = self.settings.as_ref().map(|path| path.display().to_string());
        }
        [self.case.locate(in_case.into()).list, in_settings].concat().into()
    }
}

//! `heatwatt init`

use clap::builder::{PossibleValuesParser, TypedValueParser};
use heatwatt_fixtures::Example;

use crate::console;
use crate::destination::{Claims, Destination};
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  heatwatt init barry-island-day
  heatwatt init barry-island-week --output town.toml";

/// Write a built-in example out as a case file to edit
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The example
    #[arg(value_name = "NAME", value_parser = example())]
    example: &'static Example,
    /// The file to write; - is standard output [default: NAME.toml]
    #[arg(long, short, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    output: Option<Destination>,
    /// Replace a file that exists
    #[arg(long)]
    force: bool,
}

fn example() -> impl TypedValueParser<Value = &'static Example> {
    let names = heatwatt_fixtures::EXAMPLES.iter().map(|example| example.name);
    PossibleValuesParser::new(names).try_map(|name| heatwatt_fixtures::find(&name).ok_or("no such example"))
}

pub fn run(Args { example, output, force }: Args) -> Result {
    let case = output.unwrap_or_else(|| Destination::File(format!("{}.toml", example.name).into()));
    Claims::reading(&[]).file("--output", Some(&case))?;
    let beside = case.path().map(|path| Destination::File(path.with_extension("settings.toml")));
    let files = Vec::from_iter([(case, example.toml)].into_iter().chain(beside.zip(example.settings)));
    files.iter().try_for_each(|(file, _)| file.vacant(force))?;
    for (file, text) in files {
        file.write(text)?;
        if let Some(path) = file.path() {
            console::say(format_args!("wrote {}", path.display()));
        }
    }
    Ok(())
}

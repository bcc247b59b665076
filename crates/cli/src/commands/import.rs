//! `heatwatt import`

use std::fs;
use std::path::{Path, PathBuf};

use crate::console;
use crate::destination::{Claims, Destination, with_suffix, write_file};
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  heatwatt import network.json --output town.toml
  heatwatt import dhnx-folder
  heatwatt import case118.m";

/// Turn a pandapipes network, a DHNx folder or a MATPOWER file into a case file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A pandapipes .json file, a folder of DHNx CSV files, or a MATPOWER .m or .mat file
    source: PathBuf,
    /// The file to write; - is standard output [default: the source's name with .toml, in this folder]
    #[arg(long, short, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    output: Option<Destination>,
    /// Replace a file that exists
    #[arg(long)]
    force: bool,
}

pub fn run(Args { source, output, force }: Args) -> Result {
    let name = Path::new(source.file_stem().unwrap_or("imported".as_ref()));
    let output = output.unwrap_or_else(|| Destination::File(with_suffix(name, ".toml")));
    Claims::reading(&[&source]).file("--output", Some(&output))?;
    output.vacant(force)?;
    let imported = heatwatt_formats::import(&source)?;
    output.write(&imported.toml)?;
    let lists = [
        ("Assumed", &imported.assumed),
        ("Left out", &imported.left_out),
        ("For you to supply", &imported.to_supply),
    ];
    let mut account = String::from_iter(lists.map(|(title, items)| section(title, items)));
    match output.path() {
        Some(path) => {
            if let Some(settings) = &imported.settings {
                account += &write_settings(path, settings, force)?;
            }
            account += &format!("Wrote {0}. Next: heatwatt validate {0}", path.display());
            console::print(&account)?;
        }
        None => console::say_part(&account),
    }
    Ok(())
}

/// Writes the settings beside the case, and says so. A file that its owner may have edited is left alone.
fn write_settings(case: &Path, settings: &str, force: bool) -> Result<String> {
    let path = case.with_extension("settings.toml");
    if !force && path.exists() && !fs::read(&path).is_ok_and(|found| found == settings.as_bytes()) {
        console::warn(format_args!("{} exists and is left as it is; --force replaces it", path.display()));
        return Ok(String::new());
    }
    write_file(&path, settings)?;
    let (case, path) = (case.display(), path.display());
    Ok(format!(
        "Wrote {path}. With units in the case, this runs it as its source does:\n  heatwatt simulate {case} --settings {path}\n"
    ))
}

fn section(title: &str, items: &[String]) -> String {
    let lines = String::from_iter(items.iter().map(|item| format!("  - {item}\n")));
    if items.is_empty() { lines } else { format!("{title}:\n{lines}\n") }
}

//! The equivalents of Tables III and IV of Deng et al.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread;

use anyhow::Result;

use crate::shell;

const TABLES: [(&str, &str); 2] = [("table-3", "bus6-node8"), ("table-4", "bus118-node33")];

/// Compare all methods on the paper's two sizes, and write the tables as Markdown and CSV
#[derive(clap::Args)]
pub struct Args {
    /// Run the cases one at a time, for clean timings
    #[arg(long)]
    serial: bool,
}

pub fn run(args: Args) -> Result<()> {
    let (heatwatt, dir) = (shell::heatwatt()?, shell::out_dir("compare")?);
    let table = |(name, case)| tabulate(&heatwatt, case, &dir.join(name));
    let tables = if args.serial {
        TABLES.map(table)
    } else {
        thread::scope(|scope| {
            let workers = TABLES.map(|entry| scope.spawn(move || table(entry)));
            workers.map(|worker| worker.join().expect("a comparison does not panic"))
        })
    };
    for ((_, case), table) in TABLES.iter().zip(tables) {
        println!("## {case}\n\n{}", table?);
    }
    eprintln!("wrote Markdown and CSV to {}", dir.display());
    Ok(())
}

/// Writes `comparison.md` and `comparison.csv` to `folder`, and returns the Markdown.
fn tabulate(heatwatt: &Path, case: &str, folder: &Path) -> Result<String> {
    fs::create_dir_all(folder)?;
    let markdown = folder.join("comparison.md");
    let mut command = Command::new(heatwatt);
    command.args(["compare", case, "--markdown"]).arg(&markdown).arg("--csv").arg(folder);
    shell::output(&mut command)?;
    Ok(fs::read_to_string(markdown)?)
}

//! `heatwatt completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Result;
use crate::{Cli, console};

const EXAMPLES: &str = "\
Examples:
  heatwatt completions bash > ~/.local/share/bash-completion/completions/heatwatt
  heatwatt completions fish > ~/.config/fish/completions/heatwatt.fish";

/// Print a script that completes commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Your shell
    shell: Shell,
}

pub fn run(args: Args) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "heatwatt", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}

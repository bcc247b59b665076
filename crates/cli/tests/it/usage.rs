//! Help, and the refusal of flags that make no sense.

use crate::common::Folder;

#[test]
fn every_command_has_help_with_examples() {
    let folder = Folder::new();
    let help = folder.run("--help").out;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands = Vec::from_iter(listed.filter_map(|line| line.split_whitespace().next()));
    assert!(commands.contains(&"solve"));
    for command in commands.into_iter().filter(|command| *command != "help") {
        folder.run(&format!("{command} --help")).prints(&["Examples:", &format!("\n  heatwatt {command}")]);
    }
    folder.exits(2, "").says(&["Usage"]);
}

#[test]
fn completions_know_the_flags_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::new().run(&format!("completions {shell}")).prints(&["time-limit", "mccormick"]);
    }
}

#[test]
fn a_flag_that_the_method_would_ignore_is_refused() {
    for (flags, remedy) in [
        ("--gap 1e-5", "--method global"),
        ("--method global --partitions 2", "--method piecewise"),
        ("--delta 0.01", "--method tightened"),
        ("--method none --iterations 2", "--method tightened"),
        ("--method piecewise --epsilons 0.5", "--method tightened"),
        ("--as-printed", "--method tightened"),
        ("--method mccormick --trace", "--method tightened"),
        ("--overlap 2", "--window"),
        ("--resume", "--window"),
    ] {
        Folder::new().exits(2, &format!("solve bus6-node8 {flags}")).says(&[remedy]);
    }
}

#[test]
fn a_value_out_of_range_is_refused() {
    let folder = Folder::new();
    for line in [
        "solve bus6-node8 --method fastest",
        "solve bus6-node8 --method global --gap NaN",
        "solve bus6-node8 --method global --gap -1",
        "solve bus6-node8 --time-limit -5",
        "solve bus6-node8 --time-limit NaN",
        "solve bus6-node8 --threads 0",
        "solve bus6-node8 --window 0",
        "solve bus6-node8 --window 4 --overlap 4",
        "solve bus6-node8 --method tightened --epsilons geometric:big",
        "export bus6-node8 --periods 0",
        "export bus6-node8 --periods 6-2",
        "simulate barry-island-day --supply-c NaN",
    ] {
        folder.exits(2, line).says(&["error: "]);
    }
    assert!(folder.names().is_empty());
}

//! Ctrl-C, terminals and closed pipes.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::Child;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::common::{Folder, Printed};
use crate::rolling::{CHECKPOINT, SOLVE, UNDISTURBED, week};

fn press_ctrl_c(child: &Child) {
    kill(Pid::from_raw(child.id().try_into().unwrap()), Signal::SIGINT).unwrap();
}

/// Starts a command with its standard error on a terminal, and returns once that shows `awaited`.
fn start_on_terminal(folder: &Folder, line: &str, awaited: &str) -> (Child, BufReader<File>) {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let child = folder.command(line).env("TERM", "xterm").stderr(terminal.slave).spawn().unwrap();
    let mut screen = BufReader::new(File::from(terminal.master));
    let mut drawn = (&mut screen).split(b'\r').map_while(Result::ok);
    assert!(
        drawn.any(|line| String::from_utf8_lossy(&line).contains(awaited)),
        "{line} never showed {awaited}"
    );
    (child, screen)
}

#[test]
fn ctrl_c_returns_the_best_plan_and_bound_so_far() {
    let folder = Folder::new();
    let endless =
        "solve barry-island-day --method global --gap 0 --time-limit 300 --threads 1 --json plan.json";
    let (child, _screen) = start_on_terminal(&folder, endless, ", gap ");
    press_ctrl_c(&child);
    Printed::of(child.wait_with_output().unwrap(), 0);
    let plan = folder.json("plan.json");
    assert_eq!(plan["feasible"], true);
    assert!(plan["gap"].as_f64().unwrap() < 5e-3);
}

#[test]
fn a_second_ctrl_c_quits() {
    // Nothing reads the named pipe, so the command cannot end by itself.
    let folder = Folder::new();
    nix::unistd::mkfifo(&folder.path("unread"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let line = "solve barry-island-day --method global --gap 0 --time-limit 300 --threads 1 --json unread";
    let (mut child, _screen) = start_on_terminal(&folder, line, ", gap ");
    while child.try_wait().unwrap().is_none() {
        press_ctrl_c(&child);
        std::thread::sleep(std::time::Duration::from_millis(200));
    }
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn an_interrupted_rolling_run_resumes_to_the_same_plan() {
    let folder = week();
    let child = folder.start_rolling(SOLVE, CHECKPOINT);
    press_ctrl_c(&child);
    Printed::of(child.wait_with_output().unwrap(), 4).says(&["add --resume"]);
    folder.run(&format!("{SOLVE} --resume"));
    assert!(folder.read("plan.json") == *UNDISTURBED);
}

#[test]
fn a_closed_pipe_is_no_error_and_files_are_still_written() {
    let folder = Folder::new();
    for line in
        ["examples", "schema", "completions bash", "solve barry-island-peak --json - --html page.html"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert!(status.success(), "{line}: {status}");
    }
    assert_eq!(folder.names(), ["page.html"]);
}

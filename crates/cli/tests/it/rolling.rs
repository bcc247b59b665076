//! A rolling horizon, killed and resumed.

use std::sync::LazyLock;

use crate::common::Folder;

pub const SOLVE: &str = "solve week.toml --window 8 --overlap 4 --threads 1 --json plan.json";
pub const CHECKPOINT: &str = "plan.json.checkpoint";

/// The plan of a run that nothing disturbed.
pub static UNDISTURBED: LazyLock<String> = LazyLock::new(|| {
    let folder = week();
    folder.run(SOLVE);
    assert_eq!(folder.names(), ["plan.json", "week.toml"]);
    assert_eq!(folder.json("plan.json")["feasible"], true);
    folder.read("plan.json")
});

pub fn week() -> Folder {
    Folder::with("week.toml", heatwatt_fixtures::find("barry-island-week").unwrap().toml)
}

fn killed() -> Folder {
    let folder = week();
    let mut child = folder.start_rolling(SOLVE, CHECKPOINT);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.names(), [CHECKPOINT, "week.toml"]);
    folder
}

#[test]
fn a_killed_run_resumes_to_the_same_plan() {
    let folder = killed();
    let windows = folder.read(CHECKPOINT).matches('\n').count() - 1;
    let resume = SOLVE.replace("--threads 1", "--resume");
    folder.run(&resume).says(&[&format!("resuming after {windows} finished windows")]);
    assert!(folder.read("plan.json") == *UNDISTURBED);
    assert_eq!(folder.names(), ["plan.json", "week.toml"]);
}

#[test]
fn a_torn_window_is_planned_again() {
    let folder = killed();
    let stored = folder.read(CHECKPOINT);
    let whole: String = stored.split_inclusive('\n').take(2).collect();
    folder.write(CHECKPOINT, &stored[..whole.len() + 100]);
    let resume = format!("{SOLVE} --resume");
    let mut child = folder.start_rolling(&resume, CHECKPOINT);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(folder.read(CHECKPOINT).lines().take(3).eq(stored.lines().take(3)));
    folder.run(&resume);
    assert!(folder.read("plan.json") == *UNDISTURBED);
}

#[test]
fn a_changed_case_or_changed_flags_are_refused() {
    let folder = killed();
    let (stored, case) = (folder.read(CHECKPOINT), folder.read("week.toml"));
    folder.exits(2, &format!("{SOLVE} --resume --method local")).says(&["--method certified", "--window 8"]);
    folder.write("week.toml", &case.replace("capacity_mwh = 4.0", "capacity_mwh = 4.5"));
    folder.exits(2, &format!("{SOLVE} --resume")).says(&["the case has changed"]);
    assert!(folder.read(CHECKPOINT) == stored);
    folder.write("week.toml", &format!("# A comment changes nothing.\n{case}"));
    folder.exits(4, &format!("{SOLVE} --resume --time-limit 0")).says(&["resuming", "add --resume"]);
}

#[test]
fn a_fresh_run_moves_a_stopped_one_aside() {
    let folder = killed();
    let stored = folder.read(CHECKPOINT);
    folder.exits(4, &format!("{SOLVE} --time-limit 0")).says(&["plan.json.checkpoint.old"]);
    assert!(folder.read("plan.json.checkpoint.old") == stored);
}

#[test]
fn a_checkpoint_in_use_or_another_file_is_left_alone() {
    let folder = Folder::with("notes.txt", "mine\n");
    let line = "solve bus6-node8 --window 12 --checkpoint notes.txt";
    folder.exits(2, line).says(&["not a heatwatt checkpoint"]);
    let held = std::fs::File::open(folder.path("notes.txt")).unwrap();
    held.lock().unwrap();
    folder.exits(2, line).says(&["another run"]);
    drop(held);
    assert_eq!(folder.read("notes.txt"), "mine\n");
}

#[test]
fn resume_with_nothing_to_resume_starts_afresh() {
    let folder = Folder::new();
    folder.run("solve bus6-node8 --window 12 --resume").says(&["nothing to resume"]);
    assert!(folder.names().is_empty());
}

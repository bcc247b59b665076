//! Checkpoints that another release, or another run, wrote.

use serde_json::Value;

use crate::common::Folder;
use crate::rolling::{CHECKPOINT, SOLVE, week};

/// A stopped run, with its fingerprint and its first window edited.
fn stopped(edit: impl FnOnce(&mut Value, &mut Value)) -> Folder {
    let folder = week();
    let mut child = folder.start_rolling(SOLVE, CHECKPOINT);
    child.kill().unwrap();
    child.wait().unwrap();
    let stored = folder.read(CHECKPOINT);
    let mut lines = stored.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let (mut fingerprint, mut window) = (lines.next().unwrap(), lines.next().unwrap());
    edit(&mut fingerprint, &mut window);
    folder.write(CHECKPOINT, &format!("{fingerprint}\n{window}\n"));
    folder
}

#[test]
fn the_first_release_s_windows_are_kept_and_its_bounds_are_not() {
    let folder = stopped(|fingerprint, _| _ = fingerprint.as_object_mut().unwrap().remove("proofs").unwrap());
    folder.run(&format!("{SOLVE} --resume")).says(&["resuming after 1 finished window", "no bound"]);
    let plan = folder.json("plan.json");
    assert_eq!((&plan["feasible"], &plan["lower_bound"]), (&true.into(), &Value::Null));
}

#[test]
fn windows_of_another_shape_are_refused_and_kept() {
    let folder = stopped(|_, window| window["snapshots"] = "elsewhere".into());
    let stored = folder.read(CHECKPOINT);
    folder.exits(2, &format!("{SOLVE} --resume")).says(&[CHECKPOINT, "another release"]);
    assert!(folder.read(CHECKPOINT) == stored);
}

#[test]
fn a_run_from_another_state_is_not_resumed() {
    let folder = stopped(|fingerprint, _| assert_eq!(fingerprint.get("initial"), None));
    folder.run("simulate week.toml --periods 2 --json earlier.json");
    folder.exits(2, &format!("{SOLVE} --resume --from earlier.json")).says(&["written without --from"]);
}

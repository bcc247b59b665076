//! Where results go.

use crate::common::{Folder, TWO_BUSES, assert_contains};

#[test]
fn report_gives_what_solve_gave() {
    let folder = Folder::new();
    let printed = folder.run("solve bus6-node8 --quiet --json plan.json --html solved.html --csv a/b");
    assert_eq!(printed.out + &printed.err, "");
    folder.run("report bus6-node8 plan.json").says(&["plan.html"]);
    assert!(folder.read("plan.html") == folder.read("solved.html"));
    folder.run("report bus6-node8 plan.json --csv c");
    assert_eq!(folder.read("c/units.csv"), folder.read("a/b/units.csv"));
    assert_contains(&folder.read("c/units.csv"), &["peak-boiler"]);
}

#[test]
fn the_summary_makes_way_for_a_file_on_standard_output() {
    let printed = Folder::with("grid.toml", TWO_BUSES).run("solve grid.toml --json -");
    assert_eq!(printed.json()["case"], "two-buses");
    printed.says(&["two-buses"]);
}

#[test]
fn a_bad_output_path_is_refused_before_solving() {
    // The case is infeasible, so a solve would exit 3.
    let case = TWO_BUSES.replace("load_mw = 50.0", "load_mw = 150.0");
    let folder = Folder::with("grid.toml", &case);
    for (flags, problem) in [
        ("--json absent/plan.json", "no folder absent"),
        ("--html .", "is a folder"),
        ("--json new/", "is a folder"),
        ("--csv grid.toml/tables", "not a folder"),
        ("--csv -", "folder"),
        ("--json ./grid.toml", "an input"),
        ("--json plan --html ./plan", "taken by --json"),
        ("--json - --html -", "standard output"),
        ("--window 1 --json plan --checkpoint plan", "taken by --json"),
    ] {
        folder.exits(2, &format!("solve grid.toml {flags}")).says(&[problem]);
    }
    assert_eq!(folder.names(), ["grid.toml"]);
    assert_eq!(folder.read("grid.toml"), case);
}

#[test]
fn no_output_replaces_a_file_that_the_case_names() {
    let rows = "id,from,to,reactance_pu\nab,a,b,0.1\n";
    let case = TWO_BUSES.split("line = ").next().unwrap().to_owned() + "line = 'lines.csv'";
    let folder = Folder::with("grid.toml", &case);
    folder.write("lines.csv", rows);
    folder.run("solve grid.toml --json plan.json");
    for command in [
        "solve grid.toml --json lines.csv",
        "solve grid.toml --csv .",
        "simulate grid.toml --csv .",
        "report grid.toml plan.json --csv .",
        "compare grid.toml --markdown lines.csv",
        "export grid.toml --output lines.csv",
    ] {
        folder.exits(2, command).says(&["lines.csv", "an input"]);
        assert_eq!(folder.read("lines.csv"), rows);
    }
}

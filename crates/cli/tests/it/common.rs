//! An empty folder to run the command in.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_heatwatt");

/// The line carries 30 MW at 10 and the dear unit makes the other 20 MW at 50, so an hour costs 1,300.
pub const TWO_BUSES: &str = r#"
format = 1
name = "two-buses"
horizon = { periods = 1 }
thermal = [
  { id = "cheap", bus = "a", p_max_mw = 100.0, cost = { p = 10.0 } },
  { id = "dear", bus = "b", p_max_mw = 100.0, cost = { p = 50.0 } },
]

[power]
bus = [{ id = "a" }, { id = "b", load_mw = 50.0 }]
line = [{ id = "ab", from = "a", to = "b", reactance_pu = 0.1, limit_mw = 30.0 }]
"#;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, text: &str) -> Self {
        let folder = Self::new();
        folder.write(name, text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    /// `heatwatt` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Printed {
        Printed::of(self.command(line).output().unwrap(), code)
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Printed {
        self.exits(0, line)
    }

    /// Starts a rolling solve, and returns once `checkpoint` holds two windows.
    pub fn start_rolling(&self, line: &str, checkpoint: &str) -> Child {
        let mut child = self.command(line).spawn().unwrap();
        let began = Instant::now();
        while fs::read_to_string(self.path(checkpoint)).unwrap_or_default().matches('\n').count() < 3 {
            assert!(child.try_wait().unwrap().is_none(), "{line} ended before it could be stopped");
            assert!(began.elapsed() < Duration::from_secs(300), "{line} writes no checkpoint");
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    }
}

pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Printed {
    #[track_caller]
    pub fn of(output: Output, code: i32) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{out}\n{err}");
        Self { out, err }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    pub fn prints(&self, parts: &[&str]) -> &Self {
        assert_contains(&self.out, parts);
        self
    }

    #[track_caller]
    pub fn says(&self, parts: &[&str]) -> &Self {
        assert_contains(&self.err, parts);
        self
    }
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[track_caller]
pub fn assert_close(value: &Value, expected: f64, share: f64) {
    assert!(
        (value.as_f64().unwrap() - expected).abs() <= share * expected.abs(),
        "{value} is not {expected}"
    );
}

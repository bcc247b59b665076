//! A release, taken from git's history.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

pub struct Release {
    /// Its files.
    pub root: PathBuf,
}

impl Release {
    /// The files are kept between runs, and with them what was built from them.
    pub fn unpack(name: &str) -> Result<Self> {
        let git = || {
            let mut git = Command::new("git");
            git.current_dir(shell::root());
            git
        };
        let commit = shell::output(git().args(["rev-parse", "--verify", &format!("{name}^{{commit}}")]))
            .with_context(|| {
                format!("{name} is not in this clone; `git fetch --unshallow` gets the history")
            })?;
        let out = shell::out_dir("compat")?;
        let root = out.join(commit.trim());
        if !root.exists() {
            let scratch = tempfile::tempdir_in(&out)?;
            let (archive, files) = (scratch.path().join("release.tar"), scratch.path().join("files"));
            fs::create_dir(&files)?;
            shell::run(git().args(["archive", commit.trim(), "--output"]).arg(&archive))?;
            shell::run(Command::new("tar").arg("-xf").arg(archive).arg("-C").arg(&files))?;
            fs::rename(files, &root)?;
        }
        Ok(Self { root })
    }

    /// Its build folder. Cargo tells crates apart by their paths inside a workspace, so it would take
    /// today's for the release's if they shared one.
    pub fn target_dir(&self) -> PathBuf {
        self.root.join("target")
    }

    /// Its `heatwatt`, freshly built, or the binary that `HEATWATT_RELEASED_BIN` names.
    pub fn heatwatt(&self) -> Result<PathBuf> {
        if let Some(binary) = env::var_os("HEATWATT_RELEASED_BIN") {
            return Ok(binary.into());
        }
        let mut build = shell::cargo();
        build.args(["build", "--quiet", "--locked", "--package", "heatwatt", "--target-dir"]);
        shell::run(build.arg(self.target_dir()).env("CARGO_INCREMENTAL", "0").current_dir(&self.root))?;
        Ok(self.target_dir().join(format!("debug/heatwatt{EXE_SUFFIX}")))
    }

    pub fn targets(&self) -> Result<Vec<Target>> {
        let text = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_owned();
        let mut targets = Vec::new();
        for package in items(&metadata(&self.root, &["--no-deps"])?["packages"]) {
            targets.extend(items(&package["targets"]).iter().map(|target| Target {
                package: text(&package["name"]),
                name: text(&target["name"]),
                kind: text(&target["kind"][0]),
                source: text(&target["src_path"]).into(),
                folder: Path::new(&text(&package["manifest_path"])).with_file_name(""),
            }));
        }
        Ok(targets)
    }
}

/// What `cargo metadata` says of the workspace at `root`.
pub fn metadata(root: &Path, flags: &[&str]) -> Result<serde_json::Value> {
    let mut cargo = shell::cargo();
    cargo.args(["metadata", "--format-version=1"]).args(flags).current_dir(root);
    Ok(serde_json::from_str(&shell::output(&mut cargo)?)?)
}

/// One library, binary, example, test or benchmark.
pub struct Target {
    pub package: String,
    pub name: String,
    pub kind: String,
    pub source: PathBuf,
    /// The folder of its package.
    pub folder: PathBuf,
}

/// The items of a JSON array; none of anything else.
pub fn items(array: &serde_json::Value) -> &[serde_json::Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

//! The release's own programs, against today's crates, command and Python package.

use std::collections::{BTreeMap, BTreeSet};
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::release::{self, Release, Target, items};
use crate::{shell, venv};

/// cargo-semver-checks does not compare types, and the compiler does: the release's programs call
/// nearly every public item.
pub fn rust(release: &Release) -> Result<()> {
    let (crates, mut examples) = (Crates::build()?, 0);
    for target in
        release.targets()?.iter().filter(|target| ["bin", "test", "example"].contains(&&*target.kind))
    {
        if target.kind == "example" {
            let printed = shell::output(&mut Command::new(crates.link(target, Path::new(""))?))?;
            ensure!(!printed.is_empty(), "the example {} prints nothing", target.name);
            examples += 1;
        } else {
            let mut rustc = crates.rustc(target, Path::new(""));
            rustc.arg("--emit=metadata").arg("--out-dir").arg(shell::out_dir("compat/programs")?);
            compile(&mut rustc, target)?;
        }
    }
    ensure!(examples > 0, "the release has no examples");
    Ok(())
}

/// The release's own test runs the code blocks of its pages.
pub fn manual(release: &Release) -> Result<()> {
    let today = shell::heatwatt()?;
    let targets = release.targets()?;
    let tests = targets.iter().find(|target| target.package == "heatwatt" && target.kind == "test");
    let tests = Crates::build()?.link(tests.context("the release's command has no tests")?, &today)?;
    let pages = ["manual::every_block_runs", "manual::every_slow_block_runs"];
    let output = Command::new(tests).args(["--include-ignored", "--exact"]).args(pages).output()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    ensure!(output.status.success() && printed.contains(" 2 passed"), "{printed}");

    let (before, now) = (flags(&release.heatwatt()?)?, flags(&today)?);
    ensure!(!before.is_empty(), "the release's completions name no flags");
    let gone = Vec::from_iter(before.difference(&now));
    ensure!(gone.is_empty(), "these flags are gone: {gone:?}");
    Ok(())
}

/// Each subcommand's flags, long and short, as its completions for fish list them.
fn flags(heatwatt: &Path) -> Result<BTreeSet<String>> {
    let script = shell::output(Command::new(heatwatt).args(["completions", "fish"]))?;
    let mut flags = BTreeSet::new();
    for line in script.lines() {
        let Some((_, rest)) = line.split_once("_using_subcommand ") else { continue };
        let Some((subcommand, rest)) = rest.split_once('"') else { continue };
        let words = Vec::from_iter(rest.split_whitespace().take_while(|word| *word != "-d"));
        let named = words.windows(2).filter(|pair| ["-l", "-s"].contains(&pair[0]));
        flags.extend(named.map(|pair| format!("{subcommand}: {}", pair[1])));
    }
    Ok(flags)
}

pub fn python(release: &Release) -> Result<()> {
    let mut maturin = venv::python(&["maturin", "pytest", "pandas", "distributed"])?;
    let python = PathBuf::from(maturin.get_program());
    let environment = python.ancestors().nth(2).context("the interpreter is in no environment")?;
    maturin.args(["-m", "maturin", "develop", "--quiet"]).env("VIRTUAL_ENV", environment);
    shell::run(maturin.current_dir(shell::root().join("crates/python")))?;
    let mut pytest = Command::new(&python);
    shell::run(pytest.args(["-m", "pytest", "--quiet"]).current_dir(release.root.join("crates/python")))
}

/// Today's crates and their direct dependencies, as `cargo test --workspace` leaves them compiled.
struct Crates(BTreeMap<String, PathBuf>);

impl Crates {
    fn build() -> Result<Self> {
        let mut cargo = shell::cargo();
        cargo.args([
            "test",
            "--quiet",
            "--workspace",
            "--no-run",
            "--message-format=json-render-diagnostics",
        ]);
        let messages = shell::output(&mut cargo)?;
        let workspace = release::metadata(shell::root(), &[])?;
        let members = items(&workspace["workspace_members"]);
        let nodes = items(&workspace["resolve"]["nodes"]).iter().filter(|node| members.contains(&node["id"]));
        let wanted = Vec::from_iter(nodes.flat_map(|node| items(&node["dependencies"])).chain(members));
        let mut crates = BTreeMap::new();
        for line in messages.lines() {
            let message: Value = serde_json::from_str(line)?;
            let mut files = items(&message["filenames"]).iter().filter_map(Value::as_str);
            if let Some(library) = files.find(|file| file.ends_with(".rlib"))
                && let Some(name) = message["target"]["name"].as_str()
                && wanted.contains(&&message["package_id"])
            {
                crates.insert(name.to_owned(), library.into());
            }
        }
        Ok(Self(crates))
    }

    /// The compiler, set up as cargo would for a target whose tests run `heatwatt`.
    fn rustc(&self, target: &Target, heatwatt: &Path) -> Command {
        let mut rustc = Command::new("rustc");
        rustc.arg(&target.source).args(["--edition=2024", "--cap-lints=allow"]);
        rustc.arg(format!("--crate-name={}", target.name.replace('-', "_")));
        rustc.args((target.kind == "test").then_some("--test"));
        rustc.arg(format!("-Ldependency={}", shell::target_dir().join("debug/deps").display()));
        rustc.args(self.0.iter().map(|(name, file)| format!("--extern={name}={}", file.display())));
        rustc.env("CARGO_MANIFEST_DIR", &target.folder).env("CARGO_PKG_NAME", &target.package);
        rustc.env("CARGO_PKG_VERSION", env!("CARGO_PKG_VERSION")).env("CARGO_PKG_DESCRIPTION", "");
        rustc.env("CARGO_BIN_EXE_heatwatt", heatwatt);
        rustc
    }

    /// Builds a program, and returns its path.
    fn link(&self, target: &Target, heatwatt: &Path) -> Result<PathBuf> {
        let program = shell::out_dir("compat/programs")?.join(format!("{}{EXE_SUFFIX}", target.name));
        compile(self.rustc(target, heatwatt).arg("-o").arg(&program), target)?;
        Ok(program)
    }
}

fn compile(rustc: &mut Command, target: &Target) -> Result<()> {
    ensure!(rustc.status()?.success(), "{} no longer compiles", target.source.display());
    Ok(())
}

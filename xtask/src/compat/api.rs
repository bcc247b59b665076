//! The public items of the library crates, compared by cargo-semver-checks.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::release::{Release, Target};
use crate::shell;

/// What cargo-semver-checks itself asks of rustdoc. Left to do so, it compiles the dependencies anew for
/// each crate and each side.
const AS_JSON: &str = "-Z unstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";

pub fn check(release: &Release) -> Result<()> {
    shell::output(shell::cargo().args(["semver-checks", "--version"]))
        .context("install it with `cargo install --locked cargo-semver-checks`")?;
    let mut libraries = release.targets()?;
    libraries.retain(|target| target.kind == "lib");
    let released = describe(&release.root, &libraries, "released")?;
    let today = describe(shell::root(), &libraries, "today")?;
    let mut broken = Vec::new();
    for library in &libraries {
        println!("{}", library.package);
        let mut compare = shell::cargo();
        // Whatever the version numbers say, only additions are allowed.
        compare.args(["semver-checks", "--release-type=minor"]);
        compare.arg("--baseline-rustdoc").arg(released.join(json_name(library)));
        compare.arg("--current-rustdoc").arg(today.join(json_name(library)));
        if shell::run(&mut compare).is_err() {
            broken.push(&library.package);
        }
    }
    ensure!(broken.is_empty(), "the public items of {broken:?} have changed");
    Ok(())
}

fn json_name(library: &Target) -> String {
    format!("{}.json", library.name)
}

/// Writes rustdoc's JSON for the libraries of the workspace at `root`, and returns its folder.
fn describe(root: &Path, libraries: &[Target], side: &str) -> Result<PathBuf> {
    let (build, out) = (shell::out_dir("compat/api/build")?, shell::out_dir(&format!("compat/api/{side}"))?);
    let cargo = |words: &[&str]| {
        let mut cargo = shell::cargo();
        cargo.args(words).arg("--quiet").arg("--target-dir").arg(&build).current_dir(root);
        cargo.args(libraries.iter().map(|library| format!("--package={}", library.package)));
        shell::run(cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", AS_JSON))
    };
    // The two sides share their dependencies, and must not share their own crates.
    cargo(&["clean"])?;
    cargo(&["doc", "--lib", "--no-deps"])?;
    for name in libraries.iter().map(json_name) {
        fs::rename(build.join("doc").join(&name), out.join(&name))
            .with_context(|| format!("rustdoc wrote no {name}"))?;
    }
    Ok(out)
}

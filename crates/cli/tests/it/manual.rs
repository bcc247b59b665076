//! Runs the code blocks of README.md and of every page in docs/.
//!
//! A page's blocks run in order in one empty folder, with `heatwatt` on the path. The words after the
//! opening fence say what becomes of a block:
//!
//! | fence | what is done |
//! |---|---|
//! | `sh` | Run by `sh -e`; must exit 0, or N with `exit=N`. `cargo run --release --` runs as `heatwatt`. |
//! | `sh slow` | The same, but only under `cargo test -- --ignored`, which `.ci/run` does on a release build. |
//! | `sh manual` | Not run: it installs, builds or measures, or needs files that the page does not make. |
//! | any, with `file=NAME` | Written to that file. |
//! | `toml` | Must parse; with a line `format = 1` and no `file=`, must pass `heatwatt validate`. |
//! | `python` | Run by the tests of `crates/python`. |
//! | `rust` | Run as a doctest of `xtask`. |
//! | any other language | Only shown. |

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{BINARY, Folder};

struct Block {
    place: String,
    words: Vec<String>,
    code: String,
}

impl Block {
    fn is(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    fn value(&self, key: &str) -> Option<&str> {
        self.words.iter().find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = docs.chain([root().join("README.md")]);
    all.filter(|page| page.is_file() && page.extension().is_some_and(|extension| extension == "md")).collect()
}

/// A page's prose, and its blocks.
fn read(page: &Path) -> (String, Vec<Block>) {
    let (mut prose, mut blocks) = (String::new(), Vec::new());
    let text = fs::read_to_string(page).unwrap();
    let mut lines = text.split_inclusive('\n').zip(1..);
    while let Some((line, number)) = lines.next() {
        let Some((indent, words)) = line.split_once("```").filter(|(before, _)| before.trim().is_empty())
        else {
            prose += line;
            continue;
        };
        let inside = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
        blocks.push(Block {
            place: format!("{}:{number}", page.file_name().unwrap().display()),
            words: words.split_whitespace().map(String::from).collect(),
            code: inside.map(|line| line.strip_prefix(indent).unwrap_or(line)).collect(),
        });
    }
    (prose, blocks)
}

fn shell(folder: &Folder, block: &Block, script: &str) -> Result<(), String> {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let script = script.replace("cargo run --release --", "heatwatt");
    let output =
        Command::new("sh").args(["-ec", &script]).env("PATH", path).current_dir(folder.path("")).output();
    let output = output.unwrap();
    let expected = block.value("exit").map_or(0, |code| code.parse().unwrap());
    if output.status.code() == Some(expected) {
        return Ok(());
    }
    Err(format!("{}\n{script}{}", output.status, String::from_utf8_lossy(&output.stderr)))
}

fn run(folder: &Folder, block: &Block, slow: bool) -> Result<(), String> {
    let language = block.words.first().ok_or("the fence names no language")?;
    if let Some(name) = block.value("file") {
        folder.write(name, &block.code);
        return Ok(());
    }
    match language.as_str() {
        "sh" if block.is("manual") || block.is("slow") && !slow => Ok(()),
        "sh" => shell(folder, block, &block.code),
        "bash" | "shell" | "console" => Err("write the fence as sh, so that it is run".into()),
        "toml" if block.code.lines().any(|line| line.starts_with("format = 1")) => {
            folder.write("shown.toml", &block.code);
            shell(folder, block, "heatwatt validate shown.toml\n")
        }
        "toml" => block.code.parse::<toml::Table>().map(drop).map_err(|error| error.to_string()),
        _ => Ok(()),
    }
}

fn run_pages(slow: bool) {
    let mut failures = Vec::new();
    for page in pages() {
        let (folder, (_, blocks)) = (Folder::new(), read(&page));
        if !slow || blocks.iter().any(|block| block.is("slow")) {
            let failure =
                |block| run(&folder, block, slow).err().map(|why| format!("{}: {why}", block.place));
            failures.extend(blocks.iter().find_map(failure));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_block_runs() {
    run_pages(false);
}

#[test]
#[ignore = "needs a release build"]
fn every_slow_block_runs() {
    run_pages(true);
}

#[test]
fn every_relative_link_resolves() {
    let mut broken = Vec::new();
    for page in pages() {
        let (prose, _) = read(&page);
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        let missing =
            targets.filter(|target| !target.contains("://") && !page.with_file_name(target).exists());
        broken.extend(missing.map(|target| format!("{}: {target}", page.file_name().unwrap().display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_command_page_names_every_flag() {
    let page = fs::read_to_string(root().join("docs/command.md")).unwrap();
    let script = Folder::new().run("completions fish").out;
    let completions = script.lines().filter(|line| line.starts_with("complete "));
    for flag in completions.filter_map(|line| line.split_once(" -l ")?.1.split_whitespace().next()) {
        assert!(page.contains(&format!("--{flag}")), "docs/command.md does not name --{flag}");
    }
}

//! Dependencies between the modules of a crate point one way.
//!
//! A module counts together with all that is inside it, and is held against its siblings. A name that a parent
//! re-exports is traced to the child that it comes from.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// The planner's modules, floor by floor from the top. Each may use only the floors below its own.
const PLANNER_FLOORS: &[&[&str]] = &[&["facade"], &["horizon"], &["search"], &["plans", "bounds"], &["data"]];

type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// Every path that it mentions, and the name that each `use` binds.
    mentions: Vec<Name>,
    imports: BTreeMap<String, Name>,
}

impl Module {
    fn read_use(&mut self, tree: &UseTree, mut path: Name) {
        let (last, bound) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.read_use(&step.tree, path);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.read_use(item, path.clone()));
            }
            UseTree::Glob(_) => return self.mentions.push(path),
            UseTree::Name(name) => (&name.ident, &name.ident),
            UseTree::Rename(name) => (&name.ident, &name.rename),
        };
        path.push(last.to_string());
        self.imports.insert(bound.to_string(), path.clone());
        self.mentions.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.read_use(&item.tree, Vec::new());
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// The modules inside a file are its tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read(source: &Path) -> Self {
        let root = ["lib.rs", "main.rs"].map(|name| source.join(name)).into_iter().find(|file| file.exists());
        let (mut all, mut next) = (Self::default(), vec![(Name::new(), root.unwrap())]);
        while let Some((name, file)) = next.pop() {
            for child in all.add(&name, &fs::read_to_string(file).unwrap()) {
                let stem: PathBuf = source.join(child.join("/"));
                let file = Some(stem.with_extension("rs")).filter(|file| file.exists());
                next.push((child, file.unwrap_or_else(|| stem.join("mod.rs"))));
            }
        }
        all
    }

    /// Adds a module from its text, and returns the children that have files of their own.
    fn add(&mut self, name: &[String], text: &str) -> Vec<Name> {
        let file = syn::parse_file(text).unwrap();
        self.0.entry(name.to_vec()).or_default().visit_file(&file);
        let children = file.items.iter().filter_map(|item| match item {
            Item::Mod(child) if child.content.is_none() => Some([name, &[child.ident.to_string()]].concat()),
            _ => None,
        });
        children.collect()
    }

    /// The module that holds what `path` names, as seen from the module `at`.
    fn home(&self, at: &[String], path: &[String]) -> Name {
        let Some((first, rest)) = path.split_first() else { return at.to_vec() };
        let child = [at, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[at].imports.get(first)) {
            ("crate", _) => self.home(&[], rest),
            ("super", _) => self.home(&at[..at.len() - 1], rest),
            ("self", _) => self.home(at, rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            (_, Some(origin)) if origin[0] != *first => self.home(at, &[origin, rest].concat()),
            _ => at.to_vec(),
        }
    }

    /// Which siblings each module uses, with a file that does.
    fn uses(&self) -> BTreeMap<(Name, Name), String> {
        let mut uses = BTreeMap::new();
        for (name, module) in &self.0 {
            for home in module.mentions.iter().map(|path| self.home(name, path)) {
                let shared = name.iter().zip(&home).take_while(|(a, b)| a == b).count();
                if shared < name.len().min(home.len()) {
                    let by = format!("{} uses {}", name.join("::"), home.join("::"));
                    uses.insert((name[..=shared].to_vec(), home[..=shared].to_vec()), by);
                }
            }
        }
        uses
    }

    /// The uses that are part of a circle.
    fn circles(&self) -> Vec<String> {
        let uses = self.uses();
        let reaches = |from: &Name, to: &Name| {
            let (mut seen, mut next) = (BTreeSet::new(), vec![from]);
            while let Some(module) = next.pop() {
                next.extend(
                    uses.keys().filter(|pair| pair.0 == *module && seen.insert(&pair.1)).map(|pair| &pair.1),
                );
            }
            seen.contains(to)
        };
        uses.iter().filter(|((user, used), _)| reaches(used, user)).map(|(_, by)| by.clone()).collect()
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

#[test]
fn no_crate_has_a_circle_among_its_modules() {
    let crates = fs::read_dir(root().join("crates")).unwrap().map(|entry| entry.unwrap().path());
    let mut circles = Vec::new();
    for folder in crates.chain(["xtask", "fixtures"].map(|name| root().join(name))) {
        let name = folder.file_name().unwrap().display().to_string();
        circles.extend(Crate::read(&folder.join("src")).circles().iter().map(|by| format!("{name}: {by}")));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn each_floor_of_the_planner_uses_only_those_below_it() {
    let floor = |name: &Name| {
        let floor = PLANNER_FLOORS.iter().position(|modules| modules.contains(&name[0].as_str()));
        floor.unwrap_or_else(|| panic!("{name:?} is on no floor"))
    };
    let mut uses = Crate::read(&root().join("crates/planner/src")).uses();
    uses.retain(|(user, _), _| user.len() == 1);
    assert!(uses.len() >= PLANNER_FLOORS.len());
    uses.retain(|(user, used), _| floor(user) >= floor(used));
    assert!(uses.is_empty(), "{:#?}", uses.values());
}

#[test]
fn a_circle_through_a_re_export_is_caught() {
    let mut sample = Crate::default();
    let files = [
        ("", "mod a; mod b; mod c; pub use a::Thing;"),
        ("a", "mod inner; pub struct Thing;"),
        ("a::inner", "fn f() { crate::b::g(); }"),
        ("b", "use crate::{Thing, c};"),
        ("c", ""),
    ];
    for (name, text) in files {
        sample.add(&name.split_terminator("::").map(String::from).collect::<Name>(), text);
    }
    assert_eq!(sample.circles(), ["a::inner uses b", "b uses a"]);
}

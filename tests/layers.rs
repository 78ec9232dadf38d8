//! A module imports only from the rows above its own, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use regex::Regex;

const LAYERS: [&[&str]; 13] = [
    &["index", "int", "interrupt", "persistent", "random", "spelling", "testing"],
    &["expr", "lattice", "process"],
    &["document", "domains", "logic", "syntax"],
    &["cfg", "claims", "dialects"],
    &["program", "state"],
    &["analysis", "concrete"],
    &["generate", "verify"],
    &["harness"],
    &["course"],
    &["views"],
    &["repl"],
    &["cli"],
    &["fuzzing", "tests"],
];

/// A path from the root of the crate, such as `["cfg", "lower"]`.
type RustPath = Vec<String>;

/// The code of each module, without comments.
struct Crate(BTreeMap<RustPath, String>);

impl Crate {
    fn read() -> Crate {
        let mut modules = Crate(BTreeMap::new());
        modules.add(Path::new("src"), Vec::new());
        modules
    }

    fn add(&mut self, folder: &Path, module: RustPath) {
        for entry in fs::read_dir(folder).expect("readable") {
            let path = entry.expect("readable").path();
            let name = path.file_stem().expect("a name").to_string_lossy().into_owned();
            let inner = [module.clone(), vec![name.clone()]].concat();
            if path.is_dir() {
                self.add(&path, inner);
            } else if path.extension() == Some("rs".as_ref()) && name != "lib" && name != "main" {
                let text = fs::read_to_string(&path).expect("readable");
                let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
                let module = if name == "mod" { module.clone() } else { inner };
                self.0.insert(module, Vec::from_iter(code).join("\n"));
            }
        }
    }

    /// Every path that `code`, which is in `module`, spells from `crate`, `super` or a child module.
    fn paths(&self, module: &RustPath, code: &str) -> Vec<RustPath> {
        let mut found = Vec::new();
        for (at, _) in code.match_indices("::") {
            let before = code[..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
            let first = &code[before.len()..at];
            let is_child = self.0.contains_key(&[&module[..], &[first.into()]].concat());
            if !before.ends_with([':', '.']) && (is_child || ["crate", "super"].contains(&first)) {
                use_tree(&code[before.len()..], module.clone(), &mut found);
            }
        }
        found
    }

    /// The module that defines what `path` names, whatever modules export it again.
    fn home(&self, path: &RustPath) -> Option<RustPath> {
        let length = (1..=path.len()).rfind(|&length| self.0.contains_key(&path[..length]))?;
        let module = path[..length].to_vec();
        let uses = self.0[&module].split_inclusive(';').filter(|item| item.contains("use "));
        let mut imported = uses.flat_map(|item| self.paths(&module, item));
        match imported.find(|other| other != path && other.last() == path.get(length)) {
            Some(origin) => self.home(&origin),
            None => Some(module),
        }
    }

    fn upward_imports(&self) -> Vec<String> {
        let row = |name: &str| LAYERS.iter().position(|row| row.contains(&name));
        let mut wrong = Vec::new();
        for (module, code) in &self.0 {
            let own = row(&module[0]).unwrap_or_else(|| panic!("{} is in no row", module[0]));
            // Inside `mod tests { … }`, `super` is the file itself, so only `crate` can leave it.
            let (product, tests) = code.split_once("mod tests {").unwrap_or((code, ""));
            for path in self.paths(module, &(product.to_owned() + &tests.replace("super::", ""))) {
                let top = path.first().filter(|top| **top != module[0]);
                if top.is_some_and(|top| row(top).is_none_or(|other| other >= own)) {
                    wrong.push(format!("{} uses {}", module.join("::"), path.join("::")));
                }
            }
        }
        wrong
    }

    /// Each set of files that all lead to each other. To export a child's item is not to import it.
    fn circles(&self) -> BTreeSet<Vec<String>> {
        let exports = Regex::new(r"pub(\(\w+\))? use [^;]*;").expect("a pattern");
        let imports = |(module, code): (&RustPath, &String)| {
            let code = code.split("mod tests {").next().unwrap_or_default();
            let paths = self.paths(module, &exports.replace_all(code, ""));
            let homes = paths.iter().filter_map(|path| self.home(path)).filter(|it| it != module);
            (module.join("::"), BTreeSet::from_iter(homes.map(|home| home.join("::"))))
        };
        let graph = BTreeMap::from_iter(self.0.iter().map(imports));
        let reach = |from: &String| {
            let (mut seen, mut open) = (BTreeSet::new(), Vec::from_iter(&graph[from]));
            while let Some(next) = open.pop() {
                open.extend(seen.insert(next).then(|| &graph[next]).into_iter().flatten());
            }
            seen
        };
        let reach = BTreeMap::from_iter(graph.keys().map(|module| (module, reach(module))));
        let circle = |module| {
            let mutual = reach[module].iter().filter(|other| reach[*other].contains(module));
            Vec::from_iter(mutual.map(|other| other.to_string()))
        };
        graph.keys().map(circle).filter(|circle| !circle.is_empty()).collect()
    }
}

/// Reads `a::{b, c::d}` from the start of `text` into `found`, and gives the rest of the text.
fn use_tree<'a>(mut text: &'a str, mut path: RustPath, found: &mut Vec<RustPath>) -> &'a str {
    loop {
        if let Some(mut rest) = text.strip_prefix('{') {
            while !rest.trim_start().starts_with('}') {
                rest = use_tree(rest.trim_start(), path.clone(), found);
                rest = rest.trim_start_matches(|c| c != ',' && c != '}').trim_start_matches(',');
            }
            return &rest.trim_start()[1..];
        }
        let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        match &text[..text.len() - rest.len()] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" | "" => {}
            name => path.push(name.into()),
        }
        let Some(next) = rest.strip_prefix("::") else {
            found.push(path);
            return rest;
        };
        text = next;
    }
}

#[test]
fn no_module_imports_from_its_own_row_or_a_later_one() {
    assert_eq!(Crate::read().upward_imports().join("\n"), "");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = Vec::from_iter(Crate::read().circles().into_iter().map(|it| it.join(", ")));
    assert!(circles.is_empty(), "\n{}", circles.join("\n\n"));
}

#[test]
fn grouped_imports_and_circles_through_an_export_are_seen() {
    let files = [
        ("concrete", "use crate::{int::Int, analysis::{self as a, Options}};"),
        ("cfg", "mod a; mod b; pub use a::A;"),
        ("cfg::a", "pub struct A(super::b::B);"),
        ("cfg::b", "use super::A; pub struct B;"),
    ];
    let module =
        |(name, code): (&str, &str)| (name.split("::").map(Into::into).collect(), code.into());
    let sample = Crate(files.map(module).into());
    assert_eq!(
        sample.upward_imports(),
        ["concrete uses analysis", "concrete uses analysis::Options"]
    );
    assert_eq!(sample.circles(), [vec!["cfg::a".to_owned(), "cfg::b".to_owned()]].into());
}

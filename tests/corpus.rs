//! Every program of the corpus gives the results that its comments expect.
//!
//! After `// Expected:`, a line `> COMMAND FLAGS` is run on the program, and the lines under it say
//! what must come out. `corpus/README.md` lists their forms.

mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

fn programs() -> Vec<String> {
    let entries = |folder: &Path| -> Vec<PathBuf> {
        fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = entries(&root.join("corpus")).into_iter().flat_map(|topic| entries(&topic));
    let programs = files.filter(|path| path.extension().is_some_and(|kind| kind == "imp"));
    programs
        .map(|path| path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/"))
        .collect()
}

/// Each command of a program, with the lines under it.
fn expectations(text: &str) -> Vec<(&str, Vec<(&str, &str)>)> {
    let mut commands: Vec<(&str, Vec<_>)> = Vec::new();
    for line in text.lines().skip_while(|line| *line != "// Expected:").skip(1) {
        let line = line.strip_prefix("//").expect("a comment").trim();
        match line.strip_prefix("> ") {
            Some(command) => commands.push((command, Vec::new())),
            None => commands.last_mut().unwrap().1.push(line.split_once(':').expect("KEY: VALUE")),
        }
    }
    commands
}

/// A value of the JSON as a list of words; an object's are `name = value`.
fn words(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(words).collect(),
        Value::Object(map) => {
            map.iter().map(|(k, v)| format!("{k} = {}", words(v).concat())).collect()
        }
        Value::String(text) => vec![text.clone()],
        other => vec![other.to_string()],
    }
}

/// Whether what was found agrees with what is listed.
type Agreement = fn(&[String], &[String]) -> bool;

/// What is wrong with one line of an expectation.
fn mismatch(
    file: &str,
    command: &str,
    result: &Value,
    key: &str,
    expected: &str,
) -> Option<String> {
    let listed = expected.split(',').map(str::trim).filter(|word| !word.is_empty());
    let listed: Vec<String> = listed.map(String::from).collect();
    let statuses = |kind: Option<&str>| {
        let checks = result["checks"].as_array().unwrap().iter();
        let of_kind = checks.filter(|check| kind.is_none_or(|kind| check["kind"] == kind));
        of_kind.flat_map(|check| words(&check["status"])).collect::<Vec<_>>()
    };
    let (found, agrees): (Vec<String>, Agreement) = match key.split(' ').collect::<Vec<_>>()[..] {
        ["outcome" | "output" | "complete" | "stable"] => (words(&result[key]), |a, b| a == b),
        ["state"] => (words(&result[key]), |all, some| some.iter().all(|it| all.contains(it))),
        ["checks"] => (statuses(None), |a, b| a == b),
        [kind, "checks"] => (statuses(Some(kind)), |a, b| a == b),
        [point] => return wrong_invariant(file, command, point, expected),
        [name, ref path @ ..] => {
            let points = result["points"].as_array().unwrap();
            let point = points.iter().find(|point| point["name"] == name).expect("a point");
            let found = words(path.iter().fold(point, |value, &key| &value[key]));
            let present = path.iter().try_fold(point, |value, &key| value.get(key)).is_some();
            let found = if present { found } else { vec!["(missing)".into()] };
            (found, |a, b| BTreeSet::from_iter(a) == BTreeSet::from_iter(b))
        }
        [] => unreachable!("a split has a first part"),
    };
    (!agrees(&found, &listed)).then(|| found.join(", "))
}

/// Conditions are compared by meaning, as `grade` compares them.
fn wrong_invariant(file: &str, command: &str, point: &str, expected: &str) -> Option<String> {
    let flags = command.strip_prefix("analyze").expect("only an analysis has invariants");
    let line = format!("grade {file} - {flags} --max-states 2000");
    let marks = common::run_on(&line, format!("{point}: {expected}"));
    (marks.status != Some(0)).then(|| marks.stdout + &marks.stderr)
}

fn disagreements(file: &str) -> Vec<String> {
    let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
    let commands = expectations(&text);
    assert!(!commands.is_empty(), "{file} expects nothing");
    let mut found = Vec::new();
    for (command, lines) in commands {
        assert!(!lines.is_empty(), "{file} expects nothing of `{command}`");
        let result = common::run(&format!("{command} {file} --format json")).json();
        found.extend(lines.into_iter().filter_map(|(key, expected)| {
            let got = mismatch(file, command, &result, key, expected)?;
            Some(format!("{file}: {command}\n  expected {key}:{expected}\n  found {got}"))
        }));
    }
    found
}

#[test]
fn every_program_gives_what_it_expects() {
    let wrong: Vec<String> = programs().par_iter().flat_map(|file| disagreements(file)).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn every_example_has_its_own_name_and_a_summary() {
    let listed = common::run("examples --format json").json();
    let examples = listed["examples"].as_array().unwrap();
    let names: BTreeSet<&str> = examples.iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert!(names.len() == examples.len() && names.len() >= programs().len());
    assert!(examples.iter().all(|example| example["summary"] != ""));
}

#[test]
fn every_analysis_stabilises_on_a_trap_and_leaves_it_unproved() {
    let listed = common::run("domains --format json").json();
    let mut domains =
        words(&listed["domains"].as_array().unwrap().iter().map(|it| it["name"].clone()).collect());
    domains.extend(
        ["interval+congruence", "octagon+parity", "polyhedra+congruence"].map(String::from),
    );
    let traps: Vec<String> = programs().into_iter().filter(|it| it.contains("/traps/")).collect();
    assert!(traps.len() >= 20);
    traps.par_iter().for_each(|trap| {
        for delay in 0..=4 {
            let line =
                format!("analyze {trap} -d {} --delay {delay} --format json", domains.join(","));
            let results = common::run(&line).exits(0).json()["results"].take();
            assert_eq!(results.as_array().unwrap().len(), domains.len());
            for result in results.as_array().unwrap() {
                let checks = result["checks"].as_array().unwrap();
                let assertion = checks.iter().find(|check| check["kind"] == "assert").unwrap();
                let context = format!("{trap} -d {} --delay {delay}", result["domain"]);
                assert_eq!(result["stable"], true, "{context}");
                assert_eq!(assertion["status"], "may-fail", "{context}");
            }
        }
    });
}

//! What was written against a release works in every later one.
//!
//! `flags.txt` lists each command's flags and their values. `keys.txt` lists command lines, each with
//! its exit status and the keys of its JSON. A release adds to both, and nothing is ever taken out.

#[path = "../common/mod.rs"]
mod common;
mod items;

use std::collections::BTreeSet;

use serde_json::Value;

use common::run;

/// The `name: words` of each line.
fn entries(text: &str) -> impl Iterator<Item = (&str, std::str::SplitWhitespace<'_>)> {
    let entry = |line| str::rsplit_once(line, ": ").expect("a name and words");
    text.lines().map(entry).map(|(name, words)| (name, words.split_whitespace()))
}

#[test]
fn each_command_keeps_its_flags_and_their_values() {
    for (command, words) in entries(include_str!("flags.txt")) {
        let help = run(&format!("{command} --help")).exits(0).stdout;
        let offered = BTreeSet::from_iter(help.split(|c: char| !c.is_alphanumeric() && c != '-'));
        let lost = Vec::from_iter(words.filter(|word| !offered.contains(word)));
        assert!(lost.is_empty(), "{command} has lost {lost:?}");
    }
}

/// Each way into `value`, with the type at its end, such as `points[].line=number`.
fn paths(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let dot = if path.is_empty() { "" } else { "." };
    let kind = match value {
        Value::Object(entries) => {
            return entries
                .iter()
                .for_each(|(key, it)| paths(it, &format!("{path}{dot}{key}"), found));
        }
        Value::Array(items) => {
            return items.iter().for_each(|it| paths(it, &format!("{path}[]"), found));
        }
        Value::Null => return,
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    found.insert(format!("{path}={kind}").replace(' ', "_"));
}

#[test]
fn each_result_keeps_its_exit_status_and_its_json_keys() {
    for (line, mut words) in entries(include_str!("keys.txt")) {
        let status = words.next().and_then(|status| status.parse().ok()).expect("a status");
        let mut found = BTreeSet::new();
        paths(&run(&format!("{line} --format json")).exits(status).json(), "", &mut found);
        let lost = Vec::from_iter(words.filter(|path| !found.contains(*path)));
        assert!(lost.is_empty(), "`{line}` has lost {lost:?}");
    }
}

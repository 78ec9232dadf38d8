//! `check` and `fuzz`, as a user runs them.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod fuzz;
#[cfg(unix)]
mod outside;
mod regression;

const LOOP: &str = include_str!("samples/loop.imp");
const PRODUCT: &str = "x = input(-3, 2);\ny = input(-1, 4);\nz = x * y;\nassert(z >= 0);\n";

/// The properties in a list of violations or failures.
fn properties(list: &serde_json::Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it["property"].as_str().unwrap()).collect()
}

//! Collects the states of a program, and compares α of them with what an analysis computes.
//!
//! Run it with `cargo run --example collect`.

use std::error::Error;

use soundcheck::Program;
use soundcheck::analysis::Analysis;
use soundcheck::concrete::Collector;
use soundcheck::harness::{Checker, alpha_is_below};

const PROGRAM: &str = "
    n = input(1, 3);
    sum = 0;
    Head: while (n > 0) {
        sum = sum + n;
        n = n - 1;
    }";

fn comparison() -> Result<Vec<String>, Box<dyn Error>> {
    let program = Program::parse(PROGRAM)?;
    let states = Collector::new(&program).collect();
    let mut lines = Vec::from_iter(states.at("exit").map(|state| format!("ends with {state}")));

    let interval: Analysis = "interval".parse()?;
    for point in Checker::new(interval).check_against(&states)?.points {
        assert!(alpha_is_below(&point.collected, &point.result));
        let order = if point.is_exact { "=" } else { "⊏" };
        lines.push(format!("{}: ({}) {order} ({})", point.name, point.collected, point.result));
    }
    Ok(lines)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", comparison()?.join("\n"));
    Ok(())
}

#[test]
fn widening_loses_the_upper_bound_of_the_sum() {
    let lines = comparison().unwrap();
    assert_eq!(lines[..3], [1, 3, 6].map(|sum| format!("ends with n = 0, sum = {sum}")));
    assert_eq!(lines.last().unwrap(), "exit: (n = 0, 1 ≤ sum ≤ 6) ⊏ (n = 0, sum ≥ 0)");
}

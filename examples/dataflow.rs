//! A new dataflow analysis: constant propagation, as a map from variables to a flat lattice.
//!
//! Run it with `cargo run --example dataflow`.

use soundcheck::analysis::Options;
use soundcheck::analysis::dataflow::{self, Dataflow, Direction, Event};
use soundcheck::lattice::{Flat, Lattice, MapLattice};
use soundcheck::{BinaryOp, Error, Expr, Int, Program, Var};

struct Constants;

type Values = MapLattice<Var, Flat<Int>>;

impl Dataflow for Constants {
    type Value = Values;

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn bottom(&self) -> Values {
        Values::new()
    }

    fn boundary(&self) -> Values {
        Values::new()
    }

    fn transfer(&self, event: &Event, values: &mut Values) {
        let Some(var) = event.changes() else { return };
        let new = match event {
            Event::Assign { value: Some(expr), .. } => evaluate(expr, values),
            Event::Discard { .. } => Flat::Bottom,
            _ => Flat::Top,
        };
        // A store through a pointer with several targets may leave the old value in place.
        let old = values.get(&var).filter(|_| event.surely_changes().is_none());
        values.set(var, old.map_or(new.clone(), |old| old.join(&new)));
    }
}

fn evaluate(expr: &Expr, values: &Values) -> Flat<Int> {
    match expr {
        Expr::Const(value) => Flat::Just(value.clone()),
        Expr::Var(var) => values.get(var).cloned().unwrap_or(Flat::Bottom),
        Expr::Binary(op, a, b) => match (op, evaluate(a, values), evaluate(b, values)) {
            (_, Flat::Bottom, _) | (_, _, Flat::Bottom) => Flat::Bottom,
            (BinaryOp::Add, Flat::Just(a), Flat::Just(b)) => Flat::Just(a + b),
            (BinaryOp::Mul, Flat::Just(a), Flat::Just(b)) => Flat::Just(a * b),
            _ => Flat::Top,
        },
        _ => Flat::Top,
    }
}

fn table() -> Result<String, Error> {
    let text = "a = 3; b = a * a; if (input()) c = b + 1; else c = 10; p = &a; *p = input();";
    let program = Program::parse(text)?;
    let mut table = String::from("point  constants\n");
    for (point, values) in dataflow::solve(&Constants, &program, &Options::default())?.iter() {
        let known = values.iter().filter_map(|(&var, value)| match value {
            Flat::Just(value) => Some(format!("{} = {value}", program.variable_name(var))),
            _ => None,
        });
        table += &format!("{point:>5}  {}\n", Vec::from_iter(known).join(", "));
    }
    Ok(table)
}

fn main() -> Result<(), Error> {
    table().map(|table| print!("{table}"))
}

#[test]
fn branches_that_agree_keep_a_constant_and_a_store_ends_one() {
    assert!(table().unwrap().ends_with("7  a = 3, b = 9, c = 10\n exit  b = 9, c = 10\n"));
}

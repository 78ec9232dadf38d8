//! Runs and collections, against the reference interpreter and against each other.

mod agreement;
mod bytecode;
mod collections;
mod mixed;
mod runs;

use std::sync::Arc;

use crate::cfg::{Cfg, Init};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax;

fn lowered(text: &str) -> Cfg {
    let program = syntax::parse(text).unwrap_or_else(|error| panic!("{error} in:\n{text}"));
    Cfg::lower(Arc::new(program), Init::Any)
}

fn var(cfg: &Cfg, name: &str) -> Var {
    (0..cfg.vars.len() as u32).map(Var::new).find(|&var| cfg.name(var) == name).unwrap()
}

fn integers(values: &[i64]) -> Vec<Int> {
    values.iter().copied().map(Int::from).collect()
}

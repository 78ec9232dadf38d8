//! Initial states, as `--from` and `--set` give them.

use crate::cfg::{Cfg, Start};
use crate::cli::Failure;
use crate::concrete::input_named;
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::Sort;

#[derive(Clone, Default, clap::Args)]
pub struct FromFlags {
    /// An initial state; repeat it for more
    #[arg(long, value_name = "x=0,y=0")]
    from: Vec<Assignments>,
}

/// `x=3,y=0`, before there is a program in which to look the names up.
#[derive(Clone)]
pub struct Assignments(Vec<(String, Int)>);

impl FromFlags {
    /// The initial states; none if the flag is not given.
    pub fn starts(&self, cfg: &Cfg) -> Result<Vec<Start>, Failure> {
        self.from.iter().map(|state| state.resolve(cfg, "--from")).collect()
    }
}

impl std::str::FromStr for Assignments {
    type Err = String;

    fn from_str(text: &str) -> Result<Assignments, String> {
        let assignment = |part: &str| match part.split_once('=') {
            Some((name, value)) => Ok((name.trim().to_owned(), integer(value)?)),
            None => Err(format!("`{}` should be a name, `=` and an integer: x=3", part.trim())),
        };
        let parts = text.split(',').filter(|part| !part.trim().is_empty());
        parts.map(assignment).collect::<Result<_, _>>().map(Assignments)
    }
}

impl Assignments {
    pub fn together(lists: &[Assignments]) -> Assignments {
        Assignments(lists.iter().flat_map(|list| list.0.clone()).collect())
    }

    pub fn resolve(&self, cfg: &Cfg, flag: &str) -> Result<Start, Failure> {
        let mut start = Start::new();
        for (name, value) in &self.0 {
            let var = input_named(cfg, name)
                .ok_or_else(|| Failure::input(format!("{flag}: {}", refusal(cfg, name))))?;
            if start.iter().any(|(earlier, _)| *earlier == var) {
                return Err(Failure::input(format!("{flag}: `{name}` is given two values")));
            }
            start.push((var, value.clone()));
        }
        Ok(start)
    }
}

pub fn integer(text: &str) -> Result<Int, String> {
    text.trim().replace('−', "-").parse::<Int>().map_err(|error| error.to_string())
}

/// Why `name` cannot be given an initial value, with some names that can.
fn refusal(cfg: &Cfg, name: &str) -> String {
    let variable = |var: &Var| cfg.program.variable(*var);
    let why = if cfg.inputs.iter().any(|var| *variable(var).name == *name) {
        format!("`{name}` is not an integer, and always starts as null")
    } else if cfg.program.variables.iter().any(|variable| *variable.name == *name) {
        format!("`{name}` is a local variable that does not exist when the run starts")
    } else {
        format!("the program has no variable `{name}`")
    };
    let integers = cfg.inputs.iter().filter(|var| variable(var).sort == Sort::Int);
    let mut known: Vec<String> = integers.map(|&var| cfg.name(var)).collect();
    known.sort_by_key(|known| crate::spelling::distance(known, name));
    let more = if known.len() > 8 { ", …" } else { "" };
    known.truncate(8);
    if known.is_empty() { why } else { format!("{why}; try {}{more}", known.join(", ")) }
}

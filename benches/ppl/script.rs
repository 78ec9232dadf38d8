//! A sequence of operations on a few registers, which both libraries run.

use std::fmt;

use soundcheck::{CompareOp, Domain, Expr, Int, Lattice, Numeric, StateDomain, Thresholds, Var};

pub const REGISTERS: usize = 4;

/// `constant + Σ coefficient · variable`
#[derive(Clone)]
pub struct Form {
    pub constant: Int,
    pub terms: Vec<(u32, Int)>,
}

impl Form {
    pub fn new(terms: &[(u32, i64)], constant: i64) -> Form {
        let terms = terms.iter().map(|&(var, a)| (var, a.into())).collect();
        Form { constant: constant.into(), terms }
    }

    /// Reads what [`fmt::Display`] writes.
    pub fn parse(text: &str) -> Option<Form> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let term = |pair: &[&str]| Some((pair[0].parse().ok()?, pair.get(1)?.parse().ok()?));
        let terms = words.get(2..)?.chunks(2).map(term).collect::<Option<_>>()?;
        Some(Form { constant: words[0].parse().ok()?, terms })
    }

    pub fn to_expr(&self) -> Expr {
        let term = |(var, a): &(u32, Int)| Expr::from(a.clone()) * Var::new(*var).into();
        self.terms.iter().map(term).fold(self.constant.clone().into(), |sum, term| sum + term)
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.constant, self.terms.len())?;
        self.terms.iter().try_for_each(|(var, a)| write!(f, " {var} {a}"))
    }
}

/// The condition that each of `forms` is at most 0.
pub fn at_most_zero(forms: &[Form]) -> Expr {
    Expr::all(forms.iter().map(|form| form.to_expr().compare(CompareOp::Le, 0.into())))
}

/// An operation on one register. A `usize` names a second.
pub enum Op {
    Top,
    Copy(usize),
    /// Adds constraints, and answers whether nothing is left.
    Assume(Vec<Form>),
    Assign(u32, Form),
    Join(usize),
    Widen(usize),
    /// Answers whether the second register is within this one.
    Covers(usize),
    /// Keeps the value as a result to compare.
    Keep,
}

pub struct Script {
    pub variables: u32,
    pub steps: Vec<(usize, Op)>,
}

/// What a run of a script gave.
pub struct Results<V> {
    pub answers: Vec<bool>,
    pub values: Vec<V>,
}

impl Script {
    /// The expression of each step, built before the clock starts, as the peer's are.
    pub fn expressions(&self) -> Vec<Expr> {
        let expression = |(_, op): &(usize, Op)| match op {
            Op::Assume(forms) => at_most_zero(forms),
            Op::Assign(_, form) => form.to_expr(),
            _ => Expr::TRUE,
        };
        self.steps.iter().map(expression).collect()
    }

    pub fn run(&self, domain: &Domain, expressions: &[Expr]) -> Results<Numeric> {
        let mut registers = vec![domain.top(); REGISTERS];
        let mut results = Results { answers: Vec::new(), values: Vec::new() };
        for (&(own, ref op), expr) in self.steps.iter().zip(expressions) {
            match *op {
                Op::Top => registers[own] = domain.top(),
                Op::Copy(other) => registers[own] = registers[other].clone(),
                Op::Assume(_) => {
                    registers[own].assume(expr);
                    results.answers.push(registers[own].is_bottom());
                }
                Op::Assign(var, _) => registers[own].assign(Var::new(var), expr),
                Op::Join(other) => registers[own] = registers[own].join(&registers[other]),
                Op::Widen(other) => {
                    registers[own] = registers[own].widen(&registers[other], &Thresholds::NONE)
                }
                Op::Covers(other) => results.answers.push(registers[other].leq(&registers[own])),
                Op::Keep => results.values.push(registers[own].clone()),
            }
        }
        results
    }
}

/// The text that `driver.cpp` reads: each step has a name, two numbers, and a list of forms.
impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} {REGISTERS}", self.variables)?;
        for (own, op) in &self.steps {
            let (name, operand, forms): (_, _, &[Form]) = match op {
                Op::Top => ("top", 0, &[]),
                Op::Copy(other) => ("copy", *other, &[]),
                Op::Assume(forms) => ("assume", 0, forms),
                Op::Assign(var, form) => ("assign", *var as usize, std::slice::from_ref(form)),
                Op::Join(other) => ("join", *other, &[]),
                Op::Widen(other) => ("widen", *other, &[]),
                Op::Covers(other) => ("covers", *other, &[]),
                Op::Keep => ("keep", 0, &[]),
            };
            writeln!(f, "{name} {own} {operand} {}", forms.len())?;
            forms.iter().try_for_each(|form| writeln!(f, "{form}"))?;
        }
        Ok(())
    }
}

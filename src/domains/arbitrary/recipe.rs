//! A state of any domain, as data that can be shrunk and shown: the operations that build it. So
//! random states come in all the internal forms that an analysis can produce.

use std::fmt;

use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

pub const VARS: [Var; 3] = [Var::new(0), Var::new(1), Var::new(2)];

pub fn name(var: Var) -> String {
    ["x", "y", "z"]
        .get(var.index())
        .map_or_else(|| format!("v{}", var.index()), |&name| name.into())
}

/// A concrete state of [`VARS`]. Every other variable is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point(pub [Int; 3]);

/// A transformer.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Assign(Var, Expr),
    Assume(Expr),
    Forget(Var),
    /// Forgets it by keeping all the others.
    Project(Var),
    Rename(Var, Var),
    Restrict(Var, Interval, Congruence),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Combiner {
    Join,
    Meet,
    Widen,
}

/// How to build a value.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Recipe {
    #[default]
    Top,
    Alpha(Vec<Point>),
    Then(Box<Recipe>, Step),
    Combine(Combiner, Box<Recipe>, Box<Recipe>),
}

impl Point {
    pub fn get(&self, var: Var) -> Int {
        self.0.get(var.index()).cloned().unwrap_or_default()
    }

    pub fn with(&self, var: Var, value: Int) -> Point {
        let mut changed = self.clone();
        changed.0[var.index()] = value;
        changed
    }

    pub fn is_in(&self, state: &Numeric) -> bool {
        state.contains(&|var| self.get(var))
    }

    pub fn evaluate(&self, expr: &Expr) -> Option<Int> {
        expr.evaluate(&|var| self.get(var)).ok()
    }
}

pub fn alpha(domain: &Domain, points: &[Point]) -> Numeric {
    let rows: Vec<_> = points.iter().map(|point| point.0.clone().map(Some)).collect();
    domain.top().alpha(&VARS, &rows.iter().map(|row| &row[..]).collect::<Vec<_>>())
}

impl Step {
    pub fn on_value(&self, state: &Numeric) -> Numeric {
        let mut state = state.clone();
        match self {
            Step::Assign(var, value) => state.assign(*var, value),
            Step::Assume(condition) => state.assume(condition),
            Step::Forget(var) => state.forget(*var),
            Step::Project(var) => state.retain(&|other| other != *var),
            Step::Rename(from, to) => state.rename(*from, *to),
            Step::Restrict(var, range, class) => state.restrict(*var, range, class),
        }
        state
    }

    /// The states that follow `point`; of endlessly many, a few.
    pub fn on_point(&self, point: &Point) -> Vec<Point> {
        let any = |point: Point, var| [-1001, 4].map(|n| point.with(var, n.into())).to_vec();
        let keep = |holds: bool| Vec::from_iter(holds.then(|| point.clone()));
        match self {
            Step::Assign(var, value) => {
                point.evaluate(value).map(|n| point.with(*var, n)).into_iter().collect()
            }
            Step::Assume(condition) => {
                keep(point.evaluate(condition).is_some_and(|n| !n.is_zero()))
            }
            Step::Forget(var) | Step::Project(var) => any(point.clone(), *var),
            Step::Rename(from, to) => any(point.with(*to, point.get(*from)), *from),
            Step::Restrict(var, range, class) => {
                keep(range.contains(&point.get(*var)) && class.contains(&point.get(*var)))
            }
        }
    }
}

impl Recipe {
    pub fn build(&self, domain: &Domain, thresholds: &Thresholds) -> Numeric {
        let build = |recipe: &Recipe| recipe.build(domain, thresholds);
        match self {
            Recipe::Top => domain.top(),
            Recipe::Alpha(points) => alpha(domain, points),
            Recipe::Then(before, step) => step.on_value(&build(before)),
            Recipe::Combine(Combiner::Join, a, b) => build(a).join(&build(b)),
            Recipe::Combine(Combiner::Meet, a, b) => build(a).meet(&build(b)),
            Recipe::Combine(Combiner::Widen, a, b) => build(a).widen(&build(b), thresholds),
        }
    }

    /// Points that are likely members, found by following the recipe concretely from `start`.
    pub fn likely_members(&self, start: &[Point]) -> Vec<Point> {
        match self {
            Recipe::Top => start.to_vec(),
            Recipe::Alpha(points) => points.clone(),
            Recipe::Then(before, step) => {
                before.likely_members(start).iter().flat_map(|point| step.on_point(point)).collect()
            }
            Recipe::Combine(_, a, b) => [a.likely_members(start), b.likely_members(start)].concat(),
        }
    }

    /// The number of operations.
    pub fn size(&self) -> usize {
        match self {
            Recipe::Top => 0,
            Recipe::Alpha(_) => 1,
            Recipe::Then(before, _) => before.size() + 1,
            Recipe::Combine(_, a, b) => a.size() + b.size() + 1,
        }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = &self.0;
        write!(f, "(x={x}, y={y}, z={z})")
    }
}

/// `{(x=0, y=1, z=2), …}`
pub fn spell_set(points: &[Point]) -> String {
    format!("{{{}}}", points.iter().map(Point::to_string).collect::<Vec<_>>().join(", "))
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Assign(var, value) => write!(f, "{} = {}", name(*var), value.display(&name)),
            Step::Assume(condition) => write!(f, "assume({})", condition.to_condition(&name)),
            Step::Forget(var) => write!(f, "forget({})", name(*var)),
            Step::Project(var) => write!(f, "retain(all but {})", name(*var)),
            Step::Rename(from, to) => write!(f, "rename({}, {})", name(*from), name(*to)),
            Step::Restrict(var, range, class) => {
                write!(f, "restrict({}, {range}, {class})", name(*var))
            }
        }
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Recipe::Top => f.write_str("⊤"),
            Recipe::Alpha(points) => write!(f, "α{}", spell_set(points)),
            Recipe::Then(before, step) => write!(f, "{before}; {step}"),
            Recipe::Combine(combiner, a, b) => {
                write!(f, "({a}) {} ({b})", ["⊔", "⊓", "∇"][*combiner as usize])
            }
        }
    }
}

//! An integer solution of linear constraints, or the proof that there is none.
//!
//! Equalities are solved by Euclid's algorithm on their coefficients. Inequalities lose one variable
//! at a time as in Fourier–Motzkin elimination, with care for the gaps between the integers.
//!
//! Source: Pugh, "The Omega test: a fast and practical integer programming algorithm for dependence
//! analysis", 1991.

use std::collections::{BTreeMap, BTreeSet};

use crate::expr::Var;
use crate::expr::linear::{Constraint, Linear};
use crate::int::Int;

/// A variable that it does not list is 0.
pub type Model = BTreeMap<Var, Int>;

/// A solution, or `None` if it is proved that there is none.
pub type Answer = Result<Option<Model>, OutOfBudget>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfBudget;

/// The work that is left, in machine words of the constraints handled.
pub struct Budget(pub u64);

impl Budget {
    pub fn spend(&mut self, work: u64) -> Result<(), OutOfBudget> {
        self.0 = self.0.checked_sub(work).ok_or(OutOfBudget)?;
        Ok(())
    }
}

pub fn value(form: &Linear, model: &Model) -> Int {
    let terms = form.terms().iter().filter_map(|(var, a)| Some(a * model.get(var)?));
    terms.fold(form.constant.clone(), |sum, term| sum + term)
}

pub fn satisfies(model: &Model, constraint: &Constraint) -> bool {
    let value = value(&constraint.form, model);
    value.is_zero() || value.is_negative() && !constraint.is_equality
}

pub fn solve(constraints: Vec<Constraint>, budget: &mut Budget) -> Answer {
    let words =
        |it: &Constraint| it.form.terms().iter().map(|(_, a)| 1 + a.bits() / 64).sum::<u64>();
    budget.spend(10 + constraints.iter().map(words).sum::<u64>())?;
    let Some(constraints) = normalized(constraints) else { return Ok(None) };
    if let Some(equality) = constraints.iter().find(|constraint| constraint.is_equality) {
        return substitute(&equality.form, &constraints, budget);
    }
    let vars: BTreeSet<Var> = constraints.iter().flat_map(|it| it.form.vars()).collect();
    let cheapest =
        vars.into_iter().map(|var| Bounds::on(var, &constraints)).min_by_key(Bounds::cost);
    cheapest.map_or(Ok(Some(Model::new())), |bounds| bounds.eliminate(&constraints, budget))
}

/// The constraints that say something, each tightened and once; `None` if one is false.
fn normalized(constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
    let mut all: Vec<Constraint> = constraints.into_iter().map(Constraint::tightened).collect();
    let constant: Vec<_> = all.extract_if(.., |it| it.form.terms().is_empty()).collect();
    // Of two inequalities in one direction, the stronger comes first and stays.
    all.sort_unstable_by(|a, b| (b.is_equality, &b.form).cmp(&(a.is_equality, &a.form)));
    all.dedup_by(|b, a| a == b || !a.is_equality && a.form.terms() == b.form.terms());
    constant.iter().all(|it| satisfies(&Model::new(), it)).then_some(all)
}

/// Solves `equality` for a variable, or else shears that variable so that its coefficients shrink.
fn substitute(equality: &Linear, constraints: &[Constraint], budget: &mut Budget) -> Answer {
    let least = equality.terms().iter().min_by_key(|(_, a)| a.abs());
    let (var, a) = least.expect("a constant constraint was dropped");
    let shift = if a.abs() == Int::ONE {
        equality.scaled(&-a)
    } else {
        let others = equality.terms().iter().filter(|(other, _)| other != var);
        Linear::new(others.map(|(other, b)| (*other, -b.div_floor(a))), Int::ZERO)
    };
    let shifted = |constraint: &Constraint| match constraint.form.coefficient(*var) {
        Some(b) => Constraint { form: constraint.form.plus(b, &shift), ..*constraint },
        None => constraint.clone(),
    };
    let mut rest: Vec<Constraint> = constraints.iter().map(shifted).collect();
    // Euclid's algorithm ends only if it goes on with the same equality.
    let same = constraints.iter().position(|it| it.form == *equality).expect("it is one of them");
    let sheared = rest[same].clone().tightened();
    let solved = if sheared.form.terms().is_empty() {
        solve(rest, budget)?
    } else {
        budget.spend(rest.len() as u64)?;
        rest[same] = sheared.clone();
        substitute(&sheared.form, &rest, budget)?
    };
    Ok(solved.map(|mut model| {
        model.insert(*var, value(&(&Linear::from(*var) + &shift), &model));
        model
    }))
}

/// The inequalities on one variable: `a·x ≥ form` below it and `a·x ≤ form` above, with `a > 0`.
struct Bounds {
    var: Var,
    below: Vec<(Int, Linear)>,
    above: Vec<(Int, Linear)>,
}

impl Bounds {
    fn on(var: Var, constraints: &[Constraint]) -> Bounds {
        let mut bounds = Bounds { var, below: Vec::new(), above: Vec::new() };
        for Constraint { form, .. } in constraints {
            let Some(a) = form.coefficient(var) else { continue };
            let rest = form.plus(&-a, &var.into());
            if a.is_negative() {
                bounds.below.push((-a, rest));
            } else {
                bounds.above.push((a.clone(), -&rest));
            }
        }
        bounds
    }

    /// Whether there is an integer between the bounds wherever there is a rational.
    fn is_exact(&self) -> bool {
        [&self.below, &self.above].iter().any(|side| side.iter().all(|(a, _)| *a == Int::ONE))
    }

    fn cost(&self) -> (bool, usize) {
        (!self.is_exact(), self.below.len() * self.above.len())
    }

    fn eliminate(&self, constraints: &[Constraint], budget: &mut Budget) -> Answer {
        budget.spend(self.cost().1 as u64)?;
        if let Some(mut model) = solve(self.shadow(constraints, true), budget)? {
            model.insert(self.var, self.nearest_zero(&model));
            return Ok(Some(model));
        }
        if self.is_exact() || solve(self.shadow(constraints, false), budget)?.is_none() {
            return Ok(None);
        }
        self.splinters(constraints, budget)
    }

    /// The constraints on the other variables that leave room for a rational between each two
    /// bounds; if `dark`, so much room that there is surely an integer.
    fn shadow(&self, constraints: &[Constraint], dark: bool) -> Vec<Constraint> {
        let others = constraints.iter().filter(|it| it.form.coefficient(self.var).is_none());
        let pairs =
            self.below.iter().flat_map(|low| self.above.iter().map(move |high| (low, high)));
        let room = pairs.map(|((a, low), (b, high))| {
            let gap = if dark { (a - Int::ONE) * (b - Int::ONE) } else { Int::ZERO };
            Constraint::at_most_zero(low.scaled(b).plus(&-a, high).offset(&gap))
        });
        others.cloned().chain(room).collect()
    }

    /// A solution outside the dark shadow lies close above some lower bound.
    fn splinters(&self, constraints: &[Constraint], budget: &mut Budget) -> Answer {
        let most = self.above.iter().map(|(b, _)| b).max().expect("it is bounded on both sides");
        for (a, low) in &self.below {
            let farthest = (a * most - a - most).div_floor(most);
            for distance in (0_i64..).map(Int::from).take_while(|distance| *distance <= farthest) {
                let plane = Constraint::zero(low.plus(&-a, &self.var.into()).offset(&distance));
                if let Some(model) = solve([constraints, &[plane]].concat(), budget)? {
                    return Ok(Some(model));
                }
            }
        }
        Ok(None)
    }

    fn nearest_zero(&self, model: &Model) -> Int {
        let lows = self.below.iter().map(|(a, low)| value(low, model).div_ceil(a));
        let highs = self.above.iter().map(|(b, high)| value(high, model).div_floor(b));
        highs.fold(lows.fold(Int::ZERO, Int::max), Int::min)
    }
}

//! A condition as linear constraints under "and" and "or", and the search for a model of those.
//!
//! A quotient by a constant gets a variable of its own, with the constraints that define it, and a
//! constant mask is a sum of such quotients. A term that is not linear gets a variable with no
//! constraint, so a model may be spurious but a proof is not.

use rustc_hash::FxHashMap;

use super::omega::{self, Answer, Budget, Model};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::int::Int;

/// No program has so many variables.
const FIRST_FRESH: u32 = 1 << 31;

/// A longer mask or shift is treated as any other term that is not linear.
const MAX_MASK_BITS: u64 = 128;

enum Formula {
    Atom(Constraint),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

/// A state in which all of `conditions` hold, if they are linear.
pub fn satisfy(conditions: &[Expr], budget: &mut Budget) -> Answer {
    let mut encoder = Encoder::default();
    let mut all: Vec<Formula> = conditions.iter().map(|it| encoder.formula(it, true)).collect();
    all.append(&mut encoder.definitions);
    let mut model = search(Vec::new(), Vec::new(), &Formula::All(all), budget)?;
    model.iter_mut().for_each(|model| model.retain(|var, _| var.0 < FIRST_FRESH));
    Ok(model)
}

/// Solves the atoms, and splits into cases only on a disjunction that their solution makes false.
fn search<'a>(
    mut atoms: Vec<Constraint>,
    mut choices: Vec<&'a [Formula]>,
    added: &'a Formula,
    budget: &mut Budget,
) -> Answer {
    added.gather(&mut atoms, &mut choices);
    budget.spend(choices.iter().map(|cases| cases.len() as u64).sum())?;
    let Some(model) = omega::solve(atoms.clone(), budget)? else { return Ok(None) };
    let broken = choices.iter().position(|cases| !cases.iter().any(|case| case.holds(&model)));
    let Some(broken) = broken else { return Ok(Some(model)) };
    for case in choices.remove(broken) {
        if let Some(model) = search(atoms.clone(), choices.clone(), case, budget)? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

impl Formula {
    /// `form op 0`
    fn comparing(form: Linear, op: CompareOp) -> Formula {
        let side = |op| Formula::comparing(form.clone(), op);
        let differs = || Formula::Any(vec![side(CompareOp::Gt), side(CompareOp::Lt)]);
        Constraint::comparing(form.clone(), op).map_or_else(differs, Formula::Atom)
    }

    fn gather<'a>(&'a self, atoms: &mut Vec<Constraint>, choices: &mut Vec<&'a [Formula]>) {
        match self {
            Formula::Atom(constraint) => atoms.push(constraint.clone()),
            Formula::All(parts) => parts.iter().for_each(|part| part.gather(atoms, choices)),
            Formula::Any(cases) => choices.push(cases),
        }
    }

    fn holds(&self, model: &Model) -> bool {
        match self {
            Formula::Atom(constraint) => omega::satisfies(model, constraint),
            Formula::All(parts) => parts.iter().all(|part| part.holds(model)),
            Formula::Any(cases) => cases.iter().any(|case| case.holds(model)),
        }
    }
}

#[derive(Default)]
struct Encoder {
    /// The terms that have a variable of their own.
    named: FxHashMap<Expr, Var>,
    /// What those variables stand for.
    definitions: Vec<Formula>,
}

impl Encoder {
    /// That `condition` has the given truth.
    fn formula(&mut self, condition: &Expr, truth: bool) -> Formula {
        let oriented = |op: CompareOp| if truth { op } else { op.negated() };
        match condition {
            Expr::Not(inner) => self.formula(inner, !truth),
            Expr::And(parts) | Expr::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, truth)).collect();
                let is_conjunction = matches!(condition, Expr::And(_)) == truth;
                if is_conjunction { Formula::All(parts) } else { Formula::Any(parts) }
            }
            Expr::Compare(op, a, b) => {
                Formula::comparing(&self.term(a) - &self.term(b), oriented(*op))
            }
            _ => Formula::comparing(self.term(condition), oriented(CompareOp::Ne)),
        }
    }

    fn term(&mut self, expr: &Expr) -> Linear {
        match expr {
            Expr::Const(value) => value.clone().into(),
            Expr::Var(var) => (*var).into(),
            Expr::Unary(op, a) => self.term(a).unary(*op),
            Expr::Binary(op, a, b) => self.binary(*op, a, b),
            Expr::Conditional(test, a, b) => self.selection(expr, test, [a, b]),
            _ => self.selection(expr, expr, [&Expr::TRUE, &Expr::FALSE]),
        }
    }

    fn binary(&mut self, op: BinaryOp, a: &Expr, b: &Expr) -> Linear {
        let (left, right) = (self.term(a), self.term(b));
        if let Some(linear) = left.binary(op, &right) {
            return linear;
        }
        let with = |op| a.clone().binary(op, b.clone());
        let small =
            |form: &Linear| form.as_constant().filter(|it| it.bits() <= MAX_MASK_BITS).cloned();
        let count = right
            .as_constant()
            .and_then(Int::to_i64)
            .filter(|it| (0..=MAX_MASK_BITS as i64).contains(it));
        match (op, small(&left), small(&right), count) {
            (BinaryOp::BitAnd, _, Some(mask), _) => return self.masked(a, &mask),
            (BinaryOp::BitAnd, Some(mask), ..) => return self.masked(b, &mask),
            (BinaryOp::Shr, .., Some(count)) => return self.shifted(a, &left, count as u32),
            _ => {}
        }
        let divisor = right.as_constant().filter(|divisor| !divisor.is_zero());
        let Some(divisor) = divisor.filter(|_| matches!(op, BinaryOp::Div | BinaryOp::Rem)) else {
            return self.name(&with(op), |_, _| Formula::All(Vec::new()));
        };
        let remainder = |quotient: &Linear| left.plus(&-divisor, quotient);
        let quotient = self.name(&with(BinaryOp::Div), |_, quotient| {
            truncation(&left, &remainder(quotient), &divisor.abs())
        });
        if op == BinaryOp::Div { quotient } else { remainder(&quotient) }
    }

    /// `value >> count`, where `form` is that of `value`.
    fn shifted(&mut self, value: &Expr, form: &Linear, count: u32) -> Linear {
        let (whole, power) = (
            value.clone().binary(BinaryOp::Shr, i64::from(count).into()),
            Int::power_of_two(count),
        );
        self.name(&whole, |_, quotient| {
            let rest = form.plus(&-&power, quotient);
            let below = Formula::comparing(rest.clone().offset(&-&power), CompareOp::Lt);
            Formula::All(vec![Formula::comparing(rest, CompareOp::Ge), below])
        })
    }

    /// `value & mask`. The bits from `k` up are worth `2^k · (value >> k)`, so those are added where
    /// a run of ones starts in the mask, and taken away where it ends.
    fn masked(&mut self, value: &Expr, mask: &Int) -> Linear {
        let (form, is_set) = (self.term(value), |bit: u32| !(&mask.shr(bit) & &Int::ONE).is_zero());
        let lowest = if is_set(0) { form.clone() } else { Int::ZERO.into() };
        let edges = (1..=mask.bits() as u32 + 1).filter(|&bit| is_set(bit) != is_set(bit - 1));
        edges.fold(lowest, |sum, bit| {
            let power = Int::power_of_two(bit);
            sum.plus(&if is_set(bit) { power } else { -power }, &self.shifted(value, &form, bit))
        })
    }

    /// The first of two values if `test` holds, and else the second.
    fn selection(&mut self, whole: &Expr, test: &Expr, values: [&Expr; 2]) -> Linear {
        self.name(whole, |encoder, result| {
            let case = |(value, truth)| {
                let equal = Formula::comparing(result - &encoder.term(value), CompareOp::Eq);
                Formula::All(vec![encoder.formula(test, truth), equal])
            };
            Formula::Any(values.into_iter().zip([true, false]).map(case).collect())
        })
    }

    fn name(&mut self, term: &Expr, define: impl FnOnce(&mut Self, &Linear) -> Formula) -> Linear {
        if let Some(&var) = self.named.get(term) {
            return var.into();
        }
        let var = Var::new(FIRST_FRESH + self.named.len() as u32);
        self.named.insert(term.clone(), var);
        let definition = define(self, &var.into());
        self.definitions.push(definition);
        var.into()
    }
}

/// That a remainder is smaller than the divisor, and is 0 or has the sign of the dividend.
fn truncation(dividend: &Linear, remainder: &Linear, divisor: &Int) -> Formula {
    let both = |op| {
        Formula::All([dividend, remainder].map(|it| Formula::comparing(it.clone(), op)).into())
    };
    Formula::All(vec![
        Formula::comparing(remainder.clone().offset(&-divisor), CompareOp::Lt),
        Formula::comparing(remainder.clone().offset(divisor), CompareOp::Gt),
        Formula::Any(vec![both(CompareOp::Ge), both(CompareOp::Le)]),
    ])
}

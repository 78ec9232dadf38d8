//! The interface of a numeric domain.

use super::value::{Congruence, Interval};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// A set of states, each of which gives an integer to every variable.
///
/// There is no fixed set of variables: one that a value does not mention is unconstrained. A state
/// in which an expression has no value, as when it divides by zero, is dropped.
pub trait StateDomain: Lattice + 'static {
    /// The states after `var = value`.
    fn assign(&mut self, var: Var, value: &Expr);

    /// The states in which `condition` holds.
    fn assume(&mut self, condition: &Expr);

    /// The states after `var` is given an arbitrary value.
    fn forget(&mut self, var: Var);

    /// The variables that this value constrains, ascending.
    fn variables(&self) -> Vec<Var>;

    /// Whether `state` is in γ. This must use neither α nor ⊑, since the harness tests them by it.
    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool;

    /// A condition that holds of exactly the states in γ.
    fn condition(&self) -> Expr;

    /// α of a set of states, called on ⊤. Each row gives a value to each of `vars`, where `None`
    /// stands for every integer.
    fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Self {
        let mut all = self.clone();
        all.assume(&Expr::FALSE);
        for row in rows {
            let mut one = self.clone();
            for (&var, value) in vars.iter().zip(*row) {
                if let Some(value) = value {
                    one.assign(var, &Expr::Const(value.clone()));
                }
            }
            all = all.join(&one);
        }
        all
    }

    /// Forgets every variable that `keep` rejects.
    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        self.variables().into_iter().filter(|&var| !keep(var)).for_each(|var| self.forget(var));
    }

    /// Moves what is known of `from` to the different variable `to`, and forgets `from`.
    fn rename(&mut self, from: Var, to: Var) {
        self.assign(to, &Expr::Var(from));
        self.forget(from);
    }

    /// Bounds on the value of `expr`. With the next three methods, this is the vocabulary through
    /// which any two domains of a product reduce each other.
    fn range(&self, expr: &Expr) -> Interval {
        let _ = expr;
        Interval::TOP
    }

    /// The residue class of `var`.
    fn congruence(&self, var: Var) -> Congruence {
        let _ = var;
        Congruence::TOP
    }

    /// The linear constraints that relate `var` to other variables.
    fn relations(&self, var: Var) -> Vec<Expr> {
        let _ = var;
        Vec::new()
    }

    /// The states in which `var` lies in both `range` and `class`.
    fn restrict(&mut self, var: Var, range: &Interval, class: &Congruence) {
        let var = Expr::Var(var);
        self.assume(&Expr::all([range.to_condition(&var), class.to_condition(&var)]));
    }

    /// What this value says, for people: a few short facts such as `0 ≤ i ≤ 10` and `j = 2i`.
    /// It is not called on ⊥, and ⊤ has no facts.
    fn describe(&self, names: &dyn Fn(Var) -> String) -> Vec<String> {
        self.condition().conjuncts().iter().map(|part| part.to_condition(names)).collect()
    }

    /// What this value says of one variable, for a cell of a table: `[0, 10]`, `even`, `⊤`.
    fn describe_var(&self, var: Var) -> String {
        self.range(&Expr::Var(var)).to_string()
    }

    /// Whether a size budget made this value, or one that it came from, coarser than it could be.
    fn over_budget(&self) -> bool {
        false
    }
}

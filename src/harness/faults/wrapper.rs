//! A sound domain with one operation replaced.

use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, Names, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

/// The wrong operation. Each is given the sound domain's states, and may build on its operations.
#[derive(Clone, Copy, Debug)]
pub enum Mistake {
    /// An operator on ranges; `None` where it is right.
    Range(fn(BinaryOp, &Interval, &Interval) -> Option<Interval>),
    /// An operator on residue classes; `None` where it is right.
    Class(fn(BinaryOp, &Congruence, &Congruence) -> Option<Congruence>),
    Assign(fn(&mut Numeric, Var, &Expr)),
    Assume(fn(&mut Numeric, &Expr)),
    /// The guard `a op b`, wherever it stands in a conjunction or a disjunction.
    Compare(fn(&mut Numeric, &Expr, CompareOp, &Expr)),
    /// Follows each transformer, for each variable that it touched.
    Reduce(fn(&mut Numeric, Var)),
    Forget(fn(&mut Numeric, Var)),
    Leq(fn(&Numeric, &Numeric) -> bool),
    Join(fn(&Numeric, &Numeric) -> Numeric),
    Widen(fn(&Numeric, &Numeric, &Thresholds) -> Numeric),
    Narrow(fn(&Numeric, &Numeric) -> Numeric),
    Condition(fn(&Numeric) -> Expr),
}

#[derive(Clone, Debug)]
pub struct Faulty {
    pub sound: Numeric,
    pub mistake: Mistake,
}

/// Gives `var` exactly this range and class, whatever was known of it.
pub fn overwrite(state: &mut Numeric, var: Var, range: &Interval, class: &Congruence) {
    state.forget(var);
    state.restrict(var, range, class);
}

/// The value of `expr`, and whether `wrong` had a part in it.
pub fn evaluate<V: ValueDomain>(
    state: &Numeric,
    expr: &Expr,
    wrong: fn(BinaryOp, &V, &V) -> Option<V>,
) -> (V, bool) {
    match expr {
        Expr::Unary(op, a) => {
            let (a, tainted) = evaluate(state, a, wrong);
            (V::unary(*op, &a), tainted)
        }
        Expr::Binary(op, a, b) => {
            let ((a, left), (b, right)) = (evaluate(state, a, wrong), evaluate(state, b, wrong));
            let mistaken = (!a.is_bottom() && !b.is_bottom()).then(|| wrong(*op, &a, &b)).flatten();
            mistaken.map_or_else(|| (V::binary(*op, &a, &b), left || right), |value| (value, true))
        }
        Expr::Var(var) => (V::top().restrict(&state.range(expr), &state.congruence(*var)), false),
        _ => (V::top().restrict(&state.range(expr), &Congruence::TOP), false),
    }
}

fn assign_by<V: ValueDomain>(
    state: &mut Numeric,
    var: Var,
    value: &Expr,
    wrong: fn(BinaryOp, &V, &V) -> Option<V>,
) {
    match evaluate(state, value, wrong) {
        (value, true) => overwrite(state, var, &value.range(), &value.class()),
        (_, false) => state.assign(var, value),
    }
}

fn assume_by(
    state: &mut Numeric,
    condition: &Expr,
    compare: fn(&mut Numeric, &Expr, CompareOp, &Expr),
) {
    match condition {
        Expr::Compare(op, a, b) => compare(state, a, *op, b),
        Expr::And(parts) => parts.iter().for_each(|part| assume_by(state, part, compare)),
        Expr::Or(parts) => {
            let before = state.clone();
            state.assume(&Expr::FALSE);
            for part in parts.iter() {
                let mut case = before.clone();
                assume_by(&mut case, part, compare);
                *state = state.join(&case);
            }
        }
        _ => state.assume(condition),
    }
}

impl Faulty {
    fn holding(&self, sound: Numeric) -> Faulty {
        Faulty { sound, mistake: self.mistake }
    }
}

impl Lattice for Faulty {
    fn is_bottom(&self) -> bool {
        self.sound.is_bottom()
    }

    fn leq(&self, other: &Faulty) -> bool {
        match self.mistake {
            Mistake::Leq(leq) => leq(&self.sound, &other.sound),
            _ => self.sound.leq(&other.sound),
        }
    }

    fn join(&self, other: &Faulty) -> Faulty {
        self.holding(match self.mistake {
            Mistake::Join(join) => join(&self.sound, &other.sound),
            _ => self.sound.join(&other.sound),
        })
    }

    fn meet(&self, other: &Faulty) -> Faulty {
        self.holding(self.sound.meet(&other.sound))
    }

    fn widen(&self, next: &Faulty, thresholds: &Thresholds) -> Faulty {
        self.holding(match self.mistake {
            Mistake::Widen(widen) if !self.is_bottom() => {
                widen(&self.sound, &next.sound, thresholds)
            }
            _ => self.sound.widen(&next.sound, thresholds),
        })
    }

    fn narrow(&self, next: &Faulty) -> Faulty {
        self.holding(match self.mistake {
            Mistake::Narrow(narrow) => narrow(&self.sound, &next.sound),
            _ => self.sound.narrow(&next.sound),
        })
    }
}

impl StateDomain for Faulty {
    fn assign(&mut self, var: Var, value: &Expr) {
        let state = &mut self.sound;
        match self.mistake {
            Mistake::Assign(assign) => assign(state, var, value),
            Mistake::Range(wrong) => assign_by(state, var, value, wrong),
            Mistake::Class(wrong) => assign_by(state, var, value, wrong),
            _ => state.assign(var, value),
        }
        if let Mistake::Reduce(reduce) = self.mistake {
            reduce(state, var);
        }
    }

    fn assume(&mut self, condition: &Expr) {
        let state = &mut self.sound;
        match self.mistake {
            Mistake::Assume(assume) => assume(state, condition),
            Mistake::Compare(compare) => assume_by(state, condition, compare),
            _ => state.assume(condition),
        }
        if let Mistake::Reduce(reduce) = self.mistake {
            condition.vars().into_iter().for_each(|var| reduce(state, var));
        }
    }

    fn forget(&mut self, var: Var) {
        match self.mistake {
            Mistake::Forget(forget) => forget(&mut self.sound, var),
            _ => self.sound.forget(var),
        }
    }

    fn condition(&self) -> Expr {
        match self.mistake {
            Mistake::Condition(condition) => condition(&self.sound),
            _ => self.sound.condition(),
        }
    }

    fn variables(&self) -> Vec<Var> {
        self.sound.variables()
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.sound.contains(state)
    }

    fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Faulty {
        self.holding(self.sound.alpha(vars, rows))
    }

    fn range(&self, expr: &Expr) -> Interval {
        self.sound.range(expr)
    }

    fn congruence(&self, var: Var) -> Congruence {
        self.sound.congruence(var)
    }

    fn describe(&self, names: Names) -> Vec<String> {
        self.sound.describe(names)
    }

    fn describe_var(&self, var: Var) -> String {
        self.sound.describe_var(var)
    }
}

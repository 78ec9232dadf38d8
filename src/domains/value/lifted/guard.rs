//! Refinement by a guard. A forward pass records the value of each subexpression; a backward pass
//! meets the root with what the guard demands, and carries that down to the variables. Neither pass
//! evaluates a subexpression again, so the work is linear however the expression nests.
//!
//! Source: HC4-revise, in Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box
//! consistency", 1999.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::GuardValue;
use crate::domains::value::ValueDomain;
use crate::expr::{CompareOp, Expr, Var};
use crate::int::Int;
use crate::persistent::Map;

/// What the forward pass recorded for a subexpression. The notes are kept in preorder.
struct Note<W> {
    value: W,
    /// The index after the last of its own operands' notes.
    end: usize,
    /// Whether it holds no `?:`. Only such a test refines the branches that it chooses between,
    /// since that walks it once for each.
    plain: bool,
}

/// A subexpression and the index of its note.
type Noted<'e> = (&'e Expr, usize);

pub struct Guard<'a, V, W> {
    before: &'a Map<Var, V>,
    refined: FxHashMap<Var, W>,
    /// What each refinement replaced, so that one case of a disjunction can be taken back.
    trail: SmallVec<[(Var, Option<W>); 4]>,
    notes: SmallVec<[Note<W>; 8]>,
}

impl<'a, V: ValueDomain, W: GuardValue<V>> Guard<'a, V, W> {
    pub fn new(before: &'a Map<Var, V>) -> Self {
        Guard {
            before,
            refined: FxHashMap::default(),
            trail: SmallVec::new(),
            notes: SmallVec::new(),
        }
    }

    /// The variables that `condition` refines; `None` if it cannot hold.
    pub fn refine(mut self, condition: &Expr) -> Option<FxHashMap<Var, W>> {
        self.assume(condition, true).then_some(self.refined)
    }

    pub fn value_of(mut self, expr: &Expr) -> W {
        let noted = self.forward(expr);
        self.value(noted).clone()
    }

    /// Like every refinement below, returns whether any state is left. Each conjunct is evaluated
    /// afresh, to gain from those before it.
    fn assume(&mut self, condition: &Expr, truth: bool) -> bool {
        match (condition, truth) {
            (Expr::Not(a), _) => self.assume(a, !truth),
            (Expr::And(parts), true) | (Expr::Or(parts), false) => {
                parts.iter().all(|part| self.assume(part, truth))
            }
            (Expr::And(parts), false) | (Expr::Or(parts), true) => {
                self.any_case(parts.iter(), |guard, part| guard.assume(part, truth))
            }
            _ => {
                self.notes.clear();
                if let Expr::Compare(op, a, b) = condition {
                    let (a, b) = (self.forward(a), self.forward(b));
                    return self.compare(*op, a, b, truth);
                }
                let noted = self.forward(condition);
                self.demand(noted, truth)
            }
        }
    }

    fn forward<'e>(&mut self, expr: &'e Expr) -> Noted<'e> {
        let at = self.notes.len();
        self.notes.push(Note { value: W::bottom(), end: 0, plain: false });
        if let Expr::Conditional(test, then, otherwise) = expr {
            let test = self.forward(test);
            self.forward_branch(test, true, then);
            self.forward_branch(test, false, otherwise);
        } else {
            let mut plain = true;
            for operand in expr.operands() {
                let (_, operand) = self.forward(operand);
                plain &= self.notes[operand].plain;
            }
            self.notes[at].plain = plain;
        }
        self.notes[at].end = self.notes.len();
        self.notes[at].value = self.combine((expr, at));
        (expr, at)
    }

    fn forward_branch(&mut self, test: Noted, truth: bool, branch: &Expr) {
        let mark = self.trail.len();
        let taken = self.can_be(test, truth) && self.choose(test, truth);
        let (_, at) = self.forward(branch);
        if !taken {
            self.notes[at].value = W::bottom();
        }
        self.undo(mark);
    }

    /// The value of an expression whose operands have been noted.
    fn combine(&self, noted: Noted) -> W {
        let operand = |n| &self.notes[self.operand_at(noted.1, n)].value;
        match noted.0 {
            Expr::Const(value) => W::of(value),
            Expr::Var(var) => self.get(*var),
            Expr::Unary(op, _) => W::unary(*op, operand(0)),
            Expr::Binary(op, ..) => W::binary(*op, operand(0), operand(1)),
            Expr::Conditional(..) => operand(1).join(operand(2)),
            Expr::Compare(op, ..) => truths(|truth| {
                !W::filter(with_truth(*op, truth), operand(0), operand(1)).0.is_bottom()
            }),
            Expr::Not(a) => truths(|truth| self.can_be((a, noted.1 + 1), !truth)),
            Expr::And(_) | Expr::Or(_) => {
                let (parts, goes_on) = (self.operands(noted), matches!(noted.0, Expr::And(_)));
                let last = parts.iter().position(|&part| !self.can_be(part, goes_on));
                let reached = &parts[..last.map_or(parts.len(), |last| last + 1)];
                let stops = reached.iter().any(|&part| self.can_be(part, !goes_on));
                truths(|truth| if truth == goes_on { last.is_none() } else { stops })
            }
        }
    }

    /// Refines by "the value of this expression lies in `target`".
    fn backward(&mut self, noted: Noted, target: W) -> bool {
        let target = target.meet(self.value(noted));
        if target.is_bottom() {
            return false;
        }
        match noted.0 {
            Expr::Const(_) => true,
            Expr::Var(var) => self.restrict(*var, &target),
            // Both unary operators are their own inverses.
            Expr::Unary(op, a) => self.backward((a, noted.1 + 1), W::unary(*op, &target)),
            Expr::Binary(op, a, b) => {
                let (a, b) = ((&**a, noted.1 + 1), (&**b, self.operand_at(noted.1, 1)));
                let (left, right) = W::backward(*op, self.value(a), self.value(b), &target);
                self.backward(a, left) && self.backward(b, right)
            }
            Expr::Conditional(..) => {
                let parts = self.operands(noted);
                self.any_case([(true, parts[1]), (false, parts[2])], |guard, (truth, branch)| {
                    guard.choose(parts[0], truth) && guard.backward(branch, target.clone())
                })
            }
            _ => match (target.contains(&Int::ZERO), target.contains(&Int::ONE)) {
                (true, true) => true,
                (_, truth) => self.backward_logic(noted, truth),
            },
        }
    }

    fn backward_logic(&mut self, noted: Noted, truth: bool) -> bool {
        let parts = self.operands(noted);
        match (noted.0, truth) {
            (Expr::Compare(op, ..), _) => self.compare(*op, parts[0], parts[1], truth),
            (Expr::Not(_), _) => self.demand(parts[0], !truth),
            (Expr::And(_), true) | (Expr::Or(_), false) => {
                parts.into_iter().all(|part| self.demand(part, truth))
            }
            _ => self.any_case(parts, |guard, part| guard.demand(part, truth)),
        }
    }

    fn compare(&mut self, op: CompareOp, a: Noted, b: Noted, truth: bool) -> bool {
        let (left, right) = W::filter(with_truth(op, truth), self.value(a), self.value(b));
        self.backward(a, left) && self.backward(b, right)
    }

    /// Refines by "this expression, as a condition, has this truth".
    fn demand(&mut self, noted: Noted, truth: bool) -> bool {
        self.backward(noted, self.where_is(noted, truth))
    }

    /// Refines by the test of a `?:`.
    fn choose(&mut self, test: Noted, truth: bool) -> bool {
        !self.notes[test.1].plain || self.demand(test, truth)
    }

    fn can_be(&self, noted: Noted, truth: bool) -> bool {
        !self.where_is(noted, truth).is_bottom()
    }

    /// The values of an expression that have this truth.
    fn where_is(&self, noted: Noted, truth: bool) -> W {
        W::filter(with_truth(CompareOp::Ne, truth), self.value(noted), &W::of(&Int::ZERO)).0
    }

    /// Refines by a disjunction: each variable gets the join of what the cases leave of it.
    fn any_case<T>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut refine: impl FnMut(&mut Self, T) -> bool,
    ) -> bool {
        let mut common: Option<Vec<(Var, W)>> = None;
        for case in cases {
            let mark = self.trail.len();
            if refine(self, case) {
                let mut changed: Vec<Var> =
                    self.trail[mark..].iter().map(|(var, _)| *var).collect();
                changed.sort_unstable();
                changed.dedup();
                common = Some(match common {
                    None => changed.into_iter().map(|var| (var, self.get(var))).collect(),
                    Some(earlier) => (earlier.into_iter())
                        .filter(|(var, _)| changed.binary_search(var).is_ok())
                        .map(|(var, value)| (var, value.join(&self.get(var))))
                        .collect(),
                });
            }
            self.undo(mark);
        }
        common.is_some_and(|common| common.iter().all(|(var, value)| self.restrict(*var, value)))
    }

    fn get(&self, var: Var) -> W {
        let before = || self.before.get(&var).cloned().map_or_else(W::top, W::from_value);
        self.refined.get(&var).cloned().unwrap_or_else(before)
    }

    fn restrict(&mut self, var: Var, target: &W) -> bool {
        let old = self.get(var);
        let new = target.meet(&old);
        let possible = !new.is_bottom();
        if possible && new != old {
            self.trail.push((var, self.refined.insert(var, new)));
        }
        possible
    }

    fn undo(&mut self, mark: usize) {
        for (var, old) in self.trail.drain(mark..).rev() {
            match old {
                Some(old) => self.refined.insert(var, old),
                None => self.refined.remove(&var),
            };
        }
    }

    fn value(&self, (_, at): Noted) -> &W {
        &self.notes[at].value
    }

    /// The index of the note of operand `n` of the expression noted `at`.
    fn operand_at(&self, at: usize, n: usize) -> usize {
        (0..n).fold(at + 1, |operand, _| self.notes[operand].end)
    }

    fn operands<'e>(&self, (expr, at): Noted<'e>) -> SmallVec<[Noted<'e>; 3]> {
        let mut next = at + 1;
        let noted = |operand| {
            let end = self.notes[next].end;
            (operand, std::mem::replace(&mut next, end))
        };
        expr.operands().map(noted).collect()
    }
}

fn with_truth(op: CompareOp, truth: bool) -> CompareOp {
    if truth { op } else { op.negated() }
}

/// Those of 0 and 1 that are `possible`.
fn truths<W: ValueDomain>(possible: impl Fn(bool) -> bool) -> W {
    let possible = [false, true].into_iter().filter(|&truth| possible(truth));
    possible.fold(W::bottom(), |all, truth| all.join(&W::of(&truth.into())))
}

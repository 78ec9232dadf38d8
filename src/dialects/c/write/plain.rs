//! What sets plain C apart: variables are locals and parameters, and inputs and claims are written
//! in place. Analysers that give up on globals, macros and helper functions can reason about that.

use rustc_hash::FxHashSet;

use super::assigned::read_unassigned;
use super::expressions::{Code, Effect};
use super::runtime::NONDET;
use super::writer::{Writer, Written};
use crate::expr::Var;
use crate::syntax::Sort;
use crate::syntax::tree::{Expr, ExprKind, StmtKind};

impl Writer<'_> {
    /// The globals that no function mentions, and that can so live in the function that holds the
    /// top-level statements: first its parameters, then its locals.
    pub(super) fn own_variables(&self) -> (Vec<Var>, Vec<Var>) {
        let (program, mut shared) = (self.program, FxHashSet::default());
        for statement in program.tree.functions.iter().flat_map(|function| &function.body) {
            statement.any(&mut |inner| {
                inner.exprs().into_iter().any(|expr| {
                    expr.any(&mut |part| {
                        if let ExprKind::Var(it) | ExprKind::AddressOf(it) = &part.kind {
                            shared.insert(it.var());
                        }
                        false
                    })
                })
            });
        }
        let unassigned = read_unassigned(&program.tree.body);
        program.globals().filter(|var| !shared.contains(var)).partition(|&var| {
            let variable = program.variable(var);
            self.start(variable.sort) != "0" && unassigned.contains(&variable.name)
        })
    }

    /// A statement that plain C writes in its own way, without its last `;`.
    pub(super) fn plain_statement(&mut self, kind: &StmtKind) -> Written<Option<String>> {
        Ok(Some(match kind {
            StmtKind::Assume(test) => format!("if (!({})) abort()", self.test(test)?),
            StmtKind::Assert(test) => {
                format!("if (!({})) reach_error(), abort()", self.test(test)?)
            }
            StmtKind::Print(value) => format!("(void)({})", self.expression(value)?.text),
            StmtKind::Assign { target: Expr { kind: ExprKind::Var(name), .. }, value, .. } => {
                let ExprKind::Input(Some((low, high))) = &value.kind else { return Ok(None) };
                if !value.operands().all(|end| matches!(end.kind, ExprKind::Int(_))) {
                    return Ok(None);
                }
                let (low, high) = (self.expression(low)?.text, self.expression(high)?.text);
                let name = self.variable(name.var());
                format!("{name} = {NONDET}; if ({name} < {low} || {name} > {high}) abort()")
            }
            _ => return Ok(None),
        }))
    }

    /// `input(low, high)` inside an expression, if its ends can be evaluated after it.
    pub(super) fn plain_input(&mut self, ends: &[Code]) -> Option<Code> {
        let [low, high] = ends else { return None };
        (low.effect.max(high.effect) <= Effect::Reads).then(|| {
            let mut value = Code::new(NONDET, Effect::Acts, Sort::Int);
            let (saving, name) = (self.save(&mut value), value.text);
            let (low, high) = (low.operand(), high.operand());
            let text = format!(
                "({saving}, {name} < {low} || {name} > {high} ? abort() : (void)0, {name})"
            );
            Code::new(text, Effect::Acts, Sort::Int)
        })
    }
}

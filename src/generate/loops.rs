//! Loops that turn several times and then end.
//!
//! What makes a loop end (a [`LoopControl`]) is drawn apart from how it is written (a [`LoopForm`]).

use super::Feature;
use super::Feature::*;
use super::generator::Generator;
use super::symbols::Kind;
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::Name;
use crate::syntax::build::{and, assign, binary, compare, goto, int, labelled, plus, var, when};
use crate::syntax::tree::{Block, Expr, ExprKind, StmtKind};

/// How a loop starts, goes on and ends.
pub(super) struct LoopControl {
    pub start: Block,
    pub test: Expr,
    pub step: Block,
    /// What the body must leave alone.
    pub fixed: [Expr; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LoopForm {
    While,
    For,
    Do,
    Goto,
}

impl Generator<'_> {
    pub(super) fn repetition(&mut self) -> Option<Block> {
        let form = self.form()?;
        let control = self.apply(&[
            (8, Assign, |g| g.count()),
            (3, Input, |g| g.until_input_says_stop()),
            (2, Relations, |g| g.chase()),
            (1, Quotient, |g| g.divide_to_zero()),
        ])?;
        Some(self.write_loop(form, control, |g| {
            let mut body = g.block();
            if g.sometimes(Relations, 50) {
                body.extend(g.advance().unwrap_or_default());
            }
            body
        }))
    }

    /// A way to write a loop here, if there is one.
    pub(super) fn form(&mut self) -> Option<LoopForm> {
        const FORMS: [(Feature, LoopForm); 4] = [
            (While, LoopForm::While),
            (For, LoopForm::For),
            (Do, LoopForm::Do),
            (Goto, LoopForm::Goto),
        ];
        (self.may_nest() && self.around.loops < 2).then_some(())?;
        let features = self.features;
        let allowed = FORMS.into_iter().filter(|&(feature, form)| {
            features.has(feature) && (form != LoopForm::Goto || features.has(If))
        });
        self.rng.choose(allowed).map(|(_, form)| form)
    }

    pub(super) fn free_counter(&self) -> Option<Name> {
        let own = self.variables.iter().rev().filter(|variable| variable.counter).take(2);
        own.filter(|counter| !counter.locked).last().map(|counter| counter.name.clone())
    }

    /// A counter that goes up or down to a constant or to another variable.
    fn count(&mut self) -> Option<LoopControl> {
        let name = self.free_counter()?;
        let stride = self.rng.pick(&[1, 1, 1, 1, 2, 3, -1, -1, -2]);
        let turns = if self.rng.chance(2) {
            30
        } else {
            self.rng.range(2..=4 - i64::from(self.around.loops))
        };
        let mut first = int(if self.rng.chance(60) { Int::ZERO } else { self.constant() });
        let mut last = plus(first.clone(), stride * turns);
        if let Some(other) = self
            .readable(Kind::Int)
            .filter(|v| *v != var(&name) && self.sometimes(GeneralTests, 40))
        {
            let (least, greatest) = self.bounds(&other);
            if &greatest - &least <= 6.into() {
                let (near, far) = if stride > 0 { (least, greatest) } else { (greatest, least) };
                (first, last) = match self.rng.chance(60) {
                    true => (plus(int(near), -stride * self.rng.range(1..=2)), other),
                    false => (other, plus(int(far), stride * 2)),
                };
            }
        }
        Some(self.counting(&name, first, last, stride))
    }

    pub(super) fn counting(
        &mut self,
        name: &Name,
        first: Expr,
        last: Expr,
        stride: i64,
    ) -> LoopControl {
        let (counter, unit) = (var(name), Int::from(stride.signum()));
        let (from, to) = (self.estimate(&first), self.estimate(&plus(last.clone(), -&unit)));
        let (low, high) = if stride > 0 { (from, to) } else { (to, from) };
        let turns = self.between(&low, &high);
        self.record(name, turns);
        let towards = if stride > 0 { CompareOp::Lt } else { CompareOp::Gt };
        let test = match self.rng.below(10) {
            0 if stride.abs() == 1 => compare(counter.clone(), CompareOp::Ne, last.clone()),
            1 | 2 => {
                compare(counter.clone(), towards.flipped().negated(), plus(last.clone(), -unit))
            }
            _ => compare(counter.clone(), towards, last.clone()),
        };
        let step = vec![assign(counter.clone(), plus(counter.clone(), stride))];
        LoopControl {
            start: vec![assign(counter.clone(), first)],
            test,
            step,
            fixed: [counter, last],
        }
    }

    /// As many turns as the input asks for, perhaps up to a bound.
    fn until_input_says_stop(&mut self) -> Option<LoopControl> {
        let free_choice = self.free_choice()?;
        self.afford(2)?;
        if self.sometimes(Logic, 50) {
            let control = self.count()?;
            return Some(LoopControl { test: and(control.test, free_choice), ..control });
        }
        Some(LoopControl {
            start: vec![],
            test: free_choice,
            step: vec![],
            fixed: [int(0), int(0)],
        })
    }

    /// One variable catches up with another, which moves too.
    fn chase(&mut self) -> Option<LoopControl> {
        self.has(GeneralTests).then_some(())?;
        let behind = self.writable(Kind::Int)?;
        let ahead = self.writable(Kind::Int).filter(|ahead| *ahead != behind)?;
        let mut start = Vec::new();
        if !self.within(&binary(ahead.clone(), BinaryOp::Sub, behind.clone()), 1, 8) {
            let lead = plus(behind.clone(), self.rng.range(2..=6));
            start.push(self.assignment(Kind::Int, ahead.clone(), lead));
        }
        let slow = self.rng.range(-1..=2);
        let fast = slow + self.rng.range(1..=2);
        let moves = [(&behind, fast), (&ahead, slow)].into_iter().filter(|(_, by)| *by != 0);
        let step = moves.map(|(v, by)| assign(v.clone(), plus(v.clone(), by))).collect();
        let test =
            compare(behind.clone(), self.rng.pick(&[CompareOp::Lt, CompareOp::Le]), ahead.clone());
        Some(LoopControl { start, test, step, fixed: [behind, ahead] })
    }

    /// A variable is divided until nothing is left.
    fn divide_to_zero(&mut self) -> Option<LoopControl> {
        let value = self.writable(Kind::Int)?;
        let first = int(self.rng.pick(&[-1, 1]) * self.rng.range(5..=100));
        let start = vec![self.assignment(Kind::Int, value.clone(), first)];
        let smaller = binary(value.clone(), BinaryOp::Div, int(self.rng.pick(&[2, 3, 4, -2, -3])));
        let test = compare(value.clone(), CompareOp::Ne, int(0));
        Some(LoopControl {
            start,
            test,
            step: vec![assign(value.clone(), smaller)],
            fixed: [value, int(0)],
        })
    }

    pub(super) fn write_loop(
        &mut self,
        form: LoopForm,
        control: LoopControl,
        body: impl FnOnce(&mut Self) -> Block,
    ) -> Block {
        let LoopControl { mut start, test, step, fixed } = control;
        // A `continue` must not skip the step.
        let step_first = form != LoopForm::For && self.sometimes(Break, 40);
        let second_entry = (form != LoopForm::For && self.has(If) && self.sometimes(Goto, 50))
            .then(|| self.label());
        if let Some(label) = &second_entry {
            start.push(self.jump_sometimes(label));
        }
        let outer = self.around.clone();
        self.around.loops += 1;
        if form != LoopForm::Goto {
            self.around.can_break = true;
            self.around.can_continue = step_first || form == LoopForm::For;
        }
        let (mut body, tail) = self.locking(&fixed[0], |g| {
            g.locking(&fixed[1], |g| {
                (body(g), if second_entry.is_some() { g.block() } else { vec![] })
            })
        });
        self.around = outer;
        self.leave_loop(&fixed);
        if form == LoopForm::For {
            return vec![StmtKind::For { init: start, test, step, body }.into()];
        }
        body = enclosed(body);
        body.extend(second_entry.map_or_else(Vec::new, |label| labelled(&label, enclosed(tail))));
        let body = if step_first { [step, body] } else { [body, step] }.concat();
        match form {
            LoopForm::Do => start.push(StmtKind::DoWhile { body, test }.into()),
            LoopForm::Goto => {
                let head = self.label();
                start.extend(labelled(&head, body));
                start.push(when(test, vec![goto(&head)]));
            }
            _ => start.push(StmtKind::While { test, body }.into()),
        }
        start
    }

    /// After a loop, what moved has about reached what it moved towards.
    fn leave_loop(&mut self, [moved, goal]: &[Expr; 2]) {
        if let ExprKind::Var(name) = &moved.kind {
            let end = self.estimate(goal);
            self.record(&name.name, end);
        }
    }
}

/// `block`, in braces if it declares names that the statements around it must not see.
fn enclosed(block: Block) -> Block {
    let declares = block.iter().any(|statement| matches!(statement.kind, StmtKind::Declare(_)));
    if declares { vec![StmtKind::Block(block).into()] } else { block }
}

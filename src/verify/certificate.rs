//! A certificate: the proof obligations of an analysis in SMT-LIB 2.
//!
//! The invariants are inductive if the first holds at the start and each edge keeps them, and then
//! each proved check follows from the invariant before it. Every obligation is asserted negated,
//! so a solver that answers `unsat` to all of them has confirmed the result without trusting us.
//!
//! Source: Floyd, "Assigning meanings to programs", 1967.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::analysis::Outcome;
use crate::cfg::{Action, Cfg, CheckId, Edge, Exit, Init, NodeId, Operand, Start, Test};
use crate::document::printable;
use crate::domains::StateDomain;
use crate::expr::BinaryOp;
use crate::expr::{CompareOp, Expr, Var};
use crate::logic::smt::{self, Terms};

pub struct Certificate<'a> {
    pub cfg: &'a Cfg,
    /// The initial states; none stands for all of them.
    pub starts: &'a [Start],
    pub invariant: &'a dyn Fn(NodeId) -> Expr,
    pub is_proved: &'a dyn Fn(CheckId) -> bool,
}

/// Writes the certificate of a stable, numeric outcome on a program that has no [`obstacle`].
pub fn write(
    out: &mut dyn Write,
    file: &str,
    outcome: &Outcome,
    starts: &[Start],
) -> io::Result<()> {
    let cfg = outcome.cfg();
    // The join of a node's unrolled copies need not be inductive, but their disjunction is.
    let invariant =
        &|node: NodeId| Expr::any(outcome.numbers_at(node).map(|copy| copy.condition()));
    let certificate = Certificate {
        cfg,
        starts,
        invariant,
        is_proved: &|check| outcome.verdict(check).is_safe() && !outcome.is_proved_backward(check),
    };
    for (id, _) in outcome.checks().into_iter().filter(|&(id, _)| outcome.is_proved_backward(id)) {
        let line = cfg.check(id).span.line;
        writeln!(
            out,
            "; Not certified: the check on line {line}, whose proof the invariants do not show."
        )?;
    }
    certificate.write(
        out,
        &format!("Proof obligations of the {} analysis of {file}", outcome.analysis().name()),
    )
}

/// Why a program can have no certificate, if it cannot.
pub fn obstacle(cfg: &Cfg) -> Option<&'static str> {
    if cfg.uses_memory() {
        Some(
            "uses pointers or arrays, and an invariant written as a condition says nothing of memory",
        )
    } else if !cfg.calls.is_empty() {
        Some(
            "calls functions, and an invariant written as a condition says nothing of the call stack",
        )
    } else {
        None
    }
}

/// Some straight-line code so far, in single-assignment form.
#[derive(Clone)]
struct Path<'a> {
    terms: Terms<'a>,
    commands: String,
}

struct Writer<'a> {
    certificate: &'a Certificate<'a>,
    out: &'a mut dyn Write,
    /// The symbol of each node's invariant, and its parameters.
    invariants: Vec<(String, Vec<Var>)>,
}

impl Certificate<'_> {
    pub fn write(&self, out: &mut dyn Write, title: &str) -> io::Result<()> {
        writeln!(out, "; {}", one_line(title))?;
        writeln!(out, "; Each (check-sat) denies one obligation, so each answer must be unsat.")?;
        writeln!(out, "(set-logic ALL)\n\n{}", smt::prelude(uses_bits(self.cfg)))?;
        let names = names(self.cfg);
        names
            .iter()
            .try_for_each(|name| writeln!(out, "(declare-const {} Int)", smt::symbol(name, 0)))?;
        let start = Path { terms: Terms::new(&names), commands: String::new() };
        let mut writer = Writer { certificate: self, out, invariants: Vec::new() };
        writer.define_invariants(&start.terms)?;
        writer.entry(start.clone())?;
        self.nodes().try_for_each(|node| writer.node(node, start.clone()))
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.cfg.nodes.len() as u32).map(NodeId::new)
    }

    fn initial_condition(&self) -> Expr {
        let state = |start: &Start| {
            let value = |var: Var| {
                let given = start
                    .iter()
                    .find(|(given, _)| *given == var)
                    .map(|(_, value)| value.clone().into());
                given.or((self.cfg.init == Init::Zero).then_some(Expr::from(0)))
            };
            let equal = |&var: &Var| Some(Expr::Var(var).compare(CompareOp::Eq, value(var)?));
            Expr::all(self.cfg.inputs.iter().filter_map(equal))
        };
        if self.starts.is_empty() {
            state(&Start::new())
        } else {
            Expr::any(self.starts.iter().map(state))
        }
    }
}

impl Writer<'_> {
    /// `at.3.0` holds at point 3, and `at.3.1`, `at.3.2`, … part of the way through its statement.
    fn define_invariants(&mut self, terms: &Terms) -> io::Result<()> {
        let cfg = self.certificate.cfg;
        let mut parts = BTreeMap::new();
        writeln!(self.out, "\n; at.P.0 holds at point P, and at.P.1, ... inside its statement.")?;
        for id in self.certificate.nodes() {
            let node = cfg.node(id);
            let part = parts.entry(node.statement).or_insert(0);
            *part += u32::from(node.point.is_none());
            let name = format!("at.{}", cfg.program.point(node.statement).name);
            let symbol = smt::symbol(&name, if node.point.is_some() { 0 } else { *part });
            let condition = (self.certificate.invariant)(id);
            let vars = condition.vars();
            let parameters: Vec<String> =
                vars.iter().map(|&var| format!("({} Int)", terms.var(var))).collect();
            writeln!(
                self.out,
                "(define-fun {symbol} ({}) Bool {})",
                parameters.join(" "),
                terms.formula(&condition)
            )?;
            self.invariants.push((symbol, vars));
        }
        Ok(())
    }

    fn invariant(&self, node: NodeId, terms: &Terms) -> String {
        let (symbol, vars) = &self.invariants[node.index()];
        smt::apply(symbol, vars.iter().map(|&var| terms.var(var)))
    }

    fn obligation(&mut self, what: &str, path: &Path, goal: &str) -> io::Result<()> {
        let commands = &path.commands;
        writeln!(
            self.out,
            "\n; {}\n(push 1)\n{commands}(assert (not {goal}))\n(check-sat)\n(pop 1)",
            one_line(what)
        )
    }

    fn entry(&mut self, mut path: Path) -> io::Result<()> {
        path.assume(&self.certificate.initial_condition());
        let goal = self.invariant(self.certificate.cfg.entry(), &path.terms);
        self.obligation("entry", &path, &goal)
    }

    fn node(&mut self, id: NodeId, mut path: Path) -> io::Result<()> {
        let cfg = self.certificate.cfg;
        path.assert(&self.invariant(id, &path.terms));
        for action in &cfg.node(id).actions {
            if let Action::Check(check, Test::Int(test)) = action
                && (self.certificate.is_proved)(*check)
            {
                let check = cfg.check(*check);
                let what = format!("check: {}, line {}", check.kind.name(), check.span.line);
                self.obligation(&what, &path, &path.terms.formula(test))?;
            }
            path.perform(action, cfg.init);
        }
        match &cfg.node(id).exit {
            Exit::Jump(edge) => self.edge(id, edge, path),
            Exit::Branch { test: Test::Int(test), then, otherwise } => {
                let mut other = path.clone();
                path.assume(test);
                other.assume(&!test);
                self.edge(id, then, path)?;
                self.edge(id, otherwise, other)
            }
            Exit::Return => Ok(()),
            Exit::Branch { .. } | Exit::Call(_) => unreachable!("memory and calls are obstacles"),
        }
    }

    fn edge(&mut self, from: NodeId, edge: &Edge, mut path: Path) -> io::Result<()> {
        edge.actions.iter().for_each(|action| path.perform(action, self.certificate.cfg.init));
        let [source, target] = [from, edge.target].map(|node| &self.invariants[node.index()].0);
        let what = format!("edge: {source} to {target}");
        self.obligation(&what, &path, &self.invariant(edge.target, &path.terms))
    }
}

impl Path<'_> {
    fn assert(&mut self, formula: &str) {
        if formula != "true" {
            self.commands += &format!("(assert {formula})\n");
        }
    }

    fn assume(&mut self, condition: &Expr) {
        self.assert(&self.terms.formula(condition));
    }

    /// Gives `var` a new value of which nothing is known yet, and returns its symbol.
    fn renew(&mut self, var: Var) -> String {
        let symbol = self.terms.renew(var);
        self.commands += &format!("(declare-const {symbol} Int)\n");
        symbol
    }

    fn assign(&mut self, var: Var, value: &Expr) {
        let value = self.terms.integer(value);
        let symbol = self.renew(var);
        self.assert(&format!("(= {symbol} {value})"));
    }

    fn perform(&mut self, action: &Action, init: Init) {
        match action {
            Action::Assign(var, Operand::Int(value)) => self.assign(*var, value),
            Action::Declare(var) if init == Init::Zero => self.assign(*var, &Expr::from(0)),
            Action::Declare(var) | Action::Discard(var) | Action::Input(var, None) => {
                drop(self.renew(*var))
            }
            Action::Input(var, Some((low, high))) => {
                let [low, high] = [low, high].map(|bound| self.terms.integer(bound));
                let symbol = self.renew(*var);
                self.assert(&format!("(<= {low} {symbol} {high})"));
            }
            // No state flows past a failed check.
            Action::Assume(Test::Int(test)) | Action::Check(_, Test::Int(test)) => {
                self.assume(test)
            }
            Action::Read(_) | Action::Print(_) => {}
            _ => unreachable!("memory is an obstacle"),
        }
    }
}

fn one_line(comment: &str) -> String {
    printable(comment).replace('\n', " ")
}

fn uses_bits(cfg: &Cfg) -> bool {
    fn is_bitwise(expr: &Expr) -> bool {
        use BinaryOp::*;
        matches!(expr, Expr::Binary(BitAnd | BitOr | BitXor | Shl | Shr, ..))
            || expr.operands().any(is_bitwise)
    }
    let in_action = |action: &Action| match action {
        Action::Assign(_, Operand::Int(e))
        | Action::Assume(Test::Int(e))
        | Action::Check(_, Test::Int(e)) => is_bitwise(e),
        Action::Input(_, Some((low, high))) => is_bitwise(low) || is_bitwise(high),
        _ => false,
    };
    let in_exit = |exit: &Exit| matches!(exit, Exit::Branch { test: Test::Int(test), .. } if is_bitwise(test));
    cfg.nodes.iter().any(|node| node.actions.iter().any(in_action) || in_exit(&node.exit))
}

/// A different name for each variable, shadowed ones too.
pub fn names(cfg: &Cfg) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |index: usize| {
        let name = cfg.name(Var::new(index as u32));
        if taken.insert(name.clone()) { name } else { format!("{name}~{index}") }
    };
    (0..cfg.vars.len()).map(name).collect()
}

//! Control flow between a program's points, in the words of its source.
//!
//! The lowered graph has helper nodes and temporaries, which are never shown. This one has a node
//! for each point and the statements on its edges, as equations and pictures need.

use rustc_hash::FxHashMap;

use crate::document::{Equation, Text};
use crate::expr::Var;
use crate::syntax::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{FunctionId, PointId, Program};

pub struct Flow<'a> {
    pub program: &'a Program,
    pub edges: Vec<Edge<'a>>,
    /// Each point whose statement calls a function.
    pub calls: Vec<(PointId, FunctionId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Start,
    Enter(FunctionId),
    Point(PointId),
    Leave(FunctionId),
}

#[derive(Clone)]
pub struct Edge<'a> {
    pub from: Place,
    pub steps: Vec<Step<'a>>,
    pub to: Place,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Do(&'a Stmt),
    /// A test, and how it came out.
    Test(&'a Expr, bool),
}

/// Edges that have left their place and do not yet know their target.
type Loose<'a> = Vec<(Place, Vec<Step<'a>>)>;

#[derive(Default)]
struct Builder<'a> {
    /// Whether steps are shown in the author's own text, where a `skip` may stand for more.
    is_quoted: bool,
    edges: Vec<Edge<'a>>,
    calls: Vec<(PointId, FunctionId)>,
    breaks: Loose<'a>,
    continues: Loose<'a>,
    returns: Loose<'a>,
    gotos: Vec<(Loose<'a>, PointId)>,
    /// What a `goto` runs on its way to a labelled `for`.
    initialisers: FxHashMap<PointId, &'a [Stmt]>,
}

impl<'a> Flow<'a> {
    pub fn of(program: &'a Program) -> Flow<'a> {
        let is_quoted = program.origin.as_ref().is_some_and(|origin| origin.text.is_some());
        let mut builder = Builder { is_quoted, ..Builder::default() };
        let mut main = builder.block(&program.tree.body, from(Place::Start));
        let mut ends = std::mem::take(&mut builder.returns);
        for (id, function) in (0..).map(FunctionId::new).zip(&program.tree.functions) {
            if function.name.span.is_implied() {
                continue;
            }
            let is_entry = program.entry == Some(id);
            let start = if is_entry { std::mem::take(&mut main) } else { from(Place::Enter(id)) };
            let mut loose = builder.block(&function.body, start);
            loose.append(&mut builder.returns);
            if is_entry { main = loose } else { builder.tie(loose, Place::Leave(id)) }
        }
        ends.append(&mut main);
        builder.tie(ends, Place::Point(program.exit()));
        for (loose, label) in std::mem::take(&mut builder.gotos) {
            let init = builder.initialisers.get(&label).copied().unwrap_or_default();
            builder.tie(then(loose, init.iter().map(Step::Do)), Place::Point(label));
        }
        let Builder { mut edges, mut calls, .. } = builder;
        calls.sort_unstable();
        calls.dedup();
        if let Some(entry) = program.entry.filter(|&entry| calls.iter().any(|call| call.1 == entry))
        {
            let first =
                program.point_ids().find(|&point| program.point(point).function == Some(entry));
            let enter = |point| Edge {
                from: Place::Enter(entry),
                steps: Vec::new(),
                to: Place::Point(point),
            };
            edges.extend(first.map(enter));
        }
        edges.sort_by_key(|edge| edge.from);
        Flow { program, edges, calls }
    }

    /// The equation of each point, in the order of the points.
    pub fn equations(&self) -> Vec<Equation> {
        self.system(
            self.edges
                .iter()
                .map(|edge| (edge.to, self.apply(edge.steps.iter(), self.value_at(edge.from)))),
        )
    }

    /// The same for an analysis that runs against the flow.
    pub fn backward_equations(&self) -> Vec<Equation> {
        self.system(
            self.edges.iter().map(|edge| {
                (edge.from, self.apply(edge.steps.iter().rev(), self.value_at(edge.to)))
            }),
        )
    }

    /// A step in the program's own words. One that a translation added has none.
    pub fn words(&self, step: &Step) -> Option<String> {
        match *step {
            Step::Do(stmt) => (!stmt.span.is_implied()).then(|| self.program.headline(stmt)),
            Step::Test(test, holds) => self.program.outcome_of(test, holds),
        }
    }

    fn apply<'s>(&self, steps: impl Iterator<Item = &'s Step<'s>>, value: Text) -> Text {
        steps
            .filter_map(|step| self.words(step))
            .fold(value, |term, step| Text::math("⟦") + Text::code(step) + Text::math("⟧ ") + term)
    }

    fn system(&self, operands: impl Iterator<Item = (Place, Text)>) -> Vec<Equation> {
        let mut terms = vec![Vec::new(); self.program.points.len()];
        for (place, term) in operands {
            if let Place::Point(point) = place {
                terms[point.index()].push(term);
            }
        }
        let equation = |(point, terms)| Equation {
            left: self.unknown(point),
            relation: "=",
            right: joined(terms),
        };
        self.program.point_ids().zip(terms).map(equation).collect()
    }

    fn unknown(&self, point: PointId) -> Text {
        Text::math(format!("X({})", self.program.point(point).name))
    }

    fn value_at(&self, place: Place) -> Text {
        match place {
            Place::Start => Text::math("init"),
            Place::Point(point) => self.unknown(point),
            Place::Leave(function) => Text::math(format!("leave {}", self.function_name(function))),
            Place::Enter(function) => {
                let callers = self.calls.iter().filter(|call| call.1 == function);
                let callers = joined(callers.map(|call| self.unknown(call.0)).collect());
                Text::math(format!("enter {}(", self.function_name(function)))
                    + callers
                    + Text::math(")")
            }
        }
    }

    pub fn function_name(&self, function: FunctionId) -> &str {
        &self.program.tree.functions[function.index()].name.name
    }

    /// For each point, the variables that the steps into it and out of it name, ascending.
    pub fn touched(&self) -> Vec<Vec<Var>> {
        let mut touched = vec![Vec::new(); self.program.points.len()];
        for edge in &self.edges {
            let is_added = |step: &&Step| matches!(step, Step::Do(it) if it.span.is_implied());
            for (place, step) in [(edge.from, edge.steps.first()), (edge.to, edge.steps.last())] {
                if let Place::Point(point) = place {
                    let steps = step.into_iter().chain(edge.steps.iter().filter(is_added));
                    steps.for_each(|step| step.name_variables(&mut touched[point.index()]));
                }
            }
        }
        for vars in &mut touched {
            vars.retain(|&var| !self.program.variable(var).span.is_implied());
            vars.sort_unstable();
            vars.dedup();
        }
        touched
    }
}

fn joined(terms: Vec<Text>) -> Text {
    let join = |all: Text, term: Text| all + " " + Text::math("⊔") + " " + term;
    terms.into_iter().reduce(join).unwrap_or_else(|| Text::math("⊥"))
}

fn from<'a>(place: Place) -> Loose<'a> {
    vec![(place, Vec::new())]
}

fn then<'a>(mut loose: Loose<'a>, steps: impl IntoIterator<Item = Step<'a>> + Clone) -> Loose<'a> {
    loose.iter_mut().for_each(|(_, taken)| taken.extend(steps.clone()));
    loose
}

fn both<'a>(mut first: Loose<'a>, second: Loose<'a>) -> Loose<'a> {
    first.extend(second);
    first
}

impl<'a> Builder<'a> {
    fn tie(&mut self, loose: Loose<'a>, to: Place) {
        self.edges.extend(loose.into_iter().map(|(from, steps)| Edge { from, steps, to }));
    }

    fn block(&mut self, block: &'a [Stmt], loose: Loose<'a>) -> Loose<'a> {
        block.iter().fold(loose, |loose, stmt| self.statement(stmt, loose))
    }

    fn statement(&mut self, stmt: &'a Stmt, mut loose: Loose<'a>) -> Loose<'a> {
        let Some(point) = stmt.point else { return self.pass_through(stmt, loose) };
        if let StmtKind::For { init, step, .. } = &stmt.kind {
            self.initialisers.insert(point, init);
            init.iter().chain(step).for_each(|part| self.note_calls(point, part));
            loose = then(loose, init.iter().map(Step::Do));
        }
        self.note_calls(point, stmt);
        self.tie(loose, Place::Point(point));
        self.leave(stmt, Place::Point(point))
    }

    /// A statement with no point: a block, or one that a translation added. It adds its steps to
    /// the edges that reach it.
    fn pass_through(&mut self, stmt: &'a Stmt, mut loose: Loose<'a>) -> Loose<'a> {
        if let Some(&(Place::Point(point), _)) = loose.first() {
            self.note_calls(point, stmt);
        }
        let tested = |loose, test, holds| then(loose, [Step::Test(test, holds)]);
        match &stmt.kind {
            StmtKind::Block(block) => return self.block(block, loose),
            StmtKind::If { test, then, otherwise } => {
                let taken = self.block(then, tested(loose.clone(), test, true));
                return both(taken, self.block(otherwise, tested(loose, test, false)));
            }
            StmtKind::Assume(guard) => return tested(loose, guard, true),
            StmtKind::Break => self.breaks.append(&mut loose),
            StmtKind::Return(_) => self.returns.append(&mut loose),
            _ => return then(loose, [Step::Do(stmt)]),
        }
        Vec::new()
    }

    /// The edges that go on from the statement at `here` to the next one.
    fn leave(&mut self, stmt: &'a Stmt, here: Place) -> Loose<'a> {
        let side = |loose, test, holds| then(loose, [Step::Test(test, holds)]);
        let done = || then(from(here), [Step::Do(stmt)]);
        match &stmt.kind {
            StmtKind::Skip if !self.is_quoted => return from(here),
            StmtKind::Block(block) => return self.block(block, from(here)),
            StmtKind::If { test, then, otherwise } => {
                let taken = self.block(then, side(from(here), test, true));
                return both(taken, self.block(otherwise, side(from(here), test, false)));
            }
            StmtKind::While { test, body } | StmtKind::For { test, body, .. } => {
                let (mut turned, broken) = self.loop_body(body, side(from(here), test, true));
                if let StmtKind::For { step, .. } = &stmt.kind {
                    turned = then(turned, step.iter().map(Step::Do));
                }
                self.tie(turned, here);
                if test.span.is_implied() && test.kind == ExprKind::Bool(true) {
                    return broken;
                }
                return both(side(from(here), test, false), broken);
            }
            StmtKind::DoWhile { body, test } => {
                let (turned, broken) = self.loop_body(body, from(here));
                self.tie(side(turned.clone(), test, true), here);
                return both(side(turned, test, false), broken);
            }
            StmtKind::Goto(label) => self.gotos.push((from(here), PointId::new(label.id))),
            StmtKind::Break => self.breaks.extend(from(here)),
            StmtKind::Continue => self.continues.extend(from(here)),
            StmtKind::Return(_) => self.returns.extend(done()),
            _ => return done(),
        }
        Vec::new()
    }

    /// The edges that end a turn, and those that break out.
    fn loop_body(&mut self, body: &'a [Stmt], start: Loose<'a>) -> (Loose<'a>, Loose<'a>) {
        let (breaks, continues) = (self.breaks.len(), self.continues.len());
        let turned = self.block(body, start);
        (both(turned, self.continues.split_off(continues)), self.breaks.split_off(breaks))
    }

    fn note_calls(&mut self, point: PointId, stmt: &Stmt) {
        if let StmtKind::Call(name, _) = &stmt.kind {
            self.calls.push((point, FunctionId::new(name.id)));
        }
        for expr in stmt.exprs() {
            visit(expr, &mut |kind| {
                if let ExprKind::Call(name, _) = kind
                    && !name.span.is_implied()
                {
                    self.calls.push((point, FunctionId::new(name.id)));
                }
            });
        }
    }
}

fn visit(expr: &Expr, see: &mut dyn FnMut(&ExprKind)) {
    see(&expr.kind);
    expr.operands().for_each(|operand| visit(operand, see));
}

impl Step<'_> {
    pub fn name_variables(&self, vars: &mut Vec<Var>) {
        if let Step::Do(Stmt { kind: StmtKind::Declare(declared), .. }) = self {
            vars.extend(declared.iter().map(|declaration| declaration.name.var()));
        }
        let mut see = |kind: &ExprKind| {
            if let ExprKind::Var(name) | ExprKind::AddressOf(name) = kind {
                vars.push(name.var());
            }
        };
        match self {
            Step::Do(stmt) => stmt.exprs().into_iter().for_each(|expr| visit(expr, &mut see)),
            Step::Test(test, _) => visit(test, &mut see),
        }
    }
}

//! Whether a lecturer would show a program: short, with small constants and nothing idle in it.
//! That is judged on the program in our own language, whichever dialect the sheet has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use crate::concrete::{self, Choice, End, Limits, Run, RunOptions};
use crate::course::optimize::dead_assignments;
use crate::expr::Var;
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::tree::{ExprKind, Stmt, StmtKind};
use crate::syntax::{PointId, Program, walk};

const LINES: std::ops::RangeInclusive<usize> = 5..=12;
const MAX_CONSTANT: i64 = 99;
/// The runs that must between them make use of every statement.
const RUNS: u64 = 40;
const STEPS: u64 = 300;

impl Draft {
    /// The variables that some assignment gives a value on which nothing depends.
    pub fn unused(&self) -> Vec<Var> {
        let assignments = assignments(&self.original.program);
        let dead = dead_assignments(&self.original, &assignments).into_iter();
        let vars = std::collections::BTreeSet::from_iter(dead.map(|point| assignments[&point]));
        vars.into_iter().collect()
    }

    /// Whether it is short, and some runs use every statement while none fails.
    pub fn is_presentable(&self) -> bool {
        let is_small = |constant: &Int| constant.abs() <= Int::from(MAX_CONSTANT);
        LINES.contains(&self.source.lines().count())
            && self.original.constants.iter().all(is_small)
            && !has_idle_arithmetic(&self.original.program)
            && self.every_statement_acts()
    }

    /// Each test goes both ways, and each assignment changes its variable.
    fn every_statement_acts(&self) -> bool {
        let (cfg, assignments) = (&*self.original, assignments(&self.original.program));
        let mut idle: FxHashSet<PointId> = FxHashSet::default();
        let mut tests = FxHashMap::default();
        walk::statements(&self.original.program.tree, &mut |stmt| {
            idle.extend(stmt.point);
            tests.extend(stmt.point.filter(|_| is_test(stmt)).map(|point| (point, None)));
        });
        for number in 0..RUNS {
            let run = self.run(number);
            if matches!(run.end, End::Failed(_) | End::Blocked) || !run.witness.arbitrary.is_empty()
            {
                return false;
            }
            for [step, next] in run.trace.array_windows() {
                let changes = |&var| step.state.value(cfg, var) != next.state.value(cfg, var);
                let acts = match tests.get_mut(&step.point) {
                    Some(first) => *first.get_or_insert(next.point) != next.point,
                    None => assignments.get(&step.point).is_none_or(changes),
                };
                if acts {
                    idle.remove(&step.point);
                }
            }
        }
        idle.is_empty()
    }

    /// Every other run says "yes" nine times in ten, so that its loops turn for long.
    fn run(&self, number: u64) -> Run {
        let mut rng = Rng::new(0, number);
        let limits = Limits { steps: STEPS, ..Limits::RUN };
        let options = RunOptions { limits, trace: true, ..RunOptions::default() };
        concrete::run_with(&self.original, &options, &mut |choice: &Choice| {
            let ends = choice.range().and_then(|(low, high)| low.to_i64().zip(high.to_i64()));
            Some(match ends.unwrap_or((-10, 10)) {
                (0, 1) if number % 2 == 1 => Int::from(rng.chance(90)),
                (low, high) => rng.range(low..=high).into(),
            })
        })
    }
}

fn is_test(stmt: &Stmt) -> bool {
    matches!(stmt.kind, StmtKind::If { .. } | StmtKind::While { .. })
}

/// Whether it adds 0, multiplies by 1, or asks for an input that has only one value.
fn has_idle_arithmetic(program: &Program) -> bool {
    use crate::expr::BinaryOp::{Add, Mul, Sub};
    let mut found = false;
    walk::expressions(&program.tree, &mut |expr| {
        let has = |value: i64| expr.operands().any(|it| it.kind == ExprKind::Int(value.into()));
        found |= match &expr.kind {
            ExprKind::Binary(Add | Sub, ..) => has(0),
            ExprKind::Binary(Mul, ..) => has(0) || has(1),
            ExprKind::Input(Some((low, high))) => low == high,
            _ => false,
        };
    });
    found
}

fn assignments(program: &Program) -> FxHashMap<PointId, Var> {
    let mut all = FxHashMap::default();
    walk::statements(&program.tree, &mut |stmt| {
        if let StmtKind::Assign { target, .. } = &stmt.kind
            && let ExprKind::Var(name) = &target.kind
        {
            all.extend(stmt.point.map(|point| (point, name.var())));
        }
    });
    all
}

//! Whether a lecturer would show a program: short, with small constants and nothing idle in it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::story::replace_words;
use crate::cfg::{Cfg, Init};
use crate::concrete::{self, Choice, End, Limits, Run, RunOptions};
use crate::course::optimize::dead_assignments;
use crate::expr::Var;
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::tree::{Block, ExprKind, Ident, Stmt, StmtKind};
use crate::syntax::{self, PointId, Program, walk};

const LINES: std::ops::RangeInclusive<usize> = 5..=12;
const MAX_CONSTANT: i64 = 99;
/// The runs that must between them make use of every statement.
const RUNS: u64 = 40;
const STEPS: u64 = 300;

/// A program as the student sees it: every statement has a label, in the margin.
#[derive(Clone)]
pub struct Draft {
    pub text: String,
    pub cfg: Arc<Cfg>,
}

impl Draft {
    /// `None` if `text` is no program.
    pub fn new(text: &str) -> Option<Draft> {
        let program = syntax::parse(text).ok()?;
        // Objects go by the label of their statement, and letters read better there.
        let letters = program.variables.iter().any(|it| it.sort != syntax::Sort::Int);
        let mut tree = program.tree;
        label(&mut tree.body, letters);
        let text = in_margin(&tree.to_string());
        let cfg = Cfg::lower(Arc::new(syntax::parse(&text).ok()?), Init::Any);
        Some(Draft { text, cfg: Arc::new(cfg) })
    }

    pub fn program(&self) -> &Program {
        &self.cfg.program
    }

    /// The same program with one more statement at its end.
    pub fn followed_by(&self, statement: &str) -> Option<Draft> {
        Draft::new(&format!("{}{statement}", self.text))
    }

    /// The text with each variable replaced by its number.
    pub fn without_names(&self) -> String {
        let number = |word: &str| self.program().variables.iter().position(|it| *it.name == *word);
        replace_words(&self.text, |word| number(word).map(|number| format!("v{number}")))
    }

    /// The same, without the constants too.
    pub fn shape(&self) -> String {
        replace_words(&self.without_names(), |word| word.parse::<u32>().is_ok().then(String::new))
    }

    /// The variables that some assignment gives a value on which nothing depends.
    pub fn unused(&self) -> Vec<Var> {
        let assignments = assignments(self.program());
        let dead = dead_assignments(&self.cfg, &assignments).into_iter();
        let vars = std::collections::BTreeSet::from_iter(dead.map(|point| assignments[&point]));
        vars.into_iter().collect()
    }

    /// Whether it is short, and some runs use every statement while none fails.
    pub fn is_presentable(&self) -> bool {
        let is_small = |constant: &Int| constant.abs() <= Int::from(MAX_CONSTANT);
        LINES.contains(&self.text.lines().count())
            && self.cfg.constants.iter().all(is_small)
            && !has_idle_arithmetic(self.program())
            && self.every_statement_acts()
    }

    /// Each test goes both ways, and each assignment changes its variable.
    fn every_statement_acts(&self) -> bool {
        let (cfg, assignments) = (&*self.cfg, assignments(self.program()));
        let mut idle: FxHashSet<PointId> = FxHashSet::default();
        let mut tests = FxHashMap::default();
        walk::statements(&self.program().tree, &mut |stmt| {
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
        concrete::run_with(&self.cfg, &options, &mut |choice: &Choice| {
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

fn label(block: &mut Block, letters: bool) {
    for stmt in block {
        let number = stmt.point.map_or(0, |point| point.0);
        let letter = char::from_u32('A' as u32 + number).filter(|_| letters);
        stmt.label = Some(Ident::new(letter.map_or((number + 1).to_string(), String::from)));
        stmt.blocks_mut().for_each(|inner| label(inner, letters));
    }
}

/// Moves each label to the left of the indentation.
fn in_margin(text: &str) -> String {
    let line = |line: &str| {
        let code = line.trim_start();
        let indent = " ".repeat(2 * (line.len() - code.len()));
        let (label, code) =
            code.split_once(": ").map_or((String::new(), code), |(a, b)| (format!("{a}:"), b));
        format!("{label:<4}{indent}{code}\n")
    };
    text.lines().map(line).collect()
}

//! The program of an exercise, in our own language and in the dialect of its sheets.

use std::sync::{Arc, LazyLock};

use itertools::Itertools;
use regex::Regex;

use super::story::replace_words;
use crate::cfg::{Cfg, Init};
use crate::dialects::Dialect;
use crate::syntax::tree::{Block, Ident, StmtKind};
use crate::syntax::{self, PointId, Program, walk};

#[derive(Clone)]
pub struct Draft {
    pub dialect: Dialect,
    /// The program's file.
    pub text: String,
    pub cfg: Arc<Cfg>,
    /// What `text` was translated from. Every statement has a label, in the margin.
    pub(super) source: String,
    pub(super) original: Arc<Cfg>,
}

impl Draft {
    /// `None` if `text` is no program of our language, or `dialect` cannot say it.
    pub fn new(text: &str, dialect: Dialect) -> Option<Draft> {
        let program = syntax::parse(text).ok()?;
        // Objects go by the label of their statement, and letters read better there.
        let letters = program.variables.iter().any(|it| it.sort != syntax::Sort::Int);
        let mut tree = program.tree;
        let unlabelled = (dialect != Dialect::Imp).then(|| {
            label(&mut tree.body, &|_| None);
            tree.to_string()
        });
        label(&mut tree.body, &|PointId(number)| {
            let letter = char::from_u32('A' as u32 + number).filter(|_| letters);
            Some(letter.map_or((number + 1).to_string(), String::from))
        });
        let lower = |text: &str, dialect: Dialect| {
            Some(Arc::new(Cfg::lower(Arc::new(dialect.parse(text).ok()?), Init::Any)))
        };
        let source = in_margin(&tree.to_string());
        let original = lower(&source, Dialect::Imp)?;
        let Some(plain) = unlabelled else {
            return Some(Draft {
                dialect,
                text: source.clone(),
                cfg: original.clone(),
                source,
                original,
            });
        };
        let text = dialect.write(&syntax::parse(&adapted(plain, dialect)).ok()?).ok()?;
        Some(Draft { dialect, cfg: lower(&text, dialect)?, text, source, original })
    }

    pub fn program(&self) -> &Program {
        &self.cfg.program
    }

    /// Its points, without those that a dialect needs for its frame.
    pub fn size(&self) -> usize {
        self.original.program.points.len()
    }

    /// The program with the name of each point in the margin.
    pub fn listing(&self) -> String {
        if self.dialect == Dialect::Imp {
            return self.text.clone();
        }
        let statements = &self.program().points[..self.program().exit().index()];
        let margin = |line: u32| {
            let names = statements
                .iter()
                .filter(|point| point.span.line == line)
                .map(|it| &it.name)
                .join(",");
            if names.is_empty() { names } else { names + ":" }
        };
        let lines = Vec::from_iter((1..).map(margin).zip(self.text.lines()));
        let width = lines.iter().map(|(margin, _)| margin.len() + 2).max().unwrap_or(0);
        lines.iter().map(|(margin, code)| format!("{margin:width$}{code}\n")).collect()
    }

    /// The same program with one more statement at its end, which gets the point [`Draft::end`].
    pub fn followed_by(&self, statement: &str) -> Option<Draft> {
        Draft::new(&format!("{}{statement}", self.source), self.dialect)
    }

    /// The point after its last statement, apart from the `return` that TIP requires.
    pub fn end(&self) -> PointId {
        PointId(self.program().exit().0 - u32::from(self.dialect == Dialect::Tip))
    }

    /// The points of its assignments, in order.
    pub fn assignment_points(&self) -> Vec<PointId> {
        let mut points = Vec::new();
        walk::statements(&self.program().tree, &mut |stmt| {
            points.extend(stmt.point.filter(|_| matches!(stmt.kind, StmtKind::Assign { .. })));
        });
        points
    }

    /// The same program with `skip` for the assignments whose numbers, from 0, `is_dropped` picks.
    pub fn without_assignments(&self, is_dropped: &dyn Fn(usize) -> bool) -> Option<Draft> {
        fn blank(block: &mut Block, count: &mut usize, is_dropped: &dyn Fn(usize) -> bool) {
            for stmt in block {
                if matches!(stmt.kind, StmtKind::Assign { .. }) {
                    *count += 1;
                    if is_dropped(*count - 1) {
                        stmt.kind = StmtKind::Skip;
                    }
                }
                stmt.blocks_mut().for_each(|inner| blank(inner, count, is_dropped));
            }
        }
        let mut tree = self.original.program.tree.clone();
        blank(&mut tree.body, &mut 0, is_dropped);
        Draft::new(&tree.to_string(), Dialect::Imp)
    }

    /// The text with each variable replaced by its number, and with no constants.
    pub fn shape(&self) -> String {
        let number = |word: &str| self.program().variables.iter().position(|it| *it.name == *word);
        let blanked = replace_words(&self.text, |word| match word.parse::<u32>() {
            Ok(_) => Some("#".into()),
            Err(_) => number(word).map(|number| format!("v{number}")),
        });
        blanked.replace("-#", "#")
    }
}

/// A program with the nearest thing for what `dialect` lacks. The lesson is verified on the result.
fn adapted(text: String, dialect: Dialect) -> String {
    const NO_RANGES: &[Dialect] = &[Dialect::Tip];
    const NO_INPUT: &[Dialect] = &[Dialect::Gcl];
    const NO_OUTPUT: &[Dialect] = &[Dialect::Gcl, Dialect::Interproc];
    static REWRITES: LazyLock<[(&[Dialect], Regex, &str); 5]> = LazyLock::new(|| {
        [
            (NO_RANGES, r"input\(0, 1\) == 1", "input() > 0"),
            (NO_RANGES, r"input\([^)]*\)", "input()"),
            (NO_INPUT, r"(?m)^\w+ = input\([^)]*\);", ""),
            (NO_OUTPUT, r"print\(\w+\);", ""),
            (NO_OUTPUT, r"print\((.*)\);", "result = $1;"),
        ]
        .map(|(dialects, from, to)| (dialects, Regex::new(from).expect("it is valid"), to))
    });
    let rewrites = REWRITES.iter().filter(|(dialects, ..)| dialects.contains(&dialect));
    rewrites.fold(text, |text, (_, from, to)| from.replace_all(&text, *to).into_owned())
}

fn label(block: &mut Block, name: &dyn Fn(PointId) -> Option<String>) {
    for stmt in block {
        stmt.label = stmt.point.and_then(name).map(Ident::new);
        stmt.blocks_mut().for_each(|inner| label(inner, name));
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

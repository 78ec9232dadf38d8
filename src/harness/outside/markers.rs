//! ToolFailure a program's points in the text of a notation that has no labels.
//!
//! A marker, which is a statement with a telltale number, is put at each point. Once the program is
//! written out, the line with that number is where the point went. So no writer knows of probes.

use itertools::Itertools;

use super::template::indent_of;
use crate::syntax::build::{assign, int, var};
use crate::syntax::tree::{Block, Stmt, StmtKind};
use crate::syntax::{PointId, Program, Tree};

/// A marker's number is these digits, and then the index of its point.
const TELLTALE: &str = "987654321";

/// A line of a file, or the place for a probe.
#[derive(Clone, Debug)]
pub enum Line {
    Text(String),
    Probe {
        point: PointId,
        indent: String,
        /// What separated the marker from the next statement.
        separator: String,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    /// `x = N`, which every notation can say. It is never run.
    Assignment,
    /// The same, where no probe will take its place. It leaves `skip` alone, and `exit` unmarked.
    PlaceOnly,
    /// `print(N)`, for C, where an assignment would change which variables are parameters.
    Print,
}

/// The statements of a block that are not in the header of a `for`.
fn bodies(statement: &mut Stmt) -> impl Iterator<Item = &mut Block> {
    let header = if matches!(statement.kind, StmtKind::For { .. }) { 2 } else { 0 };
    statement.blocks_mut().skip(header)
}

fn is_loop(statement: &Stmt) -> bool {
    matches!(
        statement.kind,
        StmtKind::While { .. } | StmtKind::DoWhile { .. } | StmtKind::For { .. }
    )
}

/// The tree with a `skip` before each loop and at the end of each body, so that the state after
/// every statement is the state at some point that can be probed.
pub fn with_room_for_probes(tree: &Tree) -> Tree {
    fn pad(block: &mut Block) {
        for mut statement in std::mem::take(block) {
            for body in bodies(&mut statement).filter(|body| !body.is_empty()) {
                pad(body);
                body.push(StmtKind::Skip.into());
            }
            block.extend(is_loop(&statement).then(|| StmtKind::Skip.into()));
            let is_needless = statement.kind == StmtKind::Skip && statement.label.is_none();
            block.extend((!is_needless).then_some(statement));
        }
    }
    let mut tree = tree.clone();
    tree.functions.iter_mut().for_each(|function| pad(&mut function.body));
    pad(&mut tree.body);
    tree
}

impl Marker {
    /// The tree with a marker at each point whose states are just those that pass one place in the
    /// text. That leaves out the head of a loop, which is also reached from the loop's end.
    pub fn put_into(self, program: &Program) -> Tree {
        let mut tree = program.tree.clone();
        tree.functions.iter_mut().for_each(|function| self.mark(program, &mut function.body));
        self.mark(program, &mut tree.body);
        let returns = |it: &Stmt| it.any(&mut |inner| matches!(inner.kind, StmtKind::Return(_)));
        if self != Marker::PlaceOnly && program.entry.is_none() && !tree.body.iter().any(returns) {
            tree.body.extend(self.at(program, program.exit()));
        }
        tree
    }

    fn mark(self, program: &Program, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            bodies(&mut statement).for_each(|body| self.mark(program, body));
            let is_markable =
                !is_loop(&statement) && !matches!(statement.kind, StmtKind::Declare(_));
            if let Some(marker) =
                statement.point.filter(|_| is_markable).and_then(|it| self.at(program, it))
            {
                block.push(Stmt { label: statement.label.take(), ..marker });
                if statement.kind == StmtKind::Skip && self != Marker::PlaceOnly {
                    continue;
                }
            }
            block.push(statement);
        }
    }

    fn at(self, program: &Program, point: PointId) -> Option<Stmt> {
        let number = int(format!("{TELLTALE}{}", point.index()).parse::<i64>().ok()?);
        if self == Marker::Print {
            return Some(StmtKind::Print(number).into());
        }
        let target = *program.visible_integers(point).first()?;
        Some(assign(var(&program.variable(target).name), number))
    }
}

/// The lines of a marked program's text.
pub fn find_markers(program: &Program, text: &str) -> Result<Vec<Line>, String> {
    if program.tree.to_string().contains(TELLTALE) {
        return Err(format!("it has the digits {TELLTALE}, which mark the places of probes"));
    }
    let mut lines = Vec::new();
    for line in text.lines() {
        let Some((before, after)) = line.split_once(TELLTALE) else {
            lines.push(Line::Text(line.into()));
            continue;
        };
        let rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
        let index =
            after[..after.len() - rest.len()].parse().ok().filter(|_| !rest.contains(TELLTALE));
        let index = index.ok_or("the notation must put each statement on a line of its own")?;
        // In C, the label of a `goto` stands before the marker.
        lines.extend(before.split_once(": ").map(|(label, _)| Line::Text(format!("{label}:;"))));
        let separator = rest.trim_start_matches(')').into();
        lines.push(Line::Probe {
            point: PointId::new(index),
            indent: indent_of(line).into(),
            separator,
        });
    }
    // A statement that is written twice has only some of its states in each place.
    let point_of =
        |line: &Line| if let Line::Probe { point, .. } = line { Some(*point) } else { None };
    let places = lines.iter().filter_map(point_of).counts();
    lines.retain(|line| point_of(line).is_none_or(|point| places[&point] == 1));
    Ok(lines)
}

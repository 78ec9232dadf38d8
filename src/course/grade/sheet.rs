//! Reading an answer sheet, so that one bad line costs only that line.

use std::collections::BTreeMap;

use crate::cfg::Expr;
use crate::syntax::{Claim, Diagnostic, PointId, Program, Span, parse_claims};

/// A file with more than this is no answer sheet, and the rest would say nothing new.
const MAX_PROBLEMS: usize = 20;

#[derive(Debug, Default)]
pub struct Sheet {
    /// Several lines for one point are one answer, which claims them all.
    pub answers: BTreeMap<PointId, Answer>,
    /// What could not be read, in the order of the text.
    pub problems: Vec<Diagnostic>,
}

#[derive(Debug)]
pub enum Answer {
    Condition(Expr),
    Unreadable,
}

impl Sheet {
    pub fn read(program: &Program, text: &str) -> Sheet {
        let mut sheet = Sheet::default();
        match parse_claims(text) {
            Ok(claims) => claims.iter().for_each(|claim| sheet.add(program, claim)),
            Err(_) => entries(text).for_each(|entry| sheet.read_alone(program, text, entry)),
        }
        sheet
    }

    fn read_alone(&mut self, program: &Program, text: &str, entry: std::ops::Range<usize>) {
        let mut alone = Sheet::default();
        match parse_claims(text[entry.clone()].trim_end()) {
            Ok(claims) => claims.iter().for_each(|claim| alone.add(program, claim)),
            Err(problem) => {
                let point = label(&text[entry.clone()]).and_then(|name| program.point_named(name));
                alone.answers.extend(point.map(|point| (point, Answer::Unreadable)));
                alone.problems.push(problem);
            }
        }
        alone.answers.into_iter().for_each(|(point, answer)| self.record(point, answer));
        let room = MAX_PROBLEMS.saturating_sub(self.problems.len());
        for problem in alone.problems.into_iter().take(room) {
            let Span { start, end, .. } = problem.span();
            let place =
                Span::locate(text, entry.start + start as usize..entry.start + end as usize);
            self.problems.push(Diagnostic::error(place, problem.message()));
        }
    }

    fn add(&mut self, program: &Program, Claim { label, condition }: &Claim) {
        let Some(point) = program.point_named(&label.name) else {
            let error =
                Diagnostic::error(label.span, format!("there is no point `{}`", label.name));
            return self
                .complain(error.suggest(&label.name, program.points.iter().map(|it| &*it.name)));
        };
        let visible = program.visible_integers(point);
        let resolve =
            |name: &str| visible.iter().copied().find(|&var| *program.variable(var).name == *name);
        let answer = Expr::from_syntax(condition, &resolve).map_or_else(
            |error| {
                self.complain(Diagnostic::error(error.span(), error.to_string()));
                Answer::Unreadable
            },
            Answer::Condition,
        );
        self.record(point, answer);
    }

    fn complain(&mut self, problem: Diagnostic) {
        if self.problems.len() < MAX_PROBLEMS {
            self.problems.push(problem);
        }
    }

    fn record(&mut self, point: PointId, answer: Answer) {
        let whole = match (self.answers.remove(&point), answer) {
            (None, only) => only,
            (Some(Answer::Condition(a)), Answer::Condition(b)) => {
                Answer::Condition(Expr::all([a, b]))
            }
            _ => Answer::Unreadable,
        };
        self.answers.insert(point, whole);
    }
}

/// The text, cut before each line that starts with a label.
fn entries(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let lines = text.match_indices('\n').map(|(at, _)| at + 1);
    let ends = lines.filter(|&start| label(&text[start..]).is_some()).chain([text.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end))
}

fn label(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t']);
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || "_.@".contains(c));
    let name = &text[..text.len() - rest.len()];
    (!name.is_empty() && rest.trim_start_matches(' ').starts_with(':')).then_some(name)
}

//! Reading an answer sheet, so that one bad line costs only that line.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::expr::{BinaryOp, Expr};
use crate::syntax::tree::{self, ExprKind};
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
        let mut sheet = Sheet::whole(program, text);
        if !sheet.problems.is_empty() {
            sheet = Sheet::default();
            entries(text).for_each(|entry| sheet.read_alone(program, text, entry));
        }
        sheet
    }

    /// Reads a text that is sound as a whole, or else is one answer.
    fn whole(program: &Program, text: &str) -> Sheet {
        let mut sheet = Sheet::default();
        match parse_claims(text.trim_end()) {
            Ok(claims) => claims.iter().for_each(|claim| sheet.add(program, claim)),
            Err(problem) => {
                let point = label(text).and_then(|name| program.point_named(name));
                sheet.answers.extend(point.map(|point| (point, Answer::Unreadable)));
                sheet.problems.push(problem);
            }
        }
        sheet
    }

    fn read_alone(&mut self, program: &Program, text: &str, entry: Range<usize>) {
        let written = &text[entry.clone()];
        let mut alone = Sheet::whole(program, written);
        if !alone.problems.is_empty() {
            if let Some(stray) = stray_line(written) {
                self.read_alone(program, text, entry.start..entry.start + stray);
                return self.read_alone(program, text, entry.start + stray..entry.end);
            }
            let named = with_subject(program, written).map(|it| Sheet::whole(program, &it));
            alone = named.filter(|it| it.problems.is_empty()).unwrap_or(alone);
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
        let meaning = match &condition.kind {
            ExprKind::Var(word) if resolve(&word.name).is_none() => extreme(&word.name),
            _ => None,
        };
        let read = || {
            refuse_slips(condition, true)?;
            Expr::from_syntax(condition, &resolve)
                .map_err(|error| Diagnostic::error(error.span(), error.to_string()))
        };
        let answer = meaning.map_or_else(read, Ok).map_or_else(
            |problem| {
                self.complain(problem);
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

/// ⊤ or ⊥ as a word.
fn extreme(word: &str) -> Option<Expr> {
    match word.to_lowercase().as_str() {
        "top" | "true" => Some(Expr::TRUE),
        "bot" | "bottom" | "false" | "unreachable" => Some(Expr::FALSE),
        _ => None,
    }
}

/// Refuses what the language would read in a way that no student means, and so would mark unfairly.
fn refuse_slips(expr: &tree::Expr, is_fact: bool) -> Result<(), Diagnostic> {
    let message = match &expr.kind {
        ExprKind::Int(_) if is_fact => {
            "a number alone is no fact; name its variable, as in `i = 10` or `i ∈ [0, 10]`"
        }
        ExprKind::Binary(BinaryOp::BitXor, _, power) if starts_with_two(power) => {
            "`^` is exclusive or; write a square as `i * i`"
        }
        kind => {
            let has_facts = matches!(kind, ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Not(_));
            return expr.operands().try_for_each(|operand| refuse_slips(operand, has_facts));
        }
    };
    Err(Diagnostic::error(expr.span, message))
}

/// `^` binds loosely, so in `i^2 <= 100` its right operand is `2 <= 100`.
fn starts_with_two(expr: &tree::Expr) -> bool {
    expr.operands().next().map_or(expr.kind == ExprKind::Int(2.into()), starts_with_two)
}

/// `3: [0, 9]` as `3: i = [0, 9]`, where `i` is the only integer at that point.
fn with_subject(program: &Program, entry: &str) -> Option<String> {
    let point = program.point_named(label(entry)?)?;
    let [only] = program.visible_integers(point)[..] else { return None };
    let ((label, value), name) = (entry.split_once(':')?, &program.variable(only).name);
    let is_value = |letter: char| "[]{}()+-−∞,;.".contains(letter) || letter.is_ascii_digit();
    let is_set = value.trim_start().starts_with(['[', ']', '{']);
    let is_bare = value.replace("inf", "").chars().all(|it| it.is_whitespace() || is_value(it));
    is_bare.then(|| format!("{label}: {name} {} {value}", if is_set { "∈" } else { "=" }))
}

/// Where a later line of an answer starts with a word, and so does not carry on from the first.
fn stray_line(entry: &str) -> Option<usize> {
    let (first, rest) = entry.split_once('\n').filter(|_| label(entry).is_some())?;
    let word = rest.split_whitespace().next()?;
    let is_open = first.trim_end().ends_with([',', '&', '|', '∧', '∨', '{', '(']);
    let carries_on = ["and", "or"].contains(&word) || !word.starts_with(char::is_alphanumeric);
    (!is_open && !carries_on).then_some(first.len() + 1)
}

/// The text, cut before each line that starts with a label.
fn entries(text: &str) -> impl Iterator<Item = Range<usize>> {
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

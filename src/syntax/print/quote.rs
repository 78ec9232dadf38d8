//! Statements and tests as results show them: in the author's own text if the program was
//! translated from a course's notation, and otherwise as the printer spells them.

use itertools::Itertools;

use crate::syntax::tree::{Expr, ExprKind, Stmt};
use crate::syntax::{Origin, Program, Span};

impl Program {
    /// A statement on one line, without its label or any body.
    pub(crate) fn headline(&self, stmt: &Stmt) -> String {
        let quoted = self.origin.as_ref().and_then(|origin| origin.quote(stmt.span));
        quoted.unwrap_or_else(|| stmt.headline().to_string())
    }

    /// The condition under which `test` comes out as `holds`, unless a translation made it up.
    pub(crate) fn outcome_of(&self, test: &Expr, holds: bool) -> Option<String> {
        match self.origin.as_ref().filter(|origin| origin.text.is_some()) {
            None if holds => Some(test.to_string()),
            None => Some(test.opposite().to_string()),
            Some(origin) if holds => origin.quote(test.span).filter(|_| !test.span.is_implied()),
            Some(origin) => origin.negation(test),
        }
    }
}

impl Expr {
    fn opposite(&self) -> Expr {
        Expr::from(match &self.kind {
            ExprKind::Compare(op, a, b) => ExprKind::Compare(op.negated(), a.clone(), b.clone()),
            ExprKind::Not(inner) => inner.kind.clone(),
            ExprKind::Bool(truth) => ExprKind::Bool(!truth),
            _ => ExprKind::Not(Box::new(self.clone())),
        })
    }
}

impl Origin {
    fn quote(&self, span: Span) -> Option<String> {
        let text = self.text.as_ref()?.get(span.start as usize..span.end as usize)?;
        let code = text.lines().map(|line| line.split("//").next().unwrap_or_default());
        Some(code.flat_map(str::split_whitespace).join(" "))
    }

    fn negation(&self, test: &Expr) -> Option<String> {
        match &test.kind {
            // No guard of a loop holds.
            ExprKind::Or(a, b) if test.span.is_implied() => {
                Some(format!("{} & {}", self.negation(a)?, self.negation(b)?))
            }
            _ if test.span.is_implied() => None,
            _ => self.quote(test.span).map(|text| match is_bracketed(&text) {
                true => format!("{}{text}", self.not),
                false => format!("{}({text})", self.not),
            }),
        }
    }
}

/// Whether one pair of brackets, with none inside it, encloses the whole text.
fn is_bracketed(text: &str) -> bool {
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| !inside.contains(')'))
}

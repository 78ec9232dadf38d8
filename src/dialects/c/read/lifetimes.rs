//! Jumps back past a declaration, where C and the language disagree.
//!
//! In C a local lives as long as its block. In the language it ends at such a jump, and its
//! declaration makes a new one. That shows only through its address, or after a jump forward past
//! the same declaration, and those programs are refused.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Variable;
use super::{CType, Translated};
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, StmtKind};
use crate::syntax::{Diagnostic, Name};

/// `is_skipped` says whether a variable may be read after a jump past its declaration.
pub fn refuse_jumps_back(
    body: &Block,
    variables: &[Variable],
    is_skipped: impl Fn(usize) -> bool,
) -> Translated {
    let mut places = Places::default();
    places.block(body);
    let Places { labels, jumps, declarations, addressed, .. } = &places;
    let backward = jumps.iter().filter_map(|&(from, label)| {
        labels.get(&label.name).filter(|&&to| to < from).map(|&to| (from, to, label))
    });
    let backward = Vec::from_iter(backward);
    for &(id, at, ref block) in declarations {
        let Variable { name, ty, is_boxed, class, .. } = &variables[id];
        let has_address = *is_boxed || matches!(ty, CType::Array(..)) || addressed.contains(&id);
        if class.is_none() || !has_address && !is_skipped(id) {
            continue;
        }
        let passes = |(from, to, _): &&(usize, usize, &Ident)| {
            (at..block.end).contains(from) && (block.start..at).contains(to)
        };
        if let Some((.., label)) = backward.iter().find(passes) {
            let message = format!("a jump back past the declaration of `{name}` is not supported");
            return Err(Diagnostic::error(label.span, message)
                .help("declare it before the label, or in a block of its own"));
        }
    }
    Ok(())
}

/// Statements are numbered in the order of the text.
#[derive(Default)]
struct Places<'a> {
    count: usize,
    labels: FxHashMap<&'a Name, usize>,
    jumps: Vec<(usize, &'a Ident)>,
    /// Each variable, with its declaration and the statements of its block.
    declarations: Vec<(usize, usize, Range<usize>)>,
    addressed: FxHashSet<usize>,
}

impl<'a> Places<'a> {
    fn block(&mut self, block: &'a Block) {
        let (start, mut own) = (self.count, Vec::new());
        for statement in block {
            let at = self.count;
            self.count += 1;
            self.labels.extend(statement.label.as_ref().map(|label| (&label.name, at)));
            match &statement.kind {
                StmtKind::Goto(label) => self.jumps.push((at, label)),
                StmtKind::Declare(all) => {
                    own.extend(all.iter().map(|it| (it.name.id as usize, at)))
                }
                _ => {}
            }
            statement.exprs().into_iter().for_each(|expr| self.expression(expr));
            statement.blocks().for_each(|inner| self.block(inner));
        }
        self.declarations.extend(own.into_iter().map(|(id, at)| (id, at, start..self.count)));
    }

    fn expression(&mut self, expr: &Expr) {
        if let ExprKind::AddressOf(name) = &expr.kind {
            self.addressed.insert(name.id as usize);
        }
        expr.operands().for_each(|operand| self.expression(operand));
    }
}

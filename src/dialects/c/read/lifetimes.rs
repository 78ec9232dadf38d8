//! Ending the lives of locals, on every way out of their blocks.

use rustc_hash::FxHashSet;

use super::names::Holds;
use super::numbers::not_null;
use super::translator::{Translated, Translator};
use super::unassigned::declared;
use crate::syntax::Name;
use crate::syntax::tree::{Block, Stmt, StmtKind};

/// A block that is being walked, and has locals that a pointer may outlive.
struct OpenBlock {
    /// The variables for the lives that have begun so far.
    lives: Vec<usize>,
    labels: FxHashSet<Name>,
    /// The number of loops around it.
    loops: usize,
}

impl Translator<'_> {
    pub fn end_lives(&mut self, body: &mut Block) -> Translated {
        self.end_lives_in(body, &mut Vec::new(), 0)
    }

    fn end_lives_in(
        &mut self,
        block: &mut Block,
        open: &mut Vec<OpenBlock>,
        loops: usize,
    ) -> Translated {
        let outer = open.len();
        if block.iter().any(|statement| self.life_begun_by(statement).is_some()) {
            open.push(OpenBlock { lives: Vec::new(), labels: labels_in(block), loops });
        }
        for mut statement in std::mem::take(block) {
            let is_loop = !matches!(statement.kind, StmtKind::Block(_) | StmtKind::If { .. });
            for inner in statement.blocks_mut() {
                self.end_lives_in(inner, open, loops + usize::from(is_loop))?;
            }
            let is_left = |block: &&OpenBlock| match &statement.kind {
                StmtKind::Return(_) => true,
                StmtKind::Break | StmtKind::Continue => block.loops == loops,
                StmtKind::Goto(label) => !block.labels.contains(&label.name),
                _ => false,
            };
            let mut ends = self.ends(open.iter().filter(is_left))?;
            if let Some(first) = ends.first_mut() {
                first.label = statement.label.take();
            }
            if let (Some(life), Some(own)) = (self.life_begun_by(&statement), open.last_mut()) {
                own.lives.push(life);
            }
            block.extend(ends.into_iter().chain([statement]));
        }
        block.extend(self.ends(open.split_off(outer).iter())?);
        Ok(())
    }

    fn life_begun_by(&self, statement: &Stmt) -> Option<usize> {
        let id = declared(statement)?.name.id as usize;
        (self.variables[id].holds == Holds::Life).then_some(id)
    }

    /// A jump may have passed over the beginning of a life, whose variable is then `null`.
    fn ends<'b>(&mut self, blocks: impl Iterator<Item = &'b OpenBlock>) -> Translated<Block> {
        self.block(|this| {
            for life in blocks.flat_map(|block| &block.lives) {
                let life = this.variable(*life);
                this.end_life(&life);
                let end = Vec::from_iter(this.out.pop());
                this.emit_if(not_null(life), end, Block::new());
            }
            Ok(())
        })
    }
}

fn labels_in(block: &Block) -> FxHashSet<Name> {
    let mut labels = FxHashSet::default();
    for statement in block {
        statement.any(&mut |inner| {
            labels.extend(inner.label.as_ref().map(|label| label.name.clone()));
            false
        });
    }
    labels
}

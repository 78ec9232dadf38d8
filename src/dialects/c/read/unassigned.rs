//! Locals that may be read before they are assigned, and jumps past declarations.
//!
//! Only a local that may be read unassigned becomes an `input` over its type. Giving every `int i;`
//! one would be as right, but a collection would then try four billion values that nothing reads.
//! Each local is followed backwards from its reads, which takes time in proportion to its live range.
//!
//! In C a local lives as long as its block. In the language it begins at its declaration, and ends
//! at a jump back past that. Where the difference could show, it is declared when its function starts.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Flow, FlowNode};
use super::names::Holds;
use super::settings::heed;
use super::translator::{Translated, Translator};
use crate::syntax::Name;
use crate::syntax::tree::{Block, Declaration, Expr, ExprKind, Role, Stmt, StmtKind};
use crate::syntax::walk::edit_operands;

/// What following the locals of a function found.
#[derive(Default)]
struct Found {
    /// Those that are live just after a declaration without a value.
    unassigned: FxHashSet<usize>,
    /// For each label, the live ones whose declaration a jump to it passes over.
    skipped: FxHashMap<Name, Vec<usize>>,
    /// Those that must be declared when the function starts.
    early: FxHashSet<usize>,
}

impl Translator<'_> {
    /// Gives first values to the locals of `body`, whose variables are those from `first` on.
    pub fn give_first_values(&mut self, body: &mut Block, first: usize) -> Translated {
        let found = self.follow_locals(body)?;
        self.mend(body, &found);
        if !found.early.is_empty() {
            self.declare_early(body, first, &found.early);
            let found = self.follow_locals(body)?;
            self.mend(body, &found);
        }
        Ok(())
    }

    fn follow_locals(&self, body: &Block) -> Translated<Found> {
        let (flow, mut found) = (Flow::of(body), Found::default());
        let (readers, mut visited) = (readers(&flow), vec![usize::MAX; flow.nodes.len()]);
        let labels = Vec::from_iter(flow.jumps.iter().map(|&(_, label)| label).sorted_unstable());
        for (at, node) in flow.nodes.iter().enumerate() {
            let Some(Declaration { name, value, .. }) = declared(node.statement) else { continue };
            let (id, scope) = (name.id as usize, at + 1..node.block.end);
            let next_label = labels.get(labels.partition_point(|&label| label < node.block.start));
            let has_label = next_label.is_some_and(|label| node.block.contains(label));
            if self.variables[id].holds == Holds::Temporary || value.is_some() && !has_label {
                continue;
            }
            heed(self.interrupt)?;
            let mut pending = readers.get(&id).cloned().unwrap_or_default();
            pending.retain(|reader| scope.contains(reader));
            let mut is_skipped = false;
            while let Some(live) = pending.pop() {
                if std::mem::replace(&mut visited[live], at) == at {
                    continue;
                }
                for &before in &flow.nodes[live].predecessors {
                    if before == at {
                        found.unassigned.extend(value.is_none().then_some(id));
                    } else if !scope.contains(&before) {
                        is_skipped = true;
                        let label = flow.nodes[live].statement.label.iter();
                        label.for_each(|it| {
                            found.skipped.entry(it.name.clone()).or_default().push(id)
                        });
                    } else if assigned(&flow.nodes[before]) != Some(id) {
                        pending.push(before);
                    }
                }
            }
            let is_passed_backwards = || {
                let passes = |(from, to): &(usize, usize)| {
                    scope.contains(from) && (node.block.start..at).contains(to)
                };
                has_label && flow.jumps.iter().any(passes)
            };
            let variable = &self.variables[id];
            let is_early = match variable.holds {
                // An array of variable length does end at a jump back, and no jump may enter its scope.
                _ if self.is_made_here(id) && value.as_ref().is_some_and(reads_variable) => false,
                Holds::Storage | Holds::Life => is_skipped || is_passed_backwards(),
                _ => (is_skipped || variable.is_shared) && is_passed_backwards(),
            };
            found.early.extend(is_early.then_some(id));
        }
        Ok(found)
    }

    /// Whether the declaration of a variable makes an object, as opposed to assigning a value.
    fn is_made_here(&self, id: usize) -> bool {
        matches!(self.variables[id].holds, Holds::Storage | Holds::Life)
    }

    fn mend(&mut self, block: &mut Block, found: &Found) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut().for_each(|inner| self.mend(inner, found));
            if let StmtKind::Declare(declarations) = &mut statement.kind {
                for Declaration { name, value, .. } in declarations {
                    if let Holds::Integer(ty) = self.variables[name.id as usize].holds
                        && found.unassigned.contains(&(name.id as usize))
                    {
                        *value = Some(ty.input(statement.span).expr);
                    }
                }
            }
            // A variable whose declaration was jumped over is arbitrary, but of its type.
            let skipped = statement.label.as_ref().and_then(|label| found.skipped.get(&label.name));
            for &id in skipped.into_iter().flatten().dedup().filter(|id| !found.early.contains(id))
            {
                if let Holds::Integer(ty) = self.variables[id].holds {
                    let range = StmtKind::Assume(ty.contains(&self.variable(id)));
                    let (label, span) = (statement.label.take(), statement.span);
                    block.push(Stmt { label, span, ..range.into() });
                }
            }
            block.push(statement);
        }
    }

    fn declare_early(&mut self, body: &mut Block, first: usize, early: &FxHashSet<usize>) {
        let uses = self.variables[first..].iter().map(|variable| variable.name.clone()).counts();
        for &id in early.iter().sorted() {
            let name = self.variables[id].name.clone();
            if uses.get(&name) > Some(&1) {
                self.variables[id].name = self.names.fresh(&name);
            }
        }
        let mut declarations = Block::new();
        self.take_declarations(body, early, &mut declarations);
        body.splice(
            0..0,
            declarations.into_iter().unique_by(|it| declared(it).map(|it| it.name.id)),
        );
    }

    /// Moves the declarations of `early` out of `block`, where the values that they assign stay.
    fn take_declarations(&self, block: &mut Block, early: &FxHashSet<usize>, taken: &mut Block) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut().for_each(|inner| self.take_declarations(inner, early, taken));
            for expr in statement.exprs_mut() {
                edit_operands(expr, &mut |part| {
                    if let ExprKind::Var(name) | ExprKind::AddressOf(name) = &mut part.kind {
                        name.name = self.variables[name.id as usize].name.clone();
                    }
                });
            }
            let StmtKind::Declare(all) = &mut statement.kind else {
                block.push(statement);
                continue;
            };
            let Some(declaration) =
                all.first_mut().filter(|it| early.contains(&(it.name.id as usize)))
            else {
                block.push(statement);
                continue;
            };
            let id = declaration.name.id as usize;
            declaration.name.name = self.variables[id].name.clone();
            if let Some(value) = declaration.value.take_if(|_| !self.is_made_here(id)) {
                let assignment = StmtKind::Assign { target: self.variable(id), op: None, value };
                block.push(Stmt { span: statement.span, ..assignment.into() });
            }
            taken.push(statement);
        }
    }
}

/// The translation declares one variable in a statement.
pub fn declared(statement: &Stmt) -> Option<&Declaration> {
    if let StmtKind::Declare(all) = &statement.kind { all.first() } else { None }
}

fn reads_variable(expr: &Expr) -> bool {
    expr.any(&mut |part| matches!(part.kind, ExprKind::Var(_)))
}

/// The variable that has a value of its type after a statement. Where `scanf` fails, a generated
/// `assume` sees to that, so that its target needs no input of its own.
fn assigned(node: &FlowNode) -> Option<usize> {
    let target = match (&node.statement.kind, node.statement.role.as_deref()) {
        (StmtKind::Assign { target, .. }, _) => target,
        (StmtKind::Assume(Expr { kind: ExprKind::And(side, _), .. }), Some(Role::Generated)) => {
            side.operands().next()?
        }
        _ => return None,
    };
    if let ExprKind::Var(name) = &target.kind { Some(name.id as usize) } else { None }
}

/// The nodes that read each variable, or take its address.
fn readers(flow: &Flow) -> FxHashMap<usize, Vec<usize>> {
    let mut readers = FxHashMap::<_, Vec<_>>::default();
    for (index, node) in flow.nodes.iter().enumerate().filter(|(_, node)| node.evaluates) {
        for expr in node.statement.exprs().into_iter().skip(usize::from(assigned(node).is_some())) {
            expr.any(&mut |part| {
                if let ExprKind::Var(name) | ExprKind::AddressOf(name) = &part.kind {
                    readers.entry(name.id as usize).or_default().push(index);
                }
                false
            });
        }
    }
    readers
}

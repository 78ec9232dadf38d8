//! Finds the expressions whose result may depend on an order that C leaves open.
//!
//! Every read, write and call is logged as it is translated. The operands of one expression
//! conflict if one of them, with all that it calls, may write what another reads or writes.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pointers::Pointers;
use super::settings::heed;
use super::types::{Class, InstanceId};
use crate::interrupt::Interrupt;
use crate::syntax::{Diagnostic, Span};

/// An expression, by its instance and its bytes in the text.
pub type Site = (InstanceId, Range<usize>);

#[derive(Clone, Copy)]
pub enum Access {
    /// `is_own` if it goes by the name of a local, which is nothing to the function's callers.
    Memory {
        class: Class,
        writes: bool,
        is_own: bool,
    },
    Call(InstanceId),
}

#[derive(Default)]
pub struct AccessLog {
    accesses: Vec<Access>,
    /// The length of the log after its last write or call.
    last_change: usize,
    functions: FxHashMap<InstanceId, Range<usize>>,
    /// With what each of their operands added to the log.
    expressions: Vec<(Site, Span, Vec<Range<usize>>)>,
    /// The assignments whose right side also changes their target.
    certain: Vec<(Site, Span)>,
}

/// The classes that are used, each with whether it is written.
type Footprint = FxHashMap<Class, bool>;

impl AccessLog {
    pub fn end(&self) -> usize {
        self.accesses.len()
    }

    pub fn push(&mut self, access: Access) {
        self.accesses.push(access);
        if !matches!(access, Access::Memory { writes: false, .. }) {
            self.last_change = self.end();
        }
    }

    /// Forgets all from `start` on, since it was never evaluated.
    pub fn truncate(&mut self, start: usize) {
        self.accesses.truncate(start);
        while self.expressions.pop_if(|(.., all)| all.iter().any(|it| it.end > start)).is_some() {}
    }

    pub fn end_function(&mut self, instance: InstanceId, start: usize) {
        self.functions.insert(instance, start..self.end());
    }

    pub fn unsequenced(&mut self, site: Site, span: Span, mut operands: Vec<Range<usize>>) {
        operands.retain(|operand| !operand.is_empty());
        if operands.len() > 1 && operands.iter().any(|operand| operand.start < self.last_change) {
            self.expressions.push((site, span, operands));
        }
    }

    /// Notes an assignment to a variable, whose right side began at `start`: `i = i++`.
    pub fn assignment(&mut self, site: Site, span: Span, variable: Class, start: usize) {
        let writes_it = |access: &Access| matches!(*access, Access::Memory { class, writes: true, .. } if class == variable);
        if self.accesses[start..].iter().any(writes_it) {
            self.certain.push((site, span));
        }
    }

    pub fn conflicts(
        &self,
        pointers: &Pointers,
        interrupt: &Interrupt,
    ) -> Result<Vec<(Site, Span)>, Diagnostic> {
        let (mut found, mut of_calls) = (self.certain.clone(), FxHashMap::default());
        for (site, span, operands) in &self.expressions {
            heed(interrupt)?;
            let mut earlier = Footprint::default();
            for operand in operands {
                let mut own = Footprint::default();
                let callees = self.add(&mut own, operand.clone(), true, pointers);
                for callee in callees {
                    let of_call =
                        of_calls.entry(callee).or_insert_with(|| self.of_call(callee, pointers));
                    extend(&mut own, of_call);
                }
                let clashes = |(class, &writes): (&Class, &bool)| {
                    earlier.get(class).is_some_and(|&wrote| wrote || writes)
                };
                if own.iter().any(clashes) {
                    found.push((site.clone(), *span));
                    break;
                }
                extend(&mut earlier, &own);
            }
        }
        Ok(found)
    }

    /// Adds the reads and writes in a part of the log, and gives the functions that it calls.
    fn add(
        &self,
        footprint: &mut Footprint,
        part: Range<usize>,
        with_own: bool,
        pointers: &Pointers,
    ) -> FxHashSet<InstanceId> {
        let mut callees = FxHashSet::default();
        for &access in &self.accesses[part] {
            match access {
                Access::Memory { is_own: true, .. } if !with_own => {}
                Access::Memory { class, writes, .. } => {
                    *footprint.entry(pointers.shape(class).root).or_default() |= writes;
                }
                Access::Call(callee) => drop(callees.insert(callee)),
            }
        }
        callees
    }

    fn of_call(&self, callee: InstanceId, pointers: &Pointers) -> Footprint {
        let (mut footprint, mut seen) = (Footprint::default(), FxHashSet::default());
        let mut pending = vec![callee];
        while let Some(function) = pending.pop() {
            if let Some(body) = self.functions.get(&function).filter(|_| seen.insert(function)) {
                pending.extend(self.add(&mut footprint, body.clone(), false, pointers));
            }
        }
        footprint
    }
}

fn extend(footprint: &mut Footprint, more: &Footprint) {
    more.iter().for_each(|(&class, &writes)| *footprint.entry(class).or_default() |= writes);
}

//! The transformers of allocation, loads, stores and pointer tests.
//!
//! A store is strong, replacing what the cell held, only when it can reach just one concrete cell.
//! Otherwise it is weak, and adds to what each possible target held.
//!
//! Source: Chase, Wegman and Zadeck, "Analysis of pointers and structures", 1990.

use super::layout::{Member, NameId};
use crate::analysis::policy::Access;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::{Contents, Count, Target, Targets};
use crate::analysis::transfer::Transfer;
use crate::cfg::{Operand, Place, SiteId};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::lattice::Lattice;
use crate::syntax::{FieldId, Sort};

impl Transfer<'_> {
    /// Counts one more object under `name`; true if it is the only one.
    pub fn allocate(&mut self, name: NameId) -> bool {
        let first = self.state.counts.get(&name).is_none();
        self.state.counts.insert(name, if first { Count::AtMostOne } else { Count::Many });
        first
    }

    fn allocate_at(&mut self, site: SiteId) -> (NameId, bool) {
        let Semantics { cfg, graph, layout, .. } = self.semantics;
        let name = layout.name_at(cfg, site, graph.context_of(self.location));
        (name, self.allocate(name))
    }

    pub fn new_record(&mut self, pointer: Var, site: SiteId) {
        let semantics = self.semantics;
        let (name, only) = self.allocate_at(site);
        for (field, info) in (0..).map(FieldId::new).zip(&semantics.cfg.program.fields) {
            let cell = semantics.layout.cell(name, Member::Field(field));
            if info.sort == Sort::Int {
                self.set_contents(cell, semantics.unassigned(), only);
                self.state.numbers.forget(cell);
            } else {
                self.set_targets(cell, [Target::Null].into(), only);
            }
        }
        self.point(pointer, [Target::Object(name)].into());
    }

    pub fn new_array(&mut self, array: Var, site: SiteId, length: &Expr) {
        let semantics = self.semantics;
        let (name, only) = self.allocate_at(site);
        self.state.numbers.assign(array, length);
        let length = semantics.project(&self.state.numbers, array);
        self.set_contents(semantics.layout.cell(name, Member::Length), length, only);
        self.set_contents(
            semantics.layout.cell(name, Member::Element),
            semantics.unassigned(),
            only,
        );
        self.point(array, [Target::Object(name)].into());
    }

    pub fn length(&mut self, var: Var, array: Var) {
        let layout = &self.semantics.layout;
        let cells =
            self.state.objects_of(array).into_iter().map(|name| layout.cell(name, Member::Length));
        let mut lengths = self.contents_of(cells);
        lengths.rename(layout.scratch(), array);
        self.state.numbers = self.state.numbers.meet(&lengths);
        self.state.numbers.assign(var, &Expr::from(array));
    }

    /// The cells that `place` may be, each with whether it stands for one concrete cell.
    pub fn cells(&self, place: &Place) -> Vec<(Var, Access)> {
        let names = self.state.objects_of(place.base());
        let cell = |&name: &NameId| {
            let access = Access {
                one_target: names.len() == 1,
                one_object: !self.state.is_many(name),
                to_element: matches!(place, Place::Element(..)),
            };
            Some((self.semantics.layout.cell_at(place, name)?, access))
        };
        names.iter().filter_map(cell).collect()
    }

    pub fn load(&mut self, var: Var, place: &Place) {
        let Semantics { cfg, layout, policy, .. } = self.semantics;
        let cells = self.cells(place);
        let is_dimension = |access: &Access| policy.is_dimension(access);
        if cfg.var(var).sort == Sort::Int {
            let (single, summaries): (Vec<_>, Vec<_>) =
                cells.iter().copied().partition(|(_, s)| is_dimension(s));
            let numbers = &self.state.numbers;
            let mut loaded =
                numbers.meet(&self.contents_of(summaries.iter().map(|(cell, _)| *cell)));
            for (cell, _) in single {
                let mut case = numbers.clone();
                case.assign(layout.scratch(), &Expr::from(cell));
                loaded = loaded.join(&case.meet(&self.contents_of([cell])));
            }
            loaded.rename(layout.scratch(), var);
            self.state.numbers = loaded;
        } else {
            let targets =
                cells.iter().flat_map(|(cell, _)| self.state.targets_of(Some(*cell))).collect();
            self.state.numbers.forget(var);
            self.point(var, targets);
        }
        match cells[..] {
            [] => self.state.make_bottom(),
            _ if !cfg.is_temporary(var) => self.loaded.clear(),
            [(cell, access)] if is_dimension(&access) => self.loaded.push((var, cell)),
            _ => {}
        }
    }

    pub fn store(&mut self, place: &Place, value: &Operand) {
        let Semantics { layout, policy, .. } = self.semantics;
        let (cells, scratch) = (self.cells(place), layout.scratch());
        if let Operand::Int(_) = value {
            self.assign(scratch, value);
        }
        for &(cell, access) in &cells {
            let strong = policy.updates_strongly(&access);
            match value {
                Operand::Int(_) => {
                    // The dimension of a variable stands for its current instance, of however many.
                    let is_dimension = layout.is_variable(cell) || policy.is_dimension(&access);
                    self.store_number(cell, scratch, is_dimension, strong);
                }
                Operand::Reference(source) => {
                    self.set_targets(cell, self.state.targets_of(*source), strong);
                    self.state.numbers.forget(cell);
                }
            }
        }
        self.state.numbers.forget(scratch);
        if cells.is_empty() {
            self.state.make_bottom();
        }
    }

    fn store_number(&mut self, cell: Var, source: Var, is_dimension: bool, strong: bool) {
        self.set_contents(cell, self.semantics.project(&self.state.numbers, source), strong);
        if is_dimension {
            let mut stored = self.state.numbers.clone();
            stored.assign(cell, &Expr::from(source));
            self.state.numbers = if strong { stored } else { self.state.numbers.join(&stored) };
        }
    }

    /// Brings the contents of `var`'s cell, if it has one, up to date with its dimension.
    pub fn summarise(&mut self, var: Var) {
        let info = self.semantics.cfg.var(var);
        if info.address_taken && info.sort == Sort::Int {
            self.store_number(var, var, false, self.is_single(var));
        }
    }

    /// What any of `cells` may hold.
    pub fn contents_of(&self, cells: impl IntoIterator<Item = Var>) -> Numeric {
        let known = cells.into_iter().filter_map(|cell| self.state.contents.get(&cell));
        let all = known.map(|contents| contents.0.clone()).reduce(|all, one| all.join(&one));
        all.unwrap_or_else(|| self.semantics.bottom.numbers.clone())
    }

    fn set_contents(&mut self, cell: Var, value: Numeric, strong: bool) {
        let value = match self.state.contents.get(&cell) {
            Some(Contents(old)) if !strong => old.join(&value),
            _ => value,
        };
        self.state.contents.insert(cell, Contents(value));
    }

    pub fn set_targets(&mut self, cell: Var, mut targets: Targets, strong: bool) {
        if self.semantics.fixed_targets.is_some() {
            return;
        }
        if !strong {
            targets.extend(self.state.targets.get(&cell).into_iter().flatten());
        }
        self.state.targets.insert(cell, targets);
    }

    pub fn assume_alias(&mut self, left: Option<Var>, right: Option<Var>, same: bool) {
        let sides = [(left, right), (right, left)].map(|(side, other)| {
            let (mine, theirs) = (self.state.targets_of(side), self.state.targets_of(other));
            let possible = match () {
                () if same => &mine & &theirs,
                () if side == other => Targets::new(),
                () if self.is_one_value(&theirs) => &mine - &theirs,
                () => mine,
            };
            (side, possible)
        });
        for (side, possible) in sides {
            match side {
                _ if possible.is_empty() => return self.state.make_bottom(),
                Some(var) => self.point(var, possible),
                None => {}
            }
        }
    }

    fn is_one_value(&self, targets: &Targets) -> bool {
        let single = |name| self.semantics.policy.must_alias(!self.state.is_many(name));
        targets.len() == 1 && targets.iter().all(|target| target.name().is_none_or(single))
    }

    /// Passes what a guard has shown of a loaded value back to its cell.
    pub fn refine_loaded_cells(&mut self) {
        for (temporary, cell) in self.loaded.clone() {
            if self.state.is_bottom() {
                return;
            }
            if self.semantics.cfg.var(temporary).sort == Sort::Int {
                let same = Expr::from(cell).compare(crate::expr::CompareOp::Eq, temporary.into());
                self.state.numbers.assume(&same);
            } else {
                let targets =
                    &self.state.targets_of(Some(cell)) & &self.state.targets_of(Some(temporary));
                self.set_targets(cell, targets, true);
            }
        }
    }
}

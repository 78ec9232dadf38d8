//! An invariant in words, for people and for tables.

use std::fmt;

use itertools::Itertools;

use super::Invariant;
use crate::analysis::dataflow::{FactSet, FactTable, Paths, Summary};
use crate::analysis::memory::layout::{Member, NUMBERED_SITE, NameId};
use crate::analysis::semantics::{Semantics, Subject};
use crate::analysis::state::{Target, Targets};
use crate::cfg::Cfg;
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::syntax::Sort;

impl Invariant {
    /// Short facts for people, of every kind that the analysis tracks; none for ⊤ or ⊥.
    pub(crate) fn describe(&self) -> Vec<String> {
        if self.is_bottom() {
            return Vec::new();
        }
        let Semantics { cfg, layout, subject, .. } = self.semantics();
        match (subject, self.by_variable()) {
            (Subject::Reachability, _) => Vec::new(),
            (_, Some(summaries)) => {
                summaries.iter().map(|(var, summary)| about(&cfg.name(*var), summary)).collect()
            }
            (Subject::Facts, None) => self.facts(),
            (Subject::Numbers | Subject::Pointers, None) => {
                let edge = |(from, to): (_, Vec<_>)| format!("{from} → {}", set_text(&to));
                let mut facts =
                    self.state.numbers.describe(&|var| layout.describe_number(cfg, var));
                facts.extend(self.points_to().into_iter().map(edge));
                facts.extend(self.contents(|cell| !self.is_length_of_a_variable(cell)));
                facts
            }
        }
    }

    /// As [`Invariant::describe`], for a few variables. Each is looked up by itself, so relations
    /// between them are left out.
    pub(crate) fn describe_each(&self, vars: &[Var]) -> Vec<String> {
        let cfg = &self.semantics().cfg;
        if let Some((table, set)) = self.dataflow().filter(|_| self.is_a_set()) {
            let facts = vars.iter().flat_map(|&var| table.about(var, set)).sorted().dedup();
            let is_visible = |var: &Var| cfg.visible(self.point).binary_search(var).is_ok();
            let shown = facts.filter(|&fact| table.variables_of(fact).iter().all(is_visible));
            return shown.map(|fact| table.rules.name(fact)).collect();
        }
        let describe = |&var: &Var| match (self.summary(var), self.describe_var(var)) {
            (Some(summary), _) => Some(about(&cfg.name(var), &summary)),
            (None, value) if matches!(&value[..], "⊤" | "[-∞, +∞]" | "{}") => None,
            (None, value) if cfg.var(var).sort == Sort::Int => {
                Some(format!("{} ∈ {value}", cfg.name(var)))
            }
            (None, value) => Some(format!("{} → {value}", cfg.name(var))),
        };
        vars.iter().filter_map(describe).collect()
    }

    /// What is known of one variable, for a cell of a table.
    pub(crate) fn describe_var(&self, var: Var) -> String {
        let cfg = &self.semantics().cfg;
        match self.summary(var) {
            _ if self.is_bottom() => "⊥".into(),
            Some(Summary::Words(words)) => words.into(),
            Some(Summary::Set(members)) => set_text(&members),
            None if cfg.var(var).sort == Sort::Int => self.numbers().describe_var(var),
            None => set_text(&self.target_names(cfg, &self.state.targets_of(Some(var)))),
        }
    }

    fn dataflow(&self) -> Option<(&FactTable, &FactSet)> {
        self.instance.facts.as_ref().zip(self.facts.as_ref()).filter(|_| !self.is_bottom())
    }

    /// Whether it is shown as one set of facts.
    pub(crate) fn is_a_set(&self) -> bool {
        self.instance.facts.as_ref().is_some_and(|table| !table.definition.is_shown_by_variable)
    }

    /// The facts of a dataflow analysis, such as `a + b` or `(x, 3)`; none for another analysis.
    pub fn facts(&self) -> Vec<String> {
        let names = |(table, set): (&FactTable, &FactSet)| {
            set.iter().map(|it| table.rules.name(it)).collect()
        };
        self.dataflow().map_or(Vec::new(), names)
    }

    /// A sentence for each thing that a dataflow analysis could not rule out.
    pub(crate) fn doubts(&self) -> Vec<String> {
        let Some((table, set)) = self.dataflow() else { return Vec::new() };
        if table.definition.paths == Paths::Some {
            return set.iter().map(|fact| table.rules.sentence(fact)).collect();
        }
        let is_visible = |var| self.semantics().cfg.visible(self.point).binary_search(&var).is_ok();
        let absent = table.set_of(table.all().filter(|&fact| !set.contains(fact)));
        let doubt = |fact| format!("it is false that {}", table.rules.sentence(fact));
        table.restrict(&absent, is_visible).iter().map(doubt).collect()
    }

    fn summary(&self, var: Var) -> Option<Summary> {
        self.dataflow().map(|(table, set)| table.rules.summary(&table.about(var, set)))
    }

    /// For a dataflow analysis that is shown so, what it says of each variable.
    pub(crate) fn by_variable(&self) -> Option<Vec<(Var, Summary)>> {
        let table = self.instance.facts.as_ref().filter(|_| !self.is_a_set())?;
        let facts = self.dataflow().into_iter().flat_map(|(_, set)| set.iter());
        let pairs =
            facts.flat_map(|fact| table.variables_of(fact).iter().map(move |&var| (var, fact)));
        let groups = pairs.into_group_map().into_iter().sorted();
        Some(groups.map(|(var, facts)| (var, table.rules.summary(&facts))).collect())
    }

    /// The points-to graph: `p` or `A.f`, with its targets such as `A`, `&x` and `null`.
    pub fn points_to(&self) -> Vec<(String, Vec<String>)> {
        self.points_to_in(&self.semantics().cfg)
    }

    /// As [`Invariant::points_to`], in the names of the same program under other labels.
    pub(crate) fn points_to_in(&self, cfg: &Cfg) -> Vec<(String, Vec<String>)> {
        let layout = &self.semantics().layout;
        let name = |cell| match layout.is_variable(cell) {
            true => cfg.name_at(self.point, cell).to_owned(),
            false => layout.describe_cell(cfg, cell),
        };
        let edge = |(cell, targets)| (name(cell), self.target_names(cfg, targets));
        self.edges().map(edge).collect()
    }

    /// As [`Invariant::points_to`], with each site going by its statement's label alone.
    pub(crate) fn points_to_by_label(&self) -> Vec<(String, Vec<String>)> {
        let label = |name: String| name.replacen(NUMBERED_SITE, "", 1);
        let edge = |(from, to): (_, Vec<_>)| (label(from), to.into_iter().map(label).collect());
        self.points_to().into_iter().map(edge).collect()
    }

    fn object_name(&self, cfg: &Cfg, name: NameId) -> String {
        let layout = &self.semantics().layout;
        match layout.variable(name) {
            Some(var) => format!("&{}", cfg.name_at(self.point, var)),
            None => layout.describe(cfg, name),
        }
    }

    fn target_names(&self, cfg: &Cfg, targets: &Targets) -> Vec<String> {
        let name =
            |target: &Target| target.name().map_or("null".into(), |it| self.object_name(cfg, it));
        targets.iter().map(name).collect()
    }

    /// The names of the abstract objects, each with whether it may stand for more than one.
    pub(crate) fn objects(&self) -> Vec<(String, bool)> {
        let names = self.state.counts.iter().filter(|_| !self.is_bottom());
        let cfg = &self.semantics().cfg;
        names.map(|(&name, _)| (self.object_name(cfg, name), self.state.is_many(name))).collect()
    }

    /// What is known of the integers in memory: `len(A) = 20`, `0 ≤ A[*] ≤ 9`, `B.value ≥ 0`.
    pub(crate) fn cells(&self) -> Vec<String> {
        self.contents(|_| true)
    }

    fn contents(&self, is_shown: impl Fn(Var) -> bool) -> Vec<String> {
        let Semantics { cfg, layout, .. } = self.semantics();
        let cells = self.state.contents.iter().filter(|(cell, contents)| {
            !self.is_bottom() && !contents.0.is_bottom() && is_shown(**cell)
        });
        cells.flat_map(|(&cell, c)| c.0.describe(&|_| layout.describe_cell(cfg, cell))).collect()
    }

    fn is_length_of_a_variable(&self, cell: Var) -> bool {
        let Some((name, Member::Length)) = self.semantics().layout.member(cell) else {
            return false;
        };
        let constrained = self.state.numbers.variables();
        let mut holders = self.edges().filter(|(var, _)| constrained.contains(var));
        !self.state.is_many(name) && holders.any(|(_, to)| to.iter().eq([&Target::Object(name)]))
    }
}

/// `x assigned`, or `x ← {1, 3}`.
fn about(variable: &str, summary: &Summary) -> String {
    match summary {
        Summary::Words(words) => format!("{variable} {words}"),
        Summary::Set(members) => format!("{variable} ← {}", set_text(members)),
    }
}

fn set_text(members: &[String]) -> String {
    format!("{{{}}}", members.join(", "))
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = self.describe();
        match () {
            () if self.is_bottom() => f.write_str("⊥"),
            () if self.is_a_set() => f.write_str(&set_text(&facts)),
            () if facts.is_empty() => f.write_str("⊤"),
            () => f.write_str(&facts.join(", ")),
        }
    }
}

impl fmt::Debug for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

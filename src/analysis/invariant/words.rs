//! An invariant in words, for people and for tables.

use std::fmt;

use super::Invariant;
use crate::analysis::Kind;
use crate::analysis::forward::Semantics;
use crate::analysis::layout::{Member, NUMBERED_SITE, NameId};
use crate::analysis::state::{Definition, Target, Targets};
use crate::cfg::Cfg;
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::syntax::Sort;

impl Invariant {
    /// Short facts for people, of every kind that the analysis tracks; none for ⊤ or ⊥.
    pub fn describe(&self) -> Vec<String> {
        if self.is_bottom() {
            return Vec::new();
        }
        let Semantics { cfg, layout, .. } = &*self.semantics;
        let pair = |sign: &'static str| move |(name, value)| format!("{name} {sign} {value}");
        let own = |(var, _)| (cfg.name(var), self.describe_var(var));
        match self.semantics.kind {
            Kind::Reachability => Vec::new(),
            Kind::Live => self.live().map(|var| cfg.name(var)).collect(),
            Kind::Defined => {
                self.definitions().map(own).map(|(name, is)| format!("{name} {is}")).collect()
            }
            Kind::ReachingDefs => self.definitions().map(own).map(pair("←")).collect(),
            Kind::Numeric | Kind::PointsTo => {
                let edges = self.points_to().into_iter().map(|(from, to)| (from, set_text(&to)));
                let mut facts =
                    self.state.numbers.describe(&|var| layout.describe_number(cfg, var));
                facts.extend(edges.map(pair("→")));
                facts.extend(self.contents(|cell| !self.is_length_of_a_variable(cell)));
                facts
            }
        }
    }

    /// What is known of one variable, for a cell of a table.
    pub fn describe_var(&self, var: Var) -> String {
        let Semantics { cfg, kind, .. } = &*self.semantics;
        let definitions = self.state.definitions.get(&var).cloned().unwrap_or_default();
        let assigned = definitions.iter().any(|&definition| definition != Definition::Unassigned);
        match kind {
            _ if self.is_bottom() => "⊥".into(),
            Kind::Live => if self.live().any(|live| live == var) { "live" } else { "dead" }.into(),
            Kind::Defined if !assigned => "unassigned".into(),
            Kind::Defined if definitions.len() == 1 => "assigned".into(),
            Kind::Defined => "maybe unassigned".into(),
            Kind::ReachingDefs => {
                set_text(&Vec::from_iter(definitions.iter().map(|&d| self.definition_name(d))))
            }
            _ if cfg.var(var).sort == Sort::Int => self.numbers().describe_var(var),
            _ => set_text(&self.target_names(cfg, &self.state.targets_of(Some(var)))),
        }
    }

    pub fn definition_name(&self, definition: Definition) -> String {
        definition.name(&self.semantics.cfg)
    }

    /// The points-to graph: `p` or `A.f`, with its targets such as `A`, `&x` and `null`.
    pub fn points_to(&self) -> Vec<(String, Vec<String>)> {
        self.points_to_in(&self.semantics.cfg)
    }

    /// As [`Invariant::points_to`], in the names of the same program under other labels.
    pub fn points_to_in(&self, cfg: &Cfg) -> Vec<(String, Vec<String>)> {
        let layout = &self.semantics.layout;
        let name = |cell| match layout.is_variable(cell) {
            true => cfg.name_at(self.point, cell).to_owned(),
            false => layout.describe_cell(cfg, cell),
        };
        let edge = |(cell, targets)| (name(cell), self.target_names(cfg, targets));
        self.edges().map(edge).collect()
    }

    /// As [`Invariant::points_to`], with each site going by its statement's label alone.
    pub fn points_to_by_label(&self) -> Vec<(String, Vec<String>)> {
        let label = |name: String| name.replacen(NUMBERED_SITE, "", 1);
        let edge = |(from, to): (_, Vec<_>)| (label(from), to.into_iter().map(label).collect());
        self.points_to().into_iter().map(edge).collect()
    }

    fn object_name(&self, cfg: &Cfg, name: NameId) -> String {
        let layout = &self.semantics.layout;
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
    pub fn objects(&self) -> Vec<(String, bool)> {
        let names = self.state.counts.iter().filter(|_| !self.is_bottom());
        let cfg = &self.semantics.cfg;
        names.map(|(&name, _)| (self.object_name(cfg, name), self.state.is_many(name))).collect()
    }

    /// What is known of the integers in memory: `len(A) = 20`, `0 ≤ A[*] ≤ 9`, `B.value ≥ 0`.
    pub fn cells(&self) -> Vec<String> {
        self.contents(|_| true)
    }

    fn contents(&self, is_shown: impl Fn(Var) -> bool) -> Vec<String> {
        let Semantics { cfg, layout, .. } = &*self.semantics;
        let cells = self.state.contents.iter().filter(|(cell, contents)| {
            !self.is_bottom() && !contents.0.is_bottom() && is_shown(**cell)
        });
        cells.flat_map(|(&cell, c)| c.0.describe(&|_| layout.describe_cell(cfg, cell))).collect()
    }

    fn is_length_of_a_variable(&self, cell: Var) -> bool {
        let Some((name, Member::Length)) = self.semantics.layout.member(cell) else { return false };
        let constrained = self.state.numbers.variables();
        let mut holders = self.edges().filter(|(var, _)| constrained.contains(var));
        !self.state.is_many(name) && holders.any(|(_, to)| to.iter().eq([&Target::Object(name)]))
    }
}

impl Definition {
    /// A point's name, or `?` for "never assigned", as the textbooks write it.
    pub fn name(self, cfg: &Cfg) -> String {
        match self {
            Definition::Unassigned => "?".into(),
            Definition::Assigned => "assigned".into(),
            Definition::At(point) => cfg.program.point(point).name.to_string(),
        }
    }
}

fn set_text(members: &[String]) -> String {
    format!("{{{}}}", members.join(", "))
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = self.describe();
        match self.semantics.kind {
            _ if self.is_bottom() => f.write_str("⊥"),
            Kind::Live => f.write_str(&set_text(&facts)),
            _ if facts.is_empty() => f.write_str("⊤"),
            _ => f.write_str(&facts.join(", ")),
        }
    }
}

impl fmt::Debug for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

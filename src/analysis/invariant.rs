//! What an analysis says at one point, in the terms of the source.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use super::Kind;
use super::forward::Semantics;
use super::layout::{Member, NUMBERED_SITE};
use super::live::Live;
use super::state::{Definition, Definitions, State, Target, Targets, below};
use crate::cfg::{Expr, Init, RoutineId};
use crate::domains::{Numeric, StateDomain};
use crate::lattice::Lattice;
use crate::syntax::{Owner, PointId, Sort, Var};

/// A value of the solver: a state for a forward analysis, or the live variables.
#[derive(Clone, Debug)]
pub enum Fact {
    State(State),
    Live(Live),
}

impl Fact {
    pub(super) fn state(&self) -> Option<&State> {
        if let Fact::State(state) = self { Some(state) } else { None }
    }

    pub fn leq(&self, other: &Fact) -> bool {
        match (self, other) {
            (Fact::State(a), Fact::State(b)) => a.leq(b),
            (Fact::Live(a), Fact::Live(b)) => a.leq(b),
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Invariant {
    semantics: Rc<Semantics>,
    point: PointId,
    /// Only the variables that the point shows, and the heap.
    state: State,
    /// The numbers of `state` without the lengths of arrays.
    integers: Numeric,
    live: Live,
}

/// Two pointers that may refer to one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alias {
    pub left: Var,
    pub right: Var,
    /// Whether they always do.
    pub must: bool,
}

impl Invariant {
    /// The join of `facts`, as `point` shows it.
    pub(super) fn new<'a>(
        semantics: &Rc<Semantics>,
        point: PointId,
        facts: impl IntoIterator<Item = &'a Fact>,
    ) -> Invariant {
        let mut state = match semantics.kind {
            Kind::Live => State::new(semantics.top.clone()),
            _ => semantics.bottom.clone(),
        };
        let mut live = Live::default();
        let is_visible = |var: Var| semantics.cfg.visible(point).binary_search(&var).is_ok();
        for fact in facts {
            match fact {
                Fact::State(one) if one.is_bottom() || semantics.shows_everything(point) => {
                    state = state.join(one);
                }
                Fact::State(one) => state = state.join(&restrict(semantics, one, is_visible)),
                Fact::Live(one) => live = live.join(&one.filtered(is_visible)),
            }
        }
        Invariant::of(semantics, point, state, live)
    }

    fn of(semantics: &Rc<Semantics>, point: PointId, state: State, live: Live) -> Invariant {
        let mut integers = state.numbers.clone();
        if semantics.uses_memory {
            integers.retain(&|var| semantics.cfg.var(var).sort == Sort::Int);
        }
        Invariant { semantics: semantics.clone(), point, state, integers, live }
    }

    pub fn point(&self) -> PointId {
        self.point
    }

    /// What it says of the variables `vars` alone, and of the memory that they lead to.
    pub fn only(&self, vars: &[Var]) -> Invariant {
        let keep = |var| vars.contains(&var);
        let state = restrict(&self.semantics, &self.state, keep);
        Invariant::of(&self.semantics, self.point, state, self.live.filtered(keep))
    }

    pub fn is_bottom(&self) -> bool {
        self.state.is_bottom()
    }

    /// The order on what a point shows: the integers, the points-to graph, and the analysis's own facts.
    pub fn leq(&self, other: &Invariant) -> bool {
        let (mine, theirs) = (&self.state, &other.state);
        let covered = |(cell, targets): (Var, &Targets)| {
            theirs.targets.get(&cell).is_some_and(|all| targets.is_subset(all))
        };
        mine.is_bottom()
            || self.integers.leq(&other.integers)
                && self.edges().all(covered)
                && below(&mine.definitions, &theirs.definitions, Definitions::is_subset)
                && self.live.leq(&other.live)
    }

    /// The state of the integer variables that the point shows.
    pub fn numbers(&self) -> &Numeric {
        &self.integers
    }

    pub fn condition(&self) -> Expr {
        if self.is_bottom() { Expr::FALSE } else { self.numbers().condition() }
    }

    /// The condition in the canonical notation.
    pub fn condition_text(&self) -> String {
        self.condition().to_condition(&|var| self.semantics.cfg.name(var))
    }

    /// Short facts for people, of every kind that the analysis tracks; none for ⊤ or ⊥.
    pub fn describe(&self) -> Vec<String> {
        if self.is_bottom() {
            return Vec::new();
        }
        let cfg = &self.semantics.cfg;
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
                let mut facts = self.state.numbers.describe(&|var| match cfg.var(var).sort {
                    Sort::Array => format!("len({})", cfg.name(var)),
                    _ => cfg.name(var),
                });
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
            _ => set_text(&self.target_names(&self.state.targets_of(Some(var)))),
        }
    }

    /// A point's name, or `?` for "never assigned", as the textbooks write it.
    pub fn definition_name(&self, definition: Definition) -> String {
        match definition {
            Definition::Unassigned => "?".into(),
            Definition::Assigned => "assigned".into(),
            Definition::At(point) => self.semantics.cfg.program.point(point).name.to_string(),
        }
    }

    /// For `defined` and `reaching-defs`: where each variable may have got its value.
    pub fn definitions(&self) -> impl Iterator<Item = (Var, &Definitions)> {
        let all = self.state.definitions.iter().filter(|_| !self.is_bottom());
        all.map(|(var, definitions)| (*var, definitions))
    }

    /// For `live`: the live variables, ascending.
    pub fn live(&self) -> impl Iterator<Item = Var> {
        self.live.vars()
    }

    /// The pointers in variables, and the fields that may be other than `null`.
    fn edges(&self) -> impl Iterator<Item = (Var, &Targets)> {
        let shown = |(cell, targets): &(&Var, &Targets)| {
            let is_field = self.semantics.layout.member(**cell).is_some();
            !self.is_bottom() && (!is_field || targets.iter().any(|&target| target != Target::Null))
        };
        self.state.targets.iter().filter(shown).map(|(cell, targets)| (*cell, targets))
    }

    /// The points-to graph: `p` or `A.f`, with its targets such as `A`, `&x` and `null`.
    pub fn points_to(&self) -> Vec<(String, Vec<String>)> {
        let Semantics { cfg, layout, .. } = &*self.semantics;
        let edge = |(cell, targets)| (layout.describe_cell(cfg, cell), self.target_names(targets));
        self.edges().map(edge).collect()
    }

    /// As [`Invariant::points_to`], with each site going by its statement's label alone.
    pub fn points_to_by_label(&self) -> Vec<(String, Vec<String>)> {
        let label = |name: String| name.replacen(NUMBERED_SITE, "", 1);
        let edge = |(from, to): (_, Vec<_>)| (label(from), to.into_iter().map(label).collect());
        self.points_to().into_iter().map(edge).collect()
    }

    fn target_names(&self, targets: &Targets) -> Vec<String> {
        let Semantics { cfg, layout, .. } = &*self.semantics;
        let name =
            |target: &Target| target.name().map_or("null".into(), |n| layout.describe(cfg, n));
        // Two variables of one name have addresses that read alike.
        targets.iter().map(name).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// The names of the abstract objects, each with whether it may stand for more than one.
    pub fn objects(&self) -> Vec<(String, bool)> {
        let Semantics { cfg, layout, .. } = &*self.semantics;
        let names = self.state.counts.iter().filter(|_| !self.is_bottom());
        names.map(|(&name, _)| (layout.describe(cfg, name), self.state.is_many(name))).collect()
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

    /// The pairs of variables that may refer to one object.
    pub fn aliases(&self) -> Vec<Alias> {
        let is_variable = |(cell, _): &(Var, &Targets)| self.semantics.layout.is_variable(*cell);
        let pointers: Vec<(Var, &Targets)> = self.edges().filter(is_variable).collect();
        let mut aliases = Vec::new();
        for (index, &(left, mine)) in pointers.iter().enumerate() {
            for &(right, theirs) in &pointers[index + 1..] {
                if let Some(name) = mine.intersection(theirs).find_map(|target| target.name()) {
                    let must = mine.len() == 1 && theirs.len() == 1 && !self.state.is_many(name);
                    aliases.push(Alias { left, right, must });
                }
            }
        }
        aliases
    }
}

fn set_text(members: &[String]) -> String {
    format!("{{{}}}", members.join(", "))
}

/// `state` without hidden variables, and without the objects that nothing shown leads to.
fn restrict(semantics: &Semantics, state: &State, is_visible: impl Fn(Var) -> bool) -> State {
    let Semantics { cfg, layout, .. } = semantics;
    let mut state = state.clone();
    let mut reached = BTreeSet::new();
    loop {
        let holds = |cell: Var| {
            is_visible(cell) || layout.owner(cell).is_some_and(|n| reached.contains(&n))
        };
        let edges = state.targets.iter().filter(|(cell, _)| holds(**cell));
        let next: BTreeSet<_> = edges.flat_map(|(_, to)| to).filter_map(|to| to.name()).collect();
        if next.len() == reached.len() {
            break;
        }
        reached = next;
    }
    let in_heap = |cell| layout.member(cell).is_some_and(|(name, _)| reached.contains(&name));
    for (cell, contents) in state.contents.clone().iter().filter(|(cell, _)| in_heap(**cell)) {
        // A guard refines only the dimension of a single cell.
        if layout.owner(*cell).is_some_and(|name| !state.is_many(name)) {
            let refined = contents.0.meet(&semantics.project(&state.numbers, *cell));
            state.contents.insert(*cell, super::state::Contents(refined));
        }
    }
    let has_number = |var| match cfg.var(var).sort {
        Sort::Array => state.targets.get(&var).is_some_and(|to| !to.contains(&Target::Null)),
        sort => sort == Sort::Int,
    };
    state.numbers.retain(&|var| is_visible(var) && has_number(var));
    state.counts.retain(|name, _| reached.contains(name));
    state.targets.retain(|&cell, _| is_visible(cell) || in_heap(cell));
    state.contents.retain(|&cell, _| in_heap(cell));
    state.definitions.retain(|&var, _| is_visible(var));
    state
}

impl Semantics {
    /// Whether a state at `point` mentions only what the point shows, which saves restricting it.
    fn shows_everything(&self, point: PointId) -> bool {
        self.plain
            && self
                .cfg
                .program
                .point(point)
                .function
                .is_none_or(|f| Some(f) == self.cfg.program.entry)
    }
}

/// Whether the states of the main routine hold only integers that are in scope and not shadowed.
pub fn is_plain(cfg: &crate::cfg::Cfg, kind: Kind, has_starts: bool) -> bool {
    let variables = &cfg.program.variables;
    let mut names = rustc_hash::FxHashSet::default();
    let all_global = variables.iter().all(|variable| variable.owner == Owner::Global);
    // The entry function's locals exist before they are in scope.
    let blank = cfg.init == Init::Any && !has_starts && kind == Kind::Numeric;
    let entered_once =
        cfg.routines[1..].iter().all(|r| r.function != cfg.routine(RoutineId::MAIN).function);
    !cfg.uses_memory()
        && entered_once
        && (all_global || blank && variables.iter().all(|variable| names.insert(&variable.name)))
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

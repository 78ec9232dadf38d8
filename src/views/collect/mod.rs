//! What `collect` shows: traces, the states at each point, or the values of each variable.

mod json;
mod tables;

use std::collections::{BTreeMap, BTreeSet};

use super::states::{self, Numbering, Shown, Snapshot};
use super::{Source, run};
use crate::cfg::Cfg;
use crate::concrete::{Collection, Limit, StateId, StepsToExit};
use crate::document::{Document, Text, count};
use crate::expr::Var;
use crate::state::{Object, State, Value};
use crate::syntax::PointId;

pub use tables::states_table;

/// How many states of a point, or traces, text lists unless it is told otherwise.
const SHOWN: usize = 12;
/// A witness with more choices than this is left to JSON.
const SHOWN_CHOICES: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum View {
    /// The states at each point
    #[default]
    States,
    /// The values of each variable at each point
    Values,
    /// The maximal traces
    Traces,
    /// The states at the exit
    Post,
    /// Only counts and extremes
    Summary,
}

pub struct CollectionView<'a> {
    pub source: &'a Source,
    pub cfg: &'a Cfg,
    pub collection: &'a Collection,
    pub view: View,
    pub iterates: bool,
    /// How many states of a point, or traces, to list.
    pub show: Option<usize>,
}

impl CollectionView<'_> {
    pub fn document(&self) -> Document {
        let CollectionView { cfg, collection, .. } = *self;
        let mut document = Document::new();
        if self.iterates {
            document.table(self.iterates_table());
        }
        match self.view {
            View::States | View::Post => {
                document.table(states_table(cfg, collection, &self.points(), self.shown()))
            }
            View::Values => document.table(self.values_table()),
            View::Traces => document.append(self.traces_document()),
            View::Summary => document.table(self.counts_table()),
        };
        if matches!(self.view, View::States | View::Summary) {
            let extremes = self.extremes_table();
            if !extremes.rows.is_empty() {
                document.table(extremes);
            }
        }
        document.list(self.failures());
        document.paragraph(completeness(collection) + " " + self.steps_sentence());
        if let Some(assumption) = self.source.assumption() {
            document.paragraph(Text::dim(assumption));
        }
        document
    }

    fn shown(&self) -> usize {
        self.show.unwrap_or(SHOWN)
    }

    fn points(&self) -> Vec<PointId> {
        let program = &self.cfg.program;
        if self.view == View::Post { vec![program.exit()] } else { program.point_ids().collect() }
    }

    fn failures(&self) -> Vec<Text> {
        let cfg = self.cfg;
        let describe = |failure: &crate::concrete::Failure| {
            let check = cfg.check(failure.check);
            let vars = cfg.program.visible(check.point);
            let state = Snapshot::of(cfg, &failure.state, &vars, Numbering::ByAppearance);
            let mut text = Text::bad("A run fails")
                + format!(" at line {}: {}", check.span.line, run::failure(cfg, failure.check));
            if !vars.is_empty() {
                text = text + ", with " + Text::code(state.text(cfg, &vars));
            }
            let witness = self.collection.failure_witness(cfg, failure);
            let flags = states::replay_flags(cfg, &witness);
            if !flags.is_empty() && witness.input.len() + witness.arbitrary.len() <= SHOWN_CHOICES {
                text = text + "; run it with " + Text::code(flags);
            }
            text
        };
        let mut failures: Vec<_> = self.collection.failures.iter().collect();
        failures.sort_by_key(|failure| (cfg.check(failure.check).span.line, failure.check));
        failures.into_iter().map(describe).collect()
    }

    fn steps_sentence(&self) -> String {
        let run = if self.collection.is_complete() { "run" } else { "collected run" };
        let Some(StepsToExit { fewest, most }) = self.collection.steps_to_exit(self.cfg) else {
            return format!("No {run} comes to the exit.");
        };
        let steps = match most {
            Some(most) if most == fewest => count(most, "step"),
            Some(most) => {
                format!("{} to {}", crate::document::grouped(fewest), count(most, "step"))
            }
            None => format!("{} or more, without bound", count(fewest, "step")),
        };
        format!("A {run} to the exit takes {steps}.")
    }

    /// The values of each of `vars` at `point`. A reference goes by its object's allocation site.
    fn values(&self, point: PointId, vars: &[Var]) -> Vec<Values> {
        let mut all = vec![Values::default(); vars.len()];
        let mut reader = self.collection.reader(self.cfg);
        for &id in self.collection.at(point) {
            let state = reader.read(id);
            vars.iter().zip(&mut all).for_each(|(&var, values)| values.add(self.cfg, state, var));
        }
        all
    }

    /// The states that each Kleene iterate adds, from the first on, by point.
    fn added_by_round(&self) -> Vec<(u32, PointId, StateId)> {
        let rounds = self.collection.rounds(self.cfg);
        let at = |point| self.collection.at(point).iter().map(move |&id| (point, id));
        let states = self.cfg.program.point_ids().flat_map(at);
        let mut added: Vec<_> = states.map(|(point, id)| (rounds[id.index()], point, id)).collect();
        added.sort_unstable();
        added
    }
}

#[derive(Clone, Default)]
struct Values {
    integers: BTreeSet<crate::int::Int>,
    /// `any`, `null`, `&x` or a site.
    others: BTreeSet<String>,
}

impl Values {
    fn add(&mut self, cfg: &Cfg, state: &State, var: Var) {
        let other = match state.value(cfg, var) {
            None => return,
            Some(Value::Int(value)) => return self.integers.extend([value.clone()]),
            Some(Value::Any) => Shown::Any.to_string(),
            Some(Value::Null) => Shown::Null.to_string(),
            Some(Value::Reference(id)) => match state.heap.get(*id) {
                Object::Variable { var, .. } => {
                    format!("&{}", cfg.name_at(cfg.node(state.node).statement, *var))
                }
                Object::Record { origin, .. } | Object::Array { origin, .. } => {
                    cfg.sites[origin.site.index()].name.to_string()
                }
            },
        };
        self.others.insert(other);
    }
}

/// The least `limit` different snapshots of some states at one point, and how many of the states
/// they leave out. States that differ only in what the point does not show look alike.
fn snapshots(
    cfg: &Cfg,
    collection: &Collection,
    states: impl IntoIterator<Item = StateId>,
    vars: &[Var],
    limit: usize,
) -> (Vec<Snapshot>, usize) {
    let mut least = BTreeMap::new();
    let mut left_out = 0;
    let mut reader = collection.reader(cfg);
    for id in states {
        let snapshot = Snapshot::of(cfg, reader.read(id), vars, Numbering::ByAppearance);
        *least.entry(snapshot).or_insert(0) += 1;
        if least.len() > limit {
            left_out += least.pop_last().map_or(0, |(_, alike)| alike);
        }
    }
    (least.into_keys().collect(), left_out)
}

/// Whether the collection is complete, and if not, what cut it and which flag moves that bound.
pub fn completeness(collection: &Collection) -> Text {
    let states = count(collection.state_count(), "state");
    if collection.is_complete() {
        return Text::good("Complete") + format!(": {states}.");
    }
    let options = collection.options();
    let reason = |limit: &Limit| match limit {
        Limit::States => {
            format!("the limit of {} (--max-states)", count(options.max_states, "state"))
        }
        Limit::Window => {
            format!("the window {}..{} (--window)", options.window.0, options.window.1)
        }
        Limit::Samples => "sampling a wide input".to_owned(),
        Limit::Failure => "the first failed check".to_owned(),
        _ => run::limit_reached(*limit, &options.limits),
    };
    let reasons: Vec<String> = collection.cut_by.iter().map(reason).collect();
    let sampled = match collection.sampled_count() {
        0 => String::new(),
        sampled => format!(" ({} from sampled runs)", crate::document::grouped(sampled)),
    };
    let reasons = reasons.join(" and by ");
    Text::warning("Not complete") + format!(": {states}{sampled}, cut by {reasons}.")
}

//! A collection as JSON, made one point at a time as it is written.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::run::{self, StateJson};
use super::{CollectionView, View, snapshots};
use crate::concrete::{Ending, Failure, StateId, Trace};
use crate::document::json::{Array, Object};
use crate::int::Int;
use crate::syntax::PointId;
use crate::views::states::{self, Numbering};

/// The traces that are listed unless another number is asked for, and the states of all of them.
const TRACES: usize = 1_000;
const STATES_PER_TRACE: usize = 1_000;

struct Whole<'a>(&'a CollectionView<'a>);
struct Point<'a>(&'a CollectionView<'a>, PointId);

impl CollectionView<'_> {
    pub fn json(&self) -> impl Serialize {
        Whole(self)
    }

    /// The first traces, and whether they are all.
    fn listed_traces(&self) -> (Vec<Trace>, bool) {
        let most = self.show.unwrap_or(TRACES);
        let mut room = most.saturating_mul(STATES_PER_TRACE);
        let mut listed = Vec::new();
        for trace in self.collection.traces(self.cfg) {
            if listed.len() == most || room == 0 {
                return (listed, false);
            }
            room = room.saturating_sub(trace.states.len());
            listed.push(trace);
        }
        (listed, true)
    }

    fn trace_json<'a>(&'a self, trace: &'a Trace) -> impl Serialize {
        Array(move || {
            let mut reader = self.collection.reader(self.cfg);
            let step =
                move |&id| StateJson::new(self.cfg, reader.read(id), Numbering::ByAppearance);
            trace.states.iter().map(step)
        })
    }

    fn failure_json(&self, failure: &Failure) -> serde_json::Value {
        let mut object = run::check_json(self.cfg, failure.check);
        let state = json!(StateJson::new(self.cfg, &failure.state, Numbering::ByAppearance));
        for (key, value) in state.as_object().into_iter().flatten() {
            object[key] = value.clone();
        }
        let witness = self.collection.failure_witness(self.cfg, failure);
        object["witness"] = states::witness_json(self.cfg, &witness);
        object
    }

    fn extremes_json(&self) -> Vec<serde_json::Value> {
        let all = self.collection.extremes(self.cfg).into_iter();
        all.map(|(var, seen)| {
            let (least, greatest) = seen.range.map(|(a, b)| (a.to_string(), b.to_string())).unzip();
            let name = self.cfg.qualified_name(var);
            json!({"name": name, "least": least, "greatest": greatest, "any": seen.arbitrary})
        })
        .collect()
    }

    /// The states that one round adds, by point.
    fn round_json(&self, added: &[(u32, PointId, StateId)]) -> serde_json::Value {
        let CollectionView { cfg, collection, .. } = *self;
        let at_point = |group: &[(u32, PointId, StateId)]| {
            let (point, ids) = (group[0].1, group.iter().map(|&(.., id)| id));
            let vars = cfg.program.visible(point);
            let (states, _) =
                snapshots(cfg, collection, ids, &vars, self.show.unwrap_or(usize::MAX));
            let states = states.iter().map(|state| json!(state.json(cfg, &vars)));
            (cfg.program.point(point).name.to_string(), states.collect())
        };
        serde_json::Value::Object(added.chunk_by(|a, b| a.1 == b.1).map(at_point).collect())
    }
}

impl Serialize for Whole<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = self.0;
        let CollectionView { cfg, collection, .. } = *report;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("complete", &collection.is_complete())?;
        map.serialize_entry("cut_by", &Array(|| collection.cut_by.iter().map(|cut| cut.name())))?;
        map.serialize_entry("state_count", &collection.state_count())?;
        if collection.sampled_count() > 0 {
            map.serialize_entry("sampled", &collection.sampled_count())?;
        }
        let points = Array(|| report.points().into_iter().map(|point| Point(report, point)));
        map.serialize_entry("points", &points)?;
        if report.view == View::Traces {
            let (traces, are_all) = report.listed_traces();
            let ending = |trace: &Trace| match trace.ending {
                Ending::End(end) => run::outcome(end),
                Ending::Repeats(_) => "repeats",
            };
            map.serialize_entry(
                "traces",
                &Array(|| traces.iter().map(|it| report.trace_json(it))),
            )?;
            map.serialize_entry("trace_outcomes", &Array(|| traces.iter().map(ending)))?;
            map.serialize_entry("all_traces", &are_all)?;
        }
        if report.iterates {
            let added = report.added_by_round();
            let rounds = || std::iter::once(&[][..]).chain(added.chunk_by(|a, b| a.0 == b.0));
            map.serialize_entry("iterates", &Array(|| rounds().map(|it| report.round_json(it))))?;
        }
        map.serialize_entry("variables", &report.extremes_json())?;
        let steps = collection.steps_to_exit(cfg);
        let steps = steps.map(|steps| json!({"fewest": steps.fewest, "most": steps.most}));
        map.serialize_entry("steps_to_exit", &steps)?;
        let failures = Array(|| collection.failures.iter().map(|it| report.failure_json(it)));
        map.serialize_entry("failures", &failures)?;
        map.end()
    }
}

impl Serialize for Point<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Point(report, id) = *self;
        let CollectionView { cfg, collection, .. } = *report;
        let (point, all) = (cfg.program.point(id), collection.at(id));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", &*point.name)?;
        map.serialize_entry("line", &point.span.line)?;
        map.serialize_entry("state_count", &all.len())?;
        match report.view {
            View::States | View::Post => {
                let (vars, most) = (cfg.program.visible(id), report.show.unwrap_or(usize::MAX));
                let (states, _) = snapshots(cfg, collection, all.iter().copied(), &vars, most);
                map.serialize_entry(
                    "states",
                    &Array(|| states.iter().map(|it| it.json(cfg, &vars))),
                )?;
                if cfg.uses_memory() {
                    map.serialize_entry(
                        "heaps",
                        &Array(|| states.iter().map(|it| it.heap_json(cfg))),
                    )?;
                }
            }
            View::Values => {
                let vars = cfg.program.visible(id);
                let sets = report.values(id, &vars);
                let lists = sets.iter().map(|set| {
                    Array(|| {
                        set.integers.iter().map(Int::to_string).chain(set.others.iter().cloned())
                    })
                });
                let names = vars.iter().map(|&var| cfg.name(var));
                map.serialize_entry("values", &Object(|| names.clone().zip(lists.clone())))?;
            }
            View::Traces | View::Summary => {}
        }
        map.end()
    }
}

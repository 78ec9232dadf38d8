//! One self-contained HTML page: the source, the graph, the state and a plot, linked by selection.
//!
//! Everything is computed here and embedded as JSON. The page's script only chooses what to show.
//! The playground shows the same data with the same `panes.html`, `page.css` and `page.js`.

mod contents;
mod heaps;
mod plots;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, Write};

use indexmap::IndexMap;
use serde_json::{Value, json};

pub use contents::Page;
use heaps::Heaps;
use plots::Plots;

use super::analyze::{Detail, Facts, check_text, ending, mark, verdict_text, widens_at};
use super::collect::completeness;
use super::control_flow::{Annotation, control_flow};
use super::flow::{Flow, Place};
use super::states::{Numbering, Snapshot, brief};
use crate::analysis::{Invariant, Outcome};
use crate::document::count;
use crate::document::figures::{self, escape_xml};
use crate::expr::Var;
use crate::state;
use crate::syntax::PointId;

/// The iterates past this many are shown as one.
const MAX_ITERATES: usize = 1_000;

impl Page<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        // In one pass, so that nothing that is filled in is read as a slot.
        for (index, part) in include_str!("page.html").split("@@").enumerate() {
            let text = match part {
                _ if index % 2 == 0 => part.to_owned(),
                "name" => escape_xml(&self.source.name),
                "style" => include_str!("page.css").to_owned(),
                "script" => include_str!("page.js").to_owned(),
                "panes" => include_str!("panes.html").to_owned(),
                // Without a `<`, nothing in a program can end the element that holds the data.
                "data" => self.data().to_string().replace('<', "\\u003c"),
                _ => unreachable!("the page has no slot `{part}`"),
            };
            out.write_all(text.as_bytes())?;
        }
        Ok(())
    }

    fn graph(&self) -> String {
        let annotate = |point| Annotation {
            is_widening_point: self.outcomes.iter().any(|outcome| widens_at(outcome, point)),
            ..Annotation::default()
        };
        let graph = control_flow(&self.source.program, &annotate);
        graph
            .svg()
            .unwrap_or_else(|_| "<p class=\"dim\">The graph is too large to draw.</p>".into())
    }

    /// All that the script shows.
    pub fn data(&self) -> Value {
        let program = &self.source.program;
        let facts = Facts::new(&self.outcomes[0], &Detail::Fitting);
        let variables = program.point_ids().map(|point| facts.variables(point)).collect();
        let assumption = self.source.assumption().unwrap_or_default();
        let (plots, heaps) = (Plots::new(self), RefCell::default());
        let mut predecessors = vec![Vec::new(); program.points.len()];
        for edge in Flow::of(program).edges {
            if let (Place::Point(from), Place::Point(to)) = (edge.from, edge.to) {
                predecessors[to.index()].push(from.index());
            }
        }
        let data = Data { page: self, variables, predecessors, plots, heaps };
        // The results get their pictures first, in case there are too many for all iterates and steps.
        for outcome in self.outcomes.iter().filter(|_| self.cfg.uses_memory()) {
            for point in program.point_ids().take(MAX_ITERATES) {
                data.heaps.borrow_mut().number(outcome.at(point).points_to());
            }
        }
        let run = data.run();
        let analyses =
            self.outcomes.iter().enumerate().map(|(series, it)| data.analysis(it, series));
        let analyses = Value::from_iter(analyses);
        let heaps = data.heaps.borrow().pictures();
        json!({
            "lines": Value::from_iter(self.source.text.trim_end().lines().map(|line| line.replace('\t', "    "))),
            "points": Value::from_iter(program.point_ids().map(|point| data.point(point))),
            "analyses": analyses,
            "run": run,
            "graph": self.graph(),
            "heaps": heaps,
            "ending": self.ending(),
            "remark": format!("{} {assumption}", completeness(self.collection)),
            "plots": data.plots.axes(),
        })
    }
}

/// The objects whose types `page.js` declares.
struct Data<'a> {
    page: &'a Page<'a>,
    /// For each point, the rows of its table.
    variables: Vec<Vec<Var>>,
    predecessors: Vec<Vec<usize>>,
    plots: Plots,
    heaps: RefCell<Heaps>,
}

impl Data<'_> {
    fn point(&self, id: PointId) -> Value {
        let Page { cfg, collection, .. } = self.page;
        let (point, vars) = (cfg.program.point(id), &self.variables[id.index()]);
        json!({
            "name": &*point.name,
            "line": (id != cfg.program.exit()).then_some(point.span.line),
            "variables": Value::from_iter(vars.iter().map(|&var| cfg.name(var))),
            "predecessors": self.predecessors[id.index()],
            "collected": count(collection.at(id).len(), "state"),
            "values": self.collected(id),
            "dots": self.plots.dots(id),
        })
    }

    /// For each variable of a point, a few words on the values that it was seen to take.
    fn collected(&self, point: PointId) -> Vec<String> {
        let Page { cfg, collection, .. } = self.page;
        let vars = &self.variables[point.index()];
        let mut seen = vec![BTreeSet::new(); vars.len()];
        let mut reader = collection.reader(cfg);
        for &id in collection.at(point) {
            let state = reader.read(id);
            vars.iter()
                .zip(&mut seen)
                .for_each(|(&var, seen)| seen.extend(state.value(cfg, var).cloned()));
        }
        seen.iter().map(summary).collect()
    }

    fn analysis(&self, outcome: &Outcome, series: usize) -> Value {
        let facts = Facts::new(outcome, &Detail::Fitting);
        let mut values = IndexMap::new();
        let mut change = |invariant: &Invariant, sign: &str| {
            let key = (invariant.point(), facts.list(invariant));
            let entry = values.entry(key);
            let index = entry.index();
            entry.or_insert_with(|| self.value(invariant, &facts, series));
            json!({"point": invariant.point().index(), "value": index, "sign": sign})
        };
        let mut iterates: Vec<Value> = (outcome.iterates().take(MAX_ITERATES))
            .map(|row| {
                row.iter().map(|(value, operator)| change(value, mark(*operator).sign())).collect()
            })
            .collect();
        let mut ending = ending(outcome);
        if outcome.solution().rounds >= MAX_ITERATES {
            let points = outcome.cfg().program.point_ids();
            iterates.push(points.map(|point| change(&outcome.at(point), "")).collect());
            ending += "; this step stands for all the later ones";
        }
        if !outcome.is_stable() {
            ending = format!("no invariant: {ending}");
        }
        json!({
            "name": outcome.analysis().name(),
            "swatch": figures::swatch(series),
            "ending": Vec::from_iter([ending].into_iter().chain(outcome.notes())).join("; "),
            "values": Value::from_iter(values.into_values()),
            "iterates": iterates,
            "checks": self.checks(outcome),
        })
    }

    fn value(&self, invariant: &Invariant, facts: &Facts, series: usize) -> Value {
        let cells = self.variables[invariant.point().index()]
            .iter()
            .map(|&var| invariant.describe_var(var));
        let points_to = invariant.points_to();
        let is_pointer = |fact: &String| {
            fact.split_once(" → ")
                .is_some_and(|(name, _)| points_to.iter().any(|(it, _)| it == name))
        };
        let (pointers, others): (Vec<_>, Vec<_>) =
            facts.list(invariant).into_iter().partition(is_pointer);
        json!({
            "facts": others,
            "pointers": pointers,
            "heap": self.heaps.borrow_mut().number(points_to),
            "cells": Value::from_iter(cells),
            "regions": self.plots.regions(invariant, series),
        })
    }

    fn checks(&self, outcome: &Outcome) -> Value {
        let checks = outcome.checks().into_iter().map(|(id, verdict)| {
            let check = self.page.cfg.check(id);
            json!({
                "line": check.span.line,
                "kind": check.kind.name(),
                "text": check_text(self.page.source, check),
                "verdict": verdict_text(verdict),
                "proved": verdict.is_safe(),
            })
        });
        checks.collect()
    }

    fn run(&self) -> Value {
        let cfg = self.page.cfg;
        let steps = self.page.run.trace.iter().map(|step| {
            let vars = &self.variables[step.point.index()];
            let snapshot = Snapshot::of(cfg, &step.state, vars, Numbering::ByAge);
            json!({
                "point": step.point.index(),
                "values": Value::from_iter(snapshot.values.iter().map(|value| value.brief())),
                "objects": snapshot.heap_text(cfg),
                "heap": self.heaps.borrow_mut().number(heaps::concrete(cfg, &snapshot, vars)),
                "places": self.plots.places(cfg, step),
            })
        });
        steps.collect()
    }
}

fn summary(values: &BTreeSet<state::Value>) -> String {
    let word = |value: &state::Value| match value {
        state::Value::Any => "any".to_owned(),
        state::Value::Null => "null".to_owned(),
        state::Value::Reference(_) => "object".to_owned(),
        state::Value::Int(value) => brief(value),
    };
    let mut words: Vec<String> = values.iter().map(word).collect();
    words.dedup();
    match &words[..] {
        [first, second, _, _, .., last] => format!("{first}, {second}, …, {last}"),
        _ => words.join(", "),
    }
}

//! A record of what analyses said, against which later results must be no less precise.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{VERSION, check_version};
use crate::analysis::Invariant;
use crate::cfg::Cfg;
use crate::expr::Expr;
use crate::harness::check::{Findings, PointReport, Property, Violation};
use crate::logic::implication::{Implication, implies};
use crate::syntax::{self, Point, PointId, label_all};

const FORMAT: &str = "soundcheck baseline";

/// By file, and then by analysis.
#[derive(Default, Serialize, Deserialize)]
pub struct Baseline {
    files: BTreeMap<String, BTreeMap<String, Recorded>>,
}

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    format: String,
    version: u64,
    #[serde(flatten)]
    contents: T,
}

/// What one analysis said of one program.
#[derive(Serialize, Deserialize)]
pub struct Recorded {
    /// In source order. Names are only for the reader, since some change with the layout.
    points: Vec<Said>,
    /// Whether facts call the points `L1`, `L2`, …, which no edit to comments or layout changes.
    /// If not, they have the names that the file gave them.
    #[serde(default)]
    by_position: bool,
}

#[derive(Serialize, Deserialize)]
struct Said {
    name: String,
    invariant: String,
    /// The edges, definitions, live variables and failures that the analysis could not rule out.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    may: BTreeSet<String>,
}

impl Baseline {
    pub fn read(text: &str) -> Result<Baseline, String> {
        let unreadable = |error: serde_json::Error| format!("it is not a baseline: {error}");
        let Envelope::<serde_json::Value> { format, version, contents } =
            serde_json::from_str(text).map_err(unreadable)?;
        if format != FORMAT {
            return Err("it is not a baseline".into());
        }
        check_version(version)?;
        serde_json::from_value(contents).map_err(unreadable)
    }

    pub fn to_text(&self) -> String {
        let envelope = Envelope { format: FORMAT.into(), version: VERSION, contents: self };
        format!("{:#}\n", serde_json::json!(envelope))
    }

    pub fn get(&self, file: &str, analysis: &str) -> Option<&Recorded> {
        self.files.get(file)?.get(analysis)
    }

    pub fn record(&mut self, file: &str, analysis: &str, recorded: Recorded) {
        self.files.entry(file.into()).or_default().insert(analysis.into(), recorded);
    }

    /// Takes in the entries of `newer`, and keeps the others.
    pub fn update(&mut self, newer: Baseline) {
        for (file, analyses) in newer.files {
            self.files.entry(file).or_default().extend(analyses);
        }
    }
}

impl Recorded {
    pub fn of(cfg: &Cfg, report: &Findings) -> Recorded {
        let may = possibilities(cfg, by_position(cfg).as_ref().unwrap_or(cfg), report);
        let said = |((place, point), may): ((&Point, &PointReport), Vec<String>)| Said {
            name: place.name.to_string(),
            invariant: point.condition().to_condition(&|var| cfg.name(var)),
            may: may.into_iter().collect(),
        };
        let points = cfg.program.points.iter().zip(&report.points).zip(may).map(said).collect();
        Recorded { points, by_position: true }
    }

    /// The points at which `report` says less than this record does.
    pub fn losses(&self, cfg: &Cfg, report: &Findings) -> Vec<Violation> {
        if report.points.len() != self.points.len() {
            let message = "the program has other points than when it was recorded";
            return vec![Violation::new(Property::Precision, message)];
        }
        let relabelled = self.by_position.then(|| by_position(cfg)).flatten();
        let [as_recorded, as_shown] = [relabelled.as_ref().unwrap_or(cfg), cfg]
            .map(|names| possibilities(cfg, names, report));
        let loss = |point: PointId| {
            let at = point.index();
            let (old, new) = (&self.points[at], report.points[at].condition());
            let text = new.to_condition(&|var| cfg.name(var));
            let is_kept = old.invariant == text
                || condition(cfg, point, &old.invariant)
                    .is_some_and(|old| implies(&new, &old) == Implication::Proved);
            let message = match as_recorded[at].iter().position(|fact| !old.may.contains(fact)) {
                _ if !is_kept => format!("it was `{}`, and is `{text}`", old.invariant),
                Some(fact) => format!("it no longer rules out that {}", as_shown[at][fact]),
                None => return None,
            };
            Some(Violation::new(Property::Precision, message).at(point))
        };
        cfg.program.point_ids().filter_map(loss).collect()
    }
}

/// The same graph, with names that depend only on the order of the statements.
fn by_position(cfg: &Cfg) -> Option<Cfg> {
    let program = syntax::parse(&label_all(&cfg.program).to_string()).ok()?;
    Some(Cfg::lower(program.into(), cfg.init))
}

fn condition(cfg: &Cfg, point: PointId, text: &str) -> Option<Expr> {
    let vars = cfg.program.visible_integers(point);
    let resolve =
        |name: &str| vars.iter().copied().find(|&var| *cfg.program.variable(var).name == *name);
    Expr::from_syntax(&syntax::parse_expression(text).ok()?, &resolve).ok()
}

/// For each point, what the analysis could not rule out there, with the names that points have in `named`.
fn possibilities(cfg: &Cfg, named: &Cfg, report: &Findings) -> Vec<Vec<String>> {
    let pairs = cfg.program.points.iter().zip(&named.program.points);
    let labels = BTreeMap::from_iter(pairs.map(|(own, other)| (&*own.name, &*other.name)));
    let of_point = |point: &PointReport| match point {
        PointReport::Ours { result, .. } => facts(named, &labels, result),
        PointReport::Claimed(_) => Vec::new(),
    };
    let mut all: Vec<Vec<String>> = report.points.iter().map(of_point).collect();
    let mut earlier = BTreeMap::new();
    for &(id, verdict) in &report.verdicts {
        let check = cfg.check(id);
        let number = *earlier.entry((check.point, check.kind)).and_modify(|n| *n += 1).or_insert(1);
        if !verdict.is_safe() {
            all[check.point.index()].push(format!("{} check {number} fails", check.kind.name()));
        }
    }
    all
}

fn facts(cfg: &Cfg, labels: &BTreeMap<&str, &str>, invariant: &Invariant) -> Vec<String> {
    const DEFINED_AT: &str = " has the definition ";
    let relabelled = |fact: String| match fact.split_once(DEFINED_AT) {
        Some((var, point)) if let Some(label) = labels.get(point) => {
            [var, DEFINED_AT, label].concat()
        }
        _ => fact,
    };
    let mut facts = Vec::from_iter(invariant.doubts().into_iter().map(relabelled));
    for (pointer, targets) in invariant.points_to_in(cfg) {
        facts.extend(targets.iter().map(|target| format!("{pointer} points to {target}")));
    }
    facts
}

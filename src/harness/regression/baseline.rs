//! A record of what analyses said, against which later results must be no less precise.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{VERSION, check_version};
use crate::analysis::Invariant;
use crate::cfg::{Cfg, Expr};
use crate::harness::check::{PointReport, Property, Report, Violation};
use crate::harness::implication::{Implication, implies};
use crate::syntax::{self, Point, PointId};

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
}

impl Recorded {
    pub fn of(cfg: &Cfg, report: &Report) -> Recorded {
        let said = |(place, point): (&Point, &PointReport)| Said {
            name: place.name.to_string(),
            invariant: point.condition().to_condition(&|var| cfg.name(var)),
            may: match point {
                PointReport::Ours { result, .. } => possibilities(cfg, result),
                PointReport::Claimed(_) => BTreeSet::new(),
            },
        };
        let mut said: Vec<Said> = cfg.program.points.iter().zip(&report.points).map(said).collect();
        let mut earlier = BTreeMap::new();
        for &(id, verdict) in &report.verdicts {
            let check = cfg.check(id);
            let number =
                *earlier.entry((check.point, check.kind)).and_modify(|n| *n += 1).or_insert(1);
            if !verdict.is_safe() {
                said[check.point.index()]
                    .may
                    .insert(format!("{} check {number} fails", check.kind.name()));
            }
        }
        Recorded { points: said }
    }

    /// The points at which `report` says less than this record does.
    pub fn losses(&self, cfg: &Cfg, report: &Report) -> Vec<Violation> {
        let now = Recorded::of(cfg, report);
        if now.points.len() != self.points.len() {
            let message = "the program has other points than when it was recorded";
            return vec![Violation::new(Property::Precision, message)];
        }
        let pairs = self.points.iter().zip(&now.points).zip(&report.points);
        let loss = |(point, ((old, new), said)): (PointId, ((&Said, &Said), &PointReport))| {
            let is_kept = old.invariant == new.invariant
                || condition(cfg, point, &old.invariant)
                    .is_some_and(|old| implies(&said.condition(), &old) == Implication::Proved);
            let message = match new.may.difference(&old.may).next() {
                _ if !is_kept => format!("it was `{}`, and is `{}`", old.invariant, new.invariant),
                Some(fact) => format!("it no longer rules out that {fact}"),
                None => return None,
            };
            Some(Violation::new(Property::Precision, message).at(point))
        };
        cfg.program.point_ids().zip(pairs).filter_map(loss).collect()
    }
}

fn condition(cfg: &Cfg, point: PointId, text: &str) -> Option<Expr> {
    let vars = cfg.program.visible_integers(point);
    let resolve =
        |name: &str| vars.iter().copied().find(|&var| *cfg.program.variable(var).name == *name);
    Expr::from_syntax(&syntax::parse_expression(text).ok()?, &resolve).ok()
}

fn possibilities(cfg: &Cfg, invariant: &Invariant) -> BTreeSet<String> {
    let mut facts =
        BTreeSet::from_iter(invariant.live().map(|var| format!("{} is live", cfg.name(var))));
    for (pointer, targets) in invariant.points_to() {
        facts.extend(targets.iter().map(|target| format!("{pointer} points to {target}")));
    }
    for (var, definitions) in invariant.definitions() {
        let names = definitions.iter().map(|&definition| invariant.definition_name(definition));
        facts.extend(names.map(|name| format!("{} has the definition {name}", cfg.name(var))));
    }
    facts
}

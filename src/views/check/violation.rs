//! One violation, as `check` and `fuzz` both show it.

use serde_json::{Value, json};

use crate::cfg::Cfg;
use crate::document::{Listing, Text};
use crate::harness::check::Violation;
use crate::syntax::PointId;
use crate::views::states::{Numbering, Snapshot, replay_flags, witness_json};

/// The line of a point's statement; `exit` has none.
pub fn line(cfg: &Cfg, point: PointId) -> Option<u32> {
    (point != cfg.program.exit()).then(|| cfg.program.point(point).span.line)
}

/// The source, pointing at the violation.
pub fn listing(cfg: &Cfg, source: &str, violation: &Violation) -> Listing {
    let mut listing = Listing::new(source);
    if let Some(line) = violation.point.map(|point| line(cfg, point)) {
        listing.point_at(line.unwrap_or(u32::MAX));
        if let (None, Some(below)) = (line, listing.lines.last_mut()) {
            below.source = "// exit".into();
        }
    }
    listing
}

/// Where and what, the state that shows it, and the flags with which `run` comes to that state.
pub fn facts(cfg: Option<&Cfg>, violation: &Violation) -> Vec<Text> {
    let Some((cfg, point)) = cfg.zip(violation.point) else {
        return vec![violation.message.clone().into()];
    };
    let place = line(cfg, point).map_or("at the exit".into(), |line| format!("before line {line}"));
    let mut facts = vec![Text::strong(place) + format!(": {}", violation.message)];
    if let Some((state, _)) = violation.escape.as_deref() {
        let vars = cfg.program.visible(point);
        let shown = Snapshot::of(cfg, state, &vars, Numbering::ByAppearance).text(cfg, &vars);
        facts.extend(
            (!vars.is_empty()).then(|| Text::strong("the state") + ": " + Text::math(shown)),
        );
    }
    let choices = violation.witness().map(|it| replay_flags(cfg, it)).filter(|it| !it.is_empty());
    facts.extend(choices.map(|choices| Text::strong("its run") + ": " + Text::code(choices)));
    if let Some(blame) = &violation.blame {
        let place = format!(", line {}: ", blame.line);
        let step =
            Text::from(format!("the {} step of ", blame.step.name())) + Text::code(&blame.code);
        facts.push(Text::strong("at fault") + ": " + step + place + Text::math(&blame.explanation));
    }
    facts
}

pub fn json(cfg: Option<&Cfg>, violation: &Violation) -> Value {
    let mut value = json!({"property": violation.property.name(), "message": violation.message});
    let Some((cfg, point)) = cfg.zip(violation.point) else { return value };
    value["point"] = json!(&*cfg.program.point(point).name);
    value["line"] = json!(cfg.program.point(point).span.line);
    if let Some((state, _)) = violation.escape.as_deref() {
        let vars = cfg.program.visible(point);
        let snapshot = Snapshot::of(cfg, state, &vars, Numbering::ByAppearance);
        value["state"] = json!(snapshot.json(cfg, &vars));
        if cfg.uses_memory() {
            value["heap"] = json!(snapshot.heap_json(cfg));
        }
    }
    if let Some(witness) = violation.witness() {
        value["witness"] = witness_json(cfg, witness);
    }
    if let Some(blame) = &violation.blame {
        let state = blame
            .lost
            .iter()
            .flat_map(|state| state.variables())
            .map(|(name, value)| (name.to_owned(), json!(value.to_string())));
        value["blame"] = json!({
            "step": blame.step.name(),
            "line": blame.line,
            "code": blame.code,
            "operands": blame.operands,
            "result": blame.result,
            "state": blame.lost.is_some().then(|| Value::Object(state.collect())),
            "explanation": blame.explanation,
        });
    }
    value
}

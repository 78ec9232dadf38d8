//! One violation, as `check` and `fuzz` both show it.

use serde_json::{Value, json};

use crate::cfg::{Cfg, Init};
use crate::harness::check::Violation;
use crate::harness::outside::quote;
use crate::render::states::{Numbering, Snapshot, replay_flags, witness_json};
use crate::render::{Listing, Text};
use crate::syntax::PointId;

/// The line of a point's statement; `exit` has none.
pub fn line(cfg: &Cfg, point: PointId) -> Option<u32> {
    (point != cfg.program.exit()).then(|| cfg.program.point(point).span.line)
}

/// The source, pointing at the violation.
pub fn listing(cfg: &Cfg, source: &str, violation: &Violation) -> Listing {
    let mut listing = Listing::new(source);
    if let Some(point) = violation.point {
        listing.point_at(line(cfg, point).unwrap_or(u32::MAX));
    }
    listing
}

/// Where and what, the state that shows it, and the run of `file` that comes to that state.
pub fn facts(cfg: Option<&Cfg>, violation: &Violation, file: &str) -> Vec<Text> {
    let Some((cfg, point)) = cfg.zip(violation.point) else {
        return vec![violation.message.clone().into()];
    };
    let place = line(cfg, point).map_or("at the exit".into(), |line| format!("before line {line}"));
    let mut facts = vec![Text::strong(place) + format!(": {}", violation.message)];
    if let Some((state, witness)) = violation.escape.as_deref() {
        let vars = cfg.program.visible(point);
        let shown = Snapshot::of(cfg, state, &vars, Numbering::ByAppearance).text(cfg, &vars);
        facts.extend(
            (!vars.is_empty()).then(|| Text::strong("the state") + ": " + Text::math(shown)),
        );
        let zero = if cfg.init == Init::Zero { "--init zero" } else { "" };
        let words = ["soundcheck run", &quote(file), "--trace", zero, &replay_flags(cfg, witness)];
        let command = Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join(" ");
        facts.push(Text::strong("its run") + ": " + Text::code(command));
    }
    facts
}

pub fn json(cfg: Option<&Cfg>, violation: &Violation) -> Value {
    let mut value = json!({"property": violation.property.name(), "message": violation.message});
    let Some((cfg, point)) = cfg.zip(violation.point) else { return value };
    value["point"] = json!(&*cfg.program.point(point).name);
    value["line"] = json!(cfg.program.point(point).span.line);
    if let Some((state, witness)) = violation.escape.as_deref() {
        let vars = cfg.program.visible(point);
        let snapshot = Snapshot::of(cfg, state, &vars, Numbering::ByAppearance);
        value["state"] = json!(snapshot.json(cfg, &vars));
        if cfg.uses_memory() {
            value["heap"] = json!(snapshot.heap_json(cfg));
        }
        value["witness"] = witness_json(cfg, witness);
    }
    value
}

//! What `verify` shows.

use std::sync::Arc;

use serde_json::{Value, json};

use super::analyze::check_text;
use super::run::{check_json, failure};
use super::{Source, states};
use crate::cfg::{Cfg, CheckId, Init};
use crate::concrete::{Limits, Witness};
use crate::document::{Document, Listing, Table, Text, count};
use crate::verify::{Answer, Proof};

pub struct Verified {
    pub source: Source,
    pub cfg: Arc<Cfg>,
    pub answer: Answer,
    /// Whether the time was up, or the user interrupted.
    pub ran_out: bool,
    pub data_model_flag: Option<String>,
}

/// A file's name, with its result or why it has none.
pub type Entry = (String, Result<Verified, String>);

pub fn document(entries: &[Entry]) -> Document {
    let mut document = match entries {
        [(_, Ok(only))] => in_full(only),
        [(_, Err(_))] => Document::new(),
        _ => table(entries),
    };
    let mut sources = entries.iter().flat_map(|(_, result)| result).map(|it| &it.source);
    if let Some(assumption) = sources.find_map(Source::assumption) {
        document.paragraph(Text::dim(assumption));
    }
    document
}

fn in_full(verified: &Verified) -> Document {
    let Verified { source, cfg, answer, .. } = verified;
    let mut document = Document::new();
    document.paragraph(verdict(Some(answer)) + ": " + reason(verified) + ".");
    match answer {
        Answer::Safe(_) => {}
        Answer::Unsafe { check, witness, steps } => {
            let mut listing = Listing::new(&source.text);
            listing.point_at(cfg.check(*check).span.line);
            listing.focus(1);
            document.listing(listing).paragraph("This run shows it:");
            document.code(replay(verified, witness, *steps));
        }
        Answer::Unknown(open) => {
            let mut table = Table::new(["line", "check", "what"]).with_numeric([0]);
            for check in open.iter().map(|&check| cfg.check(check)) {
                let line = check.span.line.to_string();
                table.row([
                    line.into(),
                    check.kind.name().into(),
                    Text::code(check_text(source, check)),
                ]);
            }
            document.table(table);
        }
    }
    document
}

fn table(entries: &[Entry]) -> Document {
    let mut table = Table::new(["file", "verdict", "why"]);
    let mut replays = String::new();
    for (file, result) in entries {
        let why = match result {
            Ok(verified) => reason(verified),
            Err(message) => {
                message.lines().next().unwrap_or_default().trim_start_matches("error: ").into()
            }
        };
        table.row([Text::code(file), verdict(answer_of(result)), why]);
        if let Ok(verified @ Verified { answer: Answer::Unsafe { witness, steps, .. }, .. }) =
            result
        {
            replays += &(replay(verified, witness, *steps) + "\n");
        }
    }
    let total =
        |name| entries.iter().filter(|(_, result)| verdict_name(answer_of(result)) == name).count();
    let totals = ["safe", "unsafe", "unknown"].map(|name| format!("{} {name}", total(name)));
    let mut document = Document::new();
    document.table(table);
    if !replays.is_empty() {
        document.paragraph("These runs fail:").code(replays);
    }
    document.paragraph(format!("{}, {}.", totals.join(", "), count(total("error"), "error")));
    document
}

fn answer_of(result: &Result<Verified, String>) -> Option<&Answer> {
    result.as_ref().ok().map(|verified| &verified.answer)
}

fn verdict_name(answer: Option<&Answer>) -> &'static str {
    match answer {
        Some(Answer::Safe(_)) => "safe",
        Some(Answer::Unsafe { .. }) => "unsafe",
        Some(Answer::Unknown(_)) => "unknown",
        None => "error",
    }
}

fn verdict(answer: Option<&Answer>) -> Text {
    match answer {
        Some(Answer::Safe(_)) => Text::good(verdict_name(answer)),
        Some(Answer::Unknown(_)) => Text::warning(verdict_name(answer)),
        _ => Text::bad(verdict_name(answer)),
    }
}

fn reason(Verified { cfg, answer, ran_out, .. }: &Verified) -> Text {
    let line = |check: CheckId| cfg.check(check).span.line;
    match answer {
        Answer::Safe(proofs) if proofs.is_empty() => "the program makes no such check".into(),
        Answer::Safe(proofs) => {
            Text::from("proved by ") + Text::join(proofs.iter().map(proof), " and ")
        }
        Answer::Unsafe { check, .. } => {
            format!("at line {}, {}", line(*check), failure(cfg, *check)).into()
        }
        Answer::Unknown(open) => {
            let lines = states::elided(open.iter().map(|&check| line(check).to_string()), 6);
            let time = if *ran_out { " in time (--timeout)" } else { "" };
            let plural = if open.len() == 1 { "" } else { "s" };
            format!("neither proved nor refuted{time}, at line{plural} {lines}").into()
        }
    }
}

fn proof(proof: &Proof) -> Text {
    let (what, focused) = match proof {
        Proof::Analysis(analysis, options) => {
            return Text::code(
                [vec![analysis.name().to_owned()], options.flags()].concat().join(" "),
            );
        }
        Proof::States { count: states, focused } => (count(states, "state"), focused),
        Proof::Runs { count: runs, focused } => (count(runs, "run"), focused),
    };
    let scope = if *focused { " from the inputs that a backward analysis left" } else { "" };
    format!("a complete collection of {what}{scope}").into()
}

/// The command that repeats a failing run.
fn replay(verified: &Verified, witness: &Witness, steps: u64) -> String {
    let Verified { source, cfg, data_model_flag, .. } = verified;
    let file = crate::process::quote(&source.name);
    let mut words = vec![format!("soundcheck run {file}"), states::replay_flags(cfg, witness)];
    words.extend(data_model_flag.clone());
    words.extend((cfg.init == Init::Zero).then(|| "--init zero".to_owned()));
    words.extend((steps > Limits::RUN.steps).then(|| format!("--max-steps {steps}")));
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

pub fn json(entries: &[Entry]) -> Value {
    let entry = |(file, result): &Entry| {
        let mut entry = json!({"file": file, "verdict": verdict_name(answer_of(result))});
        match result {
            Ok(verified) => add_details(&mut entry, verified),
            Err(message) => entry["error"] = json!(message),
        }
        entry
    };
    json!({"results": Vec::from_iter(entries.iter().map(entry))})
}

fn add_details(entry: &mut Value, Verified { source, cfg, answer, ran_out, .. }: &Verified) {
    match answer {
        Answer::Safe(proofs) => entry["by"] = proofs.iter().map(|p| proof(p).to_string()).collect(),
        Answer::Unsafe { check, witness, steps } => {
            entry["failure"] = check_json(cfg, *check);
            entry["witness"] = states::witness_json(cfg, witness);
            entry["steps"] = json!(steps);
        }
        Answer::Unknown(open) => {
            entry["open"] = open.iter().map(|&check| check_json(cfg, check)).collect();
            entry["timed_out"] = json!(ran_out);
        }
    }
    if let Some(assumption) = source.assumption() {
        entry["assumption"] = json!(assumption);
    }
}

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
    pub notes: Vec<String>,
    pub cutoff: Option<Cutoff>,
    pub data_model_flag: Option<String>,
}

/// Why the work on a file was cut short.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cutoff {
    Timeout,
    Interrupted,
}

/// What became of one file.
pub enum Entry {
    Read(Box<Verified>),
    /// Cut short before the program had been read.
    Unread(Cutoff),
    Error(String),
}

/// How many open checks the text lists. JSON has them all.
const OPEN_SHOWN: usize = 40;

impl Entry {
    fn verified(&self) -> Option<&Verified> {
        if let Entry::Read(verified) = self { Some(verified) } else { None }
    }

    pub fn verdict(&self) -> &'static str {
        match (self, self.verified().map(|verified| &verified.answer)) {
            (Entry::Error(_), _) => "error",
            (_, Some(Answer::Safe(_))) => "safe",
            (_, Some(Answer::Unsafe { .. })) => "unsafe",
            _ => "unknown",
        }
    }

    fn styled_verdict(&self) -> Text {
        match self.verdict() {
            safe @ "safe" => Text::good(safe),
            unknown @ "unknown" => Text::warning(unknown),
            other => Text::bad(other),
        }
    }

    fn reason(&self) -> Text {
        match self {
            Entry::Read(verified) => reason(verified),
            Entry::Unread(cutoff) => format!("not read{}", cutoff.words()).into(),
            Entry::Error(message) => {
                message.lines().next().unwrap_or_default().trim_start_matches("error: ").into()
            }
        }
    }
}

impl Cutoff {
    fn words(self) -> &'static str {
        if self == Cutoff::Timeout { " in time (--timeout)" } else { " before Ctrl-C" }
    }
}

/// Each entry comes with the name of its file.
pub fn document(entries: &[(String, Entry)]) -> Document {
    let mut document = match entries {
        [(_, Entry::Error(_))] => Document::new(),
        [(_, only)] => in_full(only),
        _ => table(entries),
    };
    let verified = || entries.iter().filter_map(|(_, entry)| entry.verified());
    for Verified { source, notes, .. } in verified() {
        let file = if entries.len() > 1 { format!("{}: ", source.name) } else { String::new() };
        for note in notes {
            document.paragraph(Text::warning("note") + format!(": {file}{note}."));
        }
    }
    if let Some(assumption) = verified().find_map(|it| it.source.assumption()) {
        document.paragraph(Text::dim(assumption));
    }
    document
}

fn in_full(entry: &Entry) -> Document {
    let mut document = Document::new();
    document.paragraph(entry.styled_verdict() + ": " + entry.reason() + ".");
    let Some(verified @ Verified { source, cfg, answer, .. }) = entry.verified() else {
        return document;
    };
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
            for check in open.iter().take(OPEN_SHOWN).map(|&check| cfg.check(check)) {
                let line = check.span.line.to_string();
                table.row([
                    line.into(),
                    check.kind.name().into(),
                    Text::code(check_text(source, check)),
                ]);
            }
            document.table(table);
            if let Some(more @ 1..) = open.len().checked_sub(OPEN_SHOWN) {
                document.paragraph(Text::dim(format!("and {more} more; --format json lists all")));
            }
        }
    }
    document
}

fn table(entries: &[(String, Entry)]) -> Document {
    let mut table = Table::new(["file", "verdict", "why"]);
    let mut replays = String::new();
    for (file, entry) in entries {
        table.row([Text::code(file), entry.styled_verdict(), entry.reason()]);
        if let Some(verified @ Verified { answer: Answer::Unsafe { witness, steps, .. }, .. }) =
            entry.verified()
        {
            replays += &(replay(verified, witness, *steps) + "\n");
        }
    }
    let total = |name| entries.iter().filter(|(_, entry)| entry.verdict() == name).count();
    let totals = ["safe", "unsafe", "unknown"].map(|name| format!("{} {name}", total(name)));
    let mut document = Document::new();
    document.table(table);
    if !replays.is_empty() {
        document.paragraph("These runs fail:").code(replays);
    }
    document.paragraph(format!("{}, {}.", totals.join(", "), count(total("error"), "error")));
    document
}

fn reason(Verified { cfg, answer, cutoff, .. }: &Verified) -> Text {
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
            let time = cutoff.map_or("", Cutoff::words);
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

pub fn json(entries: &[(String, Entry)]) -> Value {
    let result = |(file, entry): &(String, Entry)| {
        let mut result = json!({"file": file, "verdict": entry.verdict()});
        match entry {
            Entry::Read(verified) => add_details(&mut result, verified),
            Entry::Unread(cutoff) => add_open(&mut result, json!([]), Some(*cutoff)),
            Entry::Error(message) => result["error"] = json!(message),
        }
        result
    };
    json!({"results": Vec::from_iter(entries.iter().map(result))})
}

fn add_open(entry: &mut Value, open: Value, cutoff: Option<Cutoff>) {
    entry["open"] = open;
    entry["timed_out"] = json!(cutoff == Some(Cutoff::Timeout));
    entry["interrupted"] = json!(cutoff == Some(Cutoff::Interrupted));
}

fn add_details(entry: &mut Value, Verified { source, cfg, answer, notes, cutoff, .. }: &Verified) {
    match answer {
        Answer::Safe(proofs) => entry["by"] = proofs.iter().map(|p| proof(p).to_string()).collect(),
        Answer::Unsafe { check, witness, steps } => {
            entry["failure"] = check_json(cfg, *check);
            entry["witness"] = states::witness_json(cfg, witness);
            entry["steps"] = json!(steps);
        }
        Answer::Unknown(open) => {
            add_open(entry, open.iter().map(|&check| check_json(cfg, check)).collect(), *cutoff);
        }
    }
    if !notes.is_empty() {
        entry["notes"] = json!(notes);
    }
    if let Some(assumption) = source.assumption() {
        entry["assumption"] = json!(assumption);
    }
}

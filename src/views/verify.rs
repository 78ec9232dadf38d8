//! What `verify` shows.

use std::sync::Arc;

use itertools::Itertools;
use serde_json::{Value, json};

use super::analyze::check_text;
use super::run::{check_json, failure};
use super::{Source, states};
use crate::cfg::{Cfg, CheckId, CheckKind, Init};
use crate::concrete::Limits;
use crate::dialects::Dialect;
use crate::document::{Document, Listing, Table, Text, count};
use crate::verify::assumptions::{Assumption, AssumptionKind, FailingRun};
use crate::verify::{Answer, Proof};

pub struct Verified {
    pub source: Source,
    pub cfg: Arc<Cfg>,
    pub answer: Answer,
    pub assumptions: Vec<Assumption>,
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
        let broken = self.verified().and_then(|verified| verified.broken().next());
        match self.verdict() {
            "safe" if let Some((assumption, _)) = broken => {
                let unless = match assumption.kind {
                    AssumptionKind::Check(CheckKind::Overflow) => "it overflows, and it does",
                    AssumptionKind::Order => "the order of evaluation matters, and it does",
                    _ => "it misuses memory, and it does",
                };
                Text::bad(format!("safe, unless {unless} at line {}", assumption.span.line))
            }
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

impl Verified {
    fn broken(&self) -> impl Iterator<Item = (&Assumption, &FailingRun)> {
        self.assumptions.iter().filter_map(|it| Some((it, it.broken_by.as_ref()?)))
    }

    /// The commands that replay the failure, and the runs that break assumptions.
    fn replays(&self) -> Vec<String> {
        let own = match &self.answer {
            Answer::Unsafe { check, witness, steps } => {
                let (cfg, witness) = (self.cfg.clone(), witness.clone());
                Some(replay(
                    self,
                    &FailingRun { cfg, check: *check, witness, steps: *steps },
                    false,
                ))
            }
            _ => None,
        };
        let others =
            self.broken().map(|(it, run)| replay(self, run, it.kind == AssumptionKind::Order));
        own.into_iter().chain(others).unique().collect()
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
        Answer::Unsafe { check, .. } => {
            let mut listing = Listing::new(&source.text);
            listing.point_at(cfg.check(*check).span.line);
            listing.focus(1);
            document.listing(listing).paragraph("This run shows it:");
            document.code(verified.replays().remove(0));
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
    document.append(assumptions(verified));
    document
}

/// What the verdict rests on and could not prove, with the runs that break any of it.
fn assumptions(verified: &Verified) -> Document {
    let (mut document, all) = (Document::new(), &verified.assumptions);
    if all.is_empty() {
        return document;
    }
    let mut table = Table::new(["line", "assumption", "status"]).with_numeric([0]);
    let broken_first = all.iter().sorted_by_key(|it| it.broken_by.is_none());
    for Assumption { kind, span, broken_by } in broken_first.take(OPEN_SHOWN) {
        let assumed = match kind {
            AssumptionKind::Check(CheckKind::Overflow) => "no signed overflow".into(),
            AssumptionKind::Check(_) => "pointers are assigned and live".into(),
            AssumptionKind::Order => "the order of evaluation does not matter".into(),
            AssumptionKind::External(name) => Text::code(&**name) + " only returns some value",
        };
        let status = match (broken_by, kind) {
            (Some(FailingRun { cfg, check, .. }), AssumptionKind::Order) => {
                let (line, what) = (cfg.check(*check).span.line, failure(cfg, *check));
                Text::bad("broken") + format!(": from right to left, at line {line}, {what}")
            }
            (Some(run), _) => Text::bad("broken") + ": " + failure(&run.cfg, run.check),
            (None, AssumptionKind::External(_)) => Text::warning("open") + ": it has no body",
            (None, _) => Text::warning("open"),
        };
        table.row([span.line.to_string().into(), assumed, status]);
    }
    document
        .paragraph("The verdict rests on these assumptions, which were not proved:")
        .table(table);
    if let Some(more @ 1..) = all.len().checked_sub(OPEN_SHOWN) {
        document.paragraph(Text::dim(format!("and {more} more; --format json lists all")));
    }
    let own = usize::from(matches!(verified.answer, Answer::Unsafe { .. }));
    match &verified.replays()[own..] {
        [] => &mut document,
        [only] => document.paragraph("This run breaks one:").code(only),
        several => document.paragraph("These runs break them:").code(several.join("\n")),
    };
    document
}

fn table(entries: &[(String, Entry)]) -> Document {
    let mut table = Table::new(["file", "verdict", "why"]);
    let mut replays = String::new();
    for (file, entry) in entries {
        let assumptions = entry.verified().map_or(&[][..], |verified| &verified.assumptions);
        let open = assumptions.iter().filter(|it| it.broken_by.is_none());
        let open = open.map(|it| format!("{} at line {}", it.kind.name(), it.span.line));
        let assumes = match states::elided(open.collect_vec().into_iter(), 3) {
            none if none.is_empty() => none,
            some => format!("; open assumptions: {some}"),
        };
        table.row([Text::code(file), entry.styled_verdict(), entry.reason() + assumes]);
        replays
            .extend(entry.verified().into_iter().flat_map(Verified::replays).map(|it| it + "\n"));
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
            let lines = open.iter().map(|&check| line(check)).unique().collect_vec();
            let plural = if lines.len() == 1 { "" } else { "s" };
            let lines = states::elided(lines.iter().map(u32::to_string), 6);
            let time = cutoff.map_or("", Cutoff::words);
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
fn replay(verified: &Verified, run: &FailingRun, is_reversed: bool) -> String {
    let (Verified { source, data_model_flag, .. }, FailingRun { cfg, check, witness, steps }) =
        (verified, run);
    let (file, steps) = (crate::process::quote(&source.name), *steps);
    let mut words = vec![format!("soundcheck run {file}"), states::replay_flags(cfg, witness)];
    words.extend(
        CheckKind::ASSUMED.contains(&cfg.check(*check).kind).then(|| "--checks all".into()),
    );
    words.extend(is_reversed.then(|| "--order right-to-left".into()));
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

fn assumption_json(Assumption { kind, span, broken_by }: &Assumption) -> Value {
    let status = if broken_by.is_some() { "broken" } else { "open" };
    let mut entry = json!({"kind": kind.name(), "line": span.line, "status": status});
    if let AssumptionKind::External(name) = kind {
        entry["function"] = json!(&**name);
    }
    if let Some(FailingRun { cfg, check, witness, steps }) = broken_by {
        entry["failure"] = check_json(cfg, *check);
        entry["witness"] = states::witness_json(cfg, witness);
        entry["steps"] = json!(steps);
    }
    entry
}

fn add_details(entry: &mut Value, verified: &Verified) {
    let Verified { source, cfg, answer, assumptions, notes, cutoff, .. } = verified;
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
    if source.dialect() == Dialect::C || !assumptions.is_empty() {
        entry["assumptions"] = assumptions.iter().map(assumption_json).collect();
    }
}

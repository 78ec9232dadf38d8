//! A failure of an outside campaign: shrunk, confirmed, and with all that a bug report needs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::analyzer::Exchange;
use super::case::Case;
use super::confirm::{Confirmation, call_with, confirm};
use super::request::Wanted;
use super::shape::form;
use super::specimen::{Programs, Specimen};
use crate::analysis::Options;
use crate::cfg::Cfg;
use crate::concrete::{Limits, RunOptions, run};
use crate::harness::check::{Findings, Property, Subject, Violation};
use crate::interrupt::Interrupt;
use crate::syntax::tree::StmtKind;
use crate::syntax::walk;

pub struct ToolFailure {
    /// Its place among the campaign's subjects.
    pub subject: usize,
    /// The number of the program that it was shrunk from.
    pub number: u64,
    /// The shrunk program, which `check` can replay, and which the violation and `cfg` refer to.
    pub program: String,
    pub is_c: bool,
    pub cfg: Arc<Cfg>,
    pub violation: Violation,
    /// The file as the tool saw it, and the line of it that the violation is about.
    pub shown: Arc<str>,
    pub line: Option<usize>,
    /// The lines in which the tool made the false claim.
    pub quote: Vec<String>,
    /// For C, the call that leads to the state, if no other input is needed.
    pub call: Option<String>,
    pub confirmation: Option<Confirmation>,
    pub blame: Option<LastStep>,
    pub form: String,
    /// How many later failures were shrunk to the same form.
    pub repeats: u64,
    pub statements: usize,
    pub original_statements: usize,
    pub is_interrupted: bool,
}

/// The statement that a run executes just before it meets the first false claim.
pub struct LastStep {
    pub kind: &'static str,
    pub line: u32,
    pub code: String,
}

/// Puts a case before a subject, which may also be one of our own analyses.
pub fn examine(subject: &Subject, cases: &[&Case], interrupt: &Interrupt) -> Vec<Exchange> {
    if let Subject::Analyzer(analyzer) = subject {
        return analyzer.ask_each(cases, interrupt);
    }
    let options = Options { interrupt: interrupt.clone(), ..Options::default() };
    let findings =
        |case: &&Case| subject.check(&case.evidence, &options).unwrap_or_else(Findings::skipped);
    cases
        .iter()
        .map(findings)
        .map(|findings| Exchange { findings, ..Exchange::default() })
        .collect()
}

/// A case that fails.
struct Failing {
    case: Case,
    program: String,
    exchange: Exchange,
}

impl ToolFailure {
    /// Shrinks program `number`, on which a subject has this violation.
    pub fn shrink(
        programs: &Programs,
        subjects: &[Subject],
        subject: usize,
        number: u64,
        violation: Violation,
    ) -> Option<ToolFailure> {
        let (specimen, interrupt) = (programs.number(number), &programs.interrupt);
        let original_statements = specimen.statements();
        let (case, program) = programs.case(&specimen).ok()?;
        let property = violation.property;
        let fails_alike = |it: &Exchange| {
            it.findings.violations.first().is_some_and(|it| it.property == property)
        };
        let mut exchange = examine(&subjects[subject], &[&case], interrupt).remove(0);
        // A failure that does not come again, such as a narrow time-out, still happened.
        if !fails_alike(&exchange) {
            exchange = Exchange {
                shown: exchange.shown,
                findings: violation.into(),
                ..Exchange::default()
            };
        }
        let mut smallest = Failing { case, program, exchange };
        let budget =
            if matches!(property, Property::Timeout | Property::EndlessOutput) { 30 } else { 400 };
        let mut passing = FxHashSet::default();
        let small = programs.shrink(specimen, budget, |smaller: &Specimen| {
            let made = (!interrupt.is_due()).then(|| programs.case(smaller).ok()).flatten();
            let Some((case, program)) = made.filter(|(_, program)| !passing.contains(program))
            else {
                return false;
            };
            let exchange = examine(&subjects[subject], &[&case], interrupt).remove(0);
            let fails = fails_alike(&exchange);
            if fails {
                smallest = Failing { case, program, exchange };
            } else {
                passing.insert(program);
            }
            fails
        });
        smallest.drop_other_probes(&subjects[subject], interrupt);
        let Failing { case, program, exchange } = smallest;
        let violation = exchange.findings.violations.into_iter().next()?;
        let false_claim = exchange.claims.into_iter().next().filter(|it| it.refutation.is_some());
        let depth = false_claim
            .iter()
            .flat_map(|it| &it.refutation)
            .map(|it| case.evidence.collection.depth(&case.evidence.cfg, it.state))
            .next();
        let inputs = violation.escape.as_deref().map(|(_, witness)| &witness.input);
        let call = inputs.and_then(|inputs| call_with(&case, inputs, ToString::to_string));
        Some(ToolFailure {
            subject,
            number,
            is_c: case.c_text.is_some(),
            shown: exchange.shown,
            line: exchange.line,
            quote: false_claim.map(|it| it.claim.quote).unwrap_or_default(),
            call: call.filter(|(_, rest)| rest.is_empty()).map(|(call, _)| call),
            confirmation: confirm(&case, &violation, interrupt),
            blame: depth
                .and_then(|depth| last_step(&case.evidence.cfg, &program, &violation, depth)),
            form: form(property.name(), &violation.message, &program),
            repeats: 0,
            statements: small.statements(),
            original_statements,
            is_interrupted: interrupt.is_due(),
            cfg: case.evidence.cfg,
            program,
            violation,
        })
    }
}

impl Failing {
    /// Leaves only the probe with the false claim, or none if the failure is of another kind,
    /// provided that the tool still fails then.
    fn drop_other_probes(&mut self, subject: &Subject, interrupt: &Interrupt) {
        let Subject::Analyzer(analyzer) = subject else { return };
        if analyzer.adapter.probe.is_empty() {
            return;
        }
        let false_claim = self.exchange.claims.first().filter(|it| it.refutation.is_some());
        let wanted = false_claim.map_or(Wanted::None, |it| Wanted::Only(&it.claim.probe));
        let fewer = analyzer.ask_with(&self.case, wanted, interrupt);
        let property = |it: &Exchange| it.findings.violations.first().map(|it| it.property);
        if property(&fewer) == property(&self.exchange) {
            self.exchange = fewer;
        }
    }
}

/// Replays the witness, which is at the violation after `depth` steps.
fn last_step(cfg: &Cfg, text: &str, violation: &Violation, depth: u64) -> Option<LastStep> {
    const MAX_TRACED: u64 = 100_000;
    let given = violation.escape.as_deref().filter(|_| depth <= MAX_TRACED)?.1.clone();
    let limits = Limits { steps: depth, ..Limits::RUN };
    let trace =
        run(cfg, &RunOptions { given, limits, trace: true, ..RunOptions::default() }).ok()?.trace;
    let point = trace.get(usize::try_from(depth).ok()?.checked_sub(1)?)?.point;
    let mut kind = "assume";
    walk::statements(&cfg.program.tree, &mut |statement| {
        kind = match statement.kind {
            _ if statement.point != Some(point) => kind,
            StmtKind::Assign { .. } | StmtKind::Declare(_) => "assign",
            StmtKind::Call(..) => "call",
            StmtKind::Return(_) => "return",
            // These change no state, so it was lost where two paths meet.
            StmtKind::Skip
            | StmtKind::Goto(_)
            | StmtKind::Break
            | StmtKind::Continue
            | StmtKind::Print(_) => "join",
            _ => "assume",
        }
    });
    let line = cfg.program.point(point).span.line;
    let code = text.lines().nth((line as usize).checked_sub(1)?)?.trim();
    let label = format!("{}: ", cfg.program.point(point).name);
    Some(LastStep {
        kind,
        line,
        code: code.trim_start_matches(&label).trim_end_matches([';', '{', ' ']).into(),
    })
}

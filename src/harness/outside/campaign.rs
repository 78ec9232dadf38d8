//! Many random programs before outside analysers, and as many distinct faults as they show.
//!
//! Programs are tried in parallel, a file at a time. Failures are then shrunk one by one, in the order
//! of their programs, and grouped by form. Shrinking costs hundreds of runs of the tool, so while it
//! keeps yielding forms that are already known, ever more failures are only counted.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::analyzer::Exchange;
use super::case::Case;
use super::confirm::Confirmation;
use super::finding::{ToolFailure, examine};
use super::shape::form_before_shrinking;
use super::specimen::Programs;
use crate::harness::campaign::{Ending, Schedule};
use crate::harness::check::{Property, Score, Subject, Violation};

/// A tool that hangs or floods its output on this many programs, and has answered none, is dropped.
const MAX_UNANSWERED: u64 = 3;

pub struct OutsideCampaign {
    /// Analysers behind the adapter of `programs`, and analyses of ours to compare them with.
    pub subjects: Vec<Subject>,
    pub programs: Programs,
    /// Its numbers are those of programs.
    pub schedule: Schedule,
    /// The campaign stops at this many findings.
    pub max_findings: usize,
    /// A subject's failures are only counted once it has this many findings.
    pub max_findings_each: usize,
    /// The forms of failures that are not to be reported.
    pub known: FxHashSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enough {
    Findings,
    /// Every outside analyser was dropped.
    Dropped,
}

pub struct Results {
    pub programs: u64,
    pub states: u64,
    /// The programs in which some collected run reaches the exit, and those collected completely.
    pub exits: u64,
    pub complete: u64,
    /// One for each subject.
    pub marks: Vec<Marks>,
    pub findings: Vec<ToolFailure>,
    pub ending: Ending<Enough>,
}

/// How one subject fared.
#[derive(Clone, Default)]
pub struct Marks {
    /// The programs on which it was judged. Those that it skipped are not among them.
    pub programs: u64,
    pub skipped: u64,
    /// Why the first of those was skipped.
    pub skipped_because: Option<String>,
    pub failed: u64,
    /// Of the failures, those that were time-outs or endless output, and those of a known form.
    pub unanswered: u64,
    pub known: u64,
    /// The claims that were tested.
    pub claims: u64,
    pub score: Score,
    pub is_dropped: bool,
    /// How many failures in a row were shrunk to no new form, and how many were not shrunk since.
    repeats_in_a_row: u64,
    passed_over: u64,
}

/// One program, through every subject.
struct Trial {
    number: u64,
    states: u64,
    reaches_exit: bool,
    is_complete: bool,
    /// For each subject that was not dropped.
    outcomes: Vec<(usize, Outcome)>,
}

enum Outcome {
    Skipped(String),
    Judged { score: Score, claims: u64, violation: Option<Violation> },
}

impl OutsideCampaign {
    /// The schedule of files, each of which has the next programs.
    fn files(&self) -> Schedule {
        let Range { start, end } = self.schedule.numbers;
        Schedule {
            numbers: 0..(end - start).div_ceil(self.programs.adapter.batch()),
            ..self.schedule.clone()
        }
    }

    /// Shows `watcher` the results so far after each program.
    pub fn run(&self, watcher: &mut (dyn FnMut(&Results) + Send)) -> Results {
        let marks = vec![Marks::default(); self.subjects.len()];
        let mut results = Results {
            programs: 0,
            states: 0,
            exits: 0,
            complete: 0,
            marks,
            findings: Vec::new(),
            ending: Ending::Done,
        };
        let dropped = Vec::from_iter(self.subjects.iter().map(|_| AtomicBool::new(false)));
        let record = |_, trials: Vec<Trial>| {
            for trial in trials {
                self.record(trial, &mut results);
                dropped
                    .iter()
                    .zip(&results.marks)
                    .for_each(|(it, marks)| it.store(marks.is_dropped, Ordering::Relaxed));
                watcher(&results);
                let mut outsiders = self
                    .subjects
                    .iter()
                    .zip(&results.marks)
                    .filter(|(it, _)| matches!(it, Subject::Analyzer(_)));
                if results.findings.len() >= self.max_findings {
                    return ControlFlow::Break(Enough::Findings);
                } else if outsiders.all(|(_, marks)| marks.is_dropped) {
                    return ControlFlow::Break(Enough::Dropped);
                } else if self.schedule.interrupt.is_due() {
                    break;
                }
            }
            ControlFlow::Continue(())
        };
        let ending = self.files().run(|file| self.try_file(file, &dropped), record);
        results.ending =
            if self.schedule.interrupt.is_due() { Ending::Interrupted } else { ending };
        results
    }

    fn try_file(&self, file: u64, dropped: &[AtomicBool]) -> Vec<Trial> {
        let (Range { start, end }, size) =
            (self.schedule.numbers.clone(), self.programs.adapter.batch());
        let numbers = start + file * size..(start + file * size).saturating_add(size).min(end);
        let made =
            Vec::from_iter(numbers.clone().map(|it| self.programs.case(&self.programs.number(it))));
        let cases = Vec::from_iter(made.iter().flatten().map(|(case, _)| case));
        let mut trials = Vec::from_iter(
            numbers
                .zip(&made)
                .map(|(number, made)| Trial::new(number, made.as_ref().ok().map(|it| &it.0))),
        );
        for (id, subject) in
            self.subjects.iter().enumerate().filter(|(id, _)| !dropped[*id].load(Ordering::Relaxed))
        {
            let mut exchanges = examine(subject, &cases, &self.schedule.interrupt).into_iter();
            for (trial, made) in trials.iter_mut().zip(&made) {
                let outcome = match made {
                    Ok((case, _)) => self.outcome(case, exchanges.next().unwrap_or_default()),
                    Err(why) => Outcome::Skipped(why.clone()),
                };
                trial.outcomes.push((id, outcome));
            }
        }
        trials
    }

    fn outcome(&self, case: &Case, Exchange { mut findings, claims, .. }: Exchange) -> Outcome {
        if let Some(why) = findings.skipped {
            return Outcome::Skipped(why);
        }
        if self.scores_precision() {
            // Everyone is scored on just the points at which the outside analysers can speak.
            let open = case.open_points();
            case.evidence.score_near_misses_at(&mut findings, &|point| open.contains(&point));
        }
        let violation = findings.violations.into_iter().next();
        Outcome::Judged { score: findings.score, claims: claims.len() as u64, violation }
    }

    /// Precision is measured only beside our own analyses, without which the figure says little.
    pub fn scores_precision(&self) -> bool {
        self.subjects.iter().any(|subject| !matches!(subject, Subject::Analyzer(_)))
    }

    fn record(&self, trial: Trial, results: &mut Results) {
        results.programs += 1;
        results.states += trial.states;
        results.exits += u64::from(trial.reaches_exit);
        results.complete += u64::from(trial.is_complete);
        for (subject, outcome) in trial.outcomes {
            let marks = &mut results.marks[subject];
            let (score, claims, violation) = match outcome {
                _ if marks.is_dropped => continue,
                Outcome::Skipped(why) => {
                    marks.skip(&why);
                    continue;
                }
                Outcome::Judged { score, claims, violation } => (score, claims, violation),
            };
            marks.programs += 1;
            marks.claims += claims;
            marks.score += score;
            let Some(violation) = violation else { continue };
            marks.failed += 1;
            marks.unanswered += u64::from(matches!(
                violation.property,
                Property::Timeout | Property::EndlessOutput
            ));
            marks.is_dropped =
                marks.unanswered == marks.programs && marks.unanswered >= MAX_UNANSWERED;
            let early = form_before_shrinking(violation.property.name(), &violation.message);
            if early.is_some_and(|form| self.is_repeat(subject, &form, results))
                || !self.is_worth_shrinking(subject, results)
            {
                continue;
            }
            if let Some(finding) = ToolFailure::shrink(
                &self.programs,
                &self.subjects,
                subject,
                trial.number,
                violation,
            ) {
                self.enter(finding, results);
            }
        }
    }

    fn is_worth_shrinking(&self, subject: usize, results: &mut Results) -> bool {
        let found = results.findings.iter().filter(|it| it.subject == subject).count();
        let is_late = self.schedule.deadline.is_some_and(|end| Instant::now() >= end);
        let marks = &mut results.marks[subject];
        marks.passed_over += 1;
        found < self.max_findings_each
            && results.findings.len() < self.max_findings
            && (found == 0 || !is_late)
            && marks.passed_over >= marks.repeats_in_a_row.saturating_sub(2)
    }

    /// Counts a failure whose form has been seen, and says whether it has.
    fn is_repeat(&self, subject: usize, form: &str, results: &mut Results) -> bool {
        let earlier =
            results.findings.iter_mut().find(|it| it.subject == subject && it.form == form);
        let is_known = self.known.contains(form);
        results.marks[subject].known += u64::from(is_known);
        earlier.map(|earlier| earlier.repeats += 1).is_some() || is_known
    }

    fn enter(&self, finding: ToolFailure, results: &mut Results) {
        let subject = finding.subject;
        results.marks[subject].passed_over = 0;
        if finding.confirmation == Some(Confirmation::Undefined) {
            let marks = &mut results.marks[subject];
            (marks.programs, marks.failed) = (marks.programs - 1, marks.failed - 1);
            marks.skip("a run of it is undefined in C");
        } else if self.is_repeat(subject, &finding.form, results) {
            results.marks[subject].repeats_in_a_row += 1;
        } else {
            results.marks[subject].repeats_in_a_row = 0;
            results.findings.push(finding);
        }
    }
}

impl Marks {
    fn skip(&mut self, why: &str) {
        self.skipped += 1;
        self.skipped_because.get_or_insert_with(|| why.into());
    }
}

impl Trial {
    fn new(number: u64, case: Option<&Case>) -> Trial {
        let collection = case.map(|case| (&case.evidence.collection, case.program().exit()));
        Trial {
            number,
            states: collection.map_or(0, |(it, _)| it.state_count() as u64),
            reaches_exit: collection.is_some_and(|(it, exit)| !it.at(exit).is_empty()),
            is_complete: collection.is_some_and(|(it, _)| it.is_complete()),
            outcomes: Vec::new(),
        }
    }
}

//! Somebody's command behind an adapter: it is given cases, and its reply is read and judged.

use std::path::Path;
use std::sync::Arc;

use super::adapter::Adapter;
use super::case::{Case, Unfit};
use super::confirm::{Confirmation, confirm};
use super::judge::{Tested, findings, missed_failures, test_claims};
use super::notation::Notation;
use super::reply::Reply;
use super::request::{Request, Wanted};
use super::tool::{Tool, excerpt, last_line, unanswered};
use crate::generate::machine::PROBE_MARK;
use crate::harness::check::{Evidence, Findings, Property, Violation};
use crate::interrupt::Interrupt;
use crate::process::ProcessError;

/// The exit status with which a command says that it does not handle a program, as in Automake.
const SKIP_STATUS: i32 = 77;

#[derive(Clone, Debug)]
pub struct Analyzer {
    pub name: String,
    pub tool: Tool,
    pub adapter: Arc<Adapter>,
}

/// What a tool was given and what it printed, with what that amounts to for one case.
#[derive(Default)]
pub struct Exchange {
    pub shown: Arc<str>,
    pub printed: Arc<str>,
    /// The false claims come first.
    pub claims: Vec<Tested>,
    pub findings: Findings,
    /// The line of `shown` that the first violation is about.
    pub line: Option<usize>,
}

impl Analyzer {
    /// The flags that name its command.
    pub fn command_flags(&self) -> Vec<String> {
        let Some(adapter) = &self.adapter.name else {
            return self.tool.flags(if self.adapter.verdict { "--verifier" } else { "--analyzer" });
        };
        let own = self
            .adapter
            .command
            .as_ref()
            .and_then(|line| Tool::parse(line, self.tool.timeout).ok());
        let replaced = Some(self.tool.flags("--analyzer"))
            .filter(|it| own.is_none_or(|own| own.flags("--analyzer") != *it));
        [vec!["--adapter".into(), adapter.clone()], replaced.unwrap_or_default()].concat()
    }

    /// The flags that say how it is run.
    pub fn manner(&self) -> Vec<String> {
        let mut flags = Vec::new();
        if self.tool.timeout != self.adapter.timeout() {
            flags.extend(["--timeout".into(), self.tool.timeout.as_secs_f64().to_string()]);
        }
        if self.adapter.name.is_none() && self.adapter.notation != Notation::default() {
            flags.extend(["--notation", self.adapter.notation.name()].map(String::from));
        }
        flags
    }

    /// What the tool says of its version, unless the command runs some other program, such as a wrapper.
    pub fn version(&self, interrupt: &Interrupt) -> Option<String> {
        let own = Tool::parse(self.adapter.command.as_ref()?, self.tool.timeout).ok()?;
        let stem = |tool: &Tool| Some(Path::new(tool.program()).file_name()?.to_str()?.to_owned());
        stem(&self.tool)?.starts_with(&stem(&own)?).then_some(())?;
        self.tool.version(self.adapter.version.as_ref()?, interrupt)
    }

    pub fn file_name(&self) -> String {
        format!("program.{}", self.adapter.extension())
    }

    /// The case for a user's program. C that marks places for probes is given to the tool as it is.
    pub fn case(&self, source: &str, evidence: &Evidence) -> Result<Case, Unfit> {
        let (cfg, bounds) = (&evidence.cfg, evidence.collection.options());
        if self.adapter.notation == Notation::PlainC
            && source.lines().any(|it| it.trim() == PROBE_MARK)
        {
            return Case::of_c(source, bounds);
        }
        Case::new(&self.adapter, &cfg.program, self.adapter.init().unwrap_or(cfg.init), bounds)
    }

    pub fn check(&self, evidence: &Evidence, interrupt: &Interrupt) -> Findings {
        match self.case("", evidence) {
            Ok(case) => self.in_terms_of_the_source(&case, self.ask(&case, interrupt), interrupt),
            Err(why) => Findings::skipped(why),
        }
    }

    /// The findings of an exchange. The points of a case in C are not those of the program that it
    /// was made from, so there the first violation is confirmed, and put into words.
    pub fn in_terms_of_the_source(
        &self,
        case: &Case,
        exchange: Exchange,
        interrupt: &Interrupt,
    ) -> Findings {
        let mut report = exchange.findings;
        if case.c_text.is_none() {
            return report;
        }
        report.points.clear();
        report.violations.truncate(1);
        let Some(found) = report.violations.first_mut() else { return report };
        let opinion = match confirm(case, found, interrupt) {
            None => return report,
            Some(Confirmation::Undefined) => {
                return Findings::skipped("a run of it is undefined in C");
            }
            Some(Confirmation::Confirmed) => "cc confirms that".into(),
            Some(Confirmation::OurFault(why)) => {
                format!("that is a fault of soundcheck, since {why}")
            }
            Some(Confirmation::Unavailable(why)) => format!("that is not confirmed: {why}"),
        };
        let (state, vars) = (
            found.escape.iter().map(|it| &it.0),
            found.point.iter().flat_map(|&it| case.nameable(it)),
        );
        let values = itertools::iproduct!(vars, state).filter_map(|(var, state)| {
            Some(format!(", {} = {}", case.name(var), state.integer(&case.evidence.cfg, var)?))
        });
        let message = format!(
            "on line {} of the C that --transcript shows, {}; a run gets there{}, and {opinion}",
            exchange.line.unwrap_or_default(),
            found.message,
            String::from_iter(values).replacen(',', " with", 1),
        );
        *found = Violation::new(found.property, message);
        report
    }

    /// Runs the tool on one case.
    pub fn ask(&self, case: &Case, interrupt: &Interrupt) -> Exchange {
        self.ask_with(case, Wanted::All, interrupt)
    }

    pub fn ask_with(&self, case: &Case, wanted: Wanted, interrupt: &Interrupt) -> Exchange {
        match self.ask_together(&[case], wanted, interrupt) {
            Ok(mut exchanges) => exchanges.remove(0),
            Err(unanswered) => *unanswered,
        }
    }

    /// Runs the tool on many cases, in one file as far as they can share it. Whatever goes wrong
    /// there is tried again singly, so that each finding stands on its own.
    pub fn ask_each(&self, cases: &[&Case], interrupt: &Interrupt) -> Vec<Exchange> {
        let sharing = Vec::from_iter(cases.iter().copied().filter(|case| case.can_share_a_file()));
        let shared =
            (sharing.len() > 1).then(|| self.ask_together(&sharing, Wanted::All, interrupt).ok());
        let mut shared = shared.flatten().into_iter().flatten();
        let answer = |case: &&Case| {
            let exchange = case.can_share_a_file().then(|| shared.next()).flatten();
            exchange
                .filter(|it| it.findings.violations.is_empty())
                .unwrap_or_else(|| self.ask(case, interrupt))
        };
        cases.iter().map(answer).collect()
    }

    /// An exchange for each case, or the one that says why there is no answer.
    fn ask_together(
        &self,
        cases: &[&Case],
        wanted: Wanted,
        interrupt: &Interrupt,
    ) -> Result<Vec<Exchange>, Box<Exchange>> {
        let adapter = &*self.adapter;
        let request = Request::new(adapter, cases, wanted);
        let shown: Arc<str> = request.text.as_str().into();
        let outcome =
            self.tool.run(&self.file_name(), &shown, adapter.reply_file.as_deref(), interrupt);
        let printed: Arc<str> = match &outcome {
            // Patterns pick what they need, so they may look at both streams.
            Ok(it) if !adapter.read.is_empty() && !it.errors.is_empty() => {
                format!("{}\n{}", it.output, it.errors).trim_start().into()
            }
            Ok(it) => it.output.as_str().into(),
            Err(_) => Arc::default(),
        };
        let with = |findings| Exchange {
            shown: shown.clone(),
            printed: printed.clone(),
            findings,
            ..Exchange::default()
        };
        let outcome = outcome.map_err(|error| with(unanswered(&self.tool, error)))?;
        if outcome.status.code() == Some(SKIP_STATUS)
            || adapter.skip.iter().any(|it| it.0.is_match(&printed))
        {
            return Err(with(Findings::skipped("the analyser does not handle it")).into());
        }
        if !outcome.status.code().is_some_and(|code| code == 0 || adapter.statuses.contains(&code))
        {
            return Err(with(unanswered(&self.tool, ProcessError::Crash(outcome.ending()))).into());
        }
        if adapter.verdict {
            return Ok(vec![with(verdict(cases[0], &printed))]);
        }
        let reply = Reply::read(adapter, cases, &request, &printed);
        let Reply { claims, alarms } =
            reply.map_err(|why| with(Violation::new(Property::UnreadableOutput, why).into()))?;
        let mut claims = claims.into_iter().peekable();
        let exchange = |(index, case): (usize, &&Case)| {
            let own = std::iter::from_fn(|| claims.next_if(|claim| claim.probe.case == index));
            let claims = test_claims(case, own.collect());
            let mut findings = findings(case, &claims);
            let line_of = |point| request.statements.get(&(index, point)).copied();
            if adapter.read.iter().any(|rule| rule.alarm) {
                let message = "it reports no error here, and a run fails this assertion";
                let is_passed = |point| line_of(point).is_some_and(|line| !alarms.contains(&line));
                findings.violations.extend(missed_failures(case, message, is_passed));
            }
            let false_claim = claims.first().filter(|it| it.refutation.is_some());
            let line = false_claim
                .map(|it| it.claim.probe.line)
                .or_else(|| line_of(findings.violations.first()?.point?));
            Exchange { claims, line: line.filter(|&line| line > 0), ..with(findings) }
        };
        Ok(cases.iter().enumerate().map(exchange).collect())
    }
}

/// Judges a verifier's last line on a program that is known to be unsafe.
fn verdict(case: &Case, printed: &str) -> Findings {
    let mut report = Findings::default();
    let last = last_line(printed).unwrap_or_default();
    match &*last.trim().to_lowercase() {
        "unknown" => {}
        "unsafe" | "false" => report.score.alarms = 1,
        "safe" | "true" => {
            let missed =
                missed_failures(case, "it says safe, and a run fails this assertion", |_| true);
            report.violations.extend(missed.into_iter().take(1));
        }
        _ => {
            let message =
                format!("its last line, `{}`, is not safe, unsafe or unknown", excerpt(last));
            report.violations.push(Violation::new(Property::UnreadableOutput, message));
        }
    }
    report
}

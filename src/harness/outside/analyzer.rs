//! A command that is given a labelled program and prints `LABEL: CONDITION` lines.

use super::claims::Given;
use super::tool::{Tool, excerpt, unanswered};
use crate::cfg::Init;
use crate::dialects;
use crate::dialects::c::CStyle;
use crate::expr::Expr;
use crate::harness::check::refute::refute;
use crate::harness::check::{Evidence, PointReport, Property, Report, Violation};
use crate::interrupt::Interrupt;
use crate::syntax::{self, Diagnostic, Program};

#[derive(Clone, Debug)]
pub struct Analyzer {
    pub name: String,
    pub tool: Tool,
    pub notation: Notation,
}

/// The form in which an analyser gets its program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Imp,
    While,
    C,
    Json,
}

impl Notation {
    pub const ALL: [Notation; 4] = [Self::Imp, Self::While, Self::C, Self::Json];

    /// Also the extension of the file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Imp => "imp",
            Self::While => "while",
            Self::C => "c",
            Self::Json => "json",
        }
    }

    fn write(self, program: &Program, init: Init) -> Result<String, Diagnostic> {
        Ok(match self {
            Self::Imp => program.tree.to_string(),
            Self::While => program.tree.spelled(syntax::Notation::While).to_string(),
            Self::C => dialects::c::to_c(program, CStyle::Verifier { zeroed: init == Init::Zero })?,
            Self::Json => {
                let mut tree = dialects::to_json(program);
                tree["version"] = 1.into();
                format!("{tree:#}\n")
            }
        })
    }
}

impl Analyzer {
    /// The flags that say how it is run.
    pub fn manner(&self) -> Vec<String> {
        let mut flags = self.tool.limits();
        if self.notation != Notation::default() {
            flags.extend(["--notation", self.notation.name()].map(String::from));
        }
        flags
    }

    pub fn check(&self, evidence: &Evidence, interrupt: &Interrupt) -> Report {
        let written = labelled(&evidence.cfg.program)
            .and_then(|program| Ok((self.notation.write(&program, evidence.cfg.init)?, program)));
        let (text, program) = match written {
            Ok(written) => written,
            Err(refusal) => return Report::skipped(refusal),
        };
        let name = format!("program.{}", self.notation.name());
        let output = match self.tool.run(&name, &text, interrupt) {
            Ok(output) => output,
            Err(error) => return unanswered(&self.tool, error),
        };
        let in_c = self.notation == Notation::C;
        let given = if in_c { Given::as_c(&program, &text) } else { Given::as_it_is(&program) };
        match given.conditions(&output) {
            Err(why) => Violation::new(Property::UnreadableOutput, why).into(),
            Ok(conditions) => {
                // An analyser of C may take it that nothing overflows.
                let fitting = in_c.then(|| evidence.within_words()).flatten();
                judge(fitting.as_ref().unwrap_or(evidence), &given, conditions)
            }
        }
    }
}

/// The program with a label on each statement. Its points and variables keep their numbers.
fn labelled(program: &Program) -> Result<Program, Diagnostic> {
    let tree = crate::syntax::label_all(program);
    match program.points.first().is_some_and(|point| point.span.line == 0) {
        // A generated program has no lines until it is printed.
        true => syntax::parse(&tree.to_string()),
        false => Program::check(tree),
    }
}

fn judge(evidence: &Evidence, given: &Given, conditions: Vec<Expr>) -> Report {
    let Evidence { cfg, collection, .. } = evidence;
    let mut report = Report::default();
    report.score.states = collection.state_count() as u64;
    for (point, condition) in cfg.program.point_ids().zip(conditions) {
        if let Some(refutation) = refute(cfg, collection, point, &condition) {
            let claim = excerpt(&condition.to_condition(&|var| given.name(var)));
            let chosen = refutation.chosen.iter().map(|(var, value)| {
                format!("; {} is arbitrary, so it may be {value}", given.name(*var))
            });
            let message = format!(
                "it claims `{}: {claim}`{}",
                given.program.point(point).name,
                String::from_iter(chosen)
            );
            let state = collection.reader(cfg).read(refutation.state).clone();
            let violation = Violation::new(Property::Membership, message).at(point);
            report.violations.push(violation.shown_by(state, refutation.witness(cfg, collection)));
        }
        report.points.push(PointReport::Claimed(condition));
    }
    report
}

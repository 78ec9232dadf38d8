//! A command that is given a labelled program and prints `LABEL: CONDITION` lines.

use super::{Tool, excerpt, unanswered};
use crate::cfg::{Expr, Init};
use crate::harness::check::refute::refute;
use crate::harness::check::{Evidence, PointReport, Property, Report, Violation};
use crate::interop::{self, CStyle};
use crate::interrupt::Interrupt;
use crate::syntax::{self, Diagnostic, PointId, Program};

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
            Self::C => interop::to_c(program, CStyle::Verifier { zeroed: init == Init::Zero })?,
            Self::Json => {
                let mut tree = interop::to_json(program);
                tree["version"] = 1.into();
                format!("{tree:#}\n")
            }
        })
    }
}

impl Analyzer {
    pub fn flags(&self) -> Vec<String> {
        let mut flags = self.tool.flags("--analyzer");
        if self.notation != Notation::default() {
            flags.extend(["--notation", self.notation.name()].map(String::from));
        }
        flags
    }

    pub fn check(&self, evidence: &Evidence, interrupt: &Interrupt) -> Report {
        // Labelling keeps the numbers of points and variables.
        let labelled = Program::check(interop::label_all(&evidence.cfg.program));
        let (text, labelled) =
            match labelled.and_then(|it| Ok((self.notation.write(&it, evidence.cfg.init)?, it))) {
                Ok(written) => written,
                Err(refusal) => return Report::skipped(refusal),
            };
        match self.tool.run(&format!("program.{}", self.notation.name()), &text, interrupt) {
            Err(mishap) => unanswered(&self.tool, mishap),
            Ok(output) => match conditions(&labelled, &output) {
                Err(why) => Violation::new(Property::UnreadableOutput, why).into(),
                Ok(conditions) => judge(evidence, &labelled, conditions),
            },
        }
    }
}

/// What the output claims of each point. Several lines for one label all count.
fn conditions(program: &Program, output: &[u8]) -> Result<Vec<Expr>, String> {
    let text = syntax::decode(output).map_err(|error| error.message().to_owned())?;
    let explain = |line: Option<u32>, why: &str| match line
        .and_then(|n| text.lines().nth(n.checked_sub(1)? as usize))
    {
        Some(line) => format!("in `{}`: {}", excerpt(line), excerpt(why)),
        None => excerpt(why),
    };
    let claims =
        syntax::parse_claims(&text).map_err(|error| explain(error.line(), error.message()))?;
    let points: rustc_hash::FxHashMap<&str, PointId> =
        program.point_ids().map(|point| (&*program.point(point).name, point)).collect();
    let mut conditions = vec![Vec::new(); program.points.len()];
    for claim in claims {
        let (label, line) = (&claim.label.name, Some(claim.label.span.line));
        let point = *points
            .get(&**label)
            .ok_or_else(|| explain(line, &format!("there is no label `{label}`")))?;
        let vars = program.visible_integers(point);
        let resolve =
            |name: &str| vars.iter().copied().find(|&var| *program.variable(var).name == *name);
        let condition = Expr::from_syntax(&claim.condition, &resolve);
        conditions[point.index()].push(condition.map_err(|why| explain(line, &why.to_string()))?);
    }
    Ok(conditions.into_iter().map(Expr::all).collect())
}

fn judge(evidence: &Evidence, labelled: &Program, conditions: Vec<Expr>) -> Report {
    let Evidence { cfg, collection, .. } = evidence;
    let mut report = Report::default();
    report.score.states = collection.state_count() as u64;
    for (point, condition) in cfg.program.point_ids().zip(conditions) {
        if let Some(refutation) = refute(cfg, collection, point, &condition) {
            let claim = excerpt(&condition.to_condition(&|var| cfg.name(var)));
            let chosen = refutation.chosen.iter().map(|(var, value)| {
                format!("; {} is arbitrary, so it may be {value}", cfg.name(*var))
            });
            let message = format!(
                "it claims `{}: {claim}`{}",
                labelled.point(point).name,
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

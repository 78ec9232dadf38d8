//! A violation as the library shows it: by names and lines, with no graph to look them up in.

use std::fmt;
use std::sync::Arc;

use super::check::{Blame, Property, Violation};
use crate::cfg::Cfg;
use crate::concrete::{ProgramState, Witness};

/// Something that is wrong with an analysis on one program. It displays as a few lines for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What does not hold.
    pub property: Property,
    /// How it does not, in words that may change.
    pub message: String,
    /// The name of the point at which it shows, if it shows at one.
    pub point: Option<String>,
    /// That point's line, counted from 1.
    pub line: Option<u32>,
    /// The reachable state that shows it.
    pub state: Option<ProgramState>,
    /// What [`Interpreter::replay`](crate::concrete::Interpreter::replay) needs to come to it.
    pub witness: Option<Witness>,
    /// The first step of the analysis that lost that state.
    pub blame: Option<Blame>,
}

impl Finding {
    /// There is no graph if lowering panicked.
    pub(crate) fn new(cfg: Option<&Arc<Cfg>>, violation: &Violation) -> Finding {
        let point = cfg.zip(violation.point).map(|(cfg, point)| cfg.program.point(point));
        let state = cfg.zip(violation.escape.as_deref());
        Finding {
            property: violation.property,
            message: violation.message.clone(),
            point: point.map(|point| point.name.to_string()),
            line: point.map(|point| point.span.line),
            state: state.map(|(cfg, (state, _))| ProgramState::new(cfg, state)),
            witness: violation.witness().cloned(),
            blame: violation.blame.as_deref().cloned(),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.property.broken(), self.message)?;
        match (self.point.as_deref(), self.line) {
            (Some("exit"), _) => write!(f, "\nat the exit")?,
            (_, Some(line)) => write!(f, "\nbefore line {line}")?,
            _ => {}
        }
        if let Some(state) = self.state.as_ref().filter(|it| it.variables().next().is_some()) {
            write!(f, "\nin the state {state}")?;
        }
        if let Some(Blame { step, line, code, explanation, .. }) = &self.blame {
            write!(
                f,
                "\nlost by the {} step at line {line}, `{code}`: {explanation}",
                step.name()
            )?;
        }
        Ok(())
    }
}

//! What a session holds between two commands.

mod breakpoint;
mod position;
mod question;

use std::rc::Rc;
use std::sync::Arc;

pub use breakpoint::Breakpoint;
pub use position::AbstractStates;

use self::question::Asking;
use super::host::Host;
use super::run::{Advance, Results, Run, Until, variable_at};
use super::setup::Setup;
use crate::analysis::Analysis;
use crate::cfg::Cfg;
use crate::expr::Var;
use crate::interrupt::Interrupt;
use crate::spelling::suggestion;
use crate::syntax::{self, PointId};
use crate::views::Source;
use crate::views::repl::LastTable;

pub struct Session<'a> {
    pub host: Box<dyn Host + 'a>,
    pub interrupt: Interrupt,
    pub setup: Setup,
    pub source: Source,
    /// Without a file, the program is the statements that were typed.
    pub has_file: bool,
    pub statements: Vec<String>,
    pub results: Rc<Results>,
    pub run: Run,
    pub breakpoints: Vec<Breakpoint>,
    /// How many of the solver's updates `iterate` has gone through.
    pub updates_shown: usize,
    /// The last table, against which changes are marked.
    pub last_table: LastTable,
    /// What an empty line does.
    pub repeatable: String,
    /// Whether the user has asked to leave.
    pub has_ended: bool,
}

/// What a session has before anything is loaded or typed.
pub fn no_program() -> Source {
    let program = Arc::new(syntax::parse("").expect("no statements are a program"));
    Source { name: "<typed>".into(), text: String::new(), program }
}

pub fn results_of(source: &Source, setup: &Setup, interrupt: &Interrupt) -> Rc<Results> {
    Rc::new(Results::new(Cfg::lower(source.program.clone(), setup.init), setup, interrupt))
}

impl<'a> Session<'a> {
    pub fn new(host: Box<dyn Host + 'a>, setup: Setup, interrupt: Interrupt) -> Self {
        let source = no_program();
        let results = results_of(&source, &setup, &interrupt);
        let run = Run::new(&results, &setup, Vec::new(), Vec::new()).expect("nothing is typed yet");
        Session {
            host,
            interrupt,
            setup,
            source,
            has_file: false,
            statements: Vec::new(),
            results,
            run,
            breakpoints: Vec::new(),
            updates_shown: 0,
            last_table: LastTable::default(),
            repeatable: String::new(),
            has_ended: false,
        }
    }

    /// Takes on another setup, if the main analysis accepts it.
    pub fn reconfigure(&mut self, setup: Setup, starts_over: bool) -> Result<(), String> {
        let results = results_of(&self.source, &setup, &self.interrupt);
        results.outcome(&setup.analyses[0])?;
        self.run = match starts_over {
            true => Run::new(&results, &setup, Vec::new(), Vec::new())?,
            false => {
                self.run.replayed(&results, &setup, self.run.typed.clone(), self.run.now().moves)?
            }
        };
        (self.results, self.setup) = (results, setup);
        self.advance(&mut |_, _| true);
        Ok(())
    }

    /// Moves the session's own run.
    pub fn advance(&mut self, until: Until) -> Advance {
        let asking = Asking::new(&mut *self.host, self.setup.asks, &mut self.has_ended);
        asking.advance(&mut self.run, &self.interrupt, until)
    }

    /// Moves a run that may come to replace the session's own.
    pub fn advance_other(&mut self, run: &mut Run, until: Until) -> Advance {
        let asking = Asking::new(&mut *self.host, self.setup.asks, &mut self.has_ended);
        asking.advance(run, &self.interrupt, until)
    }

    pub fn main_analysis(&self) -> Analysis {
        self.setup.analyses[0].clone()
    }

    pub fn require_program(&self) -> Result<(), String> {
        let hint = "there is no program yet; `load count` opens an example, or type a statement";
        if self.has_file || !self.statements.is_empty() { Ok(()) } else { Err(hint.into()) }
    }

    /// The variable of this name at the run's point.
    pub fn variable(&self, name: &str) -> Result<Var, String> {
        variable_at(self.run.graph.cfg(), self.run.statement(), name)
    }

    /// As [`Session::point`]; with no label, the point of the run.
    pub fn point_or_here(&self, label: &str) -> Result<PointId, String> {
        self.require_program()?;
        match label.strip_prefix("at ").unwrap_or(label) {
            "" => Ok(self.run.graph.origin(self.run.statement()).unwrap_or_default()),
            label => self.point(label),
        }
    }

    /// A point of the program, by its name or as `line 7`.
    pub fn point(&self, label: &str) -> Result<PointId, String> {
        self.require_program()?;
        let program = &self.source.program;
        if let Some(line) =
            label.strip_prefix("line ").and_then(|line| line.trim().parse::<u32>().ok())
        {
            let found = program.point_ids().find(|&point| program.point(point).span.line == line);
            return found.ok_or_else(|| format!("no statement starts on line {line}"));
        }
        program.point_named(label).ok_or_else(|| {
            let near = suggestion(label, program.points.iter().map(|point| &point.name));
            let hint = if near.is_empty() { "; `list` shows their names".into() } else { near };
            format!("there is no point `{label}`{hint}")
        })
    }
}

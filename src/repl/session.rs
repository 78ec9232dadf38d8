//! What a session holds, and the commands that bring in files.

use std::rc::Rc;
use std::sync::Arc;

use super::console::{Console, Input, Vocabulary};
use super::model::Model;
use super::run::{Progression, Run};
use super::stepping::{self, Breakpoint};
use super::track::Until;
use super::{Host, Mistake, Reply, Setup, commands, suggestion};
use crate::analysis::Analysis;
use crate::cfg::Cfg;
use crate::concrete::Choice;
use crate::course::calc;
use crate::document::{Document, Text};
use crate::expr::Var;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::syntax::{self, PointId};
use crate::views::repl::Shown;
use crate::views::{self, Source, states};

pub struct Session<'a> {
    pub host: &'a mut dyn Host,
    pub console: Console,
    pub interrupt: Interrupt,
    pub setup: Setup,
    pub source: Source,
    /// Without a file, the program is the statements that were typed.
    pub has_file: bool,
    pub statements: Vec<String>,
    pub model: Rc<Model>,
    pub run: Run,
    pub breakpoints: Vec<Breakpoint>,
    /// How many of the solver's updates `iterate` has gone through.
    pub updates_shown: usize,
    /// The last table, against which changes are marked.
    pub shown: Shown,
    /// What an empty line does.
    pub repeatable: String,
    pub has_erred: bool,
    pub has_ended: bool,
}

pub fn model_of(source: &Source, setup: &Setup, interrupt: &Interrupt) -> Rc<Model> {
    Rc::new(Model::new(Cfg::lower(source.program.clone(), setup.init), setup, interrupt))
}

impl<'a> Session<'a> {
    pub fn new(
        host: &'a mut dyn Host,
        console: Console,
        setup: Setup,
        interrupt: Interrupt,
    ) -> Self {
        let program = Arc::new(syntax::parse("").expect("no statements are a program"));
        let source = Source { name: "<typed>".into(), text: String::new(), program };
        let model = model_of(&source, &setup, &interrupt);
        let run = Run::new(&model, &setup, Vec::new(), Vec::new()).expect("nothing is typed yet");
        Session {
            host,
            console,
            interrupt,
            setup,
            source,
            has_file: false,
            statements: Vec::new(),
            model,
            run,
            breakpoints: Vec::new(),
            updates_shown: 0,
            shown: Shown::default(),
            repeatable: String::new(),
            has_erred: false,
            has_ended: false,
        }
    }

    /// Makes `source` the program, and starts its run.
    pub fn open(&mut self, source: Source) -> Reply {
        self.model = model_of(&source, &self.setup, &self.interrupt);
        (self.source, self.has_file, self.updates_shown) = (source, true, 0);
        self.statements.clear();
        let program = &self.source.program;
        self.breakpoints.retain(|breakpoint| program.point_named(&breakpoint.label).is_some());
        let mut document = stepping::restart(self, "")?;
        if let Some(assumption) = self.source.assumption() {
            document.paragraph(Text::dim(assumption));
        }
        Ok(document)
    }

    /// Takes on another setup, if the main analysis accepts it.
    pub fn reconfigure(&mut self, setup: Setup, starts_over: bool) -> Result<(), Mistake> {
        let model = model_of(&self.source, &setup, &self.interrupt);
        model.outcome(&setup.analyses[0])?;
        self.run = match starts_over {
            true => Run::new(&model, &setup, Vec::new(), Vec::new())?,
            false => {
                self.run.replayed(&model, &setup, self.run.typed.clone(), self.run.now().moves)?
            }
        };
        (self.model, self.setup) = (model, setup);
        self.advance(&mut |_, _| true);
        Ok(())
    }

    /// Moves the session's own run.
    pub fn advance(&mut self, until: Until) -> Progression {
        let asks = self.setup.asks;
        advance(&mut self.run, asks.then_some(&mut self.console), &self.interrupt, until)
    }

    pub fn main_analysis(&self) -> Analysis {
        self.setup.analyses[0].clone()
    }

    pub fn require_program(&self) -> Result<(), Mistake> {
        let hint = "there is no program yet; `load count` opens an example, or type a statement";
        if self.has_file || !self.statements.is_empty() { Ok(()) } else { Err(hint.into()) }
    }

    /// The variable of this name at the run's point.
    pub fn variable(&self, name: &str) -> Result<Var, Mistake> {
        variable_at(self.run.stage.cfg(), self.run.statement(), name)
    }

    /// A point of the program, by its name or as `line 7`.
    pub fn point(&self, label: &str) -> Result<PointId, Mistake> {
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

    pub fn vocabulary(&self) -> Vocabulary {
        if !self.console.is_terminal() {
            return Vocabulary::default();
        }
        let program = &self.run.stage.cfg().program;
        Vocabulary {
            labels: self.source.program.points.iter().map(|it| it.name.to_string()).collect(),
            variables: program.variables.iter().map(|it| it.name.to_string()).collect(),
        }
    }
}

pub fn variable_at(cfg: &Cfg, point: PointId, name: &str) -> Result<Var, Mistake> {
    let visible = cfg.program.visible(point);
    visible.iter().copied().find(|&var| *cfg.program.variable(var).name == *name).ok_or_else(|| {
        let names: Vec<String> = visible.iter().map(|&var| cfg.name(var)).collect();
        let hint = match suggestion(name, &names) {
            near if !near.is_empty() || names.is_empty() => near,
            _ => format!("; there are {}", states::elided(names.into_iter(), 8)),
        };
        format!("there is no variable `{name}` at {}{hint}", cfg.program.point(point).name)
    })
}

/// Moves a run, asking for its choices if there is a terminal to ask at.
pub fn advance(
    run: &mut Run,
    console: Option<&mut Console>,
    interrupt: &Interrupt,
    until: Until,
) -> Progression {
    let cfg = run.stage.cfg().clone();
    let mut console = console.filter(|console| console.is_terminal());
    let mut ask = |choice: &Choice, offered: Int| {
        let mut question = match choice {
            Choice::Input(None) => "input()".to_owned(),
            Choice::Input(Some((low, high))) => format!("input({low}, {high})"),
            Choice::Arbitrary(Some(var)) => format!("{} is arbitrary", cfg.name(*var)),
            Choice::Arbitrary(None) => "an arbitrary value is read".to_owned(),
        };
        question += &format!(" [Enter: {offered}; a: stop asking] ");
        while let Some(terminal) = &mut console {
            let Input::Line(line) = terminal.read(&question) else { return None };
            match (line.trim(), line.trim().parse()) {
                (_, Ok(value)) if choice.allows(&value) => return Some(value),
                ("a", _) => console = None,
                ("", _) => break,
                _ if question.starts_with("Not") => {}
                _ => question.insert_str(0, "Not a value that fits. "),
            }
        }
        Some(offered)
    };
    run.advance(&mut ask, interrupt, until)
}

/// A path as typed, or as quoted or escaped by completion.
fn path(text: &str) -> String {
    match shlex::split(text).as_deref() {
        Some([one]) if !std::path::Path::new(text).exists() => one.clone(),
        _ => text.to_owned(),
    }
}

pub fn load(session: &mut Session, text: &str) -> Reply {
    if text.is_empty() || text == "-" {
        return Err(commands::usage("load"));
    }
    let source = session.host.load(&path(text))?;
    if session.has_file || !session.statements.is_empty() {
        let Setup { from, set, given, .. } = &mut session.setup;
        (*from, *set, *given) = Default::default();
    }
    session.breakpoints.clear();
    session.open(source)
}

pub fn reload(session: &mut Session, _: &str) -> Reply {
    if !session.has_file {
        return Err(format!("no file is loaded; {}", commands::usage("load")));
    }
    let source = session.host.load(&session.source.name)?;
    session.open(source)
}

/// The calculator, with the session's widening, in the main domain unless `-d` names another.
pub fn calc(session: &mut Session, text: &str) -> Reply {
    let (analysis, line) = match text
        .strip_prefix("-d ")
        .and_then(|it| it.trim_start().split_once(' '))
    {
        Some((name, line)) => (name.parse::<Analysis>().map_err(|error| error.to_string())?, line),
        None if text.is_empty() => return Err(commands::usage("calc")),
        None => (session.main_analysis(), text),
    };
    let line = line.trim().trim_matches(['\'', '"']);
    let answer = calc::calculate(line, &analysis, &session.setup.analysis, syntax::Limits::DEFAULT);
    let answer = answer.map_err(|error| error.render("<typed>", line))?;
    Ok(views::calc::document(&answer, session.host.settings()))
}

pub fn solve(session: &mut Session, text: &str) -> Reply {
    let words = match std::path::Path::new(text).exists() {
        true => Some(vec![text.to_owned()]),
        false => shlex::split(text).filter(|words| words.first().is_some_and(|file| file != "-")),
    };
    let words = words.ok_or_else(|| commands::usage("solve"))?;
    session.host.solve(words).map(|()| Document::new())
}

/// A reply of one paragraph.
pub fn says(text: impl Into<Text>) -> Reply {
    let mut document = Document::new();
    document.paragraph(text);
    Ok(document)
}

//! Asking the user for the choices of a run.

use crate::cfg::Cfg;
use crate::concrete::Choice;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::repl::host::{Host, Input};
use crate::repl::run::{Advance, Run, Until};

/// The questions of one command.
pub struct Asking<'a> {
    host: &'a mut dyn Host,
    is_on: bool,
    has_quit: &'a mut bool,
}

impl<'a> Asking<'a> {
    pub fn new(host: &'a mut dyn Host, is_on: bool, has_quit: &'a mut bool) -> Self {
        Asking { host, is_on, has_quit }
    }

    pub fn advance(mut self, run: &mut Run, interrupt: &Interrupt, until: Until) -> Advance {
        let cfg = run.graph.cfg().clone();
        run.advance(&mut |choice, offered| self.answer(&cfg, choice, offered), interrupt, until)
    }

    /// `None` cancels the step.
    fn answer(&mut self, cfg: &Cfg, choice: &Choice, offered: Int) -> Option<Int> {
        let mut hint = String::new();
        while self.is_on {
            let keys = format!("[Enter: {offered}; a: stop asking]");
            let line = match self.host.ask(&format!("{hint}{} {keys} ", subject(cfg, choice))) {
                Some(Input::Line(line)) => line,
                Some(Input::Cancelled) => return None,
                Some(Input::End) => "quit".to_owned(),
                None => "a".to_owned(),
            };
            // `x = 3` is as good an answer as `3`.
            let number = line.rsplit('=').next().unwrap_or_default().replace('−', "-");
            match (line.trim().trim_matches([':', '(', ')']), number.trim().parse()) {
                (_, Ok(value)) if choice.allows(&value) => return Some(value),
                (_, Ok(_)) => hint = "Not a value that fits. ".to_owned(),
                ("", _) => break,
                ("a", _) => self.is_on = false,
                ("quit" | "exit" | "q", _) => {
                    *self.has_quit = true;
                    return None;
                }
                ("back" | "cancel" | "stop", _) => return None,
                _ => hint = "Type a number, or `cancel` to give a command. ".to_owned(),
            }
        }
        Some(offered)
    }
}

fn subject(cfg: &Cfg, choice: &Choice) -> String {
    match choice {
        Choice::Input(None) => "input()".to_owned(),
        Choice::Input(Some((low, high))) => format!("input({low}, {high})"),
        Choice::Arbitrary(Some(var)) => format!("{} is arbitrary", cfg.name(*var)),
        Choice::Arbitrary(None) => "an arbitrary value is read".to_owned(),
    }
}

//! The interactive stepper: one run and the solver, with the concrete beside the abstract.
//!
//! A command turns the session and its own words into a document. The run is kept as what
//! determines it, so going back, changing a domain and typing a statement are all replays.

mod commands;
mod console;
mod entry;
mod fixpoint;
mod inspect;
mod model;
mod options;
mod peek;
mod position;
mod run;
mod scratch;
mod session;
mod stage;
mod stepping;
#[cfg(test)]
mod tests;
mod track;
mod why;

pub use options::{Named, Setup};

use crate::document::{Document, Settings, Text};
use crate::interrupt::Interrupt;
use crate::spelling::suggestion;
use crate::views::Source;

use console::Console;
use session::Session;

/// What went wrong with one command, in words for the user. The session goes on as it was.
type Mistake = String;
type Reply = Result<Document, Mistake>;

/// What the command line does for a session, so that files and flags mean the same in both.
pub trait Host {
    /// False once nobody reads the output any more.
    fn show(&mut self, document: &Document) -> bool;

    fn complain(&mut self, mistake: &str);

    fn settings(&self) -> Settings;

    fn load(&mut self, path: &str) -> Result<Source, Mistake>;

    /// Changes `setup` as flags such as `--delay 2` say.
    fn configure(&self, flags: &[String], setup: &mut Setup) -> Result<(), Mistake>;

    /// Runs the `solve` command on these arguments; it shows its own result.
    fn solve(&mut self, arguments: Vec<String>) -> Result<(), Mistake>;
}

/// Reads commands from standard input until it ends. False if a script made a mistake.
pub fn run(host: &mut dyn Host, file: Option<Source>, setup: Setup, interrupt: Interrupt) -> bool {
    let mut session = Session::new(host, Console::open(), setup, interrupt);
    if session.console.is_terminal() {
        let hint = Text::code("help") + " lists the commands; Ctrl-D leaves.";
        let name = Text::strong(concat!("soundcheck ", env!("CARGO_PKG_VERSION"), ". "));
        session.host.show(Document::new().paragraph(name + hint));
    }
    if let Some(source) = file {
        let reply = session.open(source);
        session.deliver(reply);
    }
    while !session.has_ended {
        let Some(entry) = session.read_entry() else { break };
        let reply = commands::execute(&mut session, &entry);
        session.deliver(reply);
    }
    session.console.is_terminal() || !session.has_erred
}

impl Session<'_> {
    fn deliver(&mut self, reply: Reply) {
        match reply {
            Ok(document) => self.has_ended |= !self.host.show(&document),
            Err(mistake) => {
                self.host.complain(&mistake);
                self.has_erred = true;
            }
        }
        self.has_ended |= self.interrupt.is_due() && !self.console.is_terminal();
        self.interrupt.clear();
    }
}

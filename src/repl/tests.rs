//! A session with no terminal, interrupted at every turn.

use super::{Host, Input, Session, Setup, execute, open};
use crate::document::{Document, Settings};
use crate::interrupt::Interrupt;
use crate::syntax::{self, Limits};
use crate::views::Source;

struct NoFiles;

impl Host for NoFiles {
    fn settings(&self) -> Settings {
        Settings::default()
    }

    fn limits(&self) -> Limits {
        Limits::DEFAULT
    }

    fn load(&mut self, _: &str) -> Result<Source, String> {
        Err("no files".into())
    }

    fn create(&mut self, _: &str, _: &str) -> Result<(), String> {
        Err("no files".into())
    }

    fn examples(&self) -> Document {
        Document::new()
    }

    fn configure(&self, _: &[String], _: &mut Setup) -> Result<(), String> {
        Ok(())
    }

    fn solve(&mut self, _: &[String]) -> Result<Document, String> {
        Err("no files".into())
    }

    fn ask(&mut self, _: &str) -> Option<Input> {
        None
    }

    fn clear_screen(&mut self) {}
}

#[test]
fn an_interrupted_command_says_so_and_leaves_the_session_usable() {
    let text = "i = 0; j = 0; while (i < 90) { i = i + 1; j = j + 2; } assert(j == 180);";
    let program = syntax::parse(text).unwrap().into();
    let source = Source { name: "a.imp".into(), text: text.into(), program };
    let commands = [
        "continue",
        "i = 5",
        "set reduce off",
        "states",
        "plot i j",
        "why exit j",
        "iterate",
        "table all",
        "analyze",
        "check",
        "verify",
        "collect",
        "graph",
        "optimize",
        "matrix",
        "generators",
        "[1,2] + [3,4]",
        "calc table +",
    ];
    for command in commands {
        let interrupt = Interrupt::new();
        let say = |session: &mut Session, entry| match execute(session, entry) {
            Ok(document) => Settings::default().render(&document),
            Err(message) => message,
        };
        let mut session = Session::new(Box::new(NoFiles), Setup::default(), interrupt.clone());
        open(&mut session, source.clone()).unwrap();
        say(&mut session, "step 9");
        let before = say(&mut session, "where");
        // What was computed is dropped, so that each command has work to be stopped in.
        session.results = super::session::results_of(&source, &session.setup, &interrupt);
        interrupt.raise();
        let reply = say(&mut session, command).to_lowercase();
        assert!(reply.contains("interrupted") && !reply.contains("time"), "{command}: {reply}");
        interrupt.clear();
        assert_eq!(say(&mut session, "where"), before, "after {command}");
    }
}

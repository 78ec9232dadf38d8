//! Writing Guarded Commands.

use super::grammar::is_name;
use crate::dialects::common::flatten::main_alone;
use crate::dialects::common::names::Names;
use crate::dialects::common::output::{Lines, Written, cannot_say_statement};
use crate::dialects::common::shapes::is_coin;
use crate::dialects::common::spelling::Spelling;
use crate::syntax::Program;
use crate::syntax::tree::{Block, Stmt, StmtKind};

const SPELLING: Spelling = Spelling {
    equal: "=",
    not: "!",
    and: "&&",
    or: "||",
    divide: "/",
    remainder: None,
    coin: None,
    choose: None,
};

pub fn write(program: &Program) -> Written<String> {
    let main = main_alone(program)?;
    let mut writer = Writer { names: Names::new(program, [&main], is_name), out: Lines::default() };
    writer.commands(&main.body)?;
    Ok(writer.out.text)
}

struct Writer {
    names: Names,
    out: Lines,
}

impl Writer {
    fn commands(&mut self, block: &Block) -> Written {
        if block.is_empty() {
            self.out.line("skip");
        }
        for (index, stmt) in block.iter().enumerate() {
            if index > 0 {
                self.out.append(";");
            }
            self.command(stmt)?;
        }
        Ok(())
    }

    fn guarded(&mut self, word: &str, guard: &str, body: &Block) -> Written {
        self.out.line(format!("{word} {guard} ->"));
        self.out.depth += 1;
        self.commands(body)?;
        self.out.depth -= 1;
        Ok(())
    }

    fn command(&mut self, stmt: &Stmt) -> Written {
        let integer = |expr| SPELLING.integer(expr, &self.names);
        let condition = |test| SPELLING.condition(test, &self.names);
        let last_line = match &stmt.kind {
            StmtKind::Skip => "skip".to_owned(),
            StmtKind::Assign { target, value, .. } => {
                format!("{} := {}", integer(target)?, integer(value)?)
            }
            StmtKind::Assume(test) => format!("if {} -> skip fi", condition(test)?),
            StmtKind::If { test, then, otherwise } => {
                let [holds, fails] = match is_coin(test) {
                    true => ["true".to_owned(), "true".to_owned()],
                    false => [condition(test)?, SPELLING.negation(test, &self.names)?],
                };
                self.guarded("if", &holds, then)?;
                self.guarded("[]", &fails, otherwise)?;
                "fi".to_owned()
            }
            StmtKind::While { test, body } => {
                self.guarded("do", &condition(test)?, body)?;
                "od".to_owned()
            }
            _ => return Err(cannot_say_statement(stmt)),
        };
        self.out.line(last_line);
        Ok(())
    }
}

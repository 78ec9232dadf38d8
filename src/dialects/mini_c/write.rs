//! Writing the mini-C that every student's analyser reads: one block, with `+ - * /`, comparisons,
//! logic, `if`, `while` and `rand` between constants.

use super::grammar::is_name;
use crate::dialects::common::flatten::{main_alone, unassigned_read};
use crate::dialects::common::names::Names;
use crate::dialects::common::output::{Braces, Lines, Written, cannot_say, cannot_say_statement};
use crate::dialects::common::shapes::is_harmless;
use crate::dialects::common::spelling::Spelling;
use crate::syntax::Program;
use crate::syntax::tree::{Expr, ExprKind, Stmt, StmtKind};

const SPELLING: Spelling = Spelling {
    equal: "==",
    not: "!",
    and: "&&",
    or: "||",
    divide: "/",
    remainder: None,
    coin: None,
    choose: Some("rand"),
};

pub fn write(program: &Program) -> Written<String> {
    let main = main_alone(program)?;
    if let Some(name) = unassigned_read(&main.body, &|_| true) {
        let what = format!("the arbitrary value that `{}` may have here", name.name);
        return Err(cannot_say(name.span, &what).help("integers start at 0 in mini-c; assign it"));
    }
    let mut writer = Writer { names: Names::new(program, [&main], is_name), out: Lines::default() };
    writer.out.line("{");
    for name in writer.names.variables(&main.locals) {
        writer.out.line(format!("  int {name};"));
    }
    writer.body(&main.body)?;
    Ok(writer.out.text)
}

struct Writer {
    names: Names,
    out: Lines,
}

impl Braces for Writer {
    fn out(&mut self) -> &mut Lines {
        &mut self.out
    }

    fn test(&self, test: &Expr) -> Written<String> {
        SPELLING.condition(test, &self.names)
    }

    fn simple(&mut self, stmt: &Stmt) -> Written<String> {
        let integer = |expr| SPELLING.integer(expr, &self.names);
        Ok(match &stmt.kind {
            StmtKind::Assign { target, value, .. } => {
                format!("{} = {};", integer(target)?, integer(value)?)
            }
            StmtKind::Assume(test) => {
                format!("if ({}) halt;", SPELLING.negation(test, &self.names)?)
            }
            StmtKind::Assert(test) => {
                format!("assert({});", self.test(test)?)
            }
            StmtKind::Print(value) if matches!(value.kind, ExprKind::Var(_)) => {
                format!("print({});", integer(value)?)
            }
            StmtKind::Print(value) => {
                let (value, name) = (integer(value)?, self.names.fresh("shown"));
                format!("{{ int {name}; {name} = {value}; print({name}); }}")
            }
            StmtKind::Return(value) if value.iter().all(is_harmless) => "halt;".to_owned(),
            _ => return Err(cannot_say_statement(stmt)),
        })
    }
}

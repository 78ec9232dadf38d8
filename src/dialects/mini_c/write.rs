//! Writing the mini-C that every student's analyser reads: one block, with `+ - * /`, comparisons,
//! logic, `if`, `while` and `rand` between constants.

use super::grammar::is_name;
use crate::dialects::common::flatten::{flatten, unassigned_read};
use crate::dialects::common::output::{Lines, Names, Written, cannot_say, cannot_say_statement};
use crate::dialects::common::shapes::is_harmless;
use crate::dialects::common::spelling::Spelling;
use crate::syntax::Program;
use crate::syntax::tree::{Block, ExprKind, Stmt, StmtKind};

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
    let (functions, mut main) = flatten(program)?;
    if let Some(name) = functions.iter().find_map(|function| function.name.as_ref()) {
        return Err(cannot_say(name.span, "functions"));
    }
    if let Some(name) = unassigned_read(&main.body, &|_| true) {
        let what = format!("the arbitrary value that `{}` may have here", name.name);
        return Err(cannot_say(name.span, &what).help("integers start at 0 in mini-c; assign it"));
    }
    main.drop_final_return();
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

impl Writer {
    fn body(&mut self, block: &Block) -> Written {
        self.out.depth += 1;
        block.iter().try_for_each(|stmt| self.statement(stmt))?;
        self.out.depth -= 1;
        self.out.line("}");
        Ok(())
    }

    fn statement(&mut self, stmt: &Stmt) -> Written {
        let integer = |expr| SPELLING.integer(expr, &self.names);
        let condition = |test| SPELLING.condition(test, &self.names);
        let line = match &stmt.kind {
            StmtKind::Skip => "{}".to_owned(),
            StmtKind::Assign { target, value, .. } => {
                format!("{} = {};", integer(target)?, integer(value)?)
            }
            StmtKind::Assume(test) => {
                format!("if ({}) halt;", SPELLING.negation(test, &self.names)?)
            }
            StmtKind::Assert(test) => {
                format!("assert({});", condition(test)?)
            }
            StmtKind::Print(value) if matches!(value.kind, ExprKind::Var(_)) => {
                format!("print({});", integer(value)?)
            }
            StmtKind::Print(value) => {
                let (value, name) = (integer(value)?, self.names.fresh("shown"));
                format!("{{ int {name}; {name} = {value}; print({name}); }}")
            }
            StmtKind::Return(value) if value.iter().all(is_harmless) => "halt;".to_owned(),
            StmtKind::If { test, then, otherwise } => {
                self.out.line(format!("if ({}) {{", condition(test)?));
                self.body(then)?;
                if otherwise.is_empty() {
                    return Ok(());
                }
                self.out.append(" else {");
                return self.body(otherwise);
            }
            StmtKind::While { test, body } => {
                self.out.line(format!("while ({}) {{", condition(test)?));
                return self.body(body);
            }
            _ => return Err(cannot_say_statement(stmt)),
        };
        self.out.line(line);
        Ok(())
    }
}

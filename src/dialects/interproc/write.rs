//! Writing Interproc's language.

use itertools::Itertools;

use super::grammar::is_name;
use crate::dialects::common::flatten::{Routine, flatten};
use crate::dialects::common::names::Names;
use crate::dialects::common::output::{Lines, Written, cannot_say, cannot_say_statement};
use crate::dialects::common::shapes::{is_harmless, may_be_copied};
use crate::dialects::common::spelling::Spelling;
use crate::syntax::Program;
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, Stmt, StmtKind};

const SPELLING: Spelling = Spelling {
    equal: "==",
    not: "not ",
    and: "and",
    or: "or",
    divide: "/_i,0",
    remainder: Some("%_i,0"),
    coin: Some("brandom"),
    choose: None,
};

pub fn write(program: &Program) -> Written<String> {
    let (functions, mut main) = flatten(program)?;
    main.drop_final_return();
    let mut names = Names::new(program, functions.iter().chain([&main]), is_name);
    let mut texts = Vec::new();
    for routine in functions.iter().chain([&main]) {
        let has_result = routine.name.as_ref().is_some_and(|name| has_result(program, name));
        let result = has_result.then(|| names.fresh("result"));
        let locals = names.variables(&routine.locals);
        let (names, out, in_main) = (&mut names, Lines::default(), routine.name.is_none());
        texts.push(Writer { program, names, out, locals, result, in_main }.routine(routine)?);
    }
    Ok(texts.join("\n"))
}

fn has_result(program: &Program, function: &Ident) -> bool {
    program.results[function.id as usize].is_some()
}

fn declarations<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("{name}:int")).join(", ")
}

struct Writer<'a> {
    program: &'a Program,
    names: &'a mut Names,
    out: Lines,
    /// The routine's variables, and the temporaries that its calls need.
    locals: Vec<String>,
    result: Option<String>,
    in_main: bool,
}

impl Writer<'_> {
    fn routine(mut self, routine: &Routine) -> Written<String> {
        self.out.line("begin");
        self.body(&routine.body, true)?;
        self.out.line("end");
        let mut head = Lines::default();
        if let Some(name) = &routine.name {
            let params = declarations(&self.names.variables(&routine.params));
            let (name, result) = (self.names.function(name), declarations(&self.result));
            head.line(format!("proc {name}({params}) returns ({result})"));
        }
        if !self.locals.is_empty() {
            head.line(format!("var {};", declarations(&self.locals)));
        }
        Ok(head.text + &self.out.text)
    }

    /// `is_last` says that the routine ends with this block.
    fn body(&mut self, block: &Block, is_last: bool) -> Written {
        self.out.depth += 1;
        if block.is_empty() {
            self.out.line("skip;");
        }
        for (count, stmt) in (1..).zip(block) {
            self.statement(stmt, is_last && count == block.len())?;
        }
        self.out.depth -= 1;
        Ok(())
    }

    fn statement(&mut self, stmt: &Stmt, is_last: bool) -> Written {
        let condition = |test| SPELLING.condition(test, self.names);
        let last_line = match &stmt.kind {
            StmtKind::Skip => "skip;".to_owned(),
            StmtKind::Assign { target, value, .. } => {
                return self.assign(&SPELLING.integer(target, self.names)?, value);
            }
            StmtKind::Call(function, args) => {
                let result = has_result(self.program, function).then(|| self.temporary("unused"));
                return self.call(result.as_deref().unwrap_or("()"), function, args);
            }
            StmtKind::Assume(test) => format!("assume {};", condition(test)?),
            StmtKind::Assert(test) if test.kind == ExprKind::Bool(false) => "fail;".to_owned(),
            StmtKind::Assert(test) => {
                format!("if {} then fail; endif;", SPELLING.negation(test, self.names)?)
            }
            StmtKind::Return(value) if self.in_main && value.iter().all(is_harmless) => {
                "halt;".to_owned()
            }
            StmtKind::Return(value) if is_last => match (self.result.clone(), value) {
                (Some(result), Some(value)) => return self.assign(&result, value),
                (_, None) => "skip;".to_owned(),
                _ => return Err(cannot_say_statement(stmt)),
            },
            StmtKind::If { test, then, otherwise } => {
                self.out.line(format!("if {} then", condition(test)?));
                self.body(then, is_last)?;
                if !otherwise.is_empty() {
                    self.out.line("else");
                    self.body(otherwise, is_last)?;
                }
                "endif;".to_owned()
            }
            StmtKind::While { test, body } => {
                self.out.line(format!("while {} do", condition(test)?));
                self.body(body, false)?;
                "done;".to_owned()
            }
            _ => return Err(cannot_say_statement(stmt)),
        };
        self.out.line(last_line);
        Ok(())
    }

    fn temporary(&mut self, stem: &str) -> String {
        let name = self.names.fresh(stem);
        self.locals.push(name.clone());
        name
    }

    fn assign(&mut self, target: &str, value: &Expr) -> Written {
        match &value.kind {
            ExprKind::Call(function, args) => return self.call(target, function, args),
            ExprKind::Input(None) => self.out.line(format!("{target} = random;")),
            ExprKind::Input(Some((low, high))) => {
                let is_target = &mut |part: &Expr| match &part.kind {
                    ExprKind::Var(name) => self.names.variable(name.var()) == target,
                    _ => false,
                };
                // The bounds are evaluated after the choice, so that must make no difference.
                if [low, high]
                    .iter()
                    .any(|e| e.any(is_target) || !may_be_copied(e) || !is_harmless(e))
                {
                    return Err(cannot_say(value.span, "a choice between these bounds"));
                }
                let [low, high] = [low, high].map(|bound| SPELLING.integer(bound, self.names));
                self.out.line(format!("{target} = random;"));
                self.out.line(format!("assume {target} >= {} and {target} <= {};", low?, high?));
            }
            _ => self.out.line(format!("{target} = {};", SPELLING.integer(value, self.names)?)),
        }
        Ok(())
    }

    /// Only variables can be arguments.
    fn call(&mut self, target: &str, function: &Ident, args: &[Expr]) -> Written {
        let mut passed = Vec::new();
        for arg in args {
            if let ExprKind::Var(_) = arg.kind {
                passed.push(SPELLING.integer(arg, self.names)?);
            } else {
                let temporary = self.temporary("arg");
                self.assign(&temporary, arg)?;
                passed.push(temporary);
            }
        }
        let function = self.names.function(function);
        self.out.line(format!("{target} = {function}({});", passed.join(", ")));
        Ok(())
    }
}

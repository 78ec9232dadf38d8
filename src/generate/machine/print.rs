//! A function over machine types as C text, with a mark wherever a probe can stand.

use std::fmt::Write;

use itertools::Itertools;

use super::function::MachineFunction;
use crate::dialects::c::read_unassigned;
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, Stmt, StmtKind};
use crate::syntax::{Name, walk};

/// A line of C that holds only this comment is a place for a probe.
pub const PROBE_MARK: &str = "// probe";

impl MachineFunction {
    /// The function `f`, and a `main` that calls it on any arguments. `None` if shrinking has
    /// left a form that is not C.
    pub fn to_c(&self) -> Option<String> {
        let body = &self.tree.body;
        let params = Vec::from_iter(read_unassigned(body));
        let declare = |name: &Name| format!("{} {name}", self.type_of(name).name);
        let mut undeclared = walk::variables(&self.tree);
        undeclared.retain(|name| !params.contains(name));
        let mut printer = Printer { text: String::new(), depth: 1 };
        for statement in body {
            // Each local is declared by the first statement that mentions it.
            let new = Vec::from_iter(undeclared.extract_if(.., |name| mentions(statement, name)));
            if let ([name], StmtKind::Assign { value, .. }) = (&new[..], &statement.kind) {
                printer.line(PROBE_MARK);
                printer.line(&format!("{} = {};", declare(name), expression(value)?));
            } else {
                new.iter().for_each(|name| printer.line(&format!("{} = 0;", declare(name))));
                printer.statement(statement)?;
            }
        }
        printer.line(PROBE_MARK);
        let nondet = |name: &Name| format!("__VERIFIER_nondet_{}", self.type_of(name).nondet);
        let prototype = |name| format!("{} {}(void);\n", self.type_of(name).name, nondet(name));
        let abort = printer.text.contains("abort").then(|| "void abort(void);\n".to_owned());
        let prototypes = abort.into_iter().chain(params.iter().map(prototype).unique()).join("");
        let head =
            if params.is_empty() { "void".into() } else { params.iter().map(declare).join(", ") };
        let args = params.iter().map(|name| nondet(name) + "()").join(", ");
        Some(format!(
            "{prototypes}int f({head}) {{\n{}  return 0;\n}}\nint main(void) {{ return f({args}); }}\n",
            printer.text
        ))
    }
}

struct Printer {
    text: String,
    depth: usize,
}

impl Printer {
    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{}{line}", "  ".repeat(self.depth));
    }

    fn block(&mut self, head: &str, block: &Block) -> Option<()> {
        self.line(head);
        self.depth += 1;
        block.iter().try_for_each(|statement| self.statement(statement))?;
        self.line(PROBE_MARK);
        self.depth -= 1;
        Some(())
    }

    fn statement(&mut self, statement: &Stmt) -> Option<()> {
        if statement.kind == StmtKind::Skip {
            return Some(());
        }
        self.line(PROBE_MARK);
        let header = |block: &Block| {
            Some(block.iter().map(assignment).collect::<Option<Vec<_>>>()?.join(", "))
        };
        let last = match &statement.kind {
            StmtKind::Assume(test) => format!("if (!({})) abort();", expression(test)?),
            StmtKind::Break => "break;".into(),
            StmtKind::Continue => "continue;".into(),
            StmtKind::If { test, then, otherwise } => {
                self.block(&format!("if ({}) {{", expression(test)?), then)?;
                if !otherwise.is_empty() {
                    self.block("} else {", otherwise)?;
                }
                "}".into()
            }
            StmtKind::While { test, body } => self
                .block(&format!("while ({}) {{", expression(test)?), body)
                .map(|()| "}".into())?,
            StmtKind::DoWhile { body, test } => {
                self.block("do {", body)?;
                format!("}} while ({});", expression(test)?)
            }
            StmtKind::For { init, test, step, body } => {
                let (init, test, step) = (header(init)?, expression(test)?, header(step)?);
                self.block(&format!("for ({init}; {test}; {step}) {{"), body)
                    .map(|()| "}".into())?
            }
            _ => assignment(statement)? + ";",
        };
        self.line(&last);
        Some(())
    }
}

fn assignment(statement: &Stmt) -> Option<String> {
    match &statement.kind {
        StmtKind::Assign { target: Expr { kind: ExprKind::Var(name), .. }, value, .. } => {
            Some(format!("{} = {}", name.name, expression(value)?))
        }
        _ => None,
    }
}

/// The language spells expressions as C does, so only casts need care. A cast is printed as if it
/// were a name, since it binds more tightly than any operator that can follow it.
fn expression(expr: &Expr) -> Option<String> {
    let (mut expr, mut is_c) = (expr.clone(), true);
    walk::edit_operands(&mut expr, &mut |part| match &part.kind {
        ExprKind::Call(ty, operands) => {
            let operand = operands.iter().join("");
            let is_atom =
                matches!(operands[..], [Expr { kind: ExprKind::Var(_) | ExprKind::Int(_), .. }]);
            let operand = if is_atom { operand } else { format!("({operand})") };
            *part = ExprKind::Var(Ident::new(format!("({}){operand}", ty.name))).into();
        }
        ExprKind::Null => is_c = false,
        _ => {}
    });
    is_c.then(|| expr.to_string())
}

fn mentions(statement: &Stmt, name: &Name) -> bool {
    let mut is_it = |part: &Expr| matches!(&part.kind, ExprKind::Var(it) if it.name == *name);
    statement.any(&mut |inner| inner.exprs().into_iter().any(|expr| expr.any(&mut is_it)))
}

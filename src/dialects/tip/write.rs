//! Writing TIP. Its only comparisons are `>` and `==`, and it has no logic, so a condition becomes
//! arithmetic on 0 and 1. TIP's own parser nests operators to the right, so an operand is put in
//! brackets wherever that would change it.

use super::grammar::is_name;
use crate::dialects::common::flatten::{Routine, flatten};
use crate::dialects::common::names::Names;
use crate::dialects::common::output::{Braces, Lines, Written, cannot_say, cannot_say_statement};
use crate::dialects::common::shapes::{is_harmless, remainder_by_division};
use crate::dialects::common::spelling::cannot_say_expression;
use crate::expr::{BinaryOp, CompareOp, Precedence, UnaryOp};
use crate::syntax::build::{binary, compare, int, not, null};
use crate::syntax::tree::{Expr, ExprKind, Ident, Stmt, StmtKind};
use crate::syntax::{Program, Sort};

pub fn write(program: &Program) -> Written<String> {
    let (functions, main) = flatten(program)?;
    let mut names = Names::new(program, functions.iter().chain([&main]), is_name);
    let mut texts = Vec::new();
    for routine in functions.iter().chain([&main]) {
        let locals = names.variables(&routine.locals);
        let writer = Writer { names: &mut names, out: Lines::default(), locals };
        let result = routine.name.as_ref().and_then(|name| program.results[name.id as usize]);
        texts.push(writer.routine(routine, result)?);
    }
    Ok(texts.join("\n"))
}

struct Writer<'a> {
    names: &'a mut Names,
    out: Lines,
    /// The routine's variables, and those that take the results of calls.
    locals: Vec<String>,
}

impl Writer<'_> {
    fn routine(mut self, routine: &Routine, result: Option<Sort>) -> Written<String> {
        let (body, returned) = match routine.body.split_last() {
            Some((Stmt { kind: StmtKind::Return(value), .. }, body)) => (body, value.as_ref()),
            _ => (&routine.body[..], None),
        };
        self.indented(body)?;
        let returned = match (returned, result) {
            (Some(value), _) => self.expression(value)?,
            (None, None) => "0".to_owned(),
            (None, Some(Sort::Int)) => self.temporary("arbitrary"),
            (None, Some(_)) => "null".to_owned(),
        };
        self.out.line(format!("  return {returned};"));
        let name = routine.name.as_ref().map_or("main", |name| self.names.function(name));
        let mut text = format!("{name}({}) {{\n", self.names.variables(&routine.params).join(", "));
        if !self.locals.is_empty() {
            text += &format!("  var {};\n", self.locals.join(", "));
        }
        Ok(text + &self.out.text + "}\n")
    }

    fn temporary(&mut self, stem: &str) -> String {
        let name = self.names.fresh(stem);
        self.locals.push(name.clone());
        name
    }

    fn call(&self, function: &Ident, args: &[Expr]) -> Written<String> {
        let args = args.iter().map(|arg| self.expression(arg)).collect::<Written<Vec<_>>>()?;
        Ok(format!("{}({})", self.names.function(function), args.join(", ")))
    }

    fn expression(&self, expr: &Expr) -> Written<String> {
        self.above(None, expr)
    }

    /// In brackets, unless it binds more tightly than `floor`.
    fn above(&self, floor: Option<Precedence>, expr: &Expr) -> Written<String> {
        use {BinaryOp::*, CompareOp::*, ExprKind::*};
        let infix = |a, symbol, b, [left, own]: [Precedence; 2]| {
            let text =
                format!("{} {symbol} {}", self.above(Some(left), a)?, self.above(Some(own), b)?);
            Ok(if Some(own) > floor { text } else { format!("({text})") })
        };
        let copy = |operand: &Expr| operand.clone();
        let simpler = match &expr.kind {
            _ if expr.sort == Sort::Array => return Err(cannot_say_expression(expr)),
            Int(value) => return Ok(value.to_string()),
            Null => return Ok("null".to_owned()),
            Input(None) => return Ok("input".to_owned()),
            Var(name) => return Ok(self.names.variable(name.var()).to_owned()),
            AddressOf(name) => return Ok(format!("&{}", self.names.variable(name.var()))),
            Deref(a) => return Ok(format!("*{}", self.above(Some(Precedence::Prefix), a)?)),
            Call(function, args) => return self.call(function, args),
            Binary(op @ (Add | Sub | Mul | Div), a, b) => {
                return infix(a, op.symbol(), b, [op.precedence(); 2]);
            }
            Compare(op @ (Eq | Gt), a, b) => {
                return infix(a, op.symbol(), b, [Precedence::Sum, Precedence::Order]);
            }
            Compare(Lt, a, b) if is_constant(a) || is_constant(b) || is_harmless(expr) => {
                compare(copy(b), Gt, copy(a))
            }
            Compare(Lt, a, b) => compare(int(0), Gt, binary(copy(a), Sub, copy(b))),
            Compare(op, a, b) => not(compare(copy(a), op.negated(), copy(b))),
            Not(a) => match &a.kind {
                Compare(op @ (Ne | Le | Ge), a, b) => compare(copy(a), op.negated(), copy(b)),
                _ => compare(copy(a), Eq, if a.sort == Sort::Int { int(0) } else { null() }),
            },
            Bool(holds) => int(i64::from(*holds)),
            Unary(UnaryOp::Neg, a) => binary(int(0), Sub, copy(a)),
            Binary(Rem, a, b) => {
                remainder_by_division(a, b).ok_or_else(|| cannot_say(expr.span, "this `%`"))?
            }
            And(_, b) | Or(_, b) if !is_harmless(b) => {
                return Err(cannot_say(b.span, "an operand that is evaluated only if needed"));
            }
            And(a, b) => binary(truth(a), Mul, truth(b)),
            Or(a, b) => compare(binary(truth(a), Add, truth(b)), Gt, int(0)),
            _ => return Err(cannot_say_expression(expr)),
        };
        self.above(floor, &simpler)
    }
}

impl Braces for Writer<'_> {
    fn out(&mut self) -> &mut Lines {
        &mut self.out
    }

    fn simple(&mut self, stmt: &Stmt) -> Written<String> {
        Ok(match &stmt.kind {
            StmtKind::Assign { target, value, .. } => {
                format!("{} = {};", self.expression(target)?, self.expression(value)?)
            }
            StmtKind::Call(function, args) => {
                format!("{} = {};", self.temporary("unused"), self.call(function, args)?)
            }
            StmtKind::Print(value) => format!("output {};", self.expression(value)?),
            StmtKind::Assert(test) if test.kind == ExprKind::Bool(false) => "error 0;".to_owned(),
            StmtKind::Assert(test) => {
                format!("if ({}) {{ error 0; }}", self.expression(&not(test.clone()))?)
            }
            _ => return Err(cannot_say_statement(stmt)),
        })
    }

    fn test(&self, test: &Expr) -> Written<String> {
        if test.sort == Sort::Int { self.expression(test) } else { self.expression(&truth(test)) }
    }
}

fn is_constant(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Int(_))
}

/// 1 if `test` holds, and else 0.
fn truth(test: &Expr) -> Expr {
    use ExprKind::*;
    match test.kind {
        Bool(_) | Compare(..) | Not(_) | And(..) | Or(..) => test.clone(),
        _ => not(not(test.clone())),
    }
}

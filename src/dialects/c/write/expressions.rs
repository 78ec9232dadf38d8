//! Expressions as C. Where C leaves the order of operands open and it could matter, the earlier
//! ones go into temporaries first: `(t1 = f(), t1 + g())`.

use super::runtime::NONDET;
use super::writer::{Writer, Written, declaration};
use crate::expr::{BinaryOp, Var};
use crate::syntax::tree::{Expr, ExprKind, Ident};
use crate::syntax::{Diagnostic, Sort};

/// What evaluating an expression may do, in ascending order of care.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Constant,
    Reads,
    /// It may fail, block or take an input.
    Acts,
    /// It may also change any variable.
    Calls,
}

#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub effect: Effect,
    /// The C type, ready for a name to follow.
    ty: String,
    /// Whether it needs no parentheses as an operand.
    is_tight: bool,
}

impl Code {
    pub fn new(text: impl Into<String>, effect: Effect, sort: Sort) -> Code {
        Code { text: text.into(), effect, ty: declaration(sort, ""), is_tight: true }
    }

    pub fn operand(&self) -> String {
        if self.is_tight { self.text.clone() } else { format!("({})", self.text) }
    }
}

impl Writer<'_> {
    pub(super) fn variable(&self, var: Var) -> String {
        let name = &self.names.variables[var.index()];
        if self.is_boxed(var) { format!("(*{name})") } else { name.clone() }
    }

    /// As an `int` that is not 0 exactly when the test holds.
    pub(super) fn test(&mut self, test: &Expr) -> Written<String> {
        let code = self.expression(test)?;
        Ok(if is_truth(test) { code.text } else { format!("{} != 0", code.operand()) })
    }

    pub(super) fn expression(&mut self, expr: &Expr) -> Written<Code> {
        use ExprKind::*;
        let simple = |text: String, effect| Ok(Code::new(text, effect, expr.sort));
        let mut operands =
            expr.operands().map(|operand| self.expression(operand)).collect::<Written<Vec<_>>>()?;
        let effect =
            operands.iter().map(|operand| operand.effect).max().unwrap_or(Effect::Constant);
        let loose =
            |text: String| Ok(Code { is_tight: false, ..Code::new(text, effect, expr.sort) });
        match &expr.kind {
            Int(value) => match value.to_i64() {
                Some(i64::MIN) => loose(format!("{} - 1", i64::MIN + 1)),
                Some(..0) => loose(value.to_string()),
                Some(_) => simple(value.to_string(), effect),
                None => {
                    Err(Diagnostic::error(expr.span, "this number does not fit C's `long long`"))
                }
            },
            Bool(holds) => simple(u8::from(*holds).to_string(), effect),
            Null => simple("(void *)0".to_owned(), effect),
            Var(name) => simple(self.variable(name.var()), Effect::Reads),
            AddressOf(name) => simple(format!("(void *)&{}", self.variable(name.var())), effect),
            Unary(op, a) => loose(format!("{}{}", op.symbol(), widened(a, &operands[0]))),
            Not(_) => simple(format!("(!{})", operands[0].operand()), effect),
            And(..) => loose(format!("{} && {}", operands[0].operand(), operands[1].operand())),
            Or(..) => loose(format!("{} || {}", operands[0].operand(), operands[1].operand())),
            Conditional(..) => loose(format!(
                "{} ? {} : {}",
                operands[0].operand(),
                operands[1].operand(),
                operands[2].operand()
            )),
            Compare(op, ..) => Ok(self.infix(operands, op.symbol())),
            Binary(op, a, b) => {
                // A shift has the type of its left operand alone.
                let is_native_shift = self.is_plain && matches!(op, BinaryOp::Shl | BinaryOp::Shr);
                if is_native_shift || is_narrow(b) && !matches!(op, BinaryOp::Div | BinaryOp::Rem) {
                    operands[0] = Code {
                        text: widened(a, &operands[0]),
                        is_tight: true,
                        ..operands[0].clone()
                    };
                }
                Ok(self.arithmetic(operands, *op, b))
            }
            Input(None) if self.is_plain => simple(NONDET.to_owned(), Effect::Acts),
            Input(_)
                if self.is_plain
                    && let Some(code) = self.plain_input(&operands) =>
            {
                Ok(code)
            }
            Input(None) => simple("input()".to_owned(), Effect::Acts),
            Input(Some(_)) => Ok(self.apply("input_in", operands, Effect::Acts, expr.sort)),
            Len(_) => Ok(self.apply("length_of", operands, Effect::Acts, expr.sort)),
            New(_) => simple("new_record()".to_owned(), Effect::Reads),
            NewArray(_) => Ok(self.apply("new_array", operands, Effect::Acts, expr.sort)),
            Index(..) | Deref(_) | Field(..) => {
                let address = self.address(expr, operands);
                simple(address.target(), address.effect)
            }
            Call(function, _) => Ok(self.call(function, operands, expr.sort)),
        }
    }

    pub(super) fn call(&mut self, function: &Ident, args: Vec<Code>, sort: Sort) -> Code {
        let name = self.names.functions[function.id as usize].clone();
        self.apply(&name, args, Effect::Calls, sort)
    }

    fn arithmetic(&mut self, operands: Vec<Code>, op: BinaryOp, right: &Expr) -> Code {
        let is_safe_divisor = matches!(&right.kind, ExprKind::Int(value) if value.is_positive());
        let helper = match op {
            _ if self.is_plain => return self.infix(operands, op.symbol()),
            BinaryOp::Div if !is_safe_divisor => "quotient",
            BinaryOp::Rem if !is_safe_divisor => "residue",
            BinaryOp::Shl => "shift_left",
            BinaryOp::Shr => "shift_right",
            _ => return self.infix(operands, op.symbol()),
        };
        self.apply(helper, operands, Effect::Acts, Sort::Int)
    }

    /// The checked address of an element, a field or a dereference.
    fn address(&mut self, place: &Expr, operands: Vec<Code>) -> Code {
        let (pointer, effect) = (operands[0].text.clone(), operands[0].effect.max(Effect::Acts));
        let ty = declaration(place.sort, "*");
        let address = match &place.kind {
            ExprKind::Index(..) => self.apply("cell_of", operands, Effect::Acts, Sort::Int),
            ExprKind::Field(_, field) => {
                let field = &self.names.fields[field.id as usize];
                Code::new(format!("&fields_of({pointer})->{field}"), effect, place.sort)
            }
            _ => Code::new(format!("({ty})non_null({pointer})"), effect, place.sort),
        };
        Code { ty, ..address }
    }

    /// A store finds and checks its target, and then evaluates its value.
    pub(super) fn assignment(
        &mut self,
        target: &Expr,
        op: Option<BinaryOp>,
        value: &Expr,
    ) -> Written<String> {
        let (mut steps, mut code) = (Vec::new(), self.expression(value)?);
        let place = if let ExprKind::Var(name) = &target.kind {
            self.variable(name.var())
        } else {
            let operands = target
                .operands()
                .map(|operand| self.expression(operand))
                .collect::<Written<_>>()?;
            let mut address = self.address(target, operands);
            if op.is_some() || matters(address.effect, code.effect) {
                steps.push(self.save(&mut address));
            }
            address.target()
        };
        if let Some(op) = op {
            code =
                self.arithmetic(vec![Code::new(&place, Effect::Reads, Sort::Int), code], op, value);
        }
        steps.push(format!("{place} = {}", code.text));
        Ok(steps.join(", "))
    }

    fn infix(&mut self, operands: Vec<Code>, symbol: &str) -> Code {
        let join = |operands: &[Code]| {
            format!("{} {symbol} {}", operands[0].operand(), operands[1].operand())
        };
        self.in_order(operands, false, Sort::Int, join)
    }

    fn apply(&mut self, function: &str, args: Vec<Code>, effect: Effect, sort: Sort) -> Code {
        let list =
            |args: &[Code]| args.iter().map(|arg| arg.text.as_str()).collect::<Vec<_>>().join(", ");
        let code = self.in_order(args, true, sort, |args| format!("{function}({})", list(args)));
        Code { effect: code.effect.max(effect), ..code }
    }

    fn in_order(
        &mut self,
        mut operands: Vec<Code>,
        is_tight: bool,
        sort: Sort,
        join: impl Fn(&[Code]) -> String,
    ) -> Code {
        let (mut steps, mut later) = (Vec::new(), Effect::Constant);
        for operand in operands.iter_mut().rev() {
            let effect = operand.effect;
            if matters(effect, later) {
                steps.push(self.save(operand));
            }
            later = later.max(effect);
        }
        if steps.is_empty() {
            return Code { is_tight, ..Code::new(join(&operands), later, sort) };
        }
        steps.reverse();
        Code::new(format!("({}, {})", steps.join(", "), join(&operands)), later, sort)
    }

    /// Replaces `code` by a temporary, and gives the assignment to it.
    pub(super) fn save(&mut self, code: &mut Code) -> String {
        let name = self.names.fresh("t");
        self.temporaries.push(format!("{}{name}", code.ty));
        code.is_tight = true;
        format!("{name} = {}", std::mem::replace(&mut code.text, name.clone()))
    }
}

impl Code {
    /// What this address points at.
    fn target(&self) -> String {
        self.text.strip_prefix('&').map_or_else(|| format!("(*{})", self.text), str::to_owned)
    }
}

/// Whether the order of two evaluations can be seen.
fn matters(a: Effect, b: Effect) -> bool {
    a.min(b) >= Effect::Acts || a.max(b) == Effect::Calls && a.min(b) != Effect::Constant
}

fn is_truth(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Bool(_) | Compare(..) | Not(_) | And(..) | Or(..))
}

/// Whether C may give it the type `int`, in which arithmetic would overflow too soon.
fn is_narrow(expr: &Expr) -> bool {
    use ExprKind::*;
    is_truth(expr)
        || matches!(expr.kind, Int(_) | Conditional(..))
        || matches!(&expr.kind, Binary(BinaryOp::Div | BinaryOp::Rem, a, _) if is_narrow(a))
}

fn widened(expr: &Expr, code: &Code) -> String {
    match &expr.kind {
        ExprKind::Int(_) if code.is_tight => format!("{}LL", code.text),
        _ if is_narrow(expr) => format!("(long long){}", code.operand()),
        _ => code.operand(),
    }
}

//! Calls: of the program's own functions, of the verification dialects, and of the allocators.

use lang_c::ast::{self, Expression};

use super::expressions::Want;
use super::names::Symbol;
use super::numbers::literal;
use super::{CType, IntType, Node, Number, Pointer, Translated, Translator, Value};
use crate::expr::BinaryOp;
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind, Ident, StmtKind};

/// Reaching one of these is the error, whatever body it is given.
pub const ERRORS: [&str; 3] = ["reach_error", "__VERIFIER_error", "__assert_fail"];

type Arguments = [Node<Expression>];

impl Translator<'_> {
    fn callee<'c>(&self, call: &'c ast::CallExpression) -> Translated<&'c str> {
        let Expression::Identifier(name) = &call.callee.node else {
            return Err(self.unsupported("a function pointer"));
        };
        match self.names.get(&name.node.name) {
            None | Some(Symbol::Function(_)) => Ok(&name.node.name),
            Some(Symbol::Refused(error)) => Err(error.clone().also(self.here, "called here")),
            Some(_) => Err(self.unsupported("a function pointer")),
        }
    }

    pub(super) fn call(&mut self, call: &ast::CallExpression, want: Want) -> Translated<Value> {
        let never = || Expr::from(ExprKind::Bool(false));
        match (self.callee(call)?, &call.arguments[..]) {
            ("__assert_fail", _) => self.emit(StmtKind::Assert(never())),
            (name, arguments) if ERRORS.contains(&name) => {
                arguments.iter().try_for_each(|argument| self.effects(argument))?;
                self.emit(StmtKind::Assert(never()));
            }
            ("main", _) => return Err(self.unsupported("a call to `main`")),
            (name, arguments) if self.definitions.contains_key(name) => {
                return self.own_call(name, arguments, want);
            }
            (name @ ("assert" | "__builtin_assert" | "__VERIFIER_assert"), [test]) => {
                self.claim(name, test, StmtKind::Assert)?
            }
            (name @ ("assume" | "__VERIFIER_assume" | "assume_abort_if_not"), [test]) => {
                self.claim(name, test, StmtKind::Assume)?
            }
            ("abort", []) => self.emit(StmtKind::Assume(never())),
            ("exit" | "_Exit" | "_exit", [status]) => {
                self.effects(status)?;
                let in_main = self.body.as_ref().is_some_and(|body| body.name == "main");
                self.emit(if in_main { StmtKind::Return(None) } else { StmtKind::Assume(never()) });
            }
            ("free", [pointer]) => match &pointer.node {
                Expression::Cast(to_void) => self.effects(&to_void.node.expression)?,
                _ => self.effects(pointer)?,
            },
            ("__builtin_expect", [value, _]) => {
                return self.value_as(value, &CType::Int(self.long));
            }
            ("malloc" | "calloc" | "alloca" | "__builtin_alloca", _) => {
                return Err(
                    self.unsupported("an allocation that is not at once given a pointer type")
                );
            }
            (name, []) if let Some(value) = self.input(name)? => return Ok(Value::Number(value)),
            (name, _) => {
                return Err(self.unsupported(&format!("a call to the unknown function `{name}`")));
            }
        }
        Ok(Value::Void)
    }

    fn own_call(&mut self, name: &str, arguments: &Arguments, want: Want) -> Translated<Value> {
        let Some((&name, (_, signature))) = self.definitions.get_key_value(name) else {
            return Ok(Value::Void);
        };
        let signature = signature.clone();
        if signature.is_variadic {
            return Err(self.unsupported("a function with a variable number of arguments"));
        } else if arguments.len() != signature.params.len() {
            let (wanted, given) = (signature.params.len(), arguments.len());
            return Err(
                self.error(format!("the number of arguments of `{name}` is {wanted}, not {given}"))
            );
        }
        let mut values = Vec::new();
        for (argument, (_, ty)) in arguments.iter().zip(&signature.params) {
            let value = self.after(&mut values, |this| this.value_as(argument, ty))?;
            values.push(value);
        }
        self.reached.insert(name);
        let function = Ident { span: self.here, ..Ident::new(self.names.spelling(name)) };
        let args = values.into_iter().filter_map(Value::finished).collect();
        if want == Want::Effects || matches!(signature.result, CType::Void) {
            self.emit(StmtKind::Call(function, args));
            return Ok(Value::Void);
        }
        self.require(&signature.result)?;
        Ok(Value::of(self.expr(ExprKind::Call(function, args)), &signature.result))
    }

    /// The value of `__VERIFIER_nondet_int()`, `unknown()` and their kin.
    fn input(&self, name: &str) -> Translated<Option<Number>> {
        let stem = name.strip_prefix("__VERIFIER_").unwrap_or(name);
        let suffix = stem.strip_prefix("nondet_").or(stem.strip_prefix("unknown_"));
        let named = suffix.and_then(|suffix| self.type_in_name(suffix));
        let is_plain =
            matches!(name.trim_end_matches(|c: char| c.is_ascii_digit()), "unknown" | "nondet");
        if named.is_none() && !is_plain && !name.starts_with("__VERIFIER_nondet_") {
            return Ok(None);
        }
        let declared = match self.names.get(name) {
            Some(Symbol::Function(signature)) => Some(signature.result.clone()),
            _ => None,
        };
        let drawn = named.or(declared.clone()).or(is_plain.then_some(CType::Int(IntType::INT)));
        match (drawn, declared) {
            (Some(CType::Int(drawn)), Some(CType::Int(declared))) => {
                Ok(Some(drawn.input(self.here).cast(declared)))
            }
            (Some(CType::Int(drawn)), None) => Ok(Some(drawn.input(self.here))),
            (Some(CType::Unsupported(what)), _) => Err(self.unsupported(what)),
            _ => Ok(None),
        }
    }

    fn type_in_name(&self, suffix: &str) -> Option<CType> {
        Some(CType::Int(match suffix {
            "bool" | "_Bool" => IntType::BOOL,
            "char" => IntType::CHAR,
            "uchar" | "u8" => IntType::unsigned(8),
            "short" => IntType::signed(16),
            "ushort" | "u16" => IntType::unsigned(16),
            "int" => IntType::INT,
            "uint" | "unsigned" | "u32" => IntType::unsigned(32),
            "long" => self.long,
            "ulong" | "size_t" => self.size_type(),
            "longlong" => IntType::signed(64),
            "ulonglong" | "u64" => IntType::unsigned(64),
            "float" | "double" => {
                return Some(CType::Unsupported("floating point (a `float` or `double` input)"));
            }
            _ => return None,
        }))
    }

    /// The array that a call makes, if it is one of `malloc`, `alloca` or `calloc`.
    pub(super) fn allocation(
        &mut self,
        call: &ast::CallExpression,
        element: &CType,
    ) -> Translated<Option<Value>> {
        let (name, size) = (self.callee(call)?, self.size_type());
        let bytes = match (name, &call.arguments[..]) {
            _ if self.definitions.contains_key(name) => return Ok(None),
            ("malloc" | "alloca" | "__builtin_alloca", [bytes]) => self.number(bytes)?.cast(size),
            ("calloc", [count, each]) => {
                let mut count = self.value(count)?;
                let each =
                    self.after(std::slice::from_mut(&mut count), |this| this.number(each))?;
                // The product is taken in a type in which it cannot wrap.
                let [count, each] = [self.integer(count)?, each]
                    .map(|it| it.cast(size).cast(IntType::unsigned(2 * size.bits)));
                count.combine(BinaryOp::Mul, each, self.here)
            }
            _ => return Ok(None),
        };
        let &CType::Int(element) = element else {
            return self.require(element).and(Err(self.unsupported("an array of pointers")));
        };
        let length = self.length(bytes, element);
        let mut array = Value::Pointer(
            self.expr(ExprKind::NewArray(length.into())),
            Pointer::into_array(element),
        );
        if name == "calloc" {
            self.save(&mut array);
            array.expr().cloned().into_iter().for_each(|array| self.fill_with_zeros(array));
        }
        Ok(Some(array))
    }

    /// How many elements fit. Of `n * sizeof(T)` bytes that is `n`, wrapped as the product would be.
    fn length(&self, bytes: Number, element: IntType) -> Expr {
        let each = Int::from(element.bytes());
        if let ExprKind::Binary(BinaryOp::Mul, a, b) = &bytes.expr.kind
            && let Some((count, _)) =
                [(a, b), (b, a)].into_iter().find(|(_, factor)| ***factor == literal(each.clone()))
        {
            let ty = IntType::unsigned(bytes.ty.bits - element.bytes().ilog2());
            let (low, high) = (bytes.low.div_floor(&each), bytes.high.div_ceil(&each));
            return Number { expr: (**count).clone(), ty, low, high }.exact().expr;
        }
        let (bytes, each) = (bytes.exact(), Number::constant(each, self.size_type()));
        if element.bytes() == 1 {
            bytes.expr
        } else {
            bytes.combine(BinaryOp::Div, each, self.here).expr
        }
    }
}

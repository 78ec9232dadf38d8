//! Calls: of the program's own functions, of the verification dialects, and of those with no body.

use lang_c::ast::{self, Expression};

use super::accesses::Access;
use super::names::Symbol;
use super::numbers::{IntType, Number};
use super::translator::{Translated, Translator};
use super::types::{CType, InstanceId, Node};
use super::values::{Value, Want};
use crate::syntax::tree::{Expr, ExprKind, Ident, Role, StmtKind};

/// Reaching one of these is the error, whatever body it is given.
pub const ERRORS: [&str; 3] = ["reach_error", "__VERIFIER_error", "__assert_fail"];

pub type Arguments = [Node<Expression>];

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

    pub fn call(&mut self, call: &ast::CallExpression, want: Want) -> Translated<Value> {
        let never = || Expr::from(ExprKind::Bool(false));
        let name = self.callee(call)?;
        let own = self.definitions.get(name).filter(|_| self.library_call.is_none());
        match (name, &call.arguments[..]) {
            ("__assert_fail", _) => self.emit(StmtKind::Assert(never())),
            (name, arguments) if ERRORS.contains(&name) => {
                arguments.iter().try_for_each(|argument| self.effects(argument))?;
                self.emit(StmtKind::Assert(never()));
            }
            ("main", _) => return Err(self.unsupported("a call to `main`")),
            (_, arguments) if let Some(&(definition, _)) = own => {
                let (instance, values) =
                    (self.instance_of(definition, None)?, self.arguments(arguments)?);
                return self.invoke(name, instance, values, want);
            }
            ("assert" | "__builtin_assert" | "__VERIFIER_assert", [test]) => {
                self.claim(name, test, StmtKind::Assert)?
            }
            ("assume" | "__VERIFIER_assume" | "assume_abort_if_not", [test]) => {
                self.claim(name, test, StmtKind::Assume)?
            }
            ("abort" | "__builtin_abort" | "__builtin_trap", []) => {
                self.emit_as(Role::Exits, StmtKind::Assume(never()));
            }
            ("exit" | "_Exit" | "_exit", [status]) => {
                self.effects(status)?;
                match self.body.as_ref().is_some_and(|body| body.is_main) {
                    true => self.emit(StmtKind::Return(None)),
                    false => self.emit_as(Role::Exits, StmtKind::Assume(never())),
                }
            }
            ("__builtin_expect", [value, _]) => {
                return self.value_as(value, &CType::Int(self.long));
            }
            (_, []) if let Some(value) = self.input(name)? => return Ok(Value::Number(value)),
            (_, arguments) => {
                return match self.standard_call(name, arguments, want)? {
                    Some(value) => Ok(value),
                    None => self.external_call(name, arguments),
                };
            }
        }
        Ok(Value::Void)
    }

    pub fn arguments(&mut self, arguments: &Arguments) -> Translated<Vec<Value>> {
        self.unsequenced(arguments.len(), |this, index| this.value(&arguments[index]))
    }

    pub fn invoke(
        &mut self,
        name: &str,
        id: InstanceId,
        values: Vec<Value>,
        want: Want,
    ) -> Translated<Value> {
        let instance = self.reached[&id].clone();
        let (signature, mut args) = (&instance.signature, Vec::new());
        if values.len() != signature.params.len() {
            let (wanted, given) = (signature.params.len(), values.len());
            return Err(
                self.error(format!("the number of arguments of `{name}` is {wanted}, not {given}"))
            );
        }
        for (value, param) in values.into_iter().zip(&signature.params) {
            let value = self.converted(value, &param.ty)?;
            args.extend(self.parts_of(value, &param.ty)?);
        }
        self.findings.accesses.push(Access::Call(id));
        let function = Ident { span: self.here, ..Ident::new(instance.name.clone()) };
        let (ty, parts) = (&signature.result, self.parts(&signature.result));
        if want == Want::Effects || parts.is_empty() {
            self.emit(StmtKind::Call(function, args));
            return Ok(self.value_of(Vec::new(), if parts.is_empty() { ty } else { &CType::Void }));
        }
        let mut results = vec![self.expr(ExprKind::Call(function, args))];
        results.extend(instance.more_results.iter().map(|&global| self.variable(global)));
        if results.len() > 1 || matches!(ty, CType::Struct(_)) {
            for (result, part) in results.iter_mut().zip(parts) {
                self.save_part(result, part.ty);
            }
        }
        Ok(self.value_of(results, ty))
    }

    /// A function that is declared and has no body gives any value, and is taken to do nothing else.
    fn external_call(&mut self, name: &str, arguments: &Arguments) -> Translated<Value> {
        let Some(Symbol::Function(signature)) = self.names.get(name).cloned() else {
            return Err(self.unsupported(&format!("a call to the unknown function `{name}`")));
        };
        let values = self.arguments(arguments)?;
        let mut types =
            values.iter().map(Value::ty).chain(signature.params.iter().map(|it| it.ty.clone()));
        if !types.all(|ty| matches!(ty, CType::Int(_)))
            || !matches!(signature.result, CType::Int(_) | CType::Void)
        {
            let what = format!(
                "a call to `{name}`, which has no body and takes or gives more than integers,"
            );
            return Err(self.unsupported(&what));
        }
        values.into_iter().try_for_each(|value| self.discard(value))?;
        self.findings.externals.entry(name.into()).or_insert(self.here);
        Ok(match signature.result {
            CType::Int(ty) => Value::Number(ty.input(self.here)),
            _ => Value::Void,
        })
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
            (Some(CType::Unsupported(what, _)), _) => Err(self.unsupported(what)),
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
                return Some(CType::Unsupported(
                    "floating point (a `float` or `double` input)",
                    None,
                ));
            }
            _ => return None,
        }))
    }
}

//! The standard library. Most of it is written in C, in `library.c`; here is what that builds on.
//!
//! A function of the library is translated once for each call, and placed at that call. So a failure
//! within `strcpy` has the line of the program that caused it.

use std::sync::LazyLock;

use lang_c::ast::{Expression, ExternalDeclaration, TranslationUnit};

use super::calls::Arguments;
use super::functions::name_of;
use super::heap::Allocator;
use super::lexical::without_comments;
use super::numbers::{IntType, Number, compare, is_zero, literal};
use super::pointers::{Use, are_alike};
use super::source::parse;
use super::translator::{Definition, Translated, Translator};
use super::types::{CType, Node, Pointer};
use super::values::{Address, Value, Want};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;
use crate::syntax::build::null;
use crate::syntax::tree::{Expr, ExprKind, ScanItem, Stream};

static LIBRARY: LazyLock<TranslationUnit> = LazyLock::new(|| {
    parse(without_comments(include_str!("library.c"))).expect("the library is valid C")
});

fn definition(name: &str) -> Option<&'static Definition> {
    LIBRARY.0.iter().find_map(|item| match &item.node {
        ExternalDeclaration::FunctionDefinition(it) if name_of(it) == name => Some(it),
        _ => None,
    })
}

/// The name of a stream that is written as such.
pub fn stream_name(node: &Node<Expression>) -> &str {
    if let Expression::Identifier(name) = &node.node { &name.node.name } else { "" }
}

impl Translator<'_> {
    /// `None` if the library has no such function.
    pub fn standard_call(
        &mut self,
        name: &str,
        arguments: &Arguments,
        want: Want,
    ) -> Translated<Option<Value>> {
        let short = name.strip_prefix("__builtin_").filter(|_| self.library_call.is_none());
        let name = short.unwrap_or(name);
        let value = match (name, arguments) {
            _ if let Some(value) = self.output_call(name, arguments, want)? => value,
            _ if let Some(value) = self.input_call(name, arguments, want)? => value,
            ("malloc", [bytes]) => self.allocation(Allocator::Malloc, bytes)?,
            ("alloca", [bytes]) => self.allocation(Allocator::Alloca, bytes)?,
            ("calloc", [_, _]) => {
                // The product is taken in a type in which it cannot wrap.
                let (size, values) = (self.size_type(), self.arguments(arguments)?);
                let mut bytes = Number::constant(1, IntType::unsigned(2 * size.bits));
                for (position, value) in values.into_iter().enumerate() {
                    let factor = self.integer(value)?.cast(size).cast(bytes.ty);
                    bytes = if position == 0 {
                        factor
                    } else {
                        bytes.combine(BinaryOp::Mul, factor, self.here)
                    };
                }
                self.allocate(Allocator::Calloc, bytes)?
            }
            ("free", [pointer]) => {
                let pointer = self.value(pointer)?;
                self.free(pointer).and(Ok(Value::Void))?
            }
            ("abs", [value]) => self.absolute(value, IntType::INT)?,
            ("labs", [value]) => self.absolute(value, self.long)?,
            ("llabs", [value]) => self.absolute(value, IntType::signed(64))?,
            ("rand", []) => {
                Value::Number(IntType::unsigned(31).input(self.here).cast(IntType::INT))
            }
            ("srand", [seed]) => self.effects(seed).and(Ok(Value::Void))?,
            ("time", [to]) if self.is_null(to) => {
                Value::Number(IntType::unsigned(31).input(self.here).cast(self.long))
            }
            ("memset" | "memcpy" | "memmove", [_, _, _]) => {
                let values = self.arguments(arguments)?;
                self.require_whole_elements(name, &values)?;
                self.call_library_for(
                    if name == "memset" { name } else { "memmove" },
                    values,
                    want,
                )?
            }
            _ if self.library_call.is_some()
                && let Some(value) = self.primitive(name, arguments)? =>
            {
                value
            }
            _ if name.starts_with('_') && self.library_call.is_none() => return Ok(None),
            _ if definition(name).is_none() => return Ok(None),
            _ => {
                let values = self.arguments(arguments)?;
                self.call_library_for(name, values, want)?
            }
        };
        Ok(Some(value))
    }

    pub fn call_library(&mut self, name: &str, values: Vec<Value>) -> Translated<Value> {
        self.call_library_for(name, values, Want::Value)
    }

    pub fn call_library_for(
        &mut self,
        name: &str,
        values: Vec<Value>,
        want: Want,
    ) -> Translated<Value> {
        let definition = definition(name).ok_or_else(|| self.unsupported(&format!("`{name}`")))?;
        let instance = self.instance_of(definition, Some(self.here))?;
        self.invoke(name, instance, values, want)
    }

    fn is_null(&mut self, node: &Node<Expression>) -> bool {
        match self.apart(|this| this.value(node)) {
            Ok((_, Value::Number(number))) => is_zero(&number.expr),
            Ok((_, Value::Pointer(address))) => {
                address.base.kind == ExprKind::Null && matches!(*address.ty.to, CType::Void)
            }
            _ => false,
        }
    }

    fn allocation(&mut self, allocator: Allocator, bytes: &Node<Expression>) -> Translated<Value> {
        let bytes = self.number(bytes)?.cast(self.size_type());
        self.allocate(allocator, bytes)
    }

    fn absolute(&mut self, node: &Node<Expression>, ty: IntType) -> Translated<Value> {
        let mut value = self.value_as(node, &CType::Int(ty))?;
        self.make_repeatable(&mut value);
        let number = self.integer(value)?.exact();
        // The negation overflows for just the value that `abs` does.
        let negated = self.unary(UnaryOp::Neg, number.clone());
        let (is_negative, high) = (
            compare(number.expr.clone(), CompareOp::Lt, literal(0)),
            number.high.max(negated.high),
        );
        let either =
            ExprKind::Conditional(is_negative.into(), negated.expr.into(), number.expr.into());
        Ok(Value::Number(Number { expr: self.expr(either), ty, low: 0.into(), high }))
    }

    /// Pointers and `struct`s have no bytes here, so they can only be copied whole, or zeroed.
    fn require_whole_elements(&mut self, name: &str, values: &[Value]) -> Translated {
        let [Value::Pointer(to), fill, Value::Number(size)] = values else { return Ok(()) };
        let element = self.element_type(&to.ty);
        if matches!(element, CType::Int(_)) {
            return Ok(());
        }
        let each = Int::from(self.fixed_size(&element)?.max(1));
        let is_multiple =
            |expr: &Expr| matches!(&expr.kind, ExprKind::Int(it) if it.modulo(&each).is_zero());
        let is_whole = match &size.expr.kind {
            ExprKind::Binary(BinaryOp::Mul, a, b) => is_multiple(a) || is_multiple(b),
            _ => is_multiple(&size.expr),
        };
        match fill {
            Value::Number(byte) if !is_zero(&byte.expr) => {
                Err(self.unsupported("a `memset` of pointers or `struct`s to anything but 0"))
            }
            _ if is_whole => Ok(()),
            _ => Err(self.unsupported(&format!(
                "a `{name}` of what may be a part of a pointer or `struct`"
            ))),
        }
    }

    /// What `library.c` may use beside C. Its first comment says what each does.
    fn primitive(&mut self, name: &str, arguments: &Arguments) -> Translated<Option<Value>> {
        let Some(name) = name.strip_prefix("__builtin_") else { return Ok(None) };
        let (values, wide) = (self.arguments(arguments)?, IntType::signed(64));
        let read = |this: &mut Self, item: ScanItem, low: i32, high: i32| {
            Value::Number(this.read(item.into(), low.into(), high.into()))
        };
        Ok(Some(match (name, &values[..]) {
            ("write", [byte]) => {
                self.write_byte(Stream::Output, byte.clone()).and(Ok(Value::Void))?
            }
            ("write_error", [byte]) => {
                self.write_byte(Stream::Errors, byte.clone()).and(Ok(Value::Void))?
            }
            ("argument_length", []) => read(self, ScanItem::ArgumentLength, 0, 4095),
            ("argument_byte", []) => read(self, ScanItem::ArgumentByte, 1, 255),
            ("typed", [Value::Pointer(own), Value::Pointer(other)]) => {
                self.typed(own, other)?.into()
            }
            ("offset", [Value::Pointer(it)]) => Value::Number(Number::of(it.offset.clone(), wide)),
            ("length", [Value::Pointer(it)]) => {
                self.pointers.note(it.ty.class, Use::Array);
                let mut length = Value::Number(Number::of(self.length(&it.base, &it.ty), wide));
                self.save(&mut length);
                length
            }
            ("immortal", [Value::Pointer(it)]) => Address { life: null(), ..*it.clone() }.into(),
            ("is_integer", [Value::Pointer(it)]) => Value::int(matches!(*it.ty.to, CType::Int(_))),
            ("zero", [Value::Pointer(to)]) => {
                let place = self.accessed(to.clone().pointee(), true)?;
                self.zero(place, false).and(Ok(Value::Void))?
            }
            ("copy", [Value::Pointer(to), Value::Pointer(from)]) => {
                self.copy(to.clone().pointee(), from.clone().pointee()).and(Ok(Value::Void))?
            }
            _ => return Ok(None),
        }))
    }

    /// A `void *` as a pointer to its own elements, which must be like those of `other`.
    fn typed(&mut self, own: &Address, other: &Address) -> Translated<Address> {
        self.pointers.note(own.ty.class, Use::Array);
        let known = [own, other].map(|it| self.pointers.element(it.ty.class).cloned());
        let element = match known {
            _ if self.pointers.is_first_pass => return Err(self.error("its type is not yet known")),
            [Some(own), Some(other)] if !are_alike(&own, &other) => {
                return Err(self.unsupported("a copy between objects of different types"));
            }
            [Some(CType::Pointer(own)), Some(CType::Pointer(other))] => {
                let unified = self.pointers.connect(&other, &own);
                self.one_type(unified).and(Ok(CType::Pointer(own)))?
            }
            [own, other] => own.or(other).unwrap_or(CType::Int(IntType::CHAR)),
        };
        let unified = self.pointers.set_element(own.ty.class, &element);
        self.one_type(unified)?;
        Ok(Address { ty: Pointer::new(&element, own.ty.class), ..own.clone() })
    }
}

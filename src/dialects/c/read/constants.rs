//! Integer, character and string constants.

use itertools::Itertools;
use lang_c::ast::{self, IntegerBase, IntegerSize};

use super::bytes::bytes_of;
use super::names::Holds;
use super::numbers::{IntType, Number, literal};
use super::pointers::Use;
use super::settings::heed;
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Location, Place};
use crate::int::Int;
use crate::syntax::tree::{ExprKind, Type};

impl Translator<'_> {
    /// The value of a constant expression.
    pub fn constant(&mut self, node: &Node<ast::Expression>) -> Translated<Int> {
        let (prelude, number) = self.with(
            |this| &mut this.wants_constant,
            true,
            |this| this.apart(|it| it.number(node)),
        )?;
        let value = number.exact().as_constant().filter(|_| prelude.is_empty()).cloned();
        value.ok_or_else(|| {
            self.at(node, |this| {
                this.error("expected a constant, with no variable and no overflow in it")
            })
        })
    }

    pub fn literal(&self, constant: &ast::Constant) -> Translated<Number> {
        match constant {
            ast::Constant::Integer(integer) => self.integer_literal(integer),
            ast::Constant::Float(_) => {
                Err(self.unsupported("floating point (a `float` or `double` constant)"))
            }
            ast::Constant::Character(written) => match self.quoted(written)?[..] {
                [byte] => Ok(Number::constant(i32::from(byte.cast_signed()), IntType::INT)),
                [] => Err(self.error("there is no character between these quotes")),
                // As in GCC, the last four bytes are the digits of an `int`.
                ref bytes => {
                    let value = bytes.iter().fold(0, |all, &byte| all << 8 | i32::from(byte));
                    Ok(Number::constant(value, IntType::INT))
                }
            },
        }
    }

    /// Its type is the first that holds it, of those that its base and suffix allow (C11 6.4.4.1).
    fn integer_literal(
        &self,
        ast::Integer { base, number, suffix }: &ast::Integer,
    ) -> Translated<Number> {
        let radix = match base {
            IntegerBase::Binary => 2,
            IntegerBase::Octal => 8,
            IntegerBase::Decimal => 10,
            IntegerBase::Hexadecimal => 16,
        };
        let least = match suffix.size {
            _ if suffix.imaginary => return Err(self.unsupported("an imaginary number")),
            IntegerSize::Int => IntType::INT.bits,
            IntegerSize::Long => self.long.bits,
            IntegerSize::LongLong => 64,
        };
        let types = [least, 64]
            .into_iter()
            .flat_map(|bits| [IntType::signed(bits), IntType::unsigned(bits)]);
        let mut allowed =
            types.filter(|ty| if suffix.unsigned { !ty.signed } else { ty.signed || radix != 10 });
        let value = u64::from_str_radix(number, radix).ok().map(Int::from);
        let typed = value.and_then(|value| {
            Some(Number::constant(value.clone(), allowed.find(|ty| ty.holds(&value))?))
        });
        typed.ok_or_else(|| self.error("this constant is too large for any type that it may have"))
    }

    /// The bytes of a string, which may be written in several parts, without its final 0.
    pub fn string(&self, parts: &[String]) -> Translated<Vec<u8>> {
        parts.iter().map(|part| self.quoted(part)).flatten_ok().collect()
    }

    /// The array that a string stands for. It is filled before the program starts.
    pub fn string_object(&mut self, mut bytes: Vec<u8>) -> Translated<Place> {
        bytes.push(0);
        let length = Number::constant(bytes.len(), self.size_type());
        let ty = CType::Array(CType::Int(IntType::CHAR).into(), Some(length.into()));
        let (class, name) = (self.class_here(), self.names.fresh("string"));
        self.pointers.note(class, Use::Literal);
        let new = self.new_box(&ty, class)?;
        let id = self.add_global(name, Type::Array, Some(new));
        self.variables[id].holds = Holds::Storage;
        let stored = self.stored_type(class, IntType::CHAR);
        for (index, byte) in bytes.into_iter().enumerate() {
            heed(self.interrupt)?;
            let cell = self.expr(ExprKind::Index(self.variable(id).into(), literal(index).into()));
            let value = Number::constant(u32::from(byte), stored).exact().expr;
            self.generated(|this| this.assign(cell, value));
            self.output.globals.extend(self.out.pop());
        }
        let at = Location::Object { base: self.variable(id), offset: literal(0) };
        let mut place = Place::safe(&ty, class, at);
        if self.shape(class).lifetime.may_change_literal {
            place.life = self.life_of_literals();
        }
        Ok(place)
    }

    /// The bytes between the quotes of a character or a string.
    fn quoted(&self, written: &str) -> Translated<Vec<u8>> {
        let written = bytes_of(written.strip_prefix("u8").unwrap_or(written));
        let [b'\'' | b'"', inside @ .., _] = &written[..] else {
            return Err(self.unsupported("a wide character"));
        };
        let (mut rest, mut bytes) = (inside, Vec::new());
        while let [first, tail @ ..] = rest {
            let unescaped = if *first == b'\\' { escape(tail) } else { Some((*first, tail)) };
            let (byte, tail) = unescaped.ok_or_else(|| self.unsupported("this escape sequence"))?;
            bytes.push(byte);
            rest = tail;
        }
        Ok(bytes)
    }
}

/// The byte that follows a backslash, and the text after it.
fn escape(text: &[u8]) -> Option<(u8, &[u8])> {
    let (radix, most, digits) = match text.split_first()? {
        (b'x', digits) => (16, usize::MAX, digits),
        (b'0'..=b'7', _) => (8, 3, text),
        (letter, rest) => {
            let index = br#"abefnrtv\'"?"#.iter().position(|known| known == letter)?;
            return Some((b"\x07\x08\x1b\x0c\n\r\t\x0b\\'\"?"[index], rest));
        }
    };
    let length =
        digits.iter().take(most).take_while(|&&digit| char::from(digit).is_digit(radix)).count();
    let value = u8::from_str_radix(std::str::from_utf8(&digits[..length]).ok()?, radix).ok()?;
    Some((value, &digits[length..]))
}

//! Integer, character and string constants.

use lang_c::ast::{self, IntegerBase, IntegerSize};

use super::{IntType, Node, Number, Translated, Translator};
use crate::int::Int;

impl Translator<'_> {
    /// The value of a constant expression.
    pub(super) fn constant(&mut self, node: &Node<ast::Expression>) -> Translated<Int> {
        let (prelude, number) = self.apart(|this| this.number(node))?;
        let value = number.exact().as_constant().filter(|_| prelude.is_empty()).cloned();
        value.ok_or_else(|| {
            self.at(node, |this| {
                this.error("expected a constant, with no variable and no overflow in it")
            })
        })
    }

    pub(super) fn literal(&self, constant: &ast::Constant) -> Translated<Number> {
        match constant {
            ast::Constant::Integer(integer) => self.integer_literal(integer),
            ast::Constant::Float(_) => {
                Err(self.unsupported("floating point (a `float` or `double` constant)"))
            }
            ast::Constant::Character(written) => match self.quoted(written)?[..] {
                [byte] => Ok(Number::constant(i32::from(byte.cast_signed()), IntType::INT)),
                _ => Err(self.unsupported("a character constant of more than one byte")),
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

    /// The bytes between the quotes of a character or a string.
    pub(super) fn quoted(&self, written: &str) -> Translated<Vec<u8>> {
        let [b'\'' | b'"', inside @ .., _] = &super::bytes::bytes_of(written)[..] else {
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

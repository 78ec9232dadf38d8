//! The `scanf` family, `getchar` and `fgets`.
//!
//! An item of the standard input is one `input`, so a number is any number and not a row of digits.
//! The two values just below its range mean that the text does not match, and that it has ended.

use std::ops::RangeInclusive;

use lang_c::ast::{Expression, UnaryOperator};

use super::calls::Arguments;
use super::formats::{Conversion, Piece, is_blank, ranges};
use super::library::stream_name;
use super::numbers::{IntType, Number, compare, literal, sum};
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Location, Place, Value, Want};
use crate::expr::CompareOp::{Eq, Ge, Le, Lt};
use crate::int::Int;
use crate::syntax::build::{self, and, or};
use crate::syntax::tree::{Block, Expr, ExprKind, Role, Scan, ScanItem, StmtKind, Type};

const MISMATCH: i32 = -2;
const END: i32 = -1;

/// For `sscanf`: the string, and the variable for the position in it.
type Text = Option<(Value, Number)>;

/// Where an item goes.
enum Target {
    Nowhere,
    One(Box<Place>),
    Bytes(Value),
}

impl Translator<'_> {
    pub fn input_call(
        &mut self,
        name: &str,
        arguments: &Arguments,
        want: Want,
    ) -> Translated<Option<Value>> {
        let stream = match (name, arguments) {
            ("fscanf", [from, _, ..]) | ("getc" | "fgetc", [from]) | ("fgets", [_, _, from]) => {
                Some(from)
            }
            _ => None,
        };
        if stream.is_some_and(|stream| stream_name(stream) != "stdin") {
            return Err(self.unsupported("reading from anything but `stdin`"));
        }
        Ok(Some(match (name, arguments) {
            ("scanf", [format, rest @ ..]) | ("fscanf", [_, format, rest @ ..]) => {
                self.scan(None, format, rest, want)?
            }
            ("sscanf", [text, format, rest @ ..]) => {
                let mut text = self.value(text)?;
                self.save(&mut text);
                let at =
                    Number::of(self.temporary(Type::Int, Some(literal(0))), IntType::signed(64));
                self.scan(Some((text, at)), format, rest, want)?
            }
            ("getchar", []) | ("getc" | "fgetc", [_]) => {
                let byte =
                    self.read(ScanItem::Byte(ranges(|_| true)).into(), END.into(), 255.into());
                Value::Number(Number { ty: IntType::INT, ..byte })
            }
            ("fgets", [_, _, _]) => {
                let values = self.arguments(&arguments[..2])?;
                self.call_library_for("__read_line", values, want)?
            }
            _ => return Ok(None),
        }))
    }

    /// A temporary with an input that `run` takes from the outside.
    pub fn read(&mut self, scan: Scan, low: Int, high: Int) -> Number {
        let input = self.expr(build::input(literal(low.clone()), literal(high.clone())).kind);
        let role = Some(Role::Reads(scan).into());
        let expr =
            self.with(|this| &mut this.role, role, |it| it.temporary(Type::Int, Some(input)));
        Number { expr, ty: IntType::signed(128), low, high }
    }

    fn scan(
        &mut self,
        text: Text,
        format: &Node<Expression>,
        arguments: &Arguments,
        want: Want,
    ) -> Translated<Value> {
        let (mut items, mut before, mut arguments) = (Vec::new(), Vec::new(), arguments.iter());
        for piece in self.format(format)? {
            match piece {
                Piece::Text(bytes) => before = bytes,
                Piece::Conversion(it) => {
                    let missing = self.error("the format needs more arguments than are given");
                    let target = match it.has_star {
                        true => Target::Nowhere,
                        false => self.target(&it, arguments.next().ok_or(missing)?)?,
                    };
                    items.push((self.scan_of(&it, std::mem::take(&mut before))?, it, target));
                }
            }
        }
        arguments.try_for_each(|unused| self.effects(unused))?;
        let Some((last, ..)) = items.last_mut() else {
            if text.is_none() {
                let nothing = Scan { before, ..ScanItem::Byte(Vec::new()).into() };
                self.read(nothing, MISMATCH.into(), END.into());
            }
            return Ok(Value::int(0));
        };
        last.after = before;
        let mut counter =
            |is_needed: bool| is_needed.then(|| self.temporary(Type::Int, Some(literal(0))));
        let (matched, result, most) =
            (counter(items.len() > 1), counter(want == Want::Value), items.len());
        let mut assigned = 0;
        for (number, (scan, conversion, target)) in items.into_iter().enumerate() {
            let may_end = assigned == 0;
            assigned += usize::from(!matches!(target, Target::Nowhere));
            let ty = conversion.integer(self.long).map_or(IntType::unsigned(8), |(ty, _)| ty);
            let is_next =
                matched.clone().filter(|_| number > 0).map(|it| compare(it, Eq, literal(number)));
            let item = self.item_if(is_next, &text, scan.clone(), ty)?;
            let success = self.block(|this| {
                this.deliver(&text, &target, &item, &scan.item, &conversion)?;
                for (counter, count) in [(&matched, number + 1), (&result, assigned)] {
                    counter.iter().for_each(|counter| this.assign(counter.clone(), literal(count)));
                }
                Ok(())
            })?;
            let mut failure = self.block(|this| this.leave_as_it_is(&target))?;
            if let Some(result) = result.clone().filter(|_| may_end) {
                let has_ended = compare(item.expr.clone(), Eq, literal(ty.min() + Int::from(END)));
                let then = vec![self.stmt(StmtKind::Assign {
                    target: result,
                    op: None,
                    value: literal(END),
                })];
                failure.push(self.stmt(StmtKind::If {
                    test: has_ended,
                    then,
                    otherwise: Block::new(),
                }));
            }
            self.emit_if(compare(item.expr, Ge, literal(ty.min())), success, failure);
        }
        let count = |expr| Number { expr, ty: IntType::INT, low: END.into(), high: most.into() };
        Ok(result.map_or(Value::Void, |result| Value::Number(count(result))))
    }

    fn scan_of(&self, it: &Conversion, mut before: Vec<u8>) -> Translated<Scan> {
        let item = match (it.integer(self.long), it.letter) {
            (Some((_, radix)), letter) => ScanItem::Number {
                radix: if letter == b'i' { 0 } else { radix },
                width: it.width.unwrap_or(i32::MAX as u32),
            },
            (_, b'c') if it.size.is_empty() => ScanItem::Byte(ranges(|_| true)),
            (_, b's') if it.size.is_empty() => ScanItem::Byte(ranges(|byte| !is_blank(byte))),
            (_, b'[') if it.size.is_empty() => ScanItem::Byte(it.set.clone()),
            _ => return Err(self.unsupported(&it.description())),
        };
        before.extend((!matches!(it.letter, b'c' | b'[')).then_some(b' '));
        Ok(Scan { before, ..item.into() })
    }

    /// The address in `&x` is not really taken, so that `x` stays a plain variable.
    fn target(&mut self, conversion: &Conversion, node: &Node<Expression>) -> Translated<Target> {
        let integer = conversion.integer(self.long).map(|(ty, _)| ty);
        let is_one_byte = conversion.letter == b'c' && conversion.width.unwrap_or(1) == 1;
        let Some(ty) = integer.or(is_one_byte.then_some(IntType::CHAR)) else {
            self.scan_of(conversion, Vec::new())?;
            let mut to = self.value(node)?;
            self.save(&mut to);
            return Ok(Target::Bytes(to));
        };
        let place = match &node.node {
            Expression::UnaryOperator(it) if it.node.operator.node == UnaryOperator::Address => {
                self.place(&it.node.operand)?
            }
            _ => self.at(node, |this| {
                this.value(node).and_then(|it| this.element(it, Value::int(0), true))
            })?,
        };
        match place.ty {
            CType::Int(own) if own.bits == ty.bits => Ok(Target::One(self.fixed(place).into())),
            _ => Err(self.unsupported("a conversion whose target is of another size")),
        }
    }

    /// The next item, or a mismatch if `test` is false.
    fn item_if(
        &mut self,
        test: Option<Expr>,
        text: &Text,
        scan: Scan,
        ty: IntType,
    ) -> Translated<Number> {
        let Some(test) = test else { return self.item(text, scan, ty) };
        let expr = self.temporary(Type::Int, Some(literal(ty.min() + Int::from(MISMATCH))));
        let (mut then, item) = self.apart(|this| this.item(text, scan, ty))?;
        then.push(self.stmt(StmtKind::Assign { target: expr.clone(), op: None, value: item.expr }));
        self.emit_if(test, then, Block::new());
        Ok(Number { expr, ..item })
    }

    fn item(&mut self, text: &Text, scan: Scan, ty: IntType) -> Translated<Number> {
        let is_further = matches!(scan.item, ScanItem::NextByte(_));
        let low = ty.min() + Int::from(if is_further { END } else { MISMATCH });
        let Some((text, at)) = text else {
            let item = self.read(scan.clone(), low, ty.max());
            if let ScanItem::Byte(set) | ScanItem::NextByte(set) = &scan.item {
                let is_failure = compare(item.expr.clone(), Lt, literal(0));
                self.emit(StmtKind::Assume(or(is_failure, is_among(&item.expr, set))));
            }
            return Ok(item);
        };
        let call = |this: &mut Self, function: &str, rest: Vec<Value>| {
            let arguments = [vec![text.clone(), Value::Number(at.clone())], rest].concat();
            let result = this.call_library(function, arguments)?;
            this.integer(result)
        };
        if !scan.before.is_empty() {
            let expected = self.string_object(scan.before).and_then(|it| self.load(it))?;
            let after = call(self, "__scan_text", vec![expected])?;
            self.assign(at.expr.clone(), after.expr);
        }
        let (item, is_read, success, failure) = match scan.item {
            ScanItem::Number { radix, width } => {
                let end = call(self, "__number_end", vec![Value::int(radix), Value::int(width)])?;
                let end = Number { expr: self.temporary(Type::Int, Some(end.expr)), ..end };
                let item =
                    self.temporary(Type::Int, Some(sum(end.expr.clone(), literal(ty.min()))));
                let success = self.block(|this| {
                    let function = if ty.signed { "__signed_value" } else { "__unsigned_value" };
                    let value =
                        call(this, function, vec![Value::Number(end.clone()), Value::int(radix)])?;
                    this.assign(item.clone(), value.cast(ty).exact().expr);
                    this.assign(at.expr.clone(), end.expr.clone());
                    Ok(())
                })?;
                (item, compare(end.expr, Ge, literal(0)), success, Block::new())
            }
            ScanItem::Byte(set) | ScanItem::NextByte(set) => {
                let byte = call(self, "__byte_at", Vec::new())?;
                let item = self.temporary(Type::Int, Some(byte.expr));
                let assign = |target: &Expr, value| {
                    vec![self.stmt(StmtKind::Assign { target: target.clone(), op: None, value })]
                };
                let (test, then) =
                    (compare(item.clone(), Ge, literal(0)), assign(&item, literal(low.clone())));
                let failure = vec![self.stmt(StmtKind::If { test, then, otherwise: Block::new() })];
                let success = assign(&at.expr, sum(at.expr.clone(), literal(1)));
                (item.clone(), is_among(&item, &set), success, failure)
            }
            _ => return Err(self.error("a string has no such item")),
        };
        self.emit_if(is_read, success, failure);
        Ok(Number { expr: item, ty: IntType::signed(128), low, high: ty.max() })
    }

    /// Stores an item that was read; of a word, the first byte and then the others.
    fn deliver(
        &mut self,
        text: &Text,
        target: &Target,
        item: &Number,
        kind: &ScanItem,
        conversion: &Conversion,
    ) -> Translated {
        let least = item.low.clone() - Int::from(MISMATCH);
        let value = Value::Number(Number { low: least, ..item.clone() });
        let (ScanItem::Byte(set), false) = (kind, matches!(target, Target::One(_))) else {
            let Target::One(place) = target else { return Ok(()) };
            return self.store((**place).clone(), value, Want::Effects).map(drop);
        };
        let count = Number::of(self.temporary(Type::Int, Some(literal(0))), IntType::signed(64));
        let store = |this: &mut Self, value| {
            let Target::Bytes(to) = target else { return Ok(()) };
            let cell = this.element(to.clone(), Value::Number(count.clone()), true)?;
            if !matches!(cell.ty, CType::Int(IntType { bits: 8, .. })) {
                return Err(this.unsupported("a conversion whose target is of another size"));
            }
            this.store(cell, value, Want::Effects).map(drop)
        };
        let body = self.block(|this| {
            store(this, value)?;
            this.assign(count.expr.clone(), sum(count.expr.clone(), literal(1)));
            let width = conversion.width.or((conversion.letter == b'c').then_some(1));
            if let Some(width) = width {
                let is_full = compare(count.expr.clone(), Ge, literal(width));
                this.emit_if(is_full, vec![this.stmt(StmtKind::Break)], Block::new());
            }
            let next =
                this.item(text, ScanItem::NextByte(set.clone()).into(), IntType::unsigned(8))?;
            this.assign(item.expr.clone(), next.expr);
            Ok(())
        })?;
        self.emit(StmtKind::While { test: compare(item.expr.clone(), Ge, literal(0)), body });
        if conversion.letter == b'c' { Ok(()) } else { store(self, Value::int(0)) }
    }

    /// A variable that a failed `scanf` leaves unassigned holds some value of its type.
    fn leave_as_it_is(&mut self, target: &Target) -> Translated {
        if let Target::One(place) = target
            && let Place { ty: CType::Int(ty), at: Location::Parts(parts), .. } = &**place
            && place.is_variable()
        {
            self.generated(|this| this.emit(StmtKind::Assume(ty.contains(&parts[0]))));
        }
        Ok(())
    }
}

fn is_among(byte: &Expr, set: &[RangeInclusive<u8>]) -> Expr {
    let side = |op, end: &u8| compare(byte.clone(), op, literal(u32::from(*end)));
    let tests = set.iter().map(|range| and(side(Ge, range.start()), side(Le, range.end())));
    tests.reduce(or).unwrap_or_else(|| ExprKind::Bool(false).into())
}

//! The `printf` family, `puts` and `putchar`.
//!
//! Text and plain integers become one statement each, with a role that says what `run` should
//! write. Everything else, and all that goes into a buffer or is counted, is left to the library.

use lang_c::ast::Expression;

use super::calls::Arguments;
use super::formats::{Conversion, Piece, Precision, pieces};
use super::library::stream_name;
use super::numbers::{IntType, Number, literal};
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Value, Want, acts};
use crate::syntax::tree::{Role, StmtKind, Stream, Type, Written};

/// A wider number is written byte by byte, so that the limits of a run apply to its blanks.
const WIDEST_PLAIN: u32 = 100;

/// Where the text goes.
enum Sink<'n> {
    Stream(Stream),
    /// With its size, if that is given.
    Buffer(&'n Node<Expression>, Option<&'n Node<Expression>>),
}

/// The first three arguments of the library's `__put` functions.
struct Writer {
    to: Value,
    room: Value,
    /// The count of bytes so far; a variable if anything depends on it.
    at: Number,
    stream: Option<Stream>,
}

impl Translator<'_> {
    pub fn output_call(
        &mut self,
        name: &str,
        arguments: &Arguments,
        want: Want,
    ) -> Translated<Option<Value>> {
        let only = |letter| Piece::Conversion(Conversion { letter, ..Conversion::default() });
        let (sink, pieces, rest) = match (name, arguments) {
            ("printf", [format, rest @ ..]) => {
                (Sink::Stream(Stream::Output), self.format(format)?, rest)
            }
            ("fprintf", [to, format, rest @ ..]) => {
                (Sink::Stream(self.stream(to)?), self.format(format)?, rest)
            }
            ("sprintf", [to, format, rest @ ..]) => {
                (Sink::Buffer(to, None), self.format(format)?, rest)
            }
            ("snprintf", [to, size, format, rest @ ..]) => {
                (Sink::Buffer(to, Some(size)), self.format(format)?, rest)
            }
            ("puts", [_]) => (
                Sink::Stream(Stream::Output),
                vec![only(b's'), Piece::Text(vec![b'\n'])],
                arguments,
            ),
            ("fputs", [_, to]) => {
                (Sink::Stream(self.stream(to)?), vec![only(b's')], &arguments[..1])
            }
            ("putchar", [byte]) => return self.put_byte(Stream::Output, byte).map(Some),
            ("putc" | "fputc", [byte, to]) => {
                return self.put_byte(self.stream(to)?, byte).map(Some);
            }
            ("fflush", [to]) => return self.stream(to).and(Ok(Some(Value::int(0)))),
            _ => return Ok(None),
        };
        self.print(sink, pieces, rest, want).map(Some)
    }

    fn stream(&self, node: &Node<Expression>) -> Translated<Stream> {
        match stream_name(node) {
            "stdout" => Ok(Stream::Output),
            "stderr" => Ok(Stream::Errors),
            _ => Err(self.unsupported("writing to anything but `stdout` and `stderr`")),
        }
    }

    pub fn format(&mut self, node: &Node<Expression>) -> Translated<Vec<Piece>> {
        let Expression::StringLiteral(parts) = &node.node else {
            return Err(self.unsupported("a format that is not a string literal"));
        };
        pieces(&self.string(&parts.node)?).ok_or_else(|| self.error("this format ends too soon"))
    }

    fn put_byte(&mut self, stream: Stream, byte: &Node<Expression>) -> Translated<Value> {
        let byte = self.value(byte)?;
        self.write_byte(stream, byte).map(|byte| Value::Number(byte.cast(IntType::INT)))
    }

    pub fn write_byte(&mut self, stream: Stream, byte: Value) -> Translated<Number> {
        let mut byte = self.integer(byte)?.cast(IntType::unsigned(8)).exact();
        let role = Some(Role::Writes(stream, Written::Byte).into());
        byte.expr =
            self.with(|this| &mut this.role, role, |it| it.temporary(Type::Int, Some(byte.expr)));
        Ok(byte)
    }

    fn print(
        &mut self,
        sink: Sink,
        mut pieces: Vec<Piece>,
        arguments: &Arguments,
        want: Want,
    ) -> Translated<Value> {
        let mut nodes = match sink {
            Sink::Buffer(to, size) => Vec::from_iter([to].into_iter().chain(size)),
            Sink::Stream(_) => Vec::new(),
        };
        nodes.extend(self.without_literals(&mut pieces, arguments)?);
        let mut values = self.unsequenced(nodes.len(), |this, index| this.value(nodes[index]))?;
        // All are evaluated before anything is written, which may itself change them.
        let has_calls = values.iter().flat_map(Value::pending).any(acts);
        for value in &mut values {
            match has_calls || matches!(sink, Sink::Buffer(..)) {
                true => self.save(value),
                false => self.evaluate(value),
            }
        }
        let (mut values, wide) = (values.into_iter(), IntType::signed(64));
        let (to, room, stream) = match sink {
            Sink::Stream(it) => {
                (None, Some(Value::int(if it == Stream::Output { -1 } else { -2 })), Some(it))
            }
            Sink::Buffer(_, size) => (values.next(), size.and_then(|_| values.next()), None),
        };
        let room = room.unwrap_or(Value::Number(Number::constant(wide.max(), wide)));
        let mut at = Number::constant(0, wide);
        if stream.is_none() || want == Want::Value {
            at = Number::of(self.temporary(Type::Int, Some(literal(0))), wide);
        }
        let writer = Writer { to: to.unwrap_or(Value::int(0)), room, at, stream };
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.put_text(&writer, text)?,
                Piece::Conversion(it) => self.put_conversion(&writer, &it, &mut values)?,
            }
        }
        if stream.is_none() {
            let arguments = vec![writer.to, writer.room, Value::Number(writer.at.clone())];
            self.call_library_for("__put_end", arguments, Want::Effects)?;
        }
        Ok(Value::Number(Number { ty: IntType::INT, ..writer.at }.clamped()))
    }

    /// Moves each literal that a plain `%s` prints into the format, and gives the other arguments.
    fn without_literals<'n>(
        &mut self,
        pieces: &mut [Piece],
        arguments: &'n Arguments,
    ) -> Translated<Vec<&'n Node<Expression>>> {
        let (mut rest, mut kept) = (arguments.iter(), Vec::new());
        for piece in pieces {
            let Piece::Conversion(it) = piece else { continue };
            let stars = usize::from(it.has_star)
                + usize::from(matches!(it.precision, Some(Precision::Argument)));
            kept.extend(rest.by_ref().take(stars));
            match rest.next() {
                Some(Node { node: Expression::StringLiteral(parts), .. })
                    if it.letter == b's' && is_plain(it) =>
                {
                    let text = self.string(&parts.node)?.into_iter();
                    *piece = Piece::Text(text.take_while(|&byte| byte != 0).collect());
                }
                Some(other) => kept.push(other),
                None => return Err(self.error("the format needs more arguments than are given")),
            }
        }
        Ok(kept.into_iter().chain(rest).collect())
    }

    /// Calls a `__put` function, each of which gives the new count.
    fn put(&mut self, writer: &Writer, function: &str, rest: Vec<Value>) -> Translated {
        let Writer { to, room, at, .. } = writer;
        let arguments = [vec![to.clone(), room.clone(), Value::Number(at.clone())], rest].concat();
        if writer.uncounted().is_some() {
            return self.call_library_for(function, arguments, Want::Effects).map(drop);
        }
        let count = self.call_library(function, arguments)?;
        self.assign(at.expr.clone(), self.integer(count)?.expr);
        Ok(())
    }

    fn put_text(&mut self, writer: &Writer, text: Vec<u8>) -> Translated {
        if let Some(stream) = writer.uncounted() {
            self.emit_as(Role::Writes(stream, Written::Text(text)), StmtKind::Skip);
            return Ok(());
        }
        let text = self.string_object(text).and_then(|text| self.load(text))?;
        self.put(writer, "__put_string", vec![text])
    }

    fn put_conversion(
        &mut self,
        writer: &Writer,
        it: &Conversion,
        values: &mut impl Iterator<Item = Value>,
    ) -> Translated {
        let mut next = || values.next().unwrap_or(Value::Void);
        let width = if it.has_star { next() } else { Value::int(it.width.unwrap_or(0)) };
        let precision = match it.precision {
            Some(Precision::Argument) => next(),
            Some(Precision::Given(count)) => Value::int(count),
            None => Value::int(-1),
        };
        let (value, has) = (next(), |flag: u8| it.flags.contains(&flag));
        let is_left = Value::int(has(b'-'));
        match (it.integer(self.long), it.letter, writer.uncounted()) {
            (Some((ty, radix)), _, stream) => {
                let number = self.converted(value, &CType::Int(ty))?;
                let number = self.integer(number)?.exact();
                let is_padded_decimal = radix == 10
                    && it.width.is_none_or(|width| width <= WIDEST_PLAIN)
                    && it.flags.iter().all(|&flag| flag == b'-')
                    && !it.has_star
                    && it.precision.is_none();
                let is_written = stream.is_some() && is_padded_decimal;
                let columns = it.width.unwrap_or(0) as i32 * if has(b'-') { -1 } else { 1 };
                if let Some(stream) = writer.stream {
                    let written =
                        if is_written { Written::Decimal(columns) } else { Written::Nothing };
                    self.emit_as(
                        Role::Writes(stream, written),
                        StmtKind::Print(number.expr.clone()),
                    );
                }
                if is_written {
                    return Ok(());
                }
                let sign = [b'+', b' '].into_iter().find(|&flag| ty.signed && has(flag));
                let style = [
                    Value::int(ty.signed),
                    Value::int(u32::from(it.letter)),
                    Value::int(sign.map_or(0, u32::from)),
                    Value::int(has(b'#')),
                    Value::int(has(b'0')),
                ];
                self.put(
                    writer,
                    "__put_number",
                    [&[Value::Number(number), width, precision, is_left][..], &style].concat(),
                )
            }
            (_, b'c' | b's', _) if !it.size.is_empty() => Err(self.unsupported("a wide character")),
            (_, b'c', Some(stream)) if is_plain(it) => self.write_byte(stream, value).map(drop),
            (_, b'c', _) => self.put(writer, "__put_character", vec![value, width, is_left]),
            (_, b's', Some(Stream::Output)) if is_plain(it) => {
                self.call_library_for("__write_string", vec![value], Want::Effects).map(drop)
            }
            (_, b's', _) if is_plain(it) => self.put(writer, "__put_string", vec![value]),
            (_, b's', _) => {
                self.put(writer, "__put_padded", vec![value, width, precision, is_left])
            }
            // An object has no address here that could be shown.
            (_, b'p', Some(_)) => self.put_text(writer, b"(pointer)".into()),
            _ => Err(self.unsupported(&it.description())),
        }
    }
}

impl Writer {
    /// The stream, if nothing depends on how much is written to it.
    fn uncounted(&self) -> Option<Stream> {
        self.stream.filter(|_| self.at.as_constant().is_some())
    }
}

fn is_plain(it: &Conversion) -> bool {
    it.width.is_none() && it.precision.is_none() && !it.has_star
}

//! The standard input, the command line and the output of one run of a C program.
//!
//! The machine knows only integers. The roles of the statements say which text each choice is read
//! from, and which text each printed value stands for.

use std::collections::VecDeque;
use std::io::BufRead;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::formats::is_blank;
use crate::int::Int;
use crate::syntax::tree::{Role, Scan, ScanItem, StmtKind, Stream, Written};
use crate::syntax::{PointId, Program, walk};

const MISMATCH: i32 = -2;
const END: i32 = -1;

pub struct Console<R> {
    /// Of the statements that read or write, each with whether it is a `print`.
    roles: FxHashMap<PointId, (Arc<Role>, bool)>,
    input: R,
    /// The end of the last `scanf`'s format, which is matched when more is read.
    unmatched: Vec<u8>,
    /// The count of the arguments, and then the length and the bytes of each.
    command_line: VecDeque<usize>,
}

/// What a run wrote.
#[derive(Default)]
pub struct Printed {
    /// The integers among the arguments of `printf`.
    pub integers: Vec<Int>,
    pub text: Vec<u8>,
    pub errors: Vec<u8>,
}

impl<R: BufRead> Console<R> {
    /// `None` if the program has no statement that reads or writes text.
    pub fn new(program: &Program, input: R, arguments: &[String]) -> Option<Console<R>> {
        let mut roles = FxHashMap::default();
        walk::statements(&program.tree, &mut |statement| {
            if let (Some(point), Some(role)) = (statement.point, &statement.role)
                && matches!(**role, Role::Reads(_) | Role::Writes(..))
            {
                roles.insert(point, (role.clone(), matches!(statement.kind, StmtKind::Print(_))));
            }
        });
        let words = arguments
            .iter()
            .flat_map(|it| [it.len()].into_iter().chain(it.bytes().map(usize::from)));
        let command_line = [arguments.len()].into_iter().chain(words).collect();
        (!roles.is_empty()).then_some(Console { roles, input, unmatched: Vec::new(), command_line })
    }

    /// Whether the program looks at its command line.
    pub fn reads_arguments(&self) -> bool {
        let is_count =
            |role: &Role| matches!(role, Role::Reads(scan) if scan.item == ScanItem::ArgumentCount);
        self.roles.values().any(|(role, _)| is_count(role))
    }

    /// The answer to the `input(low, high)` at `point`, if that stands for something from outside.
    pub fn answer(&mut self, point: PointId, low: &Int, high: &Int) -> Option<Int> {
        let role = self.roles.get(&point)?.0.clone();
        let Role::Reads(Scan { before, item, after }) = &*role else { return None };
        let value = match item {
            ScanItem::ArgumentCount | ScanItem::ArgumentLength | ScanItem::ArgumentByte => {
                return self
                    .command_line
                    .pop_front()
                    .map(Int::from)
                    .filter(|it| low <= it && it <= high);
            }
            ScanItem::NextByte(set) => {
                let byte = self.take_if(|byte| set.iter().any(|range| range.contains(&byte)));
                return Some(byte.map_or(END, i32::from).into());
            }
            ScanItem::Byte(set) => self
                .after_text(before)
                .and_then(|()| {
                    self.take_if(|byte| set.iter().any(|it| it.contains(&byte)))
                        .map(|it| u32::from(it).into())
                })
                .map_err(Int::from),
            &ScanItem::Number { radix, width } => {
                let least = low - Int::from(MISMATCH);
                let number = self.after_text(before).and_then(|()| self.number(radix, width));
                number
                    .map(|it| wrapped(it, &least, high))
                    .map_err(|failure| least + Int::from(failure))
            }
        };
        if value.is_ok() {
            self.unmatched.clone_from(after);
        }
        Some(value.unwrap_or_else(|failure| failure))
    }

    fn peek(&mut self) -> Option<u8> {
        self.input.fill_buf().ok()?.first().copied()
    }

    /// The next byte if it passes `test`, and otherwise why not.
    fn take_if(&mut self, test: impl Fn(u8) -> bool) -> Result<u8, i32> {
        let byte = Some(self.peek().ok_or(END)?).filter(|&byte| test(byte)).ok_or(MISMATCH)?;
        self.input.consume(1);
        Ok(byte)
    }

    fn after_text(&mut self, text: &[u8]) -> Result<(), i32> {
        // That format's result was settled before its end, so a mismatch there only stops it.
        let unmatched = std::mem::take(&mut self.unmatched);
        self.pass(&unmatched).ok();
        self.pass(text)
    }

    /// Reads past `text`, in which a blank stands for any number of blanks.
    fn pass(&mut self, text: &[u8]) -> Result<(), i32> {
        for &expected in text {
            if is_blank(expected) {
                while self.take_if(is_blank).is_ok() {}
            } else {
                self.take_if(|byte| byte == expected)?;
            }
        }
        Ok(())
    }

    fn number(&mut self, mut radix: u32, mut width: u32) -> Result<Int, i32> {
        self.peek().ok_or(END)?;
        let mut take = |test: &dyn Fn(u8) -> bool| {
            width = width.checked_sub(1)?;
            self.take_if(test).inspect_err(|_| width += 1).ok()
        };
        let is_negative = take(&|byte| b"+-".contains(&byte)) == Some(b'-');
        let mut value = None;
        if matches!(radix, 0 | 16) && take(&|byte| byte == b'0').is_some() {
            let is_hexadecimal = take(&|byte| b"xX".contains(&byte)).is_some() || radix == 16;
            (value, radix) = (Some(Int::ZERO), if is_hexadecimal { 16 } else { 8 });
        }
        let radix = if radix == 0 { 10 } else { radix };
        while let Some(byte) = take(&|byte| char::from(byte).is_digit(radix)) {
            let digit = char::from(byte).to_digit(radix).unwrap_or_default();
            let longer = value.unwrap_or_default() * Int::from(radix) + Int::from(digit);
            value = Some(longer.min(Int::power_of_two(64)));
        }
        let value = value.ok_or(MISMATCH)?;
        Ok(if is_negative { -value } else { value })
    }

    /// The text of a run of [`Cfg::lower_with_text`](crate::cfg::Cfg::lower_with_text).
    pub fn printed(&self, output: &[Int]) -> Printed {
        let mut printed = Printed::default();
        for [point, value] in output.as_chunks().0 {
            let point = point.to_i64().map(|point| PointId::new(point as u32));
            let Some((role, is_print)) = point.and_then(|it| self.roles.get(&it)) else { continue };
            let Role::Writes(stream, written) = &**role else { continue };
            let to =
                if *stream == Stream::Output { &mut printed.text } else { &mut printed.errors };
            match *written {
                Written::Text(ref text) => to.extend(text),
                Written::Byte => to.extend(value.to_i64().map(|byte| byte as u8)),
                Written::Decimal(width) => {
                    let (digits, columns) = (value.to_string(), width.unsigned_abs() as usize);
                    let blanks = " ".repeat(columns.saturating_sub(digits.len()));
                    to.extend(if width < 0 { digits + &blanks } else { blanks + &digits }.bytes());
                }
                Written::Nothing => {}
            }
            printed.integers.extend(is_print.then(|| value.clone()));
        }
        printed
    }
}

/// As glibc does on 64 bits: a number is first limited to those, and then wrapped into its type.
fn wrapped(value: Int, least: &Int, most: &Int) -> Int {
    let limit = Int::power_of_two(if least.is_negative() { 63 } else { 64 });
    let value = match least.is_negative() {
        false if value.abs() >= limit => limit - Int::ONE,
        _ => value.clamp(-&limit, limit - Int::ONE),
    };
    (value - least).modulo(&(most - least + Int::ONE)) + least
}

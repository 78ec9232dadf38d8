//! States as short strings of bytes, equal exactly when the states are equal up to the renaming of
//! objects and up to garbage.
//!
//! Objects are numbered in the order in which a walk from the variables first meets them, which is
//! the heap canonicalisation of explicit-state model checkers (Iosif, 2001).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::cfg::{CallId, Cfg, NodeId, SiteId};
use crate::expr::Var;
use crate::int::Int;
use crate::state::{Cell, Frame, Heap, Object, ObjectId, Origin, Slot, State, Value};
use crate::syntax::{FieldId, PointId};

// The first byte of a slot or a value. Each byte from `TINY` on is a small integer by itself.
const DISCARDED: u8 = 0;
const BOXED: u8 = 1;
const ANY: u8 = 2;
const NULL: u8 = 3;
const REFERENCE: u8 = 4;
const POSITIVE: u8 = 5;
const NEGATIVE: u8 = 6;
const BIG: u8 = 7;
const TINY: u8 = 8;
const ZERO: i64 = 40;

// The first byte of an object.
const VARIABLE: u8 = 0;
const RECORD: u8 = 1;
const ARRAY: u8 = 2;

/// What the codes of one collection have in common.
#[derive(Clone, Debug, Default)]
pub struct Dictionary {
    /// Whether a cell's code has the point that last assigned it.
    pub definitions: bool,
    /// The integers past a machine word; a code has their index.
    big: IndexSet<Int, FxBuildHasher>,
    pub big_bytes: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Encoder {
    pub dictionary: Dictionary,
    /// The code of the last state.
    pub code: Vec<u8>,
    /// The bytes of its frames and objects once decoded, roughly: the measure of work on it.
    pub decoded_bytes: usize,
    objects: IndexSet<ObjectId, FxBuildHasher>,
}

impl Encoder {
    pub fn encode(&mut self, state: &State) {
        self.code.clear();
        self.number(state.node.index() as u64);
        state.globals.iter().for_each(|slot| self.slot(slot));
        let frames: SmallVec<[&Frame; 8]> = state.frames().collect();
        for frame in frames.iter().rev() {
            if let Some(call) = frame.call {
                self.optional(Some(call.index()));
            }
            frame.slots.iter().for_each(|slot| self.slot(slot));
        }
        self.optional(None);
        self.decoded_bytes = 32 * state.stack.depth();
        let mut written = 0;
        while let Some(&id) = self.objects.get_index(written) {
            self.object(state.heap.get(id));
            written += 1;
        }
        if written > 0 {
            self.objects.clear();
        }
    }

    fn object(&mut self, object: &Object) {
        self.decoded_bytes += 64;
        match object {
            Object::Variable { var, cell } => {
                self.code.push(VARIABLE);
                self.number(var.index() as u64);
                self.cell(cell);
            }
            Object::Record { origin, fields } => {
                self.header(RECORD, origin, fields.len());
                for (field, value) in fields {
                    self.number(field.index() as u64);
                    self.value(value);
                }
            }
            Object::Array { origin, length, elements } => {
                self.header(ARRAY, origin, elements.len());
                self.integer(length);
                for (index, value) in elements.iter() {
                    self.integer(index);
                    self.integer(value);
                }
            }
        }
    }

    fn header(&mut self, kind: u8, origin: &Origin, cells: usize) {
        self.decoded_bytes += 16 * cells;
        self.code.push(kind);
        self.number(origin.site.index() as u64);
        self.optional(origin.call.map(CallId::index));
        origin.path.iter().for_each(|call| self.optional(Some(call.index())));
        self.optional(None);
        self.number(cells as u64);
    }

    #[inline]
    fn slot(&mut self, slot: &Slot) {
        match slot {
            Slot::Held(cell) => self.cell(cell),
            Slot::Boxed(object) => self.address(BOXED, *object),
            Slot::Discarded => self.code.push(DISCARDED),
        }
    }

    #[inline]
    fn cell(&mut self, cell: &Cell) {
        self.value(&cell.value);
        if self.dictionary.definitions {
            self.optional(cell.assigned.map(PointId::index));
        }
    }

    #[inline]
    fn value(&mut self, value: &Value) {
        match value {
            Value::Any => self.code.push(ANY),
            Value::Int(value) => self.integer(value),
            Value::Null => self.code.push(NULL),
            Value::Reference(object) => self.address(REFERENCE, *object),
        }
    }

    fn address(&mut self, tag: u8, object: ObjectId) {
        let (renamed, _) = self.objects.insert_full(object);
        self.code.push(tag);
        self.number(renamed as u64);
    }

    #[inline]
    fn integer(&mut self, value: &Int) {
        let (tag, number) = match value.to_i64() {
            Some(word) if (i64::from(TINY) - ZERO..256 - ZERO).contains(&word) => {
                return self.code.push((word + ZERO) as u8);
            }
            Some(word) => (if word < 0 { NEGATIVE } else { POSITIVE }, word.unsigned_abs()),
            None => (BIG, self.dictionary.intern(value)),
        };
        self.code.push(tag);
        self.number(number);
    }

    fn optional(&mut self, index: Option<usize>) {
        self.number(index.map_or(0, |index| index as u64 + 1));
    }

    /// Seven bits to a byte, lowest first.
    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.code.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.code.push(number as u8);
    }
}

impl Dictionary {
    #[cold]
    fn intern(&mut self, value: &Int) -> u64 {
        let (index, is_new) = self.big.insert_full(value.clone());
        self.big_bytes += if is_new { crate::concrete::sizes::bytes_of(value) } else { 0 };
        index as u64
    }
}

/// Decodes into an existing state. Neighbouring states often have one heap, so it keeps the last.
#[derive(Default)]
pub struct Decoder {
    heap_code: Vec<u8>,
    heap: Heap,
}

impl Decoder {
    pub fn decode(&mut self, cfg: &Cfg, dictionary: &Dictionary, code: &[u8], state: &mut State) {
        let mut input = Input { dictionary, code, position: 0 };
        state.node = NodeId::new(input.index());
        input.slots(&mut state.globals);
        while state.stack.pop().is_some() {}
        input.slots(&mut state.stack.top.slots);
        while let Some(call) = input.optional() {
            let mut frame = Frame::called(cfg, &state.stack.top, CallId::new(call));
            input.slots(&mut frame.slots);
            state.stack.push(frame);
        }
        let heap_code = &code[input.position..];
        if heap_code.is_empty() && state.heap.is_empty() {
            return;
        }
        if self.heap_code != heap_code {
            heap_code.clone_into(&mut self.heap_code);
            self.heap = Heap::default();
            while input.position < code.len() {
                self.heap.allocate(input.object());
            }
        }
        state.heap = self.heap.clone();
    }
}

struct Input<'a> {
    dictionary: &'a Dictionary,
    code: &'a [u8],
    position: usize,
}

impl Input<'_> {
    fn object(&mut self) -> Object {
        let kind = self.byte();
        if kind == VARIABLE {
            let (var, tag) = (Var::new(self.index()), self.byte());
            return Object::Variable { var, cell: self.cell(tag) };
        }
        let (site, call) = (SiteId::new(self.index()), self.optional().map(CallId::new));
        let path = std::iter::from_fn(|| self.optional().map(CallId::new)).collect();
        let (origin, cells) = (Origin { site, call, path }, 0..self.number());
        if kind == RECORD {
            let field = |_| {
                let (field, tag) = (FieldId::new(self.index()), self.byte());
                (field, self.value(tag))
            };
            return Object::Record { origin, fields: cells.map(field).collect() };
        }
        let length = self.next_integer();
        let elements = cells.map(|_| (self.next_integer(), self.next_integer())).collect();
        Object::Array { origin, length, elements }
    }

    #[inline]
    fn slots(&mut self, slots: &mut [Slot]) {
        for slot in slots {
            *slot = match self.byte() {
                DISCARDED => Slot::Discarded,
                BOXED => Slot::Boxed(ObjectId(self.number())),
                tag => Slot::Held(self.cell(tag)),
            };
        }
    }

    #[inline(always)]
    fn cell(&mut self, tag: u8) -> Cell {
        let value = self.value(tag);
        let assigned = if self.dictionary.definitions { self.optional() } else { None };
        Cell { value, assigned: assigned.map(PointId::new) }
    }

    #[inline(always)]
    fn value(&mut self, tag: u8) -> Value {
        match tag {
            ANY => Value::Any,
            NULL => Value::Null,
            REFERENCE => Value::Reference(ObjectId(self.number())),
            _ => Value::Int(self.integer(tag)),
        }
    }

    fn next_integer(&mut self) -> Int {
        let tag = self.byte();
        self.integer(tag)
    }

    #[inline(always)]
    fn integer(&mut self, tag: u8) -> Int {
        match tag {
            POSITIVE => Int::small(self.number().cast_signed()),
            NEGATIVE => Int::small(self.number().cast_signed().wrapping_neg()),
            BIG => self.dictionary.big[self.number() as usize].clone(),
            _ => Int::small(i64::from(tag) - ZERO),
        }
    }

    fn optional(&mut self) -> Option<u32> {
        self.index().checked_sub(1)
    }

    fn index(&mut self) -> u32 {
        self.number() as u32
    }

    #[inline]
    fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte();
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    #[inline(always)]
    fn byte(&mut self) -> u8 {
        self.position += 1;
        self.code[self.position - 1]
    }
}

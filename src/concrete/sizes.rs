//! Estimates of the bytes that a state takes on the host, for the limit on memory.

use crate::int::Int;
use crate::state::{Object, Slot, State, Value};

// What each part of a state takes on the host, with its share of the maps that hold it.
pub const OBJECT_BYTES: usize = 200;
pub const ENTRY_BYTES: usize = 80;
pub const FIRST_ELEMENT_BYTES: usize = 2_600;

/// The bytes that may be allocated before a state of `used` bytes is measured again.
pub fn allowance(used: usize, limit: usize) -> isize {
    let room = limit.saturating_sub(used).saturating_add(limit / 4);
    isize::try_from(used.max(1 << 18).min(room)).unwrap_or(isize::MAX)
}

/// The bytes that an integer takes beyond its cell.
pub fn bytes_of(value: &Int) -> usize {
    if value.to_i64().is_some() { 0 } else { 64 + value.bits() as usize / 8 }
}

pub fn frame_bytes(slots: usize) -> usize {
    128 + slots * size_of::<Slot>()
}

pub fn state_bytes(state: &State) -> usize {
    let value = |value: &Value| value.as_int().map_or(0, bytes_of);
    let object = |object: &Object| match object {
        Object::Variable { cell, .. } => value(&cell.value),
        Object::Record { fields, .. } => fields.iter().map(|(_, v)| 32 + value(v)).sum(),
        Object::Array { length, elements, .. } => {
            let entries = elements.iter().map(|(i, v)| ENTRY_BYTES + bytes_of(i) + bytes_of(v));
            let first = if elements.is_empty() { 0 } else { FIRST_ELEMENT_BYTES };
            bytes_of(length) + first + entries.sum::<usize>()
        }
    };
    let held = |slot: &Slot| if let Slot::Held(cell) = slot { value(&cell.value) } else { 0 };
    let frames: usize = state.frames().map(|frame| frame_bytes(frame.slots.len())).sum();
    let objects: usize = state.heap.objects().map(|(_, it)| OBJECT_BYTES + object(it)).sum();
    frames + objects + state.slots().map(held).sum::<usize>()
}

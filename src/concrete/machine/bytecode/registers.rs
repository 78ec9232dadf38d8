//! What a register holds: an integer that fits a machine word, or a tag for any other content.

use crate::state::{Cell, Slot, Value};

// The four smallest `i64` values are reserved as the tags.
/// A big integer, a reference or a boxed variable, whose slot is left as it is.
pub const OPAQUE: i64 = i64::MIN;
pub const DISCARDED: i64 = i64::MIN + 1;
const ANY: i64 = i64::MIN + 2;
const NULL: i64 = i64::MIN + 3;

/// The integer in a register, unless it holds a tag.
#[inline(always)]
pub fn word(register: i64) -> Option<i64> {
    (register > NULL).then_some(register)
}

pub fn register_of(value: &Value) -> i64 {
    match value {
        Value::Any => ANY,
        Value::Null => NULL,
        Value::Int(value) => value.to_i64().and_then(word).unwrap_or(OPAQUE),
        Value::Reference(_) => OPAQUE,
    }
}

/// Writes a register back to the slot that it came from.
pub fn store(slot: &mut Slot, register: i64) {
    let value = match register {
        OPAQUE => return,
        DISCARDED => return *slot = Slot::Discarded,
        ANY => Value::Any,
        NULL => Value::Null,
        word => Value::Int(word.into()),
    };
    *slot = Slot::Held(Cell { value, assigned: None });
}

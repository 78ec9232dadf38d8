//! Calls and returns, on the state's own stack and never the host's.

use super::{AccessKind, End, Machine, World};
use crate::cfg::CallId;
use crate::concrete::{Choice, Limit, sizes};
use crate::state::{Cell, Frame, Slot, Value};

impl<W: World> Machine<'_, W> {
    #[inline(never)]
    pub(super) fn call(&mut self, id: CallId) -> Result<(), End> {
        let call = self.cfg.call(id);
        let callee = self.cfg.routine(call.callee);
        self.reserve(sizes::frame_bytes(callee.frame.len()))?;
        let mut frame = Frame::called(self.cfg, &self.state.stack.top, id);
        for (slot, argument) in frame.slots.iter_mut().zip(&call.args) {
            let value = self.operand(argument)?;
            *slot = Slot::Held(Cell { value, assigned: self.assigning_point() });
        }
        if self.state.stack.depth() >= self.limits.stack {
            return Err(End::Limit(Limit::Stack));
        }
        self.state.stack.push(frame);
        callee.params.iter().for_each(|&param| self.report(AccessKind::Assign, param));
        self.state.node = callee.entry;
        self.world.arrive(callee.entry);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn leave(&mut self) -> Result<(), End> {
        let cfg = self.cfg;
        let call = cfg.call(self.state.stack.top.call.ok_or(End::Finished)?);
        let returned = cfg.routine(call.callee).result.and_then(|var| self.state.value(cfg, var));
        let received = match (call.result, returned) {
            (None, _) => None,
            (Some(var), Some(Value::Any) | None) => {
                Some((var, Value::Int(self.world.choose(Choice::Arbitrary(None))?)))
            }
            (Some(var), Some(value)) => Some((var, value.clone())),
        };
        self.state.stack.pop();
        self.state.node = call.node;
        if let Some((var, value)) = received {
            self.assign(var, value);
        }
        self.follow(&call.next);
        Ok(())
    }
}

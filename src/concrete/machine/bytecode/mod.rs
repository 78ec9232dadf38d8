//! Long stretches of a run that stay within machine words, several times faster.
//!
//! The variables move into registers, and the graph runs as three-address code. At anything else
//! (an overflow, a choice, memory, a failing check) the code gives up before it has any effect, the
//! registers move back, and the machine takes over at that action. So the bytecode decides
//! nothing: it only skips ahead to a state that the machine would have come to.

mod compile;
mod registers;

use super::evaluate::apply_to_words;
use super::{End, Machine, World};
use crate::cfg::CallId;
use crate::concrete::sizes;
use crate::expr::Var;
use crate::state::{Frame, Slot};
pub use compile::compile;
use compile::{CallSite, Code, Op, Register};
use registers::{DISCARDED, OPAQUE, register_of, store, word};

/// The registers that the calls of one stretch may put aside.
const MAX_SAVED: usize = 1 << 14;

/// One run of the bytecode, until it gives up or its fuel is spent.
struct Stretch<'a> {
    code: &'a Code,
    registers: &'a mut [i64],
    /// The calls that were made and have not returned, and what their callees' registers held.
    calls: Vec<CallId>,
    saved: Vec<i64>,
    max_calls: usize,
}

impl<W: World> Machine<'_, W> {
    /// Takes at most `fuel` steps from a point to a point, as far as `code` can, and counts them.
    /// Neither the world nor the cells hear of the assignments.
    pub fn run_bytecode(&mut self, code: &mut Code, fuel: u64, steps: &mut u64) -> Result<(), End> {
        let (cfg, mut registers) = (self.cfg, std::mem::take(&mut code.registers));
        let frame = &cfg.routine(self.state.stack.top.routine).frame;
        let vars: Vec<Var> = cfg.program.globals().chain(frame.iter().copied()).collect();
        for &var in &vars {
            registers[var.index()] = match self.state.slot(cfg, var) {
                Slot::Held(cell) => register_of(&cell.value),
                Slot::Boxed(_) => OPAQUE,
                Slot::Discarded => DISCARDED,
            };
        }
        let max_calls = self.limits.stack.saturating_sub(self.state.stack.depth());
        let (calls, saved) = (Vec::new(), Vec::new());
        let mut stretch = Stretch { code, registers: &mut registers, calls, saved, max_calls };
        let (stop, taken) = stretch.run(code.labels[self.state.node.index()], fuel);
        let frames = stretch.unwind();
        vars.iter().for_each(|&var| store(self.state.slot_mut(cfg, var), registers[var.index()]));
        code.registers = registers;

        let bytes = frames.iter().map(|(_, frame)| sizes::frame_bytes(frame.len())).sum();
        for (call, registers) in frames.into_iter().rev() {
            let mut frame = Frame::called(cfg, &self.state.stack.top, call);
            frame
                .slots
                .iter_mut()
                .zip(registers)
                .for_each(|(slot, register)| store(slot, register));
            self.state.stack.push(frame);
        }
        let (node, done) = code.origins[stop];
        (self.state.node, *steps) = (node, *steps + taken);
        self.world.arrive(node);
        if !code.instructions[stop].starts_step {
            self.step_after(done)?;
        }
        self.reserve(bytes)
    }
}

impl Stretch<'_> {
    /// Gives the instruction that it did not do, and the steps that it started.
    #[inline(never)]
    fn run(&mut self, mut here: usize, fuel: u64) -> (usize, u64) {
        let (instructions, mut taken) = (&self.code.instructions[..], 0);
        loop {
            let instruction = &instructions[here];
            let started = taken + u64::from(instruction.starts_step);
            if started > fuel {
                return (here, taken);
            }
            let Some(next) = self.execute(&instruction.op, here + 1) else { return (here, taken) };
            (here, taken) = (next, started);
        }
    }

    /// Gives the next instruction; `None` gives up, with no effect.
    #[inline(always)]
    fn execute(&mut self, op: &Op, next: usize) -> Option<usize> {
        let read = |register: Register| word(self.registers[register as usize]);
        let jump = |label| Some(self.code.labels[label as usize]);
        let (target, value) = match *op {
            Op::Add(target, a, b) => (target, word(read(a)?.checked_add(read(b)?)?)?),
            Op::Binary(op, target, a, b) => {
                (target, word(apply_to_words(op, read(a)?, read(b)?)?)?)
            }
            Op::Copy(target, source) => (target, read(source)?),
            Op::Reset(target, source) => (target, self.registers[source as usize]),
            Op::Jump(label) => return jump(label),
            Op::JumpIf(outcomes, a, b, label) => {
                let outcome = 1 + read(a)?.cmp(&read(b)?) as i8;
                if outcomes >> outcome & 1 == 0 {
                    return Some(next);
                }
                return jump(label);
            }
            Op::Call(call) => return self.call(call),
            Op::Return => return self.leave(),
            Op::GiveUp => return None,
        };
        self.registers[target as usize] = value;
        Some(next)
    }

    #[inline]
    fn call(&mut self, id: CallId) -> Option<usize> {
        let CallSite { arguments, frame, entry, .. } = &self.code.calls[id.index()];
        let is_full =
            self.calls.len() >= self.max_calls || self.calls.len() + self.saved.len() > MAX_SAVED;
        if is_full || arguments.iter().any(|&it| word(self.registers[it as usize]).is_none()) {
            return None;
        }
        // In a recursion the arguments are in the callee's registers, so the frame is built aside.
        let start = self.saved.len();
        for slot in 0..frame.len() {
            self.saved
                .push(arguments.get(slot).map_or(DISCARDED, |&it| self.registers[it as usize]));
        }
        for (&register, aside) in frame.iter().zip(&mut self.saved[start..]) {
            std::mem::swap(&mut self.registers[register as usize], aside);
        }
        self.calls.push(id);
        Some(self.code.labels[*entry as usize])
    }

    #[inline]
    fn leave(&mut self) -> Option<usize> {
        let CallSite { frame, result, next, .. } = &self.code.calls[self.calls.last()?.index()];
        if let Some((target, source)) = *result {
            let value = word(self.registers[source as usize])?;
            self.restore(frame);
            self.registers[target as usize] = value;
        } else {
            self.restore(frame);
        }
        Some(self.code.labels[*next as usize])
    }

    /// Ends the innermost call, whose callee's registers get back what they held.
    #[inline(always)]
    fn restore(&mut self, frame: &[Register]) {
        let start = self.saved.len() - frame.len();
        frame
            .iter()
            .zip(&self.saved[start..])
            .for_each(|(&it, &held)| self.registers[it as usize] = held);
        self.saved.truncate(start);
        self.calls.pop();
    }

    /// Ends every call, and gives each with the registers of its frame, innermost first.
    fn unwind(&mut self) -> Vec<(CallId, Vec<i64>)> {
        let mut frames = Vec::new();
        while let Some(&call) = self.calls.last() {
            let frame = &self.code.calls[call.index()].frame;
            frames.push((call, frame.iter().map(|&it| self.registers[it as usize]).collect()));
            self.restore(frame);
        }
        frames
    }
}

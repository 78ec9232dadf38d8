//! The graph as three-address code over registers.

use super::registers::{DISCARDED, OPAQUE, register_of};
use crate::cfg::{Action, CallId, Cfg, Edge, Exit, NodeId, Operand, Test};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp, Var};
use crate::state::Value;

/// A variable has the register of its own number; constants and intermediate values come after.
pub type Register = u32;
/// An index into [`Code::labels`]. A node has the label of its own number.
pub type Label = u32;

#[derive(Clone, Copy)]
pub enum Op {
    /// The commonest [`Op::Binary`], which saves it a second dispatch.
    Add(Register, Register, Register),
    Binary(BinaryOp, Register, Register, Register),
    Copy(Register, Register),
    /// Copies what need not be a word.
    Reset(Register, Register),
    Jump(Label),
    /// Jumps if the comparison has one of these outcomes: bit 0 less, bit 1 equal, bit 2 greater.
    JumpIf(u8, Register, Register, Label),
    Call(CallId),
    Return,
    /// What comes next is for the machine.
    GiveUp,
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    pub starts_step: bool,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// For each instruction, its node and how many of that node's actions are done before it.
    pub origins: Vec<(NodeId, usize)>,
    pub labels: Vec<usize>,
    pub calls: Vec<CallSite>,
    pub registers: Vec<i64>,
}

#[derive(Clone, Default)]
pub struct CallSite {
    pub arguments: Vec<Register>,
    /// The registers of the callee's frame, parameters first.
    pub frame: Vec<Register>,
    pub entry: Label,
    /// The caller's register that receives the result, and the callee's that gives it.
    pub result: Option<(Register, Register)>,
    pub next: Label,
}

struct Compiler<'a> {
    cfg: &'a Cfg,
    code: Code,
    origin: (NodeId, usize),
    starts_step: bool,
}

pub fn compile(cfg: &Cfg) -> Code {
    let code = Code {
        labels: vec![0; cfg.nodes.len()],
        calls: vec![Default::default(); cfg.calls.len()],
        registers: vec![DISCARDED; cfg.vars.len()],
        ..Code::default()
    };
    let mut compiler = Compiler { cfg, code, origin: Default::default(), starts_step: false };
    cfg.node_ids().for_each(|node| compiler.node(node));
    compiler.code
}

impl Compiler<'_> {
    fn node(&mut self, id: NodeId) {
        let node = self.cfg.node(id);
        self.place(id.0);
        self.starts_step = node.point.is_some();
        for (done, action) in node.actions.iter().enumerate() {
            self.origin = (id, done);
            self.action(action);
        }
        self.origin = (id, node.actions.len());
        match &node.exit {
            Exit::Jump(edge) => self.follow(edge),
            Exit::Branch { test: Test::Int(condition), then, otherwise } => {
                let fails = self.label();
                self.jump_if(condition, false, fails);
                then.actions.iter().for_each(|action| self.action(action));
                self.emit(Op::Jump(then.target.0));
                self.place(fails);
                self.follow(otherwise);
            }
            Exit::Branch { .. } => self.emit(Op::GiveUp),
            Exit::Call(call) => self.call(*call),
            Exit::Return => self.emit(Op::Return),
        }
    }

    fn follow(&mut self, edge: &Edge) {
        edge.actions.iter().for_each(|action| self.action(action));
        if self.starts_step || edge.target.index() != self.origin.0.index() + 1 {
            self.emit(Op::Jump(edge.target.0));
        }
    }

    fn action(&mut self, action: &Action) {
        let op = match action {
            Action::Declare(var) => {
                let unassigned = Value::unassigned(self.cfg.var(*var).sort, self.cfg.init);
                Op::Reset(var.0, self.constant(register_of(&unassigned)))
            }
            Action::Discard(var) => Op::Reset(var.0, self.constant(DISCARDED)),
            Action::Assign(var, Operand::Int(value)) if !self.cfg.var(*var).address_taken => {
                return self.compute_into(var.0, value);
            }
            Action::Read(value) => Op::Copy(self.temporary(), self.operand(value)),
            Action::Assume(Test::Int(condition)) | Action::Check(_, Test::Int(condition)) => {
                if *condition != Expr::TRUE {
                    let holds = self.label();
                    self.jump_if(condition, true, holds);
                    self.emit(Op::GiveUp);
                    self.place(holds);
                }
                return;
            }
            _ => Op::GiveUp,
        };
        self.emit(op);
    }

    fn call(&mut self, id: CallId) {
        let call = self.cfg.call(id);
        let argument = |operand: &Operand| match operand {
            Operand::Int(value) => self.operand(value),
            Operand::Reference(_) => self.constant(OPAQUE),
        };
        let (arguments, next) = (call.args.iter().map(argument).collect(), self.label());
        let callee = self.cfg.routine(call.callee);
        let frame = callee.frame.iter().map(|var| var.0).collect();
        let result = call
            .result
            .map(|var| (var.0, callee.result.map_or_else(|| self.constant(OPAQUE), |it| it.0)));
        self.code.calls[id.index()] =
            CallSite { arguments, frame, entry: callee.entry.0, result, next };
        self.emit(Op::Call(id));
        self.place(next);
        self.follow(&call.next);
    }

    /// A register that holds the value.
    fn operand(&mut self, expr: &Expr) -> Register {
        match expr {
            Expr::Const(value) => self.constant(register_of(&Value::Int(value.clone()))),
            Expr::Var(Var(register)) => *register,
            _ => {
                let result = self.temporary();
                self.compute_into(result, expr);
                result
            }
        }
    }

    /// Only the last instruction that runs writes `target`, so giving up before it undoes nothing.
    fn compute_into(&mut self, target: Register, expr: &Expr) {
        let op = match expr {
            Expr::Const(_) | Expr::Var(_) => Op::Copy(target, self.operand(expr)),
            Expr::Unary(op, a) => {
                let minuend = self.constant(if *op == UnaryOp::Neg { 0 } else { -1 });
                Op::Binary(BinaryOp::Sub, target, minuend, self.operand(a))
            }
            Expr::Binary(BinaryOp::Add, a, b) => Op::Add(target, self.operand(a), self.operand(b)),
            Expr::Binary(op, a, b) => Op::Binary(*op, target, self.operand(a), self.operand(b)),
            Expr::Conditional(test, a, b) => return self.select(target, test, a, b),
            _ => return self.select(target, expr, &Expr::TRUE, &Expr::FALSE),
        };
        self.emit(op);
    }

    fn select(&mut self, target: Register, test: &Expr, then: &Expr, otherwise: &Expr) {
        let (fails, end) = (self.label(), self.label());
        self.jump_if(test, false, fails);
        self.compute_into(target, then);
        self.emit(Op::Jump(end));
        self.place(fails);
        self.compute_into(target, otherwise);
        self.place(end);
    }

    /// Jumps if `condition` comes out as `truth`, and else goes on.
    fn jump_if(&mut self, condition: &Expr, truth: bool, label: Label) {
        let (op, a, b) = match condition {
            Expr::Not(inner) => return self.jump_if(inner, !truth, label),
            Expr::And(parts) | Expr::Or(parts) => {
                let (deciding, end) = (matches!(condition, Expr::Or(_)), self.label());
                let decided = if deciding == truth { label } else { end };
                parts.iter().for_each(|part| self.jump_if(part, deciding, decided));
                if deciding != truth {
                    self.emit(Op::Jump(label));
                }
                return self.place(end);
            }
            Expr::Compare(op, a, b) => (*op, self.operand(a), self.operand(b)),
            _ => (CompareOp::Ne, self.operand(condition), self.constant(0)),
        };
        let outcomes = (0..3).map(|left| u8::from(op.holds(&left, &1) == truth) << left).sum();
        self.emit(Op::JumpIf(outcomes, a, b, label));
    }

    fn emit(&mut self, op: Op) {
        let starts_step = std::mem::take(&mut self.starts_step);
        self.code.instructions.push(Instruction { op, starts_step });
        self.code.origins.push(self.origin);
    }

    fn constant(&mut self, value: i64) -> Register {
        self.code.registers.push(value);
        self.code.registers.len() as Register - 1
    }

    fn temporary(&mut self) -> Register {
        self.constant(0)
    }

    fn label(&mut self) -> Label {
        self.code.labels.push(0);
        self.code.labels.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.code.labels[label as usize] = self.code.instructions.len();
    }
}

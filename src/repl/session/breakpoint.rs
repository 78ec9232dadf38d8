//! A point at which the run stops.

use crate::cfg::Cfg;
use crate::repl::run::peek;
use crate::state::{State, Value};
use crate::syntax::tree::Expr;

#[derive(Clone)]
pub struct Breakpoint {
    pub label: String,
    pub condition: Option<Expr>,
}

impl Breakpoint {
    pub fn describe(&self) -> String {
        let condition = self.condition.as_ref().map(|condition| format!(" if {condition}"));
        format!("breakpoint{}", condition.unwrap_or_default())
    }

    /// A condition that has no value, as when it reads an arbitrary integer, does not hold.
    pub fn stops(&self, cfg: &Cfg, state: &State) -> bool {
        let holds = |condition| match peek(cfg, state, condition) {
            Ok(Value::Int(value)) => !value.is_zero(),
            other => matches!(other, Ok(Value::Reference(_))),
        };
        *cfg.program.point(cfg.node(state.node).statement).name == self.label
            && self.condition.as_ref().is_none_or(holds)
    }
}

//! A traced run in the terms of the dataflow framework.

use crate::analysis::dataflow::{Event, RunStep};
use crate::concrete::{Access, AccessKind, Run, Step};

/// The events are those that the machine reported, so they owe nothing to the analysis.
pub fn steps_of(run: &Run) -> Vec<RunStep> {
    let convert = |step: &Step| {
        let (mut events, mut done) = (Vec::new(), 0);
        for evaluation in &step.evaluations {
            events.extend(step.accesses[done..evaluation.accesses_before].iter().map(event));
            events.push((Event::Evaluate(evaluation.expr.clone()), evaluation.depth));
            done = evaluation.accesses_before;
        }
        events.extend(step.accesses[done..].iter().map(event));
        RunStep { depth: step.state.stack.depth(), events }
    };
    run.trace.iter().map(convert).collect()
}

fn event(&Access { kind, var, depth, statement }: &Access) -> (Event, usize) {
    let event = match kind {
        AccessKind::Read => Event::Read { var, is_certain: true },
        AccessKind::Assign => {
            Event::Assign { var, point: statement, value: None, is_certain: true }
        }
        AccessKind::Declare => Event::Declare { var, is_certain: true },
    };
    (event, depth)
}

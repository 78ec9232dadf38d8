//! What an analysis says of each check, against the runs that fail it and the runs that pass it.

use super::{Evidence, Property, Violation};
use crate::analysis::Verdict;
use crate::cfg::{Action, CheckId, NodeId};
use crate::concrete::{Choice, End, Machine, Script, Witness, World};
use crate::int::Int;

/// The states before a check from which a run is tried, and the most steps of each.
const MAX_STATES: usize = 24;
const MAX_STEPS: usize = 40;

pub(super) fn check(evidence: &Evidence, verdicts: &[(CheckId, Verdict)]) -> Vec<Violation> {
    let Evidence { cfg, collection, .. } = evidence;
    let is_wanted = |_: &&(CheckId, Verdict)| !collection.options().interrupt.is_due();
    let wrong = |&(check, verdict): &(CheckId, Verdict)| {
        let message = |said, done| {
            format!("the {} check is {said}, and a run {done} it", cfg.check(check).kind.name())
        };
        let failure = collection.failures.iter().find(|failure| failure.check == check);
        match (verdict, failure) {
            (Verdict::Proved | Verdict::Unreachable, Some(failure)) => Some(evidence.violation_by(
                Property::Verdict,
                message("called safe", "fails"),
                failure,
            )),
            (Verdict::Unreachable, _) => {
                passing_run(evidence, check, message("called unreachable", "passes"))
            }
            (Verdict::AlwaysFails, _) => {
                passing_run(evidence, check, message("said to fail always", "passes"))
            }
            _ => None,
        }
    };
    verdicts.iter().take_while(is_wanted).filter_map(wrong).collect()
}

/// Goes on from some of the states before `check`, in search of a run that passes it.
fn passing_run(evidence: &Evidence, check: CheckId, message: String) -> Option<Violation> {
    let Evidence { cfg, collection, .. } = evidence;
    let (point, mut reader) = (cfg.check(check).point, collection.reader(cfg));
    let states = collection.at(point);
    let makes_it = |action: &Action| matches!(action, Action::Check(made, _) if *made == check);
    states.iter().step_by(states.len().div_ceil(MAX_STATES).max(1)).zip(0..).find_map(
        |(&id, seed)| {
            let state = reader.read(id);
            let script = Script::owning(Witness::default(), seed);
            let path = Path { script, answers: Witness::default(), nodes: vec![state.node] };
            let mut machine = Machine::new(cfg, collection.options().limits, state.clone(), path);
            // The statement may call a function first, whose statements are steps of their own.
            for _ in 0..MAX_STEPS {
                if machine.step().is_err() || machine.state.stack.depth() <= state.stack.depth() {
                    break;
                }
            }
            let Path { answers, nodes, .. } = machine.world;
            let left = &nodes[..nodes.len() - 1];
            left.iter().any(|&node| cfg.node(node).actions.iter().any(makes_it)).then(|| {
                let mut witness = collection.witness(cfg, id);
                witness.append(answers);
                Violation::new(Property::Verdict, &message)
                    .at(point)
                    .shown_by(state.clone(), witness)
            })
        },
    )
}

/// Keeps the answers of a run, and the nodes that it comes to.
struct Path {
    script: Script<'static>,
    answers: Witness,
    nodes: Vec<NodeId>,
}

impl World for Path {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        let answer = self.script.answer(&choice).or(Err(End::Blocked))?;
        self.answers.record(&choice, answer.clone());
        Ok(answer)
    }

    fn arrive(&mut self, node: NodeId) {
        self.nodes.push(node);
    }
}

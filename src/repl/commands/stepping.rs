//! The commands that move the run, and breakpoints.

use crate::cfg::Cfg;
use crate::concrete::{End, Limit, Limits};
use crate::document::{Text, count};
use crate::repl::reply::{CommandError, Reply, says};
use crate::repl::run::{Advance, Halt, MAX_STEPS, Run, variable_at};
use crate::repl::session::{Breakpoint, Session};
use crate::state::State;
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{self, PointId};
use crate::views::states::{self, Numbering, Snapshot};
use crate::views::{self};

/// Of what one command prints, so many last values are shown.
const SHOWN_OUTPUT: usize = 20;

/// The variable that receives a printed value, under a name that no program can use.
pub const PRINTED: &str = "$printed";

pub fn count_of(text: &str) -> Result<u64, CommandError> {
    let number = if text.is_empty() { Ok(1) } else { text.replace([',', '_'], "").parse() };
    number.map_err(|_| CommandError::Usage(format!("`{text}` is not a count")))
}

pub fn step(session: &mut Session, text: &str) -> Reply {
    let steps = count_of(text)?;
    travel(session, |taken, _| taken == steps)
}

pub fn next(session: &mut Session, text: &str) -> Reply {
    let mut left = count_of(text)?;
    let mut depth = session.run.now().state.stack.depth();
    travel(session, |taken, state| {
        if taken > 0 && state.stack.depth() <= depth {
            (left, depth) = (left - 1, state.stack.depth());
        }
        left == 0
    })
}

pub fn finish(session: &mut Session, _: &str) -> Reply {
    let stack = &session.run.now().state.stack;
    let (depth, call) = (stack.depth(), stack.top.call);
    if depth == 0 {
        return Err("no call is open here; `continue` goes on to the end".into());
    }
    // One statement can return from this call and make another.
    travel(session, |_, State { stack, .. }| {
        stack.depth() < depth || stack.depth() == depth && stack.top.call != call
    })
}

pub fn resume(session: &mut Session, _: &str) -> Reply {
    travel(session, |_, _| false)
}

/// Goes on until `arrived` holds after so many steps, or a breakpoint does, or the run cannot.
fn travel(session: &mut Session, mut arrived: impl FnMut(u64, &State) -> bool) -> Reply {
    session.require_program()?;
    let (cfg, breakpoints) = (session.run.graph.cfg().clone(), session.breakpoints.clone());
    let (start, mut reason) = (session.run.now().moves, None);
    let advance = session.advance(&mut |moves, state| {
        let taken = moves - start;
        if let Some(hit) = breakpoints.iter().find(|it| taken > 0 && it.stops(&cfg, state)) {
            reason = Some(Text::warning("Stopped") + format!(" at the {}.", hit.describe()));
        } else if arrived(taken, state) {
            return true;
        } else if taken == MAX_STEPS {
            let steps = count(MAX_STEPS, "step");
            reason = Some(Text::warning("Paused") + format!(" after {steps}; `continue` goes on."));
        }
        reason.is_some()
    });
    let has_finished = advance.halt.as_ref().is_some_and(|halt| halt.end == End::Finished);
    if has_finished && session.run.now().moves == start {
        return says("The run has finished; `back` or `restart` goes back.");
    }
    let mut remarks = remarks(&session.run, &advance, &session.setup.limits);
    remarks.extend(reason);
    session.position(remarks)
}

/// What was printed on the way, and why the run went no further.
pub fn remarks(run: &Run, Advance { output, halt }: &Advance, limits: &Limits) -> Vec<Text> {
    let mut remarks = Vec::new();
    if !output.is_empty() {
        let earlier = output.len().saturating_sub(SHOWN_OUTPUT);
        let more = (earlier > 0).then(|| format!("… {},", count(earlier, "earlier value")));
        let values: Vec<String> =
            more.into_iter().chain(output[earlier..].iter().map(states::brief)).collect();
        remarks.push(Text::from("Prints ") + Text::code(values.join(" ")));
    }
    remarks.extend(
        halt.as_ref().filter(|halt| halt.end != End::Finished).map(|it| describe(run, it, limits)),
    );
    remarks
}

fn describe(run: &Run, halt: &Halt, limits: &Limits) -> Text {
    let cfg = run.graph.cfg();
    let point = cfg.node(halt.state.node).statement;
    let mut text = match (halt.end, run.graph.origin(point)) {
        (End::Limit(Limit::Interrupt), _) => return Text::warning("Interrupted") + ".",
        (End::Limit(Limit::Steps), _) => {
            return Text::warning("Stopped") + format!(" after {}.", count(MAX_STEPS, "step"));
        }
        (end, origin) => views::run::ending(cfg, end, origin.and(Some(point)), limits),
    };
    let mut vars = cfg.program.visible(point);
    vars.retain(|&var| cfg.name(var) != PRINTED);
    if (1..=8).contains(&vars.len()) && !matches!(halt.end, End::Limit(_)) {
        let state = Snapshot::of(cfg, &halt.state, &vars, Numbering::ByAge);
        text = text + ", with " + Text::code(state.variables_text(cfg, &vars));
    }
    text + "."
}

pub fn back(session: &mut Session, text: &str) -> Reply {
    let moves = count_of(text)?;
    session.require_program()?;
    if session.run.now().moves == 0 {
        return says("The run is at its start.");
    }
    go_back(session, session.run.now().moves.saturating_sub(moves))
}

/// Goes to an earlier moment, and drops the statements that were typed since.
pub fn go_back(session: &mut Session, moves: u64) -> Reply {
    let mut typed = session.run.typed.clone();
    typed.retain(|statement| statement.after < moves);
    if typed.len() == session.run.typed.len() {
        session.run.go_to(moves);
    } else {
        session.run = session.run.replayed(&session.results, &session.setup, typed, moves)?;
    }
    session.position(Vec::new())
}

pub fn restart(session: &mut Session, _: &str) -> Reply {
    session.require_program()?;
    session.run = Run::new(&session.results, &session.setup, Vec::new(), Vec::new())?;
    session.last_table = Default::default();
    let advance = session.advance(&mut |_, _| true);
    session.position(remarks(&session.run, &advance, &session.setup.limits))
}

pub fn set_breakpoint(session: &mut Session, text: &str) -> Reply {
    let line = |it: &Breakpoint| {
        Text::from("At ") + Text::strong(&it.label) + format!(": a {}.", it.describe())
    };
    if text.is_empty() && session.breakpoints.is_empty() {
        return says("There is no breakpoint; `break 3` sets one at point 3.");
    } else if text.is_empty() {
        return says(Text::join(session.breakpoints.iter().map(line), "\n"));
    }
    let (label, condition) =
        text.split_once(" if").map_or((text, None), |(a, b)| (a, Some(b.trim())));
    let point = session.point(label.trim())?;
    let condition =
        condition.map(|text| condition_at(&session.results.cfg, point, text)).transpose()?;
    let breakpoint =
        Breakpoint { label: session.source.program.point(point).name.to_string(), condition };
    let reply = says(line(&breakpoint));
    session.breakpoints.retain(|other| other.label != breakpoint.label);
    session.breakpoints.push(breakpoint);
    reply
}

fn condition_at(cfg: &Cfg, point: PointId, text: &str) -> Result<Expr, String> {
    let condition =
        syntax::parse_expression(text).map_err(|error| error.render("<typed>", text))?;
    if condition.has_effects() {
        return Err("a breakpoint's condition cannot call, allocate or read input".into());
    }
    check_names(cfg, point, &condition).map(|()| condition)
}

/// Refuses a name that is no variable at `point`.
pub fn check_names(cfg: &Cfg, point: PointId, expr: &Expr) -> Result<(), String> {
    if let ExprKind::Var(name) | ExprKind::AddressOf(name) = &expr.kind {
        variable_at(cfg, point, &name.name)?;
    }
    expr.operands().try_for_each(|operand| check_names(cfg, point, operand))
}

pub fn delete(session: &mut Session, label: &str) -> Reply {
    let point =
        Some(label).filter(|label| !label.is_empty()).map(|it| session.point(it)).transpose()?;
    let (before, program) = (session.breakpoints.len(), &session.source.program);
    session
        .breakpoints
        .retain(|it| point.is_some_and(|point| *program.point(point).name != it.label));
    says(format!("Removed {}.", count(before - session.breakpoints.len(), "breakpoint")))
}

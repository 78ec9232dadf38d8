//! Statements typed at the prompt.
//!
//! With no file they add up to a program, which the run is at the end of. Anywhere else a statement
//! is a detour of this one run.

use std::sync::Arc;

use super::stepping::{go_back, remarks};
use crate::concrete::{End, Witness};
use crate::document::{Text, count};
use crate::repl::reply::{Reply, says};
use crate::repl::run::{Advance, MAX_STEPS, Run, TypedStatement};
use crate::repl::session::{self, Session};
use crate::syntax::tree::{Block, ExprKind, Stmt, StmtKind};
use crate::syntax::{self, Tree};
use crate::views::{Source, states};

pub fn perform(session: &mut Session, text: &str, tree: Tree) -> Reply {
    let is_at_end = session.run.point() == Some(session.run.graph.cfg().program.exit());
    if !session.has_file && is_at_end && session.run.typed.is_empty() {
        let text = if text.ends_with([';', '}']) { text.to_owned() } else { format!("{text};") };
        return rewrite(session, [&session.statements[..], &[text]].concat());
    }
    let (run, advance) = attempt(session, tree)?;
    let mut remarks = remarks(&run, &advance, &session.setup.limits);
    if advance.halt.is_some() {
        return not_taken(remarks);
    } else if !session.has_file && session.run.typed.is_empty() {
        let note = "The run is not at the end of the program, so this changes this run alone. ";
        remarks.push(Text::from(note) + Text::code("undo") + " takes it back.");
    }
    session.run = run;
    session.table_with(remarks)
}

fn not_taken(remarks: Vec<Text>) -> Reply {
    says(Text::join(remarks, "\n") + " The state is as it was.")
}

/// The run with `tree` performed here, leaving the session's own as it is.
pub fn attempt(session: &mut Session, mut tree: Tree) -> Result<(Run, Advance), String> {
    let point = session.run.point().and_then(|point| session.run.graph.origin(point));
    let point = point.ok_or("the run has not come to its first point; `step` tries again")?;
    if tree.body.iter().any(|stmt| jumps(stmt, false)) {
        return Err("a typed statement cannot jump out of itself, or have a label".into());
    }
    tree.body = without_declarations(tree.body)?;
    let after = session.run.now().moves;
    let typed = [&session.run.typed[..], &[TypedStatement { after, point, tree }]].concat();
    let mut run = session.run.replayed(&session.results, &session.setup, typed, after)?;
    let advance = session.advance_other(&mut run, &mut |moves, _| moves > after);
    Ok((run, advance))
}

fn jumps(stmt: &Stmt, in_loop: bool) -> bool {
    use StmtKind::*;
    let in_loop = in_loop || matches!(stmt.kind, While { .. } | DoWhile { .. } | For { .. });
    stmt.label.is_some()
        || matches!(stmt.kind, Goto(_) | Return(_))
        || matches!(stmt.kind, Break | Continue) && !in_loop
        || stmt.blocks().flatten().any(|inner| jumps(inner, in_loop))
}

/// A declared variable would end with the statement, so `int z = 3` is taken as `z = 3`.
fn without_declarations(block: Block) -> Result<Block, String> {
    let mut statements = Vec::new();
    for stmt in block {
        let StmtKind::Declare(names) = stmt.kind else {
            statements.push(stmt);
            continue;
        };
        for declaration in names {
            let hint =
                || format!("just assign to `{}`; it needs no declaration", declaration.name.name);
            let value = declaration.value.ok_or_else(hint)?;
            let target = ExprKind::Var(declaration.name).into();
            statements.push(StmtKind::Assign { target, op: None, value }.into());
        }
    }
    Ok(statements)
}

/// Makes `statements` the program, with the run at its end, if some run gets there.
fn rewrite(session: &mut Session, statements: Vec<String>) -> Reply {
    let source = source_of(&statements)?;
    let results = session::results_of(&source, &session.setup, &session.interrupt);
    let mut setup = session.setup.clone();
    let mut run = Run::new(&results, &setup, Vec::new(), session.run.answers.clone())?;
    let mut advance = session.advance_other(&mut run, &mut |moves, _| moves == MAX_STEPS);
    advance.output.drain(..session.run.now().progress.printed.min(advance.output.len()));
    let mut remarks = remarks(&run, &advance, &setup.limits);
    match advance.halt.map(|halt| halt.end) {
        Some(End::Finished) => {}
        Some(End::Limit(_)) => return not_taken(remarks),
        None => remarks.push(
            Text::warning("Paused")
                + format!(" after {}; `undo` takes the statement back.", count(MAX_STEPS, "step")),
        ),
        Some(End::Blocked | End::Failed(_)) => {
            // The abstract states stand for all runs, so another one can stand in for this.
            let collection = results.collection(false)?;
            let Some(&end) = collection.at(source.program.exit()).first() else {
                return not_taken(remarks);
            };
            setup.given = Witness { set: Vec::new(), ..collection.witness(&results.cfg, end) };
            let flags = Text::code(states::replay_flags(&results.cfg, &setup.given));
            remarks
                .push(Text::from("Another run gets past it, and is shown from now on: ") + flags);
            run = Run::new(&results, &setup, Vec::new(), Vec::new())?;
            run.advance(&mut |_, offered| Some(offered), &session.interrupt, &mut |_, _| false);
        }
    }
    (session.source, session.results, session.run, session.setup) = (source, results, run, setup);
    (session.statements, session.updates_shown) = (statements, 0);
    session.table_with(remarks)
}

fn source_of(statements: &[String]) -> Result<Source, String> {
    let name = "<typed>".to_owned();
    let parse = |text: &str| syntax::parse(text).map_err(|error| error.render(&name, text));
    let mut text = statements.join("\n");
    let mut program = parse(&text)?;
    if program
        .entry
        .is_some_and(|entry| &*program.tree.functions[entry.index()].name.name != "main")
    {
        // A function that is only defined so far is not where the program starts.
        text += "\nskip;";
        program = parse(&text)?;
    }
    Ok(Source { name, text, program: Arc::new(program) })
}

pub fn undo(session: &mut Session, _: &str) -> Reply {
    match (session.run.typed.last(), session.statements.split_last()) {
        (Some(last), _) => go_back(session, last.after),
        (None, Some((_, earlier))) => rewrite(session, earlier.to_vec()),
        (None, None) => Err("no statement has been typed; `back` undoes a step".into()),
    }
}

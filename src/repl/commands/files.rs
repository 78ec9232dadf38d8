//! The commands that bring in a program.

use super::stepping;
use crate::dialects::{self, Dialect, ReadOptions, Reading};
use crate::document::Text;
use crate::repl::reply::{Reply, USAGE, says};
use crate::repl::run::Run;
use crate::repl::session::{Session, no_program, results_of};
use crate::repl::setup::Setup;
use crate::views::Source;

/// Makes `source` the program, and starts its run.
pub fn open(session: &mut Session, source: Source) -> Reply {
    session.results = results_of(&source, &session.setup, &session.interrupt);
    (session.source, session.has_file, session.updates_shown) = (source, true, 0);
    session.statements.clear();
    let program = &session.source.program;
    session.breakpoints.retain(|breakpoint| program.point_named(&breakpoint.label).is_some());
    let mut document = stepping::restart(session, "")?;
    if let Some(assumption) = session.source.assumption() {
        document.paragraph(Text::dim(assumption));
    }
    Ok(document)
}

/// Opens `text`, if it is a whole program in another notation and the session has none yet.
pub fn open_pasted(session: &mut Session, text: &str) -> Option<Reply> {
    session.require_program().err().filter(|_| text.contains(['=', ';']))?;
    let options = ReadOptions { limits: session.host.limits(), ..ReadOptions::default() };
    let Reading { dialect, text, program, .. } = dialects::read(text.as_bytes(), &options);
    let program = program.ok().filter(|_| dialect != Dialect::Imp)?.into();
    let mut reply = open(session, Source { name: "<typed>".into(), text, program });
    if let Ok(document) = &mut reply {
        document.paragraph(Text::dim(format!("This is read as {dialect}. `reset` forgets it.")));
    }
    Some(reply)
}

/// A path as typed, or as quoted or escaped by completion.
fn path(text: &str) -> String {
    match shlex::split(text).as_deref() {
        Some([one]) if !std::path::Path::new(text).exists() => one.clone(),
        _ => text.to_owned(),
    }
}

pub fn load(session: &mut Session, text: &str) -> Reply {
    if text.is_empty() || text == "-" {
        return Err(USAGE);
    }
    let source = session.host.load(&path(text))?;
    replace(session, source)
}

/// Opens another program, without what was set for the last one.
pub fn replace(session: &mut Session, source: Source) -> Reply {
    if session.has_file || !session.statements.is_empty() {
        let Setup { from, set, given, .. } = &mut session.setup;
        (*from, *set, *given) = Default::default();
    }
    session.breakpoints.clear();
    open(session, source)
}

pub fn reload(session: &mut Session, _: &str) -> Reply {
    if !session.has_file {
        return Err("no file is loaded; `load count` opens an example".into());
    }
    let source = session.host.load(&session.source.name)?;
    open(session, source)
}

pub fn save(session: &mut Session, text: &str) -> Reply {
    session.require_program()?;
    if text.is_empty() {
        return Err(USAGE);
    }
    let file = path(text);
    session.host.create(&file, &format!("{}\n", session.source.text.trim_end()))?;
    says(Text::from("Saved the program as ") + Text::code(file) + ".")
}

pub fn examples(session: &mut Session, name: &str) -> Reply {
    if !name.is_empty() {
        return load(session, name);
    }
    let mut document = session.host.examples();
    document.paragraph(Text::code("load count") + " opens one.");
    Ok(document)
}

/// Back to a session with no program. The analyses and the options stay.
pub fn reset(session: &mut Session, _: &str) -> Reply {
    let way_back = match session.has_file {
        true => {
            Text::from(" ")
                + Text::code(format!("load {}", session.source.name))
                + " opens it again."
        }
        false => Text::default(),
    };
    let Setup { from, set, given, .. } = &mut session.setup;
    (*from, *set, *given) = Default::default();
    (session.source, session.has_file, session.updates_shown) = (no_program(), false, 0);
    (session.statements, session.breakpoints, session.last_table) = Default::default();
    session.results = results_of(&session.source, &session.setup, &session.interrupt);
    session.run = Run::new(&session.results, &session.setup, Vec::new(), Vec::new())?;
    says(Text::from("The program is forgotten; the analyses and options stay.") + way_back)
}

//! `calc` and `solve`, which need no program.

use crate::analysis::Analysis;
use crate::course::calc;
use crate::repl::reply::{Reply, USAGE};
use crate::repl::session::Session;
use crate::views;

/// The calculator, with the session's widening. Its domain is the one after `-d`, or else the first
/// numeric one in use.
pub fn calc(session: &mut Session, text: &str) -> Reply {
    let named = text.strip_prefix("-d ").and_then(|it| it.trim_start().split_once(' '));
    let in_use = session.setup.analyses.iter().find(|it| it.is_numeric());
    let (name, line) = match named {
        None if text.is_empty() => return Err(USAGE),
        None => (in_use.map_or("interval", Analysis::name), text),
        Some(named) => named,
    };
    let analysis = name.parse::<Analysis>().map_err(|error| error.to_string())?;
    let line = line.trim().trim_matches(['\'', '"']);
    let answer = calc::calculate(line, &analysis, &session.results.options, session.host.limits());
    let answer = answer.map_err(|error| error.render("<typed>", line))?;
    Ok(views::calc::document(&answer, session.host.settings()))
}

pub fn solve(session: &mut Session, text: &str) -> Reply {
    let words = match std::path::Path::new(text).exists() {
        true => Some(vec![text.to_owned()]),
        false => shlex::split(text).filter(|words| words.first().is_some_and(|file| file != "-")),
    };
    let words = words.ok_or(USAGE)?;
    Ok(session.host.solve(&words)?)
}

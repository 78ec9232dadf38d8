//! `calc` and `solve`, which need no program.

use crate::analysis::Analysis;
use crate::course::calc;
use crate::repl::reply::{Reply, USAGE};
use crate::repl::session::Session;
use crate::views;

/// The calculator, with the session's widening, in the main domain unless `-d` names another.
pub fn calc(session: &mut Session, text: &str) -> Reply {
    let (analysis, line) = match text
        .strip_prefix("-d ")
        .and_then(|it| it.trim_start().split_once(' '))
    {
        Some((name, line)) => (name.parse::<Analysis>().map_err(|error| error.to_string())?, line),
        None if text.is_empty() => return Err(USAGE),
        None => (session.main_analysis(), text),
    };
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

//! From an entry to the command, the statement or the calculation that it means.

mod calculator;
mod files;
mod fixpoint;
mod inspect;
mod options;
mod program;
mod statements;
mod stepping;
mod table;
mod why;

pub use program::view_names;
pub use table::{Argument, all, named};

use self::table::{Command, REPEATED};
use super::reply::{CommandError, Reply};
use super::session::Session;
use crate::analysis::Analysis;
use crate::course::calc;
use crate::document::Document;
use crate::spelling::suggestion;
use crate::syntax::tree::ExprKind;
use crate::syntax::{self, Limits};
use crate::views::Source;

fn first_word(entry: &str) -> (&str, &str) {
    entry.split_at(
        entry.find(|c: char| !c.is_alphanumeric() && !"_?".contains(c)).unwrap_or(entry.len()),
    )
}

/// The command and its argument, unless the entry assigns to a variable that is named like one.
fn split(entry: &str) -> Option<(&'static Command, &str)> {
    let (word, rest) = first_word(undecorated(entry));
    let command = named(word)?;
    let is_apart = rest.chars().next().is_none_or(|c| c.is_whitespace() || c == ';');
    let operators = ["=", ":=", "<-", "←", "+=", "-=", "*=", "/=", "%=", "->"];
    let assigns = operators.iter().any(|operator| rest.trim_start().starts_with(operator));
    let is_command = is_apart && !assigns || word == "print" && rest.starts_with('(');
    is_command.then(|| (command, rest.trim().trim_end_matches(';').trim_end()))
}

/// Without what shells and other interpreters put around a command: `soundcheck check`, `:q`, `exit()`.
fn undecorated(entry: &str) -> &str {
    match entry {
        "quit()" | "exit()" => "quit",
        "help()" | "--help" | "-h" => "help",
        _ => entry
            .strip_prefix("soundcheck ")
            .or(entry.strip_prefix([':', '.', '/', '\\']))
            .unwrap_or(entry),
    }
}

fn is_comment(entry: &str) -> bool {
    entry.is_empty() || entry.starts_with('#') || entry.starts_with("//")
}

/// Whether the entry is no comment, command or calculation.
pub fn is_statement(entry: &str) -> bool {
    let is_calculation = || entry.starts_with('[') && calc::is_question(entry, Limits::DEFAULT);
    !is_comment(entry) && split(entry).is_none() && !is_calculation()
}

/// Makes `source` the session's program, and shows where its run starts.
pub fn open(session: &mut Session, source: Source) -> Result<Document, String> {
    files::open(session, source).map_err(|error| message(error, "load"))
}

/// Carries out a command or a statement. After an error, the session is as it was.
pub fn execute(session: &mut Session, entry: &str) -> Result<Document, String> {
    dispatch(session, entry).map_err(|error| message(error, entry))
}

fn message(error: CommandError, entry: &str) -> String {
    let usage = split(entry).map_or_else(|| "see `help`".into(), |(command, _)| command.usage());
    match error {
        CommandError::Message(message) => message,
        CommandError::Usage(words) if words.is_empty() => usage,
        CommandError::Usage(words) => format!("{words}; {usage}"),
    }
}

fn dispatch(session: &mut Session, entry: &str) -> Reply {
    if is_comment(entry) {
        return Ok(Document::new());
    }
    session.repeatable.clear();
    match split(entry) {
        Some((command, _)) if means_variable(session, entry, command) => {
            inspect::print(session, entry)
        }
        Some((command, "--help" | "-h" | "?")) => table::help(session, command.name),
        Some((command, argument)) if command.argument == Argument::None && !argument.is_empty() => {
            Err(format!("`{}` takes nothing after it", command.name).into())
        }
        Some((command, argument)) => {
            if REPEATED.contains(&command.name) {
                entry.clone_into(&mut session.repeatable);
            }
            (command.run)(session, argument)
        }
        None => statement_or_expression(session, entry),
    }
}

/// A variable that is named like an alias is shown, since the command has another name.
fn means_variable(session: &Session, entry: &str, command: &Command) -> bool {
    let (word, rest) = first_word(entry);
    let is_expression = || word.len() > 1 && syntax::parse_expression(entry).is_ok();
    word != command.name && session.variable(word).is_ok() && (rest.is_empty() || is_expression())
}

fn statement_or_expression(session: &mut Session, entry: &str) -> Reply {
    let (word, rest) = first_word(undecorated(entry));
    // `x * y` would declare a pointer, were `x` not a value.
    let is_product = rest.trim_start().starts_with('*')
        && (session.variable(word).is_ok() || is_calculator_word(word))
        && syntax::parse_expression(entry).is_ok();
    let error = match syntax::parse_tree(entry) {
        Ok(tree) if !is_product || rest.contains('=') => {
            return statements::perform(session, entry, tree);
        }
        other => other.err(),
    };
    let has_only_words = rest.chars().all(|c| c.is_alphanumeric() || " .-".contains(c));
    let is_name = word.starts_with(char::is_alphabetic) && session.variable(word).is_err();
    if is_name && program::is_view(entry) {
        return program::analyze(session, entry);
    } else if is_name && entry.parse::<Analysis>().is_ok() {
        return options::domain(session, entry);
    } else if let Some(advice) = table::advice(word).filter(|_| is_name) {
        return Err(advice.into());
    } else if (!is_name || !has_only_words || is_calculator_word(word))
        && is_calculation(session, entry)
    {
        return calculator::calc(session, entry);
    }
    if let Some(reply) = files::open_pasted(session, entry) {
        return reply;
    }
    let near = suggestion(word, table::spellings());
    if is_name && (!near.is_empty() || has_only_words) {
        let near = if near.is_empty() { "; `help` lists the commands".into() } else { near };
        Err(format!("there is no command or variable `{word}`{near}").into())
    } else if let Some(error) = error.filter(|_| syntax::parse_expression(entry).is_err()) {
        Err(error.render("<typed>", entry).into())
    } else {
        inspect::print(session, entry)
    }
}

fn is_calculator_word(word: &str) -> bool {
    calc::words().any(|known| known == word)
}

/// Whether the entry is about abstract values, as `[1,2] + [3,4]` and `odd * odd` are.
fn is_calculation(session: &Session, entry: &str) -> bool {
    let is_value = |name: &str| session.variable(name).is_err() && is_calculator_word(name);
    let starts_range =
        entry.strip_prefix('[').is_some_and(|it| !it.trim_start().starts_with(char::is_alphabetic));
    let Ok(expr) = syntax::parse_expression(entry) else {
        return starts_range || calc::is_question(entry, session.host.limits());
    };
    let has_name = |test: &dyn Fn(&str) -> bool| {
        expr.any(&mut |part| {
            matches!(&part.kind, ExprKind::Var(name) | ExprKind::Call(name, _) if test(&name.name))
        })
    };
    // In a program `[1, 2]` is a choice, but with no variable about it is meant as an interval.
    has_name(&is_value) || entry.contains('[') && !has_name(&|_| true)
}

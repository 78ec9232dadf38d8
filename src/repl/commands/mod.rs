//! The table of commands, from which dispatch, help and completion all come.

mod calculator;
mod files;
mod fixpoint;
mod inspect;
mod options;
mod statements;
mod stepping;
mod why;

use super::reply::{CommandError, Reply};
use super::session::Session;
use crate::document::{Document, Table, Text};
use crate::spelling::suggestion;
use crate::syntax;
use crate::views::Source;

pub struct Command {
    pub name: &'static str,
    pub argument: Argument,
    /// What follows the name.
    usage: &'static str,
    summary: &'static str,
    examples: &'static [&'static str],
    run: fn(&mut Session, &str) -> Reply,
}

/// What a command takes, for completion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    None,
    Count,
    Path,
    Label,
    Variables,
    Domains,
    Setting,
    Calculation,
    Command,
}

macro_rules! commands {
    ($($name:literal $usage:literal $argument:ident $run:path: $summary:literal $examples:tt)*) => {
        &[$(Command {
            name: $name,
            argument: Argument::$argument,
            usage: $usage,
            summary: $summary,
            examples: &$examples,
            run: $run,
        }),*]
    };
}

pub const ALL: &[Command] = commands! {
    "load" "FILE" Path files::load: "open a program, or a built-in example"
        ["load count", "load my loop.imp"]
    "reload" "" None files::reload: "read the file again, and start its run over" []
    "examples" "" None files::examples: "list the built-in programs" []
    "reset" "" None files::reset: "forget the program, the typed statements and the breakpoints" []
    "list" "" None inspect::list: "the source, with the name of each point" []
    "domain" "[NAME…]" Domains options::domain: "choose the analyses; the first is the main one"
        ["domain interval sign", "domain interval+congruence"]
    "step" "[N]" Count stepping::step: "go to the next point, into calls" ["step", "step 10"]
    "next" "[N]" Count stepping::next: "go to the next point, over calls" ["next", "next 3"]
    "finish" "" None stepping::finish: "go on until this call returns" []
    "continue" "" None stepping::resume: "go on to a breakpoint or the end" []
    "back" "[N]" Count stepping::back: "undo steps, and typed statements" ["back", "back 1000"]
    "restart" "" None stepping::restart: "start the run over" []
    "break" "[LABEL [if COND]]" Label stepping::set_breakpoint:
        "stop at a point; alone, list the breakpoints"
        ["break 3", "break 3 if i > 5 && a[i] == 0", "break line 7"]
    "delete" "[LABEL]" Label stepping::delete: "remove a breakpoint, or all" ["delete 3"]
    "set" "x=3 | OPTION VALUE" Setting options::set:
        "change a variable or an option; alone, list the options"
        ["set x=3, y=0", "set strategy kleene", "set widening none", "set thresholds 3,5"]
    "print" "EXPR" Variables inspect::print: "a value, concrete and abstract"
        ["print x + y", "print p->next", "print f(3)"]
    "where" "" None inspect::position: "show the current point again" []
    "stack" "" None inspect::stack: "the calls that have not returned" []
    "heap" "" None inspect::heap: "the objects, beside their abstraction" []
    "states" "[LABEL]" Label inspect::states: "the collected states, here or at a point"
        ["states", "states exit"]
    "plot" "X [Y]" Variables inspect::plot: "the collected states over the invariants here"
        ["plot i j"]
    "equations" "" None fixpoint::equations: "the system that the solver solves" []
    "iterate" "[N]" Count fixpoint::iterate: "move the solver by one update, or by N, or back"
        ["iterate", "iterate 5", "iterate -1", "iterate end", "iterate start"]
    "table" "[all]" Count fixpoint::table: "the iterates so far, or all" ["table", "table all"]
    "why" "LABEL VAR" Label why::why: "where a variable lost its precision" ["why exit i"]
    "calc" "EXPR" Calculation calculator::calc: "calculate with abstract values"
        ["calc [1,2] widen [0,2]", "calc -d sign alpha {-2, 2}", "calc -d parity table +",
         "calc -d sign hasse", "calc fold [0,0], [0,1], [0,2]", "calc -d sign-parity connection"]
    "solve" "FILE" Path calculator::solve: "solve a system of constraints" ["solve system.txt"]
    "undo" "" None statements::undo: "take back the last typed statement" []
    "clear" "" None clear: "clear the screen" []
    "help" "[COMMAND]" Command help: "this list, or one command with examples" ["help break"]
    "quit" "" None quit: "leave, as Ctrl-D does" []
};

/// The spellings that other debuggers use.
const ALIASES: [(&str, &str); 12] = [
    ("s", "step"),
    ("n", "next"),
    ("c", "continue"),
    ("b", "break"),
    ("p", "print"),
    ("l", "list"),
    ("q", "quit"),
    ("?", "help"),
    ("bt", "stack"),
    ("run", "continue"),
    ("exit", "quit"),
    ("domains", "domain"),
];

/// The commands that an empty line at a terminal repeats.
const REPEATED: [&str; 5] = ["step", "next", "continue", "back", "iterate"];

pub fn named(word: &str) -> Option<&'static Command> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == word).map_or(word, |(_, name)| name);
    ALL.iter().find(|command| command.name == name)
}

fn first_word(entry: &str) -> (&str, &str) {
    entry.split_at(
        entry.find(|c: char| !c.is_alphanumeric() && !"_?".contains(c)).unwrap_or(entry.len()),
    )
}

/// The command and its argument, unless the entry assigns to a variable that is named like one.
fn split(entry: &str) -> Option<(&'static Command, &str)> {
    let (word, rest) = first_word(entry);
    let command = named(word)?;
    let is_apart = rest.chars().next().is_none_or(|c| c.is_whitespace() || c == ';');
    let operators = ["=", ":=", "<-", "←", "+=", "-=", "*=", "/=", "%=", "->"];
    let assigns = operators.iter().any(|operator| rest.trim_start().starts_with(operator));
    let is_command = is_apart && !assigns || word == "print" && rest.starts_with('(');
    is_command.then(|| (command, rest.trim().trim_end_matches(';').trim_end()))
}

fn is_comment(entry: &str) -> bool {
    entry.is_empty() || entry.starts_with('#') || entry.starts_with("//")
}

/// Whether the entry is neither a comment nor a command.
pub fn is_statement(entry: &str) -> bool {
    !is_comment(entry) && split(entry).is_none()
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
        // A variable that is named like a short command is shown, since that changes nothing.
        Some(_) if entry.chars().count() == 1 && session.variable(entry).is_ok() => {
            inspect::print(session, entry)
        }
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

fn statement_or_expression(session: &mut Session, entry: &str) -> Reply {
    let error = match syntax::parse_tree(entry) {
        Ok(tree) => return statements::perform(session, entry, tree),
        Err(error) => error,
    };
    let (word, rest) = first_word(entry);
    let is_name = word.starts_with(char::is_alphabetic) && session.variable(word).is_err();
    let near = suggestion(word, ALL.iter().map(|command| command.name));
    let has_only_words = rest.chars().all(|c| c.is_alphanumeric() || " .-".contains(c));
    if is_name && (!near.is_empty() || has_only_words) {
        let near = if near.is_empty() { "; `help` lists the commands".into() } else { near };
        Err(format!("there is no command or variable `{word}`{near}").into())
    } else if syntax::parse_expression(entry).is_ok() {
        inspect::print(session, entry)
    } else {
        Err(error.render("<typed>", entry).into())
    }
}

impl Command {
    fn synopsis(&self) -> Text {
        Text::code(format!("{} {}", self.name, self.usage).trim_end())
    }

    /// How to call it, for when it was called in some other way.
    fn usage(&self) -> String {
        let example = self.examples.first().map(|example| format!(", as in `{example}`"));
        format!("write `{}`{}", self.synopsis(), example.unwrap_or_default())
    }
}

fn help(_: &mut Session, topic: &str) -> Reply {
    let mut document = Document::new();
    if topic.is_empty() {
        let mut table = Table::new(["command", "what it does"]);
        for command in ALL {
            table.row([command.synopsis(), command.summary.into()]);
        }
        let statements = Text::from("Anything else is a statement, such as ")
            + Text::code("x = input(0, 9)")
            + ", which acts on the concrete and the abstract state at once. "
            + "An empty line repeats the last move.";
        document.table(table).paragraph(statements);
        return Ok(document);
    }
    let command = named(topic).ok_or_else(|| {
        format!("there is no command `{topic}`{}", suggestion(topic, ALL.iter().map(|it| it.name)))
    })?;
    let aliases = ALIASES.iter().filter(|(_, name)| *name == command.name);
    let aliases: String = aliases.map(|(alias, _)| format!(" Also `{alias}`.")).collect();
    document.paragraph(command.synopsis() + format!(": {}.{aliases}", command.summary));
    if !command.examples.is_empty() {
        document.code(command.examples.iter().map(|it| format!("  {it}\n")).collect::<String>());
    }
    Ok(document)
}

fn clear(session: &mut Session, _: &str) -> Reply {
    session.host.clear_screen();
    Ok(Document::new())
}

fn quit(session: &mut Session, _: &str) -> Reply {
    session.has_ended = true;
    Ok(Document::new())
}

//! The table of commands, from which dispatch, help and completion all come.

use super::{calculator, files, fixpoint, inspect, options, program, statements, stepping, why};
use crate::document::{Document, Table, Text};
use crate::repl::reply::Reply;
use crate::repl::session::Session;
use crate::spelling::suggestion;

pub struct Command {
    pub name: &'static str,
    /// What debuggers, shells and other interpreters call it.
    aliases: &'static [&'static str],
    pub argument: Argument,
    /// What follows the name.
    usage: &'static str,
    summary: &'static str,
    examples: &'static [&'static str],
    pub run: fn(&mut Session, &str) -> Reply,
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
    /// Analyses and views.
    Request,
    Setting,
    Calculation,
    Command,
}

macro_rules! commands {
    ($($name:literal $(| $alias:literal)*, $usage:literal $argument:ident $run:path: $summary:literal $examples:tt)*) => {
        &[$(Command {
            name: $name,
            aliases: &[$($alias),*],
            argument: Argument::$argument,
            usage: $usage,
            summary: $summary,
            examples: &$examples,
            run: $run,
        }),*]
    };
}

const GROUPS: [(&str, &[Command]); 6] = [
    ("The program", PROGRAM),
    ("Its analysis", ANALYSIS),
    ("One run", RUN),
    ("The point that the run is at", POINT),
    ("The solver", SOLVER),
    ("The session", SESSION),
];

const PROGRAM: &[Command] = commands! {
    "examples" | "example" | "ls", "[NAME]" Path files::examples: "list the built-in programs, or open one"
        ["examples", "examples count"]
    "load" | "open" | "file", "FILE" Path files::load: "open a program, or a built-in example"
        ["load count", "load my loop.imp"]
    "reload", "" None files::reload: "read the file again, and start its run over" []
    "list" | "l" | "source" | "cat" | "program", "" None inspect::list: "the source, with the name of each point" []
    "undo", "" None statements::undo: "take back the last typed statement" []
    "save" | "write", "FILE" Path files::save: "write the program to a new file" ["save mine.imp"]
    "reset", "" None files::reset: "forget the program, to begin another" []
};

const ANALYSIS: &[Command] = commands! {
    "domain" | "domains" | "use", "[NAME…]" Domains options::domain: "choose the analyses; the first is the main one"
        ["domain interval sign", "domain interval+congruence"]
    "analyze" | "analyse" | "invariants" | "invariant" | "inv", "[NAME…] [VIEW]" Request program::analyze:
        "the source with its invariants, and every verdict"
        ["analyze", "analyze sign octagon", "analyze live entry-exit", "analyze available kill-gen", "analyze --narrow 0"]
    "check" | "checks" | "verdicts" | "alarms", "[NAME…]" Request program::check:
        "every verdict, and the invariants against the collected states" ["check", "check sign"]
    "verify" | "prove", "" Path program::verify: "safe, unsafe with a witness, or unknown" []
    "collect", "[VIEW]" Path program::collect: "the collected states of every point"
        ["collect", "collect values", "collect traces"]
    "graph" | "cfg" | "draw", "[NAME]" Request program::graph: "the control-flow graph, with the invariants" []
    "optimize" | "optimise", "[NAME]" Request program::optimize: "the program, simplified by what is proved" []
    "preconditions" | "precondition" | "pre" | "backward", "[LABEL]" Label program::preconditions:
        "the states from which a check may fail" ["preconditions", "preconditions 3", "preconditions octagon"]
    "why" | "explain", "LABEL VAR" Label why::why: "where a variable lost its precision" ["why exit i"]
};

const RUN: &[Command] = commands! {
    "step" | "s", "[N]" Count stepping::step: "go to the next point, into calls" ["step", "step 10"]
    "next" | "n", "[N]" Count stepping::next: "go to the next point, over calls" ["next", "next 3"]
    "finish", "" None stepping::finish: "go on until this call returns" []
    "continue" | "c" | "cont" | "run" | "r" | "go", "" None stepping::resume: "go on to a breakpoint or the end" []
    "back" | "prev" | "previous", "[N]" Count stepping::back: "undo steps, and typed statements" ["back", "back 1000"]
    "restart" | "start" | "rerun", "" None stepping::restart: "start the run over" []
    "break" | "b" | "breakpoint" | "breakpoints", "[LABEL [if COND]]" Label stepping::set_breakpoint:
        "stop at a point; alone, list the breakpoints"
        ["break 3", "break 3 if i > 5 && a[i] == 0", "break line 7"]
    "delete", "[LABEL]" Label stepping::delete: "remove a breakpoint, or all" ["delete 3"]
};

const POINT: &[Command] = commands! {
    "where" | "state" | "vars" | "variables" | "locals" | "info" | "show", "" None inspect::position:
        "show the current point again" []
    "print" | "p" | "eval", "EXPR" Variables inspect::print: "a value, concrete and abstract"
        ["print x + y", "print p->next", "print f(3)"]
    "stack" | "bt" | "backtrace", "" None inspect::stack: "the calls that have not returned" []
    "heap", "" None inspect::heap: "the objects, beside their abstraction" []
    "states", "[LABEL]" Label inspect::states: "the collected states, here or at a point"
        ["states", "states exit"]
    "plot", "X [Y]" Variables inspect::plot: "the collected states over the invariants here"
        ["plot i j"]
    "matrix" | "dbm" | "closure", "[LABEL]" Label program::matrix:
        "the octagon or the zone, before and after closure" ["matrix", "matrix exit"]
    "generators" | "constraints", "[LABEL]" Label program::generators:
        "the polyhedron's constraints and generators" ["generators", "generators exit"]
};

const SOLVER: &[Command] = commands! {
    "equations", "" None fixpoint::equations: "the system that the solver solves" []
    "iterate", "[N]" Count fixpoint::iterate: "move the solver by one update, or by N, or back"
        ["iterate", "iterate 5", "iterate -1", "iterate end", "iterate start"]
    "table", "[all]" Count fixpoint::table: "the iterates so far, or all" ["table", "table all"]
    "solve", "FILE" Path calculator::solve: "solve a system of constraints" ["solve system.txt"]
};

const SESSION: &[Command] = commands! {
    "calc" | "calculate", "EXPR" Calculation calculator::calc: "calculate with abstract values and states"
        ["calc [1,2] widen [0,2]", "calc -d sign alpha {-2, 2}", "calc -d parity table +",
         "calc -d sign hasse", "calc fold [0,0], [0,1], [0,2]", "calc -d sign-parity connection",
         "calc -d octagon {x = 0, y = 0} join {x = 2, y = 2}", "calc -d zone matrix {x <= y, y <= 3}"]
    "set" | "options" | "settings", "x=3 | OPTION VALUE" Setting options::set:
        "change a variable or an option; alone, list the options"
        ["set x=3, y=0", "set strategy kleene", "set widening none", "set thresholds 3,5"]
    "clear" | "cls", "" None clear: "clear the screen" []
    "help" | "?" | "h" | "man" | "commands", "[COMMAND]" Command help: "this list, or one command with examples" ["help break"]
    "quit" | "q" | "exit" | "bye", "" None quit: "leave, as Ctrl-D does" []
};

/// The commands that an empty line at a terminal repeats.
pub const REPEATED: [&str; 5] = ["step", "next", "continue", "back", "iterate"];

pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.into_iter().flat_map(|(_, commands)| commands)
}

pub fn spellings() -> impl Iterator<Item = &'static str> {
    all().flat_map(|command| command.aliases.iter().copied().chain([command.name]))
}

pub fn named(word: &str) -> Option<&'static Command> {
    all().find(|command| command.name == word || command.aliases.contains(&word))
}

/// What to do in place of a command that a session does not have.
pub fn advice(word: &str) -> Option<String> {
    let advice = match word {
        "fuzz" | "laws" | "faults" | "report" | "exercise" | "grade" | "convert" => {
            return Some(format!(
                "`{word}` works in the shell: see `soundcheck {word} --help` there"
            ));
        }
        "repl" => "this is the REPL; `load FILE` opens a program",
        "edit" => {
            "change the file in your editor and `reload` it; `save FILE` writes typed statements"
        }
        "history" => "↑ and Ctrl-R go through the history, and `list` shows the typed statements",
        "watch" | "until" | "tbreak" => "a breakpoint can wait for a value: `break 3 if i > 5`",
        "trace" | "traces" => "`collect traces` shows every trace, and `step` follows one",
        "fixpoint" => {
            "`iterate` steps the solver, `table all` shows its iterates, and `analyze` its result"
        }
        "widening" | "narrowing" | "strategy" | "thresholds" => {
            "`set` lists the options, and `set widening none` changes one"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}

impl Command {
    fn synopsis(&self) -> Text {
        Text::code(format!("{} {}", self.name, self.usage).trim_end())
    }

    /// How to call it, for when it was called in some other way.
    pub fn usage(&self) -> String {
        let example = self.examples.first().map(|example| format!(", as in `{example}`"));
        format!("write `{}`{}", self.synopsis(), example.unwrap_or_default())
    }
}

pub fn help(_: &mut Session, topic: &str) -> Reply {
    let mut document = Document::new();
    if topic.is_empty() {
        let mut table = Table::new(["", ""]);
        for (title, commands) in GROUPS {
            table.row([Text::strong(title)]);
            for command in commands {
                table.row([Text::from("  ") + command.synopsis(), command.summary.into()]);
            }
        }
        let statements = Text::from("Anything else is a calculation, such as ")
            + Text::code("[1, 2] + [3, 4]")
            + ", or a statement, such as "
            + Text::code("x = input(0, 9)")
            + ", which acts on the concrete and the abstract state at once. "
            + "An empty line repeats the last move.";
        document.table(table).paragraph(statements);
        return Ok(document);
    }
    let unknown = || format!("there is no command `{topic}`{}", suggestion(topic, spellings()));
    let command = named(topic).ok_or_else(|| advice(topic).unwrap_or_else(unknown))?;
    let mut text = command.synopsis() + format!(": {}.", command.summary);
    if !command.aliases.is_empty() {
        text = text
            + " Also "
            + Text::join(command.aliases.iter().map(|it| Text::code(*it)), ", ")
            + ".";
    }
    document.paragraph(text);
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

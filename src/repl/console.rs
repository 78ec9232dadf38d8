//! Where lines come from: a line editor at a terminal, or a script on standard input.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::commands::{self, Argument};
use super::options;
use crate::analysis::Analysis;
use crate::course::calc;
use crate::syntax;

const HISTORY_LINES: usize = 1_000;

pub struct Console {
    /// `None` in a script.
    editor: Option<Editor<Vocabulary, DefaultHistory>>,
    /// Lines that were pasted, or looked ahead at, and are not read yet.
    waiting: VecDeque<String>,
}

pub enum Input {
    Line(String),
    /// By Ctrl-C.
    Cancelled,
    End,
}

/// The words of the program at hand, for completion.
#[derive(Default)]
pub struct Vocabulary {
    pub labels: Vec<String>,
    pub variables: Vec<String>,
}

impl Console {
    pub fn open() -> Console {
        Console {
            editor: io::stdin().is_terminal().then(editor).flatten(),
            waiting: VecDeque::new(),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn read(&mut self, prompt: &str) -> Input {
        if let Some(line) = self.waiting.pop_front() {
            return Input::Line(line);
        }
        let Some(editor) = &mut self.editor else {
            return read_script().map_or(Input::End, Input::Line);
        };
        match editor.readline(prompt) {
            Ok(text) => {
                // In a paste, a blank line neither repeats a move nor ends a statement.
                let text = decoded(text.as_bytes());
                self.waiting
                    .extend(text.lines().filter(|it| !it.trim().is_empty()).map(String::from));
                Input::Line(self.waiting.pop_front().unwrap_or_default())
            }
            Err(ReadlineError::Interrupted) => Input::Cancelled,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Input::Cancelled
            }
            Err(_) => Input::End,
        }
    }

    /// The next line of a script or of a paste, which stays unread.
    pub fn peek(&mut self) -> Option<&str> {
        if self.waiting.is_empty() && !self.is_terminal() {
            self.waiting.extend(read_script());
        }
        self.waiting.front().map(String::as_str)
    }

    /// Adds to the history, and to its file at once, so that nothing is lost however we end.
    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor
            && editor.add_history_entry(entry).is_ok_and(|is_new| is_new)
            && let Some(file) = history_file()
        {
            // A history that cannot be saved is no reason to interrupt a lecture.
            let _ = file.parent().map(std::fs::create_dir_all);
            let _ = editor.append_history(&file);
        }
    }

    pub fn complete_with(&mut self, vocabulary: Vocabulary) {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(vocabulary));
        }
    }
}

fn editor() -> Option<Editor<Vocabulary, DefaultHistory>> {
    let config = Config::builder().max_history_size(HISTORY_LINES).ok()?;
    let mut editor =
        Editor::with_config(config.completion_type(CompletionType::List).build()).ok()?;
    // There is no file before the first session.
    let _ = history_file().map(|file| editor.load_history(&file));
    Some(editor)
}

fn history_file() -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let state = folder("XDG_STATE_HOME").or_else(|| folder("LOCALAPPDATA"));
    Some(state.or_else(|| Some(folder("HOME")?.join(".local/state")))?.join("soundcheck/history"))
}

fn read_script() -> Option<String> {
    let mut line = Vec::new();
    let longest = syntax::Limits::DEFAULT.bytes as u64 + 1;
    match io::stdin().lock().take(longest).read_until(b'\n', &mut line) {
        Ok(1..) => Some(decoded(&line)),
        _ => None,
    }
}

/// With what was pasted from a PDF made plain. What is not text is left for the parser to refuse.
fn decoded(line: &[u8]) -> String {
    syntax::decode(line).unwrap_or_else(|_| String::from_utf8_lossy(line).into_owned())
}

impl Vocabulary {
    /// What may follow `before`, the whole words that are already on the line.
    fn candidates(&self, before: &[&str]) -> Vec<String> {
        let commands = || commands::ALL.iter().map(|command| command.name.to_owned());
        let domains = || Analysis::basic().into_iter().map(|it| it.name().to_owned()).collect();
        let variables = self.variables.iter().cloned();
        let Some((first, rest)) = before.split_first() else {
            return commands().chain(variables).collect();
        };
        match (commands::named(first).map(|command| command.argument), rest) {
            (Some(Argument::Command), []) => commands().collect(),
            (Some(Argument::Domains), _) | (Some(Argument::Calculation), ["-d"]) => domains(),
            (Some(Argument::Label), []) => self.labels.clone(),
            (Some(Argument::Setting), []) => options::names().chain(variables).collect(),
            (Some(Argument::Setting), [name]) => options::values(name),
            (Some(Argument::Calculation), _) => calc::words().map(str::to_owned).collect(),
            (Some(Argument::None | Argument::Command), _) => Vec::new(),
            _ => variables.collect(),
        }
    }
}

impl Completer for Vocabulary {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let command =
            line[..end].trim_start().split_once(' ').and_then(|(first, _)| commands::named(first));
        let argument = command.map(|command| command.argument);
        if argument == Some(Argument::Path) {
            return FilenameCompleter::new().complete_path(line, end);
        }
        let has_names =
            matches!(argument, Some(Argument::Domains | Argument::Label | Argument::Setting));
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || has_names && "-@.".contains(c);
        let start = line[..end].trim_end_matches(in_word).len();
        let mut words = self.candidates(&line[..start].split_whitespace().collect::<Vec<_>>());
        words.retain(|word| word.starts_with(&line[start..end]));
        words.sort();
        words.dedup();
        let pair = |word: String| Pair { replacement: format!("{word} "), display: word };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Vocabulary {}
impl rustyline::validate::Validator for Vocabulary {}
impl rustyline::Helper for Vocabulary {}

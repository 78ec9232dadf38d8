//! Where lines come from: a line editor at a terminal, or a script on standard input.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::repl::{Completion, Entry, Input, Vocabulary};
use crate::syntax;

const HISTORY_LINES: usize = 1_000;

pub struct Console {
    /// `None` in a script.
    editor: Option<Editor<Completions, DefaultHistory>>,
    /// Lines that were pasted, or looked ahead at, and are not read yet.
    waiting: VecDeque<String>,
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

    /// The next command or statement, over as many lines as it needs. At a terminal, an empty line
    /// stands for `repeated`.
    pub fn read_entry(&mut self, repeated: &str) -> Option<String> {
        let mut entry = Entry::default();
        loop {
            let is_first = entry.text().is_empty();
            let line = match self.read(if is_first { "> " } else { ". " }) {
                Input::Line(line) => line,
                Input::Cancelled => return Some(String::new()),
                Input::End => return (!is_first).then(|| entry.text().to_owned()),
            };
            if line.trim().is_empty() && self.is_terminal() {
                return Some(if is_first { repeated } else { entry.text() }.to_owned());
            }
            entry.push(line.trim_end());
            let is_too_long = entry.text().len() > syntax::Limits::DEFAULT.bytes;
            if is_too_long || !entry.goes_on(|| self.peek()) {
                self.remember(entry.text());
                return Some(entry.text().to_owned());
            }
        }
    }

    pub fn clear_screen(&mut self) {
        // A screen that cannot be cleared is still usable.
        let _ = self.editor.as_mut().map(Editor::clear_screen);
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
    fn peek(&mut self) -> Option<String> {
        if self.waiting.is_empty() && !self.is_terminal() {
            self.waiting.extend(read_script());
        }
        self.waiting.front().cloned()
    }

    /// Adds to the history, and to its file at once, so that nothing is lost however we end.
    fn remember(&mut self, entry: &str) {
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
            editor.set_helper(Some(Completions(vocabulary)));
        }
    }
}

fn editor() -> Option<Editor<Completions, DefaultHistory>> {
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

/// The line editor's view of a [`Vocabulary`].
struct Completions(Vocabulary);

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |word: String| Pair { replacement: format!("{word} "), display: word };
        match self.0.complete(&line[..end]) {
            Completion::Path => FilenameCompleter::new().complete_path(line, end),
            Completion::Words { start, words } => {
                Ok((start, words.into_iter().map(pair).collect()))
            }
        }
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl rustyline::Helper for Completions {}

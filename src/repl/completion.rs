//! What the Tab key offers.

use super::commands::{self, Argument};
use super::session::Session;
use super::setup::{option_names, option_values};
use crate::analysis::Analysis;
use crate::course::calc;

/// The names in the program at hand.
pub struct Vocabulary {
    labels: Vec<String>,
    variables: Vec<String>,
}

pub enum Completion {
    /// A file is wanted, and only the host knows those.
    Path,
    /// Each of `words` may replace the line from the byte `start` on.
    Words { start: usize, words: Vec<String> },
}

impl Vocabulary {
    pub fn of(session: &Session) -> Vocabulary {
        let program = &session.run.graph.cfg().program;
        Vocabulary {
            labels: session.source.program.points.iter().map(|it| it.name.to_string()).collect(),
            variables: program
                .variables
                .iter()
                .filter(|it| !it.span.is_implied())
                .map(|it| it.name.to_string())
                .collect(),
        }
    }

    /// The ways to finish the last word of `line`.
    pub fn complete(&self, line: &str) -> Completion {
        let command =
            line.trim_start().split_once(' ').and_then(|(first, _)| commands::named(first));
        let argument = command.map(|command| command.argument);
        if argument == Some(Argument::Path) {
            return Completion::Path;
        }
        let has_names = matches!(
            argument,
            Some(Argument::Domains | Argument::Request | Argument::Label | Argument::Setting)
        );
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || has_names && "-@.".contains(c);
        let start = line.trim_end_matches(in_word).len();
        let mut words = self.candidates(&line[..start].split_whitespace().collect::<Vec<_>>());
        words.retain(|word| word.starts_with(&line[start..]));
        words.sort();
        words.dedup();
        Completion::Words { start, words }
    }

    /// What may follow `before`, the whole words that are already on the line.
    fn candidates(&self, before: &[&str]) -> Vec<String> {
        let commands = || commands::all().map(|command| command.name.to_owned());
        let domains = || Analysis::basic().into_iter().map(|it| it.name().to_owned());
        let variables = self.variables.iter().cloned();
        let Some((first, rest)) = before.split_first() else {
            return commands().chain(variables).collect();
        };
        match (commands::named(first).map(|command| command.argument), rest) {
            (Some(Argument::Command), []) => commands().collect(),
            (Some(Argument::Domains), _) | (Some(Argument::Calculation), ["-d"]) => {
                domains().collect()
            }
            (Some(Argument::Request), _) => domains().chain(commands::view_names()).collect(),
            (Some(Argument::Label), []) => self.labels.clone(),
            (Some(Argument::Setting), []) => option_names().chain(variables).collect(),
            (Some(Argument::Setting), [name]) => option_values(name),
            (Some(Argument::Calculation), _) => calc::words().map(str::to_owned).collect(),
            (Some(Argument::None | Argument::Command), _) => Vec::new(),
            _ => variables.collect(),
        }
    }
}

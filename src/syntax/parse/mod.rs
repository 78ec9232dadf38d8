//! Text to a tree: pest matches `grammar.pest`, and a [`Reader`] turns its pairs into nodes.

mod advice;
mod definitions;
mod expressions;
mod grammar;
mod misreadings;
mod statements;

use pest::Parser;

use self::grammar::{Grammar, Rule};
use super::scanner::{Scanner, first, next, next_if};
use super::tree::{Expr, Function, Ident};
use super::{Diagnostic, Limits, Program, Span, Tree, mismatch};

type Pair<'s> = pest::iterators::Pair<'s, Rule>;
type Pairs<'s> = pest::iterators::Pairs<'s, Rule>;
type Read<T> = Result<T, Diagnostic>;

/// Reads and checks a program.
pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    parse_within(text, Limits::DEFAULT)
}

pub fn parse_within(text: &str, limits: Limits) -> Result<Program, Diagnostic> {
    parse_in_stages(text, limits)?
}

/// The outer error is one in reading the text, and the inner one in checking its tree.
pub fn parse_in_stages(text: &str, limits: Limits) -> Read<Read<Program>> {
    let mut reader = Reader::new(text, limits);
    reader.program().map(|tree| check(tree, reader))
}

fn check(mut tree: Tree, mut reader: Reader) -> Read<Program> {
    let Scanner { text, limits, .. } = reader.scanner;
    if reader.calls_rand {
        misreadings::read_rand_as_input(&mut tree);
    }
    if reader.assigns_with_colon {
        reader.warnings.append(&mut reader.warnings_if_colon);
    }
    if tree.body.is_empty() && tree.functions.is_empty() {
        reader.warnings.push(Diagnostic::warning(Span::default(), "the program is empty"));
    }
    let mut program = Program::check_within(tree, limits)?;
    program.end_at(text);
    reader.warnings.extend(misreadings::keywords_as_variables(&program));
    program.warnings.append(&mut reader.warnings);
    program.warnings.sort_by_key(|warning| warning.span().start);
    Ok(program)
}

/// Reads statements and definitions without checking them.
pub fn parse_tree(text: &str) -> Result<Tree, Diagnostic> {
    Reader::new(text, Limits::DEFAULT).program()
}

/// Reads one expression without checking it. As in any condition, `=` compares.
pub fn parse_expression(text: &str) -> Result<Expr, Diagnostic> {
    let mut reader = Reader::new(text, Limits::DEFAULT);
    let mut pairs = reader.matches(&[Rule::lone_expression])?;
    reader.condition(next(&mut pairs))
}

/// Whether `text` is no program yet, but more lines could make it one.
pub fn is_unfinished(text: &str) -> bool {
    parse_tree(text).is_err_and(|error| mismatch::is_cut_short(&error))
}

/// Whether a variable or a label may have this name.
pub fn is_name(word: &str) -> bool {
    Grammar::parse(Rule::name, word).is_ok_and(|pairs| pairs.as_str() == word)
}

struct Reader<'s> {
    limits: Limits,
    scanner: Scanner<'s>,
    warnings: Vec<Diagnostic>,
    /// Warnings that apply only to a file that assigns with `:=`, and so is not written as C.
    warnings_if_colon: Vec<Diagnostic>,
    assigns_with_colon: bool,
    calls_rand: bool,
    /// A hidden function for each `new int`.
    allocators: Vec<Function>,
}

impl<'s> Reader<'s> {
    fn new(text: &'s str, limits: Limits) -> Reader<'s> {
        Reader {
            limits,
            scanner: Scanner::new(text, limits),
            warnings: Vec::new(),
            warnings_if_colon: Vec::new(),
            assigns_with_colon: false,
            calls_rand: false,
            allocators: Vec::new(),
        }
    }

    fn program(&mut self) -> Read<Tree> {
        let pairs = self.matches(&[Rule::program, Rule::closed_program])?;
        let mut tree = self.top_level(pairs)?;
        tree.functions.append(&mut self.allocators);
        Ok(tree)
    }

    /// The pairs of the first rule that matches; if none does, the error of the one that got furthest.
    fn matches(&self, rules: &[Rule]) -> Read<Pairs<'s>> {
        self.scanner.check_tokens()?;
        mismatch::check_nesting(self.scanner.text, self.limits)?;
        let mut furthest: Option<pest::error::Error<Rule>> = None;
        for &rule in rules {
            if rule == Rule::closed_program && !mismatch::mentions_closer(self.scanner.text) {
                continue;
            }
            match Grammar::parse(rule, self.scanner.text) {
                Ok(pairs) => return Ok(pairs),
                Err(error) => {
                    furthest = furthest
                        .filter(|old| mismatch::offset(old) >= mismatch::offset(&error))
                        .or(Some(error));
                }
            }
        }
        Err(mismatch::explain(
            &furthest.expect("a rule was tried"),
            self.scanner.text,
            self.limits,
            advice::advice,
        ))
    }

    fn span(&mut self, pair: &Pair<'s>) -> Span {
        self.scanner.span(pair)
    }

    fn ident(&mut self, pair: &Pair<'s>) -> Ident {
        self.scanner.ident(pair)
    }

    fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.scanner.descend(span)?;
        let result = inside(self);
        self.scanner.ascend();
        result
    }
}

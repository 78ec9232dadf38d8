//! Text to a tree: pest matches `grammar.pest`, and a [`Reader`] turns its pairs into nodes.

mod claims;
mod definitions;
mod errors;
mod expressions;
mod statements;

use pest::Parser;
use rustc_hash::FxHashMap;

pub use self::claims::{Claim, parse_claims};
use self::grammar::{Grammar, Rule};
use super::tree::{Expr, Ident};
use super::{Diagnostic, Limits, Name, Program, Span, Tree};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub struct Grammar;
}

type Pair<'s> = pest::iterators::Pair<'s, Rule>;
type Pairs<'s> = pest::iterators::Pairs<'s, Rule>;
type Read<T> = Result<T, Diagnostic>;

/// Reads and checks a program.
pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    parse_within(text, Limits::DEFAULT)
}

pub fn parse_within(text: &str, limits: Limits) -> Result<Program, Diagnostic> {
    let mut reader = Reader::new(text, limits);
    let tree = reader.program()?;
    if tree.body.is_empty() && tree.functions.is_empty() {
        reader.warnings.push(Diagnostic::warning(Span::default(), "the program is empty"));
    }
    let mut program = Program::check_within(tree, limits)?;
    program.end_at(text);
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
    parse_tree(text).is_err_and(|error| errors::is_cut_short(&error))
}

/// Whether a variable or a label may have this name.
pub fn is_name(word: &str) -> bool {
    Grammar::parse(Rule::name, word).is_ok_and(|pairs| pairs.as_str() == word)
}

struct Reader<'s> {
    text: &'s str,
    limits: Limits,
    /// The last place that was located, so that locating in source order takes linear time.
    cursor: Span,
    names: FxHashMap<&'s str, Name>,
    depth: usize,
    /// Whether the notation of answer sheets is allowed.
    mathematical: bool,
    warnings: Vec<Diagnostic>,
}

impl<'s> Reader<'s> {
    fn new(text: &'s str, limits: Limits) -> Reader<'s> {
        let (cursor, names) = (Span::locate(text, 0..0), FxHashMap::default());
        Reader { text, limits, cursor, names, depth: 0, mathematical: false, warnings: Vec::new() }
    }

    fn program(&mut self) -> Read<Tree> {
        let pairs = self.matches(&[Rule::program, Rule::closed_program])?;
        self.top_level(pairs)
    }

    /// The pairs of the first rule that matches; if none does, the error of the one that got furthest.
    fn matches(&self, rules: &[Rule]) -> Read<Pairs<'s>> {
        errors::check_nesting(self.text, self.limits)?;
        let mut furthest: Option<pest::error::Error<Rule>> = None;
        for &rule in rules {
            if rule == Rule::closed_program && !errors::mentions_closer(self.text) {
                continue;
            }
            match Grammar::parse(rule, self.text) {
                Ok(pairs) => return Ok(pairs),
                Err(error) => {
                    furthest = furthest
                        .filter(|old| errors::offset(old) >= errors::offset(&error))
                        .or(Some(error));
                }
            }
        }
        Err(errors::explain(&furthest.expect("a rule was tried"), self.text, self.limits))
    }

    fn span(&mut self, pair: &Pair<'s>) -> Span {
        let (start, end) = (pair.as_span().start(), pair.as_span().end());
        let Some(passed) = self.text.get(self.cursor.start as usize..start) else {
            return Span::locate(self.text, start..end);
        };
        for character in passed.chars() {
            let Span { line, column, .. } = &mut self.cursor;
            (*line, *column) =
                if character == '\n' { (*line + 1, 1) } else { (*line, *column + 1) };
        }
        self.cursor.start = start as u32;
        Span { end: end as u32, ..self.cursor }
    }

    fn ident(&mut self, pair: &Pair<'s>) -> Ident {
        let span = self.span(pair);
        Ident { name: self.name(pair.as_str()), span, id: 0 }
    }

    fn name(&mut self, text: &'s str) -> Name {
        self.names.entry(text).or_insert_with(|| text.into()).clone()
    }

    fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth > self.limits.depth {
            return Err(self.limits.too_deep(span));
        }
        self.depth += 1;
        let result = inside(self);
        self.depth -= 1;
        result
    }
}

/// A part that the grammar guarantees.
fn next<'s>(pairs: &mut impl Iterator<Item = Pair<'s>>) -> Pair<'s> {
    pairs.next().expect("the grammar requires this part")
}

/// The next part, if it is of this rule.
fn next_if<'s>(pairs: &mut Pairs<'s>, rule: Rule) -> Option<Pair<'s>> {
    pairs.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| pairs.next())
}

fn first(pair: Pair<'_>) -> Pair<'_> {
    next(&mut pair.into_inner())
}

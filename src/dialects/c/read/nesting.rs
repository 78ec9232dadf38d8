//! What must not reach the C parser, which has no limit on its stack or on its backtracking.

use super::lexical::{SPECIFIERS, tokens, type_names};

/// The parser tries two readings of a type within a type, and of a `--` before an operand, so a
/// mistake inside them costs time that doubles with each. This many may be nested.
pub const MAX_AMBIGUITIES: usize = 8;

pub enum Excess {
    Depth,
    Ambiguity,
}

/// The counts at one place. A bracket puts them aside until it is closed.
#[derive(Clone, Copy, Default)]
struct Nesting {
    /// The open brackets, and the operators and statements that are not yet ended.
    depth: usize,
    /// The depths at which the innermost bracket and the current expression began.
    bracket: usize,
    expression: usize,
    /// The open types, and the prefixes `++` and `--` that still lack their operand.
    ambiguities: usize,
    /// Those at the innermost bracket.
    ambiguities_outside: usize,
}

/// The first place that may nest deeper than `limit`, or has too many ambiguities around it.
pub fn first_excess(text: &str, limit: usize) -> Option<(usize, Excess)> {
    let type_names = type_names(text);
    let is_type = |word: &str| SPECIFIERS.contains(&word) || type_names.contains(word);
    let (mut here, mut outer) = (Nesting::default(), Vec::new());
    let (mut tokens, mut before) = (tokens(text).peekable(), "");
    while let Some((offset, token)) = tokens.next() {
        let next = tokens.peek().map_or("", |&(_, next)| next);
        match token {
            "(" | "[" | "{" => {
                let opens_type = token == "(" && (takes_type(before) || is_type(next));
                // A bracketed operand ends the prefixes before it, and a cast does not.
                let ambiguities =
                    if opens_type { here.ambiguities } else { here.ambiguities_outside };
                outer.push(Nesting { ambiguities, ..here });
                here.open(token, opens_type);
            }
            ")" | "]" | "}" => {
                here = outer.pop().unwrap_or_default();
                here.depth += 1;
            }
            _ => here.pass(token, text[..offset].ends_with(token)),
        }
        here.end_statement(token, next);
        if here.ambiguities > MAX_AMBIGUITIES {
            return Some((offset, Excess::Ambiguity));
        } else if here.depth > limit {
            return Some((offset, Excess::Depth));
        }
        before = token;
    }
    None
}

fn takes_type(word: &str) -> bool {
    word.len() > 5 && ["sizeof", "typeof", "lignof"].iter().any(|it| word.contains(it))
}

impl Nesting {
    fn open(&mut self, bracket: &str, opens_type: bool) {
        // The keyword before a statement's brace has counted already.
        self.depth += usize::from(bracket != "{" || self.expression == self.bracket);
        (self.bracket, self.expression) = (self.depth, self.depth);
        self.ambiguities += usize::from(opens_type);
        self.ambiguities_outside = self.ambiguities;
    }

    fn pass(&mut self, token: &str, is_doubled: bool) {
        match token {
            "if" | "while" | "for" | "do" | "switch" | ":" => {
                self.expression += 1;
                self.depth = self.depth.max(self.expression);
            }
            "," | ";" => self.depth = self.expression,
            "sizeof" => self.depth += 1,
            _ => self.depth += usize::from(token.starts_with(|c| "+-*/%&|^~!<>=?.".contains(c))),
        }
        match token {
            "+" | "-" => self.ambiguities += usize::from(is_doubled),
            "*" | "&" | "!" | "~" | "__extension__" => {}
            _ if takes_type(token) => {}
            _ => self.ambiguities = self.ambiguities_outside,
        }
    }

    /// Drops what ends with `token`: a statement, or the test of one.
    fn end_statement(&mut self, token: &str, next: &str) {
        match (token, next) {
            (";" | "}", "else") | (")", "{" | "if" | "while" | "for") => {
                self.depth = self.expression;
            }
            (";" | "}", _) => (self.expression, self.depth) = (self.bracket, self.bracket),
            _ => {}
        }
    }
}

//! What must not reach the C parser, which has no limit on its stack or on its backtracking.

use rustc_hash::FxHashSet;

use super::lexical::{SPECIFIERS, tokens};

/// The parser tries two readings of a type within a type, and of a `--` before an operand, so a
/// mistake inside them costs time that doubles with each. This many may be nested.
pub const MAX_AMBIGUITIES: usize = 8;

/// The first place that may nest deeper than `limit`. The parser recurses without a limit of its
/// own, so this counts each open bracket, and each operator and statement that is not yet ended.
pub fn too_deep(text: &str, limit: usize) -> Option<usize> {
    // The depths at which the innermost bracket and the current expression began.
    let (mut floor, mut expression, mut depth, mut outer) = (0, 0, 0, Vec::new());
    let mut tokens = tokens(text).peekable();
    while let Some((offset, token)) = tokens.next() {
        match token {
            "(" | "[" | "{" => {
                outer.push((floor, expression, depth));
                // The keyword before a statement's brace has counted already.
                depth += usize::from(token != "{" || expression == floor);
                (floor, expression) = (depth, depth);
            }
            ")" | "]" | "}" => {
                (floor, expression, depth) = outer.pop().unwrap_or_default();
                depth += 1;
            }
            "if" | "while" | "for" | "do" | "switch" | ":" => {
                (expression, depth) = (expression + 1, depth.max(expression + 1))
            }
            "," | ";" => depth = expression,
            _ => {
                depth += usize::from(
                    token == "sizeof" || token.starts_with(|c| "+-*/%&|^~!<>=?.".contains(c)),
                )
            }
        }
        if matches!(token, ";" | "}") {
            let goes_on = tokens.peek().is_some_and(|&(_, next)| next == "else");
            expression = if goes_on { expression } else { floor };
            depth = expression;
        } else if token == ")"
            && tokens.peek().is_some_and(|&(_, next)| matches!(next, "{" | "if" | "while" | "for"))
        {
            depth = expression;
        }
        if depth > limit {
            return Some(offset);
        }
    }
    None
}

/// The first place that is inside more than [`MAX_AMBIGUITIES`] types and prefixes `++` and `--`.
pub fn too_ambiguous(text: &str) -> Option<usize> {
    let type_names = type_names(text);
    let is_type = |word: &str| SPECIFIERS.contains(&word) || type_names.contains(word);
    let measures = |word: &str| ["sizeof", "typeof", "lignof"].iter().any(|it| word.contains(it));
    // `floor` is the count at the innermost bracket.
    let (mut floor, mut count, mut outer) = (0, 0, Vec::new());
    let (mut tokens, mut before) = (tokens(text).peekable(), "");
    while let Some((offset, token)) = tokens.next() {
        match token {
            "(" | "[" | "{" => {
                let opens_type = token == "("
                    && (measures(before) || tokens.peek().is_some_and(|(_, next)| is_type(next)));
                // A bracketed operand ends the prefixes before it, and a cast does not.
                outer.push((floor, if opens_type { count } else { floor }));
                count += usize::from(opens_type);
                floor = count;
            }
            ")" | "]" | "}" => (floor, count) = outer.pop().unwrap_or_default(),
            "+" | "-" => count += usize::from(text[..offset].ends_with(token)),
            "*" | "&" | "!" | "~" | "__extension__" => {}
            _ if measures(token) => {}
            _ => count = floor,
        }
        if count > MAX_AMBIGUITIES {
            return Some(offset);
        }
        before = token;
    }
    None
}

/// The names that a `typedef` declares, and a few more of the words in it.
fn type_names(text: &str) -> FxHashSet<&str> {
    let is_word = |token: &str| token.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let (mut names, mut before) = (FxHashSet::default(), "");
    // The depth in brackets, and those of the declarations that are not yet ended.
    let (mut depth, mut open) = (0isize, Vec::new());
    for (_, token) in tokens(text) {
        let is_outermost = open.last() == Some(&depth);
        match token {
            "typedef" => open.push(depth),
            ";" if is_outermost => drop(open.pop()),
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ if open.is_empty() || ["struct", "union", "enum"].contains(&before) => {}
            _ if is_word(token) && (is_outermost || matches!(before, "(" | "*")) => {
                names.insert(token);
            }
            _ => {}
        }
        before = token;
    }
    names
}

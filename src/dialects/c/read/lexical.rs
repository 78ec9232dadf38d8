//! The tokens of C, as far as the steps before parsing need them. No line is added or removed.

use rustc_hash::FxHashSet;

/// Words, quoted text, comments and single characters, each with its offset.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = match rest.as_bytes() {
            [] => return None,
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            [quote @ (b'"' | b'\''), inside @ ..] => {
                let mut escaped = false;
                let closes = |byte: &u8| {
                    !std::mem::replace(&mut escaped, false) && {
                        escaped = *byte == b'\\';
                        byte == quote || *byte == b'\n'
                    }
                };
                inside.iter().position(closes).map_or(rest.len(), |end| end + 2)
            }
            _ => {
                rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()).max(rest.ceil_char_boundary(1))
            }
        };
        let (offset, token) = (text.len() - rest.len(), &rest[..length]);
        rest = &rest[length..];
        Some((offset, token))
    })
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_in_word)
}

pub fn is_quoted(token: &str) -> bool {
    token.starts_with(['"', '\''])
}

/// The tokens, each with the number of brackets around it. A bracket is outside itself.
pub fn nested_tokens(text: &str) -> impl Iterator<Item = (usize, &str, usize)> {
    tokens(text).scan(0usize, |depth, (offset, token)| {
        *depth = depth.saturating_sub(usize::from(matches!(token, ")" | "]" | "}")));
        let around = *depth;
        *depth += usize::from(matches!(token, "(" | "[" | "{"));
        Some((offset, token, around))
    })
}

/// Whether a text has a directive, a spliced line or a predefined macro. `bare` is it without
/// comments. As in GCC, blanks may follow the backslash of a splice.
pub fn needs_preprocessor(text: &str, bare: &str) -> bool {
    let is_macro = |word: &str| {
        let is_reserved = word.starts_with("__") && word.ends_with("__");
        word == "_Pragma" || is_reserved && !word.contains(char::is_lowercase)
    };
    text.lines().any(|line| line.trim_end().ends_with('\\'))
        || bare.lines().map(str::trim_start).any(|it| it.starts_with('#') || it.starts_with("%:"))
        || tokens(bare).any(|(_, token)| is_macro(token))
}

/// Comments become spaces, so that all else keeps its place. One left open stays, to be refused.
pub fn without_comments(text: &str) -> String {
    let is_comment = |token: &str| {
        token.starts_with("//") || token.starts_with("/*") && token[2..].ends_with("*/")
    };
    let mut bare = String::with_capacity(text.len());
    for (start, comment) in tokens(text).filter(|(_, token)| is_comment(token)) {
        bare.push_str(&text[bare.len()..start]);
        bare.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    bare.push_str(&text[bare.len()..]);
    bare
}

/// Lines are counted as they stand in the file, whatever an earlier preprocessor left in it.
pub fn without_line_markers(text: &str) -> String {
    let is_marker = |line: &str| {
        let directive = line.trim_start().strip_prefix('#').unwrap_or_default().trim_start();
        !line.contains("*/")
            && directive.trim_start_matches("line ").starts_with(|c: char| c.is_ascii_digit())
    };
    text.split('\n')
        .map(|line| if is_marker(line) { "" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

/// Words that can start a declaration, or be followed by `(` at file scope without naming a function.
pub const SPECIFIERS: [&str; 17] = [
    "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool",
    "const", "volatile", "static", "enum", "typedef", "typeof", "asm",
];

/// The names that a `typedef` declares, and a few more of the words in it.
pub fn type_names(text: &str) -> FxHashSet<&str> {
    let (mut names, mut before) = (FxHashSet::default(), "");
    // The depths of the declarations that are not yet ended.
    let mut open = Vec::new();
    for (_, token, depth) in nested_tokens(text) {
        let is_outermost = open.last() == Some(&depth);
        match token {
            "typedef" => open.push(depth),
            ";" if is_outermost => drop(open.pop()),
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

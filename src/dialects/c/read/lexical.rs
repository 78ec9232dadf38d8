//! What is done to the text of C before it is parsed. Nothing here moves anything to another line.

use std::iter::once;

/// Words, quoted text, comments and single characters, each with its offset.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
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
            _ => rest.find(|c| !is_word(c)).unwrap_or(rest.len()).max(rest.ceil_char_boundary(1)),
        };
        let (offset, token) = (text.len() - rest.len(), &rest[..length]);
        rest = &rest[length..];
        Some((offset, token))
    })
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

/// Respells what compilers accept and the parser does not: a function without a result type, a
/// label before a declaration or a `}`, `fallthrough`, and names that are not ASCII.
pub fn for_the_parser(text: &str) -> String {
    let all: Vec<(usize, &str)> =
        once((0, ";")).chain(tokens(text)).chain([(text.len(), ""); 6]).collect();
    let (mut respelled, mut copied, mut depth) = (String::with_capacity(text.len()), 0, 0usize);
    for window in all.windows(7) {
        let [before, token, after @ ..]: [&str; 7] = std::array::from_fn(|index| window[index].1);
        let (start, is_word) =
            (window[1].0, token.starts_with(char::is_alphanumeric) || token.starts_with('_'));
        let is_name = is_word
            && !SPECIFIERS.contains(&token)
            && !token.starts_with("_Static")
            && !token.starts_with("__a");
        depth = (depth + usize::from(matches!(token, "(" | "{")))
            .saturating_sub(usize::from(matches!(token, ")" | "}")));
        let (new, end) = match (before, token, after) {
            (_, "__attribute__", ["(", "(", "fallthrough" | "__fallthrough__", ")", ")"]) => {
                (text[start..window[6].0].replace(|c| c != '\n', ""), window[6].0 + 1)
            }
            (":", _, _) if token == "}" || SPECIFIERS.contains(&token) => ("; ".to_owned(), start),
            (_, "\\", [name, ..]) if name.starts_with("U00") => ("_".to_owned(), start + 1),
            _ if is_word && !token.is_ascii() => {
                (token.chars().map(escaped).collect(), start + token.len())
            }
            (";" | "}" | "extern" | "static", _, ["(", inside, ..])
                if depth == 0 && is_name && inside != "*" =>
            {
                ("int ".to_owned(), start)
            }
            _ => continue,
        };
        respelled.extend([&text[copied..start], &new]);
        copied = end;
    }
    respelled + &text[copied..]
}

/// As the preprocessor writes it, but with `_` for the backslash.
fn escaped(character: char) -> String {
    if character.is_ascii() { character.into() } else { format!("_U{:08x}", u32::from(character)) }
}

/// A name as it was before [`for_the_parser`].
pub fn unescaped(name: &str) -> String {
    let character = |(at, _)| {
        let code = u32::from_str_radix(name.get(at + 2..at + 10)?, 16).ok()?;
        Some((at, char::from_u32(code).filter(|it| !it.is_ascii())?))
    };
    let mut plain = name.to_owned();
    for (at, character) in name.rmatch_indices("_U00").filter_map(character) {
        plain.replace_range(at..at + 10, &character.to_string());
    }
    plain
}

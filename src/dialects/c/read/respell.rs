//! Respells what compilers accept and the parser does not. No line is added or removed.

use std::borrow::Cow;

use super::lexical::{SPECIFIERS, is_quoted, is_word, nested_tokens, type_names};
use crate::syntax;

/// Stands for the middle operand that GNU's `a ?: b` leaves out.
pub const OMITTED: &str = "__builtin_omitted";

/// Stands for `__int128`. It is a type that the parser knows, and that x86 does not have.
const INT_128: &str = "_Float128x";

/// The tokens that the longest rule looks ahead at.
const AHEAD: usize = 5;

pub fn for_the_parser(text: &str) -> String {
    with_implicit_ints(&with_plain_tokens(text))
}

/// Digraphs, `?:`, `fallthrough`, a label before a declaration or a `}`, and what is not ASCII.
fn with_plain_tokens(text: &str) -> String {
    let end = std::iter::repeat_n((text.len(), "", 0), AHEAD);
    let all = Vec::from_iter(nested_tokens(text).chain(end));
    let (mut edits, mut before) = (Edits::of(text), "");
    for window in all.windows(AHEAD + 1) {
        let [token, after @ ..]: [&str; AHEAD + 1] = std::array::from_fn(|index| window[index].1);
        let (start, end) = (window[0].0, window[0].0 + token.len());
        let digraph = ["<%", "%>", "<:", ":>"].iter().position(|it| text[start..].starts_with(it));
        match (std::mem::replace(&mut before, token), token, after) {
            _ if start < edits.copied => {}
            _ if let Some(which) = digraph => {
                edits.put(start..end + 1, ["{", "}", "[", "]"][which])
            }
            (_, "__attribute__", ["(", "(", "fallthrough" | "__fallthrough__", ")", ")"]) => {
                let end = window[AHEAD].0 + 1;
                edits.put(start..end, &text[start..end].replace(|c| c != '\n', ""));
            }
            // Papers write a free choice as `if (*)` or `while (?)`.
            ("if" | "while", "(", ["*" | "?", ")", ..]) => {
                edits.put(window[1].0..window[1].0 + 1, "__VERIFIER_nondet_bool()");
            }
            ("?", ":", _) => edits.put(start..start, OMITTED),
            (_, "__int128" | "__int128_t" | "__uint128_t", _) => edits.put(start..end, INT_128),
            (":", _, _) if token == "}" || token == "struct" || SPECIFIERS.contains(&token) => {
                edits.put(start..start, "; ");
            }
            (_, "\\", [name, ..]) if name.starts_with("U00") => edits.put(start..end, "_"),
            _ if is_quoted(token) && (token.contains("\\u") || token.contains("\\U")) => {
                edits.put(start..end, &with_octal_escapes(token));
            }
            _ if token.is_ascii() || is_quoted(token) => {}
            _ if is_word(token) => {
                edits.put(start..end, &String::from_iter(token.chars().map(escaped)));
            }
            // No compiler takes a sign that was pasted from a PDF, so it can only mean the plain one.
            _ => edits.put(start..end, &syntax::decode(token.as_bytes()).unwrap_or_default()),
        }
    }
    edits.finish()
}

/// A string in which each `\u00e9` is written as its bytes in UTF-8.
fn with_octal_escapes(mut rest: &str) -> String {
    let mut plain = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let length = if escape.starts_with('U') { 9 } else { 5 };
        let digits = escape.get(1..length).filter(|_| escape.starts_with(['u', 'U']));
        let character = digits.and_then(|it| char::from_u32(u32::from_str_radix(it, 16).ok()?));
        let taken = character.map_or(escape.ceil_char_boundary(1), |_| length);
        plain.push_str(before);
        match character {
            Some(it) => plain.extend(it.to_string().bytes().map(|byte| format!("\\{byte:03o}"))),
            None => plain.extend(["\\", &escape[..taken]]),
        }
        rest = &escape[taken..];
    }
    plain + rest
}

/// The `int` that old C leaves out: `main()`, `static count;`
fn with_implicit_ints(text: &str) -> String {
    let (types, all) = (type_names(text), Vec::from_iter(nested_tokens(text)));
    let word = |index: usize| all.get(index).map_or("", |&(_, token, _)| token);
    let is_name = |token: &str| {
        let is_reserved = SPECIFIERS.contains(&token) || types.contains(token);
        is_word(token) && !is_reserved && !token.starts_with("_Static") && !token.starts_with("__a")
    };
    let is_storage = |token| ["extern", "static", "register", "auto", "inline"].contains(&token);
    let mut edits = Edits::of(text);
    // Whether a declaration may begin here, with no type in it so far.
    let (mut lacks_type, mut in_function) = (true, false);
    for (index, &(start, token, depth)) in all.iter().enumerate() {
        let before = index.checked_sub(1).map_or(";", word);
        let declares = match word(index + 1) {
            "(" => depth == 0 && word(index + 2) != "*",
            ";" | "=" | "," | "[" => depth == 0 || is_storage(before),
            _ => false,
        };
        if lacks_type && declares && is_name(token) {
            edits.put(start..start, "int ");
        }
        if token == "{" && depth == 0 {
            // The braces of a type follow a word, or the brackets of an attribute.
            let is_attribute = before == ")" && has_attribute_before(&all[..index]);
            in_function = matches!(before, ")" | ";") && !is_attribute;
        }
        lacks_type = match token {
            ";" => true,
            "{" => in_function,
            "}" => in_function && depth == 0,
            _ => lacks_type && is_storage(token),
        };
    }
    edits.finish()
}

/// Whether the brackets that end `tokens`, at file scope, are those of an attribute.
fn has_attribute_before(tokens: &[(usize, &str, usize)]) -> bool {
    let mut outermost = tokens.iter().rev().filter(|&&(.., depth)| depth == 0);
    outermost.nth(2).is_some_and(|(_, word, _)| word.starts_with("__attribute"))
}

/// A copy of a text, with replacements made from left to right.
struct Edits<'a> {
    text: &'a str,
    result: String,
    copied: usize,
}

impl<'a> Edits<'a> {
    fn of(text: &'a str) -> Edits<'a> {
        Edits { text, result: String::with_capacity(text.len()), copied: 0 }
    }

    fn put(&mut self, range: std::ops::Range<usize>, new: &str) {
        self.result.extend([&self.text[self.copied..range.start], new]);
        self.copied = range.end;
    }

    /// The parser takes only a space, a tab and a line break for blanks.
    fn finish(self) -> String {
        let is_odd_blank = |c: char| c.is_whitespace() && !" \t\n".contains(c);
        let text = self.result + &self.text[self.copied..];
        if !text.contains(is_odd_blank) {
            return text;
        }
        let (mut plain, mut copied) = (String::with_capacity(text.len()), 0);
        for (start, token, _) in nested_tokens(&text) {
            plain.extend([&text[copied..start].replace(is_odd_blank, " "), token]);
            copied = start + token.len();
        }
        plain + "\n"
    }
}

/// As the preprocessor writes it, but with `_` for the backslash.
fn escaped(character: char) -> String {
    if character.is_ascii() { character.into() } else { format!("_U{:08x}", u32::from(character)) }
}

/// A name as it was before [`for_the_parser`].
pub fn unescaped(name: &str) -> Cow<'_, str> {
    let character = |(at, _)| {
        let code = u32::from_str_radix(name.get(at + 2..at + 10)?, 16).ok()?;
        Some((at, char::from_u32(code).filter(|it| !it.is_ascii())?))
    };
    let mut plain = Cow::from(name);
    for (at, character) in name.rmatch_indices("_U00").filter_map(character) {
        plain.to_mut().replace_range(at..at + 10, &character.to_string());
    }
    plain
}

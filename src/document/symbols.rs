//! The symbols of the field, and how each is spelled in ASCII and in LaTeX's math mode.

use std::borrow::Cow;

#[rustfmt::skip]
const SYMBOLS: &[(char, &str, &str)] = &[
    ('⊥', "bot", r"\bot"), ('⊤', "top", r"\top"), ('∞', "inf", r"\infty"),
    ('∇', "W", r"\nabla"), ('Δ', "N", r"\Delta"), ('△', "N", r"\Delta"),
    ('⊔', "join", r"\sqcup"), ('⊓', "meet", r"\sqcap"), ('⨆', "join", r"\bigsqcup"),
    ('⊑', "<=", r"\sqsubseteq"), ('⊒', ">=", r"\sqsupseteq"), ('⋢', "!<=", r"\not\sqsubseteq"),
    ('⊏', "<", r"\sqsubset"), ('⊐', ">", r"\sqsupset"),
    ('≤', "<=", r"\leq"), ('≥', ">=", r"\geq"), ('≠', "!=", r"\neq"), ('≡', "==", r"\equiv"),
    ('≈', "~", r"\approx"), ('∈', "in", r"\in"), ('∉', "not in", r"\notin"),
    ('⊆', "<=", r"\subseteq"), ('⊇', ">=", r"\supseteq"), ('⊂', "<", r"\subset"),
    ('⊃', ">", r"\supset"), ('∪', "union", r"\cup"), ('∩', "inter", r"\cap"),
    ('∅', "{}", r"\emptyset"), ('∖', "\\", r"\setminus"), ('℘', "P", r"\wp"),
    ('∧', "&&", r"\wedge"), ('∨', "||", r"\vee"), ('¬', "!", r"\neg"),
    ('∀', "all ", r"\forall"), ('∃', "some ", r"\exists"),
    ('−', "-", "-"), ('×', "*", r"\times"), ('·', "*", r"\cdot"), ('±', "+-", r"\pm"),
    ('÷', "/", r"\div"), ('∘', ".", r"\circ"), ('♯', "#", r"^{\sharp}"), ('′', "'", "'"),
    ('ℤ', "Z", r"\mathbb{Z}"), ('ℕ', "N", r"\mathbb{N}"),
    ('→', "->", r"\rightarrow"), ('←', "<-", r"\leftarrow"), ('↦', "->", r"\mapsto"),
    ('⇒', "=>", r"\Rightarrow"), ('↔', "<->", r"\leftrightarrow"),
    ('↑', "^", r"\uparrow"), ('↓', "v", r"\downarrow"),
    ('⟦', "[[", r"[\![" ), ('⟧', "]]", r"]\!]"), ('⟨', "<", r"\langle"), ('⟩', ">", r"\rangle"),
    ('α', "alpha", r"\alpha"), ('γ', "gamma", r"\gamma"), ('λ', "lambda", r"\lambda"),
    ('…', "...", r"\ldots"), ('⋮', ":", r"\vdots"), ('•', "-", r"\bullet"),
    ('✓', "+", r"\checkmark"), ('✗', "x", r"\times"), ('▶', ">", r"\blacktriangleright"),
    ('●', "o", r"\bullet"), ('○', "o", r"\circ"), ('░', ".", r"\cdot"), ('▒', ":", ":"),
    ('█', "#", r"\blacksquare"), ('─', "-", "-"), ('│', "|", "|"), ('┼', "+", "+"),
    ('└', "+", "+"), ('├', "+", "+"), ('┤', "+", "+"), ('┬', "+", "+"),
    ('–', "-", r"\mbox{--}"), ('—', "--", r"\mbox{---}"), ('‘', "'", r"\mbox{`}"),
    ('’', "'", r"\mbox{'}"), ('“', "\"", r"\mbox{``}"), ('”', "\"", r"\mbox{''}"),
];

fn spellings(symbol: char) -> Option<(&'static str, &'static str)> {
    let entry = if symbol.is_ascii() { None } else { SYMBOLS.iter().find(|row| row.0 == symbol) };
    entry.map(|&(_, ascii, latex)| (ascii, latex))
}

/// The text with every symbol spelled in ASCII. Names, such as `Δx`, stay as they are.
pub fn ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let is_letter = |c: char| c == '_' || c.is_alphanumeric();
    let mut plain = String::with_capacity(text.len());
    for (at, symbol) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + symbol.len_utf8()..]);
        let is_in_name = ('Α'..='ω').contains(&symbol)
            && (before.ends_with(is_letter) || after.starts_with(is_letter));
        match spellings(symbol).filter(|_| !is_in_name) {
            Some((spelling, _)) => plain.push_str(spelling),
            None => plain.push(symbol),
        }
    }
    plain.into()
}

/// The math-mode spelling of a symbol.
pub fn latex(symbol: char) -> Option<&'static str> {
    spellings(symbol).map(|(_, latex)| latex)
}

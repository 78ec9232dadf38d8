//! Text without its LaTeX, Markdown or HTML: `$x \in [0, +\infty]$` becomes `x ∈ [0, +∞]`.

use std::ops::Range;

use unicode_normalization::char::compose;

/// Commands that stand for a text, each under all its names.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("bot perp", "⊥"), ("top", "⊤"), ("infty inf", "∞"), ("emptyset varnothing empty", "∅"),
    ("leq le leqslant leqq", "≤"), ("geq ge geqslant geqq", "≥"), ("neq ne", "≠"),
    ("lt textless", "<"), ("gt textgreater", ">"), ("equiv cong", "≡"), ("colon coloneqq", ":"),
    ("in", "∈"), ("notin", "∉"), ("subseteq subset sqsubseteq", "⊆"), ("supseteq", "⊇"),
    ("wedge land", "∧"), ("vee lor", "∨"), ("neg lnot", "¬"), ("not", " not "),
    ("cup sqcup", "∪"), ("cap sqcap", "∩"), ("setminus backslash", "∖"),
    ("mapsto longmapsto to rightarrow longrightarrow hookrightarrow leadsto", "↦"),
    ("Rightarrow", "⇒"), ("leftarrow gets", "←"),
    ("oplus", "+"), ("ominus", "-"),
    ("times otimes", "×"), ("cdot ast", "*"), ("div", "/"), ("pm mp", "±"), ("bmod mod", " mod "),
    ("ldots dots cdots dotsc", "…"), ("mid vert textbar", "|"), ("textasciicircum", "^"),
    ("langle", "⟨"), ("rangle", "⟩"), ("lbrace", "{"), ("rbrace", "}"),
    ("lbrack llbracket", "["), ("rbrack rrbracket", "]"),
    ("Z ZZ", "ℤ"), ("N NN", "ℕ"), ("nabla triangledown", "∇"), ("Delta triangle", "Δ"),
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("lambda", "λ"), ("mu", "μ"),
    ("pi", "π"), ("rho", "ρ"), ("sigma", "σ"), ("theta", "θ"), ("ell", "l"), ("ss", "ß"),
    ("quad qquad enspace hfill newline item par", " "),
    ("left right big Big bigl bigr Bigl Bigr displaystyle allowbreak leavevmode sharp", ""),
    ("hline toprule midrule bottomrule noindent small scriptsize centering checkmark", ""),
];

/// Commands whose argument is kept, and only set in another way.
const FONTS: &str = "text textit textrm textbf texttt textsf textsc textnormal emph mbox mathit \
    mathrm mathbf mathtt mathsf mathcal mathbin mathrel operatorname ensuremath boxed underline";

/// Commands whose argument is no part of the text.
const SETTINGS: &str = "begin end hspace vspace color label phantom";

#[rustfmt::skip]
const ACCENTS: [(char, char); 4] =
    [('`', '\u{300}'), ('\'', '\u{301}'), ('^', '\u{302}'), ('"', '\u{308}')];

/// What is replaced wherever it stands. Of two that start alike, the longer comes first.
#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    (r"\/", "∨"), (r"\\", "\n"), (r"\ {", "∖{"), (r"[\![", "["), (r"]\!]", "]"),
    (r"\,", " "), (r"\;", " "), (r"\:", " "), (r"\ ", " "), (r"\!", ""), (r"\(", ""), (r"\)", ""),
    (r"\allowbreak{}", ""), ("\\allowbreak%\n", ""), ("\\allowbreak\n", ""), (r"\kern0pt{}", ""),
    ("{}^{*}", ""), (r"{}^{\nabla}", ""), (r"{}^{\Delta}", ""),
    (r"^{\sharp}", ""), (r"^\sharp", ""), (r"^{\#}", ""), (r"^\#", ""), ("♯", ""),
    ("{[}", "["), ("{]}", "]"), ("{*}", "*"), ("{,}", ","), ("{+}", "+"), ("{-}", "-"),
    ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&"), ("&le;", "≤"), ("&ge;", "≥"), ("&nbsp;", " "),
    ("&infin;", "∞"), ("<br>", "\n"), ("<code>", ""), ("</code>", ""),
    ("[|", "["), ("|]", "]"), ("⟦", "["), ("⟧", "]"), ("〈", "⟨"), ("〉", "⟩"), ("−", "-"),
    ("⊕", "+"), ("⊖", "-"), ("ℕ₀", "ℕ"), ("ℤ²", "ℤ"), ("ℤ^2", "ℤ"), ("&:", ":"),
    ("$", ""), ("`", ""), ("\"", ""), ("'", ""), ("“", ""), ("”", ""), ("‘", ""), ("’", ""),
];

/// A text without markup, which remembers where each of its bytes came from.
#[derive(Clone, Debug, Default)]
pub struct Plain {
    pub text: String,
    /// For each byte of `text`, and for its end.
    origins: Vec<usize>,
}

impl Plain {
    pub fn new(source: &str) -> Plain {
        let mut plain = Plain::default();
        // For each open brace, what its partner becomes.
        let mut braces = Vec::new();
        let mut at = 0;
        while at < source.len() {
            let (length, replacement) = plain.next_piece(&source[at..], &mut braces);
            plain.text += &replacement;
            plain.origins.resize(plain.text.len(), at);
            at += length;
        }
        plain.origins.push(source.len());
        plain
    }

    /// The part of the source that a part of the text came from.
    pub fn origin(&self, range: Range<usize>) -> Range<usize> {
        self.origins[range.start]..self.origins[range.end]
    }

    /// The length of the first piece of `rest`, and what stands for it.
    fn next_piece(&mut self, rest: &str, braces: &mut Vec<&'static str>) -> (usize, String) {
        let first = rest.chars().next().unwrap_or_default();
        let after = &rest[first.len_utf8()..];
        if first.is_ascii_alphanumeric() {
            return (1, first.into());
        }
        if let Some((from, to)) = SPELLINGS.iter().find(|(from, _)| rest.starts_with(from)) {
            return (from.len(), (*to).into());
        }
        let follows_name = self.text.ends_with(char::is_alphanumeric);
        match first {
            '\\' => command(rest, braces).unwrap_or((1, "\\".into())),
            '/' if after.starts_with('\\') && !is_symbol(name_of(after)) => (2, "∧".into()),
            // Bold type, but `x**2` is left to be refused.
            '*' if after.starts_with('*')
                && !(follows_name && after[1..].starts_with(char::is_alphanumeric)) =>
            {
                (2, String::new())
            }
            '~' if follows_name || after.starts_with(['\\', ' ']) => (1, " ".into()),
            '_' if after.starts_with('{') => {
                braces.push("");
                (2, "_".into())
            }
            '{' => {
                braces.push("}");
                (1, "{".into())
            }
            '}' => (1, braces.pop().unwrap_or("}").into()),
            _ => (first.len_utf8(), first.into()),
        }
    }
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|it| it == name)
}

fn is_symbol(name: &str) -> bool {
    lists(FONTS, name) || SYMBOLS.iter().any(|(names, _)| lists(names, name))
}

/// The letters after the backslash that `text` starts with.
fn name_of(text: &str) -> &str {
    let rest = text[1..].trim_start_matches(|c: char| c.is_ascii_alphabetic());
    &text[1..text.len() - rest.len()]
}

/// The short argument in braces that `text` starts with.
fn argument(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    let end = inside.bytes().take(80).position(|byte| byte == b'}')?;
    Some(&inside[..end])
}

/// The length of the command that `text` starts with, and what stands for it.
fn command(text: &str, braces: &mut Vec<&'static str>) -> Option<(usize, String)> {
    let name = name_of(text);
    let (length, rest) = (1 + name.len(), &text[1 + name.len()..]);
    let with_argument = argument(rest).map(|it| (length + it.len() + 2, it));
    match (name, with_argument) {
        ("", _) => escaped(rest),
        ("penalty", _) => {
            let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            Some((text.len() - after.len(), String::new()))
        }
        ("mathbb" | "mathds" | "mathbf", Some((length, "Z"))) => Some((length, "ℤ".into())),
        ("mathbb" | "mathds" | "mathbf", Some((length, "N"))) => Some((length, "ℕ".into())),
        ("mathbb", None) if rest.starts_with(" Z") => Some((length + 2, "ℤ".into())),
        ("symbol", Some((length, code))) => {
            Some((length, char::from_u32(code.parse().ok()?)?.into()))
        }
        ("textcolor", Some((length, _))) if text[length..].starts_with('{') => {
            braces.push("");
            Some((length + 1, String::new()))
        }
        ("pmod", Some((length, modulus))) => Some((length, format!(" (mod {modulus})"))),
        ("pmod", None) => Some((length, " mod ".into())),
        ("mod" | "bmod", Some((length, modulus))) => Some((length, format!(" mod {modulus}"))),
        ("begin", Some((length, "array" | "tabular"))) => {
            Some((length + argument(&text[length..]).map_or(0, |it| it.len() + 2), " ".into()))
        }
        (_, Some((length, _))) if lists(SETTINGS, name) => Some((length, " ".into())),
        _ if lists(FONTS, name) && rest.starts_with('{') => {
            braces.push("");
            Some((length + 1, String::new()))
        }
        _ => {
            let (_, symbol) = SYMBOLS.iter().find(|(names, _)| lists(names, name))?;
            let empty = if rest.starts_with("{}") { 2 } else { 0 };
            Some((length + empty, (*symbol).into()))
        }
    }
}

/// What a backslash before `rest` makes of it: an accent, or a character that is only itself.
fn escaped(rest: &str) -> Option<(usize, String)> {
    let mark = rest.chars().next().filter(char::is_ascii_punctuation)?;
    let accent = ACCENTS.iter().find(|(ascii, _)| *ascii == mark);
    let letter = argument(&rest[1..]).and_then(|it| it.parse::<char>().ok());
    match accent.zip(letter).and_then(|((_, accent), letter)| compose(letter, *accent)) {
        Some(accented) => Some((4 + letter?.len_utf8(), accented.into())),
        None => Some((2, mark.into())),
    }
}

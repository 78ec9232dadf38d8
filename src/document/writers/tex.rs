//! Any text as ASCII that pdflatex sets as that text.

use unicode_normalization::UnicodeNormalization;

use crate::document::{Style, Text, symbols};

/// A word longer than this may break anywhere.
const LONGEST_WORD: usize = 24;

pub fn text(text: &Text) -> String {
    let mut tex = String::new();
    for (style, piece) in text.pieces() {
        for (index, line) in piece.split('\n').enumerate() {
            if index > 0 {
                tex += r"\leavevmode\newline{}";
            }
            tex += &styled(style, line);
        }
    }
    tex
}

fn styled(style: Style, line: &str) -> String {
    match style {
        _ if line.len() > 1 && line.trim().is_empty() => r"\quad{}".into(),
        _ if line.trim().is_empty() => line.into(),
        // A change of colour would swallow the space.
        _ if line.starts_with(' ') => format!(" {}", styled(style, line.trim_start())),
        Style::Plain => prose(line),
        Style::Math | Style::Changed => math(line),
        Style::Code => code(line),
        Style::Strong => format!(r"\textbf{{{}}}", prose(line)),
        Style::Dim => format!(r"\textcolor{{black!60}}{{{}}}", prose(line)),
        Style::Good => format!(r"\textcolor{{green!45!black}}{{{}}}", prose(line)),
        Style::Warning => format!(r"\textcolor{{orange!70!black}}{{{}}}", prose(line)),
        Style::Bad => format!(r"\textcolor{{red!70!black}}{{\textbf{{{}}}}}", prose(line)),
    }
}

/// One line of a program, with its spaces kept.
pub fn verbatim(line: &str) -> String {
    code(&line.replace('\t', "    ")).replace(' ', "~")
}

/// A typewriter font has all of ASCII in its place, in every encoding.
fn code(text: &str) -> String {
    let typed =
        |c| if "<>|\\{}_^~".contains(c) { format!(r"\symbol{{{}}}", c as u32) } else { letter(c) };
    format!(r"\texttt{{{}}}", spell(text, typed))
}

pub fn prose(text: &str) -> String {
    spell(text, letter)
}

fn spell(text: &str, letter: fn(char) -> String) -> String {
    let mut tex = String::new();
    let (mut previous, mut word) = (' ', 0);
    for c in text.nfc() {
        word = if c == ' ' { 0 } else { word + 1 };
        if word > LONGEST_WORD {
            tex += if word % 64 == 0 { "\\allowbreak%\n" } else { r"\allowbreak{}" };
        }
        match c {
            // Two of these would fuse into a dash or a quotation mark.
            '-' | ',' | '\'' | '<' | '>' if c == previous => tex = tex + r"\kern0pt{}" + &letter(c),
            _ => tex += &letter(c),
        }
        previous = c;
    }
    tex
}

fn letter(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{c}"),
        // After `\\` or `\item` these would be read as options.
        '[' | ']' | '*' => format!("{{{c}}}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '`' => r"\textasciigrave{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '"' => r"\texttt{\char34}".into(),
        ' '..='~' => c.into(),
        _ if c.is_whitespace() => " ".into(),
        _ => match symbols::latex(c).map(String::from).or_else(|| greek(c)) {
            Some(symbol) => format!(r"\ensuremath{{{symbol}}}"),
            None => accented(c).unwrap_or_else(|| format!(r"{{\scriptsize[U+{:04X}]}}", c as u32)),
        },
    }
}

fn greek(c: char) -> Option<String> {
    const SMALL: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
    const CAPITAL: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
    let (names, first) = if c >= 'α' { (SMALL, 'α') } else { (CAPITAL, 'Α') };
    names.split(' ').nth((c as usize).checked_sub(first as usize)?).map(String::from)
}

/// A Latin letter with an accent, or a form of plain characters such as `ﬁ` or `𝑥`.
fn accented(c: char) -> Option<String> {
    #[rustfmt::skip]
    const SPECIAL: [(char, &str); 11] = [
        ('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"), ('ø', "o"), ('Ø', "O"),
        ('ł', "l"), ('Ł', "L"), ('ı', "i"), ('§', "S"),
    ];
    #[rustfmt::skip]
    const ACCENTS: [(char, char); 13] = [
        ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='),
        ('\u{306}', 'u'), ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'),
        ('\u{30c}', 'v'), ('\u{323}', 'd'), ('\u{327}', 'c'),
    ];
    if let Some((_, name)) = SPECIAL.iter().find(|(special, _)| *special == c) {
        return Some(format!(r"\{name}{{}}"));
    }
    let parts: Vec<char> = c.nfkd().collect();
    match parts[..] {
        [digit] if ('₀'..='₉').contains(&c) => Some(format!(r"\textsubscript{{{digit}}}")),
        [digit] if "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c) => {
            Some(format!(r"\textsuperscript{{{digit}}}"))
        }
        _ if parts.iter().all(char::is_ascii_graphic) => {
            Some(parts.into_iter().map(letter).collect())
        }
        [base, mark] if base.is_ascii_alphabetic() => {
            let (_, accent) = ACCENTS.iter().find(|(known, _)| *known == mark)?;
            Some(format!(r"\{accent}{{{base}}}"))
        }
        _ => None,
    }
}

/// A formula. It may break between its facts, and its names and words keep the spaces between them.
pub fn math(formula: &str) -> String {
    let is_word = |c: char| c == '_' || c.is_alphanumeric() && symbols::latex(c).is_none();
    let letters: Vec<char> = formula.trim().nfc().collect();
    let tokens: Vec<&[char]> = letters.chunk_by(|&a, &b| is_word(a) && is_word(b)).collect();
    let mut tex = String::new();
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        let before = index.checked_sub(1).and_then(|index| tokens[index].last().copied());
        let after = tokens.get(index + 1).map(|token| token[0]);
        match token[0] {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        tex += &match token[0] {
            c if is_word(c) => word(&token.iter().collect::<String>()),
            ',' | ';' if depth == 0 => format!("{}\\allowbreak\\;\n", token[0]),
            ',' => r",\penalty300 ".into(),
            ' ' if before.is_some_and(|c| is_word(c) || ")]}".contains(c))
                && after.is_some_and(|c| is_word(c) || "([{".contains(c)) =>
            {
                r"\ ".into()
            }
            '*' if before.is_some_and(is_word) && after.is_some_and(is_word) => r"\cdot ".into(),
            c @ ('∇' | 'Δ') if before == Some(' ') && after == Some(' ') => {
                format!(r"\mathbin{{{}}}", operator(c))
            }
            c => operator(c),
        };
    }
    let space = |there: bool| if there { " " } else { "" };
    let (before, after) = (space(formula.starts_with(' ')), space(formula.ends_with(' ')));
    format!("{before}${}$", tex.trim_end()) + after
}

fn word(word: &str) -> String {
    let name = word.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = word.as_bytes()[..word.len() - name.len()].chunks(LONGEST_WORD);
    let digits: Vec<_> = digits.map(String::from_utf8_lossy).collect();
    let name = match name {
        "mod" => r"\mathrm{mod}".into(),
        _ if name.len() <= 1 && name != "_" => name.into(),
        _ => format!(r"\textit{{{}}}", prose(name)),
    };
    digits.join("\\allowbreak\n") + &name
}

fn operator(c: char) -> String {
    match c {
        '{' | '}' | '#' | '$' | '&' => format!(r"\{c}"),
        '%' => r"\mathbin{\%}".into(),
        ' ' | '+' | '-' | '*' | '/' | '=' | '<' | '>' | '(' | ')' | '[' | ']' | '|' | '!' | '?'
        | ':' | ';' | '.' | '@' => c.into(),
        _ => match symbols::latex(c) {
            Some(symbol) if symbol.starts_with(['^', '\'']) => format!("{{}}{symbol} "),
            Some(symbol) => format!("{symbol} "),
            None => format!(r"\mbox{{{}}}", letter(c)),
        },
    }
}

//! Text with holes such as `{variable}`.

/// The template with each hole filled. Any other brace is kept, and a value is never searched for
/// holes. A value of several lines is indented as its hole is.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut pieces = template.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let hole = piece.split_once('}').and_then(|(name, rest)| {
            values.iter().find(|(known, _)| *known == name).map(|(_, value)| (value, rest))
        });
        match hole {
            Some((value, rest)) => {
                let line = text.rsplit('\n').next().unwrap_or_default();
                let indent = format!("\n{}", indent_of(line));
                text.extend([&value.replace('\n', &indent), rest]);
            }
            None => text.extend(["{", piece]),
        }
    }
    text
}

pub fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

/// The names and numbers in a text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

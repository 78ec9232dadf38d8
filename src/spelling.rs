//! "Did you mean …?"

/// How many letters must be added, dropped, changed or swapped to turn one word into the other.
pub fn distance(word: &str, other: &str) -> usize {
    strsim::osa_distance(&word.to_lowercase(), &other.to_lowercase())
}

/// The one of `known` that `word` is most likely a slip for, if any is close.
pub fn nearest<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    let length = word.chars().count();
    // The distance takes quadratic time, and nobody mistypes a name this long.
    let comparable = known.into_iter().filter(|other| length < 64 && other.as_ref().len() < 256);
    let scored =
        comparable.map(|other| (distance(word, other.as_ref()), other.as_ref().to_owned()));
    scored.min().filter(|(distance, _)| *distance <= length / 3).map(|(_, near)| near)
}

/// `; did you mean …?` if `word` is likely a slip for one of `known`, and else nothing.
pub fn suggestion<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> String {
    nearest(word, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

//! Help for the slips that people often make in our own notation.

pub fn advice(before: &str, found: &str, expected: &[&str]) -> Option<&'static str> {
    let expects = |phrase| expected.contains(&phrase);
    Some(match found {
        "++" | "--" | ":=" | "+=" | "-=" if !expects("a statement") => {
            "an assignment is a statement of its own, never part of an expression"
        }
        ";" if expects("`{`") => "a function needs no prototype: it may be called before its text",
        "int" if expects("`=`") => "the only integer type is `int`, which is unbounded",
        "{" if before.ends_with('=') => "there are no initialiser lists; assign to each cell",
        "∈" | "∉" | "∞" => "sets and infinity belong in answer sheets, not programs",
        "elif" | "elsif" => "write `else if`",
        "end" | "endwhile" => "a body is closed by `fi`, `endif`, `od` or `done`",
        "==" if expects("`=`") => "`==` compares; `=` assigns",
        "else" if expects("a statement") => {
            "this `else` has no `if`; put several statements in `{ }`"
        }
        "#" => {
            "comments start with `//`; a C program needs `--dialect c`, or a name that ends in `.c`"
        }
        "\"" | "'" | "“" => "the language has no strings or characters",
        "?" | "\u{fffd}" => "a symbol may have been lost when the file was saved; save it as UTF-8",
        _ if before.ends_with('.') && found.starts_with(|c: char| c.is_ascii_digit()) => {
            "the only numbers are integers"
        }
        _ if expects("`fi`") || expects("`od`") => {
            "a file that closes one body with `fi` or `od` closes every `then` and `do` body so"
        }
        _ => return None,
    })
}

//! Text in, text out: each case is one line.

mod checking;
mod errors;
mod files;
mod spellings;

use super::{Notation, Program, parse, parse_tree};

fn program(text: &str) -> Program {
    parse(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)))
}

/// The canonical text on one line, after checking that both notations read back as the same tree.
fn canonical(text: &str) -> String {
    let tree = parse_tree(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)));
    for notation in [Notation::Canonical, Notation::While] {
        let printed = tree.spelled(notation).to_string();
        assert_eq!(parse_tree(&printed).as_ref(), Ok(&tree), "{printed}");
    }
    tree.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Checks every row before failing, so that one run shows all that is wrong.
pub fn table(rows: &[(&str, &str)], result: impl Fn(&str) -> String) {
    let results = rows.iter().map(|&(text, wanted)| (text, wanted, result(text)));
    let wrong = results.filter(|(_, wanted, got)| got != wanted);
    let wrong: Vec<_> = wrong
        .map(|(text, wanted, got)| format!("{text:?}\n  wanted {wanted}\n  got    {got}"))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

/// Runs `work` on a stack as large as the command's.
pub fn on_large_stack(work: fn()) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap().join().unwrap();
}

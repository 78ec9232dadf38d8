//! The commands, outputs and pictures of the guided tour and of the course manual are true.
//!
//! Each `$ soundcheck …` in a `console` block is run in an empty folder, and must print the lines
//! under it; `$ cat FILE` puts those lines into that folder. A picture that a command writes must
//! equal the one in `docs/pictures/`. `BLESS=1 cargo test --test tour` rewrites both.

mod common;

use std::fs;
use std::path::Path;

use common::Folder;

/// The page with the output that its commands give now.
fn replay(page: &str, folder: &Folder) -> String {
    let (mut result, mut lines, mut in_console) = (String::new(), page.lines().peekable(), false);
    while let Some(line) = lines.next() {
        result += &format!("{line}\n");
        if line.starts_with("```") {
            in_console = line == "```console";
        }
        let Some(command) = line.strip_prefix("$ ").filter(|_| in_console) else { continue };
        let is_output = |next: &&str| !next.starts_with("$ ") && !next.starts_with("```");
        let shown: String =
            std::iter::from_fn(|| lines.next_if(is_output)).map(|it| format!("{it}\n")).collect();
        result += &match command.split_once(' ') {
            Some(("cat", file)) => {
                folder.write(file, &shown);
                shown
            }
            Some(("soundcheck", arguments)) => soundcheck(arguments, folder),
            _ => panic!("`{command}` cannot be replayed"),
        };
    }
    result
}

/// What a terminal would show.
fn soundcheck(line: &str, folder: &Folder) -> String {
    let (arguments, redirected) =
        line.split_once(" > ").map_or((line, None), |(a, b)| (a, Some(b)));
    let output = folder.run(&format!("{arguments} --width 90"));
    assert!(matches!(output.status, Some(0 | 1)), "{line}\n{}", output.stderr);
    let Some(file) = redirected else { return output.stdout + &output.stderr };
    folder.write(file, output.stdout);
    output.stderr
}

fn confirm(path: &Path, now: &str) {
    if std::env::var_os("BLESS").is_some() {
        return fs::write(path, now).unwrap();
    }
    let saved = fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n");
    let difference = saved.lines().zip(now.lines()).find(|(old, new)| old != new);
    assert!(
        saved == now,
        "{} is out of date (BLESS=1 rewrites it): {difference:#?}",
        path.display()
    );
}

fn check(name: &str) {
    let (docs, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"), Folder::new());
    let page = fs::read_to_string(docs.join(name)).unwrap();
    assert!(page.contains("\n$ soundcheck "));
    confirm(&docs.join(name), &replay(&page, &folder));
    for link in page.split("](pictures/").skip(1) {
        let picture = link.split_once(')').unwrap().0;
        confirm(&docs.join("pictures").join(picture), &folder.read(picture));
    }
}

#[test]
fn the_tour_is_true() {
    check("tour.md");
}

#[test]
fn the_course_manual_is_true() {
    check("course.md");
}

#[test]
fn the_readme_is_true() {
    check("../README.md");
}

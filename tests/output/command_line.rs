//! What every command shares.

use std::io::Read;
use std::process::Stdio;

use crate::common::{self, Folder, Output, run, run_on};

fn commands() -> Vec<String> {
    let help = run("--help").exits(0).stdout;
    let lines = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = lines
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").map(String::from).collect()
}

#[test]
fn every_command_has_an_example_and_its_flags_are_in_the_manual() {
    let manual = include_str!("../../docs/commands.md");
    let commands = commands();
    assert!(commands.len() >= 20);
    for command in commands {
        let help = run(&format!("{command} --help")).exits(0).says("Example").stdout;
        assert!(manual.contains(&format!("`{command}")), "the manual lacks {command}");
        let options =
            help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        for flag in
            options.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--")))
        {
            assert!(manual.contains(flag), "the manual lacks {command} {flag}");
        }
    }
}

#[test]
fn files_that_hold_no_program_get_a_clear_answer() {
    let folder = Folder::new();
    folder.write("empty.imp", " \n");
    folder.write("picture.imp", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01");
    folder.write("inner/a.imp", "x = 1;\ny = ;\n");
    folder.run("analyze empty.imp").exits(2).complains("empty.imp is empty");
    folder.run("analyze picture.imp").exits(2).complains("picture.imp");
    folder.run("analyze inner").exits(2).complains("inner is a folder");
    folder.run("analyze inner/a.imp").exits(2).complains("inner/a.imp:2:").complains("^");
    folder.run("analyze inner/a.imp --max-file-size 5").exits(2).complains("--max-file-size");
    folder.run("analyze count.imp").exits(2).complains("did you mean the built-in example `count`");
}

#[test]
fn examples_work_away_from_the_checkout_and_never_hide_a_file() {
    let folder = Folder::new();
    for name in ["count", "loops/count", "corpus/loops/count.imp"] {
        let shown = folder.run(&format!("analyze {name}")).exits(0).says("0 ≤ i ≤ 10");
        assert!(!shown.stdout.contains("Expected"));
    }
    assert!(
        folder.run("examples --format json").json()["examples"].as_array().unwrap().len() >= 25
    );
    folder.write("count", "mine = 7;");
    folder.run("analyze count").says("mine = 7");
}

#[test]
#[ignore = "needs cc"]
fn a_c_file_is_read_under_its_data_model() {
    let folder = Folder::new();
    folder.write("a.c", "int main(void) {\n  int n = sizeof(long), m = n + 1;\n  return 0;\n}\n");
    folder
        .run("analyze a.c")
        .exits(0)
        .says("n = 4")
        .says("Signed overflow is assumed not to happen");
    folder.run("analyze a.c --data-model LP64").exits(0).says("n = 8");
}

#[test]
fn warnings_go_to_standard_error() {
    let output = run_on("analyze - --format json", "x = 1;\nvoid unused() { }\n")
        .exits(0)
        .complains("warning");
    assert_eq!(output.json()["stable"], true);
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let with = |settings: &[(&str, &str)]| {
        Output::of(common::command().args(["analyze", "count"]).envs(settings.iter().copied()), b"")
            .stdout
            .contains('\x1b')
    };
    assert!(!with(&[]));
    assert!(with(&[("CLICOLOR_FORCE", "1")]));
    assert!(!with(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn ascii_leaves_no_symbol_in_any_format() {
    for format in ["text", "json", "markdown", "latex", "csv", "dot", "svg"] {
        let output = run(&format!("analyze count --iterates --ascii --format {format}")).exits(0);
        assert!(output.stdout.is_ascii(), "{}", output.stdout);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let path = folder.write("long.imp", "x = x + 1;\n".repeat(4000));
    for format in ["text", "json", "smt2"] {
        let mut command = common::command();
        command
            .args(["analyze", "--format", format])
            .arg(&path)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn a_closed_pipe_loses_no_finding_and_no_file() {
    let folder = Folder::new();
    folder.write("a.imp", "x = input(-1, 0) * input(0, 1); assert(x == 0);");
    for line in [
        "verify a.imp",
        "run a.imp --input -1,1",
        "check a.imp --fault mul-two-corners --junit out.xml",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = common::command();
        command.current_dir(folder.path()).args(line.split(' ')).stdout(writer);
        assert_eq!(command.status().unwrap().code(), Some(1), "{line}");
    }
    assert!(folder.read("out.xml").contains("<failure"));
}

#[test]
fn a_failed_write_leaves_what_was_there() {
    let folder = Folder::new();
    folder.write("old.dot", "precious");
    folder.run("draw plot count -o old.dot").exits(2).complains("a plot has no DOT form");
    assert_eq!(folder.read("old.dot"), "precious");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    folder
        .run("report count -o missing/page.html")
        .exits(2)
        .complains("cannot write missing/page.html");
}

#[test]
fn a_format_that_does_not_fit_is_refused() {
    run("fuzz --format smt2").exits(2).complains("only `analyze`");
    run("run count --format svg").exits(2).complains("pictures");
    run("analyze count --view equations --format csv").exits(2).complains("no table");
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        run(&format!("completions {shell}")).exits(0).says("analyze").says("widen-at");
    }
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    folder.write("a.imp", "x = 1;");
    for line in [
        "report a.imp -o a.imp",
        "report ./a.imp -o a.imp",
        "convert a.imp --to c -o a.imp",
        "draw graph a.imp --format svg -o a.imp",
        "check . -d sign --junit a.imp",
    ] {
        folder.run(line).exits(2).complains("it is an input");
        assert_eq!(folder.read("a.imp"), "x = 1;", "{line}");
    }
}

/// Reading from a pipe that stays open is a phase that never looks at a clock or a flag.
#[test]
fn a_deadline_holds_while_a_file_is_read() {
    let mut command = common::command();
    command.args(["verify", "-", "--timeout", "0.01"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let _still_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.stdout, b"unknown: not read in time (--timeout).\n");
    assert_eq!(output.status.code(), Some(1));
}

/// The program is a named pipe, and opening its other end waits until the command reads it.
#[cfg(unix)]
#[test]
fn ctrl_c_stops_any_phase_and_is_no_time_out() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    let folder = Folder::new();
    let pipe = folder.path().join("a.imp");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let interrupted = |name: &str| {
        let mut command = common::command();
        let child = command.arg(name).arg(&pipe).stdout(Stdio::piped()).spawn().unwrap();
        let _still_open = std::fs::File::create(&pipe).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        child.wait_with_output().unwrap()
    };
    assert_eq!(interrupted("verify").stdout, b"unknown: not read before Ctrl-C.\n");
    assert_eq!(interrupted("report").status.signal(), Some(2));
}

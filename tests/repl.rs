//! The REPL: scripts, a real terminal, and the transcripts of its manual.

mod common;

use common::{Folder, Output};

const COUNT: &str = "i = 0;\nwhile (i < 10) {\n    i = i + 1;\n}\n";
const CALLS: &str =
    "int twice(int n) {\n    g = g + 1;\n    return 2 * n;\n}\ng = 0;\nx = twice(3);\ny = x;\n";

/// What a script says from its last command on, after `before` has run on `program`.
#[track_caller]
fn session(program: &str, before: &str, last: &str) -> Output {
    let folder = Folder::new();
    folder.write("a.imp", program);
    let run = |script: &str| {
        let mut command = common::command();
        Output::of(command.current_dir(folder.path()).args(["repl", "a.imp"]), script.as_bytes())
    };
    let (earlier, mut all) = (run(before), run(&format!("{before}\n{last}")));
    all.stdout = all.stdout.strip_prefix(&earlier.stdout).expect("a script is repeatable").into();
    all
}

#[test]
fn a_script_has_no_prompt_and_no_banner() {
    let output =
        common::run_on("repl", "# a comment\n\ncalc [1,2] + [3,4]\nquit\ncalc [0,0]").exits(0);
    assert_eq!(output.stdout, "[4, 6]\n");
}

#[test]
fn the_invariant_stands_beside_the_state_along_the_path() {
    session(COUNT, "step 3", "step")
        .says("Step 4, at 3")
        .says("i 1 [0, 9] * [0, 9] * [1, 1] in γ yes yes");
    session(COUNT, "step 4", "domain parity sign").says("i 1 ⊤ ⊤ odd");
}

#[test]
fn a_local_that_has_ended_does_not_put_the_state_outside_gamma() {
    let program = "void g(int x) { int* s = &x; }\ng(0);\ny = 1;\n";
    session(program, "step", "step").says("in γ yes yes");
}

#[test]
fn next_and_finish_go_over_calls() {
    session(CALLS, "step", "next").says("Step 4, at 5").says("x 6");
    session(CALLS, "step 2", "stack").says("1 twice 2 n = 3 0 top level 6");
    session(CALLS, "step 2", "finish").says("Step 4, at 5");
    session(CALLS, "", "finish").exits(2).complains("no call is open");
    session(CALLS, "break line 3\nstep", "next").says("Stopped at the breakpoint. Step 3, at 2");
}

#[test]
fn a_breakpoint_can_ask_about_memory() {
    let program = "a = new int[9];\nfor (i = 0; i < 9; i++) L: a[i] = i * i;";
    session(program, "break L if i > 0 && a[i - 1] == 16", "continue").says("i 5");
    session(program, "break L\ndelete L", "continue").says("Finished");
    session(program, "", "break L if j > 0").complains("no variable `j` at L");
}

#[test]
fn a_typed_statement_acts_on_both_states_and_not_on_the_invariant() {
    session(COUNT, "step 2", "i = i + 40").says("i 40 * [0, 9] [0, 9] [40, 40] * in γ NO yes");
    session(COUNT, "step 2\ni = 40", "back").says("i 0 * [0, 9] [0, 9] [0, 0] *");
    session(CALLS, "step 2\nset g=twice(50)\nfinish", "print g").says("g 101 [1, 1] [101, 101]");
    session(COUNT, "step", "i = 1 / i")
        .says("Failed: division by zero")
        .says("The state is as it was");
    session(COUNT, "", "goto 3").complains("cannot jump");
}

#[test]
fn without_a_file_the_statements_are_the_program() {
    let script =
        "x = input(0, 99)\nif (x < 50) {\ny = 1\n} else {\ny = 3\n}\nassume(x == 7)\nundo\nprint y";
    let output = common::run_on("repl", script).exits(0);
    output
        .says("Another run gets past it, and is shown from now on: --input 7")
        .says("y 1 [1, 3] [1, 1]");
}

#[test]
fn a_variable_may_be_named_like_a_command() {
    session("step = 1; n = 2;", "step = 7\nn++", "print step").says("step 7");
    session("step = 1; n = 2;", "continue", "n").says("n 2");
}

#[test]
fn initial_values_outlast_a_restart() {
    session("y = x + 1;", "set x=3\ncontinue\nrestart\nstep", "print y").says("y 4");
}

#[test]
fn a_failing_step_can_be_mended() {
    let program = "d = 0;\nq = 6 / d;";
    session(program, "", "continue")
        .exits(0)
        .says("Failed at line 2: division by zero, with d = 0");
    session(program, "continue\nset d=2", "continue").says("Finished").says("q 3");
}

#[test]
fn the_solver_moves_both_ways_and_takes_new_options() {
    session(COUNT, "iterate 5", "iterate -1")
        .says("old i = 0 right side 0 ≤ i ≤ 1 new = old ∇ right side i ≥ 0");
    session(COUNT, "set narrow 0\ncontinue", "print i").says("i 10 [10, +∞] [10, 10]");
    session(COUNT, "set widening none\nset max-iterations 3", "step")
        .says("No invariant from interval");
    session("L: goto L;", "", "set strategy structural").complains("goto");
}

#[test]
fn each_dataflow_analysis_can_be_stepped() {
    let program = "a = input(); b = a + 1;\nwhile (b < 9) b = a + 1 + b;\nprint(a + 1);";
    for name in ["live", "reaching-defs", "defined", "available", "very-busy"] {
        let script =
            "step 2\nequations\niterate 2\ntable all\nentry-exit\nkill-gen\ncheck\ncontinue";
        let output = session(program, &format!("domain {name}"), script).exits(0).says("Update 2");
        assert!(
            !output.stdout.contains("NO") && !output.stdout.contains("No abstract"),
            "{}",
            output.stdout
        );
    }
    session(program, "domain available", "step 2").says("available: {a + 1}");
    let pointers = "p = &x; q = &y; p = q;";
    session(pointers, "domain points-to\nset unify on\ncontinue", "print q").says("{&x, &y");
}

#[test]
fn why_names_a_widening_a_join_or_a_transformer() {
    session(COUNT, "set narrow 0", "why exit i")
        .says("The widening at 2, in update 4, let in i = 11");
    let hole = "if (input(0, 1)) x = -1; else x = 1;\nL: y = x * x;";
    let reply =
        session(hole, "", "why exit y").says("The transformer of y = x * x at L let in y = 0");
    reply.says("The join at L let in x = 0");
    session("x = input(0, 3); y = x - x;", "domain sign", "why exit y")
        .says("The transformer of y = x - x");
}

#[test]
fn the_heap_stands_beside_its_abstraction() {
    let program = "for (i = 0; i < 2; i++) { q = p; A: p = new T; p->next = q; }";
    session(program, "continue", "heap")
        .says("#2 T {next: #1} A (may be many)")
        .says("A.next → {A, null}");
}

#[test]
fn the_whole_program_is_analysed_as_in_the_shell() {
    let program = format!("{COUNT}assert(i == 10);\n");
    let shell = |line: &str| {
        let folder = Folder::new();
        folder.write("a.imp", &program);
        folder.run(line).stdout
    };
    for (typed, line) in [
        ("analyze", "analyze a.imp"),
        ("invariants sign octagon", "analyze a.imp -d sign,octagon"),
        ("soundcheck analyze a.imp -d zone --narrow 0", "analyze a.imp -d zone --narrow 0"),
        ("analyze live entry-exit", "analyze a.imp -d live --view entry-exit"),
        ("domain available\nkill-gen", "analyze a.imp -d available --view kill-gen"),
        ("domain sign\npreconditions 3", "analyze a.imp -d sign --view preconditions --at 3"),
        ("set clamp 0..5\nanalyze", "analyze a.imp --clamp=0..5"),
        ("graph", "analyze a.imp --view graph"),
        ("check", "check a.imp -d interval"),
        ("verify", "verify a.imp"),
        ("collect values", "collect a.imp --view values"),
        ("optimize", "optimize a.imp -d interval"),
    ] {
        let expected = shell(line);
        assert!(!expected.is_empty(), "{line}");
        session(&program, "step", typed).exits(0).says(&expected);
    }
    session(&program, "", "check sign").says("assert(i == 10) ? may fail");
    session(&program, "analyze sign --narrow 0", "analyze").says("✓ proved");
    session(&program, "", "analyze octgon").complains("did you mean `octagon`?");
}

#[test]
fn a_new_user_s_guesses_do_what_was_meant() {
    for (typed, reply) in [
        ("[1,2] + [3,4]", "[4, 6]"),
        ("[0,1] widen [0,2]", "[0, +∞]"),
        ("domain parity\nodd * odd + even", "odd"),
        ("domain zone\n{x = 0, y = 0} join {x = 2, y = 2}", "y = x"),
        ("domain points-to\n[1,2] * 2", "[2, 4]"),
        ("x = 3; y = 4\nx * y", "x * y 12"),
        ("state = 3\nstate + 1", "state + 1 4"),
        ("examples", "count Count to ten"),
        ("example count", "Step 0"),
        ("analyze count", "0 ≤ i ≤ 10"),
        ("load count\nreset\nx = 1\nlist", "1 │ x = 1;"),
        ("clear\n:help step", "go to the next point"),
        ("step --help", "go to the next point"),
        ("octagon", "In use: octagon"),
        ("x = input(0, 5); y = x + 2\nmatrix", "After closure"),
        ("x = input(0, 5); y = x + 2\ngenerators", "vertex 0 2 vertex 5 7"),
    ] {
        common::run_on("repl", typed).exits(0).says(reply);
    }
    assert_eq!(common::run_on("repl", "exit()\nhelp").exits(0).stdout, "");
    for (typed, hint) in [
        ("fuzz", "soundcheck fuzz --help"),
        ("invarients", "did you mean `invariants`?"),
        ("what is this", "`help` lists the commands"),
        ("[3, 1]", "this range is empty"),
    ] {
        common::run_on("repl", typed).exits(2).complains(hint);
    }
}

#[test]
fn every_dialect_is_stepped_and_optimised_in_its_own_words() {
    let programs = [
        (
            "a.tip",
            "f(n) { return n + 1; }\nmain() { var x, r; x = 2; r = {a: x}; output f(r.a) + 4; return 0; }",
        ),
        (
            "a.spl",
            "proc f(n : int) returns (a : int, b : int) begin a = n; b = n + 1; end\nvar x : int, y : int;\nbegin x = 2; (x, y) = f(x); assume x + y == 5; end",
        ),
        ("a.gcl", "x := 2; y := 0; do x > 0 -> x := x - 1; y := y + 2 od; z := 7 / (y - 4)"),
        ("a.c", "{\nint x; int y;\nx = 2; y = x + 5;\nprint(y);\n}"),
    ];
    for (file, text) in programs {
        let folder = Folder::new();
        folder.write(file, text);
        let script = "step\nq = 41\nprint q + 1\nundo\nlist\nanalyze\ncheck\nequations\ngraph\niterate 2\ncontinue\nback";
        let mut command = common::command();
        let output =
            Output::of(command.current_dir(folder.path()).args(["repl", file]), script.as_bytes());
        let output = output.exits(0).says("q + 1 42");
        assert!(!output.stdout.contains("NO"), "{}", output.stdout);

        let simpler = format!("simpler-{file}");
        folder.write(&simpler, folder.run(&format!("optimize {file}")).exits(0).stdout);
        let [before, after] =
            [file, &simpler].map(|it| folder.run(&format!("run {it} --format json")).json());
        assert_eq!(
            [&before["outcome"], &before["output"]],
            [&after["outcome"], &after["output"]],
            "{file}"
        );
    }
    common::run_on("repl", "main() {\nvar x;\nx = 3;\nreturn x;\n}\nanalyze")
        .exits(0)
        .says("read as tip")
        .says("x = 3");
}

#[test]
fn saving_never_replaces_a_file() {
    session(COUNT, "", "save a.imp").exits(2).complains("cannot create a.imp");
    session(COUNT, "", "reset\nx = 7\nsave b.imp\nload b.imp\ncontinue").exits(0).says("x 7");
}

#[test]
fn a_mistake_gets_a_suggestion_and_loses_nothing() {
    let mistakes = [
        ("stpe 2", "did you mean `step`?"),
        ("step two", "not a count"),
        ("domain intervall", "did you mean `interval`?"),
        ("break exti", "did you mean `exit`?"),
        ("set stratgy kleene", "did you mean `strategy`?"),
        ("set delay -1", "--delay"),
        ("print k", "no variable `k`"),
        ("load nowhere.imp", "no such file"),
        ("i = null", "pointer"),
        ("plot", "write `plot X [Y]`"),
    ];
    let script: String = mistakes.iter().map(|(line, _)| format!("{line}\n")).collect();
    let output = session(COUNT, "step 4", &format!("{script}where")).exits(2).says("Step 4, at 3");
    mistakes.iter().fold(output, |output, (_, hint)| output.complains(hint));
}

/// In each `console` block, the lines after `> ` and `. ` are typed, and the others are replies.
#[test]
fn the_manual_shows_what_the_binary_says() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/repl.md");
    let manual = std::fs::read_to_string(path).unwrap();
    let part = |part: &str| match part.strip_prefix("console\n$ soundcheck ") {
        Some(session) => format!("console\n$ soundcheck {}", transcript(session)),
        None => part.to_owned(),
    };
    let wanted = manual.split("```").map(part).collect::<Vec<_>>().join("```");
    assert!(wanted.contains("in γ"));
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(path, wanted).unwrap();
    }
    let difference = manual.lines().zip(wanted.lines()).find(|(old, new)| old != new);
    assert!(manual == wanted, "docs/repl.md is out of date (BLESS=1 rewrites it): {difference:#?}");
}

fn transcript(session: &str) -> String {
    let (arguments, lines) = session.split_once('\n').unwrap();
    let typed: Vec<&str> =
        lines.lines().filter(|it| it.starts_with("> ") || it.starts_with(". ")).collect();
    let (mut text, mut script, mut said) = (format!("{arguments}\n"), String::new(), 0);
    for entry in [&[][..]].into_iter().chain(typed.chunk_by(|_, next| next.starts_with(". "))) {
        text += if said > 0 { "\n" } else { "" };
        for line in entry {
            text += &format!("{line}\n");
            script += &format!("{}\n", &line[2..]);
        }
        let output = common::run_on(&format!("{arguments} --width 80"), &script).exits(0).stdout;
        text += output[said..].trim_start_matches('\n');
        said = output.len();
    }
    text
}

#[cfg(unix)]
mod terminal {
    use rexpect::session::{PtySession, spawn_command};

    use super::{Folder, common};

    struct Terminal(PtySession);

    impl Terminal {
        fn open(folder: &Folder) -> Terminal {
            let mut command = common::command();
            command.arg("repl").current_dir(folder.path()).env("XDG_STATE_HOME", folder.path());
            command.env("TERM", "xterm").env("NO_COLOR", "1");
            let mut terminal = Terminal(spawn_command(command, Some(60_000)).unwrap());
            terminal.awaits("Ctrl-D leaves").prompts();
            terminal
        }

        fn types(&mut self, keys: &str) -> &mut Self {
            self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
            self
        }

        #[track_caller]
        fn awaits(&mut self, text: &str) -> &mut Self {
            self.0.exp_string(text).unwrap();
            self
        }

        /// The editor turns on bracketed paste once it has the terminal, so keys are safe to send.
        #[track_caller]
        fn prompts(&mut self) -> &mut Self {
            self.awaits("\x1b[?2004h")
        }

        #[track_caller]
        fn enters(&mut self, keys: &str, reply: &str) -> &mut Self {
            self.types(keys).types("\r").awaits(reply).prompts()
        }

        #[track_caller]
        fn is_asked(&mut self, keys: &str, question: &str) -> &mut Self {
            self.types(keys).types("\r").prompts().awaits(question)
        }

        fn leaves(&mut self) {
            self.types("\x04").0.exp_eof().unwrap();
        }
    }

    #[test]
    fn tab_completes_commands_paths_domains_labels_and_variables() {
        let folder = Folder::new();
        folder.write("sample.imp", "total = 41;\nagain: total++;\n");
        Terminal::open(&folder)
            .enters("loa\tsam\t", "Step 0")
            .enters("dom\tcongr\t", "congruence  ")
            .enters("bre\taga\t", "At again: a breakpoint")
            .enters("cont\t", "Stopped")
            .enters("print 1 + tot\t", "42")
            .enters("set stra\tkle\t", "strategy is now kleene")
            .leaves();
    }

    #[test]
    fn history_is_kept_between_sessions() {
        let folder = Folder::new();
        Terminal::open(&folder).enters("calc [20,20] + [1,2]", "[21, 22]").leaves();
        Terminal::open(&folder).enters("\x1b[A", "[21, 22]").leaves();
    }

    #[test]
    fn ctrl_c_drops_a_line_and_stops_work_but_not_the_session() {
        let folder = Folder::new();
        folder.write(
            "a.imp",
            "x = input(0, 9);\nm = (1 << 900) - 1;\nwhile (true) y = (m * m) % (m - x);",
        );
        let mut terminal = Terminal::open(&folder);
        terminal.enters("set max-states 9", "is now").enters("load a.imp", "Step 0");
        terminal.types("quit\x03").prompts();
        terminal.is_asked("step", "input(0, 9)").types("\x03").awaits("Interrupted").prompts();
        terminal.is_asked("continue", "input(0, 9)").types("7\r").awaits("\x1b[?2004l");
        // Only once the editor has let go of the terminal is Ctrl-C a signal.
        std::thread::sleep(std::time::Duration::from_millis(200));
        terminal.types("\x03").awaits("Interrupted").prompts();
        terminal.enters("restart", "Step 0").leaves();
    }

    #[test]
    fn a_question_can_be_cancelled_or_answered_by_leaving() {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder);
        terminal.is_asked("x = input(1, 5)", "input(1, 5) [").is_asked("list", "Type a number");
        terminal.enters("cancel", "The state is as it was");
        terminal.is_asked("x = input(1, 5)", "input(1, 5) [").types("quit\r").0.exp_eof().unwrap();
    }

    #[test]
    fn a_choice_is_asked_for_and_a_statement_may_take_several_lines() {
        Terminal::open(&Folder::new())
            .is_asked("x = input(1, 5)", "input(1, 5) [")
            .is_asked("6", "Not a value that fits")
            .enters("4", "[1, 5]")
            .is_asked("while (x < 70) {", ". ")
            .enters("x = x * 3 }", "108")
            .leaves();
    }
}

#[test]
fn a_statement_over_several_lines_means_what_it_does_in_a_file() {
    for (statement, result) in [
        ("while x < 3 do\n  x := x + 1;\n  s := s + x\nod", 6),
        ("while x < 3 do\n  x := x + 1\nprint x\ns = x", 3),
        ("if x < 1 then\n  x := 4;\n  s := x\nelse\n  s := 2\nfi", 4),
        ("if (x < 1) {\ns = 1\n}\nelse {\ns = 2\n}", 1),
        ("if (x > 1) s = 1\ns = s + 5", 5),
    ] {
        let script = format!("x = 0; s = 0\n{statement}\nassert(s == {result})\n");
        let output = common::run_on("repl", script).exits(0);
        assert!(!output.stdout.contains("Failed"), "{statement}\n{}", output.stdout);
    }
    let broken = common::run_on("repl", "s = 0\nelse {\ns = 2\n}\nassert(s == 0)\n").exits(2);
    assert!(!broken.stdout.contains("Failed"), "{}", broken.stdout);
}

#[test]
fn a_failed_print_shows_only_the_program_s_variables() {
    let output = common::run_on("repl", "p = null\nprint p->v\n");
    assert!(output.stdout.contains("with p = null."), "{}", output.stdout);
}

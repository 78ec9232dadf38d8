//! `optimize`, `grade` and `exercise`, as an instructor uses them.

mod common;

use std::collections::BTreeSet;

use common::{Folder, Output, run, run_on};
use serde_json::Value;

#[test]
fn an_optimised_program_is_a_program_with_the_same_output() {
    let optimized = run("optimize simplify").exits(0).says("print(64 / rows);");
    let text = optimized.says("// line 10, division, proved").stdout;
    assert!(!text.contains("spare") && !text.contains("debug"), "{text}");
    assert_eq!(run_on("run - --input 3 --format json", text).json()["output"][0], "21");
}

#[test]
fn nothing_is_optimised_by_an_analysis_that_did_not_stabilise() {
    let stopped = run("optimize endless --widening none --max-iterations 20").exits(3);
    assert_eq!(stopped.complains("did not stabilise").stdout, "");
}

#[test]
fn the_optimiser_can_be_fuzzed_from_the_command_line() {
    run("optimize --fuzz 14 --seed 3")
        .exits(0)
        .says("Optimised 14 programs")
        .says("No run differed");
}

fn marks(program: &str, sheet: &str) -> Vec<Value> {
    let result = run_on(&format!("grade {program} - --format json"), sheet).json();
    result["results"][0]["answers"].as_array().unwrap().clone()
}

#[track_caller]
fn is_marked(program: &str, line: &str, mark: &str, basis: &str) -> Value {
    let found = marks(program, line).remove(0);
    assert_eq!([&found["mark"], &found["basis"]], [mark, basis], "{line}");
    found
}

#[test]
fn an_answer_gets_its_mark_by_meaning() {
    is_marked("stride", "2: i > -1 && 2 * i < 25", "right", "proof");
    assert_eq!(is_marked("stride", "2: i >= 0", "coarser", "proof")["state"]["i"], "13");
    is_marked("stride", "2: i ∈ {0, 3, 6, 9, 12}", "tighter", "proof");
    assert_eq!(is_marked("stride", "2: i ∈ [0, 10]", "wrong", "proof")["state"]["i"], "12");
    is_marked("stride", "2: ⊥", "wrong", "proof");
    is_marked("stride", "2: 1 / i >= 0", "wrong", "proof");
    is_marked("stride", "2: i >= 0\n2: i <= 12", "right", "proof");
}

#[test]
fn a_mark_says_when_it_is_no_proof() {
    let sheet = "2: ticks ∈ [0, 1000000]";
    is_marked("endless --max-states 100", sheet, "tighter", "cut-collection");
    run_on("grade endless - --max-states 100", sheet).exits(1).says("rests on a cut collection");
    is_marked("count", "exit: i * i == 100 && i > 0", "undecided", "search");
}

#[test]
fn a_wrong_answer_comes_with_a_run_that_replays() {
    let wrong = is_marked("maximum", "exit: most != 5000", "wrong", "proof");
    let inputs = wrong["witness"]["input"].as_array().unwrap().iter();
    let inputs: Vec<&str> = inputs.map(|input| input.as_str().unwrap()).collect();
    let replayed = run(&format!("run maximum --input={} --format json", inputs.join(","))).json();
    assert_eq!(replayed["state"]["most"], "5000");
    // No small or huge value of the arbitrary `i` refutes this one.
    assert_eq!(is_marked("count", "1: 7 * i != 700", "wrong", "proof")["state"]["i"], "100");
}

/// Sheets that students have already saved: add to these lines, and never change one.
#[test]
fn every_form_of_answer_sheet_still_opens() {
    let sheet = "\u{feff}// Exercise 1: the final invariant at each point (interval).\r\n\
                 # a remark\r\n1: ⊤\r\n2: i ∈ [0, 10]\r\n3:\r\n4: i = 10 // why\r\nexit: 10 ≤ i ≤ 10";
    run_on("grade count -", sheet).exits(0).says("4 right, 1 not answered (3)");
    for answer in ["ticks in [0, +inf]", "ticks ∈ [0, +∞)", "ticks >= 0, true", "{0 ≤ ticks}"]
    {
        is_marked("endless --max-states 50", &format!("2: {answer}"), "right", "proof");
    }
}

#[test]
fn a_bad_line_costs_only_that_line() {
    let sheet = "1: true\n2: i >=\n3: 0 <= i <= 9\n4: j == 10\n9: true\n";
    let marked = run_on("grade count -", sheet).exits(2).says("2 right, 2 unreadable");
    marked.complains("<stdin>:2:").complains("`j` is not an integer").complains("no point `9`");
}

#[test]
fn a_stray_line_does_not_spoil_the_answer_above_it() {
    let sheet =
        "2: 0 <= i <= 10\n3 i in [0, 9]\n4: i > 9\n  and i < 11\nexit: i = 10\n\nThank you\n";
    run_on("grade count -", sheet).exits(2).says("4 right, 1 not answered").complains("<stdin>:7:");
}

#[test]
fn a_value_alone_is_that_of_the_only_variable_or_else_unreadable() {
    for line in ["2: [0,10]", "3: [0, 9]", "4: 10", "4: {10}", "1: top", "1: [-inf, +inf]"] {
        is_marked("count", line, "right", "proof");
    }
    for line in ["4: i = 10 or 11", "3: i = 0, 1, 2", "2: i^2 <= 100"] {
        is_marked("count", line, "unreadable", "proof");
    }
    is_marked("league", "exit: [0, 10]", "unreadable", "proof");
}

#[test]
fn the_tables_of_analyze_are_answer_sheets_in_every_format() {
    let folder = Folder::new();
    folder.write("a.imp", "i = 0; j = 1; while (i < 12) { i = i + 3; j = j + 3; }");
    for (format, domain) in
        [("text", "sign"), ("markdown", "zone"), ("latex", "interval+congruence"), ("csv", "live")]
    {
        for view in ["table", "iterates"] {
            let flags = format!("-d {domain} --strategy round-robin");
            let table =
                folder.run(&format!("analyze a.imp {flags} --view {view} --format {format}"));
            folder.write("sheet", table.stdout);
            let marked = folder.run(&format!("grade a.imp sheet {flags}")).exits(0);
            assert!(!marked.stdout.contains("not answered"), "{}", marked.stdout);
        }
    }
}

#[test]
fn one_bound_may_be_of_several_names_and_a_doubt_is_called_so() {
    let folder = Folder::new();
    folder.write("a.imp", "x = 0; y = 0; skip;");
    folder.write("ada.txt", "Name: Ada\n3: x, y = 0");
    folder.write("bo.txt", "3: 0 <= x, y <= 0");
    folder.run("grade a.imp ada.txt").exits(0).says("ada.txt (Ada)").says("1 right");
    folder.run("grade a.imp bo.txt").exits(2).says("1 unreadable").complains("ambiguous");
    let csv = folder.run("grade a.imp ada.txt bo.txt --each --format csv").stdout;
    let rows = Vec::from_iter(csv.lines());
    assert_eq!(
        rows[..2],
        ["sheet,student,point,mark,expected,why", "ada.txt,Ada,3,right,\"x = 0, y = 0\","]
    );
    assert!(rows.len() == 3 && rows[2].starts_with("bo.txt,,3,unreadable,"), "{csv}");
}

#[test]
fn each_part_is_marked_against_its_own_analysis() {
    let sheet = "2: 0 <= i <= 10\n(a) 2: i >= 0\n(b)\n2: i >= 0\n3: i > 0";
    let marked = run_on("grade count - --part a=--narrow=0 --part b=-dsign --format json", sheet)
        .exits(1)
        .json();
    let answers = marked["results"][0]["answers"].as_array().unwrap().iter();
    let marks =
        Vec::from_iter(answers.map(|it| (it["part"].as_str(), it["mark"].as_str().unwrap())));
    assert_eq!(
        marks,
        [(None, "right"), (Some("a"), "right"), (Some("b"), "right"), (Some("b"), "wrong")]
    );
    run_on("grade count - --part a=--nonsense", sheet).exits(2).complains("--nonsense");
}

#[test]
fn a_class_is_one_table_and_one_bad_file_stops_nothing() {
    let folder = Folder::new();
    folder.write("ada.txt", "2: 0 <= i <= 10\nexit: i == 10\n");
    folder.write("=bob.txt", "2: i <= 9\n");
    folder.write("broken.txt", [0, 159, 146, 150, 0, 0, 1, 2]);
    let csv = folder.run("grade count =bob.txt broken.txt ada.txt --format csv").exits(2).stdout;
    let rows: Vec<&str> = csv.lines().collect();
    assert!(rows[1].starts_with("'=bob.txt,0,0,0,1,"), "{csv}");
    assert!(rows[2].starts_with("broken.txt,0,") && rows[3].starts_with("ada.txt,2,"), "{csv}");
    folder.run("grade count .").exits(2).says("3 sheets");
}

const KINDS: [&str; 11] = [
    "iterate",
    "needs-widening",
    "narrowing-helps",
    "thresholds-help",
    "separates",
    "false-alarm",
    "points-to",
    "find-the-fault",
    "dataflow",
    "unification",
    "relational",
];

fn exercises(flags: &str) -> Vec<Value> {
    let listed = run(&format!("exercise {flags} --format json")).exits(0).json();
    listed["exercises"].as_array().unwrap().clone()
}

/// Sets some exercises, and marks their sheets blank and filled in.
fn set_and_mark(flags: &str) {
    let folder = Folder::new();
    let listed = folder.run(&format!("exercise {flags} --out . --format json"));
    for exercise in listed.exits(0).json()["exercises"].as_array().unwrap() {
        let file = format!("{}-answers.txt", exercise["name"].as_str().unwrap());
        let blank = folder.read(&file);
        let command = blank.lines().find_map(|line| line.split_once("soundcheck ")).unwrap().1;
        let marks = || {
            let output = Output::of(
                common::command()
                    .current_dir(folder.path())
                    .args(shlex::split(command).unwrap())
                    .args(["--max-states=300", "--format=json"]),
                b"",
            );
            assert_eq!(output.json()["results"][0]["problems"], serde_json::json!([]), "{flags}");
            output.json()["results"][0]["answers"].as_array().unwrap().clone()
        };
        assert_eq!(marks().len(), 0);
        folder.write(&file, exercise["model_answers"].as_str().unwrap());
        let questions =
            blank.lines().filter(|line| !line.starts_with("//") && !line.contains("point "));
        let blanks = questions.map(|line| {
            line.matches(" |").count().saturating_sub(1) + usize::from(line.ends_with(':'))
        });
        let marks = marks();
        // One of the blanks is for the student's name.
        assert_eq!(marks.len(), blanks.sum::<usize>() - 1, "{flags}");
        assert!(marks.iter().all(|it| it["mark"] == "right"), "{flags}: {marks:?}");
    }
}

#[test]
fn every_blank_of_every_kind_of_sheet_is_marked() {
    for kind in KINDS {
        set_and_mark(&format!("--kind {kind} --count {}", if kind == "dataflow" { 4 } else { 1 }));
    }
}

#[test]
fn exercises_are_set_in_the_dialect_of_a_course() {
    for (dialect, word, kind) in [
        ("tip", "main()", "narrowing-helps"),
        ("tip", "var ", "unification"),
        ("interproc", "begin", "relational"),
        ("mini-c", "int ", "find-the-fault"),
        ("gcl", ":=", "iterate"),
        ("gcl", ":=", "dataflow"),
    ] {
        let flags = format!("--kind {kind} --dialect {dialect}");
        assert!(exercises(&flags)[0]["program"].as_str().unwrap().contains(word));
        set_and_mark(&flags);
    }
    run("exercise --kind points-to --dialect gcl").exits(2).complains("no pointers");
}

#[test]
fn the_table_of_a_solution_is_marked_right() {
    for kind in ["iterate", "iterate -d interval+parity", "dataflow -d reaching-defs"] {
        let exercise = exercises(&format!("--kind {kind}")).remove(0);
        let solution = exercise["solution"].as_str().unwrap().lines();
        let folder = Folder::new();
        folder.write("a.imp", exercise["program"].as_str().unwrap());
        folder.write("sheet", Vec::from_iter(solution.filter(|it| it.starts_with('|'))).join("\n"));
        let flags = exercise["flags"].as_str().unwrap();
        folder.run(&format!("grade a.imp sheet {flags} --max-states 300")).exits(0);
    }
}

#[test]
fn each_property_shows_under_analyze() {
    let all_proved = |program: &Value, flags: &str| {
        let result = run_on(&format!("analyze - {flags} --format json"), program.as_str().unwrap());
        result.json()["checks"].as_array().unwrap().iter().all(|check| check["status"] == "proved")
    };
    for (request, weak, strong) in [
        ("narrowing-helps", "--narrow 0", ""),
        ("thresholds-help", "", "--widening thresholds"),
        ("separates -d zone,interval", "-d interval", "-d zone"),
    ] {
        for exercise in exercises(&format!("--kind {request} --count 3")) {
            let program = &exercise["program"];
            assert!(!all_proved(program, weak) && all_proved(program, strong), "{program}");
        }
    }
    for exercise in exercises("--kind false-alarm --count 3") {
        let program = &exercise["program"];
        let collected =
            run_on("collect - --max-states 2000 --format json", program.as_str().unwrap());
        assert!(!all_proved(program, ""), "{program}");
        assert_eq!(collected.json()["failures"], serde_json::json!([]), "{program}");
    }
    for exercise in exercises("--kind needs-widening --count 2") {
        run_on(
            "analyze - --widening none --max-iterations 1000",
            exercise["program"].as_str().unwrap(),
        )
        .exits(3);
    }
}

#[test]
fn a_seed_gives_the_same_exercises_and_they_differ() {
    let many = exercises("--kind iterate --count 12 --seed 5");
    assert_eq!(many[..3], exercises("--kind iterate --count 3 --seed 5"));
    assert_ne!(many[..3], exercises("--kind iterate --count 3 --seed 6"));
    let skeleton = |it: &Value| {
        it["program"].as_str().unwrap().replace(char::is_alphanumeric, "").replace("= -", "= ")
    };
    assert!(many.iter().map(skeleton).collect::<BTreeSet<_>>().len() >= 10);
    let words = regex::Regex::new(r"-?\d+").unwrap();
    let without_constants =
        |it: &Value| words.replace_all(it["program"].as_str().unwrap(), "").into_owned();
    assert_eq!(many.iter().map(without_constants).collect::<BTreeSet<_>>().len(), 12);
}

#[test]
fn a_class_of_thirty_gets_an_exercise_each() {
    for kind in ["thresholds-help", "dataflow -d very-busy"] {
        assert_eq!(exercises(&format!("--kind {kind} --count 30")).len(), 30);
    }
}

#[test]
fn an_impossible_request_says_why() {
    run("exercise --kind separates -d parity,congruence").exits(2).complains("can express all");
    run("exercise --kind needs-widening -d sign").exits(2).complains("never needs widening");
}

#[test]
fn answers_that_were_filled_in_are_not_overwritten() {
    let folder = Folder::new();
    folder.write("iterate-01-answers.txt", "1: true\n");
    folder.run("exercise --kind iterate --out .").exits(2).complains("has answers in it");
    assert_eq!(folder.read("iterate-01-answers.txt"), "1: true\n");
}

#[test]
#[ignore = "needs pdflatex"]
fn every_sheet_compiles_and_fits_its_page() {
    let folder = Folder::new();
    for kind in KINDS {
        folder.run(&format!("exercise --kind {kind} --format latex --out .")).exits(0);
        for part in ["question", "solution"] {
            let mut latex = std::process::Command::new("pdflatex");
            latex.current_dir(folder.path()).args(["-halt-on-error", "-interaction=nonstopmode"]);
            let log = common::Output::of(latex.arg(format!("{kind}-01-{part}.tex")), b"").exits(0);
            assert!(!log.stdout.contains("Overfull \\hbox"), "{}", log.stdout);
        }
    }
}

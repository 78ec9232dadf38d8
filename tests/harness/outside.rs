use std::time::Duration;

use crate::common::{self, Folder, Output, run};
use crate::{LOOP, properties};

/// Checks a program with an analyser that is this shell script.
fn check_on(program: &str, script: &str, flags: &str) -> Output {
    let folder = Folder::new();
    folder.write("given.imp", program);
    folder.write("my analyser.sh", script);
    folder.run(&format!(r#"check given.imp --analyzer "sh 'my analyser.sh' {{}}" {flags}"#))
}

fn check_with(script: &str, flags: &str) -> Output {
    check_on(LOOP, script, flags)
}

fn finding(script: &str, flags: &str) -> String {
    let report = check_with(script, &format!("{flags} --format json")).exits(1).json();
    properties(&report["results"][0]["violations"]).join(",")
}

#[test]
fn claims_are_held_against_the_states() {
    check_with("echo 'L2: 0 <= i && i <= 10'; echo 'exit: i ∈ [10, +∞]'", "").exits(0);
    check_with("echo 'L2: i < 10'", "").exits(1).says("i = 10");
    check_with("echo 'L1: i != 77'", "").exits(1).says("it may be 77");
    check_with("echo 'L2: true'; echo 'L2: i != 3'", "").exits(1);
}

#[test]
fn each_notation_labels_every_statement() {
    let forms =
        [("imp", "L3: i = i + 1"), ("while", "L3: i := i + 1"), ("c", "L3:"), ("json", "\"L3\"")];
    for (notation, label) in forms {
        check_with(&format!("grep -q '{label}' \"$1\""), &format!("--notation {notation}"))
            .exits(0);
    }
}

#[test]
fn claims_about_c_use_the_names_of_the_c_file() {
    let check = |value: u8| {
        let claim =
            format!("echo \"exit: $(grep -o 'double[a-z0-9_]*' \"$1\" | head -1) == {value}\"");
        check_on("double = 1;\n", &claim, "--notation c")
    };
    check(1).exits(0);
    check(2).exits(1).says("a reachable state escapes");
}

#[test]
fn an_analyser_of_c_may_assume_that_nothing_overflows() {
    let (program, claim) =
        ("x = 9223372036854775807;\nx = x + 1;\n", "echo 'exit: x <= 9223372036854775807'");
    check_on(program, claim, "--notation c").exits(0);
    check_on(program, claim, "").exits(1).says("x = 9223372036854775808");
    check_with("echo 'L1: i <= 9223372036854775807'", "--notation c").exits(0);
}

#[test]
fn a_verifier_is_not_asked_about_a_run_that_overflows() {
    let check = |start: &str| {
        let folder = Folder::new();
        folder.write("up.imp", format!("x = {start};\nx = x + 1;\nassert(x < 0);\n"));
        folder.run("check up.imp --verifier 'sh -c \"echo safe\" {}'")
    };
    check("9223372036854775806").exits(1);
    check("9223372036854775807").exits(0);
}

#[test]
fn a_saved_failure_keeps_how_the_analyser_was_run() {
    let folder = Folder::new();
    folder.write("picky.sh", "case $1 in *.json) exit 3;; esac");
    let analyzer = "--analyzer 'sh picky.sh {}'";
    folder.run(&format!("fuzz {analyzer} --notation json --programs 1 --save found")).exits(1);
    folder.run(&format!("check found {analyzer}")).exits(1);
    folder.run(&format!("check found {analyzer} --notation imp")).exits(0);
}

#[test]
fn each_kind_of_misbehaviour_is_its_own_finding() {
    assert_eq!(finding("echo broken >&2; exit 3", ""), "crash");
    assert_eq!(finding("echo 'Analysing...'", ""), "unreadable-output");
    assert_eq!(finding("echo 'L9: true'", ""), "unreadable-output");
    assert_eq!(finding("echo 'L1: k > 0'", ""), "unreadable-output");
    assert_eq!(finding("yes 'L1: true'", ""), "endless-output");
    assert_eq!(finding("sleep 60", "--timeout 0.1"), "timeout");
}

#[test]
fn a_timeout_ends_the_whole_process_group() {
    let folder = Folder::new();
    folder.write("loop.imp", LOOP);
    folder.write("slow.sh", "(sleep 1; touch survived) & wait");
    folder.run("check loop.imp --analyzer 'sh slow.sh' --timeout 0.1").exits(1);
    std::thread::sleep(Duration::from_millis(1500));
    assert!(!folder.path().join("survived").exists());
}

#[test]
fn submissions_are_marked_together_and_crashes_are_shrunk() {
    let folder = Folder::new();
    folder.write("ada.sh", "echo 'exit: true'");
    folder.write("bob; x.sh", "! grep -q while \"$1\"");
    let line =
        "fuzz --analyzer 'sh {submission} {}' --submissions ada.sh 'bob; x.sh' --features basic";
    let report =
        folder.run(&format!("{line} -d interval --programs 8 --format json")).exits(1).json();
    assert_eq!(properties(&report["failures"]), ["crash"]);
    // The loop, and a `skip`: a homework parser need not read an empty body.
    assert_eq!(
        (&report["failures"][0]["domain"], &report["failures"][0]["statements"]),
        (&"bob; x.sh".into(), &2.into())
    );
    let excluded = |row: usize| report["analyses"][row]["excluded"].as_u64().unwrap();
    assert!(excluded(0) == 0 && excluded(2) > 0);
}

#[test]
fn a_verifier_that_says_safe_is_wrong() {
    let report = run("fuzz --verifier 'sh -c \"echo unsafe\" {}' --programs 10 --format json")
        .exits(0)
        .json();
    assert_eq!(report["analyses"][0]["unsafe"], 10);
    let report =
        run("fuzz --verifier 'sh -c \"echo safe\" {}' --programs 1 --format json").exits(1).json();
    assert_eq!(properties(&report["failures"]), ["verdict"]);
    common::run_on("run -", report["failures"][0]["program"].as_str().unwrap()).exits(1);
}

#[test]
fn ctrl_c_or_a_request_to_terminate_gives_the_summary_so_far() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::new();
        let script = format!("if [ -e seen ]; then kill -{signal} $PPID; sleep 60; fi; touch seen");
        folder.write("impatient.sh", script);
        let words = ["fuzz", "--analyzer", "sh impatient.sh", "--jobs", "1", "--format", "json"];
        let output = Output::of(common::command().current_dir(folder.path()).args(words), b"");
        let report = output.exits(3).json();
        assert_eq!((&report["programs"], &report["stopped_by"]), (&1.into(), &"interrupt".into()));
    }
}

#[test]
fn an_interrupted_check_says_so_to_programs_too() {
    let folder = Folder::new();
    folder.write("loop.imp", LOOP);
    folder.write("impatient.sh", "kill -INT $PPID; sleep 60");
    let line = "check loop.imp --analyzer 'sh impatient.sh' --junit out.xml --format json";
    assert_eq!(folder.run(line).exits(3).json()["interrupted"], true);
    assert!(folder.read("out.xml").contains("<error"));
}

#[test]
#[ignore = "needs Python"]
fn the_python_example_is_sound_unless_it_is_buggy() {
    let fuzz = |mode: &str| {
        let analyzer = format!("--analyzer 'python3 examples/sign_analyzer.py {mode} {{}}'");
        run(&format!(
            "fuzz {analyzer} --features basic --notation json --programs 40 --max-failures 1"
        ))
    };
    fuzz("").exits(0);
    fuzz("--buggy").exits(1).says("a reachable state escapes");
}

#[test]
#[ignore = "needs Python and Frama-C"]
fn eva_is_sound_on_a_few_programs_and_can_say_safe() {
    run("fuzz --verifier 'python3 examples/eva_verifier.py {}' --programs 3 --timeout 120")
        .exits(0);
    let folder = Folder::new();
    let safe =
        folder.write("safe.c", "void reach_error(void); int main(void) { if (0) reach_error(); }");
    let mut eva = std::process::Command::new("python3");
    eva.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/eva_verifier.py")).arg(safe);
    assert_eq!(Output::of(&mut eva, b"").exits(0).stdout, "safe\n");
}

//! The `verify` command.

mod common;

use common::{Folder, run_on};

const SAFE: &str = "i = 0; j = 0; while (input()) { i++; j += 2; } assert(j == 2 * i);";
const UNSAFE: &str = "x = input(0, 50);\ny = 100 / (x + n - 40);";

#[test]
fn safe_names_an_analysis_that_proves_it_alone() {
    let report = run_on("verify - --timeout 600 --format json", SAFE).exits(0).json();
    let proof = report["results"][0]["by"][0].as_str().expect("a proof");
    run_on(&format!("verify - --timeout 600 -d {proof}"), SAFE).exits(0).says("safe: proved by");
}

#[test]
fn one_analysis_alone_leaves_its_open_checks() {
    let report = run_on("verify - -d interval --format json", SAFE).exits(1).json();
    assert_eq!(report["results"][0]["verdict"], "unknown");
    assert_eq!(report["results"][0]["open"], serde_json::json!([{"kind": "assert", "line": 1}]));
}

#[test]
fn unsafe_gives_a_command_that_replays_the_failure() {
    let folder = Folder::new();
    folder.write("my task.imp", UNSAFE);
    let output =
        folder.run("verify 'my task.imp' --timeout 600").exits(1).says("unsafe: at line 2");
    let replay = output.stdout.lines().find_map(|line| line.trim().strip_prefix("soundcheck "));
    folder.run(replay.expect("a command")).exits(1).says("division by zero");
}

#[test]
fn only_the_chosen_kinds_of_check_matter() {
    run_on("verify - --checks assert,null", UNSAFE).exits(0).says("no such check");
}

#[test]
fn a_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    for (name, text) in [("a.imp", "x = ;"), ("b.imp", SAFE), ("c.imp", UNSAFE)] {
        folder.write(name, text);
    }
    let output = folder.run("verify . --timeout 600").exits(2).complains("a.imp");
    output.says("1 safe, 1 unsafe, 0 unknown, 1 error.");
}

#[test]
fn running_out_of_time_is_unknown() {
    let collatz = "n = input(1, 1000000000000); while (n > 1) n = n % 2 ? 3 * n + 1 : n / 2;
                   m = input(); assert(m * m != 2 * n * n);";
    run_on("verify - --timeout 0.01", collatz).exits(1).says("unknown");
}

#[test]
#[ignore = "needs a C preprocessor"]
fn a_witness_for_c_never_rests_on_signed_overflow() {
    let folder = Folder::new();
    for (ty, status) in [("int", 0), ("unsigned", 1)] {
        let main = format!(
            "int main() {{ {ty} x = __VERIFIER_nondet_{}(); assert(x + 1 > x); }}",
            ty.replace("unsigned", "uint")
        );
        folder.write("next.c", format!("#include <assert.h>\n{main}"));
        folder.run("verify next.c --timeout 600").exits(status).says("Signed overflow is assumed");
    }
}

#[test]
fn a_proof_that_rests_on_an_overflow_says_so() {
    let folder = Folder::new();
    folder.write("a.c", "int main() {\n  int x = 2147483647;\n  x++;\n  reach_error();\n}\n");
    folder.run("verify a.c").exits(0).complains("a.c:3: the only run is blocked");
}

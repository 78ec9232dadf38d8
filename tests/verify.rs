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
        let output = folder.run("verify next.c --timeout 600").exits(status);
        assert_eq!(output.stdout.contains("overflow"), ty == "int");
    }
}

/// The kind, line and status of each assumption of a safe verdict on a C program.
fn assumptions(text: &str, flags: &str) -> Vec<String> {
    let folder = Folder::new();
    folder.write("a.c", text);
    let report =
        folder.run(&format!("verify a.c --timeout 600 --format json {flags}")).exits(0).json();
    let all = report["results"][0]["assumptions"].as_array().expect("a list").iter();
    all.map(|it| format!("{} {} {}", it["kind"], it["line"], it["status"]).replace('"', ""))
        .collect()
}

#[test]
fn a_verdict_lists_only_the_assumptions_that_it_could_not_prove() {
    let fits =
        "int main() { int x = __VERIFIER_nondet_char(), *p = malloc(4); *p = x + 1; free(p); }";
    assert_eq!(assumptions(fits, ""), [""; 0]);
    let external = "int f(int);\nint main() { return f(1); }";
    assert_eq!(assumptions(external, ""), ["external 2 open"]);
    let order = "int g; int up() { return g = 1; }\nint main() { assert(g <= up()); }";
    assert_eq!(assumptions(order, ""), ["order 2 open"]);
    let both = "int main() { int x = unknown(), *p = malloc(4);\nx++;\nfree(p); free(p); }";
    assert_eq!(assumptions(both, ""), ["overflow 2 broken", "lifetime 3 broken"]);
    assert_eq!(assumptions(both, "-d interval"), ["overflow 2 open", "lifetime 3 open"]);
}

#[test]
fn a_broken_assumption_comes_with_a_run_that_replays() {
    let cases = [
        ("int main() {\nint x = unknown(); x++;\n}", "it overflows", "signed arithmetic overflows"),
        (
            "int main() {\nint *p = malloc(4); free(p); *p = 1;\n}",
            "it misuses memory",
            "after it was freed",
        ),
        (
            "int g; int up() { return g = 1; } int main() {\nassert(g < up());\n}",
            "the order",
            "assertion",
        ),
    ];
    for (text, unless, failure) in cases {
        let folder = Folder::new();
        folder.write("a.c", text);
        let output = folder.run("verify a.c --timeout 600").exits(0);
        let output = output.says(&format!("safe, unless {unless}")).says("and it does at line 2");
        let replay = output.stdout.lines().find_map(|line| line.trim().strip_prefix("soundcheck "));
        folder.run(replay.expect("a command")).exits(1).says(failure);
        let status = i32::from(unless != "the order");
        folder.run("verify a.c --timeout 600 --checks all").exits(status);
    }
}

#[test]
fn a_run_of_c_has_its_arguments_and_says_what_is_undefined() {
    let folder = Folder::new();
    let main = "int main(int argc, char **argv) { char *s = strdup(argv[2]);\n\
                printf(\"%d:%s\", argc, s); free(s); return *s; }";
    folder.write("a.c", main);
    let report = folder.run("run a.c --format json -- one two").exits(0).json();
    assert_eq!((&report["text"], &report["output"]), (&"3:two".into(), &serde_json::json!(["3"])));
    assert_eq!(report["broken"], serde_json::json!({"kind": "lifetime", "line": 2}));
    folder.run("run a.c -- one").exits(1).says("Failed at line 1");
}

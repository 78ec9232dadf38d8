//! Adapters, marks and campaigns with many findings. The tools are shell scripts, but for the last
//! tests, which need the real ones.

#![cfg(unix)]

mod common;

use common::{Folder, Output, run};
use serde_json::Value;

/// A mini-C analyser for which `x` is never negative.
const NATURALS: &str = r#"grep -n 'print(' "$1" | while IFS=: read -r line text; do
  case $text in *x*) echo "a.c:$line.0-1: [ x in [0;+∞] ]";; *) echo "a.c:$line.0-1: [ ]";; esac
done
grep -n 'assert' "$1" | sed 's/:.*/.0-1: ERROR: assertion failure/; s/^/a.c:/'
"#;

fn failures(report: &Value) -> &Vec<Value> {
    report["failures"].as_array().unwrap()
}

#[test]
fn a_class_gets_marks_and_each_student_a_page() {
    let folder = Folder::new();
    folder.write("in/ada.sh", NATURALS);
    folder.write("in/bob.sh", NATURALS.replace("[0;+∞]", "[-oo;+oo]"));
    folder.write("in/cy.sh", "exit 77");
    let line = "fuzz --adapter mini-c --analyzer 'sh {submission} {}' --submissions in/ada.sh in/bob.sh in/cy.sh";
    let report = folder
        .run(&format!("{line} --timeout 60 -d interval --programs 6 --save out --format json"))
        .exits(1)
        .json();
    let row = |id: usize, key: &str| report["analyses"][id][key].as_u64().unwrap();
    assert!(row(0, "failed") > 0 && row(1, "failed") == 0);
    assert_eq!((row(1, "programs"), row(2, "programs"), row(2, "skipped")), (6, 0, 6));
    // Both are scored on the same points, which are those with a probe.
    assert_eq!((row(1, "near_misses"), row(1, "excluded")), (row(3, "near_misses"), 0));
    let first = &failures(&report)[0];
    let shown = first["shown"].as_str().unwrap();
    assert_eq!(
        (shown.matches("print(").count(), &first["blame"]["step"]),
        (1, &"assign".into()),
        "{first}"
    );
    assert!(first["printed"][0].as_str().unwrap().ends_with("[ x in [0;+∞] ]"));
    let page = folder.read("out/in-ada-sh.md");
    assert!(page.contains(shown) && !page.contains("bob"));
    assert!(!folder.read("out/in-bob-sh.md").contains("escapes"));
    folder.run("check out --adapter mini-c --timeout 60 --analyzer 'sh in/ada.sh'").exits(1);
    folder.run("check out --adapter mini-c --timeout 60 --analyzer 'sh in/bob.sh'").exits(0);
}

#[test]
fn an_assertion_that_fails_needs_an_alarm() {
    let folder = Folder::new();
    folder.write("p.imp", "x = input(0, 3);\nassert(x < 3);\n");
    folder.write("loud.sh", NATURALS);
    folder.write("quiet.sh", NATURALS.replace("'assert'", "'nothing'"));
    folder.run("check p.imp --adapter mini-c --timeout 60 --analyzer 'sh loud.sh'").exits(0);
    folder
        .run("check p.imp --adapter mini-c --timeout 60 --analyzer 'sh quiet.sh'")
        .exits(1)
        .says("reports no error");
}

#[test]
fn a_campaign_groups_its_failures_and_passes_over_known_ones() {
    let folder = Folder::new();
    folder.write("two.sh", r#"if grep -q ' \* \|while' "$1"; then echo 'L1: false'; fi"#);
    let line =
        "fuzz --analyzer 'sh two.sh' --features while,multiply -d sign --programs 10 --format json";
    let report = folder.run(&format!("{line} --save found")).exits(1).json();
    let has =
        |word| failures(&report).iter().any(|it| it["program"].as_str().unwrap().contains(word));
    assert!(has(" * ") && has("while"), "{report}");
    assert!(failures(&report).iter().any(|it| it["repeats"] != 0));
    let again = folder.run(&format!("{line} --known found")).exits(0).json();
    assert!(again["analyses"][0]["known"].as_u64() > Some(1));
}

#[test]
fn one_timeout_drops_nobody_but_never_answering_does() {
    let folder = Folder::new();
    folder.write("once.sh", "if [ ! -e seen ]; then touch seen; yes; fi");
    let flags = "--features assign -d sign --jobs 1 --programs 5 --format json";
    let report = folder.run(&format!("fuzz --analyzer 'sh once.sh' {flags}")).exits(1).json();
    assert_eq!(
        (&report["analyses"][0]["programs"], &report["analyses"][0]["failed"]),
        (&5.into(), &1.into())
    );
    let report =
        folder.run(&format!("fuzz --analyzer 'tail -f' --timeout 0.01 {flags}")).exits(1).json();
    assert_eq!(
        (&failures(&report)[0]["property"], &report["stopped_by"]),
        (&"timeout".into(), &"analyzers".into())
    );
}

#[test]
fn an_adapter_file_says_how_to_read_a_reply_and_a_transcript_shows_it() {
    let folder = Folder::new();
    folder.write("half.imp", "x = -3 / 2;\n");
    let adapter = "command = \"sh -c 'echo exit x is -2' {}\"\n[[read]]\n\
                   pattern = '^(?<point>\\w+) (?<variable>\\w+) is (?<value>.*)'\n";
    folder.write("c.toml", adapter);
    folder.write(
        "python.toml",
        format!("\u{feff}division = 'floor'\n{adapter}").replace('\n', "\r\n"),
    );
    folder.run("check half.imp --adapter c.toml").exits(1).says("x = -1");
    let report = folder
        .run("check half.imp --adapter python.toml --transcript --format json")
        .exits(0)
        .json();
    let transcript = &report["transcripts"][0];
    assert_eq!(
        (&transcript["shown"], &transcript["claims"][0]["claim"]),
        (&"L1: x = -3 / 2;\n".into(), &"x == -2".into())
    );
    folder.run("check half.imp --adapter c.toml --junit c.toml").exits(2);
    assert_eq!(folder.read("c.toml"), adapter);
}

#[test]
fn without_labels_or_probes_a_point_goes_by_its_line() {
    let folder = Folder::new();
    folder.write("loop.imp", "i = 0;\nwhile (i < 10) i = i + 1;\n");
    folder.write(
        "by-line.sh",
        r#"echo "$(grep -n 'i + 1' "$1" | cut -d: -f1): i < $LIMIT"; echo 'exit: i == 10'"#,
    );
    for notation in ["mini-c", "tip", "interproc", "gcl", "plain-c"] {
        let check = |limit| {
            folder.run(&format!(
                "check loop.imp --notation {notation} --analyzer 'env LIMIT={limit} sh by-line.sh'"
            ))
        };
        check(10).exits(0);
        check(9).exits(1).says("i = 9");
    }
}

#[test]
fn a_missing_tool_or_command_is_named() {
    let mut command = common::command();
    command.args(["fuzz", "--adapter", "eva"]).env("PATH", "");
    Output::of(&mut command, b"").exits(2).complains("`frama-c`").complains("frama-c-base");
    run("fuzz --adapter mini-c").exits(2).complains("--analyzer");
    run("fuzz --adapter cpcheck").exits(2).complains("did you mean `cppcheck`");
}

/// A campaign on a real tool, all of whose findings must be confirmed.
fn campaign(flags: &str) -> Value {
    let report = run(&format!("fuzz {flags} --timeout 120 --format json")).json();
    assert!(failures(&report).iter().all(|it| it["confirmed"] == true), "{report:#}");
    let row = &report["analyses"][0];
    assert!(row["tool_version"].is_string() && row["claims"].as_u64() > Some(0), "{row}");
    report
}

#[test]
#[ignore = "needs cppcheck and cc"]
fn cppcheck_makes_false_claims_that_replay() {
    let folder = Folder::new();
    let found = folder.path().display();
    assert_eq!(
        failures(&campaign(&format!("--adapter cppcheck --max-failures 2 --save '{found}'"))).len(),
        2
    );
    run(&format!("check '{found}' --adapter cppcheck")).exits(1).says("cc confirms that");
    run(&format!("check '{found}' --adapter gcc")).exits(0);
}

#[test]
#[ignore = "needs clang and cc"]
fn clang_calls_a_reachable_statement_unreachable() {
    assert_eq!(failures(&campaign("--adapter clang --max-failures 1")).len(), 1);
}

#[test]
#[ignore = "needs gcc and Frama-C"]
fn gcc_and_eva_are_not_accused_unless_they_are_made_to_be_wrong() {
    for adapter in ["gcc", "eva"] {
        assert!(failures(&campaign(&format!("--adapter {adapter} --programs 50"))).is_empty());
    }
    // Each is told that `short` is `char`.
    let wrong = [
        ("gcc", "gcc -O2 -w -Dshort=char -S -o -"),
        ("eva", "frama-c -machdep x86_64 -eva -cpp-extra-args=-Dshort=char"),
    ];
    let folder = Folder::new();
    folder.write(
        "p.c",
        "int main(void) {\n  short x = 300;\n  if (x == 300) {\n    // probe\n  }\n}\n",
    );
    for (adapter, command) in wrong {
        folder.run(&format!("check p.c --adapter {adapter}")).exits(0);
        folder
            .run(&format!("check p.c --adapter {adapter} --analyzer '{command}'"))
            .exits(1)
            .says("cc confirms that");
    }
}

#[test]
#[ignore = "needs cc"]
fn a_compiler_that_disagrees_with_our_collection_makes_the_fault_ours() {
    let folder = Folder::new();
    // Our reader has none of the system's headers, so it and `cc` can be made to see two programs.
    folder.write(
        "p.c",
        "int main(void) {\n  int x = 1;\n#ifdef __OPTIMIZE__\n  x = 2;\n#endif\n  // probe\n}\n",
    );
    folder.write(
        "never.toml",
        "command = 'true'\ndialect = 'plain-c'\nprobe = ';'\nsilent = 'unreachable'\n",
    );
    folder.run("check p.c --adapter never.toml").exits(1).says("cc confirms that");
    folder.write(
        "p.c",
        folder.read("p.c").replace("#ifdef __OPTIMIZE__", "#if __has_include(<unistd.h>)"),
    );
    folder.run("check p.c --adapter never.toml").exits(1).says("a fault of soundcheck");
}

use crate::common::{Folder, run};
use crate::{LOOP, PRODUCT, properties};

const SAVED: &str = include_str!("samples/failure-1.imp");

#[test]
fn saved_failures_replay_until_the_fault_is_gone() {
    let folder = Folder::new();
    for _ in 0..2 {
        folder.run("fuzz --fault mul-two-corners --save found").exits(1).says("saved as");
    }
    assert_eq!(folder.path().join("found").read_dir().unwrap().count(), 1);
    folder.run("check found --junit out.xml").exits(1).says("escapes");
    assert!(folder.read("out.xml").contains(r#"<failure message="membership"#));
    folder.run("check found -d interval").exits(0);
}

#[test]
fn the_first_format_of_each_file_still_opens() {
    let report = run("check tests/harness/samples/failure-1.imp --format json").exits(1).json();
    assert_eq!(report["results"].as_array().unwrap().len(), 1);
    assert_eq!(report["results"][0]["points"][0]["invariant"], "x == 0 && y == 0");
    let line = "check tests/harness/samples/loop.imp -d interval --baseline tests/harness/samples/baseline-1.json";
    assert_eq!(run(line).exits(0).stderr, "");
    run(&format!("{line} --narrow 0")).exits(1).says("it was `i >= 0 && i <= 10`, and is `i >= 0`");
}

#[test]
fn recorded_facts_keep_their_meaning() {
    let folder = Folder::new();
    folder.write("b.json", include_str!("samples/baseline-1-facts.json"));
    let check = |program: &str| {
        folder.write("loop.imp", program);
        folder.run("check loop.imp -d reaching-defs --baseline b.json")
    };
    let recorded = include_str!("samples/loop.imp");
    assert_eq!(check(recorded).exits(0).stderr, "");
    check(&recorded.replace("i = 0", "skip")).exits(1).says("that i has the definition ?");
}

#[test]
fn later_formats_are_refused_and_left_alone() {
    let folder = Folder::new();
    folder.write("new.imp", SAVED.replace("format 1", "format 2"));
    folder.run("check new.imp").exits(2).complains("format version 2");
    folder.write("loop.imp", LOOP);
    for text in [r#"{"format": "soundcheck baseline", "version": 2}"#, "my notes"] {
        folder.write("base.json", text);
        folder.run("check loop.imp --baseline base.json --bless").exits(2).complains("base.json");
        assert_eq!(folder.read("base.json"), text);
    }
}

#[test]
fn a_header_cannot_name_a_command() {
    let folder = Folder::new();
    folder.write("sly.imp", SAVED.replace("// flags: ", "// flags: --analyzer true "));
    folder.run("check sly.imp").exits(2).complains("--analyzer");
}

#[test]
fn a_baseline_fails_on_lost_precision_only() {
    let folder = Folder::new();
    folder.write("in/loop.imp", LOOP);
    folder.write("in/product.imp", PRODUCT);
    let check = |flags: &str| {
        folder.run(&format!("check in -d interval,octagon --baseline base.json {flags}"))
    };
    check("").exits(2).complains("--bless");
    check("--narrow 0 --bless").exits(0).says("Recorded 4 results");
    check("").exits(0);
    check("--bless").exits(0);
    let report = check("--narrow 0 --format json").exits(1).json();
    assert_eq!(report["sound"], true);
    assert_eq!(properties(&report["results"][0]["violations"])[0], "precision");
}

#[test]
fn a_baseline_covers_pointers() {
    let folder = Folder::new();
    folder.write("two.imp", "p = &x;\np = &y;\n");
    let line = "check two.imp -d points-to --baseline base.json";
    folder.run(&format!("{line} --bless")).exits(0);
    folder
        .run(&format!("{line} --flow-insensitive"))
        .exits(1)
        .says("no longer rules out that p points to");
}

#[test]
fn a_baseline_outlasts_a_change_of_layout() {
    let folder = Folder::new();
    let check = |program: &str, flags: &str| {
        folder.write("two.imp", program);
        folder.run(&format!("check two.imp -d reaching-defs,points-to --baseline b.json {flags}"))
    };
    check("x = 1; p = new T; x = 2; q = new T;\n", "--bless").exits(0);
    check("// A comment.\nx = 1;\n\np = new T;\nx = 2;\nq = new T;\n", "").exits(0);
}

#[test]
fn a_baseline_that_speaks_of_other_programs_does_not_pass() {
    let folder = Folder::new();
    folder.write("loop.imp", LOOP);
    folder.write("product.imp", PRODUCT);
    let check = |rest: &str| folder.run(&format!("check -d interval --baseline b.json {rest}"));
    check("loop.imp --bless").exits(0);
    check("product.imp").exits(2).complains("has no result for these files");
    check("loop.imp product.imp").exits(0).complains("the baseline lacks 1 result");
}

#[test]
fn a_baseline_opens_in_any_encoding() {
    let folder = Folder::new();
    folder.write("loop.imp", LOOP);
    let line = "check loop.imp -d interval --baseline b.json";
    folder.run(&format!("{line} --bless")).exits(0);
    let text = format!("\u{feff}{}", folder.read("b.json").replace('\n', "\r\n"));
    folder.write("b.json", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    folder.run(line).exits(0);
    folder.run(&format!("{line} --narrow 0")).exits(1);
}

#[test]
fn init_on_the_command_line_overrides_a_header() {
    let folder = Folder::new();
    folder.write("saved.imp", SAVED);
    let at_entry = |flags: &str| {
        let report =
            folder.run(&format!("check saved.imp -d interval --format json {flags}")).json();
        report["results"][0]["points"][0]["invariant"].clone()
    };
    assert_eq!([at_entry(""), at_entry("--init any")], ["x == 0 && y == 0", "true"]);
}

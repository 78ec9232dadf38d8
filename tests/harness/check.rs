use crate::common::{Folder, run_on};
use crate::{LOOP, PRODUCT, properties};

#[test]
fn every_analysis_is_checked_unless_one_is_named() {
    let report = run_on("check - --format json", LOOP).exits(0).json();
    assert_eq!(report["sound"], true);
    let results = report["results"].as_array().unwrap();
    for name in ["sign", "polyhedra", "interval+congruence", "live", "reaching-defs", "points-to"] {
        assert!(results.iter().any(|result| result["domain"] == name), "{name}");
    }
}

#[test]
fn precision_is_shown_beside_soundness() {
    let report = run_on("check - -d interval --narrow 0 --format json", LOOP).exits(0).json();
    let head = &report["results"][0]["points"][1];
    assert_eq!(
        (&head["invariant"], &head["best"]),
        (&"i >= 0".into(), &"i >= 0 && i <= 10".into())
    );
    assert_eq!(head["exact"], false);
    run_on("check - -d interval", LOOP)
        .exits(0)
        .says("Sound on every run")
        .says("at 5 of 5 points");
}

#[test]
fn a_cut_collection_is_not_called_a_proof() {
    let output = run_on("check - -d interval", "x = input();").exits(0);
    assert!(!output.says("can refute soundness, but cannot prove it").stdout.contains("Sound"));
}

#[test]
fn an_unsound_result_comes_with_a_run_that_escapes_it() {
    let report = run_on("check - --fault mul-two-corners --format json", PRODUCT).exits(1).json();
    let violations = &report["results"][0]["violations"];
    assert_eq!(report["sound"], false);
    for property in ["membership", "abstraction", "verdict"] {
        assert!(properties(violations).contains(&property), "{violations}");
    }
    let inputs = violations[0]["witness"]["input"].as_array().unwrap();
    let inputs = Vec::from_iter(inputs.iter().map(|it| it.as_str().unwrap())).join(",");
    let replayed = run_on(&format!("run - --input {inputs} --format json"), PRODUCT).json();
    assert_eq!(replayed["state"], violations[0]["state"]);
}

#[test]
fn iterates_that_do_not_stabilise_are_a_violation() {
    let line = "check - -d interval --widening none --max-iterations 4 --format json";
    let report = run_on(line, LOOP).exits(1).json();
    assert_eq!(properties(&report["results"][0]["violations"]), ["widening"]);
}

#[test]
fn memory_and_calls_are_covered() {
    let stores = "int a[2]; a[0] = 1; a[1] = 8;";
    run_on("check - --fault array-first-store --init zero", stores).exits(1).says("escapes");
    let recursion = "int f(int n) { if (n > 0) { t = f(n - 1); } return n; } r = f(2);";
    run_on("check - --fault recursion-entry-context", recursion).exits(1).says("escapes");
    run_on("check - --init zero", format!("{stores} {recursion}")).exits(0).says("Sound");
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.write("in/a<b.imp", "x = ;");
    folder.write("in/good.imp", LOOP);
    folder
        .run("check in -d sign --junit out.xml")
        .exits(2)
        .says("No violation in 1 program")
        .complains("a<b.imp");
    let xml = folder.read("out.xml");
    assert!(
        xml.contains(r#"<testsuites name="soundcheck" tests="2" failures="0" errors="1""#),
        "{xml}"
    );
    assert!(xml.contains("a&lt;b.imp") && !xml.contains("a<b"));
}

#[test]
fn an_object_that_a_point_cannot_see_is_no_part_of_its_abstraction() {
    let program = "int h(T* p) { p->next = p; } p = new T; h(p); h(q);";
    run_on("check - -d points-to", program).exits(0);
}

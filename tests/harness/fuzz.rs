use std::collections::BTreeSet;

use crate::common::{run, run_on};
use crate::properties;

#[test]
fn every_analysis_is_sound_on_some_programs() {
    let report = run("fuzz --programs 25 --seed 3 --format json").exits(0).json();
    assert_eq!(report["programs"], 25);
    assert!(report["states"].as_u64().unwrap() > 500);
    let analyses = report["analyses"].as_array().unwrap();
    assert!(analyses.len() > 20 && analyses.iter().all(|it| it["exact"].as_u64() > Some(0)));
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let line = "fuzz --fault mul-two-corners -d sign --features basic,input --programs 160 --max-failures 9";
    let [one, many] = [1, 5].map(|jobs| run(&format!("{line} --jobs {jobs}")).exits(1).stdout);
    assert_eq!(one, many);
}

#[test]
fn shards_add_up_to_the_whole() {
    let totals = |shard: &str| {
        let report =
            run(&format!("fuzz -d sign --programs 50 {shard} --format json")).exits(0).json();
        [&report["programs"], &report["states"], &report["analyses"][0]["exact"]]
            .map(|it| it.as_u64().unwrap())
    };
    let parts = ["1/3", "2/3", "3/3"].map(|shard| totals(&format!("--shard {shard}")));
    assert_eq!(
        [0, 1, 2].map(|column| parts.iter().map(|part| part[column]).sum::<u64>()),
        totals("")
    );
    assert_eq!(BTreeSet::from(parts).len(), 3);
}

#[test]
fn planted_faults_are_caught_shrunk_and_replayed() {
    for (fault, property) in [("mul-two-corners", "membership"), ("widen-is-join", "widening")] {
        let report = run(&format!("fuzz --fault {fault} --seed 1 --format json")).exits(1).json();
        let failure = &report["failures"][0];
        let program = failure["program"].as_str().unwrap();
        assert_eq!(properties(&report["failures"]), [property]);
        assert!(program.lines().count() <= 6, "{program}");
        let replay = failure["replay"].as_str().unwrap().strip_prefix("soundcheck ").unwrap();
        assert_eq!(
            run(&format!("{replay} --format json")).exits(1).json()["failures"][0],
            *failure
        );
        run_on("check - -d interval --max-states 500", program).exits(0);
    }
}

#[test]
fn a_deadline_ends_a_campaign() {
    let report = run("fuzz -d sign --seconds 0.1 --format json").exits(0).json();
    assert_eq!(report["stopped_by"], "seconds");
}

#[test]
fn bad_flags_are_explained() {
    run("fuzz --shard 0/2").exits(2).complains("I from 1 to N");
    run("fuzz --features loops").exits(2).complains("no feature is called `loops`");
    run("fuzz --fault nothing").exits(2).complains("soundcheck faults");
    run("fuzz --seconds -1").exits(2);
    run("fuzz --analyzer 'no-such-analyser {}'").exits(2).complains("no such program");
    run("fuzz --analyzer \"sh '{}\"").exits(2).complains("quote");
}

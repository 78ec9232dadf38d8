use super::campaign::{Campaign, Summary, difference};
use super::*;
use crate::interrupt::Interrupt;
use crate::syntax::parse;

fn optimized(text: &str) -> String {
    let (program, analysis) = (Arc::new(parse(text).unwrap()), "interval".parse().unwrap());
    let result = optimize(program, Init::Any, &analysis, &Options::default()).unwrap();
    result.program.tree.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn becomes(text: &str, expected: &str) {
    assert_eq!(optimized(text), expected);
}

#[track_caller]
fn stays(text: &str) {
    becomes(text, text);
}

#[test]
fn constants_are_propagated_and_folded() {
    becomes("a = 2; b = a * 3; print(b + input());", "print(6 + input());");
    becomes(
        "s = 0; k = 9; while (s < 50) { k = k - 4; s = s + k; k = k + 4; } print(s);",
        "s = 0; while (s < 50) { s = s + 5; } print(s);",
    );
    becomes(
        "k = 2; for (i = k; i < 9; i = i + k) { print(i); }",
        "for (i = 2; i < 9; i = i + 2) { print(i); }",
    );
    becomes("if (x == 4) { print(x + 1); }", "if (x == 4) { print(5); }");
}

#[test]
fn dead_branches_and_assignments_go() {
    becomes("n = input(0, 5); if (n > 7) print(1); else print(n);", "n = input(0, 5); print(n);");
    becomes("p = new T; if (p == null) print(1); else print(2);", "print(2);");
    becomes("n = 0; while (input(0, 1)) n = n + 1;", "while (input(0, 1)) { }");
    becomes("int f() { return 1; } if (false) print(f());", "");
}

#[test]
fn choices_failures_and_endless_loops_stay() {
    stays("x = input(3, 3);");
    stays("x = y; print(z);");
    stays("d = input(); x = 0 / d;");
    stays("int a[2]; x = a[0];");
    stays("while (true) { }");
    stays("k = input(0, 1); for (i = 1 / k; i < 3; i = i + 1) { print(i); }");
}

#[test]
fn a_call_may_change_a_later_operand() {
    let function = "int f() { g = input(); return 0; }";
    becomes(
        &format!("{function} g = 1; print(g + f() + g);"),
        &format!("{function} print(1 + f() + g);"),
    );
}

#[test]
fn a_dead_statement_stays_if_a_type_depends_on_it() {
    assert!(optimized("print(p == q); p = new T;").contains("new T"));
}

#[test]
fn each_kind_of_difference_is_seen() {
    let differ = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|it| Cfg::lower(Arc::new(parse(it).unwrap()), Init::Any));
        difference(&old, &new, 0)
    };
    assert_eq!(differ("x = input();", "skip;"), Some("the inputs differ"));
    assert_eq!(differ("x = y;", "skip;"), Some("the arbitrary values differ"));
    assert_eq!(differ("print(1);", "print(2);"), Some("the output differs"));
    assert_eq!(differ("x = 1 / 0;", "assert(false);"), Some("the runs end differently"));
    assert_eq!(differ("while (true) {}", "skip;"), Some("the runs end differently"));
    assert_eq!(differ("while (true) { x = 1; print(x); }", "while (true) print(1);"), None);
}

#[test]
fn generated_programs_behave_the_same() {
    for init in [Init::Any, Init::Zero] {
        let analyses = ["interval+congruence", "constant", "sign"].map(|it| it.parse().unwrap());
        let options = Options::default();
        let campaign = Campaign { seed: 1, programs: 80, analyses: analyses.into(), options, init };
        let Summary { programs, changes, failure, .. } = campaign.run(&|_| ());
        assert!(failure.is_none(), "{failure:?}");
        assert_eq!(programs, 80);
        let Changes { folded, dead_branches, dead_assignments, .. } = changes;
        assert!(folded > 50 && dead_branches > 5 && dead_assignments > 30, "{changes:?}");
    }
}

#[test]
fn an_interrupt_is_reported_as_one() {
    let options = Options { interrupt: Interrupt::new(), ..Options::default() };
    options.interrupt.raise();
    let (program, analysis) = (Arc::new(parse("x = 1;").unwrap()), "sign".parse().unwrap());
    let result = optimize(program, Init::Any, &analysis, &options);
    assert!(matches!(result, Err(Unoptimized::Interrupted)));
    let analyses = vec![analysis];
    let summary =
        Campaign { seed: 0, programs: 9, analyses, options, init: Init::Any }.run(&|_| ());
    assert_eq!((summary.programs, summary.is_interrupted), (0, true));
}

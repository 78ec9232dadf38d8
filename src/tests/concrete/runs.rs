//! Runs whose results were worked out from the language's definition.

use super::agreement::agree;
use super::{integers, lowered};
use crate::cfg::CheckKind;
use crate::concrete::{End, Limit, Limits, Run, RunOptions, Witness, run};
use crate::interrupt::Interrupt;

/// The `input` calls give 1, 2, 3, …, and the other arbitrary integers are 10, 20, 30, ….
fn counting() -> Witness {
    let (input, arbitrary) = (integers(&[1, 2, 3, 4]), integers(&[10, 20, 30, 40]));
    Witness { set: Vec::new(), input, arbitrary }
}

/// What a program prints, and then how it ends. The reference interpreter must agree.
fn outcome(text: &str) -> String {
    let cfg = lowered(text);
    agree(&cfg, &counting(), 0);
    let run = run(&cfg, &RunOptions { given: counting(), ..RunOptions::default() }).unwrap();
    let end = match run.end {
        End::Finished => None,
        End::Failed(check) => Some(CheckKind::name(cfg.check(check).kind).to_owned()),
        End::Blocked => Some("blocked".to_owned()),
        End::Limit(limit) => Some(limit.name().to_owned()),
    };
    run.output.iter().map(ToString::to_string).chain(end).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn outcomes(cases: &[(&str, &str)]) {
    for (text, wanted) in cases {
        assert_eq!(outcome(text), *wanted, "{text}");
    }
}

#[test]
fn arithmetic_is_unbounded_and_rounds_as_in_c() {
    outcomes(&[
        ("print(-7 / 2); print(-7 % 2); print(7 % -2); print(-7 >> 1);", "-3 -1 1 -4"),
        ("x = 9223372036854775807; print(x + 1);", "9223372036854775808"),
        ("x = -9223372036854775808; print(x / -1); print(x % -1);", "9223372036854775808 0"),
        ("x = 1; print(x << 63); print(-x >> 200); print(~x);", "9223372036854775808 -1 -2"),
        ("print(2 && 3); print(0 || 0); print(!5); print(0 ? 1 : 2);", "1 0 0 2"),
    ]);
}

#[test]
fn arbitrary_values_are_fixed_in_the_order_first_read() {
    outcomes(&[
        ("print(y - x); print(x);", "-10 20"),
        ("print(0 && x); print(y);", "0 10"),
        ("print(x / y); print(x);", "0 10"),
        ("a = new int[3]; print(x + 2 * a[1]); print(a[1]); print(a[0]);", "50 20 30"),
        ("p = new T; print(p->v); print(p->v);", "10 10"),
        ("int f() { } f(); print(f() - f());", "-10"),
        ("for (i = 0; i < 2; i++) { int t; print(t); }", "10 20"),
        ("p = &x; print(*p); print(x);", "10 10"),
    ]);
}

#[test]
fn operands_are_evaluated_left_to_right() {
    outcomes(&[
        ("print(input() - input());", "-1"),
        ("int f() { x = 5; return 1; } x = 1; print(x + f()); print(f() + x);", "2 6"),
        ("a = new int[4]; a[input()] = input(); print(a[1]);", "2"),
        ("a = new int[4]; a[1] = 5; a[input()] += input(); print(a[1]);", "7"),
        ("int f() { print(1); return 0; } a = new int[1]; a[1] = f();", "bounds"),
        ("int f() { q = p; p = new T; return 7; } p = new T; p->v = f(); print(q->v);", "7"),
    ]);
}

#[test]
fn each_check_fails_and_nothing_flows_past_it() {
    outcomes(&[
        ("print(1); assert(1 > 2); print(2);", "1 assert"),
        ("x = 0; print(1 % x);", "division"),
        ("x = -1; print(1 << x);", "bounds"),
        ("a = new int[-1];", "bounds"),
        ("int a[2]; print(a[2]);", "bounds"),
        ("int a[]; print(len(a));", "null"),
        ("T* p; print(p->v);", "null"),
        ("assume(false); print(1);", "blocked"),
        ("x = input(2, 1);", "blocked"),
    ]);
}

#[test]
fn a_variable_lives_as_long_as_its_address() {
    outcomes(&[
        ("int* f(int n) { return &n; } p = f(1); q = f(2); *p += 5; print(*p); print(*q);", "6 2"),
        ("for (i = 0; i < 2; i++) { int t = i; q = p; p = &t; } print(*q); print(*p);", "0 1"),
        ("x = 1; p = &x; q = &p; **q = 2; print(x); print(p == &x);", "2 1"),
    ]);
}

#[test]
fn jumps_enter_and_leave_scopes() {
    outcomes(&[
        ("goto L; { int t = 1; L: print(t); }", "10"),
        ("i = 0; goto L; while (i < 2) { print(0); L: i++; } print(i);", "0 2"),
        ("n = 0; L: for (int i = 0; i < 2; i++) { print(i); n++; if (n == 1) goto L; }", "0 0 1"),
        ("main() { int n = 0; L: skip; int t; print(t); n++; if (n < 2) goto L; }", "10 20"),
        ("i = 0; do { i++; if (i == 1) continue; print(i); } while (i < 3);", "2 3"),
    ]);
}

fn within(text: &str, limits: Limits) -> Run {
    run(&lowered(text), &RunOptions { limits, ..RunOptions::default() }).unwrap()
}

#[test]
fn each_limit_says_so() {
    let limits = Limits { steps: 1_000_000, stack: 100_000, memory: 1 << 20, ..Limits::RUN };
    let cases = [
        ("while (true) skip;", Limits { steps: 5000, ..limits }, Limit::Steps),
        ("x = 2; while (true) x = x * x;", limits, Limit::Bits),
        ("x = 1 << 99999999999;", limits, Limit::Bits),
        ("f() { f(); } main() { f(); }", Limits { memory: 1 << 30, ..limits }, Limit::Stack),
        ("f() { f(); } main() { f(); }", limits, Limit::Memory),
        ("while (true) { q = new T; q->next = p; p = q; }", limits, Limit::Memory),
        ("a = new int[99999999999]; for (i = 0; true; i++) a[i] = 1;", limits, Limit::Memory),
        ("while (true) print(1);", limits, Limit::Memory),
    ];
    for (text, limits, wanted) in cases {
        assert_eq!(within(text, limits).end, End::Limit(wanted), "{text}");
    }
}

#[test]
fn a_run_that_just_fits_its_steps_finishes() {
    let ends = [2, 3].map(|steps| within("x = 1; y = 2; z = 3;", Limits { steps, ..Limits::RUN }));
    assert_eq!(
        ends.map(|run| (run.end, run.steps)),
        [(End::Limit(Limit::Steps), 2), (End::Finished, 3)]
    );
}

#[test]
fn garbage_and_untouched_cells_cost_nothing() {
    let text = "for (i = 0; i < 5000; i++) { a = new int[99999999999]; a[i] = i; } print(a[4999]);";
    let run = within(text, Limits { memory: 1 << 20, ..Limits::RUN });
    assert_eq!((run.end, run.output), (End::Finished, integers(&[4999])));
}

#[test]
fn an_interrupt_stops_an_endless_loop() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let options = RunOptions { interrupt, ..RunOptions::default() };
    assert_eq!(run(&lowered("L: goto L;"), &options).unwrap().end, End::Limit(Limit::Interrupt));
}

#[test]
fn a_deadline_holds_inside_one_step_and_inside_the_bytecode() {
    let one_step = format!("x = 1 << 30000; y = {};", ["x * x"; 20].join(" - "));
    for (text, most) in [(one_step.as_str(), 2), ("while (true) x = 1;", 50_000_000)] {
        let options = RunOptions { interrupt: Interrupt::after_polls(1), ..RunOptions::default() };
        let limits = Limits { steps: most, ..Limits::RUN };
        let run = run(&lowered(text), &RunOptions { limits, ..options }).unwrap();
        assert_eq!(run.end, End::Limit(Limit::Interrupt), "{text}");
    }
}

#[test]
fn a_recorded_run_replays_under_another_seed() {
    let cfg = lowered("for (i = 0; i < 200; i++) print(input(-99999999999999999999999, 0) + x);");
    let first = run(&cfg, &RunOptions { seed: 1, record: true, ..RunOptions::default() }).unwrap();
    let other = RunOptions { seed: 2, ..RunOptions::default() };
    assert_ne!(run(&cfg, &other).unwrap().output, first.output);
    assert_eq!(
        run(&cfg, &RunOptions { given: first.witness, ..other }).unwrap().output,
        first.output
    );
}

#[test]
fn a_given_input_outside_its_range_is_refused() {
    let options = RunOptions { given: counting(), ..RunOptions::default() };
    let error = run(&lowered("x = input(); y = input(5, 6);"), &options).unwrap_err();
    assert_eq!(error.to_string(), "input number 2 is 2, which is outside input(5, 6)");
}

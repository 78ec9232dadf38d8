use std::process::Command;

use super::{compile, ending, import, programs, run};
use crate::cfg::Init;
use crate::concrete::End;
use crate::dialects::c::{CStyle, DataModel, to_c};
use crate::generate::{Features, generate};
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::tree::{Expr, ExprKind, Ident, StmtKind};
use crate::syntax::{Notation, Program, Sort, label_all, parse};

fn generated(number: u64) -> Program {
    Program::check(generate(&mut Rng::new(7, number), Features::ALL)).unwrap()
}

#[test]
fn generated_programs_print_and_parse_back() {
    for program in (0..300).map(generated) {
        for notation in [Notation::Canonical, Notation::While] {
            let text = program.tree.spelled(notation).to_string();
            let again =
                parse(&text).unwrap_or_else(|error| panic!("{}", error.render("printed", &text)));
            assert!(again.tree == program.tree, "{text}");
            let names = |program: &Program| {
                program.variables.iter().map(|it| it.name.clone()).collect::<Vec<_>>()
            };
            assert_eq!(
                (names(&again), again.points.len()),
                (names(&program), program.points.len())
            );
        }
    }
}

#[test]
fn labelling_keeps_each_point_and_each_run() {
    for program in (0..100).map(generated) {
        let labelled = parse(&label_all(&program).to_string()).unwrap();
        assert_eq!(labelled.points.len(), program.points.len());
        let points = labelled.points.split_last().unwrap().1;
        assert!((1..).zip(points).all(|(number, point)| *point.name == format!("L{number}")));
        let [before, after] = [program, labelled].map(|it| run(it, Init::Zero).1);
        assert_eq!(
            (before.end, before.steps, before.output),
            (after.end, after.steps, after.output)
        );
    }
}

#[test]
fn a_number_that_c_cannot_hold_is_refused() {
    let error = to_c(&parse("\nx = 9223372036854775808").unwrap(), CStyle::Standalone).unwrap_err();
    assert_eq!(error.to_string(), "line 2: this number does not fit C's `long long`");
}

#[test]
#[ignore = "needs cc"]
fn a_task_for_a_verifier_fails_only_at_an_assertion() {
    for (text, wanted) in
        [("x = 3; assert(x < 3)", "failed: assert"), ("x = 0; x = 1 / x", "blocked")]
    {
        let task = to_c(&parse(text).unwrap(), CStyle::Verifier { zeroed: false }).unwrap();
        let (cfg, run) = run(import(&task, DataModel::Lp64).unwrap(), Init::Any);
        assert_eq!(ending(&cfg, &run), wanted);
    }
}

/// Whether the compiled program prints the same and ends the same way; `None` if values do not fit.
fn agrees_with_cc(program: Program, folder: &std::path::Path) -> Option<()> {
    let (text, source) = (to_c(&program, CStyle::Standalone).ok()?, program.tree.to_string());
    let (cfg, run) = run(program, Init::Zero);
    (!matches!(run.end, End::Limit(_))).then_some(())?;
    let lines =
        |values: &[Int]| values.iter().map(|value| format!("{value}\n")).collect::<String>();
    std::fs::write(folder.join("input"), lines(&run.witness.input)).unwrap();
    let executable = compile(
        &text,
        folder,
        &["-Werror=sequence-point", "-Werror=implicit-function-declaration"],
    );
    let output = Command::new(executable)
        .stdin(std::fs::File::open(folder.join("input")).unwrap())
        .output()
        .unwrap();
    let [printed, said] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (said != "out of memory\n").then_some(())?;
    assert!(output.status.code().is_some(), "undefined behaviour:\n{source}\n{text}");
    assert_eq!(
        (printed, said.trim()),
        (lines(&run.output), &*ending(&cfg, &run)),
        "\n{source}\n{text}"
    );
    Some(())
}

/// With a `print` of each integer global at its end.
fn showing_its_globals(program: Program) -> Program {
    let globals =
        program.globals().map(|var| program.variable(var)).filter(|it| it.sort == Sort::Int);
    let prints = globals
        .map(|it| StmtKind::Print(Expr::from(ExprKind::Var(Ident::new(it.name.clone())))).into());
    let mut tree = program.tree.clone();
    program
        .entry
        .map_or(&mut tree.body, |entry| &mut tree.functions[entry.index()].body)
        .extend(prints);
    Program::check(tree).unwrap_or(program)
}

#[test]
#[ignore = "needs cc"]
fn the_interpreter_agrees_with_cc_on_generated_programs() {
    let (folder, count) = (tempfile::tempdir().unwrap(), programs(150));
    let compared = (0..count)
        .filter_map(|number| agrees_with_cc(showing_its_globals(generated(number)), folder.path()));
    let compared = compared.count() as u64;
    println!("{compared} of {count} programs fit and agree");
    assert!(compared * 2 > count);
}

#[test]
#[ignore = "needs cc"]
fn the_c_keeps_what_c_would_change() {
    let folder = tempfile::tempdir().unwrap();
    for text in [
        "f(n) { print(n); g = g + 1; return n } print(g + f(1) * f(2) - g); a = new int[9]; a[g] = f(3); a[f(1)] += f(2); print(a[3] + a[1])",
        "print(100000 * 100000 + (1 < 2) * 2147483647 * 2); print(-5 << 3); print(-5 >> 70); print(-9223372036854775808 % -1)",
        "int a[1]; a[1] = 1 / 0",
        "int* leak(int n) { int x = n; return &x } p = leak(1); q = leak(2); print(*p + 10 * *q)",
        "int x = 1; { int x = x + 2; print(x); { T* x } } print(x); i = 0; { int k = 5; L: print(k); k++ } i++; if (i < 2) goto L",
        "double = 1; _x = 2; exit = 3; t1 = 4; stop(printf) { 3: return printf } main() { p = new T; p->char = stop(double); print(p->char + _x + exit + t1) }",
    ] {
        agrees_with_cc(parse(text).unwrap(), folder.path()).expect(text);
    }
}

#[test]
fn plain_c_has_parameters_native_operators_and_no_labels() {
    let program = parse("A: y = input(1, 3); B: assume(x > 0); y = (1 << x) % y;").unwrap();
    let wanted = "void abort(void);
long long __VERIFIER_nondet_longlong(void);

int f(long long x) {
  long long y = 0;
  y = __VERIFIER_nondet_longlong(); if (y < 1 || y > 3) abort();
  if (!(x > 0)) abort();
  y = (1LL << x) % y;
  return 0;
}

int main(void) { return f(__VERIFIER_nondet_longlong()); }
";
    let text = to_c(&program, CStyle::Plain { zeroed: false }).unwrap();
    assert_eq!(text, wanted);
}

#[test]
#[ignore = "needs cc"]
fn plain_c_prints_what_the_program_prints() {
    const ENVIRONMENT: &str = r#"int scanf(const char *, ...), printf(const char *, ...);
        void exit(int);
        long long __VERIFIER_nondet_longlong(void) { long long v = 0; scanf("%lld", &v); return v; }
        void abort(void) { exit(0); }
        void reach_error(void) {}
        #define show(value) printf("%lld\n", (long long)(value))
    "#;
    let (folder, mut compared) = (tempfile::tempdir().unwrap(), 0);
    let features: Features = "all,-big,-shifts".parse().unwrap();
    for number in 0..programs(60) {
        let program = showing_its_globals(
            Program::check(generate(&mut Rng::new(9, number), features)).unwrap(),
        );
        let text =
            to_c(&program, CStyle::Plain { zeroed: true }).unwrap().replace(" (void)(", " show(");
        let (cfg, run) = run(program, Init::Zero);
        if matches!(run.end, End::Limit(_)) || ending(&cfg, &run) == "failed: division" {
            continue;
        }
        let lines =
            |values: &[Int]| String::from_iter(values.iter().map(|value| format!("{value}\n")));
        std::fs::write(folder.path().join("input"), lines(&run.witness.input)).unwrap();
        let executable =
            compile(&format!("{ENVIRONMENT}{text}"), folder.path(), &["-Werror=sequence-point"]);
        let input = std::fs::File::open(folder.path().join("input")).unwrap();
        let output = Command::new(executable).stdin(input).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), lines(&run.output), "\n{text}");
        compared += 1;
    }
    assert!(compared * 2 > programs(60));
}

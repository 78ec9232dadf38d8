use std::sync::Arc;

use super::reply::Reply;
use super::request::{Request, Wanted};
use super::rounding::Rounding;
use super::template::fill;
use super::{Adapter, BUILT_IN, Case, Programs, form};
use crate::cfg::{Cfg, Init};
use crate::concrete::{CollectOptions, RunOptions, run};
use crate::generate::Features;
use crate::interrupt::Interrupt;
use crate::syntax::parse;

fn built_in(name: &str) -> Adapter {
    let (_, text) = BUILT_IN.into_iter().find(|(known, _)| *known == name).unwrap();
    Adapter::parse(name, text).unwrap()
}

/// The file that an adapter sends for a program, and its reading of `reply` as `LINE: CONDITION`.
fn exchange(adapter: &Adapter, program: &str, reply: &str) -> (String, Vec<String>) {
    let (init, bounds) = (adapter.init().unwrap_or(Init::Any), CollectOptions::mixed(100));
    let case = match program.contains("// probe") {
        true => Case::of_c(program, &bounds),
        false => Case::new(adapter, &parse(program).unwrap(), init, &bounds),
    };
    let case = case.unwrap();
    let request = Request::new(adapter, &[&case], Wanted::All);
    let claims = Reply::read(adapter, &[&case], &request, reply).unwrap().claims;
    let claims = claims.iter().map(|it| {
        format!("{}: {}", it.probe.line, it.condition.to_condition(&|var| case.name(var)))
    });
    (request.text, claims.collect())
}

const IN_C: &str = "int f(int x) {\n  // probe\n  x = x % 4;\n  // probe\n  return 0;\n}\n\
                    int main(void) { return f(__VERIFIER_nondet_int()); }\n";

#[test]
fn cppcheck_claims_only_what_it_calls_known_or_impossible() {
    let reply = "##Value flow\nLine 2\n  x possible {1,2}\n  x {!<=-9@1,symbolic=(y!=3),!symbolic=(!5),7}\n\
                 Line 3\n  % always 9\n  4 always 4\nLine 4\n  x {!<=-4,>=0,!>=4,!2}\n  x always {symbolic=(y),3}\n";
    let (shown, claims) = exchange(&built_in("cppcheck"), IN_C, reply);
    assert_eq!(shown, "int f(int x) {\n  x;\n  x = x % 4;\n  x;\n  return 0;\n}\n");
    assert_eq!(claims, ["4: x > -4", "4: x < 4", "4: x != 2", "4: x == 3"]);
}

#[test]
fn a_silent_probe_can_mean_unreachable_but_no_reply_at_all_cannot() {
    let (shown, claims) = exchange(&built_in("gcc"), IN_C, "f:\n\tjmp probe_2@PLT\n");
    assert!(shown.starts_with("void probe_1(void);\nvoid probe_2(void);\nint f("));
    assert_eq!(claims, ["4: false", "6: true"]);
    let (adapter, case) = (built_in("gcc"), Case::of_c(IN_C, &CollectOptions::mixed(50)).unwrap());
    let request = Request::new(&adapter, &[&case], Wanted::All);
    assert!(
        Reply::read(&adapter, &[&case], &request, "")
            .is_err_and(|why| why.contains("printed nothing"))
    );
}

#[test]
fn repeated_lines_can_be_a_union_and_an_alarm_is_no_state() {
    let reply = "a.c:3.2-11: [ x in [0;0] ]\na.c:5.4-13: [ x in [0;0] ]\na.c:5.4-13: [ x in\n [2;2] ]\n\
                 a.c:8.2-11: ERROR: assertion failure\nanalysis ended\n";
    let (shown, claims) = exchange(&built_in("mini-c"), "skip; while (x < 3) x = x + 2;", reply);
    assert_eq!(shown.matches("print(x);").count(), 3, "{shown}");
    assert_eq!(claims, ["3: x >= 0 && x <= 0", "5: x >= 0 && x <= 0 || x >= 2 && x <= 2"]);
}

#[test]
fn forms_write_a_notation_that_has_no_dialect() {
    let adapter = r#"
        probe = "show {variables}"
        [forms]
        program = "var {variables}\nbegin\n  {body}\nend"
        separator = ";"
        assign = "{variable} := {value}"
        while = "while {test} do\n  {body}\nod"
        range = "[{low}, {high}]"
        spell = { "!=" = "<>" }
    "#;
    let adapter = Adapter::parse("mine", adapter).unwrap();
    let (shown, _) = exchange(&adapter, "x = input(-1, 2); while (x != 2) x = x - -1;", "");
    let body =
        "  x := [-1, 2];\n  while x <> 2 do\n    show x;\n    x := x - (-1)\n  od;\n  show x\n";
    assert_eq!(shown, format!("var x\nbegin\n{body}end\n"));
    assert_eq!(
        adapter.features().to_string(),
        "while,input,scale,multiply,relations,-unbounded-input,-variable-ranges"
    );
}

#[test]
fn a_bad_adapter_is_refused_with_its_cause() {
    for (text, cause) in [
        ("comand = 'x'", "comand"),
        ("\n\nfeatures = 'loops'", "line 3"),
        ("[[read]]\npattern = '('", "unclosed group"),
        ("batch = 5", "plain-c"),
        ("probe = 'x'", "without labels"),
        ("timeout = -1", "positive"),
        ("[[read]]\npattern = 'x'", "`line` or `point`"),
        ("[[read]]\npattern = '(?<point>.)(?<value>.)'", "`variable`"),
        ("[[read]]\npattern = '(?<point>.)'\nclaim = 'x > {n}'", "`{n}`"),
    ] {
        let why = Adapter::parse("bad", text).unwrap_err();
        assert!(why.contains(cause), "{text}: {why}");
    }
}

#[test]
fn each_rounding_divides_as_it_is_defined_to() {
    for (a, b) in itertools::iproduct!(-7_i64..=7, [-3_i64, -2, 1, 3]) {
        let floor = (a as f64 / b as f64).floor() as i64;
        for (rounding, quotient) in [
            (Rounding::Truncate, a / b),
            (Rounding::Floor, floor),
            (Rounding::Euclidean, a.div_euclid(b)),
        ] {
            let program = rounding
                .apply(&parse(&format!("print({a} / {b}); print({a} % {b});")).unwrap())
                .unwrap();
            let output = run(&Cfg::lower(Arc::new(program), Init::Any), &RunOptions::default())
                .unwrap()
                .output;
            assert_eq!(
                output,
                [quotient.into(), (a - quotient * b).into()],
                "{a} / {b}, {rounding:?}"
            );
        }
    }
}

#[test]
fn no_generated_program_is_unfit_for_a_built_in_adapter() {
    for name in ["clang", "mini-c"] {
        let adapter = Arc::new(built_in(name));
        let init = adapter.init().unwrap_or(Init::Any);
        let programs = Programs {
            adapter,
            seed: 3,
            features: Features::ALL,
            init,
            interrupt: Interrupt::default(),
        };
        for number in 1..=40 {
            let made = programs.case(&programs.number(number));
            assert!(
                made.as_ref().is_ok_and(|(case, _)| case.open_points().len() > 1),
                "{name}, {number}: {:?}",
                made.err()
            );
        }
    }
}

#[test]
fn a_form_forgets_names_constants_and_widths_but_not_operators() {
    let of = |program| form("membership", "", program);
    assert_eq!(
        of("L1: x = input(-1, 2);\nL2: y = x / 3;"),
        of("// note\nz = input(0, 5);\nskip;\nz = z / -1;")
    );
    assert_eq!(of("int f(short x) {\n  x = x % 2;"), of("int f(unsigned char y) {\n  y = y % 7;"));
    assert_ne!(of("x = y / 3;"), of("x = y * 3;"));
    assert_eq!(form("crash", "line 3: no", "x = 1;"), form("crash", "line 14: no", "skip;"));
}

#[test]
fn a_value_is_never_searched_for_holes() {
    assert_eq!(fill("{ {a}{b} {c}}", &[("a", "{b}"), ("b", "2")]), "{ {b}2 {c}}");
}

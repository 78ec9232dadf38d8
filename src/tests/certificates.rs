//! z3 judges the certificates, and the spelling of each operator.

use std::io::Write;
use std::process::Command;
use std::sync::Arc;

use crate::analysis::{Analysis, Options, Outcome};
use crate::cfg::{Cfg, Init};
use crate::domains::StateDomain;
use crate::expr::BinaryOp;
use crate::expr::{CompareOp, Expr, Var};
use crate::generate::{Features, generate};
use crate::int::Int;
use crate::logic::smt::{self, Terms};
use crate::random::Rng;
use crate::syntax::{Program, parse};
use crate::verify::certificate::*;

/// One answer for each `(check-sat)`.
fn z3(script: &[u8]) -> Vec<String> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script).unwrap();
    let output =
        Command::new("z3").args(["-smt2", "-t:20000"]).arg(file.path()).output().expect("z3 runs");
    let answers: Vec<String> =
        String::from_utf8_lossy(&output.stdout).lines().map(String::from).collect();
    let asked =
        String::from_utf8_lossy(script).lines().filter(|line| *line == "(check-sat)").count();
    assert!(asked > 0 && answers.len() == asked, "{answers:?}");
    answers
}

fn analyse(program: Program, init: Init, domain: &str, options: &Options) -> Outcome {
    let cfg = Arc::new(Cfg::lower(Arc::new(program), init));
    domain.parse::<Analysis>().unwrap().run(&cfg, options).unwrap()
}

fn assert_confirmed(name: &str, outcome: &Outcome, options: &Options) {
    let mut script = Vec::new();
    write(&mut script, name, outcome, &options.starts).unwrap();
    let answers = z3(&script);
    let (domain, flags) = (outcome.analysis().name(), options.flags());
    assert!(
        answers.iter().all(|answer| answer == "unsat"),
        "{name}\n{domain} {flags:?}: {answers:?}"
    );
}

#[test]
#[ignore = "needs z3"]
fn z3_confirms_the_corpus() {
    let corpus = include_dir::include_dir!("$CARGO_MANIFEST_DIR/corpus");
    let files = corpus.dirs().flat_map(|topic| topic.files());
    let mut certified = 0;
    for file in files.filter(|file| file.path().extension().is_some_and(|kind| kind == "imp")) {
        let program = parse(file.contents_utf8().unwrap()).unwrap();
        if obstacle(&Cfg::lower(Arc::new(program.clone()), Init::Any)).is_none() {
            for domain in ["sign", "interval+congruence", "octagon", "polyhedra"] {
                let outcome = analyse(program.clone(), Init::Any, domain, &Options::default());
                assert_confirmed(&file.path().display().to_string(), &outcome, &Options::default());
            }
            certified += 1;
        }
    }
    assert!(certified >= 25);
}

#[test]
#[ignore = "needs z3"]
fn z3_confirms_generated_linear_programs() {
    let numeric: Vec<Analysis> = Analysis::all().into_iter().filter(Analysis::is_numeric).collect();
    for seed in 0..200 {
        let tree = generate(&mut Rng::new(1, seed as u64), Features::LINEAR);
        let options = Options {
            unroll: seed % 3,
            partition: 1 + usize::from(seed % 5 == 0),
            ..Options::default()
        };
        let init = if seed % 7 == 0 { Init::Zero } else { Init::Any };
        let text = tree.to_string();
        let outcome =
            analyse(parse(&text).unwrap(), init, numeric[seed % numeric.len()].name(), &options);
        assert_confirmed(&text, &outcome, &options);
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_confirms_awkward_names_and_initial_states() {
    let text = "int div = mod; { int div = größe + 1; assert(div > 3); } assert(div <= 2);";
    let program = parse(text).unwrap();
    let var =
        |name: &str| program.globals().find(|&var| *program.variable(var).name == *name).unwrap();
    let start = |value: i64| vec![(var("mod"), Int::from(value)), (var("größe"), Int::from(3))];
    let options = Options { starts: vec![start(-1), start(2)], ..Options::default() };
    let outcome = analyse(program, Init::Any, "interval", &options);
    assert!(outcome.checks().iter().all(|(_, verdict)| verdict.is_safe()));
    assert_confirmed(text, &outcome, &options);
}

#[test]
#[ignore = "needs z3"]
fn z3_rejects_damage_to_any_invariant_or_verdict() {
    let text = "i = 0; while (i < 10) i = i + 1; assert(i == 10); assert(n > 0);";
    let outcome = analyse(parse(text).unwrap(), Init::Any, "interval", &Options::default());
    let true_invariant = |node| Expr::any(outcome.numbers_at(node).map(|copy| copy.condition()));
    let is_proved = |check| outcome.verdict(check).is_safe();
    let sound = Certificate {
        cfg: outcome.cfg(),
        starts: &[],
        invariant: &true_invariant,
        is_proved: &is_proved,
    };
    let is_rejected = |certificate: &Certificate| {
        let mut script = Vec::new();
        certificate.write(&mut script, "damaged").unwrap();
        z3(&script).contains(&"sat".to_owned())
    };
    assert!(!is_rejected(&sound));
    assert!(is_rejected(&Certificate { is_proved: &|_| true, ..sound }));
    let too_tight = Expr::Var(Var::new(0)).compare(CompareOp::Le, Expr::from(-1));
    for damaged in sound.nodes() {
        let invariant = &|node| {
            Expr::all([
                true_invariant(node),
                if node == damaged { too_tight.clone() } else { Expr::TRUE },
            ])
        };
        assert!(is_rejected(&Certificate { invariant, ..sound }), "{damaged:?}");
    }
}

/// Each operator can give the interpreter's value; where the spelling is exact, it can give no other.
#[test]
#[ignore = "needs z3"]
fn operators_are_spelled_as_the_interpreter_computes_them() {
    let cfg = Cfg::lower(Arc::new(parse("x = x & y;").unwrap()), Init::Any);
    let names = names(&cfg);
    let terms = Terms::new(&names);
    let [x, y] = [0, 1].map(|index| Expr::Var(Var::new(index)));
    let mut script = smt::prelude(true) + "(declare-const x.0 Int)\n(declare-const y.0 Int)\n";
    let mut expected = Vec::new();
    let values = [-70_001, -7, -2, 0, 5, 70, 66_666];
    for (op, a, b) in BinaryOp::ALL
        .into_iter()
        .flat_map(|op| values.into_iter().flat_map(move |a| values.map(|b| (op, a, b))))
    {
        let Ok(result) = op.apply(&a.into(), &b.into()) else { continue };
        let equal = |left: &Expr, right: Expr| left.clone().compare(CompareOp::Eq, right);
        let state = Expr::all([equal(&x, a.into()), equal(&y, b.into())]);
        let small = a.abs() < 64 && b.abs() < 64;
        let forms = [
            (x.clone().binary(op, b.into()), true),
            (Expr::from(a).binary(op, y.clone()), small),
            (x.clone().binary(op, y.clone()), small),
        ];
        for (form, exact) in
            forms.into_iter().filter(|_| result.bits() < 200 && (b < 200 || op < BinaryOp::Shl))
        {
            let right = equal(&form, result.clone().into());
            let claim = Expr::all([state.clone(), if exact { !&right } else { right }]);
            script +=
                &format!("(push 1)\n(assert {})\n(check-sat)\n(pop 1)\n", terms.formula(&claim));
            expected
                .push((format!("{a} {} {b}", op.symbol()), if exact { "unsat" } else { "sat" }));
        }
    }
    for (answer, (case, expected)) in z3(script.as_bytes()).iter().zip(expected) {
        assert_eq!(answer, expected, "{case}");
    }
}

use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::shrink::Size;
use super::{Feature, Features, WINDOW, generate};
use crate::cfg::{Cfg, Init};
use crate::concrete::{CollectOptions, StateId, collect};
use crate::random::Rng;
use crate::syntax::tree::{Stmt, StmtKind};
use crate::syntax::{Program, Tree, walk};

fn programs(features: Features, count: u64) -> impl Iterator<Item = Tree> {
    (0..count).map(move |number| generate(&mut Rng::new(7, number), features))
}

#[test]
fn programs_are_well_formed() {
    for tree in programs(Features::ALL, 1500) {
        if let Err(error) = Program::check(tree.clone()) {
            panic!("{error:?}\n{tree}");
        }
    }
}

#[test]
fn a_program_depends_on_its_seed_and_number_alone() {
    let backwards: Vec<Tree> =
        (0..50).rev().map(|number| generate(&mut Rng::new(7, number), Features::ALL)).collect();
    assert!(programs(Features::ALL, 50).eq(backwards.into_iter().rev()));
    assert_ne!(
        generate(&mut Rng::new(8, 3), Features::ALL),
        generate(&mut Rng::new(7, 3), Features::ALL)
    );
}

#[test]
fn programs_keep_to_the_features_allowed() {
    let lacking = Feature::ALL.iter().map(|&one| Features::ALL.except(one));
    let alone = Feature::ALL.iter().map(|&one| Features::of(&[one]));
    for features in lacking.chain(alone).chain(Features::GROUPS.map(|(_, group, _)| group)) {
        for tree in programs(features, 40) {
            assert!(features.admit(&tree), "{features} does not allow\n{tree}");
            assert!(Program::check(tree.clone()).is_ok(), "{tree}");
        }
    }
}

#[test]
fn a_form_that_the_features_lack_is_not_admitted() {
    for (text, features, wider) in [
        ("x = null;", "basic,arrays", "records"),
        ("do skip; while (0);", "do", "do,conditional"),
        ("for (; 0;) skip;", "for", "for,conditional"),
        ("x = input(0, 1) + 1;", "input", "input,effects"),
        ("x = (x < 1) % 2;", "quotient,conditional", "remainder,conditional"),
        ("x = input();", "input,-unbounded-input", "input"),
        ("x = input(0, x);", "input,-variable-ranges", "input"),
        ("if (x < y) skip;", "if,-general-tests", "if"),
        ("int f() { return 1; } x = f() + 1;", "functions", "functions,effects"),
    ] {
        let tree = crate::syntax::parse(text).unwrap().tree;
        let admits = |list: &str| list.parse::<Features>().unwrap().admit(&tree);
        assert_eq!((admits(features), admits(wider)), (false, true), "{text}");
    }
    for text in ["", "while (0 < 0) {}", "if (0 < 0) {} else skip;"] {
        assert!(!Features::ALL.admit(&crate::syntax::parse(text).unwrap().tree), "{text}");
    }
}

#[test]
fn each_feature_that_is_asked_for_turns_up() {
    let has_no_form = [Feature::Uninitialized, Feature::Big, Feature::Relations];
    for &feature in Feature::ALL.iter().filter(|feature| !has_no_form.contains(feature)) {
        let allowed = Features::of(&[feature, Feature::While, Feature::Input, Feature::Assume]);
        let mut used = programs(allowed, 100).map(|tree| Features::used_by(&tree));
        let wanted = if feature == Feature::Recursion { Feature::Functions } else { feature };
        assert!(used.any(|used| used.has(wanted)), "{feature:?}");
    }
}

#[test]
fn feature_lists_read_back() {
    for list in [
        "all",
        "basic",
        "if,while,divide",
        "assign",
        "linear",
        "if,divide,-general-tests,-remainder",
    ] {
        assert_eq!(list.parse::<Features>().unwrap().to_string(), list);
    }
    assert_eq!("remainder".parse::<Features>(), "divide,-quotient".parse());
    assert_eq!("divide,-quotient,-remainder".parse(), Ok(Features::NONE));
    assert_eq!("assign,-general-tests,if".parse::<Features>(), "if,-general-tests".parse());
    assert_eq!("-memory,-calls".parse(), Ok(Features::INTEGERS));
    assert!("basic,loop".parse::<Features>().unwrap_err().contains("`loop`"));
}

/// Of the things counted, how many had the property.
#[derive(Default, Debug)]
struct Share(u32, u32);

impl Share {
    fn count(&mut self, has: bool) {
        *self = Share(self.0 + u32::from(has), self.1 + 1);
    }

    fn percent(&self) -> u32 {
        100 * self.0 / self.1
    }
}

/// The shares of programs that reach their exit, of reached `if`s that go both ways, and of reached
/// loops whose body some run enters three times.
fn shares_that_run(features: Features) -> [u32; 3] {
    let [mut exits, mut branches, mut loops] = <[Share; 3]>::default();
    for tree in programs(features, 500) {
        let cfg = Cfg::lower(Program::check(tree).unwrap().into(), Init::Any);
        let mut options = CollectOptions::with_max_states(160);
        options.window = ((*WINDOW.start()).into(), (*WINDOW.end()).into());
        options.limits.bits = 512;
        let collection = collect(&cfg, &options);
        exits.count(!collection.at(cfg.program.exit()).is_empty());
        let at = |statement: &Stmt| statement.point.map_or(&[][..], |point| collection.at(point));
        walk::statements(&cfg.program.tree, &mut |statement| match &statement.kind {
            _ if at(statement).is_empty() => {}
            StmtKind::If { then, .. } => {
                let taken = at(&then[0]).len();
                branches.count(0 < taken && taken < at(statement).len());
            }
            StmtKind::While { .. } | StmtKind::For { .. } | StmtKind::DoWhile { .. } => {
                let visits = |&state: &StateId| {
                    let path = collection.path_to(state);
                    path.iter().filter(|id| at(statement).binary_search(id).is_ok()).count()
                };
                loops.count(at(statement).last().map(visits) >= Some(3));
            }
            _ => {}
        });
    }
    [exits, branches, loops].map(|share| share.percent())
}

#[test]
fn programs_really_run() {
    for features in [Features::ALL, Features::INTEGERS, Features::BASIC] {
        let [exits, branches, loops] = shares_that_run(features);
        println!(
            "{features}: {exits}% exit, {branches}% go both ways, {loops}% turn several times"
        );
        assert!(exits >= 80 && branches >= 50 && loops >= 70);
    }
}

fn holds_of_programs(count: u64, property: fn(crate::program::Program) -> bool) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 7)).tests(count).quickcheck(property);
}

#[test]
fn printed_programs_read_back() {
    for tree in programs(Features::ALL, 150) {
        assert_eq!(crate::syntax::parse(&tree.to_string()).unwrap().tree, tree);
    }
}

#[test]
fn labelling_keeps_the_points() {
    holds_of_programs(60, |program| {
        let labelled =
            crate::program::Program::from_tree(crate::syntax::label_all(&program.0.program));
        labelled.is_ok_and(|labelled| labelled.points().count() == program.points().count())
    });
}

#[test]
fn each_shrinking_step_is_smaller_and_keeps_the_initial_values() {
    holds_of_programs(12, |program| {
        let size = Size::of(program.tree());
        let mut steps = program.with_init(Init::Zero).shrink().take(20);
        steps.all(|step| Size::of(step.tree()) < size && step.0.init == Init::Zero)
    });
}

#[test]
fn the_public_shrinker_returns_a_program_that_still_fails() {
    let divides = |program: &crate::program::Program| program.tree().to_string().contains(" / ");
    let large = super::programs(0, Features::INTEGERS).find(divides).unwrap();
    let small = super::shrink(&large, 1000, divides);
    assert!(divides(&small) && Size::of(small.tree()).statements == 1);
}

use super::*;
use crate::syntax::Program;

fn programs(features: Features, count: u64) -> impl Iterator<Item = Tree> {
    (0..count).map(move |number| generate(&mut Dice::new(7, number), features))
}

#[test]
fn programs_are_well_formed() {
    for tree in programs(Features::ALL, 3000) {
        if let Err(error) = Program::check(tree.clone()) {
            panic!("{error:?}\n{tree}");
        }
    }
}

#[test]
fn a_program_depends_on_its_seed_and_number_alone() {
    let backwards: Vec<Tree> =
        (0..50).rev().map(|number| generate(&mut Dice::new(7, number), Features::ALL)).collect();
    assert!(programs(Features::ALL, 50).eq(backwards.into_iter().rev()));
    assert_ne!(
        generate(&mut Dice::new(8, 3), Features::ALL),
        generate(&mut Dice::new(7, 3), Features::ALL)
    );
}

#[test]
fn programs_keep_to_the_features_allowed() {
    let lacking = Feature::ALL.iter().map(|&one| Features::ALL.without(Features::of(&[one])));
    let alone = Feature::ALL.iter().map(|&one| Features::of(&[one]));
    for features in lacking.chain(alone).chain(Features::GROUPS.map(|(_, group, _)| group)) {
        for tree in programs(features, 100) {
            assert!(features.admit(&tree), "{features} does not allow\n{tree}");
            assert!(Program::check(tree.clone()).is_ok(), "{tree}");
        }
    }
}

#[test]
fn feature_lists_read_back() {
    for list in ["all", "basic", "if,while,divide", "assign", "linear"] {
        assert_eq!(list.parse::<Features>().unwrap().to_string(), list);
    }
    assert_eq!("-memory,-calls".parse(), Ok(Features::INTEGERS));
    assert!("basic,loop".parse::<Features>().unwrap_err().contains("`loop`"));
}

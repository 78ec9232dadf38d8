use super::*;
use crate::expr::BinaryOp;
use crate::generate::{Features, generate};
use crate::random::Rng;

fn programs(count: u64) -> impl Iterator<Item = Tree> {
    (0..count).map(|number| generate(&mut Rng::new(11, number), Features::ALL))
}

fn divides(tree: &Tree) -> bool {
    let mut found = false;
    walk::expressions(tree, &mut |expr| {
        found |= matches!(expr.kind, ExprKind::Binary(BinaryOp::Div, ..))
    });
    found
}

#[test]
fn only_what_the_failure_needs_is_left() {
    let failing: Vec<Tree> = programs(60).filter(divides).collect();
    assert!(failing.len() >= 5);
    for tree in failing {
        let small = shrink(tree.clone(), 5000, |program| divides(&program.tree));
        assert!(divides(&small));
        assert!(Size::of(&small).statements <= 2, "{tree}\nshrank only to\n{small}");
    }
}

#[test]
fn the_budget_is_kept() {
    let mut asked = 0;
    let tree = programs(20).max_by_key(Size::of).unwrap();
    let same = shrink(tree.clone(), 9, |_| {
        asked += 1;
        false
    });
    assert_eq!((asked, same), (9, tree));
}

#[test]
fn large_constants_that_depend_on_each_other_shrink_together() {
    let text = "assert(18446744073709551615 * 2 + 1 == 36893488147419103231);";
    let keeps_its_form_and_holds = |program: Program| {
        let StmtKind::Assert(claim) = &program.tree.body.first()?.kind else { return None };
        let text = program.tree.to_string();
        let value = crate::expr::Expr::from_syntax(claim, &|_| None).ok()?.holds(&|_| Int::ZERO);
        Some(text.contains(" * 2 + 1 == ") && value == Ok(true))
    };
    let tree = crate::syntax::parse(text).unwrap().tree;
    let small = shrink(tree, 5000, |program| keeps_its_form_and_holds(program) == Some(true));
    assert_eq!(small.to_string(), "assert(-1 * 2 + 1 == -1);\n");
}

use std::sync::Arc;

use super::refute::refute;
use super::*;
use crate::cfg::{Cfg, Init};
use crate::concrete::CollectOptions;
use crate::expr::{Expr, Var};
use crate::syntax;

/// The values that refute `claim` at the exit of `program`, if any do.
fn refuted(program: &str, claim: &str) -> Option<Vec<String>> {
    let cfg = Arc::new(Cfg::lower(syntax::parse(program).unwrap().into(), Init::Any));
    let Evidence { cfg, collection, .. } =
        Evidence::collect(cfg, &CollectOptions::with_max_states(100));
    let resolve = |name: &str| cfg.program.globals().find(|&var: &Var| cfg.name(var) == name);
    let claim = Expr::from_syntax(&syntax::parse_expression(claim).unwrap(), &resolve).unwrap();
    let refutation = refute(&cfg, &collection, cfg.program.exit(), &claim)?;
    Some(refutation.chosen.iter().map(|(_, value)| value.to_string()).collect())
}

#[test]
fn a_claim_is_refuted_by_a_state_or_by_an_arbitrary_value() {
    let program = "int a, b; x = input(1, 3);";
    assert_eq!(refuted(program, "x >= 1 && (a < 5 || a > 2)"), None);
    assert_eq!(refuted(program, "x != 2"), Some(vec![]));
    assert_eq!(refuted(program, "6 / (x - 3) != 0"), Some(vec![]));
    assert_eq!(refuted(program, "a != -41"), Some(vec!["-41".into()]));
    assert!(refuted(program, "a == b").is_some());
    assert!(refuted(program, "a != 4 || b != 9").is_some());
    assert!(refuted(program, "a * a < x * 99999 * 99999 * 99999").is_some());
}

#[test]
fn a_panic_is_caught_with_its_place() {
    assert_eq!(panics::catch(|| 3), Ok(3));
    let message = panics::catch(|| panic!("lost {}", 7)).unwrap_err();
    assert!(message.starts_with("lost 7 (") && message.contains("tests.rs:"), "{message}");
}

use std::sync::Arc;

use crate::cfg::{Action, Cfg, CheckKind, Init};
use crate::syntax::parse;

fn lower(text: &str) -> Cfg {
    Cfg::lower(Arc::new(parse(text).expect("a valid program")), Init::Any)
}

#[test]
fn plain_statements_need_no_helper_nodes() {
    let cfg = lower("x = 0; while (x < 9 && x % 2 == 0) { int y = x; if (y) break; x = x / y; }");
    let points = Vec::from_iter(cfg.nodes.iter().map(|node| node.point));
    assert_eq!(points, Vec::from_iter(cfg.program.point_ids().map(Some)));
}

#[test]
fn checks_come_in_the_order_of_evaluation() {
    use CheckKind::*;
    let cfg = lower("int a[2]; a[1 / x] = p->f << y; assert(x);");
    let kinds = cfg.checks.iter().map(|check| check.kind);
    assert!(kinds.eq([Bounds, Division, Null, Bounds, Null, Bounds, Assert]));
}

#[test]
fn an_entry_function_that_is_also_called_has_each_check_and_site_once() {
    let cfg = lower("f(n) { p = new T; assert(n); f(n - 1); }");
    assert_eq!((cfg.routines.len(), cfg.checks.len(), cfg.sites.len()), (2, 1, 1));
}

#[test]
fn a_jump_ends_the_scopes_that_it_leaves_and_opens_those_that_it_enters() {
    let cfg = lower("{ int a; goto in; } { int b = 1; in: skip; }");
    let [a, b] = [0, 1].map(crate::expr::Var::new);
    let mut edges = cfg.node_ids().flat_map(|node| cfg.edges(node));
    assert!(edges.any(|edge| edge.actions == [Action::Discard(a), Action::Declare(b)]));
}

use super::{program, table};
use crate::syntax::tree::StmtKind;
use crate::syntax::{Program, Sort};

fn joined<T: ToString>(items: impl Iterator<Item = T>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn points_are_numbered_or_go_by_label() {
    let rows = [
        ("x = 1; { while (x) x-- } for (i = 0;; i++) {}", "1 2 3 4 exit"),
        ("L: x = 1\n  y = 2; M: { }", "L @2.3 M exit"),
        ("f() { L: g(); M: } g() { L: } L: f()", "f.L M g.L L exit"),
        ("L: input x, y, z", "L @1.4 @1.4.2 exit"),
    ];
    table(&rows, |text| joined(program(text).points.iter().map(|point| &point.name)));
}

#[test]
fn a_point_shows_the_innermost_variable_of_each_name() {
    let rows = [
        ("int x; int x; { int x; L: y = x }", "x1 y2"),
        ("{ int t } L: t = 1", "t1"),
        ("L: for (int i = 0; i < n; i++) { int j }", "i0 n1"),
        ("f(n) { int a; { int b } L: int c; g = 1 }", "n0 a1 g4"),
        ("main() { int a; { int b } int c }", "a0 c2"),
        ("f(n) { int a } f(x)", "x2"),
    ];
    table(&rows, |text| {
        let program = program(text);
        let visible = program.visible(program.point_named("L").unwrap_or(program.exit()));
        joined(visible.iter().map(|&var| format!("{}{}", program.variable(var).name, var.index())))
    });
}

#[test]
fn sorts_are_inferred() {
    let rows = [
        ("x = y; if (c) skip", "Int Int Int"),
        ("a = null; b = a; x = b[0]", "Array Array Int"),
        ("p = null; q = p", "Pointer Pointer"),
        ("p = new T; p = new U; x = p->f; y = p->g; y = p", "Pointer Int Pointer"),
        ("q = &p; *q = &a; a = new int[1]", "Pointer Pointer Array"),
        ("p = &p; q = &q; p = q", "Pointer Pointer"),
        ("x = f(a); f(b) { return b } a[0] = 1", "Array Array Array"),
    ];
    table(&rows, |text| {
        joined(program(text).variables.iter().map(|var| format!("{:?}", var.sort)))
    });
}

#[test]
fn an_expression_gets_a_sort_that_a_later_use_settles() {
    let program = program("x = *p; y = x[0]");
    let StmtKind::Assign { value, .. } = &program.tree.body[0].kind else { panic!() };
    assert_eq!(value.sort, Sort::Array);
}

#[test]
fn results_and_the_entry_function() {
    let rows = [
        ("f() {} main() { f() }", "1: None None"),
        ("int x = 1; f() { return g() } g() {}", "0: Some(Int) Some(Int)"),
        ("T* f() {} f()", "-: Some(Pointer)"),
    ];
    table(&rows, |text| {
        let Program { entry, results, .. } = program(text);
        let entry = entry.map_or("-".into(), |entry| entry.index().to_string());
        format!("{entry}: {}", joined(results.iter().map(|result| format!("{result:?}"))))
    });
}

#[test]
fn a_jump_is_resolved_to_the_point_in_its_own_function() {
    let program = program("f() { L: } goto L; f(); L:");
    let StmtKind::Goto(target) = &program.tree.body[0].kind else { panic!() };
    assert_eq!(target.id, 3);
}

use crate::common::{Folder, run, run_on};

#[test]
fn the_graph_shows_invariants_and_widening_points() {
    run("draw graph count -d interval --format dot")
        .exits(0)
        .says(r#"[label="2 ∇: 0 ≤ i ≤ 10", peripheries=2]"#)
        .says(r#"n3 -> n2 [label="i = i + 1"]"#);
    let svg =
        run("analyze count --format svg").exits(0).says("0 ≤ i ≤ 10").says("i &lt; 10").stdout;
    assert_eq!(svg.matches("<g data-point").count(), 5);
    assert_eq!(svg, run("draw graph count -d interval --format svg").stdout);
}

#[test]
fn loops_on_one_node_and_empty_functions_are_drawn() {
    for program in [
        "while (true) { }",
        "L: goto L;",
        "void f() { }\nf();",
        "if (x) { } else { }",
        "// nothing",
    ] {
        let svg = run_on("draw graph - --format svg", program).exits(0).says("exit").stdout;
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn a_graph_too_large_to_lay_out_is_still_written_as_dot() {
    let program = "x = 1;\n".repeat(400);
    run_on("draw graph - --format svg", &program).exits(2).complains("limit of 600");
    run_on("draw graph - --format dot", &program).exits(0).says("n400 -> n401");
}

#[test]
fn the_heap_is_drawn_at_a_point() {
    let program = "A: p = new T;\nB: p->next = new T;\nC: p = null;";
    run_on("draw heap - --at C", program).exits(0).says("p A").says("A next B");
    run_on("draw heap - --at D", program).exits(2).complains("the points are A, B, C, exit");
    run("draw heap count").exits(2).complains("no pointer");
}

#[test]
fn the_plot_has_a_dot_for_each_state_and_names_its_regions() {
    let folder = Folder::new();
    folder.write("a.imp", "x = 0; y = 0; while (x < 5) { x++; y += 2; }");
    folder.run("draw plot a.imp -o a.svg").exits(0);
    let svg = folder.read("a.svg");
    assert_eq!(svg.matches("class=\"dot\"").count(), 6 + 1, "with the one in the legend");
    assert!(["interval", "octagon", "polyhedra"].iter().all(|name| svg.contains(name)));
    folder.run("draw plot a.imp --axes x,z").exits(2).complains("no integer variable `z`");
}

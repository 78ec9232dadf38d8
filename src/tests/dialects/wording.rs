use super::read;
use crate::dialects::Dialect;
use crate::syntax::tests::table;
use crate::views::flow::Flow;

fn equations(dialect: Dialect, text: &str) -> Vec<String> {
    let program = dialect.parse(text).unwrap();
    Flow::of(&program).equations().iter().map(|it| it.right.to_string()).collect()
}

#[test]
fn guarded_commands_have_the_equations_of_their_program_graph() {
    let wanted = [
        "init ⊔ ⟦x := x ^ n⟧ X(2) ⊔ ⟦skip⟧ X(3)",
        "⟦x < 9 ^ n⟧ X(1)",
        "⟦x = 9⟧ X(1)",
        "⟦!(x < 9 ^ n) & !(x = 9)⟧ X(1)",
    ];
    assert_eq!(equations(Dialect::Gcl, "do x < 9 ^ n -> x := x ^ n [] x = 9 -> skip od"), wanted);
}

#[test]
fn a_statement_has_one_point_and_its_own_words_however_it_is_translated() {
    let text = "main() { var p; p = alloc // cell\n {f: input}; (*p).f = 2; return 0; }";
    let steps = ["init", "⟦var p⟧ X(1)", "⟦p = alloc {f: input}⟧ X(2)", "⟦(*p).f = 2⟧ X(3)"];
    assert_eq!(equations(Dialect::Tip, text)[..4], steps);
    let text =
        "proc f() returns (a:int, b:int) begin skip; end var x:int, y:int; begin (x, y) = f(); end";
    let program = read(Dialect::Interproc, text);
    assert_eq!(Vec::from_iter(program.points()), ["1", "2", "3", "exit"]);
    let program = &program.0.program;
    let shown = |point| {
        itertools::join(program.visible(point).iter().map(|&it| &program.variable(it).name), " ")
    };
    assert_eq!(Vec::from_iter(program.point_ids().map(shown)), ["a b", "a b", "x y", "x y"]);
}

#[test]
fn imp_warns_of_what_another_course_means_otherwise() {
    let rows = [
        ("x = random", "`random` is a variable here, with one arbitrary value"),
        ("tt = 1; while (tt) tt = 0", ""),
        ("if (!x = 1) skip", "this `!` applies to the left side alone, not to the comparison"),
        ("if ((!x) = 1 || not x = 1 || !x == 1) skip", ""),
        ("x := 2 ^ 3", "`^` is exclusive or here, not a power"),
        ("x = 2 ^ 3", ""),
        ("for i := 1 to n do n := 0", "this bound is evaluated again before each turn"),
    ];
    table(&rows, |text| {
        itertools::join(
            Dialect::Imp.parse(text).unwrap().warnings.iter().map(|it| it.message()),
            "; ",
        )
    });
}

use super::meaning::Reading;
use super::*;
use crate::logic::implication::{Implication, implies};

const NAMES: [&str; 4] = ["x", "y", "n", "top"];

fn resolve(name: &str) -> Option<Var> {
    NAMES.iter().position(|it| *it == name).map(|index| Var::new(index as u32))
}

/// Read by the language's own parser, which shares nothing with this one.
fn of_language(text: &str) -> Expr {
    Expr::from_syntax(&crate::syntax::parse_expression(text).unwrap(), &resolve).unwrap()
}

fn is_same(a: &Expr, b: &Expr) -> bool {
    a == b || implies(a, b) == Implication::Proved && implies(b, a) == Implication::Proved
}

fn of_person(text: &str) -> Result<Reading, Diagnostic> {
    let order = &[Var::new(0), Var::new(1)];
    Claim::parse(text)?.reading(&Scope { resolve: &resolve, order, other_order: order })
}

/// Each line of `spellings` must mean `meaning`, beyond doubt.
#[track_caller]
fn all_mean(meaning: &str, spellings: &str) {
    let expected = of_language(meaning);
    let fault = |text: &str| match of_person(&text.replace('⏎', "\n")) {
        Ok(Reading { condition, doubt: None }) if is_same(&condition, &expected) => None,
        Ok(Reading { doubt: Some(doubt), .. }) => Some(format!("{text}: {}", doubt.why)),
        Ok(it) => {
            Some(format!("{text}: {}", it.condition.display(&|var| NAMES[var.index()].into())))
        }
        Err(error) => Some(format!("{text}: {error}")),
    };
    let faults = Vec::from_iter(spellings.lines().map(str::trim).filter_map(fault));
    assert!(faults.is_empty(), "not read as `{meaning}`:\n{}", faults.join("\n"));
}

#[test]
fn intervals_as_maps_tuples_and_inequalities() {
    all_mean(
        "x >= 0 && x <= 10 && y >= 0",
        r#"x: [0,10], y: [0,+inf]
        x -> [0,10]; y -> [0,+oo]
        x->[0..10] y->[0..inf)
        {x ↦ [0, 10], y ↦ [0, +∞]}
        [x |-> [0,10], y |-> [0,Infinity]]
        x => [0,10], y => [0,INF]
        x := [0,10], y := [0,∞)
        x: [0,10] | y: [0,+inf]
        x = [0,10] & y = [0,+inf].
        x [0,10] y [0,+inf]
        x in [0;10]; y in [0;+oo[;
        x in ]-1;11[ and y in ]-1;+oo[
        x in [0,11[ y in [0,inf[
        [ x in [0;10], y in [0;+∞] ]
        x ∈ 0..10, y ∈ ℕ
        x ∈ {0, 1, …, 10}, y ∈ {0, 1, 2, ...}
        x ∈ {0..10}, y is non-negative
        x is in [0 to 10] AND y IS NOT negative
        x ∈ [0:10], y ⊆ ⟦0, +∞⟧
        σ(x) = [0,10], σ(y) = [0,+∞]
        {(x, [0,10]), (y, [0,+inf])}
        {"x": [0, 10], "y": [0, "inf"]}
        ([0,10],[0,+inf])
        ([0, 10], [0, +∞]) ∇
        ([0, 10], [0, +inf]) N
        [0,10], [0,+inf]
        [0,10] [0,+inf]
        [[0,10],[0,+inf]]
        <[0,10], [0,+inf]>
        ⟨[0,10]; ≥0⟩
        [0,10] × [0,+∞]
        [0,10] x [0,+inf]
        (x, y) ∈ [0,10] × [0,+∞]
        (x, y) = ([0,10], [0,+∞])
        x, y = [0,10], [0,+∞]
        {(x, y) | 0 ≤ x ≤ 10, y ≥ 0}
        0<=x<=10 /\ y>=0
        0<=x<=10/\y>=0
        0 <= x <= 10 ^ y >= 0
        0 <= x <= 10 y >= 0
        0 <= x <= 10⏎ 0 <= y < +inf
        10 >= x >= 0, y > -1, n = ⊤
        x: 0 <= x <= 10, y: y >= 0
        x >= 0 and <= 10, y >= 0
        x, y >= 0, x =< 10
        0 <= x, y; 10 >= x
        [|x>=0; -x+10>=0; y>=0|]
        (and (>= x.0 0) (<= x.0 10) (not (< y.0 0)))"#,
    );
}

#[test]
fn markup_is_no_part_of_a_claim() {
    all_mean(
        "x >= 0 && x <= 10 && y >= 0",
        r#"x \in [0,10], y \in [0,+\infty]
        $x\in[0,10]\wedge y\geq0$
        \(0 \le x \leqslant 10 \land y \ge 0\)
        \[ x \mapsto \left[0, 10\right],\; y \mapsto \left[0, \infty\right) \]
        $\{\mathit{x} \to [0,10],\ \texttt{y} \to \mathbb{N}\}$
        \langle [0,10], [0,+\infty] \rangle
        x &\in [0,10] \\ y &\ge 0 \\
        x \in [0,10] \text{ and } y \not\in [-\infty, -1]
        \textcolor{red!70!black}{$([0,\penalty300  10],\penalty300  [0,\penalty300  +\infty ])$\,${}^{\Delta}$}
        **(\[0, 10\], \[0, +∞\])** Δ
        `0 &lt;= x &lt;= 10 \&\& y &gt;= 0`"#,
    );
}

#[test]
fn signs_and_parities() {
    all_mean(
        "x > 0 && y >= 0",
        "x = +, y = 0+
        x: +, y: {0,+}
        x:+ y:+0
        x -> pos, y -> nonneg
        x is positive, y is zero or positive
        x = P, y ∈ {Z, P}
        x = >0, y: ≥0
        x: (+), y: (0, +)
        x is strictly positive, y is at least 0
        x --> ⊕, y --> 0|+
        x = [+], y = 0/+
        (+, 0+)
        (>0, >=0)
        ({+}, {0, +}) *
        x ∈ (0, +∞), y ∉ {-}
        x ∈ ℕ \\ {0}, y ≠ -",
    );
    all_mean("x != 0", "x = ±\nx: {-, +}\nx = +/-\nx nonzero\nx < 0 v x > 0\nx<0 \\/ x>0\n(≠0, T)");
    all_mean("x <= 0", "x = -0\nx = 0-\nx ∈ [-inf, -0]\nx: non-positive, y: ?\n~(x > 0)");
    all_mean(
        "y % 2 != 0",
        r"y = odd
        y: Odd
        y odd
        odd(y)
        y is not even
        (⊤, O)
        y mod 2 = 1
        y mod 2 != 0
        y = 1 mod 2
        y == -1 (mod 2)
        y ≡ 1 [2]
        y \equiv 1 \pmod{2}
        y \not\equiv 0 \mod 2
        y ∈ 2ℤ+1
        y = 1 + 2Z
        y \in 2\mathbb{Z} - 1
        (top, 1 mod 2)",
    );
}

#[test]
fn products_unions_and_relations() {
    all_mean(
        "x >= 0 && x <= 10 && x % 2 == 0",
        "x: ([0,10], even)
        x ∈ [0,10] ∩ 2ℤ
        x ∈ [0,10] × even
        x ∈ [0..10],0%2
        x ∈ {0, 2, ..., 10}
        0 ≤ x ≤ 10 and x is even
        x in [0,10] and even
        ([0, 10] and 0 mod 2, ⊤)
        ([0, 10] && 0 mod 2, top)
        (([0, 10], even), (⊤, ⊤))",
    );
    all_mean(
        "x == 0 || x >= 5",
        "x ∈ {0} ∪ [5, +∞]\nx ∈ [0,0] or [5,oo]\nx in [0,0] U [5,oo]\n(0 or ≥5, ⊤)",
    );
    all_mean(
        "x == 0 && y == 0 || x == 1 && y == 2",
        "(x = 0, y = 0) or (x = 1, y = 2)\n{(0, 0), (1, 2)}",
    );
    all_mean(
        "y == 2 * x",
        "y = 2x\ny = 2 x\n2 x = y\ny = 2·x\ny ↦ x + x\ny - 2(x) ∈ [0, 0]\ny = 2 \\cdot x",
    );
    all_mean(
        "x == 2 && y == 4",
        "x = 2 y = 4\n(2, 4)\n2, 4\nx, y = 2, 4\n(x, y) = (2, 4)\nx = 2. y = 4.",
    );
    all_mean("x >= 0 && x < n", "x ∈ [0, n)\nx ∈ [0, n - 1]\nx in [0;n[");
}

#[test]
fn one_fact_for_several_names() {
    all_mean(
        "x == 0 && y == 0",
        "x, y = 0\nx, y ∈ [0, 0]\nx = y = 0\nx and y are 0\n{x, y} ↦ 0\nx, y zero",
    );
    all_mean(
        "x >= 0 && x <= 9 && y >= 0 && y <= 9",
        "x = y = [0, 9]\nx, y: [0, 9]\n(x, y) ∈ [0, 9]",
    );
    all_mean("x >= 0 && y >= 0 && n >= 0 && x <= 1 && y <= 1 && n <= 1", "0 <= x, y, n <= 1");
}

#[test]
fn words_for_every_state_and_for_none() {
    all_mean(
        "true",
        "⊤\nT\nTop\nTRUE\n\\top\nany\n(⊤, ⊤)\n{⊤}\nx = T, y = unknown\nx = even/odd, y: any value\nx: *, y: NAC\nx ∈ Z\ntop",
    );
    all_mean("false", "⊥\n_|_\nBottom\n\\bot\n∅\nunreachable\n(⊥, ⊥)\nx = ⊥\nx ∈ {}\nx > ∞");
    all_mean("x == top", "x = top");
    all_mean("top == 1 && x == 1", "top, x = 1");
}

#[test]
fn a_doubt_comes_with_the_other_reading() {
    for (text, first, second) in [
        ("0 <= x, y <= 9", "x >= 0 && y <= 9", Some("x >= 0 && x <= 9 && y >= 0 && y <= 9")),
        ("x ∈ (0, 9)", "x > 0 && x < 9", Some("x >= 0 && x <= 9")),
        ("x ∈ (0, 9), y ∈ (0, ∞)", "x > 0 && x < 9 && y > 0", Some("x >= 0 && x <= 9 && y >= 0")),
        ("x = N", "x >= 0", Some("x < 0")),
        ("x = 0 | y = 0", "x == 0 || y == 0", Some("x == 0 && y == 0")),
        ("{}", "false", Some("true")),
        ("x && y == 0", "x != 0 && y == 0", None),
        ("x % 2", "x % 2 != 0", None),
        ("!x > 0", "x == 0", None),
        ("x = 0-10", "x == -10", None),
        ("0 < x > y", "0 < x && x > y", None),
    ] {
        let Reading { condition, doubt } = of_person(text).unwrap();
        let doubt = doubt.unwrap_or_else(|| panic!("no doubt of `{text}`"));
        assert!(is_same(&condition, &of_language(first)), "{text}");
        assert!(doubt.why.message().contains("ambiguous"), "{text}");
        assert_eq!(doubt.otherwise.is_some(), second.is_some(), "{text}");
        assert!(
            second.zip(doubt.otherwise).is_none_or(|(a, b)| is_same(&of_language(a), &b)),
            "{text}"
        );
    }
}

#[test]
fn what_has_no_one_meaning_is_refused_with_the_reason() {
    for (text, reason) in [
        ("x, y", "ambiguous"),
        ("x = 0, y", "ambiguous"),
        ("[0, 10]", "ambiguous"),
        ("x ∈ [0, 1], [2, 3]", "ambiguous"),
        ("x => 0", "ambiguous"),
        ("x=<0", "ambiguous"),
        ("x = +∞", "ambiguous"),
        ("x ∈ [inf, 0]", "ambiguous"),
        ("x^2 <= 100", "ambiguous"),
        ("y <= 2 x <= 10", "ambiguous"),
        ("0 <= x, y, n = 1", "ambiguous"),
        ("x ∈ {0, 1, 3, …}", "ambiguous"),
        ("x = 0, 1, 2", "a number alone"),
        ("x = 10 or 11", "a number alone"),
        ("(0, 1, 2)", "3 values here for 2 variables"),
        ("z < +∞", "`z` is not an integer variable"),
        ("x + ∞ > 0", "infinity can only be a bound"),
        ("x ∈ [0, 9}", "does not close"),
        ("x >=", "stops short"),
        ("x \\foo 1", "did not expect `\\foo`"),
    ] {
        let message = of_person(text).map(|it| it.condition).expect_err(text).to_string();
        assert!(message.contains(reason), "{text}: {message}");
    }
}

#[test]
fn an_analyser_means_what_the_language_does() {
    let conditions = "1; 0; x; !x; x && y; x % 2; -x < +0; x == -0; (x & 3) == 1; x & 1 == 0; x ^ 2; \
        ~x >= 0x1F; x > 0 ? y : n == 2; x ? y ? 1 : 2 : 3; x<-1; (x > 0) + (y > 0) == 1; x >> 1 > y << 2; \
        !(x == 1) || not y == 2; x - -1 == 3 - 4; x == true; x == top; x > 0 ^ y > 0; x == (y < 1)";
    for text in conditions.split("; ") {
        let (read, expected) =
            (condition(text, &resolve).expect(text), of_language(&text.replace("+0", "0")));
        for values in itertools::iproduct!(-3..4, -3..4, 1..3) {
            let state = |var: Var| [values.0, values.1, values.2, 1_i64][var.index()].into();
            assert_eq!(read.holds(&state), expected.holds(&state), "{text} at {values:?}");
        }
    }
}

#[test]
fn values_that_analysers_print() {
    for (text, meaning) in [
        ("[0..10],0%2", "x >= 0 && x <= 10 && x % 2 == 0"),
        ("[--..--]", "true"),
        ("[-5..--]", "x >= -5"),
        ("{1; 2}", "x == 1 || x == 2"),
        ("{ [0, 9], [20, 30] }", "x >= 0 && x <= 9 || x >= 20 && x <= 30"),
        ("[-INF, -1][20, +INF]", "x < 0 || x >= 20"),
        ("[-oo;5]", "x <= 5"),
        ("-7", "x == -7"),
        ("!=0", "x != 0"),
    ] {
        assert!(
            is_same(&value(text, &Var::new(0).into()).expect(text), &of_language(meaning)),
            "{text}"
        );
    }
    assert_eq!(condition("[  ]", &resolve), Ok(Expr::TRUE));
}

#[test]
fn labelled_lines() {
    let found =
        lines("# a\n1: x > 0 &&\n y > 0 // b\n\nf.L: x ? \n 1 : 0\n@3.5:\nexit: ⊥").unwrap();
    let squeezed =
        |it: &Line| format!("{}/{}/{}", it.number, it.label, it.text.replace([' ', '\n'], ""));
    assert_eq!(
        Vec::from_iter(found.iter().map(squeezed)),
        ["2/1/x>0&&y>0", "5/f.L/x?1:0", "8/exit/⊥"]
    );
    assert_eq!(lines("\nx > 0").unwrap_err().to_string(), "line 2: expected a label and a `:`");
}

#[test]
fn sets_and_maps_of_names() {
    let names = |all: &[Named]| Vec::from_iter(all.iter().map(|it| &it.name[..])).join(" ");
    for (text, members) in
        [("{x, y}", "x y"), ("x y", "x y"), (r"\{x\} \cup \{y\}", "x y"), ("∅", ""), ("-", "")]
    {
        assert_eq!(names(&Claim::parse(text).unwrap().names().unwrap()), members);
    }
    for (text, entries) in [
        ("x ← {1, 4}, y <- {?}", "x: 1 4; y: ?"),
        ("{(x, 1), (x, 4), (y, ?)}", "x: 1; x: 4; y: ?"),
        ("x -> A, B; y -> &n", "x: A B; y: &n"),
        ("pt(x) = {new:2}, y = ∅", "x: new:2; y: "),
        ("x, y → {A}, A->next = {null}", "x: A; y: A; A.next: null"),
        ("x assigned, y maybe unassigned", "x: assigned; y: maybeunassigned"),
        ("(x, y)", "x: y"),
    ] {
        let map = Claim::parse(text).unwrap().map(&|name| resolve(name).is_some()).unwrap();
        let found =
            map.entries.iter().map(|(key, values)| format!("{}: {}", key.name, names(values)));
        assert_eq!(Vec::from_iter(found).join("; "), entries);
    }
}

#[test]
fn nesting_takes_no_exponential_time() {
    crate::syntax::tests::on_large_stack(|| {
        for piece in ["[1", "[1,]1,", "(-(", "x<(", "{x,", "(and ", "not ", "x ? ", "<"] {
            assert!(of_person(&piece.repeat(200)).is_err(), "{piece}");
        }
        assert!(of_person(&format!("{}x{}", "0 < (".repeat(60), ") < 1".repeat(60))).is_err());
        assert!(of_person(&format!("{}x > 0{}", "(".repeat(6000), ")".repeat(6000))).is_err());
        assert!(of_person(&format!("x{} > 0", " + 1".repeat(6000))).is_err());
    });
}

//! Programs that go to an extreme in one dimension, and are plain in all others.
//!
//! The generator's programs are small in every way, so they never meet the code for the fifth
//! target, the ninth temporary or the twentieth round.

use itertools::Itertools;

use crate::random::Rng;
use crate::syntax::{self, Tree};

/// Each writes a program whose one dimension has the given size, drawn from the range.
type Extreme = (std::ops::RangeInclusive<i64>, fn(&mut Rng, i64) -> String);

const EXTREMES: [Extreme; 15] = [
    (3..=9, many_targets),
    (3..=7, many_objects),
    (8..=18, many_temporaries),
    (8..=13, many_variables),
    (8..=16, many_cases),
    (6..=12, slow_growth),
    (18..=70, many_rounds),
    (3..=5, deep_loops),
    (2..=6, many_jumps),
    (2..=6, many_jumps),
    (3..=7, many_effects),
    (3..=8, deep_calls),
    (5..=10, many_arguments),
    (10..=40, long_array),
    (5..=12, long_list),
];

pub fn program(rng: &mut Rng) -> Option<Tree> {
    let (sizes, write) = rng.pick(&EXTREMES);
    let size = rng.range(sizes);
    Some(syntax::parse(&write(rng, size)).ok()?.tree)
}

/// The texts for 0, 1, … below `count`, with `between` between them.
fn each(count: i64, between: &str, write: impl FnMut(i64) -> String) -> String {
    (0..count).map(write).join(between)
}

fn small(rng: &mut Rng) -> i64 {
    rng.range(-5..=9)
}

fn comparison(rng: &mut Rng) -> &'static str {
    rng.pick(&["<", "<=", ">", ">=", "==", "!="])
}

fn step(rng: &mut Rng) -> String {
    rng.pick(&["+ 1", "+ 1", "- 1", "+ 2", "+ 3", "- 4", "* 2", "* -1"]).into()
}

/// A store and a load through a pointer to any of many variables.
fn many_targets(rng: &mut Rng, count: i64) -> String {
    let values = each(count, " ", |i| format!("v{i} = {};", small(rng)));
    let choices = each(count, " ", |i| format!("if (k == {i}) p = &v{i};"));
    let uses =
        ["*p = 20; x = *p;", "x = *p; *p = x + 1;", "q = &p; **q = 20;", "if (p != &v1) *p = 20;"];
    format!("{values} k = input(0, {}); {choices} {} y = *p;", count - 1, rng.pick(&uses))
}

/// The same with records or arrays from many sites.
fn many_objects(rng: &mut Rng, count: i64) -> String {
    let (new, cell) = rng.pick(&[("new T", "->v"), ("new int[2]", "[1]")]);
    let objects = each(count, " ", |i| format!("r{i} = {new}; r{i}{cell} = {};", small(rng)));
    let choices = each(count, " else ", |i| format!("if (k == {i}) p = r{i};"));
    let (last, other) = (count - 1, rng.range(0..=count - 1));
    format!(
        "{objects} k = input(0, {last}); {choices} x = p{cell}; p{cell} = 20; y = r{other}{cell}; z = r{last}{cell};"
    )
}

/// One expression whose operands must all be kept while the later ones are evaluated.
fn many_temporaries(rng: &mut Rng, count: i64) -> String {
    let (start, operands): (&str, &[&str]) = rng.pick(&[
        ("", &["input(#, #)", "input(#, #)", "input(0, 1)", "y"][..]),
        ("int f(int n) { y = y + 1; return n; }", &["f(#)", "f(y)", "y"]),
        ("a = new int[2]; a[0] = 3; a[1] = 4; p = &y;", &["a[0]", "a[1]", "*p", "(*p + #)"]),
    ]);
    let operand = |rng: &mut Rng| rng.pick(operands).replace('#', &small(rng).to_string());
    let leans_right = rng.chance(50);
    let sum = (1..count).fold(operand(rng), |sum, _| {
        let (op, next) = (rng.pick(&["+", "+", "+", "-", "-", "*"]), operand(rng));
        if leans_right { format!("{next} {op} ({sum})") } else { format!("({sum}) {op} {next}") }
    });
    format!("{start} y = input(1, 2); x = {sum};")
}

/// Many variables that are related, in one assignment and one test.
fn many_variables(rng: &mut Rng, count: i64) -> String {
    let chain = each(count, " ", |i| format!("v{} = v{} {};", i + 1, rng.range(0..=i), step(rng)));
    let mut sum = || each(count + 1, "", |i| format!(" {} v{i}", rng.pick(&["+", "+", "-"])));
    let (first, second) = (sum(), sum());
    format!(
        "v0 = input(-1, 2); {chain} s = 1{first}; if (0{second} {} s) v0 = v{count};",
        comparison(rng)
    )
}

/// A join of many branches, and a test with many cases.
fn many_cases(rng: &mut Rng, count: i64) -> String {
    let stride = rng.range(1..=4);
    let cases =
        each(count, " else ", |i| format!("if (k == {i}) x = {};", stride * i + rng.range(0..=1)));
    let (op, joint) = rng.pick(&[("==", " || "), ("!=", " && ")]);
    let test = each(count, joint, |_| format!("x {op} {}", rng.range(0..=stride * count)));
    format!(
        "x = -1; k = input(0, {count}); {cases} y = 0; if ({test}) y = x {}; else y = k;",
        step(rng)
    )
}

/// A value that moves on by one variable in each turn, so that the solver needs as many rounds.
fn slow_growth(rng: &mut Rng, count: i64) -> String {
    let zeros = each(count + 1, " ", |i| format!("v{i} = 0;"));
    let shifts = each(count, " ", |i| format!("v{i} = v{};", i + 1));
    format!("{zeros} while (v0 == 0) {{ {shifts} v{count} = {}; }}", rng.pick(&[1, -1, 7]))
}

/// A long loop that changes its ways late, past many thresholds.
fn many_rounds(rng: &mut Rng, turns: i64) -> String {
    let phases = each(rng.range(1..=8), " ", |_| {
        let (op, late) = (rng.pick(&["==", "==", ">"]), rng.range(turns / 3..=turns));
        format!("if (i {op} {late}) x = x {};", step(rng))
    });
    let bound = if rng.chance(50) { turns.to_string() } else { format!("input(0, {turns})") };
    format!("n = {bound}; x = {}; i = 0; while (i < n) {{ {phases} i = i + 1; }}", small(rng))
}

fn deep_loops(rng: &mut Rng, depth: i64) -> String {
    let innermost = format!("x = x {};", rng.pick(&["+ 1", "- 2", "+ i0"]));
    let nest = (0..depth).rev().fold(innermost, |body, i| {
        let jump = rng.pick(&["", "", "if (x > 5) break;", "if (x == 2) continue;"]);
        match rng.below(3) {
            0 => format!("for (i{i} = 0; i{i} < 2; i{i}++) {{ {body} {jump} }}"),
            1 => format!("i{i} = 0; while (i{i} < 2) {{ i{i}++; {jump} {body} }}"),
            _ => format!("i{i} = 2; do {{ i{i}--; {body} {jump} }} while (i{i} > 0);"),
        }
    });
    format!("x = 0; {nest}")
}

/// A loop of any kind that is left in many ways, from blocks with locals of their own.
fn many_jumps(rng: &mut Rng, count: i64) -> String {
    let jumps = each(count, " ", |_| {
        let jump =
            rng.pick(&["continue;", "continue;", "break;", "goto Out;", "goto Next;", "return x;"]);
        let (test, local) = (comparison(rng), rng.pick(&["", "int x = i;", "int t = x; p = &t;"]));
        format!("x = x {}; if (i {test} {}) {{ {local} {jump} }}", step(rng), rng.range(1..=4))
    });
    let body = format!("i++; {jumps} x++; Next: skip;");
    let repeated = match rng.below(3) {
        0 => format!("while (i < n) {{ {body} }}"),
        1 => format!("for (int j = 0; j < n; j++) {{ {body} }}"),
        _ => format!("do {{ {body} }} while (i < n);"),
    };
    format!(
        "int f(int n) {{ i = 0; x = 0; {repeated} x = -x; Out: return x + i; }} y = f(input(0, 4));"
    )
}

/// Statements whose result depends on the order in which their parts are evaluated.
fn many_effects(rng: &mut Rng, count: i64) -> String {
    let forms = [
        "x = # + #;",
        "x = # && #;",
        "x = # || #;",
        "x = # ? # : #;",
        "x = 8 / (# + 1) - #;",
        "x = # < #;",
        "a[#] = #;",
        "a[#] += #;",
        "x -= #;",
        "*p = #;",
        "*p += #;",
        "r->v = #;",
        "h()->v += #;",
        "x = g(#, #);",
        "x = input(#, # + 1);",
        "if (# == #) y = #;",
        "print(# - #);",
    ];
    let parts = ["f()", "f()", "x % 2", "y", "a[y]", "*p % 2", "r->v", "h()->v", "input(0, 1)"];
    let statements = each(count, " ", |_| {
        let pieces = rng.pick(&forms).split('#').map(String::from);
        pieces.reduce(|all, piece| all + rng.pick(&parts) + &piece).unwrap_or_default()
    });
    format!(
        "int f() {{ x = x + 1; y = 1 - y; p = &y; a[0] = y; return y; }}
         int g(int m, int n) {{ return m - 2 * n; }}
         T* h() {{ T* old = r; r = new T; r->v = y; return old; }}
         x = 0; y = 0; p = &x; a = new int[2]; a[0] = 1; a[1] = 0; r = new T; r->v = 1; {statements}"
    )
}

/// A chain of calls that is deeper than most call strings, and may lead back to its start.
fn deep_calls(rng: &mut Rng, depth: i64) -> String {
    let links = each(depth, " ", |i| {
        let effect = rng.pick(&["", "", "g = g + 1;", "g = n;"]);
        format!("int f{i}(int n) {{ int t = n {}; {effect} return f{}(n) + t; }}", step(rng), i + 1)
    });
    let last =
        rng.pick(&["return n;", "g = g - n; return g;", "if (n > 0) return f0(n - 1); return g;"]);
    format!(
        "{links} int f{depth}(int n) {{ {last} }} g = 0; x = f0(input(0, 2)); y = f{}(3);",
        depth / 2
    )
}

/// A recursive call that passes each of many parameters on in another's place.
fn many_arguments(rng: &mut Rng, count: i64) -> String {
    let (params, shift) = (each(count, ", ", |i| format!("int a{i}")), rng.range(1..=count - 1));
    let passed = each(count, ", ", |i| format!("a{}", (i + shift) % count));
    let given = each(count, ", ", |_| small(rng).to_string());
    format!(
        "int f(int n, {params}) {{ if (n <= 0) return a0 - a{}; return f(n - 1, {passed}); }}
         x = f(input(0, 3), {given});",
        count - 1
    )
}

fn long_array(rng: &mut Rng, length: i64) -> String {
    let value = rng.pick(&["i", "0", "2 * i", "5 - i", "i % 3"]);
    let (first, stride, odd) = (rng.range(0..=1), rng.pick(&[1, 1, 2]), rng.range(0..=length - 1));
    format!(
        "a = new int[{length}]; for (i = {first}; i < {length}; i += {stride}) a[i] = {value};
         a[{odd}] = {}; x = a[input(0, {length} - 1)]; y = a[{length} - 1]; z = a[{odd}];",
        small(rng) * 11
    )
}

fn long_list(rng: &mut Rng, length: i64) -> String {
    let (hops, value) = ("->next".repeat(rng.range(2..=length - 1) as usize), step(rng));
    format!(
        "for (i = 0; i < {length}; i++) {{ q = new T; q->v = i {value}; q->next = p; p = q; }}
         p{hops}->v = 50; x = 0; while (q != null) {{ x = q->v; q = q->next; }}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_extreme_is_a_program_at_every_size() {
        for (sizes, write) in EXTREMES {
            for size in sizes {
                let text = write(&mut Rng::new(0, size as u64), size);
                assert!(syntax::parse(&text).is_ok(), "{text}");
            }
        }
    }
}

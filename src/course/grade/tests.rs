use std::sync::Arc;

use super::*;
use crate::analysis::{Analysis, Invariant, Options};
use crate::cfg::{Cfg, Init};
use crate::concrete::CollectOptions;
use crate::document::{Document, Format, Settings, Table, Text};
use crate::generate::{self, Features};
use crate::interrupt::Interrupt;
use crate::logic::smt::Terms;
use crate::syntax::{self, Program};

const TWICE: &str = "1: x = 0;\n2: y = 0;\n3: while (x < 10) {\n4: x = x + 1;\n5: y = y + 2;\n}";

fn key(program: Program, analysis: &Analysis, options: Options) -> Key {
    let cfg = Arc::new(Cfg::lower(Arc::new(program), Init::Any));
    let outcome = analysis.run(&cfg, &options).unwrap();
    let runs = Runs::new(&cfg, CollectOptions::with_max_states(60));
    Key { parts: vec![Part::new("", outcome, options)], runs }
}

fn marked(key: &Key, text: &str) -> (Sheet, Marks) {
    let mut sheet = Sheet::read(key.parts[0].program(), &[String::new()], text);
    let marks = key.mark(&mut sheet, &Interrupt::default()).unwrap();
    (sheet, marks)
}

/// `3 right; round 1, 4 wrong`, and then a `!` for each problem.
fn summary(program: &str, analysis: &str, text: &str) -> String {
    let options = Options {
        record: true,
        strategy: crate::lattice::solver::Strategy::RoundRobin,
        ..Options::default()
    };
    let key = key(syntax::parse(program).unwrap(), &analysis.parse().unwrap(), options);
    let (sheet, marks) = marked(&key, text);
    let name = |mark: &Mark| if matches!(mark, Mark::Follows(_)) { "follows" } else { mark.name() };
    let each = marks
        .iter()
        .map(|(it, mark)| format!("{} {}", it.label(key.parts[0].program(), ""), name(mark)));
    Vec::from_iter(each).join("; ") + &"!".repeat(sheet.problems.len())
}

#[track_caller]
fn check(program: &str, analysis: &str, rows: &[(&str, &str)]) {
    let fault = |(sheet, expected): &(&str, &str)| {
        let found = summary(program, analysis, sheet);
        (found != *expected).then(|| format!("{sheet}\n  is `{found}`, not `{expected}`"))
    };
    let faults = Vec::from_iter(rows.iter().filter_map(fault));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn labels_in_many_styles() {
    let labels = "3:|3 :|3)|3.|(3)|[3]|3 ->|3 =|3 -|3\t|3|L3:|l_3 =|X3 =|X(3) =|S[3] :=|σ₃ =|point 3:|At point 3,|\
        line 3:|before 3:|IN[3] =|- 3:|**3**:|$X_{3} = $|\\item[3]|\"3\":|3 &|3:\n ";
    let rows =
        Vec::from_iter(labels.split('|').map(|label| format!("{label} 0 <= x <= 10, y >= 0")));
    check(TWICE, "interval", &Vec::from_iter(rows.iter().map(|row| (&row[..], "3 right"))));
    check(
        TWICE,
        "interval",
        &[
            ("| 3 | x ∈ [0, 10], y ≥ 0 |", "3 right"),
            ("Exit: x = 10, y >= 0", "exit right"),
            ("end: (10, ≥0)", "exit right"),
            ("after 1: x = 0\nOUT[2] = x, y = 0", "after 1 right; after 2 right"),
            ("after 3: x = 0", "after 3 unreadable!"),
            ("9: true\nhed: x = 0\n1: true", "1 right!!"),
        ],
    );
    check("\n1: x = 0;\n2: skip;", "interval", &[("line 2: x = 0", "!")]);
}

#[test]
fn headings_and_lines_that_go_on() {
    check(
        TWICE,
        "interval",
        &[
            (
                "Ada Lovelace\n3 May\n=== Sheet 2 ===\n1. Intervals\nStudent ID: 12\n\n1: Top\nDate: 3/5",
                "1 right",
            ),
            ("3:\n  x: [0, 10]\n  y: [0, +inf]\n2: x = 0", "2 right; 3 right"),
            ("3:\n- x in [0, 10]\n- y is non-negative", "3 right"),
            ("3: {\n x -> [0, 10],\n y -> [0, +inf]\n}", "3 right"),
            ("5: y >= 0,\n1 <= x <= 10", "5 right"),
            ("3: y >= 0\n0 <= x <= 10", "3 right"),
            ("3: y >= 0\nx in [0,", "3 unreadable!"),
            ("2: x = 0\nx is set just above", "2 right!"),
            ("variables: y, x\n3: (≥0, [0, 10])", "3 right"),
            ("point | y | x\n3 | ≥0 | [0, 10]\n2 | ⊤ | 0", "2 right; 3 right"),
            ("point,invariant\n3,\"0 ≤ x ≤ 10, y ≥ 0\"", "3 right"),
            ("point | sign | interval\n2 | x = 0 | x = 0", "!"),
            ("(a) 2: x = 0", "!"),
            ("(a)\n2: x = 0\n(b)\n2: x = 1", "2 right!"),
        ],
    );
    let key = key(syntax::parse(TWICE).unwrap(), &"sign".parse().unwrap(), Options::default());
    assert_eq!(marked(&key, "Name: Sinéad O'Neil\n1: T").0.student.unwrap(), "Sinéad O'Neil");
}

#[test]
fn a_doubt_matters_only_if_it_changes_the_mark() {
    check(
        TWICE,
        "interval",
        &[
            ("3: x ∈ (-1, 11), y ≥ 0", "3 right"),
            ("3: x ∈ (0, 10), y ≥ 0", "3 unreadable!"),
            ("3: x ∈ (1, 5), y ≥ 0", "3 wrong"),
            ("5: x && y >= 0", "5 unreadable!"),
        ],
    );
    // The variables first occur in another order than that of the alphabet.
    check(
        "y = 1; x = 2; skip;",
        "interval",
        &[("3: (1, 2)", "3 right"), ("3: (2, 1)", "3 unreadable!"), ("3: (3, 3)", "3 wrong")],
    );
}

#[test]
fn sets_of_dataflow_facts() {
    check(
        TWICE,
        "live",
        &[
            (
                "1: ∅\n2: live = {x}\n3: \\{y, x\\}\nLV_exit(4) = {x y}\nexit: -",
                "1 right; 2 right; 3 right; exit right; after 4 right",
            ),
            ("2: {x, y}\n3: {x}\n4: {z}\n5: ⊤", "2 coarser; 3 wrong; 4 unreadable; 5 unreadable!!"),
        ],
    );
    let all = [
        "{(x,1), (x,4), (y,2), (y,5)}",
        "x <- {1, 4}, y: {2, 5}",
        "{1, 2, 4, 5}",
        "x1 x4 y_2 y5",
        "d1, d2, d4, d5",
        "x = 1, 4; y = 2, 5",
    ];
    for answer in all {
        check(TWICE, "reaching-defs", &[(&format!("3: {answer}"), "3 right")]);
    }
    check(
        TWICE,
        "reaching-defs",
        &[
            ("2: (x, 1), (y, ?)", "2 right"),
            ("2: (x, 1)", "2 wrong"),
            ("2: (x, 1), (x, 4), (y, ?)", "2 coarser"),
            ("2: (x, 7)", "2 unreadable!"),
            ("point | x | y\n3 | 1, 4 | {2, 5}", "3 right"),
        ],
    );
    check(
        TWICE,
        "defined",
        &[
            ("2: x assigned, y unassigned", "2 right"),
            ("2: x: defined, y maybe unassigned", "2 coarser"),
            ("2: x, y assigned", "2 wrong"),
            ("2: {x}", "2 unreadable!"),
        ],
    );
}

#[test]
fn expressions_and_kill_and_gen_sets() {
    let program =
        "1: s = w * h; 2: t = w + h; 3: while (n < w * h) { 4: w = w - 1; 5: s = w * h; }";
    check(
        program,
        "available",
        &[
            ("1: {}\n2: h·w\n3: \\{w \\times h\\}", "1 right; 2 right; 3 right"),
            ("2: ∅\n3: {w*h, w+h}\n4: w\n5: ⊥", "2 coarser; 3 wrong; 4 unreadable; 5 unreadable!!"),
            (
                "point | kill | gen\n4 | w*h, w+h, w-1 | -\n5 | {} | {}",
                "kill 4 right; kill 5 right; gen 4 right; gen 5 wrong",
            ),
            ("AE_exit(3) = {w*h}", "after 3 right"),
        ],
    );
    check(program, "very-busy", &[("out 3: {}\nin 3: {w*h}", "3 right; after 3 right")]);
    for kill in ["(x, ?), (x, 1), (x, 4)", "(x, ?), (x, 1)"] {
        check(TWICE, "reaching-defs", &[(&format!("kill 4: {kill}"), "kill 4 right")]);
    }
    check(TWICE, "interval", &[("kill 4: x", "kill 4 unreadable!")]);
}

#[test]
fn a_slip_in_a_table_of_iterates_costs_one_cell() {
    let marks = |analysis, program, rows: &str| {
        let all = summary(program, analysis, &format!("point | 1 | 2 | 3 | 4\n{rows}"));
        Vec::from_iter(all.split("; ").filter(|it| !it.ends_with("right"))).join("; ")
    };
    let count = "1: i = 0; 2: while (i < 10) { 3: i = i + 1; }";
    let table = |rows: &str| marks("interval", count, &format!("1 | ⊤ | \" | \" | \"\n{rows}"));
    assert_eq!(
        table("2 | 0 | ≥0 | [0,10] | \"\n3 | 0 | [0,9] | same | =\nexit | ⊥ | ≥10 | 10 | 10"),
        ""
    );
    // The test is taken for `i <= 10` in the body, every time.
    assert_eq!(
        table(
            "2 | 0 | ≥0 | [0,11] | \"\n3 | 0 | [0,10] | [0,9] | \"\nexit | ⊥ | ≥10 | [10,11] | \"\nexit: [10, 11]\n3: [0, 8]"
        ),
        "round 2, 3 wrong; round 3, 2 follows; round 3, exit follows; round 4, 2 follows; \
         round 4, exit follows; 3 wrong; exit follows"
    );
    // No widening is a slip in each round.
    assert_eq!(
        table("2 | 0 | [0,1] | [0,2]\n3 | 0 | [0,1] | [0,2]"),
        "round 2, 2 wrong; round 2, 3 follows; round 3, 2 wrong; round 3, 3 follows"
    );
    assert_eq!(table("2 | 0 | ≥0 | ≥0 | ≥0 | ≥0"), "round 4, 1 right!");
    let straight = "1: x = 1; 2: y = x; 3: z = y; 4: skip;";
    assert_eq!(
        marks("reaching-defs", straight, "2 | (x,1)\n3 | (x,1), (y,2)\n4 | (x,1), (y,2)"),
        "round 1, 2 wrong; round 1, 3 follows; round 1, 4 wrong"
    );
}

#[test]
fn points_to_sets_and_aliases() {
    let program = "A: p = new T; B: q = new T; C: r = &n; D: if (input(0, 1)) { E: q = p; } F: q->next = p; G: skip;";
    check(
        program,
        "points-to",
        &[
            ("A: ∅\nB: p -> A", "A right; B right"),
            ("F: p → {A}, q → {A, B}, r → {&n}", "F right"),
            ("F: (p, oA), (q, oA), (q, oB), (r, n)", "F right"),
            ("F: pt(p) = {A}; pt(q) = {B, A}; pt(r) = {n}", "F right"),
            ("G: p: A\n q: A, B\n r: &n\n A.next, B.next: A", "G right"),
            ("G: p: {A}, q: {A, B}, r: {&n}, A->next = {A, null}, B->next = {A, null}", "G right"),
            ("G: p: {A}, q: {A, B}, r: {&n}, A->next = {A, null}, B->next = {A}", "G wrong"),
            ("F: p → {A}, q → {B}, r → {&n}", "F wrong"),
            ("F: p, q → {A, B}, r → {&n}", "F coarser"),
            ("F: p → {Z}", "F unreadable!"),
            (
                "strong F: no\nmay-alias exit: (q, p)\nmust-alias exit: none",
                "strong F right; may-alias exit right; must-alias exit right",
            ),
            (
                "strong F: yes\nmust-alias exit: {p, q}\nproved F: yes",
                "strong F wrong; must-alias exit wrong; proved F right",
            ),
        ],
    );
}

#[test]
fn what_is_said_of_memory_beside_the_numbers_is_marked_too() {
    check(
        "1: n = input(1, 9); 2: a = new int[n]; 3: skip;",
        "interval",
        &[
            ("3: 1 ≤ n ≤ 9", "3 right"),
            ("3: 1 ≤ n ≤ 9, 1 ≤ len(a) ≤ 9, a → {new:2}", "3 right"),
            ("3: 1 ≤ n ≤ 9, len(a) = 3", "3 undecided"),
            ("3: 1 ≤ n ≤ 9, a → {null}", "3 wrong"),
            ("3: 2 ≤ n ≤ 9, len(a) ≥ 1", "3 wrong"),
        ],
    );
}

/// Each way in which the product spells an invariant.
fn spellings(invariant: &Invariant, part: &Part) -> Vec<String> {
    let (program, mut all) = (part.program(), vec![invariant.to_string()]);
    let question = Question { part: 0, topic: Topic::Invariant, point: invariant.point() };
    all.push(part.show(&part.expected(question).unwrap()));
    if part.has_conditions() {
        let (condition, vars) =
            (invariant.condition(), program.visible_integers(invariant.point()));
        all.extend([
            invariant.condition_text(),
            Terms::new(&program.qualified_names()).formula(&condition),
        ]);
        let values = Vec::from_iter(vars.iter().map(|&var| invariant.describe_var(var)));
        // Tables of iterates have tuples where the variables are independent.
        if !vars.is_empty() && condition.conjuncts().iter().all(|fact| fact.vars().len() <= 1) {
            all.push(if values.len() == 1 {
                values.concat()
            } else {
                format!("({})", values.join(", "))
            });
        }
    }
    all
}

/// Set `SOUNDCHECK_PROGRAMS` to try more than a few.
#[test]
fn whatever_is_printed_as_an_invariant_is_marked_right() {
    let count = std::env::var("SOUNDCHECK_PROGRAMS").map_or(48, |count| count.parse().unwrap());
    let (analyses, mut faults, mut answers) = (Analysis::all(), Vec::new(), 0);
    let formats = [Format::Text, Format::Markdown, Format::Latex, Format::Csv];
    let programs =
        generate::programs(7, Features::ALL).map(|it| syntax::parse(&it.to_string()).unwrap());
    for (index, program) in programs.filter(|it| it.points.len() <= 14).take(count).enumerate() {
        let (analysis, turn) = (&analyses[index % analyses.len()], index / analyses.len());
        let options =
            Options { partition: 1 + turn % 3 / 2, reduce: turn % 3 != 1, ..Options::default() };
        let key = key(program, analysis, options);
        let (part, program) = (&key.parts[0], key.parts[0].program());
        let each = Vec::from_iter(
            program.point_ids().map(|point| spellings(&part.outcome.at(point), part)),
        );
        for (spelling, format, ascii) in itertools::iproduct!(0..5, formats, [false, true]) {
            // Only what people read is also set in the other formats.
            if (1..4).contains(&spelling) && (format != Format::Csv || ascii) {
                continue;
            }
            let mut table = Table::new(["point", "invariant"]);
            for (point, text) in program
                .points
                .iter()
                .zip(&each)
                .filter_map(|(point, all)| Some((point, all.get(spelling)?)))
            {
                table.row([Text::from(&*point.name), Text::math(text)]);
            }
            let rows = table.rows.len();
            let text = Settings { format, ascii, ..Settings::default() }
                .render(Document::new().table(table));
            let (sheet, marks) = marked(&key, &text);
            answers += marks.len();
            if marks.len() != rows
                || !marks.values().all(Mark::is_right)
                || !sheet.problems.is_empty()
            {
                let wrong = marks
                    .iter()
                    .find(|it| !it.1.is_right())
                    .map(|it| (it.0.label(program, ""), it.1));
                faults.push(format!(
                    "{analysis:?} of\n{}{text}{wrong:?} {:?}",
                    program.tree,
                    sheet.problems.first().map(ToString::to_string)
                ));
                break;
            }
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults, such as:\n{}",
        faults.len(),
        faults[..faults.len().min(8)].join("\n\n")
    );
    assert!(answers > 50 * count, "{answers}");
}

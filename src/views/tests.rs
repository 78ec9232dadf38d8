use std::collections::BTreeSet;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::flow::{Flow, Place};
use crate::cfg::{Cfg, Init};
use crate::concrete::{self, Limits, RunOptions};
use crate::document::figures::{Plot, hasse};
use crate::document::*;
use crate::expr::{CompareOp, Expr, Var};
use crate::generate::{Features, generate};
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::parse;

fn written(format: Format, width: usize, document: &Document) -> String {
    Settings { format, width, ..Settings::default() }.render(document)
}

fn table_of(cells: &[&str]) -> Document {
    let mut table = Table::new(["a", "b"]);
    for cell in cells {
        table.row([*cell, "1"]);
    }
    Document::new().table(table).clone()
}

#[test]
fn counts_are_grouped_and_agree_with_their_nouns() {
    assert_eq!([0, 999, 1000, 1_234_567].map(grouped), ["0", "999", "1,000", "1,234,567"]);
    assert_eq!([0, 1, 2].map(|n| count(n, "state")), ["0 states", "1 state", "2 states"]);
}

#[test]
fn ascii_respells_symbols_but_not_names() {
    assert_eq!(ascii("α(Δx) ⊑ 2ℤ Δ größe"), "alpha(Δx) <= 2Z N größe");
}

#[test]
fn a_formula_breaks_between_its_facts() {
    let lines = layout::wrap(&Text::math("0 ≤ i ≤ 10, p → {A, null}, j = 2i"), 22);
    assert_eq!(
        Vec::from_iter(lines.iter().map(Text::to_string)),
        ["0 ≤ i ≤ 10,", "p → {A, null}, j = 2i"]
    );
}

#[test]
fn text_fits_every_width_and_loses_nothing() {
    let mut table = Table::new((0..9).map(|column| format!("c{column}")));
    table.row(
        (0..9).map(|column| Cell::marked(Text::math("数§ ≤ 1, ".repeat(column)), Mark::Widened)),
    );
    let mut listing = Listing::new(&format!("x = {};\ny = 1;", "§ + ".repeat(40)));
    listing.note(1, "1", Text::math("§".repeat(150)));
    listing.note(2, "exit", Text::math("⊤"));
    let mut document = Document::new();
    document.paragraph("§ word ".repeat(30)).table(table).listing(listing);
    for (width, ascii) in (40..130).flat_map(|width| [(width, false), (width, true)]) {
        let text = Settings { width, ascii, ..Settings::default() }.render(&document);
        assert!(
            text.lines().all(|line| line.width() <= width && !line.ends_with(' ')),
            "{width}\n{text}"
        );
        assert_eq!(text.matches('§').count(), 30 + 36 + 40 + 150);
    }
}

#[test]
fn colour_adds_nothing_that_the_signs_do_not_say() {
    let mut table = Table::new(["#", "x"]).with_numeric([0]);
    table.row(["9".into(), Cell::marked("[0, +∞]", Mark::Widened)]).gap("3 more").row(["13", "⊥"]);
    let document = Document::new().table(table).clone();
    let plain = " #  x\n──  ─────────\n 9  [0, +∞] ∇\n… 3 more\n13  ⊥\n∇ widened\n";
    assert_eq!(Settings::default().render(&document), plain);
    let coloured = Settings { colour: true, ..Settings::default() }.render(&document);
    assert_ne!(coloured, plain);
    assert_eq!(anstream::adapter::strip_str(&coloured).to_string(), plain);
}

#[test]
fn a_users_text_stays_text() {
    let document = table_of(&["a|b <i> *c* \u{1b}[2J"]);
    assert!(written(Format::Text, 80, &document).contains("*c* ?[2J"));
    assert!(
        written(Format::Markdown, 80, &document).contains(r"| a\|b &lt;i&gt; \*c\* ?\[2J | 1 |")
    );
    let fenced = written(Format::Markdown, 80, Document::new().code("// ```"));
    assert_eq!(fenced, "````text\n// ```\n````\n");
    let sheet = written(Format::Csv, 80, &table_of(&["=1+1", " @x", "-5", "-5+1", "a,b"]));
    assert_eq!(sheet, "a,b\n'=1+1,1\n' @x,1\n-5,1\n'-5+1,1\n\"a,b\",1\n");
    let figure = hasse(&["\"\\N\"".into(), "</text>&".into()], &[(0, 1)]);
    assert!(figure.dot().unwrap().contains(r#"label="\"\\N\"""#));
    assert!(figure.svg().unwrap().contains("&lt;/text&gt;&amp;"));
}

#[test]
fn json_has_a_version_and_escapes_symbols_for_ascii() {
    let mut bytes = Vec::new();
    let entries = json::Object(|| [("rows", json::Array(|| [["⊥", "𝑥"]]))]);
    json::write(&mut bytes, &entries, true).unwrap();
    let expected =
        "{\n  \"version\": 1,\n  \"rows\": [\n    [\"\\u22a5\", \"\\ud835\\udc65\"]\n  ]\n}\n";
    assert_eq!(String::from_utf8(bytes).unwrap(), expected);
}

#[test]
fn equations_follow_every_kind_of_jump() {
    let text = "a: for (i = 0; i < 3; i++) { b: if (i == 1) c: continue; d: break; } e: do f: x = 1; while (!x); g: goto a;";
    let program = parse(text).unwrap();
    let lines = Vec::from_iter(
        Flow::of(&program).equations().iter().map(|e| format!("{} = {}", e.left, e.right)),
    );
    let expected = [
        "X(a) = ⟦i = 0⟧ init ⊔ ⟦i = i + 1⟧ X(c) ⊔ ⟦i = 0⟧ X(g)",
        "X(b) = ⟦i < 3⟧ X(a)",
        "X(c) = ⟦i == 1⟧ X(b)",
        "X(d) = ⟦i != 1⟧ X(b)",
        "X(e) = ⟦i >= 3⟧ X(a) ⊔ X(d) ⊔ ⟦!x⟧ ⟦x = 1⟧ X(f)",
        "X(f) = X(e)",
        "X(g) = ⟦x⟧ ⟦x = 1⟧ X(f)",
        "X(exit) = ⊥",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn every_step_of_a_run_is_an_edge_of_the_drawn_graph() {
    let mut steps = 0;
    for seed in 0..150 {
        let text = generate(&mut Rng::new(1, seed), Features::INTEGERS).to_string();
        let program = Arc::new(parse(&text).unwrap());
        let edges =
            BTreeSet::from_iter(Flow::of(&program).edges.iter().map(|edge| (edge.from, edge.to)));
        let options = RunOptions {
            seed,
            trace: true,
            limits: Limits { steps: 100, ..Limits::RUN },
            ..RunOptions::default()
        };
        let run = concrete::run(&Cfg::lower(program, Init::Any), &options).unwrap();
        let mut from = Place::Start;
        for to in run.trace.iter().map(|step| Place::Point(step.point)) {
            assert!(edges.contains(&(from, to)), "{from:?} to {to:?} in\n{text}");
            (from, steps) = (to, steps + 1);
        }
    }
    assert!(steps > 1000);
}

/// `low ≤ y ≤ x ≤ low + 2`, with one dot.
fn triangle(low: Int) -> figures::Figure {
    let [x, y] = [0, 1].map(Var::new);
    let at_most = |a: Expr, b: Expr| a.compare(CompareOp::Le, b);
    let high = &low + Int::from(2);
    let region = Expr::all([
        at_most(low.clone().into(), y.into()),
        at_most(y.into(), x.into()),
        at_most(x.into(), high.into()),
    ]);
    let axes = vec![(x, "x".into()), (y, "y".into())];
    Plot::new(axes, vec![vec![low.clone(), low]], vec![("polyhedra".into(), region)]).figure()
}

#[test]
fn a_plot_shades_exactly_the_region() {
    let text = written(Format::Text, 80, Document::new().figure(triangle(Int::ZERO)));
    assert!(text.contains(" 2 │         ░\n 1 │       ░ ░\n 0 │     ● ░ ░\n-1 │\n"), "{text}");
}

#[test]
fn a_region_far_from_zero_keeps_its_shape() {
    let corners = |low| {
        let svg = triangle(low).svg().unwrap();
        let polygon = svg.lines().find(|line| line.starts_with("<polygon")).unwrap().to_owned();
        let pairs = polygon.split('"').nth(1).unwrap().split(' ');
        Vec::from_iter(pairs.map(|pair| pair.split_once(',').unwrap().1.to_owned()))
    };
    assert_eq!(corners(Int::ZERO).len(), 3);
    assert_eq!(corners(Int::ONE.shl(127)), corners(Int::ZERO));
}

//! Relational states as courses write them: a zone or an octagon as its matrix, before and after
//! closure, and a polyhedron as its constraints and its generators.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::analysis::Outcome;
use crate::document::{Cell, Document, Mark, Table, Text, count};
use crate::domains::representation::{
    BoundMatrix, DoubleDescription, Representation, representations,
};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::{PointId, Sort};

/// A larger matrix, or more generators or points, could not be read.
const MAX_VARIABLES: usize = 12;
const MAX_GENERATORS: usize = 64;
const MAX_POINTS: usize = 200;

type Names<'a> = &'a dyn Fn(Var) -> String;
type Entries = [Vec<Option<Int>>];

/// The invariants at some points, each over the integers among its `variables`.
pub fn at_points(
    outcome: &Outcome,
    points: &[PointId],
    variables: &dyn Fn(PointId) -> Vec<Var>,
) -> Document {
    let (program, mut document) = (&outcome.cfg().program, Document::new());
    if representations(&outcome.domain().top(), &[], None).is_empty() {
        let name = Text::code(outcome.analysis().name());
        document.paragraph(
            name + " has no matrix and no generators; zones, octagons and polyhedra have.",
        );
        return document;
    }
    let name = |var| program.variable(var).name.to_string();
    for &point in points.iter().take(MAX_POINTS) {
        let mut vars = variables(point);
        vars.retain(|&var| program.variable(var).sort == Sort::Int);
        let left_out = vars.len().saturating_sub(MAX_VARIABLES);
        vars.truncate(MAX_VARIABLES);
        let invariant = outcome.at(point).only(&vars);
        let place = Text::strong(format!("At {}: ", program.point(point).name));
        document.paragraph(place + Text::math(invariant.to_string()));
        if !invariant.is_bottom() && !vars.is_empty() {
            document
                .append(self::document(&representations(invariant.numbers(), &vars, None), &name));
        }
        if left_out > 0 {
            document
                .paragraph(Text::dim(format!("{} left out.", count(left_out, "more variable"))));
        }
    }
    if let Some(more @ 1..) = points.len().checked_sub(MAX_POINTS) {
        document.paragraph(Text::dim(format!("{} left out.", count(more, "more point"))));
    }
    document
}

pub fn document(forms: &[Representation], names: Names) -> Document {
    let mut document = Document::new();
    for form in forms {
        match form {
            Representation::Matrix(matrix) => add_matrix(&mut document, matrix, names),
            Representation::Polyhedron(polyhedron) => {
                add_polyhedron(&mut document, polyhedron, names)
            }
        }
    }
    document
}

fn add_matrix(document: &mut Document, matrix: &BoundMatrix, names: Names) {
    let nodes = node_names(matrix, names);
    let table = |entries: &Entries| {
        let header = [Text::default()].into_iter().chain(nodes.iter().map(Text::math));
        let mut table = Table::new(header).with_numeric(1..=nodes.len());
        for ((node, row), before) in nodes.iter().zip(entries).zip(&matrix.before) {
            let cell = |(entry, before): (&Option<Int>, _)| {
                let text = entry.as_ref().map_or("∞".into(), Int::to_string);
                Cell::marked(Text::math(text), (entry != before).then_some(Mark::Changed))
            };
            table
                .row([Text::math(node).into()].into_iter().chain(row.iter().zip(before).map(cell)));
        }
        table
    };
    let meaning = Text::math("row − column ≤ entry");
    document
        .paragraph(Text::from("Before closure, with ") + meaning + ":")
        .table(table(&matrix.before));
    match &matrix.closed {
        None => {
            document.paragraph("Closure finds that the bounds contradict each other, so this is ⊥.")
        }
        Some(closed) if *closed == matrix.before => document.paragraph("Closure changes nothing."),
        Some(closed) => document.paragraph("After closure:").table(table(closed)),
    };
}

fn add_polyhedron(document: &mut Document, polyhedron: &DoubleDescription, names: Names) {
    if polyhedron.vertices.is_empty() {
        document.paragraph("The polyhedron is empty, and has no generator.");
        return;
    }
    let mut constraints = Table::new(["constraint"]);
    for constraint in &polyhedron.constraints {
        constraints.row([Text::math(constraint.describe(names))]);
    }
    if polyhedron.constraints.is_empty() {
        constraints.row([Text::dim("none")]);
    }
    let columns = polyhedron.vars.iter().map(|&var| Text::math(names(var)));
    let mut table = Table::new(["generator".into()].into_iter().chain(columns))
        .with_numeric(1..=polyhedron.vars.len());
    for (kind, rows) in ["vertex", "ray", "line"].into_iter().zip(generators(polyhedron)) {
        for row in rows.iter().take(MAX_GENERATORS) {
            table.row([kind.into()].into_iter().chain(row.iter().map(Text::math)));
        }
        if rows.len() > MAX_GENERATORS {
            table.gap(count(rows.len() - MAX_GENERATORS, "more generator"));
        }
    }
    document.table(constraints).table(table);
}

pub fn json(forms: &[Representation], names: Names) -> Value {
    let entries = |entries: &Entries| -> Value {
        entries
            .iter()
            .map(|row| Value::from_iter(row.iter().map(|it| it.as_ref().map(Int::to_string))))
            .collect()
    };
    let one = |form: &Representation| match form {
        Representation::Matrix(matrix) => json!({
            "nodes": node_names(matrix, names),
            "before": entries(&matrix.before),
            "closed": matrix.closed.as_deref().map(entries),
        }),
        Representation::Polyhedron(polyhedron) => {
            let [vertices, rays, lines] = generators(polyhedron);
            let constraints =
                polyhedron.constraints.iter().map(|it| it.to_expr().to_condition(names));
            json!({
                "variables": polyhedron.vars.iter().map(|&var| names(var)).collect_vec(),
                "constraints": constraints.collect_vec(),
                "vertices": vertices,
                "rays": rays,
                "lines": lines,
            })
        }
    };
    forms.iter().map(one).collect()
}

fn node_names(matrix: &BoundMatrix, names: Names) -> Vec<String> {
    matrix.nodes.iter().map(|node| node.to_expr().display(names).to_string()).collect()
}

/// The coordinates of the vertices, of the rays and of the lines.
fn generators(polyhedron: &DoubleDescription) -> [Vec<Vec<String>>; 3] {
    fn spelt<T: ToString>(rows: &[Vec<T>]) -> Vec<Vec<String>> {
        rows.iter().map(|row| row.iter().map(T::to_string).collect()).collect()
    }
    [spelt(&polyhedron.vertices), spelt(&polyhedron.rays), spelt(&polyhedron.lines)]
}

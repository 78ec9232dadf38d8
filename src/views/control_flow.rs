//! The control-flow graph: a node for each point, and the statements on the edges.

use std::collections::BTreeSet;

use super::flow::{Flow, Place};
use crate::document::Text;
use crate::document::figures::drawing::Pen;
use crate::document::figures::graph::{Direction, Edge, Graph, Link, Node};
use crate::document::figures::{Content, Figure};
use crate::syntax::{PointId, Program};

/// What a node shows beside the name of its point.
#[derive(Default)]
pub struct Annotation {
    pub invariant: Text,
    pub is_widening_point: bool,
}

pub fn control_flow(program: &Program, annotate: &dyn Fn(PointId) -> Annotation) -> Figure {
    let flow = Flow::of(program);
    let ends = flow.edges.iter().flat_map(|edge| [edge.from, edge.to]);
    let places: BTreeSet<Place> = ends.chain(program.point_ids().map(Place::Point)).collect();
    let places = Vec::from_iter(places);
    let edge = |from, to, label, link| {
        let index = |place| places.binary_search(&place).ok();
        Some(Edge { from: index(from)?, to: index(to)?, label, link })
    };
    let steps = flow.edges.iter().filter_map(|flowing| {
        let label = Text::join(
            flowing.steps.iter().filter_map(|step| flow.words(step)).map(Text::code),
            "\n",
        );
        edge(flowing.from, flowing.to, label, Link::Arrow)
    });
    let calls = flow.calls.iter().filter_map(|&(point, function)| {
        edge(Place::Point(point), Place::Enter(function), Text::dim("call"), Link::DashedArrow)
    });
    let graph = Graph {
        direction: Direction::Down,
        terms: ["point", "step", "to"],
        nodes: places.iter().map(|&place| node(&flow, place, annotate)).collect(),
        edges: steps.chain(calls).collect(),
    };
    Figure { title: "Control-flow graph".into(), content: Content::Graph(graph) }
}

fn node(flow: &Flow, place: Place, annotate: &dyn Fn(PointId) -> Annotation) -> Node {
    let bare = |words: String| Node::new(Text::dim(words), None);
    let point = match place {
        Place::Start => return bare("start".into()),
        Place::Enter(function) => return bare(format!("enter {}", flow.function_name(function))),
        Place::Leave(function) => return bare(format!("leave {}", flow.function_name(function))),
        Place::Point(point) => point,
    };
    let Annotation { invariant, is_widening_point } = annotate(point);
    let name = Text::strong(&*flow.program.point(point).name);
    let mut label = name.clone();
    if is_widening_point {
        label = label + " " + Text::warning("∇");
    }
    if !invariant.is_empty() {
        label = label + ": " + invariant;
    }
    let frame = Some(if is_widening_point { Pen::HEAVY_NODE } else { Pen::NODE });
    Node { name, label, frame, point: Some(point.index()) }
}

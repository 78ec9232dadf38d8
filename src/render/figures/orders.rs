//! Hasse diagrams and points-to graphs.

use indexmap::IndexSet;

use super::drawing::Pen;
use super::graph::{Direction, Edge, Graph, Link, Node};
use super::{Content, Figure};
use crate::render::Text;

/// A partial order, from its elements and the pairs `(lower, upper)` with nothing between them.
pub fn hasse(elements: &[String], covers: &[(usize, usize)]) -> Figure {
    let edge =
        |&(to, from): &(usize, usize)| Edge { from, to, label: Text::default(), link: Link::Line };
    let graph = Graph {
        direction: Direction::Down,
        terms: ["element", "", "lies just above"],
        nodes: elements.iter().map(|element| Node::new(Text::math(element), None)).collect(),
        edges: covers.iter().map(edge).collect(),
    };
    Figure { title: "Hasse diagram".into(), content: Content::Graph(graph) }
}

/// What each pointer may point to. A pointer is a variable `p` or a field `A.f`, and a target is an
/// object `A`, an address `&x` or `null`.
pub fn points_to(pointers: &[(String, Vec<String>)]) -> Figure {
    let mut nodes: IndexSet<(bool, &str)> = IndexSet::new();
    let mut edges = Vec::new();
    for (pointer, targets) in pointers {
        let (source, field) = match pointer.rsplit_once('.') {
            Some((object, field)) => ((true, object), field),
            None => ((false, pointer.as_str()), ""),
        };
        let from = nodes.insert_full(source).0;
        for target in targets {
            let target = target
                .strip_prefix('&')
                .map_or((target != "null", &target[..]), |name| (false, name));
            let link = if targets.len() == 1 { Link::Arrow } else { Link::DashedArrow };
            edges.push(Edge {
                from,
                to: nodes.insert_full(target).0,
                label: Text::code(field),
                link,
            });
        }
    }
    let node = |&(is_object, name): &(bool, &str)| match name {
        _ if is_object => Node::new(Text::strong(name), Some(Pen::NODE)),
        "null" => Node::new(Text::dim(name), None),
        _ => Node::new(Text::code(name), None),
    };
    let nodes = nodes.iter().map(node).collect();
    let graph = Graph {
        direction: Direction::Right,
        terms: ["from", "field", "may point to"],
        nodes,
        edges,
    };
    Figure { title: "Points-to graph".into(), content: Content::Graph(graph) }
}

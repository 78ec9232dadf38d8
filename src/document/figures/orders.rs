//! Hasse diagrams and points-to graphs.

use indexmap::IndexMap;

use super::drawing::Pen;
use super::graph::{Direction, Edge, Graph, Link, Node};
use super::{Content, Figure};
use crate::document::Text;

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
/// object `A`, an address `&x` or `null`. Arrows to `null` would cross all the others, so the
/// labels say that instead.
pub fn points_to(pointers: &[(String, Vec<String>)]) -> Figure {
    let mut nodes: IndexMap<(bool, &str), Node> = IndexMap::new();
    let mut edges = Vec::new();
    for (pointer, targets) in pointers {
        let objects: Vec<&String> = targets.iter().filter(|target| *target != "null").collect();
        let null = Text::dim(match objects.len() {
            0 => " = null",
            some if some < targets.len() => " (or null)",
            _ => "",
        });
        let (from, label) = match pointer.rsplit_once('.') {
            Some((object, field)) => (index(&mut nodes, true, object), Text::code(field) + null),
            None => {
                let from = index(&mut nodes, false, pointer);
                nodes[from].label = Text::code(pointer) + null;
                (from, Text::default())
            }
        };
        for target in objects {
            let to = match target.strip_prefix('&') {
                Some(variable) => index(&mut nodes, false, variable),
                None => index(&mut nodes, true, target),
            };
            let link = if targets.len() == 1 { Link::Arrow } else { Link::DashedArrow };
            edges.push(Edge { from, to, label: label.clone(), link });
        }
    }
    let terms = ["from", "field", "may point to"];
    let graph =
        Graph { direction: Direction::Right, terms, nodes: nodes.into_values().collect(), edges };
    Figure { title: "Points-to graph".into(), content: Content::Graph(graph) }
}

/// The node of an object, which is boxed, or of a variable; it is added if it is new.
fn index<'a>(nodes: &mut IndexMap<(bool, &'a str), Node>, is_object: bool, name: &'a str) -> usize {
    let entry = nodes.entry((is_object, name));
    let index = entry.index();
    entry.or_insert_with(|| match is_object {
        true => Node::new(Text::strong(name), Some(Pen::NODE)),
        false => Node::new(Text::code(name), None),
    });
    index
}

//! A graph in Graphviz's language.

use super::graph::{Direction, Graph, Link};
use crate::document::{Text, printable};

pub fn document(graph: &Graph, title: &str) -> String {
    let direction = if graph.direction == Direction::Down { "TB" } else { "LR" };
    let mut dot = format!("digraph \"{}\" {{\n  rankdir={direction};\n", escape(title));
    dot += "  node [fontname=\"monospace\", fontsize=11, shape=box, style=rounded];\n";
    dot += "  edge [fontname=\"monospace\", fontsize=11];\n";
    for (index, node) in graph.nodes.iter().enumerate() {
        let frame = match node.frame {
            None => ", shape=plaintext",
            Some(pen) if pen.width > 2.0 => ", peripheries=2",
            Some(_) => "",
        };
        dot += &format!("  n{index} [label=\"{}\"{frame}];\n", label(&node.lines()));
    }
    for edge in &graph.edges {
        let style = match edge.link {
            Link::Arrow => "",
            Link::DashedArrow => ", style=dashed",
            Link::Line => ", dir=none",
        };
        dot += &format!(
            "  n{} -> n{} [label=\"{}\"{style}];\n",
            edge.from,
            edge.to,
            label(&edge.lines())
        );
    }
    dot + "}\n"
}

fn label(lines: &[Text]) -> String {
    lines.iter().map(|line| escape(&line.to_string())).collect::<Vec<_>>().join("\\n")
}

/// Graphviz reads entities in labels, so `&lt;` in `p = &lt;` must not be one.
fn escape(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

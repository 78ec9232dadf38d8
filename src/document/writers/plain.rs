//! Figures for the formats that have no pictures.

use super::settings::Settings;
use crate::document::figures::graph::{Edge, Graph};
use crate::document::figures::{Content, Figure};
use crate::document::{Block, Table, Text};

impl Figure {
    /// The nearest thing that plain text can show.
    pub(super) fn as_text(&self, settings: Settings) -> Block {
        match &self.content {
            Content::Graph(graph) => Block::Table(graph.as_table()),
            Content::Plot(plot) => Block::Code(plot.as_text(settings.width)),
        }
    }
}

impl Graph {
    fn as_table(&self) -> Table {
        let mut leaving = vec![Vec::new(); self.nodes.len()];
        self.edges.iter().for_each(|edge| leaving[edge.from].push(edge));
        let labelled = self.edges.iter().any(|edge| !edge.label.is_empty());
        let [node, label, target] = self.terms;
        let mut table =
            Table::new(if labelled { vec![node, label, target] } else { vec![node, target] });
        let target = |edge: &&Edge| self.nodes[edge.to].name.clone();
        for (node, edges) in self.nodes.iter().zip(leaving) {
            let mut first = node.label.clone();
            if !labelled || edges.is_empty() {
                table.row([first, Text::join(edges.iter().map(target), ", ")]);
                continue;
            }
            for edge in &edges {
                table.row([std::mem::take(&mut first), edge.label.clone(), target(edge)]);
            }
        }
        table
    }
}

//! Pictures. Each is a graph or a plot, which becomes one [`Drawing`] that SVG and TikZ both copy.

mod dot;
pub mod drawing;
mod frame;
pub mod graph;
mod orders;
mod plot;
mod region;
mod svg;
mod tikz;

pub use frame::Frame;
pub use orders::{hasse, points_to};
pub use plot::Plot;
pub use svg::{escape as escape_xml, shapes as svg_shapes};

use std::borrow::Cow;

use super::{Block, Settings};
use drawing::Drawing;
use graph::Graph;

#[derive(Clone, Debug)]
pub struct Figure {
    /// What it shows, for whoever cannot see it.
    pub title: String,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Graph(Graph),
    Plot(Plot),
}

/// Why a figure cannot be had in some format.
#[derive(Debug, thiserror::Error)]
pub enum Undrawable {
    #[error("the graph has {0} nodes and edges, more than the limit of {limit} for a layout; DOT has no limit", limit = graph::MAX_LAYOUT)]
    TooLarge(usize),
    #[error("a plot has no DOT form; use svg or tikz")]
    NotAGraph,
}

/// A sample of the `series`-th region for a legend, as SVG around the origin.
pub fn swatch(series: usize) -> String {
    svg::shapes(&[plot::swatch([0.0; 2], series)])
}

impl Figure {
    pub fn svg(&self) -> Result<String, Undrawable> {
        Ok(svg::document(&self.drawing()?, &self.title))
    }

    pub fn dot(&self) -> Result<String, Undrawable> {
        match &self.content {
            Content::Graph(graph) => Ok(dot::document(graph, &self.title)),
            Content::Plot(_) => Err(Undrawable::NotAGraph),
        }
    }

    /// The same figure with the labels of a graph spelled another way.
    pub(super) fn respelled(&self, spell: fn(&str) -> Cow<str>) -> Figure {
        let mut figure = self.clone();
        if let Content::Graph(Graph { nodes, edges, .. }) = &mut figure.content {
            let labels = nodes.iter_mut().map(|node| &mut node.label);
            for label in labels.chain(edges.iter_mut().map(|edge| &mut edge.label)) {
                *label = label.map(spell);
            }
        }
        figure
    }

    /// A `tikzpicture`, shrunk if need be to a width and a height in points.
    pub(super) fn tikz(&self, room: [f64; 2]) -> Result<String, Undrawable> {
        Ok(tikz::picture(&self.drawing()?, room))
    }

    /// The nearest thing that plain text can show.
    pub(super) fn as_text(&self, settings: Settings) -> Block {
        match &self.content {
            Content::Graph(graph) => Block::Table(graph.as_table()),
            Content::Plot(plot) => Block::Code(plot.as_text(settings.width)),
        }
    }

    fn drawing(&self) -> Result<Drawing, Undrawable> {
        match &self.content {
            Content::Graph(graph) => graph.draw(),
            Content::Plot(plot) => Ok(plot.draw()),
        }
    }
}

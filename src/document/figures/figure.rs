//! A graph or a plot with its title, in each picture format.

use std::borrow::Cow;

use super::drawing::Drawing;
use super::graph::{Graph, Undrawable};
use super::plot::{self, Plot};
use super::{dot, svg, tikz};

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
    pub(in crate::document) fn respelled(&self, spell: fn(&str) -> Cow<str>) -> Figure {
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
    pub(in crate::document) fn tikz(&self, room: [f64; 2]) -> Result<String, Undrawable> {
        Ok(tikz::picture(&self.drawing()?, room))
    }

    fn drawing(&self) -> Result<Drawing, Undrawable> {
        match &self.content {
            Content::Graph(graph) => graph.draw(),
            Content::Plot(plot) => Ok(plot.draw()),
        }
    }
}

impl Plot {
    pub fn figure(self) -> Figure {
        Figure {
            title: format!("Plot of {}", self.frame.names.join(" and ")),
            content: Content::Plot(self),
        }
    }
}

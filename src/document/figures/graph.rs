//! A labelled graph, laid out in layers by the `dagre` crate.

use dagre::graph::GraphOptions;
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::drawing::{Drawing, Pen, Point, Shape, arrowhead, centred, measure, smooth};
use crate::document::Text;
use crate::document::layout::wrap;

/// The most nodes and edges, together, that are laid out.
pub const MAX_LAYOUT: usize = 600;

const NODE_WIDTH: usize = 36;
const EDGE_WIDTH: usize = 26;
const LABEL_LINES: usize = 8;
const MARGIN: f64 = 12.0;

#[derive(Clone, Debug)]
pub struct Graph {
    pub direction: Direction,
    /// What a node, an edge's label and its target are called when the graph is a table.
    pub terms: [&'static str; 3],
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Down,
    Right,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// How other nodes refer to it in a table.
    pub name: Text,
    pub label: Text,
    /// `None` leaves the label bare.
    pub frame: Option<Pen>,
    /// The index of the program point that it stands for.
    pub point: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Text,
    pub link: Link,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    Arrow,
    DashedArrow,
    Line,
}

impl Node {
    pub fn new(label: Text, frame: Option<Pen>) -> Node {
        Node { name: label.clone(), label, frame, point: None }
    }

    pub fn lines(&self) -> Vec<Text> {
        lines(&self.label, NODE_WIDTH)
    }

    fn size(&self) -> Point {
        let [width, height] = measure(&self.lines());
        if self.frame.is_some() {
            [(width + 18.0).max(30.0), height + 11.0]
        } else {
            [width + 8.0, height + 4.0]
        }
    }

    fn draw(&self, centre: Point) -> Vec<Shape> {
        let frame = self.frame.map(|pen| Shape::Box { centre, size: self.size(), pen });
        let shapes = frame.into_iter().chain(centred(&self.lines(), centre)).collect();
        match self.point {
            Some(point) => vec![Shape::Point(point, shapes)],
            None => shapes,
        }
    }
}

/// A label, wrapped, and cut short if it is very long.
fn lines(label: &Text, width: usize) -> Vec<Text> {
    let mut lines = if label.is_empty() { Vec::new() } else { wrap(label, width) };
    if lines.len() > LABEL_LINES {
        lines.truncate(LABEL_LINES - 1);
        lines.push(Text::dim("…"));
    }
    lines
}

/// Why a figure cannot be had in some format.
#[derive(Debug, thiserror::Error)]
pub enum Undrawable {
    #[error("the graph has {0} nodes and edges, more than the limit of {limit} for a layout; DOT has no limit", limit = MAX_LAYOUT)]
    TooLarge(usize),
    #[error("a plot has no DOT form; use svg or tikz")]
    NotAGraph,
}

impl Graph {
    pub fn draw(&self) -> Result<Drawing, Undrawable> {
        let size = self.nodes.len() + self.edges.len();
        if size > MAX_LAYOUT {
            return Err(Undrawable::TooLarge(size));
        }
        let placed = self.lay_out();
        let centre = |index: usize| {
            let node = placed.node(&id(index));
            node.and_then(|node| Some([node.x?, node.y?])).unwrap_or_default()
        };
        let (mut drawing, mut labels) = (Drawing::default(), Vec::new());
        let mut cover = |[x, y]: Point, [width, height]: Point| {
            drawing.size[0] = drawing.size[0].max(x + width / 2.0 + MARGIN);
            drawing.size[1] = drawing.size[1].max(y + height / 2.0 + MARGIN);
        };
        for (index, edge) in self.edges.iter().enumerate() {
            let Some(route) = placed.edge(&id(edge.from), &id(edge.to), Some(&id(index))) else {
                continue;
            };
            let (points, label) = if edge.from == edge.to {
                self.self_loop(edge, centre(edge.from))
            } else {
                let points = route.points.iter().map(|point| [point.x, point.y]);
                (points.collect(), [route.x, route.y].map(Option::unwrap_or_default))
            };
            points.iter().for_each(|&point| cover(point, [0.0; 2]));
            drawing.shapes.extend(edge.draw(&points));
            if !edge.label.is_empty() {
                let [width, height] = measure(&edge.lines());
                let size = [width + 4.0, height];
                cover(label, size);
                labels.push(Shape::Box { centre: label, size, pen: Pen::PAPER });
                labels.extend(centred(&edge.lines(), label));
            }
        }
        drawing.shapes.append(&mut labels);
        for (index, node) in self.nodes.iter().enumerate() {
            cover(centre(index), node.size());
            drawing.shapes.extend(node.draw(centre(index)));
        }
        Ok(drawing)
    }

    /// The route of an edge from a node to itself, and the centre of its label. The layout leaves
    /// room for them across the direction of the graph.
    fn self_loop(&self, edge: &Edge, centre: Point) -> (Vec<Point>, Point) {
        let across = usize::from(self.direction == Direction::Right);
        let side = self.nodes[edge.from].size()[across] / 2.0;
        let at = |out: f64, along: f64| {
            let mut point = centre;
            point[across] += side + out;
            point[1 - across] += along;
            point
        };
        let route = vec![at(0.0, -7.0), at(22.0, -17.0), at(22.0, 17.0), at(0.0, 7.0)];
        (route, at(26.0 + measure(&edge.lines())[across] / 2.0, 0.0))
    }

    fn lay_out(&self) -> dagre::graph::Graph<NodeLabel, EdgeLabel> {
        let options = GraphOptions { directed: true, multigraph: true, compound: true };
        let mut graph = dagre::graph::Graph::with_options(options);
        for (index, node) in self.nodes.iter().enumerate() {
            let [width, height] = node.size();
            graph.set_node(id(index), Some(NodeLabel { width, height, ..NodeLabel::default() }));
        }
        for (index, edge) in self.edges.iter().enumerate() {
            let [width, height] = measure(&edge.lines());
            let label =
                EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
            graph.set_edge(id(edge.from), id(edge.to), Some(label), Some(&id(index)));
        }
        let labelled = self.edges.iter().any(|edge| !edge.label.is_empty());
        let options = LayoutOptions {
            rankdir: if self.direction == Direction::Down { RankDir::TB } else { RankDir::LR },
            nodesep: 26.0,
            edgesep: 16.0,
            ranksep: if labelled && self.direction == Direction::Down { 34.0 } else { 48.0 },
            marginx: MARGIN,
            marginy: MARGIN,
            tie_keep_first: true,
            ..LayoutOptions::default()
        };
        if !self.nodes.is_empty() {
            dagre::layout(&mut graph, Some(options));
        }
        graph
    }
}

/// Padded, so that the order of the names is the order of the nodes.
fn id(index: usize) -> String {
    format!("n{index:04}")
}

impl Edge {
    pub fn lines(&self) -> Vec<Text> {
        lines(&self.label, EDGE_WIDTH)
    }

    fn draw(&self, route: &[Point]) -> Vec<Shape> {
        let [.., tail, tip] = route[..] else { return Vec::new() };
        match self.link {
            Link::Line if route.len() == 3 => vec![Shape::Line(vec![route[0], tip], Pen::LINE)],
            Link::Line => vec![smooth(route, Pen::LINE)],
            Link::Arrow => vec![smooth(route, Pen::LINE), arrowhead(tail, tip)],
            Link::DashedArrow => vec![smooth(route, Pen::DASHED), arrowhead(tail, tip)],
        }
    }
}

//! A drawing as a `tikzpicture` that needs no library.

use super::drawing::{Anchor, Colour, Drawing, Pen, Point, Shape};
use crate::document::writers::tex;

/// Points to a pixel at full size, where labels are set in 10 points.
const FULL_SIZE: f64 = 0.68;

pub fn picture(drawing: &Drawing, [width, height]: [f64; 2]) -> String {
    let scale = FULL_SIZE.min(width / drawing.size[0]).min(height / drawing.size[1]);
    let page = Page { scale };
    let body: String = drawing.shapes.iter().map(|shape| page.shape(shape)).collect();
    format!(
        "\\begin{{tikzpicture}}[x=1pt, y=-1pt, line join=round, every node/.style={{inner sep=0pt, \
         scale={:.3}, font=\\fontsize{{10}}{{12}}\\selectfont, text height=7pt, text depth=2pt}}]\n\
         {body}\\end{{tikzpicture}}\n",
        scale / FULL_SIZE
    )
}

/// Coordinates are scaled here, since TeX cannot compute with large ones.
struct Page {
    scale: f64,
}

impl Page {
    fn at(&self, [x, y]: Point) -> String {
        format!("({:.1},{:.1})", x * self.scale, y * self.scale)
    }

    fn shape(&self, shape: &Shape) -> String {
        let list = |points: &[Point]| {
            points.iter().map(|&point| self.at(point)).collect::<Vec<_>>().join(" -- ")
        };
        let (pen, path) = match shape {
            &Shape::Box { centre: [x, y], size: [width, height], ref pen } => {
                let [from, to] =
                    [-0.5, 0.5].map(|side| self.at([x + side * width, y + side * height]));
                (pen, format!("[rounded corners={:.1}pt] {from} rectangle {to}", 7.0 * self.scale))
            }
            Shape::Dot { centre, radius, pen } => {
                (pen, format!("{} circle[radius={:.1}pt]", self.at(*centre), radius * self.scale))
            }
            Shape::Line(points, pen) => (pen, list(points)),
            Shape::Polygon(points, pen) => (pen, list(points) + " -- cycle"),
            Shape::Curve(points, pen) => {
                let segment = |&[a, b, end]: &[Point; 3]| {
                    format!(" .. controls {} and {} .. {}", self.at(a), self.at(b), self.at(end))
                };
                (
                    pen,
                    self.at(points[0])
                        + &points[1..].as_chunks().0.iter().map(segment).collect::<String>(),
                )
            }
            Shape::Label { at, anchor, text } => {
                let anchor = match anchor {
                    Anchor::Start => "west",
                    Anchor::Middle => "center",
                    Anchor::End => "east",
                };
                return format!(
                    "\\node[anchor={anchor}] at {} {{{}}};\n",
                    self.at(*at),
                    tex::text(text)
                );
            }
            Shape::Point(_, inner) => return inner.iter().map(|shape| self.shape(shape)).collect(),
        };
        format!("\\path[{}] {path};\n", self.options(pen))
    }

    fn options(&self, pen: &Pen) -> String {
        let paint = |colour: Colour| {
            let [_, red, green, blue] = colour.to_be_bytes();
            format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
        };
        let mut options = vec![format!("line width={:.2}pt", pen.width * self.scale)];
        options.extend(pen.stroke.map(|colour| format!("draw={}", paint(colour))));
        options
            .extend(pen.fill.map(|colour| {
                format!("fill={}, fill opacity={}", paint(colour), pen.fill_opacity)
            }));
        let dashes = pen.dashes.map(|lengths| lengths.map(|length| (length * self.scale).max(0.5)));
        options.extend(dashes.map(|[on, off]| format!("dash pattern=on {on:.1}pt off {off:.1}pt")));
        options.join(", ")
    }
}

//! Shapes on a page, in pixels, with y growing downward.

use crate::document::Text;

pub const FONT_SIZE: f64 = 13.0;
/// Labels are set in a monospaced font, so their size is known without it.
pub const LETTER_WIDTH: f64 = 7.9;
pub const LINE_HEIGHT: f64 = 17.0;

pub type Point = [f64; 2];

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub size: Point,
    pub shapes: Vec<Shape>,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// With rounded corners.
    Box {
        centre: Point,
        size: Point,
        pen: Pen,
    },
    Dot {
        centre: Point,
        radius: f64,
        pen: Pen,
    },
    Line(Vec<Point>, Pen),
    Polygon(Vec<Point>, Pen),
    /// A start, and then three points for each cubic Bézier segment.
    Curve(Vec<Point>, Pen),
    /// One line of text, centred vertically on `at`.
    Label {
        at: Point,
        anchor: Anchor,
        text: Text,
    },
    /// The shapes that stand for the program point with this index.
    Point(usize, Vec<Shape>),
}

#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// Pens differ in dashes or weight as well as in colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    /// The class by which a page restyles it.
    pub name: &'static str,
    pub stroke: Option<Colour>,
    pub width: f64,
    /// A dash and a gap.
    pub dashes: Option<[f64; 2]>,
    pub fill: Option<Colour>,
    pub fill_opacity: f64,
}

/// `0xRRGGBB`
pub type Colour = u32;

pub const INK: Colour = 0x1f2430;
pub const GREY: Colour = 0x687082;
pub const BLUE: Colour = 0x0b5cad;
pub const ORANGE: Colour = 0xb45309;
const GREEN: Colour = 0x047857;
const PURPLE: Colour = 0x7e3af2;

impl Pen {
    pub const LINE: Pen = Pen::stroke("line", GREY, 1.3);
    pub const DASHED: Pen = Pen::stroke("line", GREY, 1.1).dashed(4.0, 4.0);
    pub const PAPER: Pen =
        Pen { stroke: None, ..Pen::stroke("paper", INK, 0.0).filled(0xffffff, 1.0) };
    pub const GRID: Pen = Pen::stroke("grid", 0xe2e5eb, 1.0);
    pub const ARROW: Pen = Pen::stroke("arrow", GREY, 0.5).filled(GREY, 1.0);
    pub const DOT: Pen = Pen::stroke("dot", INK, 0.5).filled(INK, 1.0);
    pub const NODE: Pen = Pen::stroke("node", GREY, 1.0).filled(0xf4f6fa, 1.0);
    pub const HEAVY_NODE: Pen = Pen::stroke("node heavy", ORANGE, 2.4).filled(0xfff6e8, 1.0);
    const REGIONS: [Pen; 4] = [
        Pen::stroke("region", BLUE, 1.8).filled(BLUE, 0.12),
        Pen::stroke("region", ORANGE, 1.8).filled(ORANGE, 0.12).dashed(8.0, 4.0),
        Pen::stroke("region", GREEN, 2.2).filled(GREEN, 0.14).dashed(2.0, 3.0),
        Pen::stroke("region", PURPLE, 1.2).filled(PURPLE, 0.1).dashed(14.0, 3.0),
    ];

    pub fn region(series: usize) -> Pen {
        Pen::REGIONS[series % Pen::REGIONS.len()]
    }

    const fn stroke(name: &'static str, colour: Colour, width: f64) -> Pen {
        Pen { name, stroke: Some(colour), width, dashes: None, fill: None, fill_opacity: 1.0 }
    }

    const fn filled(self, colour: Colour, fill_opacity: f64) -> Pen {
        Pen { fill: Some(colour), fill_opacity, ..self }
    }

    const fn dashed(self, dash: f64, gap: f64) -> Pen {
        Pen { dashes: Some([dash, gap]), ..self }
    }
}

/// The size of some lines of text.
pub fn measure(lines: &[Text]) -> Point {
    let widest = lines.iter().map(Text::width).max().unwrap_or(0);
    [widest as f64 * LETTER_WIDTH, lines.len() as f64 * LINE_HEIGHT]
}

/// Lines of text, centred on a point.
pub fn centred(lines: &[Text], [x, y]: Point) -> impl Iterator<Item = Shape> {
    let top = y - (lines.len() as f64 - 1.0) * LINE_HEIGHT / 2.0;
    lines.iter().enumerate().map(move |(index, text)| Shape::Label {
        at: [x, top + index as f64 * LINE_HEIGHT],
        anchor: Anchor::Middle,
        text: text.clone(),
    })
}

/// The point that lies the share `t` of the way from `a` to `b`.
pub fn between(a: Point, b: Point, t: f64) -> Point {
    [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]
}

/// A curve along a polyline, with its corners rounded.
pub fn smooth(points: &[Point], pen: Pen) -> Shape {
    let [first, .., last] = points[..] else { return Shape::Line(points.to_vec(), pen) };
    let (mut curve, mut at) = (vec![first], first);
    for corner in points.windows(3) {
        let (before, after) =
            (between(corner[0], corner[1], 0.5), between(corner[1], corner[2], 0.5));
        if at != before {
            curve.extend([at, before, before]);
        }
        curve.extend([between(before, corner[1], 0.7), between(after, corner[1], 0.7), after]);
        at = after;
    }
    curve.extend([at, last, last]);
    Shape::Curve(curve, pen)
}

/// The head of an arrow that comes from `tail` to `tip`.
pub fn arrowhead(tail: Point, tip: Point) -> Shape {
    let length = (tip[0] - tail[0]).hypot(tip[1] - tail[1]).max(0.01);
    let [x, y] = between(tip, tail, 8.0 / length);
    let [dx, dy] = [0.4 * (tip[1] - y), -0.4 * (tip[0] - x)];
    Shape::Polygon(vec![tip, [x + dx, y + dy], [x - dx, y - dy]], Pen::ARROW)
}

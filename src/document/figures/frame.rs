//! The axes of a plot, and where things fall between them.

use std::collections::BTreeSet;

use super::drawing::{Anchor, Drawing, LETTER_WIDTH, LINE_HEIGHT, Pen, Point, Shape};
use super::region::{Plane, to_float};
use crate::document::Text;
use crate::expr::{Expr, Var};
use crate::int::Int;

/// A window of at most this many integer points can mark each of them.
const MAX_MARKS: f64 = 2500.0;

/// The axes, and the part of them that is shown.
#[derive(Clone, Debug)]
pub struct Frame {
    vars: Vec<Var>,
    pub(super) names: Vec<String>,
    low: Vec<Int>,
    /// How far each axis runs from `low`; 0 for a missing second axis.
    pub(super) span: Point,
    /// The pixels of the area inside the axes.
    pub(super) corner: Point,
    size: Point,
}

impl Frame {
    pub fn around<'a>(
        axes: Vec<(Var, String)>,
        dots: &[Vec<Int>],
        conditions: impl Iterator<Item = &'a Expr>,
    ) -> Frame {
        let (vars, names): (Vec<Var>, Vec<String>) = axes.into_iter().unzip();
        let low = dots.first().cloned().unwrap_or_else(|| vec![Int::ZERO; vars.len()]);
        let mut frame =
            Frame { vars, names, low, span: [0.0; 2], corner: [0.0; 2], size: [0.0; 2] };
        let mut shown: Vec<Point> = dots.iter().map(|dot| frame.position(dot)).collect();
        // A corner is worth showing unless it is so far off that the dots would run together.
        let extent = shown.iter().flatten().fold(10.0_f64, |most, offset| most.max(offset.abs()));
        let far = if dots.is_empty() { 1e6 } else { 12.0 * extent };
        for condition in conditions {
            let pieces =
                frame.plane().region(condition, frame.rectangle([-far; 2], [far; 2])).pieces;
            let near = |corner: &Point| corner.iter().all(|offset| offset.abs() < 0.999 * far);
            shown.extend(pieces.into_iter().flatten().filter(near));
        }
        for axis in 0..frame.vars.len() {
            let offsets = || shown.iter().map(|point| point[axis]);
            let least = (offsets().reduce(f64::min).unwrap_or(0.0) + 1e-6).floor();
            let most = (offsets().reduce(f64::max).unwrap_or(0.0) - 1e-6).ceil();
            let border =
                ((most - least) / 10.0).round().max(if most - least < 3.0 { 2.0 } else { 1.0 });
            frame.low[axis] = frame.value(axis, least - border);
            frame.span[axis] = most - least + 2.0 * border;
        }
        frame.corner = [20.0 + frame.widest_tick(1) as f64 * LETTER_WIDTH, 32.0];
        frame.size = [380.0, if frame.vars.len() == 2 { 290.0 } else { 40.0 }];
        frame
    }

    fn plane(&self) -> Plane<'_> {
        Plane { axes: &self.vars, origin: &self.low }
    }

    fn rectangle(&self, [left, bottom]: Point, [right, top]: Point) -> Vec<Point> {
        let [bottom, top] = if self.vars.len() == 2 { [bottom, top] } else { [-0.25, 0.25] };
        vec![[left, bottom], [right, bottom], [right, top], [left, top]]
    }

    fn position(&self, dot: &[Int]) -> Point {
        [0, 1].map(|axis| dot.get(axis).map_or(0.0, |value| to_float(&(value - &self.low[axis]))))
    }

    /// The position of a dot, if it is in the window.
    pub(super) fn offset(&self, dot: &[Int]) -> Option<Point> {
        Some(self.position(dot))
            .filter(|at| (0..2).all(|axis| (0.0..=self.span[axis]).contains(&at[axis])))
    }

    fn value(&self, axis: usize, offset: f64) -> Int {
        &self.low[axis] + format!("{offset:.0}").parse::<Int>().unwrap_or_default()
    }

    /// The value at an offset, with a long one cut down to its leading digits.
    pub(super) fn tick(&self, axis: usize, offset: f64) -> String {
        let Some(value) = (axis < self.vars.len()).then(|| self.value(axis, offset)) else {
            return String::new();
        };
        let digits = value.to_string();
        if digits.len() <= 21 {
            digits
        } else {
            format!("{}.{}e{}", &digits[..2], &digits[2..5], digits.len() - 2)
        }
    }

    pub(super) fn widest_tick(&self, axis: usize) -> usize {
        self.tick(axis, 0.0).len().max(self.tick(axis, self.span[axis]).len())
    }

    fn holds(&self, condition: &Expr, at: Point) -> bool {
        let axis = |var| self.vars.iter().position(|&known| known == var).unwrap_or(0);
        condition.holds(&|var| self.value(axis(var), at[axis(var)])).unwrap_or(false)
    }

    /// Whether a condition holds somewhere in a cell of `size` integers each way.
    pub(super) fn meets(&self, condition: &Expr, corner: Point, size: Point) -> bool {
        if size == [1.0; 2] {
            return self.holds(condition, corner);
        }
        let cell = self.rectangle(corner, [corner[0] + size[0] - 1.0, corner[1] + size[1] - 1.0]);
        !self.plane().region(condition, cell).pieces.is_empty()
    }

    /// The window runs half a unit past its outermost integers.
    fn pixel(&self, at: Point) -> Point {
        let [x, y] =
            [0, 1].map(|axis| (at[axis] + 0.5) / (self.span[axis] + 1.0) * self.size[axis]);
        [self.corner[0] + x, self.corner[1] + self.size[1] - y]
    }

    /// Where a dot is drawn, if it is in the window.
    pub fn place(&self, dot: &[Int]) -> Option<Point> {
        self.offset(dot).map(|at| self.pixel(at))
    }

    /// The offsets of some round values, far enough apart for their labels.
    fn ticks(&self, axis: usize) -> Vec<f64> {
        let label = if axis == 0 {
            (self.widest_tick(0) + 2) as f64 * LETTER_WIDTH
        } else {
            1.4 * LINE_HEIGHT
        };
        let least = ((self.span[axis] + 1.0) * label / self.size[axis]).max(1.0);
        let power = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|n| n * power)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * power);
        let modulus = format!("{step:.0}").parse().unwrap_or(Int::ONE);
        let first = to_float(&(-&self.low[axis]).modulo(&modulus));
        (0..40)
            .map(|n| first + f64::from(n) * step)
            .take_while(|&offset| offset <= self.span[axis])
            .collect()
    }

    pub fn axes(&self) -> Drawing {
        let [left, top] = self.corner;
        let [right, bottom] = [left + self.size[0], top + self.size[1]];
        let label = |at, anchor, text| Shape::Label { at, anchor, text };
        let mut shapes = Vec::new();
        for offset in self.ticks(0) {
            let x = self.pixel([offset, 0.0])[0];
            shapes.push(Shape::Line(vec![[x, top], [x, bottom]], Pen::GRID));
            shapes.push(label([x, bottom + 13.0], Anchor::Middle, Text::dim(self.tick(0, offset))));
        }
        if let Some(name) = self.names.get(1) {
            for offset in self.ticks(1) {
                let y = self.pixel([0.0, offset])[1];
                shapes.push(Shape::Line(vec![[left, y], [right, y]], Pen::GRID));
                shapes.push(label([left - 7.0, y], Anchor::End, Text::dim(self.tick(1, offset))));
            }
            shapes.push(label([left - 4.0, top - 15.0], Anchor::Start, Text::strong(name)));
        }
        shapes.push(Shape::Line(vec![[left, top], [left, bottom], [right, bottom]], Pen::LINE));
        shapes.push(label([right, bottom + 31.0], Anchor::End, Text::strong(&self.names[0])));
        Drawing { size: [right + 16.0, bottom + 46.0], shapes }
    }

    /// The region of a condition, in the `series`-th style. If polygons cannot show it exactly,
    /// as for a congruence, a small window marks its integer points instead.
    pub fn region(&self, condition: &Expr, series: usize) -> Vec<Shape> {
        let pen = Pen::region(series);
        let ring =
            |at| Shape::Dot { centre: self.pixel(at), radius: 6.0 + 1.5 * series as f64, pen };
        let region = self
            .plane()
            .region(condition, self.rectangle([-0.5; 2], self.span.map(|span| span + 0.5)));
        if !region.exact && (self.span[0] + 1.0) * (self.span[1] + 1.0) <= MAX_MARKS {
            let [columns, rows] = self.span.map(|span| span as u32);
            let grid = (0..=columns).flat_map(|x| (0..=rows).map(move |y| [x, y].map(f64::from)));
            return grid.filter(|&at| self.holds(condition, at)).map(ring).collect();
        }
        let shapes = |piece: &Vec<Point>| {
            let [x, y] = self.pixel(piece[0]);
            let apart = |&at: &Point| (self.pixel(at)[0] - x).hypot(self.pixel(at)[1] - y) > 2.0;
            if piece.iter().any(apart) { self.polygon(piece, pen) } else { vec![ring(piece[0])] }
        };
        region.pieces.iter().flat_map(shapes).collect()
    }

    /// Where only the window cuts a region off it has no outline, since it goes on.
    fn polygon(&self, corners: &[Point], pen: Pen) -> Vec<Shape> {
        let on_border = |side: &[Point; 2]| {
            let along = |axis: usize, border: f64| {
                side.iter().all(|end| (end[axis] - border).abs() < 1e-6 * (1.0 + border.abs()))
            };
            (0..2).any(|axis| along(axis, -0.5) || along(axis, self.span[axis] + 0.5))
        };
        let sides =
            corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]);
        // A segment would be drawn there and back, which fills the gaps between its dashes.
        let sides = sides.take(if corners.len() == 2 { 1 } else { corners.len() });
        let outline = sides.filter(|side| !on_border(side));
        let lines = outline.map(|side| {
            Shape::Line(side.map(|end| self.pixel(end)).into(), Pen { fill: None, ..pen })
        });
        let area = Shape::Polygon(
            corners.iter().map(|&at| self.pixel(at)).collect(),
            Pen { stroke: None, ..pen },
        );
        [area].into_iter().chain(lines).collect()
    }

    /// Dots that would hide one another are drawn once.
    pub fn dots(&self, dots: &[Vec<Int>]) -> Vec<Shape> {
        let spacing = (0..self.vars.len()).map(|axis| self.size[axis] / (self.span[axis] + 1.0));
        let radius = (spacing.fold(f64::MAX, f64::min) / 3.0).clamp(1.5, 3.2);
        let mut taken = BTreeSet::new();
        let centres = dots.iter().filter_map(|dot| self.place(dot));
        let distinct =
            centres.filter(|centre| taken.insert(centre.map(|pixel| (pixel / 4.0) as i32)));
        distinct.map(|centre| Shape::Dot { centre, radius, pen: Pen::DOT }).collect()
    }
}

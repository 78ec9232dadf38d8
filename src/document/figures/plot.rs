//! One or two variables: the collected states as dots, under the regions that analyses give.

use std::collections::BTreeSet;

use super::drawing::{Anchor, Drawing, LETTER_WIDTH, LINE_HEIGHT, Pen, Point, Shape};
use super::frame::Frame;
use crate::document::Text;
use crate::expr::{Expr, Var};
use crate::int::Int;

#[derive(Clone, Debug)]
pub struct Plot {
    pub frame: Frame,
    /// A value for each axis.
    pub dots: Vec<Vec<Int>>,
    /// Each with its name, and a condition on the axes alone.
    pub regions: Vec<(String, Expr)>,
    /// Whether the dots are only some of the reachable states.
    pub is_cut: bool,
}

impl Plot {
    /// A plot of one or two named variables, around its dots and the corners of its regions.
    pub fn new(
        axes: Vec<(Var, String)>,
        dots: Vec<Vec<Int>>,
        regions: Vec<(String, Expr)>,
    ) -> Plot {
        let frame = Frame::around(axes, &dots, regions.iter().map(|(_, condition)| condition));
        Plot { frame, dots, regions, is_cut: false }
    }

    fn dots_name(&self) -> &'static str {
        if self.is_cut { "collected (not complete)" } else { "collected" }
    }

    pub(super) fn draw(&self) -> Drawing {
        let mut drawing = self.frame.axes();
        let [left, mut y] = [drawing.size[0] + 8.0, self.frame.corner[1] + 8.0];
        let mut entry = |drawing: &mut Drawing, name: &str, sample: &dyn Fn(Point) -> Shape| {
            let text = Text::from(name);
            drawing.size[0] = drawing.size[0].max(left + 46.0 + text.width() as f64 * LETTER_WIDTH);
            drawing.size[1] = drawing.size[1].max(y + LINE_HEIGHT);
            drawing.shapes.extend([
                sample([left + 13.0, y]),
                Shape::Label { at: [left + 34.0, y], anchor: Anchor::Start, text },
            ]);
            y += 1.4 * LINE_HEIGHT;
        };
        for (index, (name, condition)) in self.regions.iter().enumerate() {
            drawing.shapes.extend(self.frame.region(condition, index));
            entry(&mut drawing, name, &|centre| swatch(centre, index));
        }
        if !self.dots.is_empty() || self.is_cut {
            drawing.shapes.extend(self.frame.dots(&self.dots));
            entry(&mut drawing, self.dots_name(), &|centre| Shape::Dot {
                centre,
                radius: 3.0,
                pen: Pen::DOT,
            });
        }
        drawing
    }

    /// A character for each cell: a dot, or else the number of regions that it lies in.
    pub(in crate::document) fn as_text(&self, width: usize) -> String {
        const SHADES: [&str; 4] = [" ", "░", "▒", "#"];
        let frame = &self.frame;
        let margin = frame.widest_tick(1);
        let most = [(width.saturating_sub(margin + 4) / 2).clamp(4, 36), 20];
        let step = [0, 1].map(|axis| ((frame.span[axis] + 1.0) / most[axis] as f64).ceil());
        let cells = [0, 1].map(|axis| (frame.span[axis] / step[axis]) as usize + 1);
        let cell_of = |at: Point| [0, 1].map(|axis| (at[axis] / step[axis]) as usize);
        let dots: BTreeSet<_> =
            self.dots.iter().filter_map(|dot| frame.offset(dot)).map(cell_of).collect();
        let mut text =
            frame.names.get(1).map(|name| format!("{name:>0$}\n", margin + 2)).unwrap_or_default();
        for row in (0..cells[1]).rev() {
            text += &format!("{:>margin$} │", frame.tick(1, row as f64 * step[1]));
            for column in 0..cells[0] {
                let corner = [column as f64 * step[0], row as f64 * step[1]];
                let meets = |(_, condition): &&(String, Expr)| frame.meets(condition, corner, step);
                let depth = self.regions.iter().filter(meets).count().min(SHADES.len() - 1);
                text =
                    text + " " + if dots.contains(&[column, row]) { "●" } else { SHADES[depth] };
            }
            text += "\n";
        }
        let [first, last] = [0, cells[0] - 1].map(|column| frame.tick(0, column as f64 * step[0]));
        let gap = (2 * cells[0] - 1).saturating_sub(first.len()).max(last.len() + 1);
        text += &format!("{:margin$} └{} {}\n", "", "─".repeat(2 * cells[0]), frame.names[0]);
        text += &format!("{:margin$}   {first}{last:>gap$}\n", "");
        if step != [1.0; 2] {
            text += &format!("A cell stands for {} × {} values.\n", step[0], step[1]);
        }
        text = text + "● " + self.dots_name();
        match &self.regions[..] {
            [] => text,
            [(name, _)] => text + "   ░ " + name,
            all => {
                let names: Vec<&str> = all.iter().map(|(name, _)| name.as_str()).collect();
                let more = if all.len() > 2 { "   # in more" } else { "" };
                text + "   ░ in one region   ▒ in two" + more + "\nRegions: " + &names.join(", ")
            }
        }
    }
}

pub fn swatch([x, y]: Point, series: usize) -> Shape {
    let corners = [[-13.0, -7.0], [13.0, -7.0], [13.0, 7.0], [-13.0, 7.0]];
    Shape::Polygon(corners.map(|[dx, dy]| [x + dx, y + dy]).into(), Pen::region(series))
}

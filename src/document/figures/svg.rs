//! A drawing as SVG. Attributes give it its look, and classes let a page change that.

use super::drawing::{
    Anchor, BLUE, Colour, Drawing, FONT_SIZE, GREY, INK, ORANGE, Pen, Point, Shape,
};
use crate::document::{Style, Text, printable};

pub fn document(drawing: &Drawing, title: &str) -> String {
    let [width, height] = drawing.size.map(f64::ceil);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-size=\"{FONT_SIZE}\" stroke-linejoin=\"round\" \
         font-family=\"Menlo, 'DejaVu Sans Mono', Consolas, monospace\">\n\
         <title>{}</title>\n\
         <rect class=\"paper\" width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{}</svg>\n",
        escape(title),
        shapes(&drawing.shapes)
    )
}

pub fn shapes(shapes: &[Shape]) -> String {
    shapes.iter().map(|one| shape(one) + "\n").collect()
}

fn shape(shape: &Shape) -> String {
    let list = |points: &[Point]| {
        points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    };
    match shape {
        Shape::Box { centre: [x, y], size: [width, height], pen } => format!(
            r#"<rect x="{:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}" rx="7" {}/>"#,
            x - width / 2.0,
            y - height / 2.0,
            attributes(pen)
        ),
        Shape::Dot { centre: [x, y], radius, pen } => {
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {}/>"#, attributes(pen))
        }
        Shape::Line(points, pen) => {
            format!(r#"<polyline points="{}" {}/>"#, list(points), attributes(pen))
        }
        Shape::Polygon(points, pen) => {
            format!(r#"<polygon points="{}" {}/>"#, list(points), attributes(pen))
        }
        Shape::Curve(points, pen) => {
            format!(
                r#"<path d="M{} C{}" {}/>"#,
                list(&points[..1]),
                list(&points[1..]),
                attributes(pen)
            )
        }
        Shape::Label { at: [x, y], anchor, text } => {
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let baseline = y + 0.35 * FONT_SIZE;
            format!(
                r#"<text x="{x:.1}" y="{baseline:.1}" text-anchor="{anchor}">{}</text>"#,
                spans(text)
            )
        }
        Shape::Point(index, inner) => format!("<g data-point=\"{index}\">\n{}</g>", shapes(inner)),
    }
}

fn attributes(pen: &Pen) -> String {
    let paint =
        |colour: Option<Colour>| colour.map_or("none".into(), |colour| format!("#{colour:06x}"));
    let mut text = format!(
        r#"class="{}" fill="{}" stroke="{}" stroke-width="{}""#,
        pen.name,
        paint(pen.fill),
        paint(pen.stroke),
        pen.width
    );
    if pen.fill_opacity < 1.0 {
        text += &format!(r#" fill-opacity="{}""#, pen.fill_opacity);
    }
    if let Some([dash, gap]) = pen.dashes {
        text += &format!(r#" stroke-dasharray="{dash} {gap}""#);
    }
    text
}

fn spans(text: &Text) -> String {
    let span = |(style, piece): (Style, &str)| {
        let (class, colour, bold) = match style {
            Style::Plain | Style::Code | Style::Good => ("plain", INK, false),
            Style::Strong | Style::Bad => ("plain", INK, true),
            Style::Dim => ("dim", GREY, false),
            Style::Math | Style::Changed => ("value", BLUE, false),
            Style::Warning => ("warning", ORANGE, true),
        };
        let weight = if bold { r#" font-weight="bold""# } else { "" };
        format!(
            r##"<tspan class="{class}" fill="#{colour:06x}"{weight}>{}</tspan>"##,
            escape(piece)
        )
    };
    text.pieces().map(span).collect()
}

/// Text for XML or HTML, inside an element or an attribute.
pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

//! Pictures. Each is a graph or a plot, which becomes one [`Drawing`] that SVG and TikZ both copy.

mod dot;
pub mod drawing;
mod figure;
mod frame;
pub mod graph;
mod orders;
mod plot;
mod region;
mod svg;
mod tikz;

pub use figure::{Content, Figure, swatch};
pub use frame::Frame;
pub use orders::{hasse, points_to};
pub use plot::Plot;
pub use svg::{escape as escape_xml, shapes as svg_shapes};

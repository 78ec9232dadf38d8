//! The form that output takes.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Markdown,
    Latex,
    Beamer,
    Csv,
    Svg,
    Dot,
    Tikz,
    Smt2,
}

impl Format {
    pub fn is_picture(self) -> bool {
        matches!(self, Format::Svg | Format::Dot | Format::Tikz)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub format: Format,
    /// The columns that text may fill.
    pub width: usize,
    pub colour: bool,
    pub ascii: bool,
    /// Whether LaTeX is a whole document, and not a fragment.
    pub standalone: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            format: Format::Text,
            width: 100,
            colour: false,
            ascii: false,
            standalone: false,
        }
    }
}

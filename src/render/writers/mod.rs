//! A document in each format.

mod csv;
mod latex;
mod markdown;
mod terminal;
pub(super) mod tex;

use std::io::{self, Write};

use super::Document;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Markdown,
    Latex,
    Csv,
    Smt2,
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

impl Settings {
    /// Writes one whole document.
    pub fn write(self, out: &mut dyn Write, document: &Document) -> io::Result<()> {
        let mut writer = Writer::new(self);
        writer.write(out, document)?;
        writer.finish(out)
    }

    /// One whole document, as a string.
    pub fn render(self, document: &Document) -> String {
        let mut bytes = Vec::new();
        self.write(&mut bytes, document).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

/// Writes a document that arrives in parts.
pub struct Writer {
    settings: Settings,
    begun: bool,
}

impl Writer {
    pub fn new(settings: Settings) -> Writer {
        Writer { settings, begun: false }
    }

    pub fn write(&mut self, out: &mut dyn Write, part: &Document) -> io::Result<()> {
        let settings = self.settings;
        for block in &part.blocks {
            if settings.format == Format::Csv && !csv::shows(block) {
                continue;
            }
            if std::mem::replace(&mut self.begun, true) {
                writeln!(out)?;
            } else if settings.format == Format::Latex {
                latex::begin(out, settings)?;
            }
            match settings.format {
                Format::Markdown => markdown::block(out, block, settings)?,
                Format::Latex => latex::block(out, block)?,
                Format::Csv => csv::block(out, block, settings)?,
                Format::Text | Format::Json | Format::Smt2 => {
                    terminal::block(out, block, settings)?
                }
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::take(&mut self.begun) && self.settings.format == Format::Latex {
            latex::end(out, self.settings)?;
        }
        Ok(())
    }
}

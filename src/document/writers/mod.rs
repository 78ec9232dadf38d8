//! A document in each format.

mod beamer;
mod csv;
mod grid;
mod latex;
mod markdown;
mod plain;
mod settings;
mod terminal;
pub(super) mod tex;

use std::io::{self, Write};

use super::{Block, Document, ascii};
use beamer::Slides;
pub use settings::{Format, Settings};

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
    /// Whether some block had no place in the format.
    skipped: bool,
    slides: Slides,
}

impl Writer {
    pub fn new(settings: Settings) -> Writer {
        Writer { settings, begun: false, skipped: false, slides: Slides::default() }
    }

    pub fn write(&mut self, out: &mut dyn Write, part: &Document) -> io::Result<()> {
        for block in &part.blocks {
            if self.has_place_for(block) {
                self.separate(out)?;
                self.block(out, block)?;
            } else {
                self.skipped = true;
            }
        }
        Ok(())
    }

    fn has_place_for(&self, block: &Block) -> bool {
        match self.settings.format {
            Format::Csv => matches!(block, Block::Table(_)),
            Format::Svg => matches!(block, Block::Figure(_)) && !self.begun,
            Format::Dot | Format::Tikz => matches!(block, Block::Figure(_)),
            _ => true,
        }
    }

    fn separate(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.settings.format {
            _ if std::mem::replace(&mut self.begun, true) => writeln!(out),
            Format::Latex | Format::Beamer | Format::Tikz => latex::begin(out, self.settings),
            _ => Ok(()),
        }
    }

    fn block(&mut self, out: &mut dyn Write, block: &Block) -> io::Result<()> {
        let settings = self.settings;
        match (settings.format, block) {
            (Format::Markdown, _) => markdown::block(out, block, settings),
            (Format::Latex | Format::Tikz, _) => latex::block(out, block, settings.width),
            (Format::Beamer, _) => self.slides.block(out, block),
            (Format::Csv, Block::Table(table)) => csv::table(out, table, settings),
            (Format::Svg | Format::Dot, Block::Figure(figure)) => {
                let figure = if settings.ascii { &figure.respelled(ascii) } else { &**figure };
                let picture =
                    if settings.format == Format::Svg { figure.svg() } else { figure.dot() };
                out.write_all(picture.map_err(io::Error::other)?.as_bytes())
            }
            _ => terminal::block(out, block, settings),
        }
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.slides.close(out)?;
        match self.settings.format {
            Format::Csv if self.skipped && !self.begun => {
                Err(io::Error::other("it has no table for CSV"))
            }
            _ if self.skipped && !self.begun => {
                Err(io::Error::other("it has no picture; see `soundcheck draw`"))
            }
            Format::Latex | Format::Beamer | Format::Tikz if self.begun => {
                latex::end(out, self.settings)
            }
            _ => Ok(()),
        }
    }
}
